"""The calls that differ between POSIX and Windows."""

import os
import signal
import sys
from pathlib import Path

if sys.platform == "win32":
    import msvcrt

    BINARY = os.O_BINARY
    ENDING_SIGNALS: tuple[signal.Signals, ...] = ()

    def try_lock(descriptor: int) -> bool:
        # A byte far past the end, because a lock on Windows also keeps readers out.
        os.lseek(descriptor, 1 << 30, os.SEEK_SET)
        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        except OSError:
            return False
        return True

    def sync_file(descriptor: int) -> None:
        os.fsync(descriptor)

    def sync_folder(folder: Path) -> None:
        """Windows has no such call."""

else:
    import fcntl

    BINARY = 0
    ENDING_SIGNALS = (signal.SIGHUP, signal.SIGTERM, signal.SIGINT)

    def try_lock(descriptor: int) -> bool:
        """Take a lock that ends with this process, however it ends."""
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        return True

    def sync_file(descriptor: int) -> None:
        if sys.platform == "darwin":
            # There, fsync leaves the data in the drive's cache.
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
        else:
            os.fsync(descriptor)

    def sync_folder(folder: Path) -> None:
        """Make a new file's name as durable as its content."""
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
