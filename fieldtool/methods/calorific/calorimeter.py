"""Calorific value by water calorimeter, after GOST 27193-86 as Motalo and Motalo (2011) give it."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from fieldtool.messages import formula, gettext, named
from fieldtool.methods import atmosphere, common, fractions
from fieldtool.methods.calorific import presentation, water_run
from fieldtool.model.dependence import Dependence, departures
from fieldtool.model.figure import ComparisonRules, Condition
from fieldtool.model.inputs import Inputs
from fieldtool.model.link import Link
from fieldtool.model.method import Method, Review
from fieldtool.model.outcome import Check, Output, Result, Run, Status, check
from fieldtool.model.quantity import Owner, Quantity, Stage
from fieldtool.physics.water import vapour_pressure
from fieldtool.real import Real
from fieldtool.uncertainty.consensus import Measured, normalised_error
from fieldtool.uncertainty.sources import limit

USUAL_FACTORS = (0.95, 1.05)
# The f factors take up whatever these were in their calibration.
_DEPENDS_ON = (
    Dependence("meter_error", gettext("gas meter error"), "%"),
    Dependence("water_heat_capacity", gettext("heat capacity"), "J/(g K)"),
    Dependence("latent_heat", gettext("latent heat"), "J/g"),
)


def measure(x: Inputs) -> dict[str, Real]:
    """The calorific values before the f factors, in MJ/m³ of dry gas at 20 °C and 101.325 kPa."""
    if x.has("K"):
        steps, K = {}, x["K"]
    else:
        steps = atmosphere.corrected(x, least_height=10)
        temperature = x["gas_temperature"]
        vapour = steps["vapour_pressure"] = vapour_pressure(temperature)
        dry_pressure = steps["atmospheric_pressure"] + x["gas_pressure"] - vapour
        K = 293 * dry_pressure / ((273 + temperature) * 101.325)
    meter_factor = 1 - x["meter_error"] / 100

    way = x.choose(("inlet_temperature", "outlet_temperature"), ("temperature_rise",))
    if way == "temperature_rise":
        rise = x["temperature_rise"]
    else:
        rise = x["outlet_temperature"] - x["inlet_temperature"]
    burnt = 1000 * x["gas_volume"] * meter_factor * K
    water = x["water_mass"] - x.optional("water_tare")
    raw = x["water_heat_capacity"] * water * rise / burnt

    condensate = x["condensate_mass"] - x.optional("condensate_tare")
    burnt_for_condensate = 1000 * x["condensate_gas_volume"] * meter_factor * K
    raw_net = raw - x["latent_heat"] * condensate / burnt_for_condensate
    return steps | {
        "K": K,
        "meter_factor": meter_factor,
        "temperature_rise": rise,
        "water": water,
        "raw": raw,
        "raw_net": raw_net,
    }


def model(x: Inputs) -> dict[str, Real]:
    values = measure(x)
    same_instruments = x.has("calibration") and x.setting("same_instruments") == "yes"
    factor = x.correlated if same_instruments else x.__getitem__
    values["gross_factor"], values["net_factor"] = factor("gross_factor"), factor("net_factor")
    drift = 1 + x.error("factor_drift") / 100
    values["gross"] = values["raw"] * values["gross_factor"] * drift
    values["net"] = values["raw_net"] * values["net_factor"] * drift
    if x.has("metered_volume"):
        values["energy"] = x["metered_volume"] * values["net"]
    if x.entered(fractions.COMPONENT_OF):
        from fieldtool.methods.calorific.composition import calculated_values

        values["calculated_gross"], values["calculated_net"] = calculated_values(x)
    return values


def check_run(run: Run) -> Iterator[Check]:
    yield from water_run.check_run(run)
    yield from fractions.check_fractions(run)
    for link in run.facts.readings("calibration"):
        for words in departures(_DEPENDS_ON, link.current.get("conditions", {}), run.used):
            yield Check(
                "calibration_conditions",
                Status.WARNING,
                gettext("the f factors are used with {departure}", departure=words),
            )


def check_point(review: Review) -> Iterator[Check]:
    results, facts = review.results, review.latest.facts
    if "gross" not in results:
        return
    yield from water_run.check_runs(results["gross"])
    if "net" in results:
        yield from water_run.check_net(results["gross"], results["net"], facts)
    if "energy" in results and not facts.errors("metered_volume"):
        message = gettext(
            "the energy's U is too small: no uncertainty is stated for <metered_volume>"
        )
        yield Check("volume_uncertainty", Status.WARNING, message)
    yield water_run.check_calibration_date(facts.value("calibration_date"), review.measured_on)
    if any("shared" in entry.current for entry in facts.readings("gross_factor")):
        assumed = {
            "yes": gettext(
                "the same instruments as in the calibration: their errors largely cancel"
            ),
            "no": gettext(
                "the f factors' uncertainties are taken as independent of this session's"
            ),
        }
        yield Check("calibration_sources", Status.NOTE, assumed[facts.value("same_instruments")])
    elif facts.value("same_instruments") == "yes":
        message = gettext(
            "<same_instruments> has no effect: the f factors were not taken from a calibration"
        )
        yield Check("calibration_sources", Status.WARNING, message)
    for name in ("gross", "net"):
        if name in results and f"calculated_{name}" in results:
            yield _against_calculated(results[name], results[f"calculated_{name}"])


def _against_calculated(measured: Result, calculated: Result) -> Check:
    En = normalised_error(*(Measured(result.value, result.u) for result in (measured, calculated)))
    message = gettext(
        "{name} {measured:.3f} measured against {calculated:.3f} calculated: En {En:+.2f}",
        name=named(measured.name),
        measured=measured.value,
        calculated=calculated.value,
        En=En,
    )
    return check(f"calculated_{measured.name}", abs(En) <= 1, message, message)


def _calorific_value(name: str, label: str) -> Output:
    steps = Decimal("0.005"), Decimal("0.05")
    return Output(name, label, "MJ/m^3", ".3f", rounding=steps, other_units=common.CALORIFIC_UNITS)


def _calculated_value(name: str, label: str) -> Output:
    return Output(name, label, "MJ/m^3", ".3f", scatters=False, other_units=common.CALORIFIC_UNITS)


# fmt: off
_FACTORS = (
    Quantity(
        "gross_factor", gettext("f gross"), "", uncertainty=limit(0.002),
        possible=(0.1, 10), usual=USUAL_FACTORS, example="1.0061",
        help=gettext("From the calorimeter's calibration: <gross> = <raw> · <gross_factor>."),
    ),
    Quantity(
        "net_factor", gettext("f net"), "", uncertainty=limit(0.002),
        possible=(0.1, 10), usual=USUAL_FACTORS, example="1.0068",
        help=gettext(
            "From the calorimeter's calibration: <net> = (<raw> − latent heat) · <net_factor>."
        ),
    ),
)
_OPTIONS = (
    Quantity(
        "calibration", gettext("Calibration file"), example="calibration.toml",
        group=gettext("f factors from a calibration session"),
        link=Link(
            ("calorimeter-calibration",), ("gross_factor", "net_factor"), "calibration_date",
            frozenset(quantity.name for quantity in water_run.QUANTITIES), depends_on=_DEPENDS_ON,
        ),
        help=gettext(
            "Takes both f factors from that session, with their uncertainties, its date and its"
            " fingerprint. They hold for a year, or until a part of the calorimeter is replaced."
        ),
    ),
    Quantity(
        "same_instruments", gettext("Same instruments"), choices=common.NO_OR_YES, default="no",
        example="yes", group=gettext("f factors from a calibration session"),
        help=gettext(
            "With yes, each source is one input to both sessions, so that it largely cancels. With"
            " no, the factors are independent of this session, which is cautious."
        ),
    ),
    Quantity(
        "factor_drift", gettext("Drift of the factors"), "%", allowed=(0,), example="0",
        group=gettext("Drift"),
        help=gettext(
            "Optional. How far the f factors may have moved since their calibration. It has only"
            " an uncertainty, as in factor_drift.u=0.05, and `fieldtool history` gives the figure."
        ),
    ),
    Quantity(
        "metered_volume", gettext("Metered volume"), "m^3", possible=(1e-6, 1e13), example="1200",
        owner=Owner.POINT, asked_at=Stage.CLOSING, group=gettext("Billing"),
        help=gettext("Optional, at 20 °C and 101.325 kPa: <energy> = <metered_volume> · <net>."),
    ),
)
# fmt: on

METHOD = Method(
    name="calorimeter",
    title=gettext("Calorimeter"),
    summary=gettext("Calorific value by water calorimeter"),
    basis=gettext(
        "Water calorimeter, after GOST 27193-86 as given by A. Motalo and V. Motalo (2011)."
        " Results are for dry gas at 20 °C and 101.325 kPa."
    ),
    formula=formula(
        "<meter_factor> = 1 − <meter_error> / 100",
        "K = 293 (<atmospheric_pressure> + <gas_pressure> − <vapour_pressure>)",
        "    / ((273 + <gas_temperature>) 101.325)",
        "<raw> = c · <water_mass> · <temperature_rise>",
        "    / (1000 · <gas_volume> · <meter_factor> · K)",
        "<gross> = <raw> · <gross_factor>",
        "L = r · <condensate_mass> / (1000 · <condensate_gas_volume> · <meter_factor> · K)",
        "<net> = (<raw> − L) · <net_factor>",
    ),
    revision=3,
    declared=(
        *_FACTORS,
        *water_run.QUANTITIES,
        replace(common.CALIBRATION_DATE, asked_at=Stage.SETUP),
        *_OPTIONS,
        *common.DETAILS,
        *common.COVERAGE,
        *fractions.quantities(optional=True),
    ),
    model=model,
    steps=(
        *water_run.STEPS,
        Output("gross_factor", gettext("f gross"), "", ".4f"),
        Output("net_factor", gettext("f net"), "", ".4f"),
    ),
    results=(
        replace(_calorific_value("gross", gettext("Gross")), spread=water_run.RESULT_SPREAD),
        _calorific_value("net", gettext("Net")),
        Output("energy", gettext("Energy"), "MJ", ".6g", other_units=("kcal", "kWh")),
        _calculated_value("calculated_gross", gettext("Calculated gross")),
        _calculated_value("calculated_net", gettext("Calculated net")),
    ),
    rules={
        **water_run.RULES,
        **fractions.RULES,
        "calibration": gettext("The calorimeter was calibrated less than a year before the runs."),
        "calibration_conditions": gettext(
            "The f factors are used with the constants of their calibration."
        ),
        "volume_uncertainty": gettext("The metered volume has a stated uncertainty."),
        "calibration_sources": gettext(
            "The report says how the f factors' uncertainty was carried."
        ),
        "calculated_gross": gettext("Measured and calculated agree: |En| ≤ 1."),
        "calculated_net": gettext("Measured and calculated agree: |En| ≤ 1."),
    },
    check_run=check_run,
    check_point=check_point,
    reference_conditions=water_run.REFERENCE_CONDITIONS,
    presentation=presentation.CALORIMETER,
    point_label=gettext("Sample"),
    comparison=ComparisonRules(
        travels=("item",),
        conditions=(
            Condition("atmospheric_pressure", gettext("Atmosphere"), "kPa"),
            Condition("gas_temperature", gettext("Gas"), "degC"),
            Condition("metered_volume", gettext("Metered volume"), "m^3"),
        ),
        comparable_on={"energy": "metered_volume"},
    ),
)
