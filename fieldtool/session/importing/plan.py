"""Import a table: plan it with nothing staged, then stage it whole."""

import hashlib
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from fieldtool.entry.reading import read_table
from fieldtool.entry.table import Table
from fieldtool.errors import InputError, UnusualValueError
from fieldtool.record.events import Event
from fieldtool.record.state import SESSION, Scope
from fieldtool.session.importing.composition import composition_layout, composition_lines
from fieldtool.session.importing.printing import preview_lines
from fieldtool.session.importing.runs import run_lines, runs_layout
from fieldtool.session.importing.scopes import Hoisting, Placed, place_lines
from fieldtool.session.importing.statements import (
    Interpreter,
    Line,
    Statement,
    content_of,
)
from fieldtool.session.session import Session
from fieldtool.text import counted, quoted

_DOUBTS_LISTED = 20


class AlreadyImportedError(InputError):
    """A table that the session has taken before; `again` overrides it."""


@dataclass(frozen=True)
class Plan:
    """What an import would enter. It is good until the session next changes."""

    file: str
    digest: str
    placed: Placed
    # How the file was read, in sentences.
    notes: Sequence[str]

    @property
    def count(self) -> int:
        return sum(map(len, self.placed.values()))

    @cached_property
    def preview(self) -> list[str]:
        return [*self.notes, *preview_lines(self.placed)]


def plan_import(
    session: Session,
    path: Path,
    *,
    scope: Scope = SESSION,
    ignore: Collection[str] = (),
    force: bool = False,
    again: bool = False,
) -> Plan:
    """Read a table of runs or a composition into `scope`, and check it against the session."""
    method = session.method
    runs = runs_layout(method)
    has_gas = any(quantity.is_fraction for quantity in method.declared)
    composition = [composition_layout(method)] if has_gas else []
    table = read_table(path, runs, *composition, ignore=ignore)
    interpreter = Interpreter(table)
    lines = (run_lines if table.layout is runs else composition_lines)(method, interpreter)
    if not lines:
        raise InputError(f"{path} has a header and no values")
    digests = list(_digests(lines))
    if not again:
        _refuse_repeat(session, table, lines, digests)

    placed = place_lines(session, table, lines, scope)
    if not again and not table.has_any("run"):
        _refuse_repeated_run(session, table, placed)
    notes = [*table.notes, *interpreter.notes]
    if scope.run is None:
        hoisting = Hoisting(session, table, placed)
        placed = hoisting.hoisted()
        notes += dict.fromkeys(hoisting.notes)
    fresh = {where: list(_fresh(session, table, where, each)) for where, each in placed.items()}
    if known := sum(where.run is not None and not each for where, each in fresh.items()):
        notes.append(f"Already in the session, and left as they are: {counted(known, 'run')}.")
    _refuse_mixed_compositions(session, table, placed)
    notes += _confirmed(interpreter.doubts, force)
    return Plan(path.name, digests[-1], {k: v for k, v in fresh.items() if v}, notes)


def stage_import(session: Session, plan: Plan) -> list[Event]:
    """Call it inside `session.writing()`. The count tells a reader if the write was cut short."""
    opening = {"kind": "import", "file": plan.file, "digest": plan.digest, "events": plan.count}
    staged = [session.stage(opening)]
    origin = {"source": "import", "file": plan.file}
    for scope, statements in plan.placed.items():
        for statement in statements:
            place = {"kind": statement.draft["kind"], "point": scope.point, "run": scope.run}
            cell = {"row": statement.cell.row}
            staged.append(session.stage(place | statement.draft | origin | cell))
    return staged


def _digests(lines: Sequence[Line]) -> Iterator[str]:
    """The digest of the first line, of the first two, and so on.

    It sums a hash of each line's values, so the order of rows and columns does not matter.
    """
    total = 0
    for line in lines:
        stated = sorted(repr((each.key, each.content)) for each in line.statements)
        content = repr((line.run, line.point and line.point.casefold(), stated))
        total += int.from_bytes(hashlib.sha256(content.encode()).digest())
        yield f"{total % 2**256:064x}"


def _refuse_repeat(
    session: Session, table: Table, lines: Sequence[Line], digests: Sequence[str]
) -> None:
    earlier = {e["digest"]: e for e in session.state.events if e["kind"] == "import"}
    for line, digest in reversed(list(zip(lines, digests, strict=True))):
        # A table that has grown repeats its first rows; only run numbers make that harmless.
        if digest in earlier and (line is lines[-1] or line.run is None):
            what = "this table was" if line is lines[-1] else f"the rows up to {line.row} were"
            raise AlreadyImportedError(
                f"{table.path}: {what} already imported, from {earlier[digest]['file']}"
                f" at event {earlier[digest]['seq']}"
            )


def _refuse_repeated_run(session: Session, table: Table, placed: Placed) -> None:
    """A table that was mended in one cell would bring its other rows a second time."""
    state = session.state
    # What else a row states may have gone to the session.
    measured = {quantity.name for quantity in session.method.declared if quantity.measured_in_runs}
    imported: dict[Scope, set[tuple[str, Hashable]]] = {}
    for event in state.run_readings:
        run, name = event["run"], event["name"]
        if name in measured and event.get("source") == "import" and run not in state.voids:
            imported.setdefault(state.run_scopes[run], set()).add((name, event["value"]))
    earlier = {(scope.point, frozenset(values)): scope for scope, values in imported.items()}
    for scope, statements in placed.items():
        readings = (s for s in statements if s.key[0] == "reading" and s.quantity.name in measured)
        key = scope.point, frozenset((s.quantity.name, s.content) for s in readings)
        if earlier.get(key, scope) != scope:
            raise AlreadyImportedError(
                f"{table.path}: row {statements[0].cell.row} was already imported,"
                f" as {earlier[key]}"
            )


def _fresh(
    session: Session, table: Table, scope: Scope, statements: Sequence[Statement]
) -> Iterator[Statement]:
    """The statements that the scope lacks. An import never amends or adds to a value."""
    by_key: dict[tuple[str, str], dict[object, Statement]] = {}
    for statement in statements:
        # A merged cell is one reading, however many rows it spans.
        by_key.setdefault(statement.key, {})[statement.cell] = statement
    for (kind, name), by_cell in by_key.items():
        first, *rest = same = list(by_cell.values())
        if not (kind == "reading" and first.quantity.averaged and scope.run is not None):
            same = [first]
            if other := next((each for each in rest if each.content != first.content), None):
                raise InputError(
                    f"{table.where(other.cell)}: a second {_subject(kind, name)} for {scope},"
                    f" after {quoted(first.cell.text)} in row {first.cell.row}"
                )
        standing = session.state.standing(scope, kind, name)
        if not standing:
            yield from same
        elif [content_of(kind, e.current) for e in standing] != [each.content for each in same]:
            raise InputError(
                f"{table.where(first.cell)}: {scope} already has another {_subject(kind, name)},"
                f" from event {standing[0].current['seq']}; an import never amends"
            )


def _subject(kind: str, name: str) -> str:
    return name if kind == "reading" else f"{kind} of {name}"


def _refuse_mixed_compositions(session: Session, table: Table, placed: Placed) -> None:
    """A component of a wider scope counts in a narrower one that does not name it."""
    state = session.state
    names = {quantity.name for quantity in session.method.declared if quantity.is_fraction}
    new = {
        scope: {each.quantity.name for each in statements if each.key[0] == "reading"} & names
        for scope, statements in placed.items()
    }
    if not any(new.values()):
        return
    old = {
        scope: {
            name for _, name in shelf if name in names and state.standing(scope, "reading", name)
        }
        for scope, shelf in state.shelves.items()
    }
    held = {scope: old.get(scope, set()) | new.get(scope, set()) for scope in old | new}
    for scope, own in held.items():
        for wider in (Scope(scope.point), SESSION):
            inherited = (held if new.get(scope) else new).get(wider, set()) - own
            if own and inherited:
                raise InputError(
                    f"{table.path}: the {min(inherited)} of {wider} would count in {scope} too;"
                    " give it there, as 0 if there is none"
                )


def _confirmed(doubts: Sequence[str], force: bool) -> list[str]:
    if doubts and not force:
        more = f"; {counted(len(doubts) - 1, 'more value')} like it" if doubts[1:] else ""
        raise UnusualValueError(doubts[0] + more)
    unlisted = len(doubts) - _DOUBTS_LISTED
    accepted = [f"Accepted: {doubt}" for doubt in doubts[:_DOUBTS_LISTED]]
    return accepted + ([f"And {counted(unlisted, 'more unusual value')}."] if unlisted > 0 else [])
