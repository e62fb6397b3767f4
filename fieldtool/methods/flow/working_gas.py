"""The gas in a bell prover: its K, C and R, typed or from GERG-2008."""

import math
from collections.abc import Callable, Iterator

from fieldtool.methods import fractions
from fieldtool.model.doubt import doubt
from fieldtool.model.inputs import Inputs, linearised
from fieldtool.model.outcome import Check, Run, Status
from fieldtool.physics import gas
from fieldtool.physics.components import COMPONENTS
from fieldtool.physics.water import vapour_fraction
from fieldtool.real import Real, known, nominal, sqrt

_PROPERTIES = ("K", "C", "R")
_PURE = {"air": gas.DRY_AIR, "nitrogen": {"nitrogen": 1.0}, "methane": {"methane": 1.0}}


class WorkingGas:
    """Pressures are in kPa and temperatures in kelvin."""

    def __init__(self, x: Inputs, p_bell: Real, T_bell: Real) -> None:
        self._x, self._bell = x, (p_bell, T_bell)
        self._name = x.setting("gas")
        self._like = self._name if self._name in _PURE else "methane"
        typed = [name for name in _PROPERTIES if x.has(name)]
        computes = gas.equation_of_state_installed()
        self._computed = [name for name in _PROPERTIES if computes and name not in typed]

        self._dry: dict[str, Real] = dict(_PURE[self._like])
        self._vapour: Real = 0.0
        if not self._computed:
            return
        if self._name not in _PURE:
            self._dry = {c.name: part for c, part in fractions.mole_fractions(x).items()}
        # A humidity of 0 means dry, and exactly so.
        if (self._name == "air" or x.has("humidity")) and x.setting("humidity") != 0:
            self._vapour = vapour_fraction(x["humidity"], p_bell, T_bell - 273.15)
            if nominal(self._vapour) >= 1:
                raise ArithmeticError("the water vapour's pressure is above the bell's")

    def properties(self, p_nozzle: Real, T_nozzle: Real) -> tuple[Real, Real, Real, Real]:
        """K, C and R, and a factor of 1 on μ that carries the doubt in the humidity correction."""
        x = self._x
        # Each for the gas as it is, and for the same gas dry.
        ways: dict[str, Callable[[], tuple[Real, float]]] = {
            "K": lambda: self._from_state(gas.compressibility, *self._bell),
            "C": lambda: self._from_state(gas.critical_flow_function, p_nozzle, T_nozzle),
            "R": self._gas_constant,
        }
        values, moist_over_dry = {}, dict.fromkeys(_PROPERTIES, 1.0)
        for name in _PROPERTIES:
            if name not in self._computed:
                values[name] = x[name]
                continue
            value, dry = ways[name]()
            values[name] = value + x.error(name, at=nominal(value)) if known(value) else value
            moist_over_dry[name] = nominal(value) / dry
        allowance = 1.0
        if nominal(self._vapour) > 0:
            K, C, R = moist_over_dry.values()
            allowance += (1 - K * C * sqrt(R)) * x["humidity_allowance"] / 100
        return values["K"], values["C"], values["R"], allowance

    def kappa(self, pressure: Real, temperature: Real) -> float:
        if not self._computed or not known(
            pressure, temperature, self._vapour, *self._dry.values()
        ):
            return 1.31 if self._like == "methane" else 1.4
        mixture = self._mixture(nominal(self._vapour))
        return gas.isentropic_exponent(mixture, nominal(pressure), nominal(temperature))

    def viscosity(self, pressure: Real, temperature: Real) -> float:
        return gas.viscosity(self._like, nominal(pressure), nominal(temperature))

    def _mixture(self, vapour: float) -> gas.Mixture:
        return gas.moistened({name: nominal(part) for name, part in self._dry.items()}, vapour)

    def _from_state(
        self, function: Callable[[gas.Mixture, float, float], float], p: Real, T: Real
    ) -> tuple[Real, float]:
        if not known(p, T, self._vapour, *self._dry.values()):
            return math.nan, math.nan

        def at(pressure: float, temperature: float, vapour: float) -> float:
            return function(self._mixture(vapour), pressure, temperature)

        value = linearised(at, (p, 0.1), (T, 0.05), (self._vapour, 1e-4))
        return value, at(nominal(p), nominal(T), 0.0)

    def _gas_constant(self) -> tuple[Real, float]:
        dry = sum(part * COMPONENTS[name].molar_mass for name, part in self._dry.items())
        moist = dry + self._vapour * (COMPONENTS["water"].molar_mass - dry)
        return 1000 * gas.MOLAR_GAS_CONSTANT / moist, 1000 * gas.MOLAR_GAS_CONSTANT / nominal(dry)


def check_gas(run: Run) -> Iterator[Check]:
    if set(_PROPERTIES) & set(run.missing):
        message = "GERG-2008 (pyaga8) is not installed here: enter K, C and R"
        yield Check("equation_of_state", Status.WARNING, message)
    yield from _check_typed_R(run)
    yield from fractions.check_fractions(run, need_uncertainty=False)
    names = [fractions.COMPONENT_OF[name].name for name in fractions.entered_fractions(run)]
    lumped = [f"{name} as {gas.stand_in(name)}" for name in names if gas.stand_in(name) != name]
    if lumped:
        yield Check("lumped", Status.NOTE, f"GERG-2008 takes {', '.join(lumped)}")
    if run.used["gas"] != "composition" and any(map(run.facts.has, fractions.COMPONENT_OF)):
        message = f"the fractions are not used, because gas is {run.used['gas']}, not composition"
        yield Check("sum", Status.WARNING, message)


def _check_typed_R(run: Run) -> Iterator[Check]:
    """Water vapour acts on μ mostly through R, so a dry gas's R drops the humidity."""
    facts, humidity = run.facts, run.facts.value("humidity")
    if not (humidity and facts.has("R") and "mu" in run.values and run.used["gas"] in _PURE):
        return
    vapour = vapour_fraction(humidity, run.values["bell_pressure"], run.used["bell_temperature"])
    mixture = gas.moistened(_PURE[run.used["gas"]], vapour)
    moist = 1000 * gas.MOLAR_GAS_CONSTANT / sum(x * COMPONENTS[n].molar_mass for n, x in mixture)
    off = 100 * (math.sqrt(abs(moist) / run.used["R"]) - 1)
    if abs(off) > 0.02:
        finding = (
            f"leaves the humidity of {humidity:g} % out, with which it is {moist:.2f}:"
            f" μ is {abs(off):.2f} % {'high' if off > 0 else 'low'}"
        )
        yield doubt(facts, "typed_R", facts.readings("R")[-1], finding)
