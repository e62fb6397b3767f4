"""The bell method on random sessions."""

import random

import pytest

from tests.methods import flow_oracles, plans
from tests.methods.sheet import (
    Sheet,
    assert_agrees,
    by_point,
    certificates,
    near,
    random_barometer,
    some,
    spread_over_points,
)
from tests.support import result_of


def random_bell(rng):
    gas = rng.choice(["air", "air", "air", "nitrogen", "methane", "composition"])
    setup = random_barometer(rng) | {"gas": gas}
    if gas == "air":
        setup["humidity"] = rng.choice([0, 35, 80])
        typed = {"K": 0.9996, "C": 0.6853, "R": 287.08}
        setup |= typed if rng.random() < 0.2 else some(rng, typed, 0.2)
    elif gas == "composition":
        setup |= plans.random_gas(rng) | some(rng, {"humidity": 20})
    setup |= rng.choice([{}, {"leak_flow": 0.01}, {"leak_volume": 0.8, "leak_duration": 600}])
    sizes = {"bell_volume": 0.5, "bell_flow": 0.02, "bell_overpressure": 0.01, "C": 1e-4}
    setup |= certificates(rng, sizes | {"leak_volume": 0.1, "pipe_diameter": 0.2})
    if rng.random() < 0.3:
        setup |= {"bell_temperature.sensor": "probe", "nozzle_temperature.sensor": "probe"}
    points = {
        label: {"throat_diameter": near(rng, 6, 1)} | some(rng, {"pipe_diameter": near(rng, 20, 8)})
        for label in ("N1", "N2")
    }
    runs = []
    for _ in range(rng.randint(1, 5)):
        run = rng.choice([{"bell_flow": near(rng, 20, 0.02)}, {"bell_volume": 500, "duration": 90}])
        for place in ("bell", "nozzle"):
            run[f"{place}_temperature"] = near(rng, 20, 0.4)
            way, centre = rng.choice([("pressure", 101), ("overpressure", 2), ("overpressure", 2)])
            run[f"{place}_{way}"] = near(rng, centre, 0.05)
        runs.append(run | some(rng, {"barometer": near(rng, 99, 1), "humidity": 55}, 0.15))
    return Sheet("bell", setup, runs, points, spread_over_points(rng, runs, [*points]))


@pytest.mark.parametrize("seed", range(40))
def test_bell(tmp_path, seed):
    sheet = random_bell(random.Random(seed))
    # The two sides take their slopes of the equation of state over different steps.
    expected = by_point(sheet.views(flow_oracles.DEFAULTS, {}), flow_oracles.bell)
    assert_agrees(sheet.evaluated(tmp_path), expected, rel=1e-5)


def test_half_saturated_air_lowers_mu_by_a_fifth_of_a_percent(tmp_path):
    at = dict.fromkeys("KCR") | {"bell_pressure": 100, "nozzle_pressure": 100}
    at |= {"bell_temperature": 20, "nozzle_temperature": 20}
    dry, moist = (
        result_of(plans.bell(at | {"humidity": humidity}).evaluated(tmp_path), "mu")["value"]
        for humidity in (0, 50)
    )
    # From K, C and R of the same two mixtures in CoolProp 8.1.0, another equation of state.
    assert 100 * (moist / dry - 1) == pytest.approx(-0.1958, abs=0.005)
