"""The one writer of a session file. An append is on the disk when it returns, or not at all."""

import os
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from fieldtool import system
from fieldtool.errors import InputError, LockedError, StorageError
from fieldtool.record.events import Draft, Event, chain_hash
from fieldtool.record.layout import encoded, event_text, header_text
from fieldtool.record.reader import SIZE_LIMIT, Record, read_record
from fieldtool.text import MEGABYTE


def stamp(draft: Draft, seq: int, previous: str, operator: str) -> Event:
    """Number and date a draft, and chain it to the `previous` hash. None leaves a key out."""
    now = datetime.now().astimezone().replace(microsecond=0)
    event = {"seq": seq, "kind": draft["kind"], "time": now, "operator": operator}
    event |= {key: value for key, value in draft.items() if value is not None}
    try:
        return event | {"hash": chain_hash(previous, event)}
    except UnicodeEncodeError:
        raise InputError("the text is not valid UTF-8; check the terminal's encoding") from None


class Writer:
    def __init__(self, path: Path, flags: int) -> None:
        self.path = path
        self._encoding, self._newline, self._length, self._size = "utf-8", "\n", 0, 0
        try:
            self._descriptor = os.open(path, os.O_RDWR | system.BINARY | flags, 0o666)
        except FileExistsError:
            raise InputError(f"{path} already exists, and is never overwritten") from None
        except OSError as error:
            raise StorageError(f"cannot write to {path}: {error.strerror}") from None
        if not system.try_lock(self._descriptor):
            self.close()
            raise LockedError(f"{path} is being written by another fieldtool")

    @classmethod
    def create(cls, path: Path, header: dict[str, Any], events: Sequence[Event]) -> Self:
        writer = cls(path, os.O_CREAT | os.O_EXCL)
        try:
            writer._write(header_text(header) + "".join(map(event_text, events)))
        except StorageError:
            writer.close()
            path.unlink(missing_ok=True)
            raise
        # Some file systems cannot sync a folder; the file itself is synced.
        with suppress(OSError):
            system.sync_folder(path.parent)
        return writer

    @classmethod
    def resume(cls, path: Path) -> tuple[Self, Record]:
        """Lock the file, then read it. The first append replaces a torn last write."""
        if not path.is_file():
            read_record(path)
        writer = cls(path, 0)
        try:
            record = read_record(path).intact()
        except BaseException:
            writer.close()
            raise
        writer._encoding, writer._newline = record.encoding, record.newline
        writer._length, writer._size = record.length, os.fstat(writer._descriptor).st_size
        return writer, record

    def append(self, events: Sequence[Event]) -> None:
        self._write("".join(map(event_text, events)))

    def _write(self, text: str) -> None:
        data = encoded(text, self._encoding, self._newline)
        if self._length + len(data) > SIZE_LIMIT:
            raise InputError(
                f"{self.path} would pass the limit of {SIZE_LIMIT // MEGABYTE} MB;"
                " start a new session"
            )
        self._check_still_ours()
        try:
            if self._size != self._length:
                os.ftruncate(self._descriptor, self._length)
            os.lseek(self._descriptor, self._length, os.SEEK_SET)
            remaining = memoryview(data)
            while remaining:
                remaining = remaining[os.write(self._descriptor, remaining) :]
            system.sync_file(self._descriptor)
        except OSError as error:
            with suppress(OSError):
                os.ftruncate(self._descriptor, self._length)
                self._size = self._length
            raise StorageError(f"cannot write to {self.path}: {error.strerror}") from None
        self._size = self._length = self._length + len(data)

    def _check_still_ours(self) -> None:
        """An editor takes no lock, and writes to a deleted file succeed but are lost."""
        try:
            named, held = self.path.stat(), os.fstat(self._descriptor)
        except OSError as error:
            raise StorageError(f"cannot write to {self.path}: {error.strerror}") from None
        if not os.path.samestat(named, held) or held.st_size != self._size:
            raise StorageError(f"cannot write to {self.path}: another program changed it")

    def close(self) -> None:
        if self._descriptor >= 0:
            os.close(self._descriptor)
            self._descriptor = -1
