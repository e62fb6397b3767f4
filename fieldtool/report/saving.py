"""Write a report: whole or not at all, and never over a session or what it was made from."""

import secrets
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

from fieldtool import system
from fieldtool.comparison.compare import Comparison, compare
from fieldtool.comparison.participants import from_sessions
from fieldtool.errors import InputError, StorageError
from fieldtool.record.reader import NotASessionError, read_record
from fieldtool.report.comparison_report import comparison_document
from fieldtool.report.html import html_page
from fieldtool.report.session_report import session_document
from fieldtool.report.spreadsheet import (
    COMPARISON_COLUMNS,
    SESSION_COLUMNS,
    comparison_lines,
    csv_text,
    session_lines,
)
from fieldtool.session.session import Session

ENDINGS = (".html", ".xlsx", ".csv")


def save_report(
    sessions: Sequence[Session],
    out: Path,
    *,
    trials: int | None = None,
    decimal_comma: bool = False,
) -> None:
    """One session's report, or the comparison of several by their weighted mean.

    `out` has one of the ENDINGS. `trials` is for one session's Monte Carlo lines: 0 leaves them
    out, and None takes as many as the session's size allows. `decimal_comma` is for a CSV.
    """
    if len(sessions) != 1:
        save_comparison(
            compare(from_sessions(sessions)), sessions, out, decimal_comma=decimal_comma
        )
        return
    (session,) = sessions
    _check_destination(out, sessions)
    match _ending(out, decimal_comma):
        case ".csv":
            _write(
                out, csv_text(SESSION_COLUMNS, session_lines(session), decimal_comma=decimal_comma)
            )
        case ".xlsx":
            from fieldtool.report.workbook import session_workbook

            _write(out, session_workbook(session))
        case _:
            _write(out, html_page(session_document(session, _today(), trials)))


def save_comparison(
    comparison: Comparison,
    sessions: Sequence[Session],
    out: Path,
    *,
    table: Path | None = None,
    decimal_comma: bool = False,
) -> None:
    """A comparison made from a `table` of results has no `sessions`."""
    _check_destination(out, sessions, table)
    match _ending(out, decimal_comma):
        case ".csv":
            lines = comparison_lines(comparison, sessions)
            _write(out, csv_text(COMPARISON_COLUMNS, lines, decimal_comma=decimal_comma))
        case ".xlsx":
            from fieldtool.report.workbook import comparison_workbook

            _write(out, comparison_workbook(comparison, sessions))
        case _:
            _write(out, html_page(comparison_document(comparison, sessions, table, _today())))


def _today() -> date:
    return datetime.now().astimezone().date()


def _ending(out: Path, decimal_comma: bool) -> str:
    if decimal_comma and out.suffix.lower() != ".csv":
        raise InputError("decimal commas are for a .csv; an .xlsx shows each reader their own mark")
    return out.suffix.lower()


def _check_destination(out: Path, sessions: Sequence[Session], table: Path | None = None) -> None:
    if out.suffix.lower() not in ENDINGS:
        hint = "; for a PDF, print the .html from a browser" * (out.suffix.lower() == ".pdf")
        raise InputError(f"{out} must end in .html, .xlsx or .csv{hint}")
    try:
        if not out.parent.is_dir():
            raise InputError(f"cannot write {out}: there is no folder {out.parent}")
        kept = _worth_keeping(out, sessions, table) if out.exists() else None
    except OSError as error:
        raise StorageError(f"cannot write {out}: {error.strerror}") from None
    if kept:
        raise InputError(f"{out} is {kept}, and is never overwritten")


def _worth_keeping(out: Path, sessions: Sequence[Session], table: Path | None) -> str | None:
    """What an existing file is, if it must stay."""
    if table and table.exists() and out.samefile(table):
        return "the table that is compared"
    with suppress(NotASessionError):
        read_record(out)
        return "a session"
    events = (event for session in sessions for event in session.state.events)
    if any(event["kind"] == "import" and event["file"] == out.name for event in events):
        return "named as a table that was imported"
    return None


def _write(out: Path, content: str | bytes) -> None:
    partial = out.with_name(f".report-{secrets.token_hex(8)}.partial")
    try:
        with partial.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            system.sync_file(file.fileno())
        partial.replace(out)
    except OSError as error:
        raise StorageError(f"cannot write {out}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            partial.unlink()
