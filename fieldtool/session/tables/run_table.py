"""A table with a row a run, and a column a quantity."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from fieldtool.entry.numbers import parse_duration
from fieldtool.entry.tables import annotations
from fieldtool.entry.tables.grids.grid import Cell
from fieldtool.entry.tables.headers import Layout, vocabulary
from fieldtool.entry.tables.qualifiers import same_unit
from fieldtool.entry.tables.summaries import resemblance, run_number
from fieldtool.entry.tables.table import Record, Table
from fieldtool.entry.tables.uncertainties import Uncertainties, amount_and_coverage
from fieldtool.entry.units import parse_unit
from fieldtool.errors import InputError
from fieldtool.messages import gettext, joined
from fieldtool.model.certificate import CERTIFICATE_PARTS
from fieldtool.model.method import Method
from fieldtool.model.quantity import Quantity
from fieldtool.model.typed_values import FORMS, parse_text
from fieldtool.session.entries.drafts import PARTS, certificate_draft, sensor_draft
from fieldtool.session.tables.basis import basis_refusal, is_molar, other_basis
from fieldtool.session.tables.component_names import ComponentNames
from fieldtool.session.tables.glossary import by_ukrainian_label, glossary, spelling
from fieldtool.session.tables.statements import Interpreter, Line, Statement
from fieldtool.text import folded, quoted

# Where no column numbers the runs, the most that the odds may be of questioning a true one: the
# last row, and any other.
_CHANCE_AT_END, _CHANCE_ELSEWHERE = 0.05, 0.001
# In a longer table, only the last rows are held against the others.
_ALL_COMPARED, _LAST_COMPARED = 100, 4


def runs_layout(method: Method, components: ComponentNames) -> Layout:
    """Its keys are `run`, `point`, an annotation, a quantity's name, or one like `NAME.u`."""
    labels = vocabulary({"run": "run_no run_number no nr", "point": folded(method.point_label)})
    labels |= annotations.WORDS
    translated = glossary(["run", "point", *method.quantities])

    def named(name: str) -> str | None:
        if components.is_one(name):
            with suppress(InputError):
                return components.read(name).quantity.name
        quantity = method.find(name)
        if quantity and not quantity.is_fraction:
            return quantity.name
        if spelling(name) in translated:
            return translated[spelling(name)]
        if not name.isascii() and (labelled := by_ukrainian_label(method, name)):
            return labelled
        return "run" if name == "#" else labels.get(folded(name))

    def recognise(name: str) -> str | None:
        owner, _, part = name.rpartition(".")
        if part.strip().casefold() in PARTS and (key := named(owner)) in method.quantities:
            return f"{key}.{part.strip().casefold()}"
        return named(name)

    def is_numeric(key: str) -> bool:
        name, _, part = key.partition(".")
        quantity = method.quantities.get(name)
        is_text = part in ("distribution", "sensor", *CERTIFICATE_PARTS)
        return bool(quantity and quantity.numeric) and not is_text

    def unit_of(key: str) -> str | None:
        name, _, part = key.partition(".")
        quantity = method.quantities.get(name)
        return quantity.unit if quantity and part in ("", *FORMS) else None

    return Layout(
        recognise,
        ["run", "point", *method.quantities, *annotations.KEYS],
        is_numeric,
        takes_uncertainty=lambda key: key in method.quantities and is_numeric(key),
        labels=("run", "date", "time_of_day"),
        leaves_summaries=True,
        is_item=components.is_one,
        unit_of=unit_of,
    )


class Runs:
    def __init__(self, method: Method, interpreter: Interpreter) -> None:
        self._method, self._interpreter, self._table = method, interpreter, interpreter.table
        # Two columns of an averaged quantity are repeated readings, side by side.
        repeated = [quantity.name for quantity in method.declared if quantity.averaged]
        self._table.refuse_repeats(but=[*repeated, *annotations.KEYS])
        for column in self._table.columns.values():
            if column.name.endswith(".U"):
                raise InputError(
                    gettext(
                        "{path}: column {header} could be standard or expanded; end it in .u or"
                        " .expanded",
                        path=self._table.path,
                        header=quoted(column.header),
                    )
                )
        self._stated = Uncertainties(self._table)
        self._components = {
            column: interpreter.components.read(column.name)
            for column in self._table.columns.values()
            if (quantity := method.quantities.get(column.key or "")) and quantity.is_fraction
        }
        if not all(is_molar(column.unit) for column in self._components):
            for cell in self._table.titles:
                if basis := other_basis(cell.text):
                    raise InputError(
                        joined(": ", [str(self._table.path), basis_refusal(cell.text, basis)])
                    )

    def lines(self) -> list[Line]:
        lines = [self._line(record) for record in self._table.records]
        self._interpreter.notes += self._stated.notes
        return [line for line in lines if line.statements or line.annotations]

    def _line(self, record: Record) -> Line:
        table, quantities = self._table, self._method.quantities
        line = Line(table.place(record), _run_number(table, record), point_of(table, record))
        if said := [record.cells[key][0] for key in annotations.KEYS if key in record.cells]:
            line.annotate(annotations.annotation(record), said[0].row)
        uncertainties: dict[str, dict[str, Cell]] = {}
        certificates: dict[str, dict[str, Cell]] = {}
        for key, cells in record.cells.items():
            name, _, part = key.partition(".")
            quantity = quantities.get(name)
            if quantity is None:
                continue
            if not part:
                for cell in cells:
                    line.statements += self._value(quantity, cell, record)
            elif part == "sensor":
                with table.at(cells[0]):
                    draft = sensor_draft(self._method, quantity, cells[0].text)
                line.statements.append(Statement(quantity, draft, cells[0]))
            else:
                stated = certificates if part in CERTIFICATE_PARTS else uncertainties
                stated.setdefault(name, {})[part] = cells[0]
        for name, parts in certificates.items():
            line.statements.append(_certificate(table, quantities[name], parts))
        for name, parts in uncertainties.items():
            line.statements.append(_uncertainty(self._interpreter, quantities[name], parts))
        return line

    def _value(self, quantity: Quantity, cell: Cell, record: Record) -> list[Statement]:
        interpreter, stated = self._interpreter, self._stated.attached_to(cell, record)
        if quantity.is_fraction:
            column = self._table.column_of(cell)
            component = self._components[column]
            if component.unit and column.unit and not same_unit(component.unit, column.unit):
                raise InputError(
                    gettext("{place}: its column has two units", place=self._table.where(cell))
                )
            return interpreter.fraction(component, cell, component.unit or column.unit, stated)
        value = interpreter.value(quantity, cell)
        return [value, interpreter.stated(quantity, stated, stated.unit)] if stated else [value]


def unlabelled_summaries(table: Table) -> Iterator[tuple[str, bool]]:
    """Each row that looks like a summary of those above it; and whether only its figures do.

    A true run may have such figures by chance. It would not also lack its number among numbered
    runs, or have a formula where the run before it has none.
    """
    records = table.records
    first = 2 if len(records) <= _ALL_COMPARED else len(records) - _LAST_COMPARED
    numbers: dict[Cell, Decimal | None] = {}

    def number(record: Record, key: str) -> Decimal | None:
        cell = record.get(key)
        if cell is None:
            return None
        if cell not in numbers:
            numbers[cell] = None
            with suppress(InputError):
                numbers[cell] = parse_duration(cell.text) or table.number(cell)[0]
        return numbers[cell]

    for index, record in enumerate(records[first:], first):
        if record.numbered:
            continue
        chance = _CHANCE_AT_END if record is records[-1] else _CHANCE_ELSEWHERE
        own = {key: number(record, key) for key in record.cells if table.layout.is_numeric(key)}
        row = {key: value for key, value in own.items() if value is not None}
        for rows in _rows_above(records[:index], record):
            above = [[n for r in rows if (n := number(r, key)) is not None] for key in row]
            odds = chance if record.numbered is None else 1.0
            if statistic := resemblance(list(row.values()), above, odds):
                finding = gettext(
                    "{path}, {place}: it has no run number, and is the {statistic} of those before"
                    " it",
                    path=table.path,
                    place=table.place(record),
                    statistic=statistic,
                )
                has_own_formula = bool(_computed(record) - _computed(records[index - 1]))
                yield finding, record.numbered is None and not has_own_formula
                break


def _computed(record: Record) -> set[str]:
    return {key for key, cells in record.cells.items() if cells[0].computed}


def _rows_above(earlier: Sequence[Record], record: Record) -> list[Sequence[Record]]:
    """All of them, and those of the latest point; none for a row that begins a point."""
    point = record.text("point") or earlier[-1].text("point")
    own = [each for each in earlier if each.text("point") == point]
    if not own:
        return []
    return [earlier] if len(own) == len(earlier) else [earlier, own]


def _run_number(table: Table, record: Record) -> int | None:
    cell = record.get("run")
    if cell is None:
        return None
    number = run_number(cell.text)
    if number is None:
        raise InputError(
            gettext(
                "{place}: {text} is not a run number",
                place=table.where(cell),
                text=quoted(cell.text),
            )
        )
    return number


def point_of(table: Table, record: Record) -> str | None:
    cell = record.get("point")
    if cell is None:
        return None
    label = table.label(cell)
    with table.at(cell):
        return parse_text(label, "point")


def _certificate(table: Table, quantity: Quantity, cells: dict[str, Cell]) -> Statement:
    # A date is the likeliest part to be refused.
    cell = cells.get("due") or next(iter(cells.values()))
    with table.at(cell):
        draft = certificate_draft(quantity, {part: each.text for part, each in cells.items()})
    return Statement(quantity, draft, cell)


def _uncertainty(interpreter: Interpreter, quantity: Quantity, cells: dict[str, Cell]) -> Statement:
    table = interpreter.table
    parts = {part: cell.text for part, cell in cells.items()}
    for form in cells.keys() & FORMS:
        amount, unit, own = amount_and_coverage(table, cells[form])
        coverage = own or table.column_of(cells[form]).coverage
        values = table.column(quantity.name)
        if not unit and values and values.unit:
            with table.at(cells[form]):
                if parse_unit(values.unit, like=quantity.unit) != quantity.unit:
                    raise InputError(
                        gettext(
                            "the values are in {unit}, so give this a unit too", unit=values.unit
                        )
                    )
        parts[form] = f"{amount:f} {unit}"
        if coverage and "k" in parts and parts["k"].replace(",", ".") != f"{coverage.k:g}":
            raise InputError(
                gettext(
                    "{place}: {form} states another k, {k:g}",
                    place=table.where(cells["k"]),
                    form=form,
                    k=coverage.k,
                )
            )
        if coverage:
            parts["k"] = f"{coverage.k:g}"
    return interpreter.uncertainty(quantity, parts, cells)
