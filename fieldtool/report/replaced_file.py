"""The file of an issued report, which another revision's report is about to take the name of."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from fieldtool import system
from fieldtool.errors import InputError, StorageError, cause_of
from fieldtool.messages import gettext
from fieldtool.report.content.history import number_stem
from fieldtool.session.session import Session
from fieldtool.text import MEGABYTE, read_bytes

_LARGEST_REPORT = 500 * MEGABYTE


class IssuedReport(NamedTuple):
    revision: int
    content: bytes
    # A name that is free, or that already holds this content.
    kept_as: Path


def is_taken(out: Path) -> bool:
    """Where that cannot be told, writing the report fails and says why."""
    try:
        return out.is_file()
    except OSError:
        return False


def issued_report(session: Session, out: Path) -> IssuedReport | None:
    """What `out` holds, if that is the report of another sealed revision of this session."""
    if not is_taken(out):
        return None
    content = read_bytes(out, _LARGEST_REPORT)
    # In each format, a report's own number comes before that of the report which it replaces.
    stem = number_stem(session, 0).removesuffix("0").encode()
    number = re.search(stem + rb"(?P<revision>\d{1,9})-(?P<draft>draft)?", _searchable(content))
    if number is None or number["draft"]:
        return None
    revision = int(number["revision"])
    if session.state.seal and revision == session.state.revision:
        return None
    return IssuedReport(revision, content, _name_for(out, revision, content))


def _searchable(content: bytes) -> bytes:
    """A workbook's text is compressed."""
    if content.startswith(b"PK"):
        with suppress(zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(content)) as book:
            return b"".join(book.read(name) for name in book.namelist() if name.endswith(".xml"))
    return content


def _name_for(out: Path, revision: int, content: bytes) -> Path:
    for attempt in count(1):
        ending = f"-r{revision}" if attempt == 1 else f"-r{revision}-{attempt}"
        path = out.with_stem(out.stem + ending)
        if not path.exists() or (path.is_file() and read_bytes(path, _LARGEST_REPORT) == content):
            break
    return path


@contextmanager
def keeping(report: IssuedReport | None) -> Iterator[None]:
    """Copy it to its new name first. If its file is not replaced after all, the copy goes."""
    if report is None or report.kept_as.exists():
        yield
        return
    try:
        system.replace_file(report.kept_as, report.content)
    except OSError as error:
        raise StorageError(
            gettext(
                "cannot keep revision {revision}'s report as {path}: {cause}",
                revision=report.revision,
                path=report.kept_as,
                cause=cause_of(error),
            )
        ) from None
    try:
        yield
    except (InputError, StorageError):
        with suppress(OSError):
            report.kept_as.unlink()
        raise
