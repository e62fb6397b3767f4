"""A table with a row a run, and a column a quantity."""

import re

from fieldtool.entry.grid import Cell
from fieldtool.entry.headers import Layout, vocabulary
from fieldtool.entry.table import Record, Table
from fieldtool.entry.units import parse_unit
from fieldtool.errors import InputError
from fieldtool.model.method import Method
from fieldtool.model.quantity import Quantity
from fieldtool.model.typed import FORMS, UNCERTAINTY_PARTS, parse_text
from fieldtool.session.entering import sensor_draft
from fieldtool.session.importing.statements import Interpreter, Line, Statement
from fieldtool.text import folded, quoted

_PARTS = (*UNCERTAINTY_PARTS, "sensor")
_RUN_NUMBER = re.compile(r"(?:run ?|#|№ ?)?([0-9]{1,9})(?:[.,]0{0,2})?", re.IGNORECASE)


def runs_layout(method: Method) -> Layout:
    """Its keys are `run`, `point`, a quantity's name, or a name with a part, as in `NAME.u`."""
    labels = vocabulary({"run": "run_no run_number", "point": folded(method.point_label)})

    def recognise(name: str) -> str | None:
        owner, _, part = name.rpartition(".")
        if part.strip().casefold() in _PARTS and (quantity := method.find(owner)):
            return f"{quantity.name}.{part.strip().casefold()}"
        quantity = method.find(folded(name))
        return quantity.name if quantity else labels.get(folded(name))

    def is_numeric(key: str) -> bool:
        name, _, part = key.partition(".")
        quantity = method.quantities.get(name)
        return bool(quantity and quantity.numeric) and part not in ("distribution", "sensor")

    return Layout(recognise, ["run", "point", *method.quantities], is_numeric)


def run_lines(method: Method, interpreter: Interpreter) -> list[Line]:
    table = interpreter.table
    # Two columns of an averaged quantity are repeated readings, side by side.
    table.refuse_repeats(but=[q.name for q in method.declared if q.averaged])
    for column in table.columns.values():
        if column.name.endswith(".U"):
            raise InputError(
                f"{table.path}: column {quoted(column.header)} could be standard or expanded;"
                " end it in .u or .expanded"
            )
    lines = (_line(method, interpreter, record) for record in table.records)
    return [line for line in lines if line.statements]


def _line(method: Method, interpreter: Interpreter, record: Record) -> Line:
    table = interpreter.table
    line = Line(record.row, _run_number(table, record), point_of(table, record))
    uncertainties: dict[str, dict[str, Cell]] = {}
    for key, cells in record.cells.items():
        name, _, part = key.partition(".")
        if (quantity := method.quantities.get(name)) is None:
            continue
        if not part:
            line.statements += (interpreter.value(quantity, cell) for cell in cells)
        elif part == "sensor":
            with table.at(cells[0]):
                draft = sensor_draft(method, quantity, cells[0].text)
            line.statements.append(Statement(quantity, draft, cells[0]))
        else:
            uncertainties.setdefault(name, {})[part] = cells[0]
    for name, parts in uncertainties.items():
        line.statements.append(_uncertainty(interpreter, method.quantities[name], parts))
    return line


def _run_number(table: Table, record: Record) -> int | None:
    cell = record.get("run")
    if cell is None:
        return None
    number = _RUN_NUMBER.fullmatch(cell.text)
    if not number:
        raise InputError(f"{table.where(cell)}: {quoted(cell.text)} is not a run number")
    return int(number[1])


def point_of(table: Table, record: Record) -> str | None:
    cell = record.get("point")
    if cell is None:
        return None
    label = table.label(cell)
    with table.at(cell):
        return parse_text(label, "point")


def _uncertainty(interpreter: Interpreter, quantity: Quantity, cells: dict[str, Cell]) -> Statement:
    table = interpreter.table
    parts = {part: cell.text for part, cell in cells.items()}
    for form in cells.keys() & FORMS:
        amount, unit = table.number(cells[form])
        values = table.column(quantity.name)
        if not unit and values and values.unit:
            with table.at(cells[form]):
                if parse_unit(values.unit, like=quantity.unit) != quantity.unit:
                    raise InputError(f"the values are in {values.unit}, so give this a unit too")
        parts[form] = f"{amount:f} {unit}"
    return interpreter.uncertainty(quantity, parts, cells)
