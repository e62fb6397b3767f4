"""A rig: the instruments on a bench and the quantities that they feed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from fieldtool.errors import InputError
from fieldtool.instruments.rig.instrument import Instrument
from fieldtool.instruments.rig.sensor import Sensor
from fieldtool.text import nearest, quoted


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
