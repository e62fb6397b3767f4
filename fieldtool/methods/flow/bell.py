"""A critical nozzle's discharge coefficient on a bell prover, after Serediuk and Kozut (2009)."""

import math
from collections.abc import Iterator

from fieldtool.methods import atmosphere, common, fractions
from fieldtool.methods.flow import equivalence, quantities
from fieldtool.methods.flow.working_gas import WorkingGas, check_gas
from fieldtool.model.doubt import doubt
from fieldtool.model.inputs import Inputs
from fieldtool.model.method import ComparisonRules, Guide, Method, Review
from fieldtool.model.outcome import Check, Output, Result, Run, Status, check
from fieldtool.model.quantity import Spread
from fieldtool.physics import critical_flow
from fieldtool.real import Real, nominal, sqrt

# In % from the toroidal curve: a note beyond the first, and a doubt beyond the second.
_CURVE_HINT, _CURVE_LIMIT = 1.0, 2.0
_LEAST_MU = 0.85


def model(x: Inputs) -> dict[str, Real]:
    diameter = x["throat_diameter"] / 1000
    values = _pressures(x)
    p_bell, p_nozzle = values["bell_pressure"], values["nozzle_pressure"]
    T_bell, T_nozzle = x["bell_temperature"] + 273.15, x["nozzle_temperature"] + 273.15
    gas = WorkingGas(x, p_bell, T_bell)

    if x.has("pipe_diameter"):
        ratio = x["throat_diameter"] / x["pipe_diameter"]
        if nominal(ratio) > critical_flow.LARGEST_DIAMETER_RATIO:
            raise ArithmeticError("the throat is over 0.7 of the pipe's diameter")
        p_rise, T_rise = critical_flow.stagnation_factors(ratio, gas.kappa(p_nozzle, T_nozzle))
        p_nozzle, T_nozzle = p_nozzle * p_rise, T_nozzle * T_rise
        values["stagnation_pressure"] = p_nozzle

    values |= _flows(x)
    q = (values["bell_flow"] - values["leak_flow"]) / 3600
    K, C, R, allowance = gas.properties(p_nozzle, T_nozzle)
    F = math.pi * diameter * diameter / 4
    mu = q / (sqrt(R) * K * F * C) * (p_bell / p_nozzle) * sqrt(T_nozzle) / T_bell * allowance

    # Only a hint, so it need not carry an uncertainty.
    mass_flow = nominal(q) * 1000 * nominal(p_bell) / (nominal(K) * nominal(R) * nominal(T_bell))
    reynolds = critical_flow.reynolds_number(
        mass_flow, nominal(diameter), gas.viscosity(p_nozzle, T_nozzle)
    )
    if x.has("outlet_pressure"):
        values["pressure_ratio"] = x.setting("outlet_pressure") / nominal(p_nozzle)
    x.setting("back_pressure_limit")
    return values | {"K": K, "C": C, "R": R, "reynolds": reynolds, "mu": mu}


def _pressures(x: Inputs) -> dict[str, Real]:
    """Absolute pressures: as read, or gauge pressures over one corrected barometer."""
    values: dict[str, Real] = {}
    order = 1
    for place in ("bell", "nozzle"):
        absolute, gauge = f"{place}_pressure", f"{place}_overpressure"
        if x.choose(*[(gauge,), (absolute,)][::order]) == absolute:
            # Until it is read, the nozzle's is asked for in the same way as the bell's.
            values[absolute], order = x[absolute], -1
            continue
        if "atmospheric_pressure" not in values:
            values |= atmosphere.corrected(x)
        values[absolute] = values["atmospheric_pressure"] + x[gauge]
    return values


def _flows(x: Inputs) -> dict[str, Real]:
    """In m³/h; 3.6 converts from dm³/s."""
    timed = x.choose(("bell_volume", "duration"), ("bell_flow",)) == "bell_volume"
    tested = x.choose(("leak_flow",), ("leak_volume", "leak_duration")) == "leak_volume"
    return {
        "bell_flow": 3.6 * x["bell_volume"] / x["duration"] if timed else x["bell_flow"],
        "leak_flow": 3.6 * x["leak_volume"] / x["leak_duration"] if tested else x["leak_flow"],
    }


def check_run(run: Run) -> Iterator[Check]:
    yield from atmosphere.check_barometer(run)
    yield from check_gas(run)
    if "mu" not in run.values:
        return
    if run.values["mu"] <= 0:
        yield Check("leak", Status.FAIL, "the leak is not less than the flow", refuses=True)
    if "pressure_ratio" not in run.values:
        message = "the outlet pressure was not measured, so choking is not shown"
        yield Check("choked", Status.WARNING, message)
        return
    ratio, limit = run.values["pressure_ratio"], run.used["back_pressure_limit"]
    yield check(
        "choked",
        ratio < limit,
        f"choked: the pressure ratio is under {limit:g}",
        f"not choked: the pressure ratio is {ratio:.3f}, and the limit {limit:g}",
    )


def check_point(review: Review) -> Iterator[Check]:
    if "mu" not in review.results:
        return
    mu = review.results["mu"]
    yield check(
        "mu_above_one", mu.value <= 1, "μ is not above 1", "μ is above 1, which no nozzle reaches"
    )
    yield common.enough_runs(mu.n)
    if "reynolds" in review.latest.values:
        yield _against_curve(mu, review.latest)
    if equivalence.rests_on_default(mu):
        yield Check("bell_certificate", Status.WARNING, equivalence.DEFAULT_WARNING)


def _against_curve(mu: Result, latest: Run) -> Check:
    reynolds = latest.values["reynolds"]
    if reynolds < critical_flow.TOROIDAL_FROM_REYNOLDS:
        if mu.value >= _LEAST_MU:
            return Check("reynolds", Status.NOTE, f"Re {reynolds:.0f} is below the toroidal curve")
        off, message = math.inf, f"μ is {mu.value:.3f}, too low even for Re {reynolds:.0f}"
    else:
        expected = critical_flow.toroidal_discharge(reynolds)
        off = 100 * (mu.value / expected - 1)
        message = f"μ is {off:+.2f} % from the toroidal curve's {expected:.4f} at Re {reynolds:.0f}"
    if abs(off) <= _CURVE_LIMIT:
        return Check("reynolds", Status.OK if abs(off) <= _CURVE_HINT else Status.NOTE, message)
    diameter = latest.facts.readings("throat_diameter")[-1]
    return doubt(latest.facts, "reynolds", diameter, f"or another value is off: {message}")


METHOD = Method(
    name="bell",
    title="Bell prover",
    summary="Discharge coefficient of a critical nozzle on a bell",
    basis="Discharge coefficient of a critical nozzle on a bell prover, after O. Serediuk and"
    " Ya. Kozut (2009). Gas properties are from GERG-2008 unless they were entered.",
    formula="q = bell_flow − leak_flow\n"
    "F = π d² / 4\n"
    "μ = q / (sqrt(R) K F C) · (p_bell / p_nozzle) · sqrt(T_nozzle) / T_bell",
    revision=2,
    declared=(*quantities.QUANTITIES, *common.COMMON, *quantities.COMPOSITION),
    model=model,
    steps=(
        *atmosphere.STEPS,
        Output("bell_pressure", "In the bell", "kPa", ".3f"),
        Output("nozzle_pressure", "At the nozzle", "kPa", ".3f"),
        Output("stagnation_pressure", "  stagnation", "kPa", ".3f"),
        Output("bell_flow", "Flow", "m^3/h", ".4f"),
        Output("leak_flow", "  less leak", "m^3/h", ".4f"),
        Output("K", "K", "", ".5f"),
        Output("C", "C", "", ".5f"),
        Output("R", "R", "J/(kg K)", ".3f"),
        Output("reynolds", "Re", "", ".0f"),
    ),
    results=(Output("mu", "μ", "", ".5f", spread=Spread(percent=0.5)),),
    rules={
        **atmosphere.RULES,
        **fractions.RULES,
        "choked": "The outlet pressure over the nozzle pressure is under the nozzle's limit.",
        "leak": "The leak is less than the flow.",
        "mu_above_one": "μ is at most 1.",
        "runs": "At least three runs.",
        "typed_R": "A typed R is that of the gas at the humidity stated.",
        "reynolds": "μ is within 2 % of 0.9959 − 2.720 / sqrt(Re), from Re 2.1e4.",
        "bell_certificate": "The bell's uncertainty is from its own certificate.",
        "lumped": "A component outside GERG-2008 is lumped with its nearest one.",
        "equation_of_state": "K, C and R are computed where GERG-2008 is installed.",
    },
    check_run=check_run,
    check_point=check_point,
    point_label="Nozzle",
    asks_point=True,
    guides=(
        Guide(
            "Leak test",
            (
                "Raise the bell, close the outlet, and let the temperature settle.",
                "Note the scale, and start the stopwatch with Space.",
                "After ten minutes or more, stop it with Space and note the scale again.",
                "Enter the volume lost. The leak is subtracted from every run's flow.",
            ),
            ("leak_duration", "leak_volume"),
            "leak_flow",
        ),
    ),
    comparison=ComparisonRules(
        travelling=("throat_diameter", "C"),
        identical=("throat_diameter",),
        explain=equivalence.explain,
        adjust=equivalence.to_common_reynolds,
    ),
)
