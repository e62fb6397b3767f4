"""Cutting a stream of bytes into lines, without ever passing a part off as a whole."""

import re
from dataclasses import dataclass

LONGEST_LINE = 4096
_KEPT_OF_A_LONG_LINE = 80
_TERMINATOR = re.compile(rb"[\r\n]")


@dataclass(frozen=True)
class Line:
    """Bytes between terminators. A line that is not `whole` may lack its start or its end."""

    data: bytes
    whole: bool = True
    too_long: bool = False

    @property
    def text(self) -> str:
        try:
            return self.data.decode()
        except UnicodeDecodeError:
            return self.data.decode("latin-1")

    @property
    def is_text(self) -> bool:
        """False for what a wrong baud rate or parity makes of a line."""
        mostly_high = sum(byte > 0x7F for byte in self.data) > len(self.data) / 3
        return self.text.replace("\t", " ").isprintable() and not mostly_high

    @property
    def legible(self) -> bool:
        return self.whole and self.is_text


def seven_bit_frame(data: bytes) -> str | None:
    """The port setting under which `data` is text, if its top bits are parity bits."""
    text = bytes(byte & 0x7F for byte in data).decode()
    if len(data) < 4 or data.isascii() or not re.fullmatch(r"[ -~\r\n]*", text):
        return None
    parities = {byte.bit_count() % 2 for byte in data}
    if len(parities) == 1:
        return "7O1" if parities == {1} else "7E1"
    return "7N2" if min(data) > 0x7F else None


class Framer:
    r"""Ends a line at CR or LF, and drops blank lines, and a prompt or zero bytes in front.

    >>> framer = Framer()
    >>> framer.feed(b"1013.")
    []
    >>> framer.abandon().whole
    False
    >>> [(line.text, line.whole) for line in framer.feed(b"25\r\n1013.26\r\n")]
    [('25', False), ('1013.26', True)]
    """

    def __init__(self, prompt: bytes = b"") -> None:
        self._prompt = prompt
        self._pending = b""
        self._whole = True
        self._skipping = False

    def feed(self, data: bytes) -> list[Line]:
        """The lines that `data` completes."""
        lines = []
        for index, part in enumerate(_TERMINATOR.split(data)):
            if index:
                if text := self._content():
                    lines.append(Line(text, self._whole))
                self._pending, self._whole, self._skipping = b"", True, False
            if not self._skipping:
                self._pending += part
            if len(self._pending) > LONGEST_LINE:
                lines.append(Line(self._pending[:_KEPT_OF_A_LONG_LINE], False, too_long=True))
                self._pending, self._skipping = b"", True
        return lines

    @property
    def in_a_line(self) -> bool:
        return bool(self._content())

    def distrust(self) -> None:
        """Take whatever comes before the next terminator for the end of a line."""
        self._whole = False

    def abandon(self) -> Line | None:
        """Give up on the line in progress, if there is one, and so on its remainder too."""
        if not (text := self._content()):
            return None
        self._pending = b""
        self.distrust()
        return Line(text, whole=False)

    def _content(self) -> bytes:
        # An RS-485 adapter may add a zero as it turns the line round, and telnet one after CR.
        text = self._pending.lstrip(b"\0")
        while self._prompt and text.startswith(self._prompt):
            text = text.removeprefix(self._prompt).lstrip(b"\0")
        return text if text.strip() else b""
