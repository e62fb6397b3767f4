"""What arrives after a byte FF and is not the instrument's: parity marks, and telnet's commands."""

import re
from collections.abc import Callable

# ASCII's own substitute for a character that is known to be wrong.
BAD_PARITY = b"\x1a"

TELNET_GREETING = re.compile(rb"\xff[\xfa-\xfe]")
_LONGEST_ESCAPE = 256


class Unescaper:
    """Replaces each escape in a stream, even one that two reads cut in half.

    The last alternative of `escape` is its group `cut`, which takes an unfinished one.
    """

    def __init__(self, escape: bytes, meaning: Callable[[bytes], bytes]) -> None:
        self._escape = re.compile(escape, re.DOTALL)
        self._meaning = meaning
        self._held = b""

    def feed(self, data: bytes) -> bytes:
        data, self._held = self._held + data, b""
        return self._escape.sub(self._replace, data)

    def _replace(self, match: re.Match[bytes]) -> bytes:
        if match["cut"]:
            self._held = match[0][:_LONGEST_ESCAPE]
            return b""
        return b"\xff" if match[0] == b"\xff\xff" else self._meaning(match[0])


def parity_marks() -> Unescaper:
    r"""POSIX puts FF 00 before a bad byte. A bad 00 is a break, as from an RS-485 turnaround.

    >>> marks = parity_marks()
    >>> marks.feed(b"10\xff\x00") + marks.feed(b"33\xff\xff")
    b'10\x1a3\xff'
    """
    return Unescaper(
        rb"\xff\xff|\xff\x00.|(?P<cut>\xff\x00?\Z)",
        lambda mark: BAD_PARITY if mark[-1] else b"\0",
    )


def telnet_commands() -> Unescaper:
    r"""RFC 854's commands are dropped, and none is answered.

    >>> telnet_commands().feed(b"\xff\xfb\x01\xff\xfa\x2c\x6b\x00\xff\xf012.5")
    b'12.5'
    """
    return Unescaper(
        rb"\xff\xff|\xff[\xfb-\xfe].|\xff\xfa.*?\xff\xf0|\xff[\xf0-\xf9]"
        rb"|(?P<cut>\xff(?:[\xfb-\xfe]|\xfa.*)?\Z)",
        lambda command: b"",
    )
