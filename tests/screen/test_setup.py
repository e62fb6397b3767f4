"""Beginning a session: who measures, the setup, and one that is copied."""

from pathlib import Path

from fieldtool.record.reader import read_record
from fieldtool.session.session import Session
from fieldtool.tui.flows import opening
from tests.screen.driver import events_of, new, readings
from tests.support import command, evaluated, make, result_of


def test_a_copied_setup_asks_who_and_what_this_is_and_sealing_shows_it(at_run_4):
    at_run_4.keys("<escape>who\n\nLab A\nUnit A\n<f8><escape>close\n")
    at_run_4.keys(new(1, "c", first=False) + "b\n")
    assert "Unit A" in at_run_4.text and readings("apparatus", "c.toml") == []
    assert "may not be those of Unit B" in at_run_4.keys("second shift\n\nUnit B\n<f8>")
    at_run_4.keys("2\n<f9><f8>")
    assert "Operator: second shift, after entries by" in at_run_4.prose
    assert "Laboratory: Lab A; Apparatus: Unit B" in at_run_4.prose
    assert readings("apparatus", "c.toml") == ["Unit B"]
    assert {event["operator"] for event in events_of("reading", "c.toml")} == {"second shift"}


def test_the_operator_is_asked_for_once_and_signs_every_entry(screen):
    assert "NOT ENTERED" in screen.keys("1\n1\n1.0061\n")
    screen.keys(
        "first shift\na\n1.0061\n<escape><escape>close\n" + new(5, "i", first=False) + "F\n"
    )
    for path in ("a.toml", "i.toml"):
        assert {event["operator"] for event in read_record(Path(path)).events} == {"first shift"}


def test_another_bell_takes_the_nozzles_but_not_the_first_bells_certificate(screen):
    setup = {"apparatus": "Bell A", "bell_volume": 500, "bell_volume.u": 0.2, "latitude": 49}
    make(Path("a.toml"), "bell", setup, points={"N1": {"throat_diameter": 5.96}})
    screen.keys(new(2, "b") + "a\n\n\nBell B\n<f8>\n")
    assert [e["name"] for e in events_of("reading")] == ["apparatus", "throat_diameter"]
    assert not events_of("uncertainty")
    # With the nozzle known, the next value is the run's, and not its optional pipe diameter.
    screen.keys("3\n<escape>N1\n99.1\n")
    assert (readings("barometer"), readings("pipe_diameter")) == ([99.1], [])
    warning = command("new", "bell", "c.toml", "--from", "a.toml", "apparatus=Bell C").stderr
    assert "Bell C gets the setup of a.toml" in warning


def test_a_job_takes_its_apparatus_and_its_factors_from_a_calibration(examples, screen):
    screen.keys(new(1, "b") + "calibration\n<f8>")
    calibrated = result_of(evaluated("calibration.toml"), "gross_factor")["value"]
    assert readings("gross_factor") == [calibrated] and readings("meter_error") == [-0.4]
    assert not readings("x_methane") and len(readings("calibration_date")) == 1


def test_no_field_appears_under_the_cursor_unannounced(screen):
    assert "Altitude is now offered" in screen.keys(new(1, "b") + "1\n1\n0\n1\n\n\n49.8\n")
    screen.keys("4\n")
    assert (readings("altitude"), readings("gas_volume")) == ([], [4])
    screen.keys("<escape><escape>close\n" + new(5, "i", first=False) + "SO4\n")
    assert "now Charge is needed" in screen.text


def test_components_are_added_by_name_with_a_running_sum(at_run_4):
    assert "Ethane" not in at_run_4.keys("<f2><end>")
    while "Add a component" not in at_run_4.cursor:
        at_run_4.keys("<up>")
    assert "Sum 96.5 mol %" in at_run_4.keys("CH4\n93.5\nnitro\n\n3\n")
    assert (readings("x_methane"), readings("x_nitrogen")) == ([93.5], [3])


def test_a_copy_replaces_nothing_that_was_typed_and_esc_calls_it_off(screen):
    make(Path("a.toml"), "bell", {"bell_volume": 500}, points={"N1": {"throat_diameter": 5.96}})
    make(Path("b.toml"), "bell", {}, points={"N1": {"throat_diameter": 5.965}})
    screen.call(opening.work_on, Session.resume(Path("b.toml")))
    screen.keys("<f8>a\n<escape>")
    assert readings("bell_volume") == []
    screen.keys("<f8>a\n<f8>")
    assert (readings("bell_volume"), readings("throat_diameter")) == ([500], [5.965])
    assert not events_of("amendment")


def test_resuming_offers_the_name_that_the_session_was_worked_under(screen):
    make(Path("b.toml"), "calorimeter", {"gross_factor": 1.0061})
    assert "Who is measuring?" in screen.keys("2\nb\n")
    screen.keys("\n1.0068\n")
    assert [event["operator"] for event in events_of("reading")] == ["tester", "tester"]
