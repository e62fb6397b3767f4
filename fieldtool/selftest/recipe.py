"""A session written down as the arguments of the commands that would make it."""

from dataclasses import dataclass
from pathlib import Path

from fieldtool.session import entering
from fieldtool.session.session import Session


@dataclass(frozen=True)
class Recipe:
    """Each text is `NAME=VALUE` words, after an optional `--point LABEL`."""

    method: str
    setup: str
    runs: tuple[str, ...] = ()
    points: tuple[str, ...] = ()

    def write(self, path: Path) -> Path:
        with Session.begin(path, self.method, "selftest", "example") as session, session.writing():
            for text in (self.setup, *self.points):
                _enter(session, text, None)
            for number, text in enumerate(self.runs, 1):
                _enter(session, text, number)
        return path


def _enter(session: Session, text: str, run: int | None) -> None:
    words, point = text.split(), None
    if words[0] == "--point":
        _, point, *words = words
    scope = entering.resolve_scope(session, point, run)
    entering.enter_all(session, scope, entering.assignment_drafts(session, words, force=False))
