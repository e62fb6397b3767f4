"""The examples that are no session: their inputs, put through the formulas and the engine."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from fieldtool.comparison.compare import compare
from fieldtool.comparison.participants import Field, Measurand, Participant
from fieldtool.physics import barometer, critical_flow, gas, water
from fieldtool.uncertainty.budget import BudgetRow, combined, effective_dof, sorted_budget
from fieldtool.uncertainty.conformity import Limits, assess
from fieldtool.uncertainty.distributions import coverage_factor
from fieldtool.uncertainty.estimate import Estimate
from fieldtool.uncertainty.line import Line, fit_line, residual_uncertainties
from fieldtool.uncertainty.sources import Source, Uncertainty, limit, standard
from fieldtool.uncertainty.trials import Sampler, summarise

Figures = dict[str, float]

# Value, u and degrees of freedom; lengths in nm.
END_GAUGE = {
    "l_s": (50000623, 25, 18),
    "d0": (215, 5.8, 24),
    "d1": (0, 3.9, 5),
    "d2": (0, 6.7, 8),
    "alpha_s": (1.15e-5, 1.1547005e-6, math.inf),
    "theta_bar": (-0.1, 0.2, math.inf),
    "Delta": (0, 0.35355339, math.inf),
    "d_alpha": (0, 5.7735027e-7, 50),
    "d_theta": (0, 0.028867513, 2),
}
# A reading and its correction, in °C.
THERMOMETER = {
    21.521: -0.171, 22.012: -0.169, 22.512: -0.166, 23.003: -0.159, 23.507: -0.164, 23.999: -0.165,
    24.513: -0.156, 25.002: -0.157, 25.503: -0.159, 26.010: -0.161, 26.511: -0.160,
}  # fmt: skip
# Value and u in ng/g.
PCB_28 = {
    "IRMM": (34.3, 1.03), "KRISS": (32.9, 0.69), "NARL": (34.53, 0.83),
    "NIST": (32.42, 0.29), "NMIJ": (31.9, 0.4), "NRC": (35.8, 0.38),
}  # fmt: skip
# In thousandths of pX: the type A part on each standard solution, and the type B that all share.
ION_TYPE_A = {
    "F": (1.39, 1.89, 1.56, 1.62), "K": (1.83, 1.79), "NH4": (1.98, 1.88),
    "NO3": (1.71, 2.24), "P2O5": (2.67, 2.84),
}  # fmt: skip
ION_TYPE_B = 16.76
# At each flow in m³/h: the error, its U at k = 2, and the limit, in %.
TURBINE = {
    5: (-1.5, 0.4, 2), 10: (0, 0.4, 2), 20: (0.7, 0.3, 1), 40: (0.55, 0.3, 1), 55: (0.5, 0.3, 1),
    70: (0.4, 0.3, 1), 85: (0.3, 0.3, 1), 100: (0, 0.3, 1),
}  # fmt: skip


def mercury_column() -> Figures:
    return {
        f"{height} mm at {t} °C": barometer.mercury_temperature_correction(height, t)
        for height, t in ((760, 20), (750, 23))
    }


def triple_point() -> Figures:
    return {"Pa at 273.16 K": 1000 * water.vapour_pressure(0.01)}


def stagnation() -> Figures:
    return {"p0 over p, ppm": 1e6 * (critical_flow.stagnation_factors(0.25, 1.4)[0] - 1)}


def gas_properties() -> Figures:
    found: Figures = {}
    for name in ("air", "nitrogen", "methane"):
        mixture = tuple((gas.DRY_AIR if name == "air" else {name: 1.0}).items())
        found[f"{name}: C"] = gas.critical_flow_function(mixture, 100.0, 293.15)
        found[f"{name}: K"] = gas.compressibility(mixture, 100.0, 293.15)
    return found


def conformance() -> Figures:
    cases = {
        "upper limit": (-5.47, 0.05, Limits(None, -5.40)),
        "lower limit": (509.7, 8.6, Limits(490, None)),
        "both": (13.6, 1.8, Limits(12.5, 16.3)),
    }
    return {name: assess(y, u, 2 * u, limits).probability for name, (y, u, limits) in cases.items()}


def turbine_risks() -> Figures:
    return {
        f"{flow} m³/h": 100 * (1 - assess(error, U / 2, U, Limits(-most, most)).probability)
        for flow, (error, U, most) in TURBINE.items()
    }


def _source(name: str, stated: Uncertainty) -> Source:
    return Source(name, name, "", stated, "certificate")


def end_gauge() -> Figures:
    x = {name: Estimate(value, {name: u}) for name, (value, u, _) in END_GAUGE.items()}
    expansion = x["d_alpha"] * (x["theta_bar"] + x["Delta"]) + x["alpha_s"] * x["d_theta"]
    length = x["l_s"] + x["d0"] + x["d1"] + x["d2"] - x["l_s"] * expansion
    sources = {
        name: (_source(name, standard(u, dof)), u) for name, (_, u, dof) in END_GAUGE.items()
    }
    budget = sorted_budget(length.components, sources)
    return {
        "l, nm": length.value,
        "u, nm": combined(budget),
        "degrees of freedom": effective_dof(budget),
        "k for 99 % at 16": coverage_factor(16, 0.99),
    }


def thermometer() -> Figures:
    readings, corrections = list(THERMOMETER), list(THERMOMETER.values())
    fit = fit_line(readings, corrections)
    u_level, u_slope = residual_uncertainties(readings, corrections)
    slope = Estimate(fit.slope, {"slope": u_slope})
    line = Line(fit.centre, Estimate(fit.level, {"level": u_level}), slope)
    found = {"correlation": line.at(20).components["slope"] / line.at(20).u}
    for name, estimate in {
        "b(20 °C)": line.at(20),
        "slope": slope,
        "b(30 °C)": line.at(30),
    }.items():
        found |= {name: estimate.value, f"{name}: u": estimate.u}
    return found


def additive_model() -> Figures:
    rectangular = limit(math.sqrt(3))
    sums = {
        "normal": [standard(1)] * 4,
        "rectangular": [rectangular] * 4,
        "one wide": [rectangular] * 3 + [limit(10 * math.sqrt(3))],
    }
    found: Figures = {}
    for name, inputs in sums.items():
        sampler = Sampler(name)
        sampler.start_batch(1_000_000)
        us = [stated.standard(0) for stated in inputs]
        draws = [sampler.errors(_source(f"X{i}", stated)) for i, stated in enumerate(inputs)]
        total = np.dot(us, draws)[1:].astype(np.float32)
        summary = summarise(total, 0, 1.96 * math.hypot(*us), 0.95, finite_variance=True)
        found[f"{name}: u"] = summary.u or math.nan
        found[f"{name}: half-width"] = (summary.high - summary.low) / 2
    return found


def _combine(parts: Sequence[float]) -> float:
    return combined(BudgetRow(_source("part", standard(u)), u, u) for u in parts)


def five_ions() -> Figures:
    found: Figures = {}
    for ion, parts in ION_TYPE_A.items():
        u = _combine([*parts, ION_TYPE_B])
        found |= {f"{ion}: u_a": _combine(parts), f"{ion}: u": u, f"{ion}: U": 2.1 * u}
    return found


def field_of(results: Mapping[str, tuple[float, float]]) -> Field:
    participants = [Participant(name, value, u) for name, (value, u) in results.items()]
    return Field([Measurand("value", "Value", None, "", participants)], [])


def pcb_28() -> Figures:
    found: Figures = {}
    for how in ("weighted", "dersimonian-laird", "consistent-subset"):
        if reference := compare(field_of(PCB_28), how).points[0].reference:
            found |= {how: reference.value, f"{how}: u": reference.u}
            found |= {f"{how}: chi2": reference.chi2, f"{how}: members": len(reference.members)}
    return found
