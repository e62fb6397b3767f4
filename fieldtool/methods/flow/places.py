"""A place on a rig, such as the bell or the meter, with its pressure and temperature."""

from dataclasses import replace
from typing import NamedTuple

from fieldtool.messages import gettext, named
from fieldtool.methods import atmosphere
from fieldtool.model.inputs import Inputs
from fieldtool.model.quantity import Owner, Quantity, Spread, Ties
from fieldtool.real import Real
from fieldtool.uncertainty.sources import limit


class Place(NamedTuple):
    name: str
    # Absolute, in kPa; and in kelvin.
    p: Real
    T: Real

    @property
    def noun(self) -> str:
        return _WORDS[self.name].noun


class _Words(NamedTuple):
    noun: str
    where: str
    # The labels of its quantities.
    overpressure: str
    pressure: str
    temperature: str


def _further_reference(number: int) -> _Words:
    return _Words(
        gettext("reference meter {number}", number=number),
        gettext("in that meter"),
        gettext("Reference {number} overpressure", number=number),
        gettext("Reference {number} pressure", number=number),
        gettext("Reference {number} temperature", number=number),
    )


_WORDS = {
    "bell": _Words(
        gettext("bell"),
        gettext("in the bell"),
        gettext("Bell overpressure"),
        gettext("Bell pressure"),
        gettext("Bell temperature"),
    ),
    "nozzle": _Words(
        gettext("nozzle"),
        gettext("before the nozzle"),
        gettext("Nozzle overpressure"),
        gettext("Nozzle pressure"),
        gettext("Nozzle temperature"),
    ),
    "meter": _Words(
        gettext("meter"),
        gettext("in the meter"),
        gettext("Meter overpressure"),
        gettext("Meter pressure"),
        gettext("Meter temperature"),
    ),
    "tank_start": _Words(
        gettext("tank start"),
        gettext("in the tank at the start"),
        gettext("Tank start overpressure"),
        gettext("Tank start pressure"),
        gettext("Tank start temperature"),
    ),
    "tank_end": _Words(
        gettext("tank end"),
        gettext("in the tank at the end"),
        gettext("Tank end overpressure"),
        gettext("Tank end pressure"),
        gettext("Tank end temperature"),
    ),
    "line_start": _Words(
        gettext("line start"),
        gettext("in the line at the start"),
        gettext("Line start overpressure"),
        gettext("Line start pressure"),
        gettext("Line start temperature"),
    ),
    "line_end": _Words(
        gettext("line end"),
        gettext("in the line at the end"),
        gettext("Line end overpressure"),
        gettext("Line end pressure"),
        gettext("Line end temperature"),
    ),
    "reference": _Words(
        gettext("reference meter"),
        gettext("in that meter"),
        gettext("Reference overpressure"),
        gettext("Reference pressure"),
        gettext("Reference temperature"),
    ),
    **{f"reference{number}": _further_reference(number) for number in (2, 3, 4)},
}


# The sources that a vessel's two ends share, for `Quantity.source_label` to find.
SHARED_SOURCES = (
    gettext("Tank overpressure"), gettext("Tank pressure"), gettext("Tank temperature"),
    gettext("Line overpressure"), gettext("Line pressure"), gettext("Line temperature"),
)  # fmt: skip


class Places:
    """One run's places. Gauge pressures all stand on one corrected barometer."""

    def __init__(self, x: Inputs) -> None:
        self._x, self._absolute = x, False
        self.steps: dict[str, Real] = {}
        # What leaks between the standard and the item, in kg/s.
        self.lost: Real = 0.0

    def at(self, name: str, *, usually_absolute: bool = False) -> Place:
        x, absolute, gauge = self._x, f"{name}_pressure", f"{name}_overpressure"
        # Until it is read, a pressure is asked for in the same way as the one before it.
        if usually_absolute or self._absolute:
            chosen = x.choose((absolute,), (gauge,))
        else:
            chosen = x.choose((gauge,), (absolute,))
        self._absolute = chosen == absolute
        if not self._absolute and "atmospheric_pressure" not in self.steps:
            self.steps |= atmosphere.corrected(x)
        p = x[absolute] if self._absolute else self.steps["atmospheric_pressure"] + x[gauge]
        self.steps[absolute] = p
        return Place(name, p, x[f"{name}_temperature"] + 273.15)


def quantities(
    name: str, examples: str = "2.0 105.325 20.1"
) -> tuple[Quantity, Quantity, Quantity]:
    """A place's overpressure, absolute pressure and temperature, with an example of each."""
    gauge, absolute, temperature = examples.split()
    words = _WORDS[name]
    # fmt: off
    return (
        Quantity(
            f"{name}_overpressure", words.overpressure, "kPa", uncertainty=limit(0.010),
            possible=(-120, 1e5), usual=(-10, 1e4), example=gauge, owner=Owner.RUN, averaged=True,
            spread=Spread(0.04, percent=1),
            help=gettext(
                "Gauge, {where}: p = atmosphere + {overpressure}.",
                where=words.where, overpressure=named(f"{name}_overpressure"),
            ),
        ),
        Quantity(
            f"{name}_pressure", words.pressure, "kPa",
            uncertainty=limit(0.1, "normal", relative=True), possible=(1, 1e5), usual=(70, 1e4),
            example=absolute, owner=Owner.RUN, averaged=True,
            spread=Spread(0.08, percent=0.08, drifts=True),
            help=gettext(
                "Absolute, {where}, in place of the overpressure and the barometer.",
                where=words.where,
            ),
        ),
        Quantity(
            f"{name}_temperature", words.temperature, "degC", uncertainty=limit(0.15, "normal"),
            possible=(-60, 350), usual=(0, 45), example=temperature, owner=Owner.RUN, averaged=True,
            spread=Spread(0.3, series=0.15, drifts=True),
            help=gettext("Of the gas {where}: ρ = p / (Z R T).", where=words.where),
        ),
    )
    # fmt: on


def before_and_after(vessel: str, start: str, end: str) -> list[Quantity]:
    """A vessel at a run's start and end. One gauge reads both, as does one thermometer."""
    found = []
    for moment, other, examples in (("start", "end", start), ("end", "start", end)):
        name = f"{vessel}_{moment}"
        gauge, absolute, temperature = quantities(name, examples)
        gauge = replace(gauge, usual=(-105, 1e4))
        absolute = replace(absolute, possible=(0, 1e5), usual=(0, 1e4))
        for quantity in (gauge, absolute, temperature):
            assert quantity.spread
            found.append(
                replace(
                    quantity,
                    source=quantity.name.replace(name, vessel),
                    ties=Ties(other_end=quantity.name.replace(name, f"{vessel}_{other}")),
                    spread=replace(quantity.spread, extent=True),
                )
            )
    return found
