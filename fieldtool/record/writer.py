"""The one writer of a session file. An append is on the disk when it returns, or not at all."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from fieldtool import system
from fieldtool.errors import FieldtoolError, InputError, LockedError, StorageError, cause_of
from fieldtool.messages import gettext
from fieldtool.record.events import FORMAT, Draft, Event, chain_hash
from fieldtool.record.forks import Lineage
from fieldtool.record.layout import encoded, event_text, file_content
from fieldtool.record.reader import SIZE_LIMIT, Record, parse_record, read_content
from fieldtool.text import MEGABYTE

# Enough of a file's end to hold its last hash, in any encoding.
_END = 512
_ATTEMPTS = 3


class ForeignContentError(StorageError):
    """A file holds something other than the session that is being written."""


def new_header(method: str) -> dict[str, Any]:
    return {"format": FORMAT, "method": method, "id": os.urandom(16).hex()}


def stamp(draft: Draft, seq: int, previous: str, operator: str) -> Event:
    """Number and date a draft, and chain it to the `previous` hash. None leaves a key out."""
    event = {"seq": seq, "kind": draft["kind"], "time": now(), "operator": operator}
    event |= {key: value for key, value in draft.items() if value is not None}
    try:
        return event | {"hash": chain_hash(previous, event)}
    except UnicodeEncodeError:
        raise InputError(
            gettext("the text is not valid UTF-8; check the terminal's encoding")
        ) from None


def now() -> datetime:
    return datetime.now().astimezone().replace(microsecond=0)


class Writer:
    """It knows what its file should hold, since editors and sync tools respect no lock."""

    def __init__(self, record: Record, content: bytes, descriptor: int = -1) -> None:
        self.path, self.header, self.events = record.path, record.header, list(record.events)
        self._descriptor = descriptor
        self._seen: tuple[int, ...] = ()
        self._expect(record, content)

    def _expect(self, record: Record, content: bytes) -> None:
        self._encoding, self._newline = record.encoding, record.newline
        self._content, self._length = bytearray(content), record.length

    @classmethod
    def create(cls, path: Path, header: dict[str, Any], events: Sequence[Event]) -> Self:
        writer = cls(Record(path, header, list(events)), b"", _open(path, os.O_CREAT | os.O_EXCL))
        try:
            writer._write(file_content(header, events))
        except FieldtoolError:
            writer.close()
            with suppress(OSError):
                path.unlink()
            raise
        _sync_name(path)
        return writer

    @classmethod
    def resume(cls, path: Path) -> tuple[Self, Record]:
        """Lock the file, then read it. The first append replaces a torn last write."""
        if not path.is_file():
            read_content(path)
        descriptor = _open(path)
        try:
            content = read_content(path)
            record = parse_record(path, content).intact()
        except BaseException:
            os.close(descriptor)
            raise
        return cls(record, content, descriptor), record

    @classmethod
    def complete(cls, path: Path, header: dict[str, Any], events: Sequence[Event]) -> Self:
        """Create the file, or add to an earlier state of it. Any other content is left alone."""
        if not os.path.lexists(path):
            return cls.create(path, header, events)
        content, whole = _content_of(path), file_content(header, events)
        # A write may have been cut short anywhere, and a power cut leaves zeros.
        begun = content.rstrip(b"\0")
        if whole.startswith(begun):
            writer = cls(Record(path, header, list(events), length=len(begun)), content)
            rest = whole[len(begun) :]
        else:
            record = _earlier_state(path, content, events)
            writer = cls(record._replace(events=list(events)), content)
            rest = writer._encoded(events[len(record.events) :])
        try:
            writer._write(rest)
        except BaseException:
            writer.close()
            raise
        return writer

    def append(self, events: Sequence[Event]) -> None:
        for _ in range(_ATTEMPTS):
            self._glance()
            count, length = len(self.events), self._length
            self._write(self._encoded(events))
            self.events += events
            # A write to a file that was deleted or replaced a moment before succeeds, and is lost.
            with suppress(FieldtoolError):
                return self._glance()
            del self.events[count:], self._content[length:]
            self._length = length
        raise StorageError(gettext("{path} is being changed by another program", path=self.path))

    def _encoded(self, events: Sequence[Event]) -> bytes:
        return encoded("".join(map(event_text, events)), self._encoding, self._newline)

    def _write(self, data: bytes) -> None:
        if self._length + len(data) > SIZE_LIMIT:
            raise InputError(
                gettext(
                    "{path} would pass the limit of {limit} MB; start a new session",
                    path=self.path,
                    limit=SIZE_LIMIT // MEGABYTE,
                )
            )
        if self._descriptor < 0:
            self._descriptor = _open(self.path)
            if _content_of(self.path) != self._content:
                raise StorageError(
                    gettext("{path} is being changed by another program", path=self.path)
                )
        with _writing_to(self.path):
            try:
                if len(self._content) != self._length:
                    self._cut_back()
                os.lseek(self._descriptor, self._length, os.SEEK_SET)
                remaining = memoryview(data)
                while remaining:
                    remaining = remaining[os.write(self._descriptor, remaining) :]
                system.sync_file(self._descriptor)
            except OSError:
                with suppress(OSError):
                    self._cut_back()
                raise
        self._content += data
        self._length += len(data)
        self._seen = self._status()

    def _cut_back(self) -> None:
        os.ftruncate(self._descriptor, self._length)
        del self._content[self._length :]

    def _glance(self) -> None:
        """A check whose cost does not grow with the file, unless something has touched it."""
        if not (self._holds_path() and self._status() == self._seen and self._ends_as_written()):
            self.check()

    def check(self) -> None:
        """Raises StorageError unless the file holds just the events that were written.

        Another file in its place is as good if it holds the same, and is written to from now on.
        """
        replaced = not self._holds_path()
        if replaced:
            self.close()
        if not os.path.lexists(self.path):
            raise StorageError(gettext("{path} was deleted or moved", path=self.path))
        if replaced and self.path.is_file():
            self._descriptor = _open(self.path)
        try:
            self._compare()
            if replaced:
                with _writing_to(self.path):
                    system.sync_file(self._descriptor)
                _sync_name(self.path)
        except FieldtoolError:
            # What is no longer this session's file is not kept from others.
            self.close()
            raise

    def _compare(self) -> None:
        seen, content = self._status(), _content_of(self.path)
        if content != self._content:
            record = _earlier_state(self.path, content, self.events)
            if len(record.events) < len(self.events):
                raise ForeignContentError(
                    gettext(
                        "{path} is now an older copy, which ends at event {event}",
                        path=self.path,
                        event=len(record.events),
                    )
                )
            self._expect(record, content)
        self._seen = seen

    def _holds_path(self) -> bool:
        try:
            return os.path.samestat(self.path.stat(), os.fstat(self._descriptor))
        except OSError:
            return False

    def _status(self) -> tuple[int, ...]:
        try:
            status = os.fstat(self._descriptor)
        except OSError:
            return ()
        return status.st_size, status.st_mtime_ns, status.st_ctime_ns

    def _ends_as_written(self) -> bool:
        end = self._content[-_END:]
        try:
            os.lseek(self._descriptor, len(self._content) - len(end), os.SEEK_SET)
            return os.read(self._descriptor, len(end) + 1) == end
        except OSError:
            return False

    def close(self) -> None:
        """Give up the file and its lock. A later check or append takes them again."""
        descriptor, self._descriptor = self._descriptor, -1
        # All is synced, so a drive that has gone since is no matter.
        with suppress(OSError):
            os.close(descriptor)


def write_at_or_beside(
    path: Path, header: dict[str, Any], events: Sequence[Event]
) -> tuple[Writer, str | None]:
    """The whole record at `path`; or under a name like it, with what stood in the way."""
    obstacle, place, number = None, path, 1
    while True:
        try:
            return Writer.complete(place, header, events), obstacle
        except ForeignContentError as error:
            obstacle, number = obstacle or str(error), number + 1
            place = path.with_stem(f"{path.stem}.copy-{number}")


def _content_of(path: Path) -> bytes:
    try:
        return read_content(path)
    except InputError as error:
        raise ForeignContentError(str(error)) from None


def _earlier_state(path: Path, content: bytes, events: Sequence[Event]) -> Record:
    """The record in `content`, which must be `events` or their beginning, however laid out."""
    try:
        record = parse_record(path, content)
    except InputError:
        raise ForeignContentError(
            gettext("{path} holds something that is no session", path=path)
        ) from None
    seq = Lineage.of(path, record.events).divergence(Lineage.of(path, events))
    if seq == 1:
        found = gettext("{path} holds another session", path=path)
    elif seq:
        found = gettext(
            "{path} holds a fork of this session, which diverges at event {event}",
            path=path,
            event=seq,
        )
    elif len(record.events) > len(events):
        found = gettext(
            "{path} holds this session with more events, up to event {event}",
            path=path,
            event=len(record.events),
        )
    elif record.damage:
        found = gettext("{path} holds a damaged record ({damage})", path=path, damage=record.damage)
    elif record.torn is not None:
        found = gettext("{path} holds a damaged record (its end is cut short)", path=path)
    else:
        return record
    raise ForeignContentError(found)


@contextmanager
def _writing_to(path: Path) -> Iterator[None]:
    try:
        yield
    except FileExistsError:
        raise InputError(
            gettext("{path} already exists, and is never overwritten", path=path)
        ) from None
    except OSError as error:
        raise StorageError(
            gettext("cannot write to {path}: {cause}", path=path, cause=cause_of(error))
        ) from None


def _open(path: Path, flags: int = 0) -> int:
    with _writing_to(path):
        descriptor = os.open(path, os.O_RDWR | system.BINARY | flags, 0o666)
        locked = False
        try:
            locked = system.try_lock(descriptor)
        finally:
            if not locked:
                os.close(descriptor)
    if not locked:
        raise LockedError(gettext("{path} is being written by another fieldtool", path=path))
    return descriptor


def _sync_name(path: Path) -> None:
    # Some file systems cannot sync a folder; the file itself is synced.
    with suppress(OSError):
        system.sync_folder(path.parent)
