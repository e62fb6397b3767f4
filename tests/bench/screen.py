"""The screen, on a real pseudo-terminal."""

import compileall
import sys
import time
from itertools import zip_longest
from pathlib import Path

import fieldtool
from tests.bench import rivals, sessions
from tests.bench.figures import Figure, medians, percentile_95, ratio
from tests.screen.burst import burst, landed
from tests.support import example_b
from tests.terminal import Terminal


def launching(sign, *arguments, **options):
    start = time.perf_counter()
    with Terminal(*arguments, **options) as terminal:
        terminal.wait_for(sign)
        return terminal.received_at - start


def enter(terminal, typed, sign):
    """Milliseconds from Enter to the last byte of the screen that has `sign`."""
    terminal.type(typed)
    terminal.wait_for("Esc Clear")
    terminal.settle(0.03, limit=0.1)
    start = time.perf_counter()
    terminal.press("enter")
    terminal.wait_for(sign)
    return 1000 * (terminal.received_at - start)


def measure(folder, _):
    # As installing does, and has done for Textual.
    compileall.compile_dir(Path(fieldtool.__file__).parent, quiet=1)
    path = sessions.calorimeter(folder / "c.toml", 5)
    ours, bare = medians(
        lambda: launching("MJ/m³", "open", path),
        lambda: launching("bare app", rivals.__file__, "bare_textual", command=[sys.executable]),
        repeats=21,
    )
    yield ratio(
        "Launch to the run screen with its result, against a bare Textual app", ours, bare, 1.6
    )

    for size, target in (((80, 24), 25), ((140, 40), 40)):
        path = sessions.calorimeter(folder / f"{size[0]}.toml", 5)
        with Terminal("open", path, size=size) as terminal:
            terminal.wait_for("Run 6")
            # Units load in the background just after the launch.
            terminal.settle(2)
            delays = []
            for number in range(6, 106):
                terminal.type("14.2\r24.6\r\r")
                terminal.wait_for("›Water mass")
                delays.append(enter(terminal, str(3490 + number % 20), f"Run {number} is saved"))
            what = f"Enter to the updated result at {size[0]}x{size[1]}"
            yield Figure(f"{what}, 95th percentile", percentile_95(delays), target, "ms")

            terminal.type("14.2\r24.6\r\r3500\r")
            terminal.press("home")
            terminal.settle(0.5)
            sent = []
            for character in "101.575":
                terminal.type(character)
                sent.append(terminal.settle(0.3))
            yield Figure(f"Most bytes for a digit at {size[0]}x{size[1]}", max(sent), 2048, "B")
            yield Figure("Bytes in five idle seconds", terminal.settle(5, limit=5), 0, "B")

    script, expected = burst(runs=10)
    with Terminal("open", path := example_b(folder / "b.toml")) as terminal:
        terminal.wait_for("Run 4")
        terminal.type(script)
        terminal.wait_for("Run 14", timeout=120)
    wrong = sum(a != b for a, b in zip_longest(landed(path, after=22), expected))
    what = "Entries that went astray in one burst, with dialogs and changes of screen"
    yield Figure(what, wrong, 0, f"of {len(expected)}")
