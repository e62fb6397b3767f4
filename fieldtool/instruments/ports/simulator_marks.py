"""How a port is known to be a simulator's, though its bytes are those of a real instrument.

A simulator holds a lock on a file that is named after its port. The lock ends with its process.
"""

import os
import re
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from fieldtool import system
from fieldtool.errors import InputError

SIMULATOR_PREFIX = "fieldtool-simulator-"
LOOPBACK = ("127.0.0.1", "localhost")


class SimulatorMark:
    def __init__(self, port: str) -> None:
        self._path = _path(port)
        try:
            # Another user's file, left by a crash, can be locked but not created again.
            flags = os.O_RDONLY if self._path.exists() else os.O_RDWR | os.O_CREAT | os.O_EXCL
            self._descriptor = os.open(self._path, flags, 0o644)
        except OSError as error:
            raise InputError(f"cannot create {self._path}: {error.strerror}") from None
        # A reader holds the lock for an instant, to test it.
        for _ in range(50):
            if system.try_lock(self._descriptor):
                return
            time.sleep(0.01)
        os.close(self._descriptor)
        raise InputError(f"another simulator has {port}")

    def remove(self) -> None:
        os.close(self._descriptor)
        with suppress(OSError):
            self._path.unlink()


def is_simulated(port: str) -> bool:
    if SIMULATOR_PREFIX in port:
        return True
    if "://" in port and urlsplit(port).hostname not in LOOPBACK:
        return False
    try:
        with _path(port).open("rb") as mark:
            return not system.try_lock(mark.fileno())
    except OSError:
        return False


def _path(port: str) -> Path:
    name = f"tcp-{urlsplit(port).port}" if "://" in port else os.path.realpath(port)
    return Path(tempfile.gettempdir(), SIMULATOR_PREFIX + re.sub(r"\W+", "-", name).strip("-"))
