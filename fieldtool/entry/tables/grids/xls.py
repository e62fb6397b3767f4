"""Excel's old xls, through xlrd. It tells nothing of formulas but their results."""

import io
import struct
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from itertools import pairwise
from typing import Any

import xlrd
from xlrd.biffh import XLRDError
from xlrd.compdoc import CompDocError

from fieldtool.entry.tables.grids.grid import Cell, check_limits
from fieldtool.entry.tables.grids.sheet import (
    RAISED,
    DamageError,
    Sheet,
    Style,
    Value,
    error_cell,
    sheet_cell,
)
from fieldtool.errors import InputError

_LOCKED = "it has a password; save a copy without one"
_SUPERSCRIPT = 1
_EMPTY = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)


def xls_sheets(data: bytes) -> dict[str, Callable[[], Sheet]]:
    # An xlsx with a password is wrapped in the same container as an xls.
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(_LOCKED)
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except (XLRDError, CompDocError, struct.error, IndexError, AssertionError) as error:
        if "encrypted" in str(error):
            raise InputError(_LOCKED) from None
        if "Can't find workbook" in str(error):
            raise InputError("it is an old Office document, but no workbook") from None
        raise DamageError from None
    return {s.name: partial(_sheet, book, s) for s in book.sheets() if not s.visibility}


def _sheet(book: Any, source: Any) -> Sheet:
    filled = [
        [column for column, kind in enumerate(source.row_types(index)) if kind not in _EMPTY]
        for index in range(source.nrows)
    ]
    check_limits(rows=sum(map(bool, filled)), cells=sum(map(len, filled)))
    sheet = Sheet(
        source.name,
        merged={(top + 1, left): (end, right - 1) for top, end, left, right in source.merged_cells},
        hidden_rows={index + 1 for index, row in source.rowinfo_map.items() if row.hidden},
        hidden_columns={index for index, column in source.colinfo_map.items() if column.hidden},
        commented=bool(source.cell_note_map),
    )
    for index, columns in enumerate(filled):
        for column in columns:
            sheet.add(_cell(book, source, index, column))
    return sheet


def _cell(book: Any, source: Any, index: int, column: int) -> Cell:
    cell = source.cell(index, column)
    look = book.xf_list[cell.xf_index]
    struck = bool(book.font_list[look.font_index].struck_out)
    value: Value = cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code[cell.value], index + 1, column)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        value = bool(value)
    elif cell.ctype == xlrd.XL_CELL_DATE:
        value = _moment(book, cell.value)
    elif runs := source.rich_text_runlist_map.get((index, column)):
        value = cell.value[: runs[0][0]]
        for (start, font_index), (end, _) in pairwise([*runs, (None, None)]):
            font, words = book.font_list[font_index], cell.value[start:end]
            value = (
                f"{value}{words.translate(RAISED) if font.escapement == _SUPERSCRIPT else words}"
            )
            struck |= bool(font.struck_out and words.strip())
    style = Style(book.format_map[look.format_key].format_str or "General", struck)
    return sheet_cell(value, style, index + 1, column)


def _moment(book: Any, days: float) -> Value:
    """Nothing was measured in 1900, so a few days are a duration."""
    if days < 366:
        return timedelta(milliseconds=round(days * 86_400_000))
    return xlrd.xldate_as_datetime(days, book.datemode)
