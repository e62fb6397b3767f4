"""Modbus RTU frames for the two functions that read registers, and what the registers mean."""

import math
import struct
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from fieldtool.entry.numbers import parse_number
from fieldtool.errors import InputError
from fieldtool.instruments.replies import Fault, FaultError
from fieldtool.instruments.setting_parsers import one_of, whole_number

TYPES = {"int16": "h", "uint16": "H", "int32": "i", "uint32": "I", "float32": "f", "float64": "d"}
# A is the most significant byte; the letters are in the order of arrival.
BYTE_ORDERS = ("ABCD", "CDAB", "BADC", "DCBA")
EXCEPTION_FLAG = 0x80
REQUEST = struct.Struct(">BBHH")
_EXCEPTION_LENGTH = 5
_EXCEPTIONS = {
    1: "it lacks this function; try the other of 3 and 4",
    2: "it has no such register; numbers count from 0, so a manual's 40001 is 0",
    3: "it refuses this count of registers; check the type",
    4: "it reports a failure; check the instrument",
    6: "it is busy; lengthen the interval",
}


def _parse_scale(text: str) -> float:
    if not (scale := parse_number(text)):
        raise InputError("a scale cannot be zero")
    return scale


parse_address = whole_number(1, 255)
REGISTER_PARSERS: dict[str, Callable[[str], Any]] = {
    "function": whole_number(3, 4),
    "register": whole_number(0, 0xFFFF),
    "type": one_of(TYPES),
    "byte_order": one_of(BYTE_ORDERS),
    "scale": _parse_scale,
}


@dataclass(frozen=True)
class Location:
    """Where a channel's value is held, and how."""

    function: int = 3
    register: int = 0
    type: str = "float32"
    byte_order: str = "ABCD"
    scale: float = 1.0

    @property
    def size(self) -> int:
        return struct.calcsize(self._format)

    @property
    def _format(self) -> str:
        return ">" + TYPES[self.type]

    def request(self, address: int) -> bytes:
        return with_crc(REQUEST.pack(address, self.function, self.register, self.size // 2))

    def decode(self, data: bytes) -> float:
        """The scaled value of the registers' bytes.

        >>> Location(type="int16", scale=0.1).decode(bytes.fromhex("ff85"))
        -12.3
        """
        (number,) = struct.unpack(self._format, self._reorder(data))
        if not math.isfinite(number):
            raise FaultError(
                Fault.NO_READING, f"the register holds {number}; check the probe and the byte order"
            )
        digits = _shortest_single(number) if self.type == "float32" else str(number)
        return float(Decimal(digits) * Decimal(str(self.scale)))

    def encode(self, value: float) -> bytes:
        """Raises struct.error, OverflowError or ValueError for what the type cannot hold."""
        number = value / self.scale
        held = number if self.type.startswith("float") else round(number)
        return self._reorder(struct.pack(self._format, held))

    def _reorder(self, data: bytes) -> bytes:
        """Between the instrument's order and big-endian; each order is its own inverse."""
        words = [data[start : start + 2] for start in range(0, len(data), 2)]
        if self.byte_order in ("CDAB", "DCBA"):
            words.reverse()
        swapped = self.byte_order in ("BADC", "DCBA")
        return b"".join(word[::-1] if swapped else word for word in words)


def _shortest_single(number: float) -> str:
    """20.1, and not the 20.100000381469727 that widening it to a double gives."""
    for precision in (7, 8):
        digits = f"{number:.{precision}g}"
        if struct.pack("f", float(digits)) == struct.pack("f", number):
            return digits
    return f"{number:.9g}"


def with_crc(body: bytes) -> bytes:
    crc = 0xFFFF
    for byte in body:
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ 0xA001 if crc & 1 else crc >> 1
    return body + crc.to_bytes(2, "little")


def crc_holds(frame: bytes) -> bool:
    return with_crc(frame[:-2]) == frame


def reply_length(start: bytes, location: Location) -> int:
    """How long the reply that begins with `start` will be."""
    refused = len(start) > 1 and start[1] & EXCEPTION_FLAG
    return _EXCEPTION_LENGTH if refused else location.size + 5


def parse_frame(frame: bytes, address: int, location: Location) -> float:
    """The value in a reply to `location.request(address)`. Raises FaultError if there is none."""
    if len(frame) < reply_length(frame, location):
        raise FaultError(Fault.CUT_SHORT, "the frame stopped early; check the wiring and timeout")
    if len(frame) > reply_length(frame, location) or not crc_holds(frame):
        raise FaultError(
            Fault.GARBLED, "the CRC is wrong; check the baud rate, the parity and the wiring"
        )
    if frame[:2] == bytes([address, location.function | EXCEPTION_FLAG]):
        meaning = _EXCEPTIONS.get(frame[2], "see the instrument's manual")
        raise FaultError(Fault.NO_READING, f"Modbus exception {frame[2]}: {meaning}")
    if frame[:3] != bytes([address, location.function, location.size]):
        raise FaultError(
            Fault.GARBLED, "the frame answers another request; lengthen the timeout on this port"
        )
    return location.decode(frame[3:-2])


def show_frame(frame: bytes) -> str:
    return frame.hex(" ").upper()
