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
