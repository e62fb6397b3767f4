"""A calorimeter's f factors, from its runs on a control gas."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fieldtool.messages import formula, gettext, joined, listed, named, shown
from fieldtool.methods import common, fractions
from fieldtool.methods.calorific import presentation, water_run
from fieldtool.methods.calorific.calorimeter import USUAL_FACTORS, measure
from fieldtool.methods.calorific.composition import calculated_values
from fieldtool.model.doubt import doubt
from fieldtool.model.history_rules import HistoryRules
from fieldtool.model.inputs import Inputs
from fieldtool.model.method import Method, Review
from fieldtool.model.outcome import Check, Output, Run, Status
from fieldtool.model.quantity import Owner, Quantity
from fieldtool.real import Real

_LEAST_METHANE = 80.0


def model(x: Inputs) -> dict[str, Real]:
    composition = tuple(x.entered(fractions.COMPONENT_OF)) or ("x_methane",)
    if x.choose(("reference_gross", "reference_net"), composition) == "reference_gross":
        reference_gross, reference_net = x["reference_gross"], x["reference_net"]
    else:
        reference_gross, reference_net = calculated_values(x)
    values = measure(x)
    values |= {"reference_gross": reference_gross, "reference_net": reference_net}
    values |= {"measured_gross": values["raw"], "measured_net": values["raw_net"]}
    if _methane(x.used) >= _LEAST_METHANE:
        values["gross_factor"] = reference_gross / values["raw"]
        values["net_factor"] = reference_net / values["raw_net"]
    return values


def _methane(used: Mapping[str, float]) -> float:
    """Its share of the control gas in mol %. A gas given by its values is taken on trust."""
    total = sum(value for name, value in used.items() if name in fractions.COMPONENT_OF)
    return round(100 * used.get("x_methane", 0.0) / total, 9) if total else 100.0


def check_run(run: Run) -> Iterator[Check]:
    yield from water_run.check_run(run)
    yield from fractions.check_fractions(run)
    if fractions.entered_fractions(run) and "reference_gross" in run.values:
        methane = _methane(run.used)
        if methane >= _LEAST_METHANE:
            yield Check(
                "control_gas",
                Status.OK,
                gettext("the control gas has {methane:.4g} % methane", methane=methane),
            )
        else:
            message = gettext(
                "the control gas has {methane:.4g} % methane, under {least:g} %",
                methane=methane,
                least=_LEAST_METHANE,
            )
            yield Check("control_gas", Status.FAIL, message, refuses=True)
    if {"reference_gross", "reference_net"} <= run.used.keys():
        gross, net = (run.facts.readings(name)[-1] for name in ("reference_gross", "reference_net"))
        if finding := _reference_fault(gross.current["value"], net.current["value"]):
            yield doubt(run.facts, "reference_values", gross, finding, net)
    stated = (name for name in ("reference_gross", "reference_net") if name in run.used)
    if exact := [name for name in stated if not run.facts.errors(name)]:
        message = gettext(
            "U is too small: no uncertainty is stated for {names}", names=listed(map(named, exact))
        )
        yield Check("reference_uncertainty", Status.WARNING, message)


def _reference_fault(gross: float, net: float) -> str | None:
    if gross < net:
        return gettext("is below <reference_net>, {net:g}; are the two swapped?", net=net)
    return water_run.unlikely_net(gross, net)


def check_point(review: Review) -> Iterator[Check]:
    results = review.results
    if "measured_gross" in results:
        yield from water_run.check_runs(results["measured_gross"])
        if "measured_net" in results:
            gross, net = results["measured_gross"], results["measured_net"]
            yield from water_run.check_net(gross, net, review.latest.facts)
    low, high = USUAL_FACTORS
    factors = (results[name] for name in ("gross_factor", "net_factor") if name in results)
    if odd := [factor for factor in factors if not low <= factor.value <= high]:
        values = listed(joined(" ", [named(each.name), shown(each.value, ".4f")]) for each in odd)
        yield Check(
            "factor",
            Status.WARNING,
            gettext(
                "unusual: {values} (usually {low:g} to {high:g})", values=values, low=low, high=high
            ),
        )


_REFERENCE_GROSS = Quantity(
    "reference_gross", gettext("Reference gross"), "MJ/m^3", possible=(1, 200), usual=(28, 50),
    example="37.111", owner=Owner.MOUNTING,
    help=gettext(
        "The control gas's certified value at 20 °C and 101.325 kPa; or give its composition."
        " <gross_factor> = <reference_gross> / mean measured gross."
    ),
)  # fmt: skip
_REFERENCE_NET = replace(
    _REFERENCE_GROSS,
    name="reference_net",
    label=gettext("Reference net"),
    example="33.428",
    help=gettext(
        "The control gas's certified value at 20 °C and 101.325 kPa; or give its composition."
        " <net_factor> = <reference_net> / mean measured net."
    ),
)

METHOD = Method(
    name="calorimeter-calibration",
    title=gettext("Calibration"),
    summary=gettext("A calorimeter's f factors, from a control gas"),
    basis=gettext(
        "Calibration of a water calorimeter on a control gas, after GOST 27193-86 as given by A."
        " Motalo and V. Motalo (2011). The factors hold for a year, or until a part is replaced."
    ),
    formula=joined(
        "\n",
        [
            gettext("H_g, H_n: the runs' mean gross and net values, with both factors taken as 1"),
            formula(
                "<gross_factor> = <reference_gross> / H_g", "<net_factor> = <reference_net> / H_n"
            ),
        ],
    ),
    revision=3,
    declared=(
        _REFERENCE_GROSS,
        _REFERENCE_NET,
        *water_run.QUANTITIES,
        *common.COMMON,
        *fractions.quantities(optional=True),
    ),
    model=model,
    steps=(
        *water_run.STEPS,
        Output("reference_gross", gettext("Reference gross"), "MJ/m^3", ".3f"),
        Output("reference_net", gettext("Reference net"), "MJ/m^3", ".3f"),
    ),
    results=(
        Output("gross_factor", gettext("f gross"), "", ".5f", reciprocal=True),
        Output("net_factor", gettext("f net"), "", ".5f", reciprocal=True),
        Output(
            "measured_gross", gettext("Read gross"), "MJ/m^3", ".3f", spread=water_run.RESULT_SPREAD
        ),
        Output("measured_net", gettext("Read net"), "MJ/m^3", ".3f"),
    ),
    rules={
        **water_run.RULES,
        **fractions.RULES,
        "factor": gettext("Each f factor is from 0.95 to 1.05."),
        "reference_values": gettext(
            "The reference values are in the ratio that a fuel gas allows."
        ),
        "control_gas": gettext("The control gas is at least 80 % methane."),
        "reference_uncertainty": gettext("The reference values have a stated uncertainty."),
    },
    check_run=check_run,
    check_point=check_point,
    reference_conditions=water_run.REFERENCE_CONDITIONS,
    presentation=presentation.CALIBRATION,
    point_label=gettext("Control gas"),
    history=HistoryRules(
        named_by=("apparatus", "item"),
        drift_sources=dict.fromkeys(("gross_factor", "net_factor"), "factor_drift"),
    ),
)
