"""Excel's xlsx. openpyxl reads the workbook, its styles and its dates.

The cells are streamed here, because openpyxl's own stream tells nothing of hidden columns, merged
cells or struck words, and gives a formula or its result but never both.
"""

import io
import re
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.datetime import from_excel, from_ISO8601
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from fieldtool.entry.tables.grids.grid import MOST_COLUMNS, Cell, Direction, check_limits
from fieldtool.entry.tables.grids.sheet import (
    RAISED,
    UNCALCULATED,
    Sheet,
    Style,
    Value,
    error_cell,
    sheet_cell,
    sums_up,
)
from fieldtool.errors import InputError

_MAIN = f"{{{SHEET_MAIN_NS}}}"
_ROW, _VALUE, _FORMULA, _TEXT = (_MAIN + tag for tag in ("row", "v", "f", "t"))
_PAST_LAST_COLUMN = re.compile(rb'<c r="(?:I[W-Z]|[J-Z][A-Z]|[A-Z]{3})[0-9]+"[^>/]*><(?:v|is)>')
_TRUE = ("1", "true")


def xlsx_sheets(data: bytes) -> dict[str, Callable[[], Sheet]]:
    book = _Book(data)
    return {
        sheet.name: partial(book.sheet, sheet.name, relation.target)
        for sheet, relation in book.reader.parser.find_sheets()
        if sheet.state == "visible" and "chartsheet" not in relation.Type
    }


class _Book:
    def __init__(self, data: bytes) -> None:
        self.reader: Any = ExcelReader(io.BytesIO(data), keep_links=False)
        self._read: Callable[[str], bytes] = self.reader.archive.read
        outline = self._read("xl/workbook.xml")
        if b"purl.oclc.org/ooxml/spreadsheetml" in outline:
            raise InputError("it is Strict Open XML, which is not read; save it as ordinary xlsx")
        # A program that cannot calculate stores zeros, and asks Excel to do it on opening.
        self._stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', outline))
        self.reader.read_manifest()
        self.reader.read_workbook()
        book: Any = self.reader.wb
        self._book = book
        apply_stylesheet(self.reader.archive, book)
        codes = BUILTIN_FORMATS | dict(enumerate(book._number_formats, BUILTIN_FORMATS_MAX_SIZE))
        self._styles = [
            Style(codes.get(style.numFmtId, "General"), bool(book._fonts[style.fontId].strike))
            for style in book._cell_styles
        ]
        self._shared_formulas: dict[str | None, Direction | None] = {}

    @cached_property
    def _strings(self) -> list[tuple[str, bool]]:
        part = self.reader.package.find(SHARED_STRINGS)
        strings = []
        for _, element in iterparse(io.BytesIO(self._read(part.PartName[1:]))):
            if element.tag == f"{_MAIN}si":
                strings.append(_string(element))
                element.clear()
        return strings

    def sheet(self, title: str, part: str) -> Sheet:
        content, sheet, row = self._read(part), Sheet(title), 0
        _check_size(content)
        for _, element in iterparse(io.BytesIO(content)):
            if element.tag == _ROW:
                row = int(element.get("r", row + 1))
                self._add_row(sheet, element, row)
                element.clear()
            elif element.tag == f"{_MAIN}col" and element.get("hidden") in _TRUE:
                last = min(int(element.attrib["max"]), MOST_COLUMNS)
                sheet.hidden_columns.update(range(int(element.attrib["min"]) - 1, last))
            elif element.tag == f"{_MAIN}mergeCell":
                corners = [_position(corner) for corner in element.attrib["ref"].split(":")]
                sheet.merged[corners[0]] = corners[-1]
        folder, _, name = part.rpartition("/")
        relations = f"{folder}/_rels/{name}.rels"
        if relations in self.reader.valid_files:
            sheet.commented = b'/comments"' in self._read(relations)
        return sheet

    def _add_row(self, sheet: Sheet, element: Element, row: int) -> None:
        if element.get("hidden") in _TRUE:
            sheet.hidden_rows.add(row)
        column = -1
        for source in element:
            reference = source.get("r")
            column = _position(reference)[1] if reference else column + 1
            if len(source):
                sheet.add(self._cell(source, row, column))

    def _cell(self, source: Element, row: int, column: int) -> Cell:
        written, formula = source.findtext(_VALUE) or "", source.find(_FORMULA)
        if formula is None:
            return self._result(source, written, row, column)
        if (not written and source.get("t") != "str") or (self._stale and written == "0"):
            cell = Cell("=", row, column, fault=UNCALCULATED)
        else:
            cell = self._result(source, written, row, column)
        # A formula that was filled across is written out only in its first cell.
        if formula.text:
            self._shared_formulas[formula.get("si")] = sums_up(formula.text, row, column)
        return cell._replace(sums_up=self._shared_formulas.get(formula.get("si")))

    def _result(self, source: Element, written: str, row: int, column: int) -> Cell:
        kind, index = source.get("t", "n"), int(source.get("s", 0))
        style = self._styles[index]
        value: Value = written
        if kind == "inlineStr" or (kind == "s" and written):
            value, struck = self._strings[int(written)] if kind == "s" else _string(source[-1])
            style = style._replace(struck=True) if struck else style
        elif kind == "e":
            return error_cell(written, row, column)
        elif written and kind == "n":
            value = float(written)
            if index in self._book._date_formats:
                lasting = index in self._book._timedelta_formats
                try:
                    value = from_excel(value, self._book.epoch, timedelta=lasting)
                except (OverflowError, ValueError):
                    return error_cell("#VALUE!", row, column)
        elif written and kind != "str":
            value = (from_ISO8601(written) or written) if kind == "d" else written in _TRUE
        return sheet_cell(value, style, row, column)


def _check_size(content: bytes) -> None:
    """Counted in the bytes, which takes a twentieth of the time that parsing them does."""
    filled = content.replace(b"<v></v>", b"").replace(b"</is>", b"</v>")
    check_limits(
        rows=sum(b"</v>" in row for row in filled.split(b"</row>")),
        columns=MOST_COLUMNS + bool(_PAST_LAST_COLUMN.search(filled)),
        cells=filled.count(b"</v>"),
    )


def _position(reference: str) -> tuple[int, int]:
    row, column = coordinate_to_tuple(reference)
    return row, column - 1


def _string(element: Element) -> tuple[str, bool]:
    """Its text, and whether any of it is struck through. A raised digit stays raised."""
    text, struck = element.findtext(_TEXT) or "", False
    for run in element.findall(f"{_MAIN}r"):
        font = {e.tag.removeprefix(_MAIN): e.get("val", "1") for e in run.iterfind("*/*")}
        words = run.findtext(_TEXT) or ""
        text += words.translate(RAISED) if font.get("vertAlign") == "superscript" else words
        struck |= font.get("strike") in _TRUE and bool(words.strip())
    return text.replace("_x000D_", " "), struck
