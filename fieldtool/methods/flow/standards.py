"""The standards. Each gives a mass flow, in kg/s, and the gas that it measured.

Volumes are entered in dm³ and flows in m³/h.
"""

from collections.abc import Callable
from typing import NamedTuple

from fieldtool.messages import formula, gettext, joined, named, off_screen
from fieldtool.methods.flow import calibrated_nozzle, error_curve, throat
from fieldtool.methods.flow.places import Places
from fieldtool.methods.flow.working_gas import WorkingGas
from fieldtool.model.inputs import Inputs
from fieldtool.model.outcome import Check, Status
from fieldtool.real import Real, nominal

REFERENCES = ("reference", "reference2", "reference3", "reference4")
# A tank's content must change by this share of itself, which is a few times what it is known to.
_LEAST_CHANGE = 0.005


class Supply(NamedTuple):
    mass_flow: Real
    gas: WorkingGas
    # At the standard, where a leak's flow is stated.
    density: Real
    # For a tank that fills, the pressure that the item ends up working against.
    back_pressure: float | None = None


def bell(x: Inputs, places: Places, *, refuses: bool = True) -> Supply:
    place = places.at("bell")
    gas = WorkingGas(x, place, refuses=refuses)
    timed = x.choose(("bell_volume", "duration"), ("bell_flow",)) == "bell_volume"
    flow = x["bell_volume"] / 1000 / x["duration"] if timed else x["bell_flow"] / 3600
    if x.has("bell_expansion"):
        flow = flow * (1 + x["bell_expansion"] * (place.T - 293.15))
    K = gas.Z(place)
    density = 1000 * place.p / (K * gas.R * place.T)
    places.steps.update(bell_flow=3600 * flow, K=K)
    return Supply(density * flow, gas, density)


def reference_meters(x: Inputs, places: Places) -> Supply:
    meters = [places.at(name) for name in _meters_in_use(x)]
    gas = WorkingGas(x, meters[0])
    densities = [gas.density(meter) for meter in meters]
    mass_flow = 0.0
    for meter, density in zip(meters, densities, strict=True):
        indicated = indicated_flow(
            x, meter.name, pulse_factor=error_curve.pulse_factor(x, meter.name)
        )
        error = error_curve.error_of(x, meter, gas, 3600 * nominal(indicated))
        mass_flow = mass_flow + density * indicated / (1 + error / 100)
        places.steps.update({f"{meter.name}_flow": 3600 * indicated, f"{meter.name}_error": error})
    return Supply(mass_flow, gas, densities[0])


def tank(x: Inputs, places: Places) -> Supply:
    start, end = (places.at(name, usually_absolute=True) for name in ("tank_start", "tank_end"))
    gas = WorkingGas(x, None)
    before, after = gas.density(start), gas.density(end._replace(T=end.T + x["tank_settling"]))
    fills = nominal(after) > nominal(before)
    gained = after - before if fills else before - after
    if nominal(gained) <= _LEAST_CHANGE * max(nominal(before), nominal(after)):
        gained = x.refuse(
            "tank", gettext("the tank's content did not change between its start and its end")
        )
    mass_flow = x["tank_volume"] / 1000 * gained / x["duration"]
    return Supply(mass_flow, gas, (before + after) / 2, nominal(end.p) if fills else None)


def nozzle(x: Inputs, places: Places) -> Supply:
    inlet = places.at("nozzle")
    gas = WorkingGas(x, inlet)
    if x.choose(("discharge_coefficient",), ("nozzle_calibration",)) == "discharge_coefficient":
        mu, diameter, pipe = x["discharge_coefficient"], x["throat_diameter"], None
    else:
        mu, diameter, pipe = calibrated_nozzle.calibrated(x, gas)
    density = gas.density(inlet)
    flow = throat.ideal_flow(x, places, gas, inlet, diameter, pipe)
    mass_flow = mu * flow.mass_flow / gas.humidity_allowance()
    places.steps.update(flow.conditions(x, mass_flow), discharge_coefficient=mu)
    return Supply(mass_flow, gas, density)


STANDARDS: dict[str, Callable[[Inputs, Places], Supply]] = {
    "bell": bell,
    "reference-meter": reference_meters,
    "pvtt": tank,
    "nozzle": nozzle,
}


def at_item(x: Inputs, places: Places, supply: Supply) -> Real:
    """The mass flow through the item: the standard's, less the leak and what the line stored."""
    tested = x.choose(("leak_flow",), ("leak_volume", "leak_duration")) == "leak_volume"
    leak = 3.6 * x["leak_volume"] / x["leak_duration"] if tested else x["leak_flow"]
    places.steps["leak_flow"] = leak
    lost = places.lost = supply.density * leak / 3600
    mass_flow = supply.mass_flow * (1 + x.error("standard_drift") / 100) - lost
    if x.has("line_volume"):
        start, end = (places.at(name, usually_absolute=True) for name in ("line_start", "line_end"))
        gained = supply.gas.density(end) - supply.gas.density(start)
        stored = x["line_volume"] / 1000 * gained / x["duration"]
        places.steps["stored_flow"] = 3600 * stored
        mass_flow = mass_flow + stored if _is_upstream(x, supply) else mass_flow - stored
    if nominal(mass_flow) <= 0:
        message = gettext("the leak and the gas stored in the line are not less than the flow")
        x.findings.append(Check("leak", Status.FAIL, message, refuses=True))
    places.steps.update(mass_flow=3600 * mass_flow, R=supply.gas.R)
    return mass_flow


def indicated_flow(
    x: Inputs, meter: str, *, index: bool = False, pulse_factor: float | None = None
) -> Real:
    """What a meter shows, in m³/s: from a volume, from pulses, or from its `index` read twice.

    `pulse_factor` is the one that its curve holds for, and takes the place of any that is entered.
    """
    by_volume, by_pulses = (f"{meter}_volume",), (f"{meter}_pulses",)
    ways: list[tuple[str, ...]]
    if x.has(f"{meter}_pulse_factor") or pulse_factor:
        ways = [by_pulses, by_volume]
    else:
        ways = [by_volume, by_pulses]
    if index:
        ways.append((f"{meter}_start", f"{meter}_end"))
    way = x.choose(*ways).removeprefix(f"{meter}_")
    if way == "pulses":
        volume = x[f"{meter}_pulses"] / (pulse_factor or x[f"{meter}_pulse_factor"])
    elif way == "start":
        volume = (x[f"{meter}_end"] - x[f"{meter}_start"]) / 1000
        if nominal(volume) <= 0:
            message = gettext(
                "the index ran backwards, or stood still: {end} is not above {start}",
                end=named(f"{meter}_end"),
                start=named(f"{meter}_start"),
            )
            if nominal(volume) == 0 and x.facts.has("positions"):
                advice = gettext("the menu takes a stuck meter off")
                message = off_screen(message, joined("; ", [message, advice]))
            volume = x.refuse("index", message)
    else:
        volume = x[f"{meter}_volume"] / 1000
    own_time = x.has(f"{meter}_duration")
    return volume / x[f"{meter}_duration" if own_time else "duration"]


def _meters_in_use(x: Inputs) -> list[str]:
    """A further meter counts once anything of it is entered, unless it counted 0 in this run."""
    entered = {name.partition("_")[0] for kind, name in x.facts.in_force if kind == "reading"}
    stated = [name for name in REFERENCES[1:] if name in entered]
    if unused := [name for name in REFERENCES[1:] if name not in entered]:
        x.offered.update((f"{unused[0]}_error", f"{unused[0]}_curve"))
    counts = ((name, f"{name}_{way}") for name in stated for way in ("volume", "pulses"))
    shut = {name: count for name, count in counts if x.facts.value(count) == 0}
    for count in shut.values():
        x.setting(count)
    return [REFERENCES[0], *(name for name in stated if name not in shut)]


def _is_upstream(x: Inputs, supply: Supply) -> bool:
    if supply.back_pressure is None:
        return bool(x.setting("item_position") == "upstream")
    if x.has("item_position") and x.setting("item_position") == "downstream":
        message = gettext("the tank fills, so the item is taken as upstream of it")
        x.findings.append(Check("item_position", Status.WARNING, message))
    return True


FORMULA = joined(
    "\n",
    [
        "ρ = p / (Z R T)",
        gettext("bell: {formula}", formula=formula("q_m = ρ · <bell_volume> / <duration>")),
        gettext(
            "reference meters: {formula}",
            formula=formula("q_m = Σ ρ Q / (1 + <reference_error> / 100)"),
        ),
        gettext("tank: {formula}", formula=formula("q_m = <tank_volume> · |Δρ| / <duration>")),
        gettext(
            "at the item: {formula}",
            formula=formula("q_m − ρ · <leak_flow> ∓ <line_volume> · Δρ / <duration>"),
        ),
    ],
)
