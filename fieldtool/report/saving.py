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
from fieldtool.report.spreadsheet import comparison_csv, session_csv
from fieldtool.session.session import Session


def save_report(sessions: Sequence[Session], out: Path, *, trials: int | None = None) -> None:
    """One session's report, or the comparison of several by their weighted mean.

    `out` ends in .html or .csv. `trials` is for one session's Monte Carlo lines: 0 leaves them
    out, and None takes as many as the session's size allows.
    """
    if len(sessions) != 1:
        save_comparison(compare(from_sessions(sessions)), sessions, out)
        return
    (session,) = sessions
    _check_destination(out, sessions)
    if _is_csv(out):
        _write(out, session_csv(session))
    else:
        _write(out, html_page(session_document(session, _today(), trials)))


def save_comparison(
    comparison: Comparison, sessions: Sequence[Session], out: Path, *, table: Path | None = None
) -> None:
    """A comparison made from a `table` of results has no `sessions`."""
    _check_destination(out, sessions, table)
    if _is_csv(out):
        _write(out, comparison_csv(comparison, sessions))
    else:
        _write(out, html_page(comparison_document(comparison, sessions, table, _today())))


def _today() -> date:
    return datetime.now().astimezone().date()


def _is_csv(out: Path) -> bool:
    return out.suffix.lower() == ".csv"


def _check_destination(out: Path, sessions: Sequence[Session], table: Path | None = None) -> None:
    if out.suffix.lower() not in (".html", ".csv"):
        hint = "; for a PDF, print the .html from a browser" * (out.suffix.lower() == ".pdf")
        raise InputError(f"{out} must end in .html or .csv{hint}")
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


def _write(out: Path, text: str) -> None:
    partial = out.with_name(f".report-{secrets.token_hex(8)}.partial")
    try:
        with partial.open("xb") as file:
            file.write(text.encode())
            file.flush()
            system.sync_file(file.fileno())
        partial.replace(out)
    except OSError as error:
        raise StorageError(f"cannot write {out}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            partial.unlink()
