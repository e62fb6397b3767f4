"""Water vapour. Temperatures are in °C and pressures in kPa."""

from fieldtool.real import Real, exp

_CRITICAL_TEMPERATURE = 647.096  # K
_CRITICAL_PRESSURE = 22064.0  # kPa
_WAGNER_PRUSS = (
    (-7.85951783, 1.0),
    (1.84408259, 1.5),
    (-11.7866497, 3.0),
    (22.6807411, 3.5),
    (-15.9618719, 4.0),
    (1.80122502, 7.5),
)


def vapour_pressure(temperature: Real) -> Real:
    """Saturation pressure over liquid water (IAPWS, Wagner and Pruss), from 0.01 °C up.

        ln(p / pc) = (Tc / T) Σ a τ^e,   τ = 1 − T / Tc

    The triple point is at 611.657 Pa:

    >>> round(vapour_pressure(0.01), 6)
    0.611657
    """
    reduced = (temperature + 273.15) / _CRITICAL_TEMPERATURE
    tau = 1 - reduced
    return _CRITICAL_PRESSURE * exp(sum(a * tau**e for a, e in _WAGNER_PRUSS) / reduced)


def vapour_fraction(humidity: Real, pressure: Real, temperature: Real) -> Real:
    """Mole fraction of water in air at a relative `humidity` in % (CIPM-2007, Picard et al. 2008).

        x = h f psv / p

    >>> round(vapour_fraction(50, 100, 20), 4)
    0.0117
    """
    kelvin, pascal = temperature + 273.15, pressure * 1000
    saturation = exp(
        1.2378847e-5 * kelvin * kelvin - 1.9121316e-2 * kelvin + 33.93711047 - 6.3431645e3 / kelvin
    )
    enhancement = 1.00062 + 3.14e-8 * pascal + 5.6e-7 * temperature * temperature
    return humidity / 100 * enhancement * saturation / pascal
