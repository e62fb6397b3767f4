"""Comparisons of sessions: what cancels, what is refused, and what it says about bells."""

import math
import random
import re
import shutil
from pathlib import Path

import pytest

import fieldtool
from fieldtool.comparison.compare import compare
from fieldtool.errors import InputError
from fieldtool.session.audit import seals
from fieldtool.session.comparisons.submissions import from_sessions
from fieldtool.session.session import Session
from tests.methods import plans
from tests.support import result_of, stage

OWN = {"bell_volume.u": "0.05%"}


def sessions_of(*sheets):
    """In memory only, for speed."""
    sessions = []
    for number, sheet in enumerate(sheets, 1):
        session = Session.begin(Path(f"site-{number}.toml"), sheet.method)
        stage(session, sheet.setup)
        for run, values in enumerate(sheet.runs, 1):
            stage(session, values, run)
        sessions.append(session)
    return sessions


def point_of(*sheets, **options):
    return fieldtool.compare(sessions_of(*sheets), **options)["points"][0]


def at(*points):
    return plans.bell(runs=[{"point": point, "duration": 91.3} for point in points])


def test_the_nozzles_own_sources_leave_each_u():
    sessions = sessions_of(*[plans.bell({"throat_diameter.u": "0.3%", "C.u": "0.1%"})] * 2)
    mu = result_of(fieldtool.evaluate(sessions[0]), "mu")
    own = math.sqrt(mu["u"] ** 2 - mu["value"] ** 2 * (0.006**2 + 0.001**2))
    (point,) = fieldtool.compare(sessions)["points"]
    assert [bell["u"] for bell in point["participants"]] == pytest.approx([own, own])
    assert any("a default 0.2179 %" in note for note in point["notes"])


@pytest.mark.parametrize("transfer_u", ["0.05", "0.05 MJ/m3"])
def test_a_transfer_u_joins_only_the_results_in_its_unit(transfer_u):
    sessions = sessions_of(*[plans.composition()] * 2)
    plain, moved = (
        {p["name"]: p["participants"][0]["u"] for p in fieldtool.compare(sessions, **how)["points"]}
        for how in ({}, {"transfer_u": transfer_u})
    )
    assert moved["net"] == pytest.approx(math.hypot(plain["net"], 0.05))
    assert all(moved[name] == plain[name] for name in ("density", "relative_density"))


def test_a_session_changed_since_its_seal_is_named():
    sessions = sessions_of(plans.bell(), plans.bell())
    seals.seal(sessions[0])
    assert "since it was sealed" not in str(fieldtool.compare(sessions)["notes"])
    stage(sessions[0], {"duration": 92}, run=1)
    assert "site-1.toml has changed since it was sealed." in fieldtool.compare(sessions)["notes"]


def test_a_bell_that_reports_half_a_percent_more_is_found_out():
    biased = plans.bell(OWN | {"bell_volume": 502.5, "laboratory": "East", "apparatus": "Bell 2"})
    point = point_of(biased, plans.bell(OWN), reference="site-2")
    (pair,), notes = point["pairs"], " ".join(point["notes"])
    assert pair["d"] / point["reference"] == pytest.approx(0.005) and pair["En"] > 1
    assert "East, Bell 2 reports 0.500 % more volume" in notes
    # The five durations have a standard deviation of 0.0365 s in 91.3.
    assert "random part s is 0.040 %" in notes
    assert "not which of them is wrong" in notes and "default" not in notes


def simulated_bell(rng, bias):
    """Each instrument is off by an error drawn from the uncertainty that the session states."""

    def within(limit):
        return rng.uniform(-limit, limit)

    setup = {
        "bell_volume": 500 * (1 + bias + rng.gauss(0, 0.0005)),
        "K": 0.9996 * (1 + within(5e-4)),
    }
    for place in ("bell", "nozzle"):
        setup[f"{place}_pressure"] = 100.4 * (1 + rng.gauss(0, 0.001 / 3))
        setup[f"{place}_temperature"] = 20 + rng.gauss(0, 0.05)
    clock = 91.3 + within(0.1)
    return plans.bell(OWN | setup, plans.timed(*(rng.gauss(clock, 0.05) for _ in range(5))))


def simulated_pairs(count, bias):
    rng = random.Random(0)
    return [point_of(simulated_bell(rng, bias), simulated_bell(rng, 0)) for _ in range(count)]


def test_about_95_percent_of_unbiased_pairs_agree():
    agreeing = [abs(point["pairs"][0]["En"]) <= 1 for point in simulated_pairs(300, 0)]
    # Two and a half standard deviations of a binomial share.
    assert sum(agreeing) / 300 == pytest.approx(0.95, abs=0.032)


def test_a_bias_is_recovered_through_the_noise():
    found = [point["pairs"][0]["d"] / point["reference"] for point in simulated_pairs(30, 0.005)]
    assert min(found) > 0
    assert sum(found) / 30 == pytest.approx(0.005, abs=0.0007)


def on_the_curve(pressure, diameter=5.96):
    """A faultless bell, whose nozzle follows the toroidal curve; and its Reynolds number."""
    d, T = diameter / 1000, 293.15
    ideal = math.pi * d**2 / 4 * 0.6851 * 1000 * pressure / math.sqrt(287.05 * T)
    mu, viscosity = 1, {70: 18.20116e-6, 200: 18.22002e-6}[pressure]
    for _ in range(9):
        reynolds = 4 * mu * ideal / (math.pi * d * viscosity)
        mu = 0.9959 - 2.720 / math.sqrt(reynolds)
    flow = 3600 * mu * ideal * 0.9996 * 287.05 * T / (1000 * pressure)
    setup = {"throat_diameter": diameter, "bell_flow.u": "0.02%"}
    setup |= {"bell_pressure": pressure, "nozzle_pressure": pressure}
    setup |= {"bell_temperature": 20, "nozzle_temperature": 20}
    return plans.bell(setup, [{"bell_flow": flow}]), reynolds


def test_a_difference_in_reynolds_number_is_noted_and_can_be_corrected():
    sheets, numbers = zip(*map(on_the_curve, (70, 200)), strict=True)
    fields = (from_sessions(sessions_of(*sheets), adjust=adjust) for adjust in (False, True))
    (plain,), (corrected,) = (compare(field).points for field in fields)
    noted = re.search(r"from (\d+) to (\d+).*--reynolds", plain.notes[-1])
    assert [*map(int, noted.groups())] == pytest.approx(numbers, rel=1e-4)
    assert plain.pairs[0].En < -1
    assert corrected.pairs[0].d == pytest.approx(0, abs=1e-6)
    assert not any("--reynolds" in note for note in corrected.notes)
    assert not any("Reynolds" in note for note in point_of(at(None), at(None))["notes"])


def test_there_is_no_correction_below_the_curve_or_for_another_method():
    small = [on_the_curve(pressure, diameter=1)[0] for pressure in (70, 200)]
    for sheets, words in ((small, "starts at Re"), ([plans.ion()] * 2, "no correction")):
        with pytest.raises(InputError, match=words):
            from_sessions(sessions_of(*sheets), adjust=True)


def test_a_point_is_compared_among_those_who_measured_it():
    document = fieldtool.compare(sessions_of(at("N1", "N2", "N3"), at("N2", "N1"), at("N1")))
    counts = {point["point"]: len(point["participants"]) for point in document["points"]}
    assert counts == {"N1": 3, "N2": 2}
    assert "Not measured by site-3.toml" in document["points"][1]["notes"][0]
    assert any("N3, so it is not compared" in note for note in document["notes"])


def test_different_ions_are_pointed_out():
    assert "different ions: F, NO3" in point_of(plans.ion(), plans.ion({"ion": "NO3"}))["notes"][-1]
    assert point_of(plans.ion(), plans.ion({"ion": "f-"}))["notes"] == []


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ([plans.bell(), plans.ion()], "methods are mixed"),
        ([at("N1"), at("N2")], "no point in common"),
        ([plans.bell(), plans.bell({"throat_diameter": 5.97})], "two values of throat_diameter"),
        ([plans.bell()], "two participants or more"),
        ([plans.composition(), plans.composition({"metering_temperature": 15})], "metering"),
        ([plans.composition(), plans.composition({"combustion_temperature": 25})], "combustion"),
    ],
)
def test_bad_input(sheets, words):
    with pytest.raises(InputError, match=words):
        point_of(*sheets)


def test_a_copy_of_a_session_is_the_same_session(tmp_path):
    path = plans.bell().write(tmp_path / "bell.toml")
    files = path, shutil.copy(path, tmp_path / "copy.toml")
    with pytest.raises(InputError, match="the same session"):
        fieldtool.compare(map(fieldtool.open_session, files))
