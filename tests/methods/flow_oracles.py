"""The flow methods, written a second time for GTC. scipy's solver finds the throat's state."""

import math

import pytest
from GTC import exp, sqrt, value
from scipy.optimize import brentq, fsolve

from tests.methods import oracles

pyaga8 = pytest.importorskip("pyaga8")

FLOW, ABSOLUTE, THERMOMETER = (
    {"limit": limit, "distribution": "normal"} for limit in ("0.2179%", "0.1%", 0.15)
)
DEFAULTS = oracles.BAROMETER | {
    "throat_diameter": {"limit": "0.01%", "distribution": "triangular"},
    **dict.fromkeys(("bell_flow", "bell_volume"), FLOW),
    **dict.fromkeys(("bell_pressure", "nozzle_pressure"), ABSOLUTE),
    **dict.fromkeys(("bell_temperature", "nozzle_temperature"), THERMOMETER),
    **{f"{place}_overpressure": {"limit": 0.010} for place in ("bell", "nozzle")},
    **{name: {"limit": 0.1} for name in ("duration", "leak_duration")},
    "humidity": {"limit": 3},
    "K": {"limit": "0.05%"},
    "C": {"limit": "0.005%"},
}
AIR = {"nitrogen": 0.780848, "oxygen": 0.20939, "argon": 0.009362, "carbon_dioxide": 0.0004}


def state(dry, vapour, p, T):
    mixture, gas = pyaga8.Composition(), pyaga8.Gerg2008()
    for name, part in dry.items():
        setattr(mixture, name, value(part) * (1 - vapour))
    mixture.water = vapour
    gas.set_composition(mixture)
    gas.pressure, gas.temperature = p, T
    gas.calc_density(0)
    gas.calc_properties()
    return gas


def critical_flow(dry, vapour, p, T):
    rest = state(dry, vapour, p, T)

    def off(ratios):
        gas = state(dry, vapour, p * ratios[0], T * ratios[1])
        return gas.s - rest.s, (rest.h - gas.h - gas.mm * gas.w**2 / 2000) / T

    ratios = fsolve(off, (0.53, 0.84), xtol=1e-12)
    throat = state(dry, vapour, p * ratios[0], T * ratios[1])
    return throat.d * throat.mm * throat.w * math.sqrt(8314.472 / rest.mm * T) / (1000 * p)


def tangent(function, *arguments):
    """A function of floats as an uncertain number, by central differences."""
    centre = [value(argument) for argument in arguments]
    total = function(*centre)
    for index, argument in enumerate(arguments):
        if step := 1e-3 * centre[index]:
            above, below = (
                function(*centre[:index], centre[index] + shift, *centre[index + 1 :])
                for shift in (step, -step)
            )
            total += (above - below) / (2 * step) * (argument - centre[index])
    return total


def water_in(humidity, p, T):
    """CIPM-2007."""
    pascal = exp(1.2378847e-5 * T**2 - 1.9121316e-2 * T + 33.93711047 - 6.3431645e3 / T)
    return humidity * (1.00062 + 3.14e-5 * p + 5.6e-7 * (T - 273.15) ** 2) * pascal / p / 1e5


def stagnation_j(beta, kappa):
    def j(mach):
        return 1 + (kappa - 1) * mach**2 / 2

    power = (kappa + 1) / (2 * (kappa - 1))
    return j(brentq(lambda m: (2 * j(m) / (kappa + 1)) ** power / m - beta**-2, 1e-9, 1))


def dry_gas(x):
    """Its fractions, and its molar mass, through which alone their uncertainty enters."""
    name = x.entries.get("gas", "air")
    if name != "composition":
        dry = AIR if name == "air" else {name: 1}
        return dry, state(dry, 0, 100, 293).mm
    parts = oracles.mole_fractions(x)
    mass = sum(part * oracles.GASES[name][0] for name, part in parts.items())
    return {name[2:].replace("sulph", "sulf"): part for name, part in parts.items()}, mass


def bell(x):
    p_bell, p = (
        x(f"{place}_pressure")
        if f"{place}_pressure" in x
        else oracles.atmosphere(x) + x(f"{place}_overpressure")
        for place in ("bell", "nozzle")
    )
    T_bell, T = x("bell_temperature") + 273.15, x("nozzle_temperature") + 273.15
    dry, dry_mass = dry_gas(x)
    vapour = water_in(x("humidity"), p_bell, T_bell) if x.entries.get("humidity") else 0
    d = x("throat_diameter")
    if "pipe_diameter" in x:
        typed = all(name in x for name in "KCR")
        kappa = 1.4 if typed else state(dry, value(vapour), value(p), value(T)).kappa
        j = tangent(lambda beta: stagnation_j(beta, kappa), d / x("pipe_diameter"))
        p, T = p * j ** (kappa / (kappa - 1)), T * j / (1 + 0.75 * (j - 1))

    def divisor(vapour):
        computed = {
            "K": tangent(lambda *at: state(dry, *at).z, vapour, p_bell, T_bell),
            "C": tangent(lambda *at: critical_flow(dry, *at), vapour, p, T),
            "R": 8314.472 / (dry_mass * (1 - vapour) + 18.01528 * vapour),
        }
        K, C, R = (x(n) if n in x else v + x.error(n, value(v)) for n, v in computed.items())
        return sqrt(R) * K * C * math.pi * (d / 1000) ** 2 / 4

    q = x("bell_flow") / 3600 if "bell_flow" in x else x("bell_volume") / x("duration") / 1000
    if "leak_volume" in x:
        q -= x("leak_volume") / x("leak_duration") / 1000
    q -= x.optional("leak_flow") / 3600
    mu, mu_dry = (q * p_bell / p * sqrt(T) / T_bell / divisor(v) for v in (vapour, 0))
    return {"mu": mu + x.figure("allowance", 0, 0.2 / math.sqrt(3)) * value(mu - mu_dry)}
