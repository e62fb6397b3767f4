"""Seeded random sessions of the calorimeter's methods, and plain ones of every method."""

from tests.methods.oracles import GASES
from tests.methods.sheet import (
    Sheet,
    certificates,
    near,
    random_barometer,
    some,
    spread_over_points,
)
from tests.support import EXAMPLE_B_RUNS, EXAMPLE_B_SETUP


def random_gas(rng):
    others = some(rng, {name: near(rng, 1.5, 1.4) for name in GASES if name != "x_methane"}, 0.7)
    gas = {"x_methane": round(near(rng, 100, 0.9) - sum(others.values()), 6), **others}
    gas["x_methane"] = min(gas["x_methane"], 100)
    return gas | certificates(rng, dict.fromkeys(gas, 0.03), 0.8)


def random_calorimetry(rng, method, labels=()):
    setup = random_barometer(rng) | {
        "meter_error": near(rng, 0, 1),
        "gas_temperature": near(rng, 20, 5),
        "gas_pressure": near(rng, 0.4, 0.2),
        "gas_volume": 4,
        "condensate_mass": near(rng, 90, 5),
        "condensate_gas_volume": near(rng, 45, 5),
    }
    setup |= some(rng, {"condensate_tare": 25, "water_tare": 400})
    setup |= some(rng, {"K": near(rng, 1, 0.03), "latent_heat": 2450}, 0.2)
    sizes = {"gas_volume": 0.01, "meter_error": 0.1, "gas_pressure": 0.01, "latent_heat": 9}
    setup |= certificates(rng, sizes)
    if rng.random() < 0.3:
        setup |= {"inlet_temperature.sensor": "probe", "outlet_temperature.sensor": "probe"}
    if rng.random() < 0.3:
        setup |= {"condensate_mass.sensor": "balance", "condensate_tare.sensor": "balance"}
    own_certificates, runs = rng.random() < 0.3, []
    for _ in range(rng.randint(1, 6)):
        run = {"water_mass": near(rng, 3600, 40)}
        if rng.random() < 0.3:
            run["temperature_rise"] = near(rng, 10.3, 0.1)
        else:
            run["inlet_temperature"] = [near(rng, 14, 0.1) for _ in range(3)]
            run["outlet_temperature"] = [near(rng, 24.3, 0.1) for _ in range(3)]
        if own_certificates:
            run["water_mass.u"] = near(rng, 3, 2)
        drifting = {"barometer": near(rng, 99, 1), "gas_temperature": near(rng, 20, 1)}
        runs.append(run | some(rng, drifting | {"gas_volume": near(rng, 4, 0.02)}, 0.3))
    points = {label: some(rng, {"gas_temperature": near(rng, 20, 3)}) for label in labels}
    return Sheet(method, setup, runs, points, spread_over_points(rng, runs, labels))


def changed(sheet, changes, runs):
    """A change to None takes the entry out."""
    setup = {name: v for name, v in (sheet.setup | (changes or {})).items() if v is not None}
    return Sheet(sheet.method, setup, sheet.runs if runs is None else runs)


def calorimeter(changes=None, runs=None):
    return changed(Sheet("calorimeter", EXAMPLE_B_SETUP, EXAMPLE_B_RUNS), changes, runs)


def calibration(changes=None, runs=None):
    gas = {"x_methane": 100, "x_methane.u": 0.01, "gross_factor": None, "net_factor": None}
    sheet = calorimeter(gas | (changes or {}), runs)
    return Sheet("calorimeter-calibration", sheet.setup, sheet.runs)


def timed(*durations):
    return [{"duration": duration} for duration in durations]


def bell(changes=None, runs=None):
    """With K, C and R typed, so that it needs no equation of state."""
    setup = {"throat_diameter": 5.96, "K": 0.9996, "C": 0.6851, "R": 287.05, "bell_volume": 500}
    setup |= {"bell_pressure": 100.4, "nozzle_pressure": 100.35, "outlet_pressure": 40}
    setup |= {"bell_temperature": 20.1, "nozzle_temperature": 19.9}
    return changed(Sheet("bell", setup, timed(91.32, 91.37, 91.28, 91.35, 91.3)), changes, runs)


def composition(changes=None):
    gas = {"x_methane": 95, "x_methane.u": 0.03, "x_ethane": 5, "x_ethane.u": 0.02}
    return changed(Sheet("composition", gas), changes, None)


def standards(*pairs):
    return [{"standard_pX": pX, "potential": potential} for pX, potential in pairs]


def ion(changes=None, runs=None):
    setup = {"ion": "F", "temperature": 25, "standard_potential": 100}
    read = [{"potential": potential} for potential in (278.1, 278.3, 278.2, 278.4, 278.0)]
    return changed(Sheet("ion", setup, read), changes, runs)


def on_reference(changes=None, runs=None):
    setup = {"standard": "reference-meter", "humidity": 0, "throat_diameter": 5.96}
    setup |= {"reference_volume": 1000, "reference_error": 0.21, "outlet_pressure": 40}
    setup |= {"reference_pressure": 98.95, "reference_temperature": 20.3}
    setup |= {"nozzle_pressure": 98.68, "nozzle_temperature": 20.1}
    return changed(Sheet("nozzle", setup, timed(182.84, 182.91, 182.87)), changes, runs)


def on_tank(changes=None, runs=None):
    setup = {"standard": "pvtt", "tank_volume": 677, "throat_diameter": 1.6, "duration": 565}
    setup |= {
        "tank_start_pressure": 0.1,
        "tank_start_temperature": 23,
        "tank_end_temperature": 23.1,
    }
    setup |= {"nozzle_pressure": 300, "nozzle_temperature": 22.6}
    read = [{"tank_end_pressure": p} for p in (99.8, 99.83, 99.78)]
    return changed(Sheet("nozzle", setup, read), changes, runs)


def metered(*volumes):
    return [{"meter_volume": volume} for volume in volumes]


def meter(changes=None, runs=None):
    """On a bell at 1.2 m³/h, with the gas in one state throughout."""
    setup = {"humidity": 0, "bell_volume": 100, "duration": 300}
    setup |= {f"{place}_pressure": 100 for place in ("bell", "meter")}
    setup |= {f"{place}_temperature": 20 for place in ("bell", "meter")}
    return changed(Sheet("meter", setup, metered(100.62, 100.58, 100.66)), changes, runs)
