"""Simulated sessions of any size."""

import random

from tests.support import EXAMPLE_B_SETUP, make


def calorimeter(path, runs, pairs=10, **setup):
    chance = random.Random(runs)

    def readings(mean):
        return [round(chance.gauss(mean, 0.02), 2) for _ in range(pairs)]

    def run():
        water = round(chance.gauss(3500, 5))
        return {
            "inlet_temperature": readings(14.2),
            "outlet_temperature": readings(24.6),
            "water_mass": water,
        }

    return make(
        path,
        "calorimeter",
        EXAMPLE_B_SETUP | setup,
        (run() for _ in range(runs)),
        origin="simulated",
    )


def bell(path, runs):
    """Humid air, and new conditions in every run, so that no gas property is ever reused."""
    setup = {"barometer_kind": "digital", "throat_diameter": 5.96, "bell_volume": 500}
    each = (
        {
            "barometer": 98.4 + run / 100,
            "humidity": 45 + run / 10,
            "bell_overpressure": 2,
            "nozzle_overpressure": 1.95,
            "bell_temperature": 20.1 + run / 100,
            "nozzle_temperature": 19.9 + run / 100,
            "duration": 91.2 + run % 3 / 50,
        }
        for run in range(runs)
    )
    return make(path, "bell", setup, each, origin="simulated")


def meter(path, points, runs):
    """On a bell in humid air, with new conditions in every run."""
    setup = {"standard": "bell", "barometer_kind": "digital", "bell_volume": 100}
    setup |= {"q_max": 16, "q_t": 1.6, "q_min": 0.16, "accuracy_class": 1.5}
    flows = {"Qmax": 16, "0.7 Qmax": 11.2, "0.4 Qmax": 6.4, "0.25 Qmax": 4, "0.1 Qmax": 1.6}
    planned = [*(flows | {"Qmin": 0.16}).items()][:points] * runs
    each = (
        {
            "point": point,
            "barometer": 98.4 + run / 100,
            "humidity": 45 + run / 10,
            "bell_overpressure": 2,
            "meter_overpressure": 1.9,
            "bell_temperature": 20.1 + run / 100,
            "meter_temperature": 19.9 + run / 100,
            "duration": round(360 / flow, 2),
            "meter_volume": 100.3 + run % 3 / 50,
        }
        for run, (point, flow) in enumerate(sorted(planned, key=lambda each: -each[1]))
    )
    return make(path, "meter", setup, each, origin="simulated")
