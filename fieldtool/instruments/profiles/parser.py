"""What one line from an instrument means under its profile."""

import re
from functools import lru_cache

from fieldtool.entry.numbers import parse_number
from fieldtool.entry.units import UNITS, parse_unit, symbol
from fieldtool.errors import InputError
from fieldtool.instruments.profiles.patterns import DIGITS, SERIAL, UNIT
from fieldtool.instruments.profiles.profile import Channel, Profile
from fieldtool.instruments.protocols.lines import LONGEST_LINE, Line
from fieldtool.instruments.replies import Fault, FaultError, Reply, Value
from fieldtool.text import quoted

# Balances part the sign from the digits, and bracket a digit that is not verified.
_NUMBER = re.compile(rf" *+([+-]?) *+({DIGITS}) *")
_BRACKETED_DIGIT = re.compile(r"\[([0-9])\]$")
# No quantity is this large: SCPI sends 9.9E37 for an overload and 9.91E37 for "not a number".
_SENTINEL = 1e30
# People mean grams by these, and balances mean grains and gross.
_NOT_GRAMS = ("gr", "GR", "G")
_DETAILS = {
    Fault.UNSTABLE: "the instrument says that the value is moving; wait for it to settle",
    Fault.OUT_OF_RANGE: "the instrument is over or under its range; check the load or the probe",
    Fault.WRONG_DIMENSION: "the instrument measures something else; check its mode",
    Fault.NO_READING: "the instrument sent no value; look at its display",
}


def parse_line(profile: Profile, line: Line) -> Reply:
    """Never raises: a line that holds no sure value gives a reply with a fault."""
    try:
        return _parse(profile, line)
    except FaultError as error:
        return error.reply(line.text)


def _parse(profile: Profile, line: Line) -> Reply:
    text = line.text
    matched = profile.match(text) if line.whole else None
    if not matched:
        raise _diagnose(profile, line)
    rule, whole = matched
    detail = rule.message or _DETAILS[rule.fault or Fault.NO_READING]
    if rule.fault not in (None, Fault.UNSTABLE):
        raise FaultError(rule.fault, detail)
    found = rule.find(whole)
    values = tuple(_value(profile, profile.channel(name), found[name]) for name in found)
    serial_number = whole.groupdict().get(SERIAL) or ""
    if values and not rule.fault:
        return Reply(text, values, serial_number=serial_number)
    return Reply(text, values, rule.fault or Fault.NO_READING, detail, serial_number)


def _value(profile: Profile, channel: Channel, match: re.Match[str]) -> Value:
    number = _number(match[channel.name])
    groups = match.groupdict()
    spelling = (groups.get(f"{channel.name}_{UNIT}") or groups.get(UNIT) or "").strip()
    if not spelling:
        return Value(channel.name, number, channel.unit)
    unit = profile.units.get(spelling) or _known_unit(spelling)
    if unit is None:
        raise FaultError(
            Fault.WRONG_DIMENSION,
            f"{quoted(spelling)} is not a known unit; set the instrument to another",
        )
    if channel.dimension not in (None, UNITS[unit].dimension):
        raise FaultError(
            Fault.WRONG_DIMENSION,
            f"{symbol(unit)} is no unit of {channel.dimension}; check the instrument's mode",
        )
    return Value(channel.name, number, unit)


def _number(written: str) -> float:
    try:
        match = _NUMBER.fullmatch(_BRACKETED_DIGIT.sub(r"\1", written))
        if not match and not re.fullmatch(r"[+-]?[0-9]+,[0-9]+", written):
            raise InputError(f"{quoted(written)} is not a number")
        number = float(match[1] + match[2]) if match else parse_number(written)
    except InputError as error:
        raise FaultError(Fault.GARBLED, f"{error}; check the cable and the layout") from None
    if abs(number) >= _SENTINEL:
        raise FaultError(
            Fault.NO_READING, f"{number:g} stands for no measurement; check the input signal"
        )
    return number


@lru_cache(maxsize=64)
def _known_unit(spelling: str) -> str | None:
    try:
        return None if spelling in _NOT_GRAMS else parse_unit(spelling) or None
    except InputError:
        return None


def _diagnose(profile: Profile, line: Line) -> FaultError:
    """The likeliest reason for a line that fits no rule."""
    if frame := _seven_bit_frame(line.data):
        detail = f"seven-bit data is being read as eight; set the port to {frame}"
    elif not line.text.replace("\t", " ").isprintable() or _mostly_high(line.data):
        detail = (
            "the bytes are not text, so the baud rate or parity is likely wrong;"
            f" check that the instrument is set to {profile.port_settings}"
        )
    elif line.too_long:
        detail = f"a line over {LONGEST_LINE // 1024} KB was dropped; check the line ending"
    elif not line.whole:
        return FaultError(
            Fault.CUT_SHORT, "only a part of a line came; check the cable and the line ending"
        )
    else:
        detail = (
            f"{quoted(line.text)} is no reading of {profile.name};"
            " check the profile and the instrument's output format"
        )
    return FaultError(Fault.GARBLED, detail)


def _mostly_high(data: bytes) -> bool:
    return sum(byte > 0x7F for byte in data) > len(data) / 3


def _seven_bit_frame(data: bytes) -> str | None:
    """The port setting under which `data` is text, if its top bits are parity bits."""
    text = bytes(byte & 0x7F for byte in data).decode()
    if len(data) < 4 or data.isascii() or not re.fullmatch(r"[ -~\r\n]*", text):
        return None
    parities = {byte.bit_count() % 2 for byte in data}
    if len(parities) == 1:
        return "7O1" if parities == {1} else "7E1"
    return "7N2" if min(data) > 0x7F else None
