"""A table's column of uncertainties. Only letter case tells a standard u from an expanded U."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from fieldtool.entry.grid import Cell
from fieldtool.entry.headers import Column, vocabulary
from fieldtool.entry.numbers import parse_number
from fieldtool.entry.table import Record, Table
from fieldtool.errors import InputError
from fieldtool.text import folded, quoted

KEYS = ("u", "U", "k")
_WORDS = vocabulary({
    "k": "coverage_factor",
    "U": "expanded expanded_uncertainty",
    "u": "uc u_c standard_uncertainty std_uncertainty",
})  # fmt: skip
_FACTOR = re.compile(r"[\s,(]*k ?= ?([0-9]+(?:[.,][0-9]+)?)[\s,)]*", re.IGNORECASE)


def recogniser(words: Mapping[str, str]) -> Callable[[str], str | None]:
    """For a layout with these folded names, and columns of uncertainty beside them."""

    def recognise(name: str) -> str | None:
        bare = _FACTOR.sub("", name).strip()
        return bare if bare in KEYS else words.get(folded(name)) or _WORDS.get(folded(bare))

    return recognise


@dataclass(frozen=True)
class Stated:
    cell: Cell
    amount: Decimal
    unit: str
    # None for a standard uncertainty.
    k: float | None


class Uncertainties:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._standard, self._expanded, self._factors = map(table.column, KEYS)
        if self._standard and _factor(self._standard) not in (None, 1):
            self._refuse(self._standard, "has a coverage factor")
        if self._standard and self._factors and not self._expanded:
            self._refuse(self._standard, "has a column of coverage factors beside it")
        if self._expanded and self._expanded.name == "U" and not self._standard:
            others = [c.name for c in table.columns.values() if len(c.name) > 1]
            if not (self._factors or _factor(self._expanded)) and all(map(str.isupper, others)):
                self._refuse(self._expanded, "is in a header that is all capitals")

    def _refuse(self, column: Column, cause: str) -> None:
        raise InputError(
            f"{self._table.path}: column {quoted(column.header)} {cause}, so it could be u or U;"
            " name it standard_uncertainty, with no k, or expanded_uncertainty"
        )

    @property
    def notes(self) -> list[str]:
        """How the columns are read."""
        notes = []
        if self._standard:
            name = quoted(self._standard.header) if self._standard.header else "3"
            notes.append(f"Column {name} is read as a standard uncertainty.")
        if self._expanded:
            k = "its row's k" if self._factors else f"k = {_factor(self._expanded) or 2:g}"
            only = ", only where u is blank" if self._standard else ""
            name = quoted(self._expanded.header)
            notes.append(f"Column {name} is read as an expanded uncertainty at {k}{only}.")
        return notes

    def of(self, record: Record) -> Stated | None:
        cell = record.get("u") or record.get("U")
        if cell is None:
            return None
        amount, unit = self._table.number(cell)
        k = None if record.get("u") else self._k(record, cell)
        return Stated(cell, amount, _FACTOR.sub("", unit).strip(), k)

    def _k(self, record: Record, expanded: Cell) -> float:
        table, cell = self._table, expanded
        k = _factor(table.columns[expanded.column])
        if self._factors:
            cell = table.needed(record, "k")
        with table.at(cell):
            if self._factors:
                # No coverage factor runs to thousands, so a comma is its decimal mark.
                k = parse_number(cell.text.replace(",", "."))
            if k is not None and not 1 <= k <= 20:
                raise InputError(f"k is from 1 to 20, not {k:g}")
        return k or 2.0


def _factor(column: Column) -> float | None:
    """The k in a header such as `U (k = 2)`."""
    found = _FACTOR.search(column.header)
    return float(found[1].replace(",", ".")) if found else None
