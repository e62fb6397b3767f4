"""What a session takes from another by a link: a calibration's results, or a curve."""

import hashlib
import os
from collections.abc import Iterator
from pathlib import Path

from fieldtool.entry.lists import any_of
from fieldtool.entry.tables.choices import NO_CHOICES, Choices
from fieldtool.errors import InputError
from fieldtool.messages import gettext, named
from fieldtool.model import dependence
from fieldtool.model.link import Link, Row, Rows, description
from fieldtool.model.outcome import Result
from fieldtool.model.quantity import Quantity
from fieldtool.record.events import Draft, Event
from fieldtool.record.reader import NotASessionError
from fieldtool.record.state import SESSION, Entry
from fieldtool.session.session import Session
from fieldtool.uncertainty.budget import combined, effective_dof
from fieldtool.uncertainty.sources import standard


def of_method(other: Session, *methods: str) -> Session:
    if other.method.name not in methods:
        raise InputError(
            gettext(
                "{path} is a {method} session, not a {wanted} one",
                path=other.path,
                method=other.method.name,
                wanted=any_of(methods),
            )
        )
    return other


def refuse_bench(session: Session) -> None:
    if session.is_bench:
        raise InputError(
            gettext("{path} is a bench: split it, and name one meter's session", path=session.path)
        )


def linked_readings(quantity: Quantity, path: Path, choices: Choices = NO_CHOICES) -> list[Draft]:
    """The link itself first. All that the results need is copied, so the session stands alone."""
    link = quantity.link
    assert link is not None
    try:
        other = of_method(Session.read(path), *link.methods)
    except NotASessionError:
        if not (link.rows and link.rows.from_table) or path.suffix.casefold() == ".toml":
            raise
        rows, notes = link.rows.from_table(path, choices)
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        own: Draft = {"kind": "reading", "source": "import", "file": path.name, "digest": digest}
        own |= {"name": quantity.name, "rows": _arranged(link.rows, rows, path)}
        return [own | {"value": " ".join([description(link, own), *notes])}]

    refuse_bench(other)
    return readings_from(quantity, other)


def readings_from(quantity: Quantity, other: Session) -> list[Draft]:
    link, path = quantity.link, other.path
    assert link is not None
    evaluation, state = other.evaluate(), other.state
    fingerprint = state.fingerprint
    common: Draft = {"kind": "reading", "source": "calibration", "file": path.name}
    common |= {"fingerprint": fingerprint, "simulated": state.origin == "simulated" or None}
    sealed = state.seal is not None
    # The record's own text, which no language changes.
    flags = [f"in the calibration, {c.located}" for c in evaluation.checks if not c.passed] or None
    # `path` becomes text once it is known which session it is seen from.
    own = common | {"name": quantity.name, "identity": other.identity, "path": path}
    if link.rows is None:
        own |= {
            "value": description(link, own, sealed=sealed),
            "conditions": dependence.recorded(link.depends_on, evaluation.counting),
        }
        return [own, *_results_and_date(other, link, common, flags)]
    rows = []
    for result in (result for result in evaluation.results if result.name == link.rows.result):
        runs = evaluation.counted(result)
        rows.append(
            link.rows.from_result(result, runs) | dependence.recorded(link.depends_on, runs)
        )
    own["rows"] = _arranged(link.rows, rows, path)
    return [own | {"value": description(link, own, sealed=sealed), "flags": flags}]


def as_seen_from(session: Session, draft: Draft) -> Draft:
    """A link's path is relative to the session, so that an archive can be moved whole."""
    path = draft.get("path")
    if not isinstance(path, Path):
        return draft
    try:
        relative = Path(os.path.relpath(path, session.path.parent)).as_posix()
    except ValueError:
        # It is on another drive.
        relative = path.as_posix()
    return draft | {"path": None if relative == path.name else relative}


def places_of(link: Event, session_path: Path) -> list[Path]:
    """Where the linked file may be, the likeliest first."""
    name, folder = Path(link["file"]).name, session_path.parent
    return list(dict.fromkeys([folder / link.get("path", name), folder / name, Path(name)]))


def _arranged(kind: Rows, rows: list[Row], path: Path) -> list[Row]:
    if not rows:
        raise InputError(
            gettext("{path} has no {result} yet", path=path, result=named(kind.result))
        )
    try:
        kind.arrange(rows)
    except InputError as error:
        raise InputError(gettext("{path}: {problem}", path=path, problem=error)) from None
    return rows


def _results_and_date(
    other: Session, link: Link, common: Draft, flags: list[str] | None
) -> Iterator[Draft]:
    results = [result for result in other.evaluate().results if result.name in link.results]
    # With only some of them, the rest would stay from an earlier link under this one's name.
    if lacking := [name for name in link.results if name not in {r.name for r in results}]:
        raise InputError(
            gettext(
                "{path} has no {result} yet; complete it, or type the values",
                path=other.path,
                result=named(lacking[0]),
            )
        )
    if len({result.point for result in results}) > 1:
        raise InputError(
            gettext("{path} has results for several points, and must have one", path=other.path)
        )
    # Readings may be entered long after the day that the session itself gives.
    stated = other.state.standing(SESSION, "reading", link.date)
    day = min([other.state.measured_on.isoformat(), *(entry.current["value"] for entry in stated)])
    yield common | {"name": link.date, "value": day}
    for result in results:
        yield common | _with_sources(result, link.shared) | {"flags": flags}


def brought_by(session: Session, entry: Entry) -> list[Entry]:
    """The entries that still hold what a link brought; none for an entry that is no link."""
    link = session.method.quantities[entry.name].link
    names = (link.date, *link.results) if link else ()
    found = (
        each for name in names for each in session.state.standing(entry.scope, "reading", name)
    )
    return [each for each in found if "fingerprint" in each.current]


def is_typed_over(session: Session, entry: Entry) -> bool:
    """Whether `entry` is a link, none of whose results is still in force."""
    link = session.method.quantities[entry.name].link
    results = link.results if link else ()
    return bool(results) and not any(e.name in results for e in brought_by(session, entry))


def _with_sources(result: Result, shareable: frozenset[str]) -> Draft:
    shared = [row for row in result.budget if row.source.quantity in shareable]
    rest = [row for row in result.budget if row not in shared]
    return {
        "name": result.name,
        "value": result.value,
        "unit": result.unit,
        "uncertainty": standard(result.u, max(1.0, result.dof)).to_table(),
        "unshared": standard(combined(rest), max(1.0, effective_dof(rest))).to_table(),
        "shared": {
            row.source.name: {
                "component": row.component,
                "u": row.u,
                "unit": row.source.unit,
                "quantity": row.source.quantity,
                "label": row.source.label,
                "origin": row.source.origin,
                "uncertainty": row.source.stated.to_table(),
            }
            for row in shared
        },
    }
