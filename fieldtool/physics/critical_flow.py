"""A critical nozzle: stagnation conditions, Reynolds number and the toroidal-throat curve."""

import math

from fieldtool.real import Real

TOROIDAL_FROM_REYNOLDS = 2.1e4
LARGEST_DIAMETER_RATIO = 0.7
_RECOVERY_FACTOR = 0.75


def stagnation_factors(diameter_ratio: Real, kappa: float) -> tuple[Real, Real]:
    """p0 / p and T0 / T upstream, for a throat that is `diameter_ratio` (β) of its pipe.

        j = 1 + (κ − 1) Ma² / 2,   Ma = β² (2 j / (κ + 1))^((κ + 1) / (2 (κ − 1)))

    Up to β = 0.7, each pass from rest gains over a digit on the subsonic root.

    >>> round((stagnation_factors(0.25, 1.4)[0] - 1) * 1e6)
    917
    """
    area_ratio = diameter_ratio * diameter_ratio
    j = 1.0
    for _ in range(12):
        mach = area_ratio * (2 * j / (kappa + 1)) ** ((kappa + 1) / (2 * (kappa - 1)))
        j = 1 + (kappa - 1) / 2 * mach * mach
    return j ** (kappa / (kappa - 1)), j / (1 + _RECOVERY_FACTOR * (j - 1))


def reynolds_number(mass_flow: Real, diameter: Real, viscosity: float) -> Real:
    """4 q_m / (π d η) at the throat, in SI units."""
    return 4 * mass_flow / (math.pi * diameter * viscosity)


def toroidal_discharge(reynolds: float) -> float:
    """The discharge coefficient of a toroidal throat, after ISO 9300; from Re 2.1e4.

    >>> round(toroidal_discharge(1e6), 5)
    0.99318
    """
    return 0.9959 - 2.720 / math.sqrt(reynolds)
