"""The instrument's end of a simulated cable: a pseudo-terminal, or a loopback TCP server."""

import os
import re
import select
import socket
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from fieldtool.errors import InputError
from fieldtool.instruments.ports.serial_ports import PSEUDO_TERMINALS
from fieldtool.instruments.ports.simulator_marks import LOOPBACK, SIMULATOR_PREFIX, SimulatorMark
from fieldtool.text import quoted

_CHUNK = 4096
_TCP_PORT = re.compile(rf"(?:socket://(?:{'|'.join(map(re.escape, LOOPBACK))}):)?([0-9]{{1,5}})")


class Endpoint(Protocol):
    """Plugged in when made. `port` stays the same across `unplug` and `plug`."""

    port: str

    def plug(self) -> None: ...

    def unplug(self) -> None: ...

    def receive(self, wait: float) -> bytes: ...

    def send(self, data: bytes) -> None:
        """Like a wire, this never waits: what nobody reads is lost."""

    def remove(self) -> None:
        """Clean up for good, after `unplug`."""


class TcpEndpoint:
    """Serves the latest client, as a serial device server does."""

    def __init__(self, number: int = 0) -> None:
        self._number = number
        self._client: socket.socket | None = None
        self.plug()

    def plug(self) -> None:
        self._server = socket.socket()
        try:
            if sys.platform != "win32":
                # On Windows this would let two servers share the port, and is not needed.
                self._server.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self._server.bind(("127.0.0.1", self._number))
            self._number = self._server.getsockname()[1]
            self.port = f"socket://127.0.0.1:{self._number}"
            # Before it listens, so that no client can find it unmarked.
            self._mark = SimulatorMark(self.port)
        except BaseException:
            self._server.close()
            raise
        self._server.listen()

    def unplug(self) -> None:
        self._server.close()
        self._hang_up()
        self._mark.remove()

    def receive(self, wait: float) -> bytes:
        ready, _, _ = select.select([self._server, *filter(None, [self._client])], [], [], wait)
        with suppress(OSError):
            if self._server in ready:
                self._hang_up()
                self._client, _ = self._server.accept()
                self._client.setblocking(False)
                self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                return b""
            if not ready:
                return b""
            if self._client and (data := self._client.recv(_CHUNK)):
                return data
        self._hang_up()
        return b""

    def send(self, data: bytes) -> None:
        if self._client:
            with suppress(OSError):
                self._client.send(data)

    def remove(self) -> None:
        """A closed socket leaves nothing behind."""

    def _hang_up(self) -> None:
        if self._client:
            self._client.close()
            self._client = None


def open_endpoint(tcp: bool, port: str = "") -> Endpoint:
    """On `port`; else a new pseudo-terminal, unless TCP is asked for or the system has none."""
    try:
        if number := _TCP_PORT.fullmatch(port):
            return TcpEndpoint(int(number[1]))
        if port and (tcp or "://" in port or sys.platform == "win32"):
            raise InputError(f"{quoted(port)} is not like 5025 or socket://127.0.0.1:5025")
        if sys.platform != "win32" and not tcp:
            with suppress(*(() if port else (OSError,))):
                return TerminalEndpoint(port)
        return TcpEndpoint()
    except (OSError, OverflowError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot serve on {port or 'any port'}: {reason}") from None


if sys.platform != "win32":
    import tty

    class TerminalEndpoint:
        """Named by a link, as in /dev/serial/by-id: a new terminal gets a new number."""

        def __init__(self, port: str) -> None:
            self.port = port or str(Path(tempfile.mkdtemp(prefix=SIMULATOR_PREFIX), "port"))
            self._link = Path(self.port).absolute()
            self._own_folder = self._link.parent.name.startswith(SIMULATOR_PREFIX)
            if self._own_folder:
                self._link.parent.mkdir(mode=0o700, exist_ok=True)
            self._clear_stale_link()
            try:
                self.plug()
            except BaseException:
                self.remove()
                raise

        def _clear_stale_link(self) -> None:
            """Only a link that a killed simulator left: one to a terminal that is gone."""
            if not os.path.lexists(self._link):
                return
            target = str(self._link.readlink()) if self._link.is_symlink() else ""
            if not target.startswith(PSEUDO_TERMINALS) or self._link.exists():
                raise InputError(f"{self.port} exists; stop what uses it, or remove it")
            self._link.unlink()

        def plug(self) -> None:
            # The far end is kept open too, or reading would fail whenever no client has it.
            self._near, self._far = os.openpty()
            tty.setraw(self._far)
            os.set_blocking(self._near, False)
            self._mark = SimulatorMark(os.ttyname(self._far))
            self._link.symlink_to(os.ttyname(self._far))

        def unplug(self) -> None:
            self._link.unlink(missing_ok=True)
            self._mark.remove()
            os.close(self._near)
            os.close(self._far)

        def receive(self, wait: float) -> bytes:
            if select.select([self._near], [], [], wait)[0]:
                with suppress(BlockingIOError):
                    return os.read(self._near, _CHUNK)
            return b""

        def send(self, data: bytes) -> None:
            with suppress(BlockingIOError):
                os.write(self._near, data)

        def remove(self) -> None:
            if self._own_folder:
                with suppress(OSError):
                    self._link.parent.rmdir()
