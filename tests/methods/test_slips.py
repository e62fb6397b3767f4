"""Readings that stand apart from their neighbours, and good ones that must not be doubted."""

import random
from datetime import timedelta
from statistics import fmean

import pytest

from fieldtool.errors import InputError
from fieldtool.evaluation.read_back import read_back
from fieldtool.methods import NAMES, load_method
from fieldtool.model.outcome import Status
from fieldtool.record.state import SESSION
from fieldtool.selftest import examples
from fieldtool.session.entries import doubt_questions, edits, taken_readings
from fieldtool.session.entries.selection import resolve_scope
from fieldtool.session.session import Session
from tests.methods import plans, simulation
from tests.support import command, command_json, stage

INLETS, OUTLETS = [14.13, 14.12, 14.14] * 3, [24.54, 24.55, 24.53] * 3
WATER = {"inlet_temperature": INLETS, "outlet_temperature": OUTLETS, "water_mass": 3491}
BELL = {"bell_temperature": 20.1, "nozzle_temperature": 19.9, "duration": 91.32}
IN_RUNS = dict.fromkeys(("bell_temperature", "nozzle_temperature"))


def opened(sheet, folder):
    return Session.read(sheet.write(folder / "job.toml"))


def doubted(session):
    found = session.evaluate().doubts
    return [
        (d.run, d.entry.name, d.entry.current["value"]) for d in found if d.name == "neighbours"
    ]


@pytest.mark.parametrize("place", [0, 4, 8])
def test_one_inlet_among_its_series(tmp_path, place):
    inlets = [*INLETS[:place], 15.13, *INLETS[place + 1 :]]
    session = opened(plans.calorimeter(runs=[WATER | {"inlet_temperature": inlets}]), tmp_path)
    assert doubted(session) == [(1, "inlet_temperature", 15.13)]
    assert session.evaluate().doubts[0].message.count("14.1") == 4


def test_columns_that_swap_early_are_told_from_the_right_ones_by_another_run(tmp_path):
    swapped = {
        "inlet_temperature": INLETS[:2] + OUTLETS[2:],
        "outlet_temperature": OUTLETS[:1] + INLETS[2:],
    }
    session = opened(plans.calorimeter(runs=[WATER | swapped, WATER]), tmp_path)
    assert doubted(session) == [
        *((1, "outlet_temperature", value) for value in INLETS[2:]),
        *((1, "inlet_temperature", value) for value in OUTLETS[2:]),
    ]
    assert len([c for c in session.evaluate().checks if c.name == "neighbours"]) == 2


@pytest.mark.parametrize("bad", [1, 2, 3])
def test_a_double_enter_in_any_bell_run(tmp_path, bad):
    runs = [BELL] * 3
    runs[bad - 1] = BELL | {"nozzle_temperature": 1.1, "duration": 20.1}
    session = opened(plans.bell(IN_RUNS, runs), tmp_path)
    assert {*doubted(session)} == {(bad, "nozzle_temperature", 1.1), (bad, "duration", 20.1)}
    evaluation = session.evaluate()
    verdicts = [evaluation.verdict_on(run) for run in evaluation.runs]
    assert [bool(verdict) for verdict in verdicts] == [run == bad for run in (1, 2, 3)]


@pytest.mark.parametrize(
    "runs", [[{"potential": [55.2, 80.3]}], [{"potential": 55.2}, {"potential": 80.3}]]
)
def test_two_ion_samples_taken_as_one(tmp_path, runs):
    assert doubted(opened(plans.ion(runs=runs), tmp_path)) == [(len(runs), "potential", 80.3)]


def test_a_condition_is_held_against_the_one_that_it_replaces(tmp_path):
    runs = [WATER, WATER | {"barometer": 109.25}, WATER]
    assert doubted(opened(plans.calorimeter(runs=runs), tmp_path)) == [(2, "barometer", 109.25)]


@pytest.mark.parametrize("bad", [1, 12, 13, 20, 40])
def test_a_slip_anywhere_in_a_long_session(tmp_path, bad):
    runs = plans.timed(*(19.32 if run == bad else 91.32 for run in range(1, 41)))
    assert doubted(opened(plans.bell(runs=runs), tmp_path)) == [(bad, "duration", 19.32)]


@pytest.mark.parametrize("per_run", [0.1, 0.25, 0.5, 1])
def test_a_room_that_warms_is_not_doubted(tmp_path, per_run):
    warming = [round(20 + per_run * run, 2) for run in range(6)]
    runs = [{"bell_temperature": t, "nozzle_temperature": t, "duration": 91.32} for t in warming]
    assert not doubted(opened(plans.bell(IN_RUNS, runs), tmp_path))


@pytest.mark.parametrize(("minutes", "asked"), [(5, True), (50, False)])
def test_the_longer_the_pause_the_further_a_room_may_drift(tmp_path, minutes, asked):
    session = opened(plans.bell(IN_RUNS, [BELL]), tmp_path)
    (event,) = stage(session, {"bell_temperature": 20.9}, 2)
    event["time"] += timedelta(minutes=minutes)
    assert bool(doubted(session)) is asked


def test_half_the_volume_in_half_the_time_is_a_real_change(tmp_path):
    runs = [*plans.timed(91.32, 91.34), {"bell_volume": 250, "duration": 45.66}]
    assert not doubted(opened(plans.bell(runs=runs), tmp_path))


def test_a_hand_timed_run_may_scatter_by_a_hands_reaction(tmp_path):
    session = opened(plans.bell(runs=[]), tmp_path)
    for run, seconds in enumerate((91.3, 91.31, 91.7, 94), 1):
        draft = taken_readings.hand_timed_reading(session.method.quantities["duration"], seconds)
        edits.enter(session, resolve_scope(session, None, run), draft)
    assert doubted(session) == [(4, "duration", 94)]


@pytest.mark.parametrize("example", [examples.B, examples.D], ids="BD")
def test_the_worked_examples_raise_no_doubt_at_any_event(tmp_path, example):
    session = Session.read(example.write(tmp_path / "example.toml"))
    for seq in range(len(session.state.events), 1, -1):
        session.rewind(seq)
        assert not session.evaluate().doubts


def test_the_question_is_about_the_new_reading_alone(tmp_path):
    session = opened(plans.calorimeter(runs=[{"inlet_temperature": 15.13}]), tmp_path)
    (question,) = doubt_questions.questions(
        session, stage(session, {"inlet_temperature": 14.13}, 1)
    )
    assert "14.13" in question.message and "15.13" in question.message
    doubt_questions.keep(session, question)
    assert not doubt_questions.questions(session, stage(session, {"inlet_temperature": 14.12}, 1))
    assert doubted(session) == [(1, "inlet_temperature", 15.13)]


def test_a_warning_stays_until_the_reading_is_kept_and_returns_with_an_amendment(tmp_path):
    path = plans.calorimeter(runs=[WATER] * 2).write(tmp_path / "job.toml")
    said = command("add", path, "--run", 2, "inlet_temperature=15.13").stderr
    (found,) = [c for c in command_json("recompute", path)["checks"] if c["name"] == "neighbours"]
    assert all(word in said for word in ("run 2", "inlet_temperature 15.13", "14.13, 14.12"))
    assert f"keep {path} {found['event']}" in said and not found["passed"]
    assert "15.13" in command("seal", path).stdout

    assert "revision 2" in command("keep", path, found["event"], "--reason", "so it read").stderr
    session = Session.resume(path)
    assert session.state.events[-1]["reason"] == "so it read"
    assert [c.status for c in session.evaluate().checks if c.name == "neighbours"] == [Status.NOTE]
    with session, pytest.raises(InputError, match="not doubted"):
        doubt_questions.doubts_about(session, found["event"])
    edits.amend(session, session.state.entries[found["event"]], "16.13", "worse", force=False)
    assert doubted(session) == [(2, "inlet_temperature", 16.13)]


def test_sealing_reads_back_what_was_entered_once_by_its_influence(tmp_path):
    session = opened(plans.calorimeter(), tmp_path)
    found = {each.entry.name: each.influence for each in read_back(session.evaluate())}
    assert "water_mass" not in found and [*found][-1] == "barometer_kind"
    # Gross is 38.022 in the last run, with U 0.571; net 34.385, with U 0.574.
    assert found["gross_factor"] == pytest.approx(0.38022 / 0.571, rel=1e-3)
    assert {*[*found][:4]} == {"barometer", "gas_volume", "gross_factor", "net_factor"}
    assert all(entry.scope == SESSION for entry in (e.entry for e in read_back(session.evaluate())))


def test_a_standard_is_read_back_by_its_effect_on_the_sample(tmp_path):
    runs = [*plans.standards((3, 277)), {"point": "S", "potential": 300}]
    session = opened(plans.ion({"standard_potential": None}, runs), tmp_path)
    (result,) = session.evaluate().results
    found = {(e.entry.scope.run, e.entry.name): e.influence for e in read_back(session.evaluate())}
    assert found[1, "potential"] == pytest.approx(2.77 / 59.155 / result.U, rel=1e-4)


def test_whatever_runs_measure_has_a_spread():
    for method in map(load_method, NAMES):
        measured = [q for q in method.declared if q.measured_in_runs and not q.serves_all]
        assert [q.name for q in measured if not q.spread] in ([], ["meter_start"])


@pytest.mark.parametrize("simulate", [simulation.calorimeter, simulation.bell, simulation.ion])
def test_a_seeded_share_of_the_benchmark(simulate):
    rng = random.Random(0)
    good = [simulate(rng, 3) for _ in range(15)]
    assert not any(map(simulation.raises_alarm, good))
    assert fmean(hit for each in good for hit in simulation.slips(rng, each, 8)) >= 0.95


@pytest.mark.parametrize(
    "simulate",
    [
        lambda rng: simulation.ion(rng, 3, standards=1, noise=0.5),
        lambda rng: simulation.ion(rng, 5, standards=2, noise=0.5),
        lambda rng: simulation.composition(rng, 3),
    ],
)
def test_intervals_cover_the_truth(simulate):
    rng = random.Random(0)
    assert fmean(simulate(rng).covers for _ in range(200)) >= 0.93
