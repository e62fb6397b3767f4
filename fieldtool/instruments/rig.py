"""A rig: the instruments on a bench and the quantities that they feed, kept in a file."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import tomli_w

from fieldtool.errors import InputError, StorageError
from fieldtool.instruments import tables
from fieldtool.instruments.instrument import Instrument
from fieldtool.instruments.profile import load_profile
from fieldtool.instruments.sensor import Correction, Sensor
from fieldtool.instruments.settings import (
    SENSOR_SETTINGS,
    Setting,
    instrument_settings,
    parse_settings,
    show_settings,
)
from fieldtool.instruments.tables import Table, allow_keys, each, entries, entry, parsed, within
from fieldtool.text import nearest, quoted

__all__ = [
    "Binding",
    "Correction",
    "Instrument",
    "Rig",
    "Sensor",
    "list_rigs",
    "load_rig",
    "rig_folder",
    "rig_path",
    "save_rig",
]


@dataclass(frozen=True)
class Binding:
    sensor: Sensor
    quantities: tuple[str, ...]


@dataclass(frozen=True)
class Rig:
    """Raises InputError if its parts contradict each other."""

    instruments: tuple[Instrument, ...] = ()
    bindings: tuple[Binding, ...] = ()

    def __post_init__(self) -> None:
        _once_each((item.name for item in self.instruments), "two instruments are called {}")
        _once_each(
            (binding.sensor.identity for binding in self.bindings),
            "{} is bound twice; list all its quantities in one binding",
        )
        _once_each(
            (name for binding in self.bindings for name in binding.quantities),
            "{} is bound twice; a quantity takes one sensor",
        )
        for binding in self.bindings:
            self.instrument(binding.sensor.instrument).effective.channel(binding.sensor.channel)
        for port, sharing in self.by_port().items():
            if len(sharing) > 1:
                _check_bus(port, sharing)

    def instrument(self, name: str) -> Instrument:
        by_name = {instrument.name: instrument for instrument in self.instruments}
        if name not in by_name:
            raise InputError(f"there is no instrument {quoted(name)}{nearest(name, by_name)}")
        return by_name[name]

    def sensor(self, quantity: str) -> Sensor | None:
        return next((b.sensor for b in self.bindings if quantity in b.quantities), None)

    def by_port(self) -> dict[str, list[Instrument]]:
        ports: dict[str, list[Instrument]] = {}
        for instrument in self.instruments:
            ports.setdefault(instrument.port, []).append(instrument)
        return ports


def _once_each(names: Iterable[str], complaint: str) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(complaint.format(name))


def _check_bus(port: str, sharing: list[Instrument]) -> None:
    profiles = [instrument.effective for instrument in sharing]
    names = " and ".join(instrument.name for instrument in sharing)
    if not all(profile.modbus for profile in profiles):
        raise InputError(f"{names} are on {port}, but only Modbus instruments can share a port")
    if len({profile.port_settings for profile in profiles}) > 1:
        raise InputError(f"{names} share {port}, so they need the same port settings")
    # One sensor under two names would count as two independent sources of error.
    _once_each(
        (
            f"address {profile.address}, function {place.function}, register {place.register}"
            for profile in profiles
            for channel in profile.channels
            if (place := channel.location)
        ),
        "two instruments on one port read {}",
    )


def rig_folder() -> Path:
    return tables.user_folder("rigs")


def rig_path(name_or_path: str) -> Path:
    """A name is that of a rig in the user's folder; anything that ends in .toml is a file."""
    name = name_or_path.strip()
    if name.lower().endswith(".toml"):
        return Path(name).expanduser()
    if not name or not name.isprintable() or set(name) & set("/\\"):
        raise InputError(f"{quoted(name)} is not a rig's name, and does not end in .toml")
    return rig_folder() / f"{name}.toml"


def list_rigs() -> list[Path]:
    return tables.toml_files(rig_folder())


def load_rig(path: Path) -> Rig:
    table = tables.read_table(path)
    with within(path):
        allow_keys(table, ("instrument", "binding"))
        return Rig(
            each(table, "instrument", lambda item: _instrument(item, path.parent)),
            each(table, "binding", _binding),
        )


def _instrument(table: Table, folder: Path) -> Instrument:
    source = entry(table, "profile", str)
    profile = load_profile(folder / source if source.lower().endswith(".toml") else source)
    values = _read_settings(table, instrument_settings(profile), "profile", "simulated")
    return Instrument(profile=profile, simulated=entry(table, "simulated", bool, False), **values)


def _binding(table: Table) -> Binding:
    values = _read_settings(table, SENSOR_SETTINGS, "instrument", "channel", "quantities")
    sensor = Sensor(entry(table, "instrument", str), entry(table, "channel", str), **values)
    return Binding(sensor, tuple(entries(table, "quantities", str)))


def _read_settings(table: Table, settings: Sequence[Setting], *other_keys: str) -> Table:
    names = [setting.name for setting in settings]
    allow_keys(table, [*names, *other_keys])
    return parse_settings(settings, {name: parsed(table, name, str, "") for name in names})


def save_rig(rig: Rig, path: Path) -> None:
    """Replace the file in one step, so that a crash leaves either the old rig or the new."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(_to_toml(rig).encode())
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise StorageError(f"cannot save {path}: {error.strerror}") from None


def _to_toml(rig: Rig) -> str:
    sections = [f"format = {tables.FORMAT}\n"]
    for instrument in rig.instruments:
        table: Table = {"name": instrument.name, "profile": instrument.profile.source}
        table |= show_settings(instrument_settings(instrument.profile), instrument)
        sections.append(_section("instrument", table | {"simulated": instrument.simulated}))
    for binding in rig.bindings:
        sensor = binding.sensor
        table = {"instrument": sensor.instrument, "channel": sensor.channel}
        table |= {"quantities": binding.quantities, **show_settings(SENSOR_SETTINGS, sensor)}
        sections.append(_section("binding", table))
    return "\n".join(sections)


def _section(name: str, table: Table) -> str:
    return f"[[{name}]]\n" + tomli_w.dumps({key: value for key, value in table.items() if value})
