"""What a water calorimeter reads in a run, whether it is measuring or being calibrated."""

from collections.abc import Iterator
from datetime import date

from fieldtool.entry.units import with_unit
from fieldtool.messages import gettext
from fieldtool.methods import atmosphere
from fieldtool.methods.common import enough_runs
from fieldtool.model.doubt import doubt
from fieldtool.model.facts import Facts, Nearness
from fieldtool.model.method import ReferenceConditions
from fieldtool.model.outcome import Check, Output, Result, Run, Status, check
from fieldtool.model.quantity import Owner, Quantity, Spread, Stage, Ties
from fieldtool.uncertainty.sources import limit

# Net over gross: 0.90 to 0.91 for natural gases, from 0.85 for hydrogen to 1 for carbon monoxide.
_NATURAL_GAS, _NET_SHARE, _ANY_NET_SHARE = (28, 50), (0.885, 0.92), (0.83, 1.0)

REFERENCE_CONDITIONS = ReferenceConditions(
    gettext("dry gas"),
    ((gettext("Temperature"), 20, "degC"), (gettext("Pressure"), 101.325, "kPa")),
)
RESULT_SPREAD = Spread(percent=2)


def check_run(run: Run) -> Iterator[Check]:
    yield from atmosphere.check_barometer(run)
    if "raw" not in run.values:
        return
    facts, values = run.facts, run.values
    if values["temperature_rise"] <= 0:
        yield Check(
            "heat",
            Status.FAIL,
            gettext("the outlet water is no warmer than the inlet"),
            refuses=True,
        )
    if values["water"] <= 0:
        yield Check(
            "heat", Status.FAIL, gettext("the tare is not less than the water mass"), refuses=True
        )
    if Nearness.NOT_ENTERED < facts.nearness("K") < facts.nearness("gas_temperature"):
        owner = facts.readings("K")[0].scope
        yield Check(
            "K",
            Status.WARNING,
            gettext("the K of {owner} replaces the one from this run's gas", owner=owner),
        )
    if "water_tare" in facts.habit and not facts.has("water_tare"):
        yield Check("tare", Status.WARNING, gettext("no water tare, though the run before had one"))
    inlets, outlets = (len(facts.readings(f"{end}_temperature")) for end in ("inlet", "outlet"))
    if "inlet_temperature" in run.used and inlets != outlets:
        yield Check(
            "pairs",
            Status.WARNING,
            gettext("{inlets} inlet and {outlets} outlet readings", inlets=inlets, outlets=outlets),
        )


def check_runs(gross: Result) -> Iterator[Check]:
    if gross.n > 1:
        furthest = gross.furthest
        off = abs(furthest.value - gross.value)
        if gross.value <= 25:
            allowed, rule = 0.25, with_unit(0.25, "MJ/m^3")
        else:
            allowed, rule = gross.value / 100, "1 %"
        if off <= allowed:
            yield Check(
                "repeatability", Status.OK, gettext("runs within {rule} of the mean", rule=rule)
            )
        else:
            message = gettext(
                "run {run} is {off:.3f} MJ/m³ from the mean, over {rule}",
                run=furthest.run,
                off=off,
                rule=rule,
            )
            brief = gettext("is {off:.3f} MJ/m³ from the mean, over {rule}", off=off, rule=rule)
            yield Check("repeatability", Status.FAIL, message, run=furthest.run, brief=brief)
    yield enough_runs(gross.n, advised=5)


def check_net(gross: Result, net: Result, facts: Facts) -> Iterator[Check]:
    below = 0 < net.value < gross.value
    yield check(
        "net_below_gross",
        below,
        gettext("net is below gross"),
        gettext("net is not between zero and gross; check the condensate"),
    )
    for entry in facts.readings("condensate_mass") if below else ():
        if finding := unlikely_net(gross.value, net.value):
            volume = facts.readings("condensate_gas_volume")[-1]
            yield doubt(
                facts,
                "net_share",
                entry,
                gettext("with its gas volume {finding}", finding=finding),
                volume,
            )


def unlikely_net(gross: float, net: float) -> str | None:
    natural = _NATURAL_GAS[0] <= gross <= _NATURAL_GAS[1]
    low, high = _NET_SHARE if natural else _ANY_NET_SHARE
    share = net / gross
    if low <= share <= high:
        return None
    figures = {"share": share, "low": low, "high": high}
    if natural:
        return gettext(
            "makes net {share:.3f} of gross, where a natural gas has {low:g} to {high:g}", **figures
        )
    return gettext(
        "makes net {share:.3f} of gross, where a fuel gas has {low:g} to {high:g}", **figures
    )


def check_calibration_date(stated: str | None, measured_on: date) -> Check:
    if stated is None:
        return Check("calibration", Status.WARNING, gettext("no calibration date is stated"))
    day = date.fromisoformat(stated)
    if day > measured_on:
        return Check(
            "calibration",
            Status.WARNING,
            gettext("the calibration date {day} is after the runs", day=day),
        )
    return check(
        "calibration",
        (measured_on.year - 1, measured_on.month, measured_on.day) < (day.year, day.month, day.day),
        gettext("calibrated on {day}", day=day),
        gettext("the calibration of {day} is a year old or more", day=day),
    )


RULES = {
    **atmosphere.RULES,
    "repeatability": gettext(
        "Every run is within 0.25 MJ/m³ of a mean up to 25 MJ/m³, or 1 % above that."
    ),
    "runs": gettext("At least three runs; five are advised."),
    "net_below_gross": gettext("The net value is below the gross value."),
    "net_share": gettext("Net over gross is what the hydrogen in a fuel gas allows."),
    "heat": gettext("The water has a mass, and is warmed."),
    "K": gettext("A typed K does not override conditions that were read nearer to the run."),
    "tare": gettext("Runs are weighed alike."),
    "pairs": gettext("Inlet and outlet are read in pairs."),
}

STEPS = (
    *atmosphere.STEPS,
    Output("vapour_pressure", gettext("Vapour"), "kPa", ".3f"),
    Output("K", "K", "", ".5f"),
    Output("meter_factor", gettext("f meter"), "", ".4f"),
    Output("temperature_rise", gettext("Rise"), "K", ".3f"),
    Output("raw", gettext("Before f"), "MJ/m^3", ".3f"),
)

_WATER = Spread(0.4, series=0.15, drifts=True)

# fmt: off
QUANTITIES = (
    Quantity(
        "meter_error", gettext("Gas meter error"), "%", uncertainty=limit(0.1),
        possible=(-50, 50), usual=(-3, 3), example="-0.4",
        help=gettext(
            "Signed, from the gas meter's certificate: <meter_factor> = 1 − <meter_error> / 100."
        ),
    ),
    *atmosphere.QUANTITIES,
    Quantity(
        "gas_temperature", gettext("Gas temperature"), "degC", uncertainty=limit(0.5),
        possible=(-10, 95), usual=(5, 40), example="18.2",
        owner=Owner.ROOM, averaged=True, spread=Spread(0.7, drifts=True),
        help=gettext(
            "In the wet gas meter. It gives the vapour pressure, and enters K = 293 (atmosphere +"
            " <gas_pressure> − vapour) / ((273 + <gas_temperature>) 101.325)."
        ),
    ),
    Quantity(
        "gas_pressure", gettext("Gas pressure"), "kPa", uncertainty=limit(0.010),
        possible=(-10, 1000), usual=(0, 5), example="0.26",
        owner=Owner.ROOM, averaged=True, spread=Spread(0.15),
        help=gettext(
            "Gauge pressure in the gas meter. It enters K = 293 (atmosphere + <gas_pressure> −"
            " vapour) / ((273 + <gas_temperature>) 101.325)."
        ),
    ),
    Quantity(
        "inlet_temperature", gettext("Inlet water"), "degC", uncertainty=limit(0.085),
        possible=(0, 100), usual=(2, 35), example="14.13",
        owner=Owner.RUN, averaged=True, repeats=10, spread=_WATER,
        help=gettext(
            "Read in turn with the outlet, usually ten times: rise = mean outlet − mean inlet."
            " Enter on an empty line ends the pairs early."
        ),
    ),
    Quantity(
        "outlet_temperature", gettext("Outlet water"), "degC", uncertainty=limit(0.085),
        possible=(0, 100), usual=(10, 50), example="24.54",
        owner=Owner.RUN, averaged=True, repeats=10, spread=_WATER,
        help=gettext(
            "Read in turn with the inlet, usually ten times: rise = mean outlet − mean inlet."
        ),
    ),
    Quantity(
        "temperature_rise", gettext("Temperature rise"), "K", uncertainty=limit(0.12),
        difference=True, possible=(0.01, 100), usual=(3, 25), example="10.35", owner=Owner.RUN,
        averaged=True, spread=Spread(0.15),
        help=gettext("In place of the inlet and outlet readings."),
    ),
    Quantity(
        "gas_volume", gettext("Gas volume"), "dm^3", uncertainty=limit(0.02),
        possible=(0.001, 1e4), usual=(1, 50), example="4", owner=Owner.RUN, preset=True,
        spread=Spread(percent=0.8),
        help=gettext(
            "Burnt while the water was collected, as the meter shows it: <raw> = c · water · rise"
            " / (1000 · <gas_volume> · <meter_factor> · K)."
        ),
    ),
    Quantity(
        "water_tare", gettext("Water tare"), "g", uncertainty=limit(1),
        possible=(0, 1e6), usual=(0, 1e4), example="850", owner=Owner.RUN,
        spread=Spread(20), ties=Ties(tare_of="water_mass"),
        help=gettext("Optional. The empty vessel: water = <water_mass> − <water_tare>."),
    ),
    Quantity(
        "water_mass", gettext("Water mass"), "g", uncertainty=limit(1),
        possible=(0.001, 1e6), usual=(300, 2e4), example="3500", owner=Owner.RUN,
        spread=Spread(percent=0.8),
        help=gettext(
            "The water collected, with its vessel if a tare is entered: <raw> = c · water · rise /"
            " (1000 · <gas_volume> · <meter_factor> · K)."
        ),
    ),
    Quantity(
        "condensate_mass", gettext("Condensate mass"), "g", uncertainty=limit(1),
        possible=(0, 1e5), usual=(1, 1000), example="60.5", owner=Owner.POINT,
        asked_at=Stage.CLOSING,
        help=gettext(
            "Often one collection for the whole session: <net> = (<raw> − r · condensate / (1000 ·"
            " <condensate_gas_volume> · <meter_factor> · K)) · <net_factor>."
        ),
    ),
    Quantity(
        "condensate_gas_volume", gettext("Condensate gas volume"), "dm^3", uncertainty=limit(0.02),
        possible=(0.001, 1e5), usual=(2, 500), example="40.5", owner=Owner.ANY_POINT,
        asked_at=Stage.CLOSING, ties=Ties(measured_with="condensate_mass"),
        help=gettext("Burnt while the condensate was collected, as the meter shows it."),
    ),
    Quantity(
        "condensate_tare", gettext("Condensate tare"), "g", uncertainty=limit(0.5),
        possible=(0, 1e5), usual=(0, 1000), example="35", owner=Owner.ANY_POINT,
        asked_at=Stage.CLOSING, ties=Ties(tare_of="condensate_mass"),
        help=gettext(
            "Optional. The empty vessel: condensate = <condensate_mass> − <condensate_tare>."
        ),
    ),
    Quantity(
        "K", "K", "", uncertainty=limit(0.001),
        possible=(0.01, 20), usual=(0.7, 1.2), example="1.003", group=gettext("Constants"),
        owner=Owner.RUN, asked_at=Stage.SETUP,
        help=gettext("Optional. Replaces the K computed from the barometer and the gas."),
    ),
    Quantity(
        "water_heat_capacity", gettext("Heat capacity"), "J/(g K)", default=4.187,
        uncertainty=limit(0.008),
        possible=(1, 10), usual=(4.15, 4.25), example="4.187", group=gettext("Constants"),
        help=gettext("The c of water. Its limit spans water from 10 to 30 °C."),
    ),
    Quantity(
        "latent_heat", gettext("Latent heat"), "J/g", default=2454.0, uncertainty=limit(25),
        possible=(100, 1e4), usual=(2200, 2600), example="2454", group=gettext("Constants"),
        help=gettext("The r that the condensate gave up."),
    ),
)
# fmt: on
