"""What a simulated instrument says, worked out from its profile."""

import re
import struct
from collections.abc import Callable, Mapping

from fieldtool.entry.units import convert
from fieldtool.errors import InputError
from fieldtool.instruments.profiles.parser import parse_line
from fieldtool.instruments.profiles.patterns import SERIAL
from fieldtool.instruments.profiles.profile import Profile
from fieldtool.instruments.protocols import modbus
from fieldtool.instruments.protocols.checksums import with_checksum
from fieldtool.instruments.protocols.line_framing import Line
from fieldtool.text import quoted

# For each channel, a function that gives its present value.
Sources = Mapping[str, Callable[[], float]]

_FIELD = re.compile(r"(?P<margin> *)(?P<sign>[+-]?)(?P<gap> *)(?P<digits>.*?)(?P<tail> *)")
_LONGEST_COMMAND = 256
_MODBUS_DEFAULT = 20.0
_ILLEGAL_FUNCTION, _ILLEGAL_ADDRESS, _DEVICE_FAILURE = 1, 2, 4


def written_like(example: str, value: float) -> str:
    """`value` with the width, sign, padding and decimals of a field of an example.

    >>> [written_like(field, -3.5) for field in ("   10.00", "+0012.3", "+   1.25 ", "1.00E+02")]
    ['   -3.50', '-0003.5', '-   3.50 ', '-3.50E+00']
    """
    field = _FIELD.fullmatch(example)
    assert field, "every part of the pattern is optional"
    decimals = len(next(iter(re.findall(r"[.,]([0-9]*)", example)), ""))
    style = next(iter(re.findall("[eE]", example)), "f")
    digits = f"{abs(value):.{decimals}{style}}".replace(".", "," if "," in example else ".")
    sign = "-" if value < 0 else field["sign"].replace("-", "")
    if re.match("0[0-9]", field["digits"]):
        digits = digits.zfill(len(field["digits"]))
    if field["gap"]:
        digits = digits.rjust(len(field["gap"] + field["digits"]))
        sign = sign or " "
    return (sign + digits + field["tail"]).rjust(len(example) if field["margin"] else 0)


def _in_unit(sources: Sources, given: Mapping[str, str], name: str, unit: str | None) -> float:
    value = sources[name]()
    return convert(value, given[name], unit) if name in given and unit else value


class LineResponder:
    """Sends the profile's example, with present values in place of its numbers."""

    def __init__(
        self, profile: Profile, sources: Sources, units: Mapping[str, str], serial_number: str
    ) -> None:
        self._profile = profile
        self._sources = sources
        self._given_units = units
        self._heard = ""
        if not profile.examples:
            raise InputError(f"{profile.name} cannot be simulated: its profile has no example")
        example = _with_serial_number(profile, serial_number)
        reply, matched = parse_line(profile, Line(self._encoded(example))), profile.match(example)
        if reply.fault or not matched:
            raise InputError(f"the example {quoted(example)} is no good reading: {reply.message}")
        self._example = example
        rule, whole = matched
        spans = {name: match.span(name) for name, match in rule.find(whole).items()}
        if missing := sources.keys() - spans.keys():
            raise InputError(f"the example of {profile.name} has no {', '.join(sorted(missing))}")
        # From the right, so that a longer number does not move the fields still to be filled.
        self._spans = sorted(((spans[name], name) for name in sources), reverse=True)
        self._answers: dict[str, str] = {}
        asked_unit = None
        for query in (profile.identity, profile.unit_query):
            if query and (match := query.pattern.fullmatch(query.example)):
                self._answers[query.ask] = query.example
                if query is profile.unit_query:
                    asked_unit = profile.units.get(match[1])
                elif serial_number:
                    self._answers[query.ask] = _substitute(match, 1, serial_number)
        self._units = {value.channel: value.unit for value in reply.assuming(asked_unit).values}

    def reading(self) -> bytes:
        line = self._example
        for (start, end), name in self._spans:
            # Blanks in front belong to the field, but for one that parts it from a label.
            label = line[:start].rstrip(" ")
            start = min(start, len(label) + bool(label))
            value = _in_unit(self._sources, self._given_units, name, self._units[name])
            line = line[:start] + written_like(line[start:end], value) + line[end:]
        return self._encoded(line) + b"\r\n"

    def _encoded(self, line: str) -> bytes:
        if checksum := self._profile.checksum:
            return with_checksum(checksum, line.encode("latin-1", "replace"))
        return line.encode()

    def answer(self, data: bytes) -> bytes:
        profile, said = self._profile, b""
        for character in data.decode("latin-1"):
            self._heard = self._heard[-_LONGEST_COMMAND:] + character
            for command in filter(None, (profile.poll, *self._answers)):
                if self._heard.endswith(command):
                    self._heard = ""
                    said += self._respond(command)
        return said

    def _respond(self, command: str) -> bytes:
        echo = f"{command.strip()}\r\n" if self._profile.echo else ""
        fixed = self._answers.get(command)
        body = f"{fixed}\r\n".encode() if fixed else self.reading()
        return echo.encode("latin-1") + body + self._profile.prompt.encode("latin-1")


def _with_serial_number(profile: Profile, serial_number: str) -> str:
    example = profile.examples[0]
    if profile.addressed:
        example = re.sub(r"\S+", lambda _: profile.poll.strip(), example, count=1)
    matched = profile.match(example)
    if serial_number and matched and matched[1].groupdict().get(SERIAL):
        return _substitute(matched[1], SERIAL, serial_number)
    return example


def _substitute(match: re.Match[str], group: int | str, text: str) -> str:
    return match.string[: match.start(group)] + text + match.string[match.end(group) :]


class ModbusResponder:
    """A bus of instruments, each answering at its own address."""

    def __init__(self) -> None:
        self._members: list[tuple[Profile, Sources, Mapping[str, str]]] = []
        self._heard = b""

    def attach(self, profile: Profile, sources: Sources, units: Mapping[str, str]) -> None:
        for name in sources:
            profile.channel(name)
        defaults = {channel.name: lambda: _MODBUS_DEFAULT for channel in profile.channels}
        self._members.append((profile, {**defaults, **sources}, units))

    def answer(self, data: bytes) -> bytes:
        self._heard += data
        said, length = b"", modbus.REQUEST.size + 2
        while len(self._heard) >= length:
            frame = self._heard[:length]
            if modbus.crc_holds(frame):
                said += self._respond(*modbus.REQUEST.unpack(frame[:-2]))
                self._heard = self._heard[length:]
            else:
                self._heard = self._heard[1:]
        return said

    def _respond(self, address: int, function: int, first: int, count: int) -> bytes:
        def refusal(code: int) -> bytes:
            return modbus.with_crc(bytes([address, function | modbus.EXCEPTION_FLAG, code]))

        if all(profile.address != address for profile, _, _ in self._members):
            return b""
        wanted = range(first, first + count)
        try:
            words = self._words(address, function)
        except (struct.error, OverflowError, ValueError):
            return refusal(_DEVICE_FAILURE)
        if not words:
            return refusal(_ILLEGAL_FUNCTION)
        if not all(register in words for register in wanted):
            return refusal(_ILLEGAL_ADDRESS)
        data = b"".join(words[register] for register in wanted)
        return modbus.with_crc(bytes([address, function, len(data)]) + data)

    def _words(self, address: int, function: int) -> modbus.Registers:
        words: modbus.Registers = {}
        for profile, sources, units in self._members:
            for channel in profile.channels:
                place = channel.location
                if place and (profile.address, place.function) == (address, function):
                    words |= place.encode(_in_unit(sources, units, channel.name, channel.unit))
        return words
