"""What is asked of a driver, which holds the exchange with one instrument on an open port."""

from collections.abc import Callable
from typing import Protocol

from fieldtool.instruments.profiles.patterns import Query
from fieldtool.instruments.protocols.line_framing import Line
from fieldtool.instruments.replies import Reply

# Called with "sent" or "received", and the text.
Log = Callable[[str, str], None]


class Driver(Protocol):
    def next_reply(self, wait: float) -> Reply:
        """The next reading, or what came in its place within `wait` seconds."""

    def ask(self, query: Query) -> tuple[str | None, list[Line]]:
        """The fact that the query's pattern found; failing that, the lines that came instead."""
