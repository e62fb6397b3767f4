"""Write a report: whole or not at all, and never over a session or what it was made from."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from fieldtool import system
from fieldtool.comparison.compare import Comparison
from fieldtool.errors import InputError, StorageError, cause_of
from fieldtool.messages import gettext, listed
from fieldtool.model.method import Method
from fieldtool.record.reader import NotASessionError, read_record
from fieldtool.report.audience import Audience, audience_of
from fieldtool.report.content import rows, sheets
from fieldtool.report.content.comparison_report import comparison_document
from fieldtool.report.content.document import Attachment, Document
from fieldtool.report.content.history import attachment
from fieldtool.report.content.in_words import in_words
from fieldtool.report.content.session_report import session_document
from fieldtool.report.formats.html import html_page
from fieldtool.report.formats.pdf import pdf_file, require_typst
from fieldtool.report.formats.spreadsheet import csv_text
from fieldtool.session.comparisons.pilot import comparison_of
from fieldtool.session.session import Session
from fieldtool.session.setup.laboratory import REPORT_LANGUAGES, report_language
from fieldtool.text import MEGABYTE, read_bytes

if TYPE_CHECKING:
    from fieldtool.session.histories.history import History

WITH_ANNEX = (".pdf", ".html")
ENDINGS = (".pdf", ".html", ".xml", ".xlsx", ".csv")
_LARGEST_TABLE = 50 * MEGABYTE
_XML_OF_ONE_SESSION = gettext("a .xml is the calibration certificate of one session")


class _Content(NamedTuple):
    """What a report says, for each format. Only the form that is asked for is made."""

    columns: Sequence[str]
    lines: Callable[[], Iterable[rows.Line]]
    workbook: Callable[[], sheets.Sheets]
    document: Callable[[], Document]
    # What it is made from, which a PDF carries.
    sessions: Sequence[Session] = ()
    tables: Iterable[Path] = ()
    why_no_certificate: str = ""


def save_report(
    session: Session,
    out: Path,
    *,
    trials: int | None = None,
    decimal_comma: bool = False,
    annex: bool = True,
    language: str | None = None,
) -> None:
    """The report of one session, or of a comparison's record.

    `out` has one of the ENDINGS. `trials` is for one session's Monte Carlo lines: 0 leaves them
    out, and None takes as many as the session's size allows. `decimal_comma` is for a CSV,
    and `annex` for a PDF or a page. `language` is one of the REPORT_LANGUAGES, or None for that
    of the laboratory's settings; a CSV is the same in each.
    """
    sessions = [session]
    if session.is_comparison:
        comparison = comparison_of(session)
        save_comparison(comparison, sessions, out, decimal_comma=decimal_comma, language=language)
        return
    _check_destination(out, sessions)
    if not annex and out.suffix.lower() not in WITH_ANNEX:
        raise InputError(gettext("only a .pdf or a .html has an annex to leave out"))
    content = _of_a_bench(session) if session.is_bench else _of_a_session(session, trials, annex)
    _save(content, out, _audience(language, session.method), decimal_comma)


def _of_a_session(session: Session, trials: int | None, annex: bool) -> _Content:
    return _Content(
        rows.SESSION_COLUMNS,
        partial(rows.session_lines, session),
        partial(sheets.session_sheets, session),
        partial(session_document, session, trials, annex=annex),
        sessions=[session],
    )


def _of_a_bench(bench: Session) -> _Content:
    from fieldtool.report.content.bench_protocol import bench_document

    return _Content(
        rows.BENCH_COLUMNS,
        partial(rows.bench_lines, bench),
        partial(sheets.bench_sheets, bench),
        partial(bench_document, bench),
        sessions=[bench],
        why_no_certificate=gettext("a .xml is the certificate of one meter: split the bench first"),
    )


def save_comparison(
    comparison: Comparison,
    sessions: Sequence[Session],
    out: Path,
    *,
    decimal_comma: bool = False,
    language: str | None = None,
) -> None:
    """`sessions` are those compared, or else the comparison's record; a table has none."""
    tables = {Path(each.file) for _, each in comparison.field.submissions if not each.method}
    _check_destination(out, sessions, tables)
    content = _Content(
        rows.COMPARISON_COLUMNS,
        partial(rows.comparison_lines, comparison, sessions),
        partial(sheets.comparison_sheets, comparison, sessions),
        partial(comparison_document, comparison, sessions, _today()),
        sessions=sessions,
        # A record holds its table's rows.
        tables=() if sessions else tables,
        why_no_certificate=_XML_OF_ONE_SESSION,
    )
    _save(
        content, out, _audience(language, sessions[0].method if sessions else None), decimal_comma
    )


def save_history(
    history: "History", out: Path, *, decimal_comma: bool = False, language: str | None = None
) -> None:
    from fieldtool.report.content.control_chart_report import history_document
    from fieldtool.report.control_chart_data import HISTORY_COLUMNS, history_records

    _check_destination(out, [], history.tables)
    if not history.charts:
        raise InputError(
            gettext(
                "no sealed result of a named item was found, so {path} is not written", path=out
            )
        )
    content = _Content(
        HISTORY_COLUMNS,
        partial(history_records, history),
        lambda: sheets.history_sheets(history_records(history)),
        partial(history_document, history),
        tables=history.tables,
        why_no_certificate=_XML_OF_ONE_SESSION,
    )
    _save(content, out, _audience(language, None), decimal_comma)


def _audience(language: str | None, method: Method | None) -> Audience:
    language = language or report_language()
    if language not in REPORT_LANGUAGES:
        known = listed(REPORT_LANGUAGES)
        raise InputError(gettext("{key} must be one of {known}", key="language", known=known))
    return audience_of(language, method)


def _save(content: _Content, out: Path, audience: Audience, decimal_comma: bool) -> None:
    ending = out.suffix.lower()
    if decimal_comma and ending != ".csv":
        raise InputError(
            gettext("decimal commas are for a .csv; an .xlsx shows each reader their own mark")
        )
    match ending:
        case ".csv":
            _write(out, csv_text(content.columns, content.lines(), decimal_comma=decimal_comma))
        case ".xlsx":
            from fieldtool.report.formats.workbook import workbook_file

            _write(out, workbook_file(content.workbook(), audience))
        case ".xml":
            from fieldtool.report.formats.dcc import dcc_file

            if content.why_no_certificate:
                raise InputError(content.why_no_certificate)
            _write(out, dcc_file(content.sessions[0], audience))
        case ".html":
            _write(out, html_page(in_words(content.document(), audience)))
        case _:
            _write(out, _pdf(content, audience))


def _pdf(content: _Content, audience: Audience) -> bytes:
    # Both come before the slow part, during which a technician may go on typing.
    require_typst()
    sources = [attachment(session) for session in content.sessions]
    sources += (
        Attachment(table.name, read_bytes(table, _LARGEST_TABLE)) for table in content.tables
    )
    return pdf_file(replace(in_words(content.document(), audience), attachments=sources))


def _today() -> date:
    return datetime.now().astimezone().date()


def _check_destination(out: Path, sessions: Sequence[Session], tables: Iterable[Path] = ()) -> None:
    if out.suffix.lower() not in ENDINGS:
        raise InputError(
            gettext("{path} must end in one of {endings}", path=out, endings=listed(ENDINGS))
        )
    try:
        if not out.parent.is_dir():
            raise InputError(
                gettext(
                    "cannot write {path}: there is no folder {folder}", path=out, folder=out.parent
                )
            )
        kept = _worth_keeping(out, sessions, tables) if out.exists() else None
    except OSError as error:
        raise _not_written(out, error) from None
    if kept:
        raise InputError(gettext("{path} is {what}, and is never overwritten", path=out, what=kept))


def _worth_keeping(out: Path, sessions: Sequence[Session], tables: Iterable[Path]) -> str | None:
    """What an existing file is, if it must stay."""
    if any(table.exists() and out.samefile(table) for table in tables):
        return gettext("the table that the report is made from")
    with suppress(NotASessionError):
        read_record(out)
        return gettext("a session")
    events = (event for session in sessions for event in session.state.events)
    if any(event["kind"] == "import" and event["file"] == out.name for event in events):
        return gettext("named as a table that was imported")
    return None


def _not_written(out: Path, error: OSError) -> StorageError:
    return StorageError(gettext("cannot write {path}: {cause}", path=out, cause=cause_of(error)))


def _write(out: Path, content: str | bytes) -> None:
    try:
        system.replace_file(out, content.encode() if isinstance(content, str) else content)
    except OSError as error:
        raise _not_written(out, error) from None
