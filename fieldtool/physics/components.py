"""The 60 components of ISO 6976:2016, and that standard's constants."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from fieldtool.physics.component_table import TABLE

METERING_TEMPERATURES = (0.0, 15.0, 15.55, 20.0)
COMBUSTION_TEMPERATURES = (*METERING_TEMPERATURES, 25.0)

# Each as a value and its standard uncertainty.
GAS_CONSTANT = (8.3144621, 7.5e-6)  # J/(mol K)
AIR_MOLAR_MASS = (28.96546, 0.00017)  # kg/kmol
AIR_COMPRESSION = {
    temperature: (factor, 0.000015)
    for temperature, factor in zip(
        METERING_TEMPERATURES, (0.999419, 0.999595, 0.999601, 0.999645), strict=True
    )
}
VAPORISATION_ENTHALPY = {  # of water, kJ/mol
    temperature: (enthalpy, 0.004)
    for temperature, enthalpy in zip(
        COMBUSTION_TEMPERATURES, (45.064, 44.431, 44.408, 44.222, 44.013), strict=True
    )
}
ATOMIC_WEIGHT_UNCERTAINTY = {  # kg/kmol
    "C": 0.0004,
    "H": 0.000035,
    "N": 0.0001,
    "O": 0.00015,
    "S": 0.0025,
    "He": 0.000001,
    "Ne": 0.0003,
    "Ar": 0.0005,
}


@dataclass(frozen=True, eq=False)
class Component:
    """A pure gas, with its tabulated properties by temperature."""

    name: str
    molar_mass: float
    atoms: Mapping[str, int]
    summation_factor: Mapping[float, float]
    u_summation_factor: float
    gross: Mapping[float, float]
    u_gross: float


def _component(name: str, line: str) -> Component:
    formula, molar_mass, summation, calorific = line.split(" | ")
    *factors, u_factor = map(float, summation.split())
    *values, u_value = map(float, calorific.split())
    return Component(
        name=name,
        molar_mass=float(molar_mass),
        atoms={element: int(n or 1) for element, n in re.findall(r"([A-Z][a-z]?)(\d*)", formula)},
        summation_factor=dict(zip(METERING_TEMPERATURES, factors, strict=True)),
        u_summation_factor=u_factor,
        gross=dict(zip(COMBUSTION_TEMPERATURES, values, strict=True)),
        u_gross=u_value,
    )


COMPONENTS = {name: _component(name, line) for name, line in TABLE.items()}


def kelvin(tabulated: float) -> float:
    """A reference temperature in kelvin. "15.55" stands for exactly 60 °F."""
    return 273.15 + ((60 - 32) / 1.8 if tabulated == 15.55 else tabulated)
