"""What a table states of a session's quantities, before it is known where each statement goes."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from fieldtool.entry.numbers import unit_after
from fieldtool.entry.tables.grids.grid import Cell
from fieldtool.entry.tables.qualifiers import same_unit
from fieldtool.entry.tables.table import Table
from fieldtool.entry.tables.uncertainties import Stated
from fieldtool.entry.units import convertible, is_unit, parse_unit, symbol
from fieldtool.errors import InputError, UnusualValueError
from fieldtool.messages import gettext, joined, named
from fieldtool.model.quantity import Quantity, Stage
from fieldtool.model.typed_values import Typed, parse_value
from fieldtool.record.events import Draft
from fieldtool.record.state import ASPECTS
from fieldtool.session.entries.drafts import reading, uncertainty_draft
from fieldtool.session.tables.component_names import Component, ComponentNames
from fieldtool.text import quoted

_IN_UNIT = re.compile(r"\b(?:[Ii]n|[Uu]nits?:?|[ВвУу]) ([^\s,;.()]{2,})")
_BELOW = re.compile(r"(?:<=?|≤|less than|менше|менее) ?(.*)", re.IGNORECASE)
# What a spreadsheet makes of a typed 1:31.
_WHOLE_MINUTES = re.compile(r"0*([0-9]+:[0-5][0-9]):00(?:[.,]0+)?")


class Statement(NamedTuple):
    """A reading, an uncertainty or a sensor, and the cell that gave it."""

    quantity: Quantity
    draft: Draft
    cell: Cell

    @property
    def key(self) -> tuple[str, str]:
        """Its key among a scope's entries."""
        return self.draft["kind"], self.quantity.name

    @property
    def position(self) -> int | None:
        """On a bench, of the meter that it is about."""
        return self.draft.get("position")

    @property
    def subject(self) -> str:
        """What it states, as a refusal or a note names it."""
        name = named(self.quantity.name)
        match self.draft["kind"]:
            case "uncertainty":
                return gettext("uncertainty of {name}", name=name)
            case "sensor":
                return gettext("sensor of {name}", name=name)
            case "certificate":
                return gettext("certificate of {name}", name=name)
        return name

    @property
    def content(self) -> Hashable:
        return content_of(self.draft["kind"], self.draft)


def content_of(kind: str, draft: Draft) -> Hashable:
    """What a draft or an event states, in a form that can be compared and hashed."""
    stated: Hashable = draft[ASPECTS[kind]]
    return tuple(sorted(stated.items())) if isinstance(stated, dict) else stated


@dataclass(slots=True)
class Line:
    """The statements of one row, with the run and point that it names."""

    # Such as "row 3", or on a paper form "column C".
    place: str
    run: int | None = None
    point: str | None = None
    statements: list[Statement] = field(default_factory=list)
    # Its date, time, operator and remark, with the row that they are in.
    annotations: dict[str, int] = field(default_factory=dict)

    def annotate(self, text: str, row: int) -> None:
        if text:
            self.annotations.setdefault(text, row)


def is_detail(quantity: Quantity) -> bool:
    """Whether it is for a report's heading, and enters no result."""
    return quantity.is_date or (not quantity.numeric and quantity.stage is Stage.CLOSING)


class Interpreter:
    """Turns cells into statements, and gathers what the technician should be told of them."""

    def __init__(
        self, table: Table, components: ComponentNames, *, minutes: bool, force: bool
    ) -> None:
        self.table, self.components, self._minutes = table, components, minutes
        self.force = force
        self.notes: list[str] = []
        # Why a value needs a confirmation, for each that does.
        self.doubts: list[str] = []
        # Whether any of them is a time that may have been typed as minutes and seconds.
        self.doubts_minutes = False
        self._units_in_titles = [
            (cell.text, parse_unit(unit))
            for cell in table.titles
            for unit in _IN_UNIT.findall(cell.text)
            if is_unit(unit, any_case=False)
        ]
        # A long table repeats most of its values.
        self._drafts: dict[tuple[str, str, str, bool], tuple[Draft, Typed]] = {}

    def value(self, quantity: Quantity, cell: Cell, unit: str | None = None) -> Statement:
        """A bare number is in `unit`, or else in its column's."""
        unit = self.table.column_of(cell).unit if unit is None else unit
        key = quantity.name, cell.text, unit, cell.stored
        if key not in self._drafts:
            with self.table.at(cell):
                self._drafts[key] = self._read(quantity, cell, unit)
        draft, typed = self._drafts[key]
        if typed.unusual:
            # Only the first is asked about.
            doubt = typed.unusual if self.doubts or self.force else typed.doubt
            self.doubts.append(joined(": ", [self.table.where(cell), str(doubt)]))
        return Statement(quantity, draft, cell)

    def _read(self, quantity: Quantity, cell: Cell, unit: str) -> tuple[Draft, Typed]:
        if quantity.link or quantity.load:
            raise InputError(
                gettext(
                    "{name} names a file; give it with `fieldtool add`", name=named(quantity.name)
                )
            )
        assumed = parse_unit(unit, like=quantity.unit) if unit and quantity.numeric else None
        typed = self._clock_time(quantity, cell.text) or parse_value(
            quantity, cell.text, unit=assumed, decimal_mark=self.table.mark(cell)
        )
        if not (unit or unit_after(cell.text) or typed.unusual):
            typed = typed._replace(unusual=self._titled_unit(quantity))
        draft = reading(quantity, typed)
        # The record then shows why 3.491 became 3491 g, without the table at hand.
        if assumed not in (None, quantity.unit):
            draft["column_unit"] = assumed
        return draft, typed

    def _titled_unit(self, quantity: Quantity) -> str | None:
        """A title such as "All masses in kg" may or may not be about this column."""
        for title, unit in self._units_in_titles:
            if convertible(unit, quantity.unit or "") and not same_unit(unit, quantity.unit or ""):
                return gettext(
                    "it has no unit, so it is taken in {unit}, but a title says {title}; put the"
                    " unit in the header",
                    unit=symbol(quantity.unit or ""),
                    title=quoted(title),
                )
        return None

    def _clock_time(self, quantity: Quantity, text: str) -> Typed | None:
        """A spreadsheet takes a typed 1:31 for hours and minutes, and a technician does not."""
        match = _WHOLE_MINUTES.fullmatch(text)
        if not (match and convertible(quantity.unit or "", "s")):
            return None
        try:
            meant = parse_value(quantity, match[1])
        except InputError:
            return None
        if self._minutes:
            self.notes.append(gettext("A time such as 1:31:00 is read as minutes and seconds."))
            return meant._replace(text=text)
        stored = parse_value(quantity, text)
        # A run of a few whole minutes is likelier than one of as many seconds.
        if meant.unusual or (not stored.unusual and re.match("0:0", match[1])):
            return stored
        self.doubts_minutes = True
        doubt = gettext(
            "{text} is {stored}; was it typed as {typed}, for {meant}?",
            text=text,
            stored=stored.read_as,
            typed=match[1],
            meant=meant.read_as,
        )
        return stored._replace(unusual=doubt, hint=str)

    def fraction(
        self, component: Component, cell: Cell, unit: str, stated: Stated | None
    ) -> list[Statement]:
        """Each share of it, with its uncertainty. One below a bound is zero, within that bound."""
        if component.notice:
            self.notes.append(component.notice)
        if below := _BELOW.fullmatch(cell.text):
            bound, written = self.table.number(cell._replace(text=below[1]))
            unit = unit if written == self.table.column_of(cell).unit else written
            self.notes.append(
                gettext(
                    "{component} is {text}: taken as 0, within a rectangular limit of {bound}"
                    " {unit}.",
                    component=component.quantity.label,
                    text=cell.text,
                    bound=bound,
                    unit=unit or symbol("mol %"),
                )
            )
            whole = self.value(component.quantity, cell._replace(text="0"), unit)
        else:
            whole = self.value(component.quantity, cell, unit)
        statements = []
        for quantity, share in component.shares:
            value = float(Decimal(str(whole.draft["value"])) * share)
            draft = whole.draft | {"name": quantity.name, "value": value, "text": cell.text}
            statements.append(Statement(quantity, draft, cell))
            # Fractions are taken as independent, so this keeps the uncertainty of their sum.
            part = share.sqrt()
            if below:
                limit = {"limit": f"{bound * part:.12g} {unit}"}
                statements.append(self.uncertainty(quantity, limit, {"limit": cell}))
            elif stated:
                # One that shares the fraction's cell has only that column's unit.
                same_cell = (stated.cell.row, stated.cell.column) == (cell.row, cell.column)
                shared = same_cell and not unit_after(stated.cell.text)
                own = "" if shared else stated.unit
                statements.append(self.stated(quantity, stated, own or unit, part))
        return statements

    def stated(
        self, quantity: Quantity, stated: Stated, unit: str, share: Decimal = Decimal(1)
    ) -> Statement:
        amount = f"{stated.amount * share:.15g} {unit}"
        parts = {"expanded": amount, "k": str(stated.k)} if stated.k else {"u": amount}
        cell = stated.cell
        if self.table.column_of(cell).unit.startswith("%") and not unit_after(cell.text):
            # A column's % may be relative or not, so the record shows it for the checks to judge.
            cell = cell._replace(text=f"{cell.text} {unit}")
        return self.uncertainty(quantity, parts, {"expanded" if stated.k else "u": cell})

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
                self.doubts.append(joined(": ", [self.table.where(cell), str(doubt)]))
        text = " ".join(f"{part}={each.text}" for part, each in cells.items())
        return Statement(quantity, draft | {"text": text}, cell)
