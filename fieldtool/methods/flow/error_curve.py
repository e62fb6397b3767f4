"""A reference meter's error against its flow, from a certificate's table or a `meter` session."""

import math
from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from statistics import fmean

from fieldtool.entry.tables.choices import Choices
from fieldtool.errors import InputError
from fieldtool.messages import gettext, named, recorded
from fieldtool.methods.flow import traced_standards
from fieldtool.methods.flow.calibrated_nozzle import COMPOSITION, GAS, gas_in_use
from fieldtool.methods.flow.places import Place
from fieldtool.methods.flow.working_gas import WorkingGas
from fieldtool.model.dependence import ABSENT, Dependence, departures
from fieldtool.model.doubt import doubt
from fieldtool.model.facts import Facts
from fieldtool.model.inputs import Inputs
from fieldtool.model.link import Link, Row, Rows
from fieldtool.model.outcome import Check, Result, Run, Status
from fieldtool.real import Real, known, nominal
from fieldtool.uncertainty.sources import Part, Source, standard

_PULSE_FACTOR = "meter_pulse_factor"
_DEPENDS_ON = (
    GAS,
    COMPOSITION,
    # Our own figure: a meter's error changes with the gas's density.
    Dependence("meter_pressure", gettext("pressure"), "kPa", 2),
    Dependence("meter_base_temperature", gettext("base temperature"), "degC"),
    Dependence(_PULSE_FACTOR, gettext("pulse factor"), "1/m^3"),
)
# A pulse factor within this share of the curve's is a corrected one, and not another output's.
_SAME_OUTPUT = 0.05
# In %: a curve with a larger error was misread.
_LARGEST_ERROR = 50
_OWN_PART = gettext("Reference meter")


def _curve_in_use(x: Inputs, meter: str) -> list[Row] | None:
    name, curve = f"{meter}_error", f"{meter}_curve"
    return None if x.choose((name,), (curve,)) == name else x.rows(curve)


def pulse_factor(x: Inputs, meter: str) -> float | None:
    """The one that the meter's curve holds for. With a corrected one, it would correct twice."""
    rows, name = _curve_in_use(x, meter), f"{meter}_pulse_factor"
    own = rows[0].get(_PULSE_FACTOR) if rows else None
    if not own or x.facts.value(name) == own:
        return None
    if not x.facts.has(name):
        return float(own)
    same_output = abs(x.facts.value(name) / own - 1) <= _SAME_OUTPUT
    curve = named(f"{meter}_curve")
    if same_output:
        finding = gettext(
            "is not the {factor:.10g} /m³ that {curve} holds for; the curve corrects that one, so"
            " it is used",
            factor=own,
            curve=curve,
        )
    else:
        finding = gettext(
            "is not the {factor:.10g} /m³ that {curve} holds for; is it another output?",
            factor=own,
            curve=curve,
        )
    stated, link = x.facts.readings(name)[-1], x.facts.readings(f"{meter}_curve")[-1]
    x.findings.append(doubt(x.facts, "linked_pulse_factor", stated, finding, link))
    return float(own) if same_output else None


def error_of(x: Inputs, meter: Place, gas: WorkingGas, flow: float) -> Real:
    """In %, at an indicated flow in m³/h. A curve is straight in the logarithm of the flow."""
    name, curve = f"{meter.name}_error", f"{meter.name}_curve"
    rows = _curve_in_use(x, meter.name)
    if rows is None:
        return x[name]
    x.findings += traced_standards.check_unused_uncertainty(x, name, curve)
    if not (known(flow) and flow > 0):
        return math.nan
    if not rows[0]["flow"] * (1 - 1e-9) <= flow <= rows[-1]["flow"] * (1 + 1e-9):
        message = gettext(
            "{flow:.4g} m³/h is outside {curve}, from {low:.4g} to {high:.4g} m³/h; its nearest"
            " end is used",
            flow=flow,
            curve=named(curve),
            low=rows[0]["flow"],
            high=rows[-1]["flow"],
        )
        x.findings.append(Check("curve_range", Status.WARNING, message))
    at = _interpolated(rows, flow)
    if known(meter.p, gas.R):
        now = gas_in_use(gas.name, nominal(gas.R), at) | {"meter_pressure": nominal(meter.p)}
        for departure in departures(_DEPENDS_ON, at, now | {"meter_base_temperature": ABSENT}):
            message = gettext(
                "{curve} is used with {departure}", curve=named(curve), departure=departure
            )
            x.findings.append(Check("curve_conditions", Status.WARNING, message))
    return _uncertain(x, meter.name, at)


def _interpolated(rows: Sequence[Row], flow: float) -> Row:
    after = bisect([row["flow"] for row in rows], flow)
    low, high = rows[max(after - 1, 0)], rows[min(after, len(rows) - 1)]
    share = (
        0 if low is high else math.log(flow / low["flow"]) / math.log(high["flow"] / low["flow"])
    )
    standards: dict[str, Row] = {}
    for row, weight in ((low, 1 - share), (high, share)):
        for key, each in traced_standards.by_key(row).items():
            summed = standards.setdefault(key, each | {"component": 0.0})
            summed["component"] += weight * each["component"]
    between = {key: low[key] + share * (high[key] - low[key]) for key in ("error", "u")}
    return (low if share < 0.5 else high) | between | {"standards": list(standards.values())}


def _uncertain(x: Inputs, meter: str, at: Row) -> Real:
    """A standard that another reference meter was calibrated on too is one source for both."""
    name, curve = f"{meter}_error", f"{meter}_curve"
    link, declared = x.facts.readings(curve)[-1].current, x.facts.statement("sensor", name)
    sensor = declared.current["sensor"] if declared else None
    origin = "calibration" if "fingerprint" in link else "certificate"
    standards, error, variance = traced_standards.by_key(at), at["error"], at["u"] ** 2
    in_common = set() if sensor else standards.keys() & _standards_of_others(x.facts, curve)
    for key in sorted(in_common):
        each = standards.pop(key)
        own_label, component = recorded(each["label"]), each["component"]
        label = gettext("{standard} behind the curves", standard=own_label)
        parts = (Part(key, own_label, 1.0),)
        shared = Source(f"shared {key}", label, "%", standard(abs(component)), origin, parts=parts)
        error, variance = error + x.share(shared, component), variance - component**2
    u = at["u"] if variance == at["u"] ** 2 else math.sqrt(max(0.0, variance))
    label = sensor or x.facts.quantities[curve].label
    own = traced_standards.parts_of(link, standards, u, _OWN_PART)
    return error + x.uncertain(
        0.0, Source(sensor or name, label, "%", standard(u), origin, name, parts=own)
    )


def _standards_of_others(facts: Facts, curve: str) -> set[str]:
    others = (q.name for q in facts.quantities.values() if q.link is LINK and q.name != curve)
    rows = (row for name in others for e in facts.readings(name) for row in e.current["rows"])
    return {key for row in rows for key in traced_standards.by_key(row)}


def _from_result(result: Result, runs: Sequence[Run]) -> Row:
    flow = fmean(run.values["meter_flow"] for run in runs)
    standards = traced_standards.traced(result.budget, result.latest.facts)
    return {"flow": flow, "error": result.value, "u": result.u, "standards": standards}


def _from_table(path: Path, choices: Choices) -> tuple[list[Row], Sequence[str]]:
    from fieldtool.entry.tables.error_table import read_errors

    points, notes = read_errors(path, choices)
    return [point._asdict() for point in points], notes


def _arrange(rows: list[Row]) -> None:
    rows.sort(key=lambda row: row["flow"])
    for low, high in pairwise(rows):
        if math.isclose(low["flow"], high["flow"]):
            raise InputError(
                gettext("the curve has the flow {flow:g} m³/h twice", flow=low["flow"])
            )
    if not all(
        row["flow"] > 0 and abs(row["error"]) <= _LARGEST_ERROR and row["u"] >= 0 for row in rows
    ):
        raise InputError(gettext("a curve's flows are above zero, and its errors within ±50 %"))


def _summary(rows: Sequence[Row]) -> str:
    return gettext("from {low:.4g} to {high:.4g} m³/h", low=rows[0]["flow"], high=rows[-1]["flow"])


LINK = Link(
    ("meter",),
    rows=Rows(
        "error",
        dict.fromkeys(("flow", "error", "u"), float),
        _from_result,
        _summary,
        _arrange,
        _from_table,
    ),
    depends_on=_DEPENDS_ON,
)
