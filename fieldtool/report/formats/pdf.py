"""A document as a PDF, set by Typst. Text reaches its template as data, and never as markup."""

import json
from collections.abc import Callable, Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any

from fieldtool.errors import InputError, StorageError, cause_of
from fieldtool.messages import gettext
from fieldtool.report.content.charts import Bar, Chart
from fieldtool.report.content.document import (
    Block,
    Cell,
    Charts,
    Document,
    Fields,
    Section,
    Table,
    Text,
)
from fieldtool.report.formats.html import drawing
from fieldtool.report.formats.line_breaks import with_line_breaks
from fieldtool.report.formats.qr_code import qr_drawing
from fieldtool.text import visible

_HOW_TO_GET = gettext(
    'a PDF needs the extra fieldtool[pdf]: run `pip install ".[pdf]"` in the clone, or write a'
    " .html and print that"
)
# A table that is longer may break across pages. Runs and budgets are best read whole.
_FEW_ROWS, _MOST_ROWS, _MOST_CHARACTERS = 6, 30, 2400
# In characters: more than these gives a column no more of the page.
_LONGEST_WORD, _LONGEST_LINE = 20, 100

Data = dict[str, Any]


def require_typst() -> ModuleType:
    try:
        import typst
    except ImportError:
        raise InputError(_HOW_TO_GET) from None
    return typst


def pdf_file(document: Document) -> bytes:
    """The same document gives the same bytes: no clock, system font or package has a part."""
    typst = require_typst()
    fonts = {"font_paths": typst.Fonts(include_system_fonts=False), "ignore_system_fonts": True}
    data = _mapped(_document(document), with_line_breaks)
    unusual = sorted(c for c in set(json.dumps(data, ensure_ascii=False)) if not c.isascii())
    project = _project("glyphs.typ", unusual)
    lacking = json.loads(typst.query(project, "<lacking>", field="value", one=True, **fonts))
    spelled = {ord(character): f"[U+{ord(character):04X}]" for character in lacking}
    data = _mapped(data, lambda text: text.translate(spelled)) | {"spelled": bool(lacking)}
    # No font has to draw these. Typst refuses a backslash in one.
    data["files"] = [visible(name).replace("\\", "_") for name in _file_names(document)]
    project = _project("page.typ", data)
    project |= {f"attachment-{n}": each.content for n, each in enumerate(document.attachments)}
    if document.letterhead and document.letterhead.logo:
        project["logo"] = document.letterhead.logo
    try:
        # Typst takes only text from memory.
        with TemporaryDirectory() as folder:
            for name, part in project.items():
                Path(folder, name).write_bytes(part)
            content: bytes = typst.compile(Path(folder, "main.typ"), pdf_tags=False, **fonts)
    except OSError as error:
        raise StorageError(
            gettext("cannot use a temporary folder: {cause}", cause=cause_of(error))
        ) from None
    except typst.TypstError as error:
        refusal = gettext("cannot set the PDF: {error}", error=error)
        if "logo" in project and "image" in str(error):
            refusal = gettext("{refusal}; is the logo a sound picture?", refusal=refusal)
        raise InputError(refusal) from None
    return content


def _project(template: str, data: object) -> dict[str, bytes]:
    source = files("fieldtool.report.formats") / "templates" / template
    return {"main.typ": source.read_bytes(), "data.json": json.dumps(data).encode()}


def _mapped(data: Any, change: Callable[[str], str]) -> Any:
    if isinstance(data, dict):
        return {key: _mapped(value, change) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_mapped(value, change) for value in data]
    return change(data) if isinstance(data, str) else data


def _document(document: Document) -> Data:
    head, issued = document.letterhead, document.issued
    return {
        "title": document.title,
        "subtitle": document.subtitle,
        "identity": document.identity,
        "stamps": [visible(stamp) for stamp in document.stamps],
        "watermark": visible(document.watermark),
        "page_words": document.page_words._asdict(),
        "languages": document.languages,
        "footer": visible(document.footer),
        "notices": document.notices,
        "sections": _sections(document.sections),
        "annex": _sections(document.annex),
        "letterhead": head and {"name": head.name, "lines": head.lines, "logo": bool(head.logo)},
        "issued": issued and {"year": issued.year, "month": issued.month, "day": issued.day},
        "fingerprint": document.fingerprint,
        "code": document.fingerprint and qr_drawing(document.fingerprint),
        "compact": document.compact,
        "signatories": document.signature_lines,
        "attachments": list(_file_names(document)),
    }


def _file_names(document: Document) -> Iterator[str]:
    """Attachments that share a name are numbered."""
    names = [each.name for each in document.attachments]
    for number, name in enumerate(names, 1):
        path = Path(name)
        yield name if names.count(name) == 1 else f"{path.stem} ({number}){path.suffix}"


def _sections(sections: Sequence[Section]) -> list[Data]:
    return [
        {"heading": heading, "blocks": [_block(block) for block in blocks]}
        for heading, blocks in sections
        if blocks
    ]


def _block(block: Block) -> Data:
    match block:
        case Text():
            return {"kind": "text", "cell": _cell(block), "style": block.style}
        case Fields():
            pairs = [(label, _cell(cell)) for label, cell in block.pairs]
            return {
                "kind": "fields",
                "pairs": pairs,
                "style": block.style,
                "caption": block.caption,
            }
        case Charts():
            return {"kind": "charts", "charts": [_chart(chart) for chart in block.charts]}
    return {
        "kind": "table",
        "head": block.head,
        "rows": [{"cells": [*map(_cell, row.cells)], "style": row.style} for row in block.rows],
        "align": list(block.align),
        "widths": [_width(block, column) for column in range(len(block.head))],
        "caption": block.caption,
        "remarks": [_cell(remark) for remark in block.remarks],
        "style": block.style,
        "breakable": _is_breakable(block),
    }


def _width(table: Table, column: int) -> Data:
    """Figures take what they need. Words share the rest, by their longest word and longest cell."""
    count = len(table.head)
    # The first cell of a short row spans columns, and so says nothing of any one.
    own = (
        row.cells
        for row in table.rows
        if len(row.cells) > count - column or len(row.cells) == count
    )
    texts = [table.head[column], *(_words(cells[column - count]) for cells in own)]
    longest = min(_LONGEST_LINE, max(len(line) for text in texts for line in text.split("\n")))
    if table.align[column] == "<":
        word = min(
            _LONGEST_WORD, max((len(word) for text in texts for word in text.split()), default=0)
        )
        return {"share": 3 + word + 0.4 * (longest - word)}
    # Typst would widen it to hold a cell that spans it.
    spanned = any(1 < len(row.cells) < count for row in table.rows)
    return {"characters": longest} if spanned else {}


def _is_breakable(table: Table) -> bool:
    characters = sum(len(_words(cell)) for row in table.rows for cell in row.cells)
    most = _MOST_ROWS if table.style in ("runs", "budget") else _FEW_ROWS
    return len(table.rows) > most or characters > _MOST_CHARACTERS


def _words(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell.words if isinstance(cell, Text) else ""


def _cell(cell: Cell) -> str | Data:
    if isinstance(cell, Bar):
        return {"drawing": _on_one_line(cell)}
    return cell if isinstance(cell, str) else {"words": cell.words, "styles": cell.style.split()}


def _chart(chart: Chart) -> Data:
    labels = [label._asdict() | {"words": visible(label.words)} for label in chart.labels]
    size = {"width": chart.width, "height": chart.height}
    return {"caption": chart.caption, "drawing": _on_one_line(chart), "labels": labels, **size}


def _on_one_line(figure: Chart | Bar) -> str:
    """A line end would count as one of a text's lines."""
    return " ".join(drawing(figure).split())
