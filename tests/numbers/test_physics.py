"""The formulas and tables, beyond the figures that the self-test holds."""

import pytest
from scipy.optimize import brentq

from fieldtool.model.inputs import Inputs, Pass
from fieldtool.physics import barometer, critical_flow, gas, water
from fieldtool.physics.components import COMPONENTS
from fieldtool.selftest import examples
from fieldtool.session.session import Session

# K, kPa, C, Z and µPa s: the edges and middle of a grid computed with CoolProp 8.1.
GRID = [
    ("air", 278.15, 70, 0.6851162, 0.9996268, 17.46327),
    ("air", 278.15, 110, 0.6852530, 0.9994150, 17.46923),
    ("air", 278.15, 200, 0.6855607, 0.9989421, 17.48276),
    ("air", 298.15, 70, 0.6850193, 0.9997720, 18.44361),
    ("air", 298.15, 110, 0.6851274, 0.9996430, 18.44932),
    ("air", 298.15, 200, 0.6853706, 0.9993560, 18.46227),
    ("air", 313.15, 70, 0.6849433, 0.9998575, 19.16090),
    ("air", 313.15, 110, 0.6850341, 0.9997773, 19.16644),
    ("air", 313.15, 200, 0.6852384, 0.9995996, 19.17897),
    ("nitrogen", 278.15, 70, 0.6849155, 0.9997250, 16.82481),
    ("nitrogen", 278.15, 110, 0.6850422, 0.9995690, 16.83125),
    ("nitrogen", 278.15, 200, 0.6853272, 0.9992211, 16.84584),
    ("nitrogen", 298.15, 70, 0.6848548, 0.9998625, 17.75956),
    ("nitrogen", 298.15, 110, 0.6849537, 0.9997849, 17.76539),
    ("nitrogen", 298.15, 200, 0.6851762, 0.9996129, 17.77861),
    ("nitrogen", 313.15, 70, 0.6848122, 0.9999429, 18.44161),
    ("nitrogen", 313.15, 110, 0.6848944, 0.9999111, 18.44704),
    ("nitrogen", 313.15, 200, 0.6850792, 0.9998421, 18.45934),
    ("methane", 278.15, 70, 0.6710738, 0.9984504, 10.41521),
    ("methane", 278.15, 110, 0.6713773, 0.9975650, 10.42065),
    ("methane", 278.15, 200, 0.6720628, 0.9955731, 10.43310),
    ("methane", 298.15, 70, 0.6698645, 0.9987889, 11.07211),
    ("methane", 298.15, 110, 0.6701102, 0.9980973, 11.07734),
    ("methane", 298.15, 200, 0.6706647, 0.9965425, 11.08925),
    ("methane", 313.15, 70, 0.6688473, 0.9989919, 11.55347),
    ("methane", 313.15, 110, 0.6690580, 0.9984164, 11.55851),
    ("methane", 313.15, 200, 0.6695332, 0.9971234, 11.57001),
]
# ISO 6976:2016, as given in the R package ISO6976.2016: each column times the row's number, summed.
# The columns are s at four temperatures, u(s), Hg at five, and u(Hg).
COLUMN_SUMS = [
    596.29776,
    528.02342,
    525.75897,
    508.19037,
    68.2995,
    5550529.828,
    5544652.232,
    5544438.156,
    5542718.874,
    5540789.466,
    909.468,
]
ATOMIC_WEIGHTS = {"C": 12.0107, "H": 1.00794, "N": 14.0067, "O": 15.9994, "S": 32.065}
ATOMIC_WEIGHTS |= {"He": 4.002602, "Ne": 20.1797, "Ar": 39.948}


@pytest.mark.parametrize(("name", "T", "p", "C", "Z", "viscosity"), GRID)
def test_gas_grid(name, T, p, C, Z, viscosity):
    assert gas.viscosity(name, p, T) == pytest.approx(viscosity * 1e-6, rel=1e-4)
    pytest.importorskip("pyaga8")
    mixture = tuple((gas.DRY_AIR if name == "air" else {name: 1.0}).items())
    assert gas.critical_flow_function(mixture, p, T) == pytest.approx(C, rel=14e-6)
    assert gas.compressibility(mixture, p, T) == pytest.approx(Z, rel=44e-6)


def test_the_component_table_is_the_published_one():
    rows = [
        (*c.summation_factor.values(), c.u_summation_factor, *c.gross.values(), c.u_gross)
        for c in COMPONENTS.values()
    ]
    sums = [sum(n * x for n, x in enumerate(column, 1)) for column in zip(*rows, strict=True)]
    assert sums == pytest.approx(COLUMN_SUMS, abs=1e-6)


def test_each_molar_mass_is_that_of_its_atoms():
    assert len(COMPONENTS) == 60
    for component in COMPONENTS.values():
        atoms = sum(count * ATOMIC_WEIGHTS[atom] for atom, count in component.atoms.items())
        assert component.molar_mass == pytest.approx(atoms, abs=1e-9), component.name


@pytest.mark.parametrize(
    ("example", "u_molar", "by_mass", "u_by_mass"),
    [
        (examples.ISO_1, 0.615609872, 52.113961, 0.024301),
        (examples.ISO_2, 0.522493911, 51.294085, 0.025938),
    ],
)
def test_the_steps_of_the_iso_6976_examples(tmp_path, example, u_molar, by_mass, u_by_mass):
    session = Session.read(example.write(tmp_path / "gas.toml"))
    steps = session.method.model(Inputs(session.evaluate().without_runs[0].facts, Pass(list)))
    assert steps["molar_gross"].u == pytest.approx(u_molar, abs=5e-10)
    ratio = steps["molar_gross"] / steps["molar_mass"]
    assert (ratio.value, ratio.u) == pytest.approx((by_mass, u_by_mass), abs=5e-7)


def test_water_boils_at_one_atmosphere():
    # IAPWS: the normal boiling point is 373.1243 K.
    assert water.vapour_pressure(99.9743) == pytest.approx(101.325, abs=5e-4)


@pytest.mark.parametrize("t", [5, 15, 20, 27, 40])
def test_the_two_saturation_formulas_agree(t):
    enhancement = 1.00062 + 3.14e-8 * 1e5 + 5.6e-7 * t * t
    saturated = 100 * water.vapour_fraction(100, 100, t) / enhancement
    assert saturated == pytest.approx(water.vapour_pressure(t), rel=2e-4)


@pytest.mark.parametrize(("latitude", "g"), [(0, 9.7803), (90, 9.8321), (-90, 9.8321)])
def test_gravity_is_the_normal_gravity_of_the_ellipsoid(latitude, g):
    assert barometer.local_gravity(latitude, 0) == pytest.approx(g, abs=1e-4)


@pytest.mark.parametrize("kappa", [1.13, 1.31, 1.4, 1.67])
@pytest.mark.parametrize("beta", [0.01, 0.25, 0.5, 0.7])
def test_stagnation_takes_the_subsonic_root(beta, kappa):
    def area_ratio(mach):
        return ((2 + (kappa - 1) * mach**2) / (kappa + 1)) ** ((kappa + 1) / (2 * kappa - 2)) / mach

    j = 1 + (kappa - 1) / 2 * brentq(lambda mach: area_ratio(mach) - beta**-2, 1e-9, 1) ** 2
    expected = j ** (kappa / (kappa - 1)), j / (0.25 + 0.75 * j)
    assert critical_flow.stagnation_factors(beta, kappa) == pytest.approx(expected, rel=1e-11)
