"""A chromatograph's table, with a row a component."""

import re
from collections.abc import Sequence

from fieldtool.entry import uncertainties
from fieldtool.entry.grid import Cell
from fieldtool.entry.headers import Layout, names_and_units, vocabulary
from fieldtool.entry.table import TOTALS
from fieldtool.entry.uncertainties import Stated, Uncertainties
from fieldtool.entry.units import convert, parse_unit
from fieldtool.errors import InputError
from fieldtool.model.method import Method
from fieldtool.model.quantity import Quantity
from fieldtool.session.importing.runs import point_of
from fieldtool.session.importing.statements import Interpreter, Line, Statement
from fieldtool.text import folded, nearest, quoted

_WORDS = vocabulary({
    "component": "components component_name compound name gas компонент",
    "fraction": "x value amount content concentration composition mole_fraction mol_fraction"
    " molar_fraction mole_percent mol_percent mol mole молярна_частка молярная_доля",
    "u": "uncertainty",
    "point": "sample",
})  # fmt: skip
_AND_HEAVIER = re.compile(r"s?[ _]?(?:\+|plus)$", re.IGNORECASE)
# In mol %. Rounding each fraction accounts for less; a lost row for more.
_TOTAL_TOLERANCE = 0.05


def composition_layout(method: Method) -> Layout:
    named = uncertainties.recogniser(_WORDS)
    return Layout(
        # A header with no name is a unit alone, such as "mol %".
        lambda name: named(name) if name else "fraction",
        ("component", "mole_fraction", "standard_uncertainty", "expanded_uncertainty"),
        lambda key: key in ("fraction", *uncertainties.KEYS),
        implied=("component", "fraction", "u"),
        is_item=lambda text: _component(method, text) is not None,
    )


def _component(method: Method, text: str) -> Quantity | None:
    # A formula may follow the name in brackets, where a header has its unit.
    for name, _ in names_and_units(text[:80]):
        quantity = method.find(folded(_AND_HEAVIER.sub("", name)))
        if quantity and quantity.is_fraction:
            return quantity
    return None


def composition_lines(method: Method, interpreter: Interpreter) -> list[Line]:
    """One line for each sample."""
    table = interpreter.table
    table.refuse_repeats()
    table.require("component", "fraction")
    stated = Uncertainties(table)
    interpreter.notes += stated.notes
    lines: dict[str | None, Line] = {}
    totals: dict[str | None, Cell] = {}
    rows: dict[tuple[str | None, str], int] = {}
    labelled = table.has_any("point")
    for record in table.records:
        name, fraction = table.needed(record, "component"), record.get("fraction")
        point = point_of(table, record)
        if folded(name.text) in TOTALS:
            totals |= {point: fraction} if fraction else {}
            continue
        if labelled:
            table.needed(record, "point")
        quantity = _known_component(method, interpreter, name)
        if fraction is None:
            interpreter.notes.append(f"Row {record.row} has no fraction of {name.text}.")
            continue
        if (first := rows.setdefault((point, quantity.name), record.row)) != record.row:
            raise InputError(f"{table.where(name)}: {quantity.label} is in row {first} too")
        line = lines.setdefault(point, Line(record.row, point=point))
        line.statements.append(interpreter.value(quantity, fraction))
        if uncertainty := stated.of(record):
            unit = table.columns[fraction.column].unit
            line.statements.append(_uncertainty(interpreter, quantity, uncertainty, unit))
    for point in totals.keys() & lines.keys():
        _check_total(interpreter, totals[point], lines[point].statements)
    _check_split_numbers(interpreter)
    return list(lines.values())


def _known_component(method: Method, interpreter: Interpreter, cell: Cell) -> Quantity:
    quantity = _component(method, cell.text)
    if quantity is None:
        fractions = (q for q in method.declared if q.is_fraction)
        known = [name for q in fractions for name in (*q.aliases, q.label)]
        raise InputError(
            f"{interpreter.table.where(cell)}: {quoted(cell.text)} is not a known component"
            + nearest(cell.text, known)
        )
    if _AND_HEAVIER.search(cell.text):
        interpreter.notes.append(f"All of {cell.text} is taken as {quantity.label}.")
    return quantity


def _uncertainty(
    interpreter: Interpreter, quantity: Quantity, stated: Stated, unit: str
) -> Statement:
    """With no unit of its own, it is in the `unit` of the fractions."""
    amount = f"{stated.amount:f} {stated.unit or unit}"
    parts = {"expanded": amount, "k": str(stated.k)} if stated.k else {"u": amount}
    return interpreter.uncertainty(quantity, parts, {"expanded" if stated.k else "u": stated.cell})


def _check_split_numbers(interpreter: Interpreter) -> None:
    """`methane,98,5` has as many cells as a fraction with its uncertainty."""
    table = interpreter.table
    cells = [cell for record in table.records if (cell := record.get("u") or record.get("U"))]
    fractions = [record.text("fraction") or "0" for record in table.records]
    if cells and all(map(str.isdigit, [*fractions, *(cell.text for cell in cells)])):
        interpreter.doubts.append(
            f"{table.where(cells[0])}: every fraction and uncertainty is a whole number;"
            " did decimal commas split the fractions in two?"
        )


def _check_total(interpreter: Interpreter, cell: Cell, statements: Sequence[Statement]) -> None:
    number, unit = interpreter.table.number(cell)
    with interpreter.table.at(cell):
        total = convert(number, parse_unit(unit or "%", like="%"), "%")
    found = sum(statement.draft.get("value", 0) for statement in statements)
    if abs(found - total) > _TOTAL_TOLERANCE:
        interpreter.doubts.append(
            f"{interpreter.table.where(cell)}: the total is {total:g} mol %,"
            f" and the rows sum to {found:g}"
        )
