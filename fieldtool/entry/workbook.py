"""Workbooks. A cell becomes the text that its author meant, or says why it cannot."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any
from xml.etree.ElementTree import iterparse

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple

from fieldtool.entry.grid import MOST_CELLS, Cell, Grid, Row, trimmed, within_limits
from fieldtool.entry.units import is_unit
from fieldtool.errors import InputError
from fieldtool.text import MEGABYTE, counted, quoted

UNPACKED_LIMIT = 50 * MEGABYTE
# Empty cells count here too: formatting can stretch a small table over a whole sheet.
_MOST_VISITED = 5 * MOST_CELLS
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].')

Position = tuple[int, int]


@dataclass
class _Structure:
    """What openpyxl's streaming reader does not tell. Rows and columns count from 1."""

    # From the first cell of each merged range to its last.
    merged: dict[Position, Position] = field(default_factory=dict)
    uncalculated: set[Position] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)


def workbook_grids(data: bytes) -> list[Grid]:
    """A grid for each visible sheet that is not empty."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            _check_archive(archive)
            # A program that cannot calculate stores zeros, and asks Excel to do it on opening.
            stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return [grid for sheet in sheets if (grid := _grid(sheet, stale))]
    except InputError:
        raise
    except Exception:
        # A damaged workbook can make the zip, XML and openpyxl layers raise nearly anything.
        raise InputError("it is damaged, or no xlsx workbook; save it as xlsx or CSV") from None


def _check_archive(archive: zipfile.ZipFile) -> None:
    # The declared sizes can be trusted, since zipfile never unpacks more than is declared.
    if sum(member.file_size for member in archive.infolist()) > UNPACKED_LIMIT:
        raise InputError(f"it unpacks to over the limit of {UNPACKED_LIMIT // MEGABYTE} MB")


def _grid(sheet: Any, stale: bool) -> Grid | None:
    structure = _structure(sheet, stale)
    rows = list(within_limits(_rows(sheet, structure)))
    hidden = sum(row.number in structure.hidden_rows for row in rows)
    notes = [f"It has {counted(hidden, 'hidden row')}, read like the rest."] if hidden else []
    description = f"sheet {quoted(sheet.title)} of a workbook"
    return Grid(description, lambda: rows, sheet.title, notes=notes) if rows else None


def _structure(sheet: Any, stale: bool) -> _Structure:
    found = _Structure()
    with sheet._get_source() as source:
        for _, element in iterparse(source):
            tag = element.tag.rpartition("}")[2]
            if tag == "mergeCell":
                first, _, last = element.attrib["ref"].partition(":")
                found.merged[coordinate_to_tuple(first)] = coordinate_to_tuple(last or first)
            elif tag == "c" and len(element) and element[0].tag.endswith("}f"):
                result = element.findtext("{*}v")
                if (not result and element.get("t") != "str") or (stale and result == "0"):
                    found.uncalculated.add(coordinate_to_tuple(element.attrib["r"]))
            elif tag == "row":
                if element.get("hidden") in ("1", "true"):
                    found.hidden_rows.add(int(element.get("r", 0)))
                element.clear()
    return found


def _rows(sheet: Any, structure: _Structure) -> Iterator[Row]:
    # The declared size may be huge, or too small.
    sheet.reset_dimensions()
    visited = 0
    # By column: a cell that is merged downwards, and the last row that it covers.
    reaching: dict[int, tuple[Cell, int]] = {}
    for number, sources in enumerate(sheet.iter_rows(), 1):
        visited += len(sources) + 1
        if visited > _MOST_VISITED:
            raise InputError(f"sheet {quoted(sheet.title)} spans over {_MOST_VISITED} cells")
        cells = {}
        for column, source in enumerate(sources):
            position = (number, column + 1)
            if position in structure.uncalculated:
                fault = "its formula has no saved result; open the workbook and save it again"
                cell = Cell("=", number, column, fault=fault)
            elif source.value is None or not (cell := _cell(source, number, column)).text:
                continue
            last_row, last_column = structure.merged.get(position, position)
            if last_column > column + 1:
                cell = cell._replace(fault="it is merged across columns; unmerge it")
            elif last_row > number:
                reaching[column] = (cell, last_row)
            cells[column] = cell
        if cells:
            cells |= {column: cell for column, (cell, last) in reaching.items() if last >= number}
            yield Row(number, dict(sorted(cells.items())))


def _cell(source: Any, row: int, column: int) -> Cell:
    value = source.value
    cell = Cell(trimmed(str(value)), row, column)
    if source.data_type == "e":
        return cell._replace(fault=f"it holds the spreadsheet error {value}")
    if source.font.strike:
        return cell._replace(fault="it is struck through; delete it, or clear the line")
    if isinstance(value, str | bool):
        return cell
    if isinstance(value, date):
        return cell._replace(text=cell.text.removesuffix(" 00:00:00"))
    codes = _LITERAL.sub("", source.number_format)
    if isinstance(value, time | timedelta):
        # A spreadsheet takes a typed 1:31 for hours and minutes, and a technician does not.
        fault = "it is a time with no seconds; give seconds, or h:mm:ss"
        return Cell(_clock(value), row, column, True, None if "s" in codes.lower() else fault)
    # A spreadsheet keeps 15 digits; any more are the noise of binary arithmetic.
    number = Decimal(f"{value:.15g}")
    if "%" in codes:
        return Cell(f"{number.scaleb(2):f} %", row, column, stored=True)
    shown = "".join(map("".join, _LITERAL.findall(source.number_format.split(";")[0]))).strip()
    return Cell(f"{number:g} {shown}" if is_unit(shown) else f"{number:g}", row, column, True)


def _clock(value: time | timedelta) -> str:
    if isinstance(value, time):
        return value.isoformat()
    minutes, rest = divmod(value, timedelta(minutes=1))
    return f"{minutes // 60}:{minutes % 60:02}:{rest.total_seconds():06.3f}"
