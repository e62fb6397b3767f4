"""Verdicts that a plain weighted mean gets wrong, and a simulated circuit."""

import math
import random

import pytest

import fieldtool
from fieldtool.comparison.compare import compare
from fieldtool.comparison.compared_point import runs_to_settle
from fieldtool.errors import InputError
from fieldtool.selftest.procedures import field_of
from fieldtool.session.comparisons.submissions import from_sessions
from tests.comparison import circuit
from tests.comparison.test_comparing_sessions import OWN, point_of, sessions_of
from tests.methods import plans
from tests.support import stage, table_field


@pytest.fixture
def table(tmp_path):
    def compared(content, **options):
        (path := tmp_path / "results.csv").write_text(content, "utf-8")
        return compare(table_field(path), **options)

    return compared


def verdicts(comparison):
    return [row.verdict for row in comparison.points[0].participants]


def test_a_result_in_percent_takes_its_transfer_u_in_percentage_points(table):
    rows = "A,0.10,0.05,%\nB,0.12,0.06,%\nC,0.21,0.06,%\nD,0.09,0.08,%\n"
    (point,) = table("participant,value,U,unit\n" + rows, transfer_u="0.04%").points
    assert (point.row("C").En, point.row("C").verdict) == (pytest.approx(0.91, abs=0.005), "pass")


DATED = """participant,date,value,u
Pilot,2026-01-05,10.30,0.1
B,2026-02-05,10.00,0.1
C,2026-03-05,10.00,0.1
Pilot,2026-04-05,10.36,0.1
"""


def test_a_repeat_votes_once_and_its_spread_is_the_drift(table):
    comparison = table(DATED)
    (point,), drift = comparison.points, 0.06 / math.sqrt(12)
    assert (point.u_drift, point.u_transfer) == pytest.approx((drift, drift))
    assert point.reference.value == pytest.approx((10.33 + 10 + 10) / 3)
    # Three equal u: U_d = 2 u √(2/3).
    En = 0.22 / (2 * math.hypot(0.1, drift) * math.sqrt(2 / 3))
    assert point.row("Pilot").En == pytest.approx(En) and comparison.verdict == "fail"
    assert "Pilot measured more than once (2026-01-05, 2026-04-05)" in " ".join(comparison.notes)


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("participant,value,u\nA,1,0.1\nB,1,0.1\na,1.1,0.1\n", {}, "twice.*its own date"),
        ("participant,value,u\nZoe\u0308,1,0.1\nB,1,0.1\nZo\u00eb,1.1,0.1\n", {}, "twice"),
        ("participant,value,U_base\nA,1,0.1\nB,1,0.1\n", {}, "could be expanded"),
        ("participant,value,u_base,k\nA,1,0.1,2\nB,1,0.1,2\n", {}, "could be expanded"),
        (DATED.replace("04-05", "01-05"), {}, "twice"),
        (DATED, {"exclude": {"B": "", "C": ""}}, "all but one"),
        (DATED, {"exclude": {"Pliot": ""}}, "not a participant.*Pilot"),
        (DATED, {"exclude": {"B": ""}, "reference": "B"}, "reference"),
    ],
)
def test_bad_input(table, content, options, words):
    with pytest.raises(InputError, match=words):
        table(content, **options)


def test_one_that_is_left_out_is_judged_against_the_others(table):
    (point,) = table(DATED, exclude={"pilot": "traceable to B"}).points
    u = math.hypot(0.1, 0.06 / math.sqrt(12))
    assert (point.reference.value, point.row("Pilot").in_reference) == (pytest.approx(10), False)
    assert point.row("Pilot").U_d == pytest.approx(2 * u * math.sqrt(1.5))


def test_one_bell_s_shared_errors_cancel_so_that_a_drift_shows():
    names = OWN | {"laboratory": "East", "apparatus": "Bell 2"}
    before = plans.bell(names | {"measurement_date": "2026-01-05"})
    later = [{"duration": run["duration"] / 1.001} for run in before.runs]
    after = plans.bell(names | {"measurement_date": "2026-06-05"}, later)
    point = point_of(after, before)
    # Only the scatter of the durations is left: 0.0365 s in 91.3, over five runs, twice.
    En = 0.001 / (2 * math.sqrt(2) * 0.0365 / 91.3 / math.sqrt(5))
    assert point["pairs"][0]["En"] == pytest.approx(-En, rel=0.01)
    assert [row["verdict"] for row in point["participants"]] == ["fail", "fail"]


def test_a_visit_of_equal_runs_takes_its_scatter_from_the_other():
    names = OWN | {"laboratory": "East", "apparatus": "Bell 2"}
    point = point_of(plans.bell(names), plans.bell(names, plans.timed(*[91.324 / 1.001] * 5)))
    En = 0.001 / (2 * math.sqrt(2) * 0.0365 / 91.3 / math.sqrt(5))
    assert abs(point["pairs"][0]["En"]) == pytest.approx(En, rel=0.01)


def test_one_name_without_a_laboratory_is_pointed_out():
    sessions = sessions_of(*[plans.bell({"apparatus": "Bell 2"})] * 2)
    assert "(site-2.toml) count as independent" in str(fieldtool.compare(sessions)["notes"])


def test_what_passes_only_through_tau_is_inconclusive():
    results = {"A": (0.9830, 0.0002), "B": (0.9831, 0.0002), "C": (0.9930, 0.0002)}
    comparison = compare(field_of(results), "dersimonian-laird")
    assert verdicts(comparison) == ["inconclusive"] * 3
    assert "inconsistent" in " ".join(comparison.points[0].notes)


def test_a_tie_between_two_clusters_fails_nobody():
    results = {"A": (1.0, 0.01), "B": (1.001, 0.01), "C": (2.0, 0.01), "D": (2.002, 0.01)}
    comparison = compare(field_of(results), "consistent-subset")
    assert verdicts(comparison) == [None] * 4 and comparison.verdict == "inconclusive"
    assert "tie" in " ".join(comparison.points[0].notes)


def fine_bell(**changes):
    fine = {"bell_volume.u": "0.01%", "duration.u": 0.001}
    for place in ("bell", "nozzle"):
        fine |= {f"{place}_pressure.u": "0.005%", f"{place}_temperature.u": 0.01}
    sheet = plans.bell(fine | {"humidity": 0} | changes, plans.timed(91.30, 91.31, 91.29))
    for name in "KCR":
        del sheet.setup[name]
    return sheet


def test_the_equation_of_state_cancels_between_two_bells_on_one_gas():
    point = point_of(fine_bell(), fine_bell(bell_volume=500.45))
    # In %: the volume, two pressures, 0.01 K in full and by half, the clock, and the scatter.
    u = math.hypot(0.01, 0.005, 0.005, 0.0034, 0.0017, 0.0011, 0.0063)
    assert point["pairs"][0]["En"] == pytest.approx(-0.09 / (2 * math.sqrt(2) * u), rel=0.01)


def test_different_gases_are_said_and_their_equations_do_not_cancel():
    same, other = (point_of(fine_bell(), fine_bell(gas=gas)) for gas in ("air", "nitrogen"))
    assert "different gases" in " ".join(other["notes"]) and "gases" not in str(same["notes"])
    grown = other["participants"][0]["u"] ** 2 - same["participants"][0]["u"] ** 2
    assert math.sqrt(grown) / same["reference"] == pytest.approx(0.0005 / math.sqrt(3), rel=0.01)


def test_a_session_s_warning_stands_beside_its_verdict():
    sheets = plans.bell(OWN), plans.bell(OWN | {"outlet_pressure": 95})
    sessions = sessions_of(*sheets)
    failed = [c["message"] for c in fieldtool.evaluate(sessions[1])["checks"] if not c["passed"]]
    good, warned = fieldtool.compare(sessions)["points"][0]["participants"]
    assert failed and (good["warnings"], warned["warnings"]) == ([], failed)


def test_energy_from_different_volumes_is_not_compared():
    def names(*volumes):
        sheets = (plans.calorimeter({"metered_volume": volume}) for volume in volumes)
        document = fieldtool.compare(sessions_of(*sheets))
        return [point["name"] for point in document["points"]], " ".join(document["notes"])

    assert "energy" in names(100, 100)[0]
    compared, notes = names(100, 120)
    assert "energy" not in compared and "gross" in compared and "not compared" in notes


def test_scatter_makes_a_pass_inconclusive_until_there_are_enough_runs(table):
    parts = "participant,value,u_base,u_repeat\nA,10,0.1,{}\nB,10,0.1,0\n"
    assert verdicts(table(parts.format(0.2))) == ["pass", "pass"]
    assert verdicts(table(parts.format(0.21))) == ["inconclusive", "pass"]
    noisy = fine_bell()
    noisy.runs = plans.timed(91.2, 91.3, 91.4)
    row = compare(from_sessions(sessions_of(noisy, fine_bell()))).points[0].participants[0]
    # s is 0.1095 %, and twice the base u is 0.0257 %.
    assert (row.verdict, runs_to_settle(row)) == ("inconclusive", math.ceil((0.1095 / 0.0257) ** 2))


def test_a_meter_of_another_serial_number_is_refused():
    vague, first, second, *_ = circuit.sessions(random.Random(0))
    stage(vague, {"item": "Rotary meter"})
    stage(second, {"item": "Rotary meter 4417"})
    with pytest.raises(InputError, match="another item"):
        fieldtool.compare([vague, first, second])


def test_a_weighted_mean_over_other_points_is_not_compared_and_a_missing_drift_is_said():
    def visits(*points):
        return [*circuit.sessions(random.Random(0), curve={p: circuit.CURVE[p] for p in points})]

    high, low = visits("Qmax", "0.4 Qmax"), visits("Qmax", "Qmin")
    document = fieldtool.compare([high[0], low[3]])
    assert [point["point"] for point in document["points"]] == ["Qmax"]
    assert "Weighted mean error is not compared" in " ".join(document["notes"])
    repeated, once = fieldtool.compare([high[0], high[3], low[5]])["points"]
    assert repeated["u_drift"] and "nobody measured" not in str(repeated["notes"])
    assert "nobody measured this twice" in str(once["notes"])


def test_a_bias_of_three_times_u_is_found_and_few_others_fail():
    """The benchmark has enough circuits to measure the shares; these would show a gross fault."""
    rng = random.Random(0)
    assert all(circuit.finds_bias(rng, rig) for rig in circuit.RIGS)
    # A laboratory's points share its errors, so more of them would add little.
    one = {"curve": {"Qmax": circuit.CURVE["Qmax"]}, "runs": 2}
    found = [verdict for _ in range(60) for verdict in circuit.unbiased_verdicts(rng, **one)]
    assert found.count("fail") <= 0.06 * len(found)
