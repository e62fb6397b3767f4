"""The tables that import prints: a preview of what it would enter, and a blank one to fill in."""

import math
from collections.abc import Callable, Collection, Sequence
from datetime import date
from functools import partial
from itertools import zip_longest

from fieldtool.entry.units import symbol
from fieldtool.messages import gettext, joined, pgettext, recorded, shown
from fieldtool.model.certificate import certificate_words
from fieldtool.model.quantity import Stage
from fieldtool.model.typed_values import parse_value
from fieldtool.record.events import Draft
from fieldtool.record.state import SESSION, Scope
from fieldtool.session.entries.drafts import reading
from fieldtool.session.entries.edits import enter
from fieldtool.session.session import Session
from fieldtool.session.tables.scopes import Placed
from fieldtool.session.tables.statements import Statement, is_detail
from fieldtool.text import columns
from fieldtool.uncertainty.sources import Uncertainty

# Between two columns.
_GAP = 2
Naming = Callable[[Statement], str]
Wording = Callable[[str], str]


def preview_lines(
    placed: Placed,
    remarks: Sequence[Draft],
    *,
    labels: bool = False,
    word: Wording = str,
    width: float = math.inf,
) -> list[str]:
    """What goes to the session and to each point, a value a line; then the runs, and the notes.

    `word` puts each message into its reader's words, which must come before they are aligned.
    Columns that `width` has no room for follow in another table.
    """
    if not placed and not remarks:
        return [word(gettext("There is nothing new to enter."))]
    name = partial(_name, labels=labels)
    lines = []
    for scope, statements in placed.items():
        if scope.run is None:
            rows = [
                [joined(": ", [_position(s), name(s)]), _shown(s), _unit(s)] for s in statements
            ]
            lines += ["", word(gettext("For {scope}:", scope=scope))]
            lines += (f"  {line}" for line in _aligned(rows, "<><", word))
    runs = {scope: statements for scope, statements in placed.items() if scope.run is not None}
    if runs:
        lines += ["", *_runs_table(runs, name, word, width)]
    if remarks:
        lines += ["", word(gettext("Notes for the record:"))]
    for remark in remarks:
        scope = Scope(remark["point"], remark["run"])
        lines.append(f"  {word(str(scope))}: {word(remark['text'])}")
    return lines


def _aligned(rows: Sequence[Sequence[str]], align: str, word: Wording) -> list[str]:
    return columns(([word(cell) for cell in row] for row in rows), align)


def _runs_table(runs: Placed, name: Naming, word: Wording, width: float) -> list[str]:
    units = {name(each): _unit(each) for statements in runs.values() for each in statements}
    point = pgettext("preview", "point") if any(scope.point for scope in runs) else ""
    rows = [[pgettext("preview", "run"), point, *units], ["", "", *units.values()]]
    for scope, statements in runs.items():
        for position in sorted({each.position or 0 for each in statements}):
            own = [each for each in statements if (each.position or 0) == position]
            place = _position(own[0]) or scope.point or ""
            rows += ([str(scope.run), place, *row] for row in _run_rows(own, units, name))

    def table(chosen: Sequence[int]) -> list[str]:
        cells = [[*row[:2], *(row[column] for column in chosen)] for row in rows]
        return _aligned(cells, "><" + ">" * len(chosen), word)

    widths = [max(len(word(cell)) for cell in column) + _GAP for column in zip(*rows, strict=True)]
    first, *others = _side_by_side(widths, width + _GAP)
    return [*table(first), *(line for chosen in others for line in ("", *table(chosen)))]


def _side_by_side(widths: Sequence[int], room: float) -> list[list[int]]:
    """The columns after the first two, in groups that each fit beside those two."""
    groups: list[list[int]] = [[]]
    for column in range(2, len(widths)):
        if groups[-1] and sum(widths[each] for each in (0, 1, *groups[-1], column)) > room:
            groups.append([])
        groups[-1].append(column)
    return groups


def _run_rows(
    statements: Sequence[Statement], heads: Collection[str], name: Naming
) -> list[tuple[str, ...]]:
    """A run's values under those heads, in as many rows as it has repeated readings."""
    values: dict[str, list[str]] = {head: [] for head in heads}
    for statement in statements:
        values[name(statement)].append(_shown(statement))
    return list(zip_longest(*values.values(), fillvalue=""))


def _position(statement: Statement) -> str:
    position = statement.position
    return gettext("position {position}", position=position) if position else ""


def _name(statement: Statement, *, labels: bool) -> str:
    name = statement.quantity.label if labels else statement.quantity.name
    match statement.key[0]:
        case "uncertainty":
            return gettext("{name} uncertainty", name=name)
        case "certificate":
            return gettext("{name} certificate", name=name)
        case "sensor":
            return gettext("{name} sensor", name=name)
    return name


def _unit(statement: Statement) -> str:
    return symbol(statement.quantity.unit or "") if statement.key[0] == "reading" else ""


def _shown(statement: Statement) -> str:
    if statement.key[0] == "uncertainty":
        stated = Uncertainty.from_table(statement.draft["uncertainty"])
        return stated.describe(symbol(statement.quantity.unit or ""))
    if statement.key[0] == "certificate":
        return certificate_words(statement.draft["traceability"])
    content = statement.content
    if isinstance(content, float):
        return shown(content, ".10g")
    if statement.quantity.is_date:
        return shown(date.fromisoformat(str(content)))
    return recorded(str(content)) if statement.quantity.choices else str(content)


def blank_table(session: Session) -> list[str]:
    """Lines of CSV, in ASCII so that any spreadsheet opens them, without the setup that it has."""
    method, state = session.method, session.state
    asked = [q for q in method.declared if q.group is None and not is_detail(q)]
    if not method.needs_runs:
        components = [f"{quantity.label},," for quantity in asked if quantity.is_fraction]
        return ["component,fraction [mol %],u [mol %]", *components]
    needless = _needless(session)
    asked = [q for q in asked if q.choices or q.name not in needless]
    in_runs = [quantity for quantity in asked if quantity.stage is Stage.RUN]
    setup = [
        q for q in asked if q not in in_runs and not state.standing(SESSION, "reading", q.name)
    ]
    headers = [f"{q.name} [{q.unit}]" if q.unit else q.name for q in (*in_runs, *setup)]
    labels = ["run"]
    if session.is_bench:
        labels += ["point", "position"]
    elif method.asks_point:
        labels.append("point")
    return [",".join([*labels, *headers])]


def _needless(session: Session) -> set[str]:
    """Readings that the next run does not take, and setup that only another choice would need."""
    method, scope = session.method, Scope(run=max(session.state.runs, default=0) + 1)
    run = session.evaluator.run(scope)
    offered, elsewhere = {*run.offered, *run.missing}, set[str]()
    for quantity in method.declared:
        for choice in quantity.choices:
            with session.trying():
                enter(session, SESSION, reading(quantity, parse_value(quantity, choice)))
                found = session.evaluator.run(scope).offered
            if quantity.name in run.missing:
                offered.update(found)
            else:
                elsewhere.update(found)
    # A condition, such as the barometer, may be asked for only once another reading needs it.
    readings = {q.name for q in method.declared if q.stage is Stage.RUN}
    conditions = {q.name for q in method.declared if q.condition}
    return (readings | elsewhere) - offered - conditions
