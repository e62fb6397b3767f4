"""Profiles: what a kind of instrument is asked and how it answers, as data in a TOML file."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import Self

from fieldtool.bundled import DEVICES
from fieldtool.entry.units import UNITS, parse_unit
from fieldtool.errors import InputError
from fieldtool.instruments import toml_files
from fieldtool.instruments.ports.serial_ports import PortSettings, parse_port_settings
from fieldtool.instruments.profiles.patterns import Query, Rule, compile_pattern
from fieldtool.instruments.protocols.modbus import REGISTER_PARSERS, Location, parse_address
from fieldtool.instruments.replies import Fault
from fieldtool.instruments.setting_parsers import one_of, seconds, sendable
from fieldtool.instruments.toml_files import Table, allow_keys, each, entries, entry, parsed, within
from fieldtool.text import nearest, quoted


class Mode(StrEnum):
    POLLED = "polled"
    STREAMING = "streaming"
    PRINT = "print"


parse_mode = one_of(Mode)
parse_interval = seconds(0.02, 3600)
parse_timeout = seconds(0.05, 600)

_COMMON_KEYS = ("title", "protocol", "template", "port_settings", "interval", "timeout", "channel")
_LINE_KEYS = ("mode", "poll", "echo", "prompt", "example", "ignore", "reply", "units")
_QUERY_KEYS = ("identity", "unit_query")
_REPORTED_FAULTS = (Fault.UNSTABLE, Fault.OUT_OF_RANGE, Fault.WRONG_DIMENSION, Fault.NO_READING)


@dataclass(frozen=True)
class Channel:
    """One value that an instrument gives. `unit` is for replies that never carry one."""

    name: str
    unit: str | None = None
    dimension: str | None = None
    location: Location | None = None


@dataclass(frozen=True)
class Profile:
    """A `template` leaves its pattern and poll, or its register, to the technician."""

    name: str
    # What `load_profile` takes to find it again: its name, or a path.
    source: str
    title: str
    channels: tuple[Channel, ...]
    port_settings: PortSettings
    interval: float
    timeout: float
    template: bool
    mode: Mode = Mode.POLLED
    # Set for Modbus only; all that follows is for instruments that send lines.
    address: int | None = None
    poll: str = ""
    echo: bool = False
    prompt: str = ""
    example: str = ""
    ignore: tuple[re.Pattern[str], ...] = ()
    rules: tuple[Rule, ...] = ()
    units: Mapping[str, str] = field(default_factory=dict, hash=False)
    identity: Query | None = None
    unit_query: Query | None = None

    @property
    def modbus(self) -> bool:
        return self.address is not None

    def channel(self, name: str) -> Channel:
        for channel in self.channels:
            if channel.name == name:
                return channel
        names = ", ".join(channel.name for channel in self.channels)
        raise InputError(f"{self.name} has no channel {quoted(name)}; it has {names}")

    def match(self, line: str) -> tuple[Rule, re.Match[str]] | None:
        """The first rule that fits the whole line."""
        for rule in self.rules:
            if whole := rule.pattern.fullmatch(line):
                return rule, whole
        return None

    def with_pattern(self, pattern: str) -> Self:
        """This profile for lines of another pattern, with a channel for each number in it."""
        rule = Rule(compile_pattern(pattern))
        if not rule.channels:
            raise InputError(f"{quoted(pattern)} marks no number; write {{value}} where it stands")
        return replace(self, rules=(rule,), channels=tuple(map(Channel, rule.channels)))


def profile_folder() -> Path:
    return toml_files.user_folder("devices")


def load_profile(name_or_path: str | Path) -> Profile:
    """A profile by name, the user's own before a shipped one, or from the path of a .toml file."""
    source = str(name_or_path)
    if isinstance(name_or_path, Path) or source.lower().endswith(".toml"):
        path = Path(source).absolute()
        source = str(path)
    else:
        paths = _paths_by_name()
        if source not in paths:
            hint = nearest(source, paths) or "; see `fieldtool devices list`"
            raise InputError(f"there is no profile {quoted(source)}{hint}")
        path = paths[source]
    table = toml_files.read_table(path)
    with within(path):
        return _profile(table, path.stem, source)


def list_profiles(on_error: Callable[[InputError], object] | None = None) -> list[Profile]:
    """Every profile that loads. One broken file goes to `on_error`, and hides no other."""
    profiles = []
    for name in sorted(_paths_by_name()):
        try:
            profiles.append(load_profile(name))
        except InputError as error:
            if on_error:
                on_error(error)
    return profiles


def _paths_by_name() -> dict[str, Path]:
    folders = (DEVICES, profile_folder())
    return {path.stem: path for folder in folders for path in toml_files.in_folder(folder)}


def _profile(table: Table, name: str, source: str) -> Profile:
    modbus = parsed(table, "protocol", one_of(("line", "modbus")), "line") == "modbus"
    allow_keys(table, _COMMON_KEYS + (("address",) if modbus else _LINE_KEYS + _QUERY_KEYS))
    channels = each(table, "channel", lambda item: _channel(item, modbus))
    if not channels:
        raise InputError("a profile needs at least one [[channel]]")
    if len({channel.name for channel in channels}) < len(channels):
        raise InputError("two channels have the same name")
    profile = Profile(
        name=name,
        source=source,
        title=entry(table, "title", str),
        channels=channels,
        port_settings=parsed(table, "port_settings", parse_port_settings, PortSettings()),
        interval=parsed(table, "interval", parse_interval, 0.5),
        timeout=parsed(table, "timeout", parse_timeout, 2.0),
        template=entry(table, "template", bool, False),
    )
    if modbus:
        return replace(profile, address=parsed(table, "address", parse_address, 1))
    profile = _with_lines(profile, table)
    _check_lines(profile)
    return profile


def _with_lines(profile: Profile, table: Table) -> Profile:
    poll = parsed(table, "poll", _command, "")
    units = entry(table, "units", dict, {})
    with within("units"):
        units = {spelling: parsed(units, spelling, parse_unit, "") for spelling in units}
    return replace(
        profile,
        mode=parsed(table, "mode", parse_mode, Mode.POLLED if poll else Mode.STREAMING),
        poll=poll,
        echo=entry(table, "echo", bool, False),
        prompt=parsed(table, "prompt", sendable, ""),
        example=entry(table, "example", str, "").strip("\r\n"),
        ignore=tuple(map(compile_pattern, entries(table, "ignore", str))),
        rules=each(table, "reply", _rule),
        units=units,
        identity=_query(table, "identity"),
        unit_query=_query(table, "unit_query"),
    )


def _check_lines(profile: Profile) -> None:
    if profile.mode is Mode.POLLED and not profile.poll:
        raise InputError("a polled instrument needs a poll")
    captured = {profile.channel(name).name for rule in profile.rules for name in rule.channels}
    for channel in profile.channels:
        if channel.name not in captured:
            raise InputError(f"no [[reply]] has {{{channel.name}}} in its pattern")
    if profile.example and not profile.match(profile.example):
        raise InputError(f"the example {quoted(profile.example)} fits no [[reply]] as a whole")


def _command(text: str) -> str:
    if re.search(r"\\[rn]", text):
        raise InputError(r"write it in double quotes, where \r and \n are CR and LF")
    return sendable(text)


def _channel(table: Table, modbus: bool) -> Channel:
    allow_keys(table, ["name", "unit", "dimension", *(REGISTER_PARSERS if modbus else ())])
    unit: str | None = parsed(table, "unit", parse_unit, None)
    implied = None if unit is None else UNITS[unit].dimension
    dimensions = [implied] if implied else sorted({known.dimension for known in UNITS.values()})
    return Channel(
        entry(table, "name", str),
        unit,
        parsed(table, "dimension", one_of(dimensions), implied),
        _location(table) if modbus else None,
    )


def _location(table: Table) -> Location:
    for key in ("register", "type"):
        if key not in table:
            raise InputError(f"{key} is missing")
    given = table.keys() & REGISTER_PARSERS.keys()
    values: Table = {key: parsed(table, key, REGISTER_PARSERS[key], None) for key in given}
    return Location(**values)


def _rule(table: Table) -> Rule:
    allow_keys(table, ("pattern", "fields", "fault", "message"))
    rule = Rule(
        compile_pattern(entry(table, "pattern", str)),
        tuple(map(compile_pattern, entries(table, "fields", str))),
        parsed(table, "fault", one_of(_REPORTED_FAULTS), None),
        entry(table, "message", str, ""),
    )
    if not rule.channels and not rule.fault:
        raise InputError("the pattern needs a channel's name in braces, or the reply a fault")
    return rule


def _query(profile_table: Table, key: str) -> Query | None:
    if key not in profile_table:
        return None
    table = entry(profile_table, key, dict)
    with within(key):
        allow_keys(table, ("ask", "pattern", "example"))
        query = Query(
            _command(entry(table, "ask", str)),
            compile_pattern(entry(table, "pattern", str)),
            entry(table, "example", str, ""),
        )
        if not query.ask or query.pattern.groups != 1:
            raise InputError("it needs a command to ask, and a pattern with one group in ( )")
        if query.example and not query.pattern.fullmatch(query.example):
            raise InputError("the example does not fit the pattern")
    return query
