"""A comparison's participants, from whichever files were named."""

from collections.abc import Collection, Sequence
from pathlib import Path

from fieldtool.comparison.participants import Field, from_sessions
from fieldtool.errors import InputError
from fieldtool.record.reader import NotASessionError
from fieldtool.session.session import Session


def load_field(
    files: Sequence[Path],
    ignore: Collection[str] = (),
    sheet: str | None = None,
    reference: str = "",
) -> Field:
    """From sessions, or from one table, which takes the other arguments."""
    sessions = []
    for file in files:
        try:
            sessions.append(Session.read(file))
        except NotASessionError:
            if file.suffix.casefold() == ".toml":
                raise
            if len(files) > 1:
                raise InputError(
                    f"{file} is not a session; a table is compared on its own, with no other file"
                ) from None
            from fieldtool.comparison.table import from_table

            return from_table(file, ignore, sheet, reference)
    return from_sessions(sessions)
