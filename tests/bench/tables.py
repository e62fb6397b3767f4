"""Importing long tables, and refusing those past the limits, as whole commands."""

import random
import subprocess

import openpyxl

from tests.bench.figures import Figure, run, seconds
from tests.support import COMMAND, EXAMPLE_B_SETUP, make

READINGS = {"water_mass": 3500, "inlet_temperature": 14, "outlet_temperature": 24.5}
# With these the same in every row, a table has as many cells as the limit allows.
SETUP = {
    "gross_factor": 1.0061, "net_factor": 1.0068, "meter_error": -0.4, "barometer_kind": "mercury",
    "barometer_height": 20, "barometer_correction": 0, "barometer_coefficient": 0, "latitude": 49,
    "altitude": 100, "condensate_mass": 60.5, "condensate_gas_volume": 40.5, "condensate_tare": 0,
    "latent_heat": 2454, "water_heat_capacity": 4.187, "coverage_factor": 2, "site": "Depot",
}  # fmt: skip


def table(path, count, setup=None):
    chance, setup = random.Random(1), setup or {}
    rows = [["run", *READINGS, *setup]]
    for number in range(1, count + 1):
        readings = (round(chance.gauss(mean, mean / 200), 2) for mean in READINGS.values())
        rows.append([number, *readings, *setup.values()])
    if path.suffix == ".csv":
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    else:
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        book.save(path)
    return path


def measure(folder, _):
    def importing(path):
        session = make(folder / f"{path.name}.toml", "calorimeter", EXAMPLE_B_SETUP)
        return [*COMMAND, "import", session, path]

    for ending in ("csv", "xlsx"):
        taken, _ = run(*importing(table(folder / f"long.{ending}", 10_000)))
        yield Figure(f"Import 10,000 rows of {ending}", taken, 4, "s")
    for name, setup, what in (
        ("longest.xlsx", None, "49,999 rows of xlsx"),
        ("fullest.csv", SETUP, "a million cells of csv"),
    ):
        taken, peak = run(*importing(table(folder / name, 49_999, setup)))
        yield Figure(f"Import {what}", taken, 30, "s")
        yield Figure(f"Import {what}, memory", peak, 1024, "MB")
    for name, count, setup, what in (
        ("too-long.xlsx", 50_000, None, "an xlsx of 50,001 rows"),
        ("too-full.csv", 49_999, SETUP | {"item": "A"}, "a csv of over a million cells"),
    ):
        command = importing(table(folder / name, count, setup))
        yield Figure(f"Refuse {what}", seconds(lambda c=command: refused(c)), 2, "s")


def refused(command):
    assert "over the limit" in subprocess.run(command, capture_output=True, text=True).stderr
