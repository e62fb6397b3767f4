"""The instrument's end of a simulated cable: a pseudo-terminal, or a loopback TCP server."""

import os
import select
import shutil
import socket
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from fieldtool.instruments.ports.serial_ports import SIMULATOR_FOLDER

_CHUNK = 4096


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

    def __init__(self) -> None:
        self._number = 0
        self._client: socket.socket | None = None
        self.plug()
        self.port = f"socket://127.0.0.1:{self._number}"

    def plug(self) -> None:
        self._server = socket.create_server(("127.0.0.1", self._number))
        self._number = self._server.getsockname()[1]

    def unplug(self) -> None:
        self._server.close()
        self._hang_up()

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


if sys.platform == "win32":

    def open_endpoint(tcp: bool) -> Endpoint:
        return TcpEndpoint()

else:
    import tty

    class TerminalEndpoint:
        """Named by a link, as in /dev/serial/by-id: a new terminal gets a new number."""

        def __init__(self) -> None:
            self._link = Path(tempfile.mkdtemp(prefix=SIMULATOR_FOLDER)) / "port"
            self.port = str(self._link)
            try:
                self.plug()
            except OSError:
                self.remove()
                raise

        def plug(self) -> None:
            # The far end is kept open too, or reading would fail whenever no client has it.
            self._near, self._far = os.openpty()
            tty.setraw(self._far)
            os.set_blocking(self._near, False)
            self._link.symlink_to(os.ttyname(self._far))

        def unplug(self) -> None:
            self._link.unlink(missing_ok=True)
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
            shutil.rmtree(self._link.parent, ignore_errors=True)

    def open_endpoint(tcp: bool) -> Endpoint:
        """A pseudo-terminal, unless TCP is asked for or the system has none to give."""
        if not tcp:
            with suppress(OSError):
                return TerminalEndpoint()
        return TcpEndpoint()
