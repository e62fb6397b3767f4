"""The fit that stands in for GERG-2008, against CoolProp's figures and against GERG-2008."""

import random

import pytest

from fieldtool.physics import gas, gas_fit
from fieldtool.physics.water import vapour_fraction

DRY = {"air": gas.DRY_AIR, "nitrogen": {"nitrogen": 1.0}}


@pytest.mark.parametrize(
    ("name", "temperature", "pressure", "C", "Z"),
    [  # CoolProp 8.1
        ("air", 278.15, 70, 0.6851162, 0.9996268),
        ("air", 278.15, 200, 0.6855607, 0.9989421),
        ("air", 293.15, 100, 0.6851298, 0.9996286),
        ("air", 313.15, 70, 0.6849433, 0.9998575),
        ("air", 313.15, 200, 0.6852384, 0.9995996),
        ("nitrogen", 278.15, 200, 0.6853272, 0.9992211),
        ("nitrogen", 293.15, 100, 0.6849483, 0.9997603),
        ("nitrogen", 313.15, 70, 0.6848122, 0.9999429),
    ],
)
def test_dry_gas_meets_coolprop(name, temperature, pressure, C, Z):
    assert gas_fit.critical_flow_function(name, pressure, temperature) == pytest.approx(C, rel=2e-6)
    assert gas_fit.compressibility(name, pressure, temperature) == pytest.approx(Z, rel=2e-6)


@pytest.mark.skipif(not gas.equation_of_state_installed(), reason="needs pyaga8")
@pytest.mark.parametrize("name", gas_fit.GASES)
@pytest.mark.parametrize(
    "function", ["compressibility", "critical_flow_function", "isentropic_exponent"]
)
def test_moist_gas_is_within_50_ppm_of_gerg(name, function):
    draw = random.Random(1).uniform
    for _ in range(200):
        pressure, celsius = draw(69.5, 200.5), draw(4.75, 40.25)
        vapour = min(vapour_fraction(draw(0, 100), pressure, celsius), 0.08)
        state = (pressure, celsius + 273.15)
        expected = getattr(gas, function)(gas.moistened(DRY[name], vapour), *state)
        assert getattr(gas_fit, function)(name, *state, vapour) == pytest.approx(expected, rel=5e-5)


@pytest.mark.parametrize(
    "state",
    [
        ("methane", 100, 293.15, 0),
        ("air", -1, 293.15, 0),
        ("air", 250, 293.15, 0),
        ("air", 100, 273.15, 0),
        ("air", 100, 320, 0),
        ("air", 100, 313, 0.09),
        ("air", float("nan"), 293.15, 0),
    ],
)
def test_nothing_is_extrapolated(state):
    with pytest.raises(ArithmeticError, match="enter K and C"):
        gas_fit.compressibility(*state)


@pytest.mark.parametrize("pressure", [0, 0.1, 20, 60])
@pytest.mark.parametrize("temperature", [278.15, 313.15])
def test_it_holds_down_to_an_empty_tank(pressure, temperature):
    pytest.importorskip("pyaga8")
    expected = gas.compressibility(gas.moistened(gas.DRY_AIR, 0), pressure, temperature)
    assert gas_fit.compressibility("air", pressure, temperature) == pytest.approx(
        expected, rel=5e-5
    )
