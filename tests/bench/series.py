"""A bench of twelve meters in series: its screen on a real pseudo-terminal, and its papers."""

import shutil

from tests.bench.figures import Figure, medians, percentile_95, ratio, run
from tests.bench.screen import enter
from tests.series import rows
from tests.support import COMMAND, evaluated
from tests.terminal import OPEN, Terminal

_METERS, _JOBS = 12, 3
_ERRORS = [round(0.9 - 0.17 * (number * 7 % 11), 2) for number in range(20)]


def _job(folder):
    """From the start screen to the certificates. Returns each Enter's delay, and the other keys."""
    delays, other_keys, value_keys = {"meter": [], "shared": []}, 0, 0

    def value(typed, sign, kind=None):
        nonlocal value_keys
        value_keys += len(str(typed)) + 1
        delay = enter(terminal, str(typed), sign)
        delays.get(kind, []).append(delay)

    def keys(sign, *pressed):
        nonlocal other_keys
        other_keys += len(pressed)
        for key in pressed:
            terminal.type(key) if len(key) == 1 else terminal.press(key)
        terminal.wait_for(sign)

    with Terminal(cwd=folder) as terminal:
        terminal.wait_for("Start a session")
        keys("Method", "enter")
        keys("Who is measuring?", "8", "enter")
        keys("File for", "enter")
        keys("How many", "enter")
        terminal.type(f"{_METERS}\r")
        keys("Setup", "2", "enter")
        keys("›Meter size", "enter", "enter")
        for typed, sign in (("G4", "size G4"), (1.5, "class 1.5")):
            value(typed, sign)
        keys("›Barometer kind", "enter")
        value(3, "kind digital")
        keys("─ Item ─", "escape")
        # Units load in the background just after the launch.
        terminal.settle(2)
        for position in range(1, _METERS + 1):
            value(f"2604{position:04}", f"position {position} ")
        index = [1000.0 * position for position in range(1, _METERS + 1)]
        for position, start in enumerate(index, 1):
            value(start, f"position {position} ", "meter")
        for typed in (99.1, 0):
            value(typed, "Saved", "shared")
        for number, point in enumerate(rows.FLOWS, 1):
            if number > 1:
                keys("Saved the last ends", "enter")
            for typed in list(rows.standard(point).values())[1:]:
                value(typed, "Saved", "shared")
            row = rows.readings_of_a_row(point, _ERRORS[:_METERS])
            for position in (1, _METERS):
                for name in ("meter_overpressure", "meter_temperature"):
                    # It moves what is inferred for all the others.
                    value(row[position - 1][name], f"position {position} ", "shared")
            for position, read in enumerate(row, 1):
                index[position - 1] = round(index[position - 1] + read["meter_volume"], 3)
                sign = f"Run {number} is saved" if position == _METERS else f"position {position} "
                value(index[position - 1], sign, "meter")
        keys("Seal revision", "f9", "f8")
        keys("Folder for", "enter")
        keys(f"Wrote {_METERS} certificates", "enter")
    return delays, other_keys, value_keys


def _reading_the_bell_last(folder):
    """Once every meter is read, the last shared reading gives all twelve their errors."""
    delays = []
    for number, point in enumerate([*rows.FLOWS] * 4):
        runs = [
            [rows.standard(p), *rows.readings_of_a_row(p, _ERRORS[:_METERS])] for p in rows.FLOWS
        ]
        runs.sort(key=lambda run: run[0]["point"] == point)
        duration = runs[-1][0].pop("duration")
        path = rows.write(folder / f"last-{number}.toml", rows.SETUP, [{}] * _METERS, runs)
        with Terminal(*OPEN, path) as terminal:
            terminal.wait_for("›Duration")
            # Until the units have loaded, which a slow machine takes two seconds for.
            terminal.settle(3)
            delays.append(enter(terminal, str(duration), "Run 3 is saved"))
    return delays


def measure(folder, _):
    jobs = []
    for number in range(_JOBS):
        (own := folder / f"job-{number}").mkdir()
        jobs.append(_job(own))
        (path,) = own.glob("*.toml")
        assert {meter["verdict"] for meter in evaluated(path)["positions"]} == {"pass"}
    what = "Enter to the updated grid at 80x24, 95th percentile"
    for kind, target in (("meter", 25), ("shared", 60)):
        delays = [delay for each, _, _ in jobs for delay in each[kind]]
        yield Figure(f"{what}, for a {kind} reading", percentile_95(delays), target, "ms")
    delays = _reading_the_bell_last(folder)
    yield Figure(f"{what}, for a shared reading that ends a run", percentile_95(delays), 60, "ms")
    _, others, values = jobs[0]
    share, detail = 100 * others / (others + values), f"{others} of {others + values}"
    yield Figure("Keys other than a value's and its Enter", share, 5, "%", detail)

    def papers(meters):
        shutil.rmtree(own := folder / "papers", ignore_errors=True)
        own.mkdir()
        path = rows.row_of(own / "bench.toml", _ERRORS[:meters])
        return run(*COMMAND, "split", path, "-o", own / "meters", "--seal", "--certificates")

    (twelve,) = medians(lambda: papers(_METERS)[0], repeats=3)
    yield Figure("Seal, split and twelve PDFs", twelve, 6, "s")
    twenty, two = papers(20), papers(2)
    yield ratio("Those of twenty positions against two, time", twenty[0], two[0], 12)
    yield ratio("Those of twenty positions against two, memory", twenty[1], two[1], 12, "MB")
