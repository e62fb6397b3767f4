"""Whether a component of a gas would condense. Pressures are in kPa and temperatures in kelvin."""

import math
from collections.abc import Mapping

from fieldtool.physics.water import vapour_fraction

# Critical temperature, critical pressure and acentric factor, from CoolProp 8.1.
_CRITICAL = {
    "ethane": (305.3, 4872, 0.099),
    "propane": (369.9, 4251, 0.152),
    "isobutane": (407.8, 3629, 0.184),
    "n-butane": (425.1, 3796, 0.201),
    "isopentane": (460.3, 3378, 0.227),
    "n-pentane": (469.7, 3368, 0.251),
    "n-hexane": (507.8, 3044, 0.300),
    "n-heptane": (541.2, 2774, 0.349),
    "n-octane": (568.7, 2484, 0.398),
    "n-nonane": (594.5, 2282, 0.443),
    "n-decane": (617.7, 2101, 0.488),
    "carbon dioxide": (304.1, 7377, 0.224),
    "hydrogen sulphide": (373.1, 8999, 0.101),
}
# Saturated air from a water-sealed bell may cool by most of a kelvin within its humidity's limit.
_MARGIN = 1.05


def saturation_pressure(name: str, temperature: float) -> float:
    """By Wilson's equation, which is high for the heavy components; infinite if it has no liquid.

        ln(p / pc) = 5.373 (1 + ω) (1 − Tc / T)

    CoolProp has 836 kPa for propane at 20 °C:

    >>> round(saturation_pressure("propane", 293.15), -1)
    840.0
    """
    critical_temperature, critical_pressure, acentric = _CRITICAL.get(name, (0, 0, 0))
    if temperature >= critical_temperature:
        return math.inf
    return critical_pressure * math.exp(
        5.373 * (1 + acentric) * (1 - critical_temperature / temperature)
    )


def condensing(fractions: Mapping[str, float], pressure: float, temperature: float) -> str | None:
    """A component that is above its own saturation pressure. A mixture can condense sooner."""
    for name, fraction in fractions.items():
        if name == "water":
            most = vapour_fraction(100, pressure, temperature - 273.15)
        else:
            most = saturation_pressure(name, temperature) / pressure
        if fraction > _MARGIN * most:
            return name
    return None
