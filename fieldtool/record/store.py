"""Where a record is kept while it is written: its file, and a second copy if there is one."""

from collections.abc import Sequence
from pathlib import Path

from fieldtool.errors import FieldtoolError, LockedError, StorageError
from fieldtool.record.events import Event
from fieldtool.record.second_copy import SecondCopy
from fieldtool.record.writer import Writer, write_at_or_beside


class Store:
    def __init__(self, writer: Writer, copy_folder: Path | None) -> None:
        self._writer, self.closed = writer, False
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
        if self.second_copy:
            self.second_copy.append(events)

    def fault(self) -> str | None:
        """What has become of the file, if it no longer holds all that was written."""
        try:
            self._writer.check()
        except FieldtoolError as error:
            return str(error)
        return None

    def write_again(self) -> None:
        """Write all the events under the file's name, or beside it if that would lose anything."""
        old = self._writer
        old.close()
        self._writer, _ = write_at_or_beside(old.path, old.header, old.events)

    def move_to(self, path: Path) -> None:
        """Write all the events to a new file, and append there from now on."""
        old = self._writer
        self._writer = Writer.create(path, old.header, old.events)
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
