"""Ion activity by a selective electrode, after Vasilevskyi and Didych (2014)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fieldtool.methods import common
from fieldtool.methods.ion import electrode
from fieldtool.model.facts import Facts
from fieldtool.model.inputs import Inputs
from fieldtool.model.method import ComparisonRules, Entrant, Method
from fieldtool.model.outcome import Check, Output, Result, Run, Status
from fieldtool.model.plot import Plot
from fieldtool.real import Real, known, nominal
from fieldtool.uncertainty.line import Line, fit_line, residual_uncertainties
from fieldtool.uncertainty.rounding import to_place_of
from fieldtool.uncertainty.sources import Source, standard

_CHARGES = {"f": -1.0, "no3": -1.0, "k": 1.0, "nh4": 1.0}


def model(x: Inputs) -> dict[str, Real]:
    signal = _signal(x)
    values = {"nernst_slope": signal.slope}
    if not signal.from_meter:
        values["potential"] = signal.potential
    calibration = x.across_runs(_calibrate, signal.from_meter, _charge(x), _ion(x.facts))
    if calibration:
        values |= calibration.summary()
    if x.has("standard_pX"):
        return values | {"standard_pX": x.setting("standard_pX"), "response": signal.potential}

    if not calibration and x.across_runs(_has_standards, _ion(x.facts)):
        values["unused_standards"] = 1.0
    if calibration:
        if nominal(calibration.line.slope) == 0:
            raise ArithmeticError("the standards all read alike, so the electrode does not respond")
        pX = calibration.line.inverse(signal.potential) / signal.slope
    elif signal.from_meter:
        pX = (signal.potential - x.error("standard_potential", at=_stated_U0(x))) / signal.slope
    else:
        values["standard_potential"] = x["standard_potential"]
        pX = (signal.potential - values["standard_potential"]) / signal.slope
    pX = pX + x["electrode"] + (x["converter_nonlinearity"] if "counts" in x.used else 0.0)
    return values | {"pX": pX, "activity": 10 ** -nominal(pX)}


@dataclass(frozen=True)
class _Signal:
    """An electrode's potential in mV, and Nernst's slope for it in mV per pX."""

    potential: Real
    slope: Real
    from_meter: bool


def _signal(x: Inputs) -> _Signal:
    slope = -0.1984 * (273.16 + x["temperature"] + x["amplifier_drift"]) / _charge(x)
    way = x.choose(("potential",), ("counts",), ("pX",))
    if way == "pX":
        # A meter has divided by the slope already; undo that, so that one formula serves.
        return _Signal(x["pX"] * slope, slope, from_meter=True)
    if way == "potential":
        return _Signal(x["potential"], slope, from_meter=False)
    ticks = x["clock_frequency"] * 1e6 * x["time_constant"] * 1e-3
    volts = x["reference_voltage"] * ticks / (x["gain"] * x["counts"])
    return _Signal(1000 * volts, slope, from_meter=False)


def _charge(x: Inputs) -> float:
    x.offered.add("ion")
    if not x.facts.has("charge"):
        ion = x.setting("ion")
        if ion is None or _usual_charge(ion):
            return _usual_charge(ion) or math.nan
    return float(x.setting("charge") or math.nan)


def _usual_charge(ion: str | None) -> float | None:
    return _CHARGES.get(_plain(ion))


def _plain(ion: str | None) -> str:
    return (ion or "").casefold().rstrip("+-−")


def _ion(facts: Facts) -> str:
    return _plain(facts.value("ion"))


def _may_be(ion: str, facts: Facts) -> bool:
    """False where a run names another ion, and so was read with another electrode."""
    return not ion or _ion(facts) in ("", ion)


def _stated_U0(x: Inputs) -> float:
    return float(x.facts.value("standard_potential") or 0.0)


@dataclass(frozen=True)
class _Calibration:
    """Potential against Nernst's slope times pX: the intercept is U0, the slope a share of his."""

    line: Line
    standards: Sequence[float]

    def summary(self) -> dict[str, Real]:
        return {
            "standard_potential": self.line.at(0.0),
            "slope_share": 100 * self.line.slope,
            "standards": float(len(self.standards)),
            "lowest_standard": min(self.standards),
            "highest_standard": max(self.standards),
        }


def _calibrate(
    x: Inputs, runs: Sequence[Inputs], from_meter: bool, charge: float, ion: str
) -> _Calibration | None:
    """A line through this ion's standards that were read in the same way, if there are any."""
    standards, ideal, read = [], [], []
    for run in runs:
        if run.has("standard_pX") and _may_be(ion, run.facts) and _charge(run) == charge:
            signal = _signal(run)
            if signal.from_meter == from_meter and known(signal.potential, signal.slope):
                standards.append(run.setting("standard_pX"))
                ideal.append(signal.slope * run.separately("standard_pX"))
                read.append(signal.potential)
    if len(standards) < 2:
        return _Calibration(Line(ideal[0], read[0], 1.0), standards) if standards else None
    if len(set(standards)) == 1:
        return _Calibration(Line(math.nan, math.nan, math.nan), standards)
    line = fit_line(ideal, read)
    if len(standards) > 2:
        u_level, u_slope = residual_uncertainties([*map(nominal, ideal)], [*map(nominal, read)])
        level = _residual(x, "level", "mV", u_level, len(standards) - 2)
        slope = _residual(x, "slope", "", u_slope, len(standards) - 2)
        line = Line(line.centre, line.level + level, line.slope + slope)
    return _Calibration(line, standards)


def _has_standards(_: Inputs, runs: Sequence[Inputs], ion: str) -> bool:
    return any(run.has("standard_pX") and _may_be(ion, run.facts) for run in runs)


def _residual(x: Inputs, part: str, unit: str, u: float, dof: int) -> Real:
    source = Source(f"fit_{part}", f"Fit: {part}", unit, standard(u, dof), "runs", ensemble="fit")
    return x.uncertain(0.0, source)


def check_run(run: Run) -> Iterator[Check]:
    values, facts = run.values, run.facts
    usual = _usual_charge(facts.value("ion"))
    if usual and facts.has("charge") and facts.value("charge") != usual:
        message = f"{facts.value('ion')} has a charge of {usual:+g}, not {facts.value('charge'):+g}"
        yield Check("charge", Status.FAIL, message, refuses=True)
    if "unused_standards" in values and "pX" in values:
        message = "the standards are not used: they are unfinished, or were read in another way"
        yield Check("standards", Status.WARNING, message)
    if "standards" not in values:
        return
    low, high = values["lowest_standard"], values["highest_standard"]
    if "slope_share" not in values:
        message = f"the standards all have one pX, {low:g}, and give no slope: add a different one"
        yield Check("standards", Status.FAIL, message)
        return
    if facts.has("standard_potential"):
        yield Check("standards", Status.NOTE, "U0 is from the standards, not the one entered")
    if low == high:
        yield Check("slope", Status.NOTE, "one standard fixes U0; the slope is Nernst's")
        return
    share = values["slope_share"]
    status = Status.OK if 90 <= share <= 105 else Status.WARNING
    outside = "" if status is Status.OK else ", outside 90 to 105 %"
    yield Check("slope", status, f"the slope is {share:.1f} % of Nernst's{outside}")
    if "pX" in values and not low <= values["pX"] <= high:
        message = f"pX is outside the standards' range of {low:g} to {high:g}"
        yield Check("range", Status.WARNING, message)


def calibration_plot(runs: Sequence[Run]) -> Plot | None:
    standards = [run for run in runs if not run.void and "response" in run.values]
    read = [run.values for run in standards if _may_be(_ion(standards[-1].facts), run.facts)]
    if not read or "slope_share" not in read[-1]:
        return None
    fit = read[-1]
    slope = fit["nernst_slope"] * fit["slope_share"] / 100
    low, high = fit["lowest_standard"], fit["highest_standard"]
    U0 = fit["standard_potential"]
    return Plot(
        f"Calibration in mV: {slope:+.2f} per pX, {fit['slope_share']:.1f} % of Nernst's",
        "pX",
        [(values["standard_pX"], values["response"]) for values in read],
        ((low, U0 + slope * low), (high, U0 + slope * high)),
    )


def _different_ions(entrants: Sequence[Entrant], _: float | None) -> Iterator[str]:
    named = {_ion(run.facts): run.facts.value("ion") for e in entrants for run in e.runs}
    if len(ions := [name for name in named.values() if name]) > 1:
        yield f"Warning: the participants name different ions: {', '.join(ions)}."


def _activity(pX: Result) -> str:
    if abs(pX.value) > 30:
        return ""
    activity = 10**-pX.value
    return f"activity {float(to_place_of(activity, activity * math.log(10) * pX.U)):.4g} mol/L"


METHOD = Method(
    name="ion",
    title="Ion activity",
    summary="Ion activity by a selective electrode",
    basis="Ion activity by a selective electrode, after O. Vasilevskyi and V. Didych (2014).",
    formula="potential = reference_voltage · clock · time_constant / (gain · counts)\n"
    "pX = charge (U0 − potential) / (0.1984 mV/K · (273.16 + temperature))\n"
    "activity = 10^−pX mol/L\n"
    "With standards, U0 and a share of that slope are fitted to them.",
    revision=1,
    declared=(*electrode.QUANTITIES, *common.COMMON),
    model=model,
    steps=(
        Output("potential", "Potential", "mV", ".3f"),
        Output("standard_potential", "U0", "mV", ".3f"),
        Output("nernst_slope", "Nernst's slope", "mV/pX", "+.3f"),
        Output("slope_share", "Fitted slope", "%", ".2f"),
        Output("standard_pX", "Standard", "pX", ".3f"),
        Output("activity", "Activity", "mol/L", ".3e"),
    ),
    results=(Output("pX", "pX", "", ".4f", remark=_activity),),
    rules={
        "charge": "A stated charge is the named ion's.",
        "standards": "Standards differ in pX, and are read as the sample is.",
        "slope": "The fitted slope is 90 to 105 % of Nernst's.",
        "range": "A sample lies within the standards' range.",
    },
    check_run=check_run,
    check_point=lambda _: (),
    point_label="Sample",
    plot=calibration_plot,
    comparison=ComparisonRules(explain=_different_ions),
)
