"""Monte Carlo through every method's model."""

import math

import pytest
from scipy import stats

from fieldtool.errors import InputError
from fieldtool.physics.gas import equation_of_state_installed
from tests.methods import plans
from tests.support import EXAMPLE_B_RUNS, evaluated, result_of

SIX_RUNS = EXAMPLE_B_RUNS * 2
MOIST = dict.fromkeys("KCR") | {"humidity": 50} if equation_of_state_installed() else {}
LINE = plans.standards(*((pX, 100 + 58 * pX + 0.3 * (-1) ** pX) for pX in range(1, 13)))
SHEETS = {
    "calorimeter": plans.calorimeter({"latitude": 50, "metered_volume": 9}, SIX_RUNS),
    "calibration": plans.calibration(runs=SIX_RUNS),
    "bell": plans.bell(MOIST | {"pipe_diameter": 15}),
    "nozzle": plans.on_tank(runs=plans.on_tank().runs * 2),
    "meter": plans.meter(runs=plans.meter().runs * 2),
    "composition": plans.composition(),
    "ion": plans.ion(),
    "ion on standards": plans.ion(runs=[*LINE, {"potential": 300}]),
}


@pytest.fixture(autouse=True)
def one_seed(monkeypatch):
    """A session's identity, which is random, seeds its trials."""
    monkeypatch.setattr("fieldtool.session.session.Session.identity", "seed")


def sampled_deviation(result):
    """Student's t is wider than its scale, by sqrt(ν / (ν − 2))."""
    dofs = {"type_a": result["n"] - 1, "fit_level": len(LINE) - 2, "fit_slope": len(LINE) - 2}
    parts = [(row["contribution"], dofs.get(row["source"], math.inf)) for row in result["budget"]]
    return math.sqrt(sum(part**2 / (1 - 2 / dof) for part, dof in parts))


@pytest.mark.parametrize("name", SHEETS)
def test_it_repeats_and_agrees_with_first_order(tmp_path, name):
    path = SHEETS[name].write(tmp_path / "job.toml")
    document = evaluated(path, monte_carlo=50_000)
    assert document["results"] and document == evaluated(path, monte_carlo=50_000)
    for result in document["results"]:
        trials = result["monte_carlo"]
        assert trials["u"] == pytest.approx(sampled_deviation(result), rel=0.02)
        middle = (trials["low"] + trials["high"]) / 2
        assert middle == pytest.approx(result["value"], abs=0.04 * result["u"])
        assert (trials["high"] - trials["low"]) / 2 == pytest.approx(result["U"], rel=0.06)
        assert trials["agrees"]


def test_one_rectangular_source_makes_the_first_order_interval_too_wide(tmp_path):
    sheet = plans.ion({"potential.limit": 40}, [{"potential": 278.2}])
    trials = result_of(sheet.evaluated(tmp_path, monte_carlo=100_000), "pX")["monte_carlo"]
    assert trials["high"] - trials["low"] == pytest.approx(0.95 * 80 / 59.155, rel=0.01)
    assert not trials["agrees"]


@pytest.mark.parametrize("n", [2, 3, 4])
def test_scatter_is_drawn_as_students_t_and_has_no_u_under_four_runs(tmp_path, n):
    sheet = plans.ion(runs=[{"potential": 200 + 90 * run} for run in range(n)])
    result = result_of(sheet.evaluated(tmp_path, monte_carlo=200_000), "pX")
    trials = result["monte_carlo"]
    half_width = result["u_a"] * stats.t.ppf(0.975, n - 1)
    assert (trials["high"] - trials["low"]) / 2 == pytest.approx(half_width, rel=0.03)
    assert (trials["u"] is None) == (n < 4)


def test_the_same_instruments_cancel_in_the_trials_too(tmp_path):
    link = {"calibration": SHEETS["calibration"].write(tmp_path / "control.toml")}
    link |= {"gross_factor": None, "net_factor": None, "same_instruments": "yes"}
    document = plans.calorimeter(link, SIX_RUNS).evaluated(tmp_path, monte_carlo=20_000)
    result = result_of(document, "gross")
    assert result["u"] < result["monte_carlo"]["u"] < 1.3 * result["u"] < 0.05


def test_trials_that_leave_the_model_are_refused(tmp_path):
    with pytest.raises(InputError, match="check the limits"):
        plans.bell({"nozzle_temperature.u": 300}).evaluated(tmp_path, monte_carlo=1000)


def test_few_runs_widen_the_trials_and_raise_no_alarm(tmp_path):
    sheet = plans.bell(runs=plans.timed(91.2, 91.3, 91.4))
    result = result_of(sheet.evaluated(tmp_path, monte_carlo=100_000), "mu")
    trials = result["monte_carlo"]
    assert (trials["high"] - trials["low"]) / 2 > 1.1 * result["U"]
    assert trials["agrees"] and trials["few_runs"]
