"""Import a table: plan it with nothing staged, then stage it whole."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path

from fieldtool.entry.tables.choices import NO_CHOICES, Choices
from fieldtool.entry.tables.header_search import known_names
from fieldtool.entry.tables.headers import Column
from fieldtool.entry.tables.table import Table
from fieldtool.entry.tables.table_reader import read_table
from fieldtool.errors import InputError, UnusualValueError
from fieldtool.messages import gettext, joined, named, ngettext
from fieldtool.model.method import Method
from fieldtool.model.quantity import Stage
from fieldtool.record.events import Draft, Event
from fieldtool.record.reader import SIZE_LIMIT
from fieldtool.record.state import SESSION, Scope
from fieldtool.session.entries.questions import Answers, questioned
from fieldtool.session.session import Session
from fieldtool.session.tables.bench_rows import BenchRows, refuse_several_meters
from fieldtool.session.tables.component_names import ComponentNames
from fieldtool.session.tables.composition_table import Analyses, composition_layout
from fieldtool.session.tables.previews import preview_lines
from fieldtool.session.tables.remarks import measurement_date, note_drafts
from fieldtool.session.tables.repeats import (
    AlreadyImportedError,
    digests_of,
    refuse_repeat,
    refuse_repeated_run,
)
from fieldtool.session.tables.run_table import Runs, runs_layout, unlabelled_summaries
from fieldtool.session.tables.scopes import Placed, Widening, place_lines
from fieldtool.session.tables.statements import Interpreter, Line, Statement, content_of
from fieldtool.text import MEGABYTE, quoted

__all__ = [
    "AlreadyImportedError",
    "MinutesError",
    "Plan",
    "is_evaluated",
    "plan_import",
    "stage_import",
    "vet_import",
]

_DOUBTS_LISTED = 20
# No procedure asks for more; a logger writes as many rows in two minutes.
_MOST_RUNS_BY_HAND = 100
# Evaluating a run takes four times as long as importing it.
MOST_RUNS_EVALUATED, _RUNS_TRIED = 2000, 100
# No imported reading is shorter in the file.
_LEAST_EVENT_BYTES = 230


class MinutesError(UnusualValueError):
    """A time such as 1:31:00 that may stand for 91 s; `minutes` reads it so."""


@dataclass(frozen=True)
class Plan:
    """What an import would enter. It is good until the session next changes."""

    file: str
    digest: str
    placed: Placed
    # How the file was read, in sentences.
    notes: Sequence[str]
    # Notes for the record, from the columns of date, time, operator and remark.
    remarks: Sequence[Draft]
    # Whether the table numbers its runs.
    numbered: bool
    # What may be wrong with it, although it is imported.
    warnings: Sequence[str]
    # Every column, with no key if it is not read; and the names that one may be given.
    columns: Sequence[Column]
    known: Sequence[str]

    @property
    def count(self) -> int:
        return sum(map(len, self.placed.values()))

    @cached_property
    def runs(self) -> int:
        return sum(scope.run is not None for scope in self.placed)

    @property
    def logger_warning(self) -> str | None:
        if self.runs <= _MOST_RUNS_BY_HAND:
            return None
        return gettext(
            "{file} gives {runs} runs. If it is a logger's file, its rows are readings of one run,"
            " and taking each for a run makes the type A uncertainty far too small",
            file=self.file,
            runs=self.runs,
        )

    @cached_property
    def preview(self) -> list[str]:
        return [*self.notes, *preview_lines(self.placed, self.remarks)]


def plan_import(
    session: Session,
    path: Path,
    *,
    scope: Scope = SESSION,
    choices: Choices = NO_CHOICES,
    minutes: bool = False,
    force: bool = False,
    again: bool = False,
    point_in_hand: str | None = None,
) -> Plan:
    """Read a table of runs or a composition into `scope`, and check it against the session.

    A table that names no point is for the `point_in_hand`.
    """
    method, position, session = session.method, session.state.position, session.whole
    components = ComponentNames(method)
    runs = runs_layout(method, components)
    has_gas = any(quantity.is_fraction for quantity in method.declared)
    composition = [composition_layout(components)] if has_gas else []
    table = read_table(path, runs, *composition, choices=choices)
    _refuse_too_many(table, method)
    interpreter = Interpreter(table, components, minutes=minutes, force=force)
    if table.uncalculated and not force:
        raise UnusualValueError(joined(": ", [str(path), table.uncalculated]))
    has_runs = table.layout is runs and scope.run is None
    warnings = _question_summaries(interpreter) if has_runs else []
    reader = Runs(method, interpreter) if table.layout is runs else Analyses(interpreter)
    lines = reader.lines()
    if not any(line.statements for line in lines):
        raise InputError(gettext("{path} has a header and no values", path=path))
    if point_in_hand and not any(line.point for line in lines):
        scope = Scope(point_in_hand, scope.run)
    digests = digests_of(lines)
    if not again:
        refuse_repeat(session, table, digests)

    if session.is_bench:
        rows = BenchRows(session, table, position)
        lines = rows.divided(lines, scope)
        interpreter.notes += rows.notes
    else:
        refuse_several_meters(session, table, lines)
    scopes = place_lines(session, table, lines, scope)
    placed = _placed(lines, scopes)
    if not again and not table.has_any("run"):
        refuse_repeated_run(session, table, placed)
    if scope.run is None:
        widening = Widening(session, table, placed)
        placed = widening.widened()
        interpreter.notes += widening.notes
        interpreter.doubts += widening.doubts
    fresh = {where: list(_fresh(session, table, where, each)) for where, each in placed.items()}
    known = sum(where.run is not None and not each for where, each in fresh.items())
    if known:
        interpreter.notes.append(
            ngettext(
                "Already in the session, and left as they are: {n} run.",
                "Already in the session, and left as they are: {n} runs.",
                known,
            )
        )
    _refuse_mixed_compositions(session, table, placed)
    if dated := measurement_date(session, interpreter):
        fresh = {SESSION: [*fresh.pop(SESSION, ()), dated]} | fresh
    notes = [*table.notes, *dict.fromkeys(interpreter.notes), *_confirmed(interpreter)]
    remarks = note_drafts(session, lines, scopes)
    placed = {where: statements for where, statements in fresh.items() if statements}
    columns = sorted([*table.columns.values(), *(c._replace(key=None) for c in table.skipped)])
    return Plan(
        path.name,
        digests[-1][1],
        placed,
        notes,
        remarks,
        table.has_any("run"),
        warnings,
        columns,
        known_names([table.layout, runs, *composition]),
    )


def _question_summaries(interpreter: Interpreter) -> list[str]:
    """The warnings, for rows that may equal a summary only by chance."""
    warnings = []
    for finding, by_chance in unlabelled_summaries(interpreter.table):
        question = gettext("{finding}; is it a summary, and no run?", finding=finding)
        if by_chance:
            warnings.append(
                gettext(
                    "{finding}; it is taken as a run, so void it if it is a summary",
                    finding=finding,
                )
            )
        elif interpreter.force:
            interpreter.doubts.append(question)
        else:
            raise UnusualValueError(question)
    return warnings


def stage_import(session: Session, plan: Plan) -> list[Event]:
    """Call it inside `session.writing()`. The count tells a reader if the write was cut short."""
    count = {"events": plan.count + len(plan.remarks), "notes": len(plan.remarks) or None}
    session = session.whole
    staged = [session.stage({"kind": "import", "file": plan.file, "digest": plan.digest} | count)]
    origin = {"source": "import", "file": plan.file}
    for scope, statements in plan.placed.items():
        for statement in statements:
            place = {"kind": statement.draft["kind"], "point": scope.point, "run": scope.run}
            cell = {"row": statement.cell.row}
            amending = {"kind": "amendment"} if "amends" in statement.draft else {}
            staged.append(session.stage(place | statement.draft | amending | origin | cell))
    return staged + [session.stage(draft | origin) for draft in plan.remarks]


def is_evaluated(session: Session, plan: Plan) -> bool:
    """Whether the session stays small enough to be evaluated as part of the import."""
    return len(session.state.runs) + plan.runs <= MOST_RUNS_EVALUATED


def vet_import(session: Session, plan: Plan, *, force: bool) -> None:
    """Refuse a plan that makes the session unusable. Of very many runs, the first are tried."""
    if force:
        return
    if not is_evaluated(session, plan):
        plan = replace(plan, placed=dict(islice(plan.placed.items(), _RUNS_TRIED)), remarks=())
    with session.trying(), questioned(session, Answers.of_a_command(force=False)):
        stage_import(session, plan)


def _refuse_too_many(table: Table, method: Method) -> None:
    """Before the work of reading them. Setup may not count, since it can be entered only once."""
    names = {q.name for q in method.declared if q.stage is Stage.RUN and not q.is_fraction}
    count = sum(len(r.cells[name]) for r in table.records for name in names & r.cells.keys())
    if count * _LEAST_EVENT_BYTES > SIZE_LIMIT:
        raise InputError(
            gettext(
                "{path}: its {count} values would take a session past the limit of {limit} MB;"
                " divide it among several",
                path=table.path,
                count=count,
                limit=SIZE_LIMIT // MEGABYTE,
            )
        )


def _placed(lines: Sequence[Line], scopes: Sequence[Scope]) -> Placed:
    placed = Placed()
    for line, scope in zip(lines, scopes, strict=True):
        if line.statements:
            placed.setdefault(scope, []).extend(line.statements)
    return placed


def _fresh(
    session: Session, table: Table, scope: Scope, statements: Sequence[Statement]
) -> Iterator[Statement]:
    """The statements that the scope lacks. An import never amends or adds to a value."""
    by_key: dict[tuple[str, str, int | None], dict[object, Statement]] = {}
    for statement in statements:
        # A merged cell is one reading, however many rows it spans.
        by_key.setdefault((*statement.key, statement.position), {})[statement.cell] = statement
    for (kind, name, position), by_cell in by_key.items():
        first, *rest = same = list(by_cell.values())
        if not (kind == "reading" and first.quantity.averaged and scope.run is not None):
            same = [first]
            if other := next((each for each in rest if each.content != first.content), None):
                raise InputError(
                    gettext(
                        "{place}: a second {subject} for {scope}, after {text} in row {row}",
                        place=table.where(other.cell),
                        subject=first.subject,
                        scope=_place(scope, position),
                        text=quoted(first.cell.text),
                        row=first.cell.row,
                    )
                )
        standing = session.at(position).state.own(scope, kind, name)
        if not standing:
            yield from same
        elif [content_of(kind, e.current) for e in standing] != [each.content for each in same]:
            raise InputError(
                gettext(
                    "{place}: {scope} already has another {subject}, from event {event}; an import"
                    " never amends",
                    place=table.where(first.cell),
                    scope=_place(scope, position),
                    subject=first.subject,
                    event=standing[0].current["seq"],
                )
            )


def _place(scope: Scope, position: int | None) -> str:
    if position:
        return gettext("position {position} in {scope}", position=position, scope=scope)
    return str(scope)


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
            name for _, name in index if name in names and state.standing(scope, "reading", name)
        }
        for scope, index in state.scopes.items()
    }
    held = {scope: old.get(scope, set()) | new.get(scope, set()) for scope in old | new}
    for scope, own in held.items():
        for wider in (Scope(scope.point), SESSION):
            inherited = (held if new.get(scope) else new).get(wider, set()) - own
            if own and inherited:
                raise InputError(
                    gettext(
                        "{path}: the {component} of {wider} would count in {scope} too; give it"
                        " there, as 0 if there is none",
                        path=table.path,
                        component=named(min(inherited)),
                        wider=wider,
                        scope=scope,
                    )
                )


def _confirmed(interpreter: Interpreter) -> list[str]:
    doubts = interpreter.doubts
    if doubts and not interpreter.force:
        refusal = MinutesError if interpreter.doubts_minutes else UnusualValueError
        if len(doubts) == 1:
            raise refusal(doubts[0])
        raise refusal(
            ngettext(
                "{doubt}; {n} more value like it",
                "{doubt}; {n} more values like it",
                len(doubts) - 1,
                doubt=doubts[0],
            )
        )
    notes = [gettext("Accepted: {doubt}", doubt=doubt) for doubt in doubts[:_DOUBTS_LISTED]]
    unlisted = len(doubts) - _DOUBTS_LISTED
    if unlisted > 0:
        notes.append(
            ngettext("And {n} more unusual value.", "And {n} more unusual values.", unlisted)
        )
    return notes
