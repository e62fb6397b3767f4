"""A gas meter's error of indication, on any standard that gives a mass flow."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fieldtool.messages import capitalised, formula, gettext, joined, ngettext, recorded
from fieldtool.methods.flow import (
    bench,
    calibrated_nozzle,
    equivalence,
    flow_rig,
    meter_curve,
    meter_range,
    meter_verdict,
    places,
    planned_flows,
    presentation,
    requirements,
    standard_quantities,
    standards,
    throat,
)
from fieldtool.methods.flow.meter_range import Range
from fieldtool.methods.flow.places import Places
from fieldtool.model.doubt import doubt
from fieldtool.model.facts import Facts
from fieldtool.model.history_rules import HistoryRules
from fieldtool.model.inputs import Inputs
from fieldtool.model.method import Method, Overall, Plan, Review
from fieldtool.model.outcome import Check, Output, Result, Run, Status
from fieldtool.model.quantity import Copying, Owner, Quantity, Spread, Stage, Ties
from fieldtool.real import Real, nominal
from fieldtool.uncertainty.conformity import DECISION_RULES
from fieldtool.uncertainty.sources import limit

_OF_THE_METER = ("meter_size", "meter_kind", "q_max", "q_t", "q_min", "nominal_flow")
_OF_THE_VERDICT = ("accuracy_class", "lower_limit", "upper_limit", "decision_rule", "requirements")
# No working meter is further off than this, in %.
_LARGEST_ERROR = 10
# In %: what a leak test's scale reading may add to U, where there are no limits.
_LEAK_TEST_ALLOWANCE = 1 / 3


def model(x: Inputs) -> dict[str, Real]:
    places = Places(x)
    supply = standards.STANDARDS[x.setting("standard")](x, places)
    meter, gas = places.at("meter"), supply.gas
    mass_flow = standards.at_item(x, places, supply)
    indicated = standards.indicated_flow(x, "meter", index=True)
    if x.has("meter_humidity"):
        # The meter adds water or takes it, so the balance is of the dry gas.
        vapour = gas.vapour_at(meter, "meter_humidity")
        density = 1000 * meter.p / (gas.Z(meter, vapour) * gas.R * meter.T)
        density = density * (1 - vapour) / (1 - gas.vapour)
    else:
        density = gas.density(meter)
    at_the_meter = indicated
    if x.has("meter_base_temperature"):
        # The meter has converted its volume already, so its thermometer drops out.
        at_the_meter = indicated * meter.T / (x["meter_base_temperature"] + 273.15)
    error = 100 * (density * at_the_meter / mass_flow - 1)
    _offer_range(x)
    steps = places.steps | _beside(x, nominal(indicated), nominal(error))
    steps["flow"] = 3600 * nominal(at_the_meter) * steps["correction_factor"]
    if lost := nominal(places.lost):
        steps["leak_correction"] = (100 + nominal(error)) * lost / (nominal(mass_flow) + lost)
    return steps | _pressure_loss(x) | {"error": error}


def _pressure_loss(x: Inputs) -> dict[str, float]:
    """It is needed where the requirements limit it, and else optional."""
    if x.has("pressure_loss") or planned_flows.loss_is_due(x.facts):
        loss = x.setting("pressure_loss")
        return {} if loss is None else {"pressure_loss": loss}
    if requirements.of_file(x.facts).pressure_loss:
        x.passed_over.add("pressure_loss")
    return {}


def _beside(x: Inputs, indicated: float, error: float) -> dict[str, Real]:
    correction = 1 / (1 + error / 100)
    steps: dict[str, Real] = {"meter_flow": 3600 * indicated}
    if "meter_pulses" in x.used and "meter_pulse_factor" in x.used:
        steps["true_pulse_factor"] = x.used["meter_pulse_factor"] / correction
    if meant := planned_flows.nominal_flow(x.facts):
        steps["nominal_flow"] = meant
    return steps | {"correction_factor": correction}


def _offer_range(x: Inputs) -> None:
    for name in (*_OF_THE_METER, *_OF_THE_VERDICT):
        if x.has(name):
            x.setting(name)
    by_class = x.has("accuracy_class") and not requirements.of_file(x.facts).bands
    if by_class and Range.of(x.facts).q_t is None:
        x.setting("q_t")


def check_run(run: Run) -> Iterator[Check]:
    yield from flow_rig.check_run(run)
    yield from throat.check_choked(run, refuses=True)
    yield from calibrated_nozzle.check_calibrated(run)
    yield from bench.check_run(run)
    yield from meter_range.check_range(run.facts)
    yield from meter_curve.check_limits(run.facts)
    yield from _check_flow(run)
    yield from _doubt_large_error(run)


def _check_flow(run: Run) -> Iterator[Check]:
    flow, meant = run.values.get("flow"), planned_flows.nominal_flow(run.facts)
    if not (flow and meant) or meter_range.is_at(flow, meant):
        return
    if label := planned_flows.belongs_at(run):
        message = gettext(
            "the flow of {flow:.4g} m³/h is that of {point}; move the run there",
            flow=flow,
            point=label,
        )
    else:
        message = gettext(
            "the flow of {flow:.4g} m³/h is {off:+.0f} % off {nominal:g}",
            flow=flow,
            off=100 * (flow / meant - 1),
            nominal=meant,
        )
    yield Check("off_flow", Status.WARNING, message)


def _doubt_large_error(run: Run) -> Iterator[Check]:
    facts, error = run.facts, run.values.get("error", 0)
    if abs(error) > _LARGEST_ERROR:
        read = next(name for name in bench.INDICATIONS if name in run.used)
        finding = gettext(
            "or another value is off: an error of {error:+.1f} % is more likely a slip", error=error
        )
        yield doubt(facts, "large_error", facts.readings(read)[-1], finding, facts.last_entry())


def check_point(review: Review) -> Iterator[Check]:
    if (error := review.results.get("error")) is None:
        return
    yield from flow_rig.check_certificates(error, general=True)
    yield from _check_leak_test(error)
    flow = planned_flows.flow_of(error)
    if not Range.of(review.latest.facts).holds(flow):
        message = gettext("{flow:.4g} m³/h is outside the meter's range", flow=flow)
        yield Check("outside_range", Status.WARNING, message)


def _check_leak_test(error: Result) -> Iterator[Check]:
    """The test's scale reading may take a third of the U that the limits allow."""
    row = next((row for row in error.budget if row.source.quantity == "leak_volume"), None)
    if row is None:
        return
    limits, allowed = error.conformity, _LEAK_TEST_ALLOWANCE
    if limits and limits.lower is not None and limits.upper is not None:
        # U may be a sixth of the distance between the limits.
        allowed = (limits.upper - limits.lower) / (6 * 3)
    share = math.sqrt(3) * row.contribution / allowed
    if share > 1:
        minutes = math.ceil(share * error.latest.used["leak_duration"] / 60)
        message = ngettext(
            "the leak test is too short for this flow, and adds {added:.2g} % to U: it must last"
            " {n} minute",
            "the leak test is too short for this flow, and adds {added:.2g} % to U: it must last"
            " {n} minutes",
            minutes,
            added=2 * row.contribution,
        )
        yield Check("leak_test", Status.WARNING, message)


def _factors(error: Result) -> str:
    if error.value <= -100:
        return ""
    used, ratio = error.latest.used, 1 + error.value / 100
    pulses = used.get("meter_pulse_factor") if "meter_pulses" in used else None
    if not pulses:
        return gettext("correction factor {factor:.4f}", factor=1 / ratio)
    return gettext(
        "correction factor {factor:.4f}, true pulse factor {pulses:.6g} /m³",
        factor=1 / ratio,
        pulses=pulses * ratio,
    )


def _flow(name: str, label: str, help: str, example: str) -> Quantity:
    return Quantity(
        name, label, "m^3/h", possible=(1e-6, 1e6), usual=(0.005, 5e4), example=example,
        owner=Owner.ITEM, per_run=False, ties=Ties(goes_with="meter_size"),
        copying=Copying(rests_on=("meter_size", "q_max")),
        implied=lambda facts: Range.of(facts)._asdict().get(name), help=help,
    )  # fmt: skip


def _limit(name: str, label: str, example: str) -> Quantity:
    return Quantity(
        name, label, "%", possible=(-100, 100), usual=(-10, 10), example=example,
        group=gettext("Verdict"), owner=Owner.ANY_POINT, asked_at=Stage.SETUP, per_run=False,
        copying=Copying(rests_on=standard_quantities.RANGE),
        help=gettext(
            "A point's or the session's, in place of the class's; as for a meter in service."
        ),
    )  # fmt: skip


def _is_a_drum(facts: Facts) -> bool:
    """Any other meter's humidity is that of the day's air."""
    return bool(facts.value("meter_kind") == "drum" or facts.value("meter_humidity") == 100)


_LABELS = standard_quantities.MeterLabels(
    gettext("Meter pulse factor"),
    gettext("Meter volume"),
    gettext("Meter pulses"),
    gettext("Meter duration"),
)
_VOLUME, *_COUNTED = standard_quantities.indication("meter", _LABELS)
_DECISION_RULES_HELP = joined(
    " ",
    (joined(": ", [capitalised(recorded(name)), rule]) for name, rule in DECISION_RULES.items()),
)

# fmt: off
_METER_SETUP = (
    Quantity(
        "meter_size", gettext("Meter size"), choices=tuple(meter_range.SIZES), owner=Owner.ITEM,
        per_run=False, example="G4", copying=Copying(rests_on=("q_max",)),
        help=gettext(
            "Optional. Gives a diaphragm meter's <q_max> and <q_min>, with <q_t> = <q_max> / 10,"
            " and lays the test flows out."
        ),
    ),
    _flow(
        "q_max", "Qmax", gettext("The highest flow. With <q_min>, it lays the test flows out."), "6"
    ),
    _flow("q_t", "Qt", gettext("Below this flow, a class's limits are twice as wide."), "0.6"),
    _flow("q_min", "Qmin", gettext("The lowest flow."), "0.04"),
    Quantity(
        "accuracy_class", gettext("Accuracy class"), "", allowed=(0.5, 1, 1.5), owner=Owner.ITEM,
        per_run=False, example="1.5",
        copying=Copying(replaces=("lower_limit", "upper_limit", "requirements")),
        help=gettext(
            "Limits of ± the class in % from <q_t> up, and twice that below. With no class and no"
            " limits this is a calibration, which has no verdict."
        ),
    ),
    replace(standard_quantities.pulse_factor("meter", _LABELS), owner=Owner.ITEM),
    Quantity(
        "meter_kind", gettext("Meter kind"),
        choices=(gettext("diaphragm"), gettext("rotary"), gettext("turbine"), gettext("drum")),
        group=gettext("Verdict"), owner=Owner.ITEM, per_run=False, example="rotary",
        help=gettext(
            "Optional. A diaphragm meter is tested at <q_min>, 0.2 and 1 of <q_max>, and any other"
            " at <q_min>, 0.1, 0.25, 0.4, 0.7 and 1. A size alone means a diaphragm meter."
        ),
    ),
    Quantity(
        "meter_base_temperature", gettext("Base temperature"), "degC", possible=(-30, 60),
        usual=(0, 25), example="15", group=gettext("Verdict"), owner=Owner.ITEM,
        copying=Copying(rests_on=("meter_kind",)),
        help=gettext(
            "Optional. For a meter that shows its volume converted to this temperature: 1 + error"
            " is multiplied by T_meter / T_base."
        ),
    ),
    Quantity(
        "requirements", gettext("Requirements"), load=requirements.load, group=gettext("Verdict"),
        owner=Owner.ITEM, per_run=False, example="eec-diaphragm",
        copying=Copying(replaces=("lower_limit", "upper_limit", "accuracy_class")),
        help=gettext(
            "Optional. A procedure's flows and limits, in place of the class's: a TOML file, or"
            " eec-diaphragm, ua-new or ua-in-service. It is copied into the session."
        ),
    ),
    _limit("lower_limit", gettext("Lower limit"), "-3"),
    _limit("upper_limit", gettext("Upper limit"), "3"),
    Quantity(
        "decision_rule", gettext("Decision rule"), choices=(gettext("simple"), gettext("guarded")),
        default="simple",
        group=gettext("Verdict"), owner=Owner.ITEM, per_run=False, example="guarded",
        help=_DECISION_RULES_HELP,
    ),
)
_NOMINAL_FLOW = replace(
    _flow("nominal_flow", gettext("Nominal flow"), "", "1.2"), owner=Owner.POINT,
    copying=Copying(rests_on=standard_quantities.RANGE),
    help=gettext(
        "Optional. It chooses the limit and the weight, and the runs should be within 5 % of it."
        " Without it, the planned flow that the point is named after, or else the runs' mean."
    ),
)
_METER_RUN: Sequence[Quantity] = (
    *places.quantities("meter", "1.15 100.25 20.1"),
    Quantity(
        "meter_humidity", gettext("Meter humidity"), "%", uncertainty=limit(3), possible=(0, 100),
        example="100", owner=Owner.ITEM, asked_at=Stage.RUN, averaged=True,
        spread=Spread(5, drifts=True),
        copying=Copying(rests_on=("meter_kind",), only_if=_is_a_drum),
        help=gettext("Optional; 100 in a water-filled drum. The balance is then of the dry gas."),
    ),
    Quantity(
        "pressure_loss", gettext("Pressure loss"), "Pa", difference=True, possible=(0, 1e7),
        usual=(1, 5000), example="150", owner=Owner.RUN, averaged=True,
        spread=Spread(15, percent=10),
        help=gettext(
            "Across the meter. It is optional, unless the requirements limit it at this flow."
        ),
    ),
)
_START = replace(
    _VOLUME, name="meter_start", label=gettext("Index at start"), possible=(0, 1e12), usual=None,
    spread=None, example="1200.40",
    help=gettext("With <meter_end>, in place of the volume."),
)
_END = replace(
    _START, name="meter_end", label=gettext("Index at end"), spread=_VOLUME.spread,
    ties=Ties(counts_from="meter_start"), example="1301.02",
    help=gettext("The volume is <meter_end> − <meter_start>."),
)
# fmt: on

METHOD = Method(
    name="meter",
    title=gettext("Gas meter"),
    summary=gettext("A gas meter's error curve and verdict, on any standard"),
    basis=gettext(
        "Error of indication of a gas meter by a mass balance against the standard. Gas properties"
        " are from GERG-2008. The classes' limits are after OIML R 137, and the weights after its"
        " edition R 137-1:2006."
    ),
    formula=joined(
        "\n",
        [
            standards.FORMULA,
            gettext("nozzle: {formula}", formula="q_m = μ F C p0 / sqrt(R T0)"),
            formula("<error> = 100 (ρ Q / q_m − 1)"),
            gettext(
                "ρ and Q are at the meter; Q is times T / T_b if it converts its volume to T_b"
            ),
            formula("<weighted_mean_error> = Σ w <error> / Σ w"),
            gettext("w = Q / <q_max>, but 0.4 where that is over 0.9"),
        ],
    ),
    revision=3,
    declared=(
        flow_rig.standard_choice(*standards.STANDARDS),
        flow_rig.GAS,
        *flow_rig.REFERENCE_SETUP,
        *standard_quantities.TANK_SETUP,
        standard_quantities.NOZZLE_SETUP,
        *_METER_SETUP,
        *bench.QUANTITIES,
        _NOMINAL_FLOW,
        *standard_quantities.NOZZLE_POINT,
        *flow_rig.THROAT,
        *flow_rig.AMBIENT,
        _START,
        *standard_quantities.BELL_PLACE,
        *flow_rig.NOZZLE_PLACE,
        flow_rig.OUTLET,
        *_METER_RUN,
        *standard_quantities.TANK_RUN,
        *standard_quantities.LINE_RUN,
        *flow_rig.REFERENCE_RUN,
        standard_quantities.BELL_VOLUME,
        standard_quantities.BELL_FLOW,
        standard_quantities.DURATION,
        replace(_VOLUME, example="100.62"),
        *_COUNTED,
        _END,
        *flow_rig.CLOSING,
    ),
    model=model,
    steps=(
        *flow_rig.STEPS,
        Output("discharge_coefficient", gettext("Nozzle's μ"), "", ".5f"),
        Output("meter_pressure", gettext("In the meter"), "kPa", ".3f"),
        Output("pressure_loss", gettext("Pressure loss"), "Pa", ".0f"),
        Output("leak_correction", gettext("For the leak"), "%", "+z.3f"),
        Output("nominal_flow", gettext("Nominal flow"), "m^3/h", "g"),
        Output("flow", gettext("True flow"), "m^3/h", "#.5g"),
        Output("meter_flow", gettext("Indicated"), "m^3/h", "#.5g"),
        Output("correction_factor", gettext("Correction factor"), "", ".5f"),
        Output("true_pulse_factor", gettext("True pulse factor"), "1/m^3", ".6g"),
    ),
    results=(Output("error", gettext("Error"), "%", "+z.3f", spread=Spread(0.6), remark=_factors),),
    overall=(
        Overall(
            Output(
                "weighted_mean_error", gettext("Weighted mean error"), "%", "+z.3f", scatters=False
            ),
            "error",
            meter_curve.weight,
        ),
    ),
    rules={
        **flow_rig.RULES,
        **bench.RULES,
        "index": gettext("A meter's index rises during a run."),
        "calibrated_nozzle": gettext(
            "A nozzle is used on the gas, in the pipe, and within 10 % of the Reynolds number of"
            " its calibration."
        ),
        "meter_range": gettext("<q_t> lies from <q_min> up to <q_max>."),
        "meter_size": gettext("A typed <q_max> is that of the meter's size."),
        "limits": gettext("The lower limit is below the upper one."),
        "off_flow": gettext("Each run is within 5 % of its point's nominal flow."),
        "outside_range": gettext("Each point is within the meter's range, where its class holds."),
        "large_error": gettext("The error is within ±10 %."),
    },
    check_run=check_run,
    check_point=check_point,
    presentation=presentation.METER,
    point_label=gettext("Test flow"),
    asks_point=True,
    point_words=requirements.label_words,
    means=("flow", "pressure_loss", "leak_correction"),
    limits=meter_curve.limits,
    former_limits=meter_curve.former_limits,
    judge=meter_verdict.judge,
    standards=flow_rig.STANDARDS,
    plan=Plan(
        planned_flows.order_of_work,
        planned_flows.untested,
        planned_flows.runs_wanted,
        planned_flows.belongs_at,
    ),
    bench=bench.BENCH,
    guides=(flow_rig.LEAK_TEST,),
    plot=meter_curve.plot,
    comparison=equivalence.METERS,
    history=HistoryRules(drift_sources={"error": "standard_drift"}),
)
