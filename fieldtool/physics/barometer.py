"""Barometer corrections. Each is the amount to add, in the unit of the pressure given."""

import math

from fieldtool.real import Real, cos

STANDARD_GRAVITY = 9.80665  # m/s²
_AIR_GAS_CONSTANT = 287.05  # J/(kg K)


def mercury_temperature_correction(pressure: Real, temperature: Real) -> Real:
    """Reduce a mercury column on a brass metric scale to 0 °C, from `temperature` in °C.

        −p t 1.634e-4 / (1 + 1.818e-4 t)

    The CRC Handbook's table has 2.47 mm for 760 mm at 20 °C:

    >>> round(mercury_temperature_correction(760, 20), 2)
    -2.47
    """
    return -pressure * temperature * 1.634e-4 / (1 + 1.818e-4 * temperature)


def local_gravity(latitude: Real, altitude: Real) -> Real:
    """Gravity in m/s², at a latitude in degrees and an altitude in metres.

    >>> round(local_gravity(45, 0), 5)
    9.8062
    """
    cosine = cos(2 * latitude * math.pi / 180)
    return 9.80620 * (1 - 0.0026442 * cosine - 0.0000058 * cosine * cosine) - 3.086e-6 * altitude


def gravity_correction(pressure: Real, gravity: Real) -> Real:
    """Reduce a mercury column to standard gravity."""
    return pressure * (gravity / STANDARD_GRAVITY - 1)


def height_correction(pressure: Real, height: Real, temperature: Real) -> Real:
    """The air column under a barometer `height` metres above the apparatus, at `temperature` °C.

    >>> round(height_correction(100.0, 10, 20), 3)
    0.117
    """
    return pressure * STANDARD_GRAVITY * height / (_AIR_GAS_CONSTANT * (273.15 + temperature))
