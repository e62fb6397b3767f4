"""The ion method on random sessions, with and without standards."""

import math
import random
from statistics import stdev

import pytest
from GTC import type_a, uncertainty, value
from scipy import stats

from fieldtool.session.session import Session
from tests.methods import plans
from tests.methods.sheet import Sheet, assert_agrees, by_point, certificates, near, some
from tests.support import result_of

DEFAULTS = {
    "potential": {"limit": 0.2},
    "pX": {"limit": 0.005},
    "temperature": {"limit": 0.1},
    "standard_potential": {"u": 2 / 2.1},
    "standard_pX": {"limit": 0.005},
    "reference_voltage": {"limit": 0.002},
}
CHARGES = {"F": -1, "NO3": -1, "K": 1, "NH4": 1, "HPO4": -2, "Ca": 2}


def nernst(x):
    kelvin = 273.16 + x("temperature") + x.figure("drift", 0, 0.00289)
    return -0.1984 * kelvin / CHARGES[x.entries["ion"]]


def millivolts(x):
    if "counts" in x:
        return 1000 * x("reference_voltage", 10) * 20e6 * 47e-3 / (x("gain", 10) * x("counts"))
    return x("potential") if "potential" in x else x("pX") * nernst(x)


def line_through(standards):
    """U0, and the slope as a share of Nernst's. The standards are all at one temperature."""
    xs = [x("standard_pX", source=x.entries["standard_pX"]) for x in standards]
    ys, n = [millivolts(x) for x in standards], len(standards)
    if n == 1:
        return ys[0] - nernst(standards[0]) * xs[0], 1
    products = sum(x * y for x, y in zip(xs, ys, strict=True))
    b = (n * products - sum(xs) * sum(ys)) / (n * sum(x * x for x in xs) - sum(xs) ** 2)
    a = (sum(ys) - b * sum(xs)) / n
    if n > 2:
        fitted_a, fitted_b = type_a.line_fit([*map(value, xs)], [*map(value, ys)]).a_b
        a, b = a + fitted_a - value(fitted_a), b + fitted_b - value(fitted_b)
    return a, b / nernst(standards[0])


def expected(sheet):
    views = sheet.views(DEFAULTS, {})
    standards = [x for x in views if "standard_pX" in x]
    line = line_through(standards) if standards else None

    def standards_noise(x, pX):
        """Each standard's reading is as noisy as the sample's runs, and passes into the line."""
        runs = [v for v in views if v.point == x.point and "standard_pX" not in v]
        read = [value((millivolts(v) - line[0]) / (line[1] * nernst(v))) for v in runs]
        own = (
            x.error("pX", x.entries["pX"])
            if "pX" in x
            else x.error("potential", x.entries.get("potential", 1)) / value(nernst(x))
        )
        widened = (
            stdev(read) * stats.t.ppf(0.975, len(read) - 1) / stats.norm.ppf(0.975)
            if read[1:]
            else 0
        )
        weights = [1] if len(standards) == 1 else [(5 - pX) / 3, (pX - 2) / 3]
        return x.figure("noise", 0, max(widened, uncertainty(own)) * math.hypot(*weights))

    def model(x):
        U0, share = line or (x.error("standard_potential", 500), 1)
        if not line and "pX" not in x:
            U0 = x("standard_potential")
        further = x.figure("electrode", 0, 0.001) + x.figure(
            "converter", 0, 3.5e-6 * ("counts" in x)
        )
        pX = (millivolts(x) - U0) / (share * nernst(x)) + further
        return {"pX": pX + (standards_noise(x, value(pX)) if len(standards) in (1, 2) else 0)}

    return by_point([x for x in views if "standard_pX" not in x], model)


def random_ion(rng, way, standards):
    name = rng.choice([*CHARGES])
    setup = {"ion": name, "temperature": near(rng, 22, 5), "standard_potential": 500}
    setup |= {"charge": CHARGES[name]} if abs(CHARGES[name]) == 2 else {}
    sizes = {"potential": 0.1, "standard_pX": 0.004, "standard_potential": 1, "temperature": 0.1}
    setup |= certificates(rng, sizes | {"gain": 0.002, "pX": 0.004, "counts": 100})

    def reading(pX):
        mV = near(rng, 500 - 57.5 * pX / CHARGES[name], 0.4)
        return {way: {"potential": mV, "counts": round(9.4e8 / mV), "pX": near(rng, pX, 0.02)}[way]}

    runs = [{"standard_pX": pX} | reading(pX) for pX in (2, 5, 3, 4, 3, 6)[:standards]]
    for _ in range(rng.randint(1, 5)):
        point, pX = rng.choice([("S1", 2.7), ("S2", 4.4)])
        runs.append({"point": point} | reading(pX) | some(rng, {"temperature": near(rng, 25, 3)}))
    return Sheet("ion", setup, runs, voids=(3,) if standards > 3 and rng.random() < 0.4 else ())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("standards", [0, 1, 2, 3, 4, 6])
@pytest.mark.parametrize("way", ["potential", "counts", "pX"])
def test_ion(tmp_path, way, standards, seed):
    sheet = random_ion(random.Random(f"{way} {standards} {seed}"), way, standards)
    assert_agrees(sheet.evaluated(tmp_path), expected(sheet))


@pytest.mark.parametrize(("other", "sign"), [("K", -1), ("NO3", 1)])
def test_each_ion_has_the_line_of_its_own_standards(tmp_path, other, sign):
    runs = []
    for point, U0, slope in (("F", 100, 58), (other, 400, sign * 57)):
        read = plans.standards(*((pX, U0 + slope * pX) for pX in (2, 4)))
        runs += [run | {"point": point} for run in (*read, {"potential": U0 + slope * 3.5})]
    points = {name: {"ion": name} for name in ("F", other)}
    path = Sheet("ion", {"temperature": 25}, runs, points).write(tmp_path / "ions.toml")
    evaluation = Session.read(path).evaluate()
    assert [result.value for result in evaluation.results] == pytest.approx([3.5, 3.5], abs=1e-12)
    assert evaluation.plot(None).points == [(pX, 400 + sign * 57 * pX) for pX in (2, 4)]


def test_an_ion_without_standards_keeps_its_stated_potential(tmp_path):
    potassium = {"point": "K", "ion": "K", "standard_potential": 400, "potential": 250}
    sheet = plans.ion(runs=[*plans.standards((2, 216), (4, 332)), potassium])
    result = result_of(sheet.evaluated(tmp_path), "pX", "K")
    assert result["value"] == pytest.approx(150 / (0.1984 * 298.16))
