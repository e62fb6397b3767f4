"""A report as plain data: what it says is decided apart from how it is laid out and escaped."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from typing import NamedTuple

from fieldtool.messages import gettext
from fieldtool.report.audience import BETWEEN_LANGUAGES
from fieldtool.report.content.charts import Bar, Chart

NOT_STATED = gettext("not stated")


class Text(NamedTuple):
    """A paragraph or a cell. `style` names a class of the style sheet."""

    words: str
    style: str = ""


Cell = str | Text | Bar


class Row(NamedTuple):
    """In a row with too few cells, the first spans what is left."""

    cells: Sequence[Cell]
    style: str = ""


@dataclass(frozen=True)
class Table:
    head: Sequence[str]
    rows: Sequence[Row]
    # One character a column: `<` for words, `>` for figures, `=` for a short term kept whole.
    align: str
    caption: str = ""
    remarks: Sequence[str | Text] = ()
    style: str = ""


@dataclass(frozen=True)
class Fields:
    """Labelled values."""

    pairs: Sequence[tuple[str, Cell]]
    style: str = ""
    caption: str = ""


@dataclass(frozen=True)
class Charts:
    """Side by side, as far as they fit."""

    charts: Sequence[Chart]


Block = Text | Table | Fields | Charts
# A heading and its blocks. A section with no blocks is left out.
Section = tuple[str, Sequence[Block]]


class Attachment(NamedTuple):
    name: str
    content: bytes


class Letterhead(NamedTuple):
    """Who issues a document. The logo is a PNG or a JPEG."""

    name: str
    lines: Sequence[str] = ()
    logo: bytes | None = None


class PageWords(NamedTuple):
    """What every document says, in the places that its template has for it."""

    annex: str = gettext("Annex")
    date: str = gettext("Date")
    fingerprint: str = gettext("Fingerprint")
    attached: str = gettext("Attached")
    attachment: str = gettext("What this report was made from")
    logo: str = gettext("Logo")
    end: str = gettext("End of report")
    # Only the layout knows these two numbers.
    page: str = gettext("Page {page} of {pages}", page="{page}", pages="{pages}")
    spelled: str = gettext(
        "A character that the fonts lack is given by its Unicode number, in brackets."
    )


@dataclass(frozen=True)
class Document:
    """Its texts are messages, until `in_words` gives them a language."""

    title: str
    subtitle: str
    # These three are on every page.
    identity: str
    stamps: Sequence[str]
    footer: str
    # What a reader must know before any figure.
    notices: Sequence[str]
    # The pages that are signed.
    sections: Sequence[Section]
    _: KW_ONLY
    # After the signatures, from a new page.
    annex: Sequence[Section] = ()
    letterhead: Letterhead | None = None
    issued: date | None = None
    # Of the sealed record. It stands beside the signatures, as text and as a QR code.
    fingerprint: str = ""
    # A line to sign on for each.
    signatories: Sequence[str] = (gettext("Authorising signature"),)
    # A PDF carries these, byte for byte.
    attachments: Sequence[Attachment] = ()
    # Set closely, to fit one page.
    compact: bool = False
    page_words: PageWords = field(default_factory=PageWords)
    # The leading one first.
    languages: Sequence[str] = ("en",)

    @property
    def watermark(self) -> str:
        """It has room for one stamp, in one language."""
        return self.stamps[0].partition(BETWEEN_LANGUAGES)[0] if self.stamps else ""

    @property
    def signature_lines(self) -> Sequence[str]:
        """Nobody signs a draft, or what is no real measurement."""
        return () if self.stamps else self.signatories


def detail(words: str) -> Cell:
    """A detail that a report must give, or say that it lacks."""
    return words or Text(NOT_STATED, "absent")


def listing(
    head: Sequence[str], rows: Iterable[Sequence[Cell]], align: str, caption: str = ""
) -> list[Block]:
    """A table of plain rows; nothing if there are none."""
    found = [Row(cells) for cells in rows]
    return [Table(head, found, align, caption)] if found else []
