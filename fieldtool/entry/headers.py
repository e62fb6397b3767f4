"""Find a table's header among its first rows, and tell each column's name from its unit."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fieldtool.entry.grid import Row
from fieldtool.entry.numbers import is_number
from fieldtool.entry.units import is_unit
from fieldtool.text import folded

_LONGEST = 120
_BRACKETED = re.compile(r"(.*?)[\s,]*(?:\[(.*)\]|\((.*)\))")
_SEPARATOR = re.compile(r"\s*[,/]\s*|\s+in\s+|[\s_]+")


@dataclass(frozen=True)
class Layout:
    """One kind of table, as its caller knows it."""

    # The key of the column that a name stands for, if any.
    recognise: Callable[[str], str | None]
    # Names to suggest for a column that is not known.
    known: Collection[str]
    is_numeric: Callable[[str], bool]
    # Whether a unit may be one that the tool cannot convert, such as ng/g.
    any_unit: bool = False
    # A list of items may lack its header: then these are its columns' keys.
    implied: Sequence[str] = ()
    is_item: Callable[[str], bool] = lambda _: False


class Column(NamedTuple):
    position: int
    header: str
    # None if the layout does not know it.
    key: str | None = None
    name: str = ""
    unit: str = ""


class Heading(NamedTuple):
    """Where a table begins, if it is of this layout."""

    layout: Layout
    columns: Sequence[Column]
    # None if the columns are implied.
    header: Row | None
    # How many rows come before the header, or before the first item.
    titles: int

    @property
    def merit(self) -> tuple[int, int]:
        known = sum(column.key is not None for column in self.columns)
        return known, known - len(self.columns)


def vocabulary(words: Mapping[str, str]) -> dict[str, str]:
    """From each key's other names, apart by spaces, to the key of each folded name."""
    return {folded(name): key for key, names in words.items() for name in (key, *names.split())}


def headings(rows: Sequence[Row], layout: Layout) -> Iterator[Heading]:
    """Each way that the table could begin."""
    for count, row in enumerate(rows):
        cells = row.cells.values()
        columns = [read_header(cell.column, cell.text, layout) for cell in cells]
        known = sum(column.key is not None for column in columns)
        # A name beside a number is an item or a title's detail, and no header.
        if known > sum(is_number(column.header) for column in columns if not column.key):
            yield Heading(layout, columns, row, count)
    if any(_is_entry(row) and layout.is_item(_first_text(row)) for row in rows):
        yield _list_heading(rows, layout)


def _first_text(row: Row) -> str:
    return row.cells[min(row.cells)].text


def _is_entry(row: Row) -> bool:
    _, *amounts = row.cells.values()
    return bool(amounts) and is_number(amounts[0].text)


def _list_heading(rows: Sequence[Row], layout: Layout) -> Heading:
    first = next(count for count, row in enumerate(rows) if _is_entry(row))
    if first and len(rows[first - 1].cells) > 1:
        # Words above the columns are their header, known or not: they may say "mass %".
        header = rows[first - 1]
        columns = [read_header(cell.column, cell.text, layout) for cell in header.cells.values()]
        return Heading(layout, columns, header, first - 1)
    positions = sorted({position for row in rows[first:] for position in row.cells})
    implied = zip(positions, layout.implied, strict=False)
    return Heading(layout, [Column(position, "", key) for position, key in implied], None, first)


def read_header(position: int, header: str, layout: Layout) -> Column:
    # Names match without their punctuation, but these signs change what a column means.
    if len(header) <= _LONGEST and not re.search(r"[±‰]|\+/-", header):
        for name, unit in names_and_units(header, any_unit=layout.any_unit):
            if key := layout.recognise(name):
                return Column(position, header, key, name, unit_text(unit))
    return Column(position, header)


def names_and_units(header: str, *, any_unit: bool = False) -> Iterator[tuple[str, str]]:
    """Each way to take a header as a name and a unit; the last is as a name alone.

    >>> next(names_and_units("R [J/(kg K)]")), next(names_and_units("Bell flow, m3/h"))
    (('R', 'J/(kg K)'), ('Bell flow', 'm3/h'))
    """
    if bracketed := _BRACKETED.fullmatch(header):
        yield bracketed[1], bracketed[2] or bracketed[3] or ""
    if is_unit(header):
        yield "", header
    for separator in _SEPARATOR.finditer(header):
        name, unit = header[: separator.start()], header[separator.end() :]
        if is_unit(unit) or (any_unit and separator[0] in (", ", " / ")):
            yield name, unit
    yield header, ""


def unit_text(text: str) -> str:
    """A unit without its brackets; nothing for the signs of a plain number."""
    unit = text.strip()
    if unit[:1] + unit[-1:] in ("[]", "()"):
        unit = unit[1:-1].strip()
    return "" if unit in ("-", "–", "—", "1") else unit
