"""Cells in rows, as a text file or a workbook holds them, before any has a meaning."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fieldtool.errors import InputError
from fieldtool.text import MEGABYTE

SIZE_LIMIT = 10 * MEGABYTE
MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 50_000, 256, 1_000_000
_INVISIBLE = str.maketrans("", "", "\ufeff\u200b\u200e\u200f\u2060")


class Cell(NamedTuple):
    text: str
    row: int
    column: int
    # A workbook's own number, which has a decimal point whatever its author saw.
    stored: bool = False
    # Why it has no value. That matters only if the cell is read.
    fault: str | None = None


class Row(NamedTuple):
    """A row that is not empty."""

    number: int
    # Those that are not empty, by column from 0.
    cells: dict[int, Cell]
    # A line of text also has a count of its fields, empty ones included, and may lack its end.
    width: int | None = None
    ended: bool = True


@dataclass(frozen=True)
class Grid:
    """A workbook's sheet, or a text file split at one delimiter."""

    description: str
    rows: Callable[[], Iterable[Row]]
    sheet: str | None = None
    delimiter: str | None = None
    notes: Sequence[str] = ()


def within_limits(rows: Iterable[Row]) -> Iterator[Row]:
    cells = 0
    for count, row in enumerate(rows, 1):
        cells += len(row.cells)
        for amount, limit, what in (
            (count, MOST_ROWS, "rows"),
            (max(row.cells) + 1, MOST_COLUMNS, "columns"),
            (cells, MOST_CELLS, "cells"),
        ):
            if amount > limit:
                raise InputError(f"the table is over the limit of {limit} {what}")
        yield row


def letters(column: int) -> str:
    """A column as a spreadsheet names it.

    >>> letters(0), letters(25), letters(26)
    ('A', 'Z', 'AA')
    """
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def trimmed(text: str) -> str:
    """On one line with single spaces, and without the invisible marks that pasting leaves."""
    return " ".join(text.translate(_INVISIBLE).split())
