"""A PDF report, as a whole process, with its Monte Carlo check."""

from tests.bench import sessions
from tests.bench.figures import Figure, run, timed
from tests.support import COMMAND


def measure(folder, options):
    def writing(runs):
        session = sessions.calorimeter(folder / f"{runs}.toml", runs)
        return lambda: run(*COMMAND, "report", session, "-o", folder / "report.pdf")

    usual, long = timed(writing(5), writing(60), repeats=3)
    yield Figure("A PDF of five runs of ten pairs", usual, 2, "s", f"{long:.3g} s for sixty runs")
