"""Asking and listening on an open port, so that an answer is never paired with another question."""

import time
from collections import deque
from collections.abc import Callable
from typing import Protocol

from fieldtool.instruments.ports.connection import Connection
from fieldtool.instruments.profiles.parser import parse_line
from fieldtool.instruments.profiles.patterns import Query
from fieldtool.instruments.profiles.profile import Mode, Profile
from fieldtool.instruments.protocols import modbus
from fieldtool.instruments.protocols.lines import Framer, Line
from fieldtool.instruments.replies import NOISES, Fault, FaultError, Reply, Value

# Called with "sent" or "received", and the text.
Log = Callable[[str, str], None]

# No instrument pauses this long inside a line, even at 300 baud through a USB adapter.
_QUIET = 0.2
_LONGEST_PAUSE = 0.5
_QUERY_TIMEOUT = 1.5
_LONGEST_ANSWER = 3.0
_LONGEST_DRAIN = 0.5


class Driver(Protocol):
    def next_reply(self, wait: float) -> Reply:
        """The next reading, or what came in its place within `wait` seconds."""

    def ask(self, query: Query) -> str | None:
        """The answer to a query, or None if there is none."""


def start_driver(connection: Connection, profile: Profile, log: Log, overdue: set[int]) -> Driver:
    """`overdue` is shared by the instruments of one port: see ModbusDriver."""
    if profile.address is None:
        return LineDriver(connection, profile, log)
    return ModbusDriver(connection, profile, profile.address, log, overdue)


class LineDriver:
    def __init__(self, connection: Connection, profile: Profile, log: Log) -> None:
        self._connection = connection
        self._profile = profile
        self._log = log
        self._framer = Framer(profile.prompt.encode("latin-1"))
        self._lines: deque[Line] = deque()
        self._heard = time.monotonic()
        # An answer is overdue, and could arrive in place of the next one.
        self._overdue = False
        self._joining = profile.mode is Mode.STREAMING
        commands = (profile.identity, profile.unit_query)
        self._echoes = {profile.poll.strip(), *(query.ask.strip() for query in commands if query)}
        self._join()

    def _join(self) -> None:
        """The port may have been opened in the middle of a line, whose end looks like a number."""
        if self._joining:
            self._framer.distrust()
            return
        early = b"".join(self._connection.until_quiet(_QUIET, _QUIET))
        if early:
            self._framer.distrust()
            self._take(early)

    def next_reply(self, wait: float) -> Reply:
        if self._profile.mode is not Mode.POLLED:
            return self._listen(wait)
        line = self._poll(wait)
        if self._overdue and line and line.whole:
            self._discard(quiet=wait, limit=2 * wait)
            self._overdue = False
            line = self._poll(wait)
        self._overdue = not (line and line.whole)
        return self._meaning(line)

    def ask(self, query: Query) -> str | None:
        polled = self._profile.mode is Mode.POLLED
        if polled:
            self._discard()
        self._send(query.ask)
        deadline = time.monotonic() + _QUERY_TIMEOUT
        others: deque[Line] = deque(maxlen=1)
        match = None
        while not match and (line := self._next_line(deadline)):
            match = query.pattern.fullmatch(line.text) if line.whole else None
            if not match:
                others.append(line)
        if polled:
            # An answer may run to many lines, and none of them is a reading.
            self._discard(quiet=_QUIET, limit=_LONGEST_ANSWER)
            self._overdue = self._overdue and not match
        elif match or (others and parse_line(self._profile, others[0]).values):
            # The Print key may have been pressed meanwhile. A refusal of the query is dropped.
            self._lines.extendleft(others)
        return (match[1] or "").strip() if match else None

    def _poll(self, wait: float) -> Line | None:
        """The first whole line after a poll; failing that, the longest fragment."""
        self._discard()
        self._send(self._profile.poll)
        deadline = time.monotonic() + wait
        fragment = None
        while line := self._next_line(deadline):
            if line.whole or line.too_long:
                return line
            fragment = line
        fragments = filter(None, (fragment, self._abandon()))
        return max(fragments, key=lambda part: len(part.data), default=None)

    def _listen(self, wait: float) -> Reply:
        deadline = time.monotonic() + wait
        while time.monotonic() < deadline:
            line = self._next_line(min(deadline, time.monotonic() + _QUIET))
            if line and self._joining:
                self._joining = False
                if not line.whole:
                    continue
            if not line and time.monotonic() - self._heard > _LONGEST_PAUSE:
                line = self._abandon()
            if line:
                return self._meaning(line)
        return self._meaning(self._abandon())

    def _meaning(self, line: Line | None) -> Reply:
        if line:
            return parse_line(self._profile, line)
        return Reply(fault=Fault.SILENT, detail=self._connection.silence())

    def _next_line(self, deadline: float) -> Line | None:
        while not self._lines:
            left = deadline - time.monotonic()
            self._take(self._connection.receive(left))
            if left <= 0:
                break
        return self._lines.popleft() if self._lines else None

    def _take(self, data: bytes) -> None:
        if not data:
            return
        self._heard = time.monotonic()
        for line in self._framer.feed(data):
            text = line.text
            self._log("received", text)
            ignored = any(pattern.fullmatch(text) for pattern in self._profile.ignore)
            if not ignored and text.strip() not in self._echoes:
                self._lines.append(line)

    def _discard(self, quiet: float = 0, limit: float = _LONGEST_DRAIN) -> None:
        """Drop what is unread, lest it answer the next command."""
        self._lines.clear()
        for data in self._connection.until_quiet(quiet, limit):
            self._take(data)
            self._lines.clear()
        self._abandon()

    def _abandon(self) -> Line | None:
        if fragment := self._framer.abandon():
            self._log("received", fragment.text)
        return fragment

    def _send(self, command: str) -> None:
        self._log("sent", command)
        self._connection.send(command.encode("latin-1"))


class ModbusDriver:
    """A reply does not say which register it holds, so a late one could pass for another's.

    `overdue` holds the addresses that owe a reply. The next one from them is thrown away.
    """

    def __init__(
        self, connection: Connection, profile: Profile, address: int, log: Log, overdue: set[int]
    ) -> None:
        self._connection = connection
        self._channels = [(c, c.location) for c in profile.channels if c.location]
        self._address = address
        self._log = log
        self._overdue = overdue
        # Frames are parted by 3.5 characters of 11 bits, and by no less than 1.75 ms.
        self._frame_gap = max(3.5 * 11 / profile.port_settings.baud, 0.00175)

    def next_reply(self, wait: float) -> Reply:
        frames, values = [], []
        for channel, location in self._channels:
            frame = self._exchange(location, wait)
            if frame and self._address in self._overdue:
                self._discard(quiet=1.5 * wait, limit=10 * wait)
                self._overdue.discard(self._address)
                frame = self._exchange(location, wait)
            if not frame:
                self._overdue.add(self._address)
                detail = f"{self._connection.silence()}, address {self._address}"
                return Reply(fault=Fault.SILENT, detail=detail)
            frames.append(modbus.show_frame(frame))
            try:
                number = modbus.parse_frame(frame, self._address, location)
            except FaultError as error:
                if error.fault in NOISES:
                    self._overdue.add(self._address)
                return error.reply(frames[-1])
            values.append(Value(channel.name, number, channel.unit))
        return Reply("; ".join(frames), tuple(values))

    def ask(self, query: Query) -> str | None:
        """A Modbus profile has no queries."""
        return None

    def _exchange(self, location: modbus.Location, wait: float) -> bytes:
        self._discard(self._frame_gap, _LONGEST_DRAIN)
        request = location.request(self._address)
        self._log("sent", modbus.show_frame(request))
        self._connection.send(request)
        deadline = time.monotonic() + wait
        frame = b""
        while len(frame) < modbus.reply_length(frame, location):
            left = deadline - time.monotonic()
            frame += self._connection.receive(left)
            if left <= 0:
                break
        if frame:
            self._log("received", modbus.show_frame(frame))
        return frame

    def _discard(self, quiet: float, limit: float) -> None:
        for data in self._connection.until_quiet(quiet, limit):
            self._log("received", modbus.show_frame(data))
