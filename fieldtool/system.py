"""The calls that differ between POSIX and Windows."""

import errno
import getpass
import io
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

WINDOWS = sys.platform == "win32"


def login_name() -> str:
    # With no name in the environment, getpass imports a module that Windows lacks.
    for ask in (getpass.getuser, os.getlogin):
        with suppress(ImportError, KeyError, OSError):
            return ask()
    return "unknown"


def prepare_output() -> None:
    """Never fail on a character. On Windows a pipe gets UTF-8, and not the local code page."""
    utf8 = WINDOWS and not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if utf8 else None, errors="backslashreplace")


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
    # How a network share says that it lacks a call.
    _UNSUPPORTED = (errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL, errno.ENOTTY, errno.ENOLCK)

    def try_lock(descriptor: int) -> bool:
        """Take a lock that ends with this process, however it ends. A share may have no locks."""
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        except OSError as error:
            if error.errno not in _UNSUPPORTED:
                raise
        return True

    def sync_file(descriptor: int) -> None:
        # On macOS, fsync leaves the data in the drive's cache.
        if full_sync := getattr(fcntl, "F_FULLFSYNC", None):
            try:
                fcntl.fcntl(descriptor, full_sync)
                return
            except OSError as error:
                if error.errno not in _UNSUPPORTED:
                    raise
        os.fsync(descriptor)

    def sync_folder(folder: Path) -> None:
        """Make a new file's name as durable as its content."""
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def replace_file(path: Path, content: bytes) -> None:
    """In one step, so that a crash leaves either the old file or the new."""
    unfinished = path.with_name(f".fieldtool-{os.urandom(8).hex()}.partial")
    try:
        with unfinished.open("xb") as file:
            file.write(content)
            file.flush()
            sync_file(file.fileno())
        unfinished.replace(path)
    finally:
        with suppress(OSError):
            unfinished.unlink()
