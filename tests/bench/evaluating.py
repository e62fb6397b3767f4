"""Evaluation and Monte Carlo."""

import subprocess

from fieldtool import bundled
from fieldtool.physics import gas
from fieldtool.record.reader import read_record
from fieldtool.session.session import Session
from tests.bench import rivals, sessions
from tests.bench.figures import Figure, medians, ratio, run, seconds, timed
from tests.support import COMMAND

EXAMPLE_C = bundled.SESSIONS / "example-c.toml"


def from_cold(path):
    record = read_record(path)

    def once():
        for cached in (gas.compressibility, gas.critical_flow_function):
            cached.cache_clear()
        return seconds(Session.of(record).evaluate)

    return 1000 * medians(once, repeats=200)[0]


def measure(folder, options):
    yield Figure(
        "Ten calorimeter runs, with budgets",
        from_cold(sessions.calorimeter(folder / "c.toml", 10)),
        5,
        "ms",
    )
    yield Figure(
        "Ten bell runs in humid air", from_cold(sessions.bell(folder / "b.toml", 10)), 10, "ms"
    )

    meter = sessions.meter(folder / "m.toml", 6, 3)
    yield Figure("A meter at six points of three runs", from_cold(meter), 20, "ms")

    session = Session.read(EXAMPLE_C)
    ours, bare = timed(
        lambda: session.monte_carlo(10**6), lambda: rivals.numpy_trials(10**6), repeats=9
    )
    yield ratio("A million trials on Example C, against bare numpy", ours, bare, 1.5)
    if options.suncal:
        theirs = float(subprocess.check_output([options.suncal, rivals.__file__, "suncal_trials"]))
        yield ratio("A million trials on Example C, against Suncal", ours, theirs, 1)
    for path in (EXAMPLE_C, bundled.SESSIONS / "composition.toml"):
        _, peak = run(*COMMAND, "recompute", path, "--monte-carlo", 10**7)
        yield Figure(f"Ten million trials on {path.name}", peak, 500, "MB")
