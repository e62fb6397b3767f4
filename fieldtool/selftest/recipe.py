"""A session written down as the arguments of the commands that would make it."""

from dataclasses import dataclass
from pathlib import Path

from fieldtool.api import evaluate, open_session
from fieldtool.session.entries import edits
from fieldtool.session.entries.drafts import assignment_drafts
from fieldtool.session.entries.selection import resolve_scope
from fieldtool.session.session import Session


@dataclass(frozen=True)
class Recipe:
    """Each text is `NAME=VALUE` words, after any `--point LABEL` and `--position N`."""

    method: str
    setup: str
    runs: tuple[str, ...] = ()
    points: tuple[str, ...] = ()
    # Of a bench: for each run, what each of its meters adds.
    meters: tuple[tuple[str, ...], ...] = ()

    def write(self, path: Path) -> Path:
        session = Session.begin(path, self.method, "selftest", "example", scratch=True)
        with session, session.writing():
            for text in (self.setup, *self.points):
                _enter(session, text, None)
            for number, text in enumerate(self.runs, 1):
                _enter(session, text, number)
            for number, texts in enumerate(self.meters, 1):
                for position, text in enumerate(texts, 1):
                    _enter(session.at(position), text, number)
        return path

    def figures(self, path: Path) -> dict[str, float]:
        """Read back from the file: `gross`, `gross: u`, a step as `Z` or `K, run 1`, and so on."""
        document = evaluate(open_session(self.write(path)))
        found: dict[str, float | None] = {}
        for run in (*document.get("without_runs", ()), *document.get("runs", ())):
            where = f", run {run['run']}" if run["run"] else ""
            found |= {name + where: value for name, value in run["values"].items()}
        for result in document.get("results", ()):
            name = result["name"] + (f" at {result['point']}" if result["point"] else "")
            found[name] = result["value"]
            found |= {f"{name}: {key}": result[key] for key in ("u_a", "u_b", "u", "U")}
        for meter in document.get("positions", ()):
            for result in (result for result in meter["results"] if result["point"]):
                found[f"{meter['item']}: {result['name']} at {result['point']}"] = result["value"]
        return {name: value for name, value in found.items() if value is not None}


def _enter(session: Session, text: str, run: int | None) -> None:
    words, point = text.split(), None
    if words[0] == "--point":
        _, point, *words = words
    if words[0] == "--position":
        _, position, *words = words
        session = session.at(int(position))
    scope = resolve_scope(session, point, run)
    edits.enter_all(session, scope, assignment_drafts(session, words, force=False))
