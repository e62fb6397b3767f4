"""What a table states of a session's quantities, before it is known where each statement goes."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fieldtool.entry.grid import Cell
from fieldtool.entry.table import Table
from fieldtool.entry.units import parse_unit
from fieldtool.errors import InputError, UnusualValueError
from fieldtool.model.quantity import Quantity, Stage
from fieldtool.model.typed import parse_value
from fieldtool.record.events import Draft
from fieldtool.record.state import ASPECTS
from fieldtool.session.entering import reading, uncertainty_draft


class Statement(NamedTuple):
    """A reading, an uncertainty or a sensor, and the cell that gave it."""

    quantity: Quantity
    draft: Draft
    cell: Cell

    @property
    def key(self) -> tuple[str, str]:
        """As a scope's shelf files it."""
        return self.draft["kind"], self.quantity.name

    @property
    def content(self) -> Hashable:
        return content_of(self.draft["kind"], self.draft)


def content_of(kind: str, draft: Draft) -> Hashable:
    """What a draft or an event states, in a form that can be compared and hashed."""
    stated: Hashable = draft[ASPECTS[kind]]
    return tuple(sorted(stated.items())) if isinstance(stated, dict) else stated


@dataclass
class Line:
    """The statements of one row, with the run and point that it names."""

    row: int
    run: int | None = None
    point: str | None = None
    statements: list[Statement] = field(default_factory=list)


def is_detail(quantity: Quantity) -> bool:
    """Whether it is for a report's heading, and enters no result."""
    return quantity.is_date or (not quantity.numeric and quantity.stage is Stage.CLOSING)


class Interpreter:
    """Turns cells into statements, and gathers what the technician should be told of them."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.notes: list[str] = []
        # Why a value needs a confirmation, for each that does.
        self.doubts: list[str] = []

    def value(self, quantity: Quantity, cell: Cell) -> Statement:
        table = self.table
        unit = table.columns[cell.column].unit
        with table.at(cell):
            if quantity.link:
                raise InputError(f"{quantity.name} names a file; give it with `fieldtool add`")
            assumed = parse_unit(unit, like=quantity.unit) if unit and quantity.numeric else None
            typed = parse_value(quantity, cell.text, unit=assumed, decimal_mark=table.mark(cell))
        if typed.doubt:
            self.doubts.append(f"{table.where(cell)}: {typed.doubt}")
        draft = reading(quantity, typed)
        # The record then shows why 3.491 became 3491 g, without the table at hand.
        if assumed not in (None, quantity.unit):
            draft["column_unit"] = assumed
        return Statement(quantity, draft, cell)

    def uncertainty(
        self, quantity: Quantity, parts: Mapping[str, str], cells: Mapping[str, Cell]
    ) -> Statement:
        """`parts` have their units and decimal points; the record keeps the text of the `cells`."""
        cell = next(iter(cells.values()))
        with self.table.at(cell):
            draft = uncertainty_draft(quantity, parts, force=True)
            try:
                uncertainty_draft(quantity, parts, force=False)
            except UnusualValueError as doubt:
                self.doubts.append(f"{self.table.where(cell)}: {doubt}")
        text = " ".join(f"{part}={each.text}" for part, each in cells.items())
        return Statement(quantity, draft | {"text": text}, cell)
