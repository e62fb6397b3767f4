"""Where a record is kept while it is written: its file, and a second copy if there is one."""

import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from fieldtool.errors import FieldtoolError, LockedError, StorageError
from fieldtool.record.events import Event
from fieldtool.record.second_copy import SecondCopy
from fieldtool.record.writer import Writer, write_at_or_beside

# Seconds between checks of the file; and before a fault is believed, as a sync tool may be at work.
_CHECK_EVERY = 2.0
_CONFIRM_AFTER = 0.5


class Store:
    def __init__(self, writer: Writer, copy_folder: Path | None) -> None:
        self._writer, self.closed = writer, False
        # What the last check found, until the file is whole again.
        self.known_fault: str | None = None
        self._suspect, self._next_check = False, time.monotonic() + _CHECK_EVERY
        self.second_copy: SecondCopy | None = None
        self.copy_to(copy_folder)

    @property
    def path(self) -> Path:
        return self._writer.path

    @property
    def copy_warning(self) -> str | None:
        return self.second_copy.state.warning if self.second_copy else None

    def append(self, events: Sequence[Event]) -> None:
        try:
            self._writer.append(events)
        except LockedError as error:
            raise StorageError(str(error)) from None
        self.known_fault = None
        if self.second_copy:
            self.second_copy.append(events)

    def fault(self) -> str | None:
        """What has become of the file, if it no longer holds all that was written."""
        try:
            self._writer.check()
        except FieldtoolError as error:
            self.known_fault = str(error)
        else:
            self.known_fault = None
        return self.known_fault

    def watch(self) -> None:
        """Keeps `known_fault` up to date. It may be called as often as one likes."""
        if time.monotonic() < self._next_check:
            return
        believed = self._suspect or self.known_fault is not None
        self._suspect = self.fault() is not None
        if not believed:
            self.known_fault = None
        self._next_check = time.monotonic() + (_CONFIRM_AFTER if self._suspect else _CHECK_EVERY)

    def write_again(self) -> None:
        """Write all the events under the file's name, or beside it if that would lose anything."""
        self._write_near(self.path)

    def rescue(self) -> bool:
        """With no one to ask: write again, or else in the home folder. False if both fail."""
        path = self.path
        for folder in (path.parent, Path("~")):
            # A user may have no home folder.
            with suppress(FieldtoolError, RuntimeError):
                self._write_near(folder.expanduser() / path.name)
                return True
        return False

    def _write_near(self, path: Path) -> None:
        old = self._writer
        old.close()
        self._writer, _ = write_at_or_beside(path, old.header, old.events)
        self.known_fault = None

    def move_to(self, path: Path) -> None:
        """Write all the events to a new file, and append there from now on."""
        old = self._writer
        self._writer = Writer.create(path, old.header, old.events)
        self.known_fault = None
        old.close()

    def copy_to(self, folder: Path | None) -> None:
        """Keep a second copy in that folder from now on, or with None keep none."""
        if self.second_copy:
            self.second_copy.stop()
            self.second_copy = None
        if folder:
            writer = self._writer
            self.second_copy = SecondCopy(folder, writer.path, writer.header, writer.events)

    def close(self) -> None:
        self._writer.close()
        self.closed = True
        if self.second_copy:
            self.second_copy.finish()
