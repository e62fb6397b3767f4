"""Tell a file's format by its content, and have the reader of that format make its grids."""

import io
import warnings
import zipfile
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress

from fieldtool.entry.tables.grids.delimited import text_grids
from fieldtool.entry.tables.grids.grid import Grid
from fieldtool.entry.tables.grids.sheet import DamageError, Sheet
from fieldtool.errors import InputError
from fieldtool.text import MEGABYTE, quoted

UNPACKED_LIMIT = 50 * MEGABYTE
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ADVICE = "save the table as xlsx, ods or CSV"
# By how a file begins; and by a member of its archive.
_OTHER_FILES = {
    b"%pdf": "a PDF document",
    b"{\\rtf": "a text document",
    b"<?xml": "XML",
    **dict.fromkeys((b"<!doctype html", b"<html", b"<table"), "a web page"),
}
_OTHER_ARCHIVES = {
    "xl/workbook.bin": "a binary xlsb workbook",
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a presentation",
    "Index/Document.iwa": "a Numbers or Pages document",
    "content.xml": "an OpenDocument file, but no spreadsheet",
}
# A workbook's visible sheets by title, each to be read when it is called.
Sheets = Mapping[str, Callable[[], Sheet]]


def read_grids(data: bytes, sheet: str | None = None) -> tuple[list[Grid], list[str]]:
    """The grids that may hold the table, and the titles of a workbook's visible sheets."""
    if data.startswith((_ZIP, _OLD_OFFICE)):
        return _workbook_grids(data, sheet)
    start = data[:200].removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    for mark, kind in _OTHER_FILES.items():
        if start.startswith(mark):
            raise InputError(f"it is {kind}, which is not read; {_ADVICE}")
    if sheet is not None:
        raise InputError(f"it is text, so it has no sheet {quoted(sheet)}")
    return text_grids(data), []


def _workbook_grids(data: bytes, wanted: str | None) -> tuple[list[Grid], list[str]]:
    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = _sheets(data)
            titles = list(sheets) if wanted is None else [_title(wanted, list(sheets))]
            return [grid for title in titles if (grid := sheets[title]().grid())], list(sheets)
    except InputError:
        raise
    # Both XML parsers raise a kind of SyntaxError.
    except (DamageError, zipfile.BadZipFile, zlib.error, EOFError, SyntaxError):
        raise InputError("it is damaged, or was cut short") from None
    except Exception as error:
        # A workbook from an unusual program can make a library raise nearly anything.
        cause = quoted(f"{type(error).__name__}: {error}")
        raise InputError(f"this workbook could not be read ({cause}); {_ADVICE} anew") from None


def _sheets(data: bytes) -> Sheets:
    if data.startswith(_OLD_OFFICE):
        from fieldtool.entry.tables.grids.xls import xls_sheets

        return xls_sheets(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    names = archive.namelist()
    # The declared sizes can be trusted, since zipfile never unpacks more than is declared.
    if sum(member.file_size for member in archive.infolist()) > UNPACKED_LIMIT:
        raise InputError(f"it unpacks to over the limit of {UNPACKED_LIMIT // MEGABYTE} MB")
    if "xl/workbook.xml" in names:
        from fieldtool.entry.tables.grids.xlsx import xlsx_sheets

        return xlsx_sheets(data)
    if "mimetype" in names and b"opendocument.spreadsheet" in archive.read("mimetype"):
        from fieldtool.entry.tables.grids.ods import ods_sheets

        return ods_sheets(data)
    kind = next((kind for name, kind in _OTHER_ARCHIVES.items() if name in names), "a zip archive")
    raise InputError(f"it is {kind}, which is not read; {_ADVICE}")


def _title(wanted: str, titles: list[str]) -> str:
    """By its title in any letter case, or else by its number from 1."""
    for title in titles:
        if title.strip().casefold() == wanted.strip().casefold():
            return title
    with suppress(ValueError):
        if 1 <= int(wanted) <= len(titles):
            return titles[int(wanted) - 1]
    listed = ", ".join(map(quoted, titles))
    raise InputError(f"it has no visible sheet {quoted(wanted)}; its sheets are {listed}")
