"""Entering, copying and relabelling change no figure that they were not asked to."""

from fieldtool.record.reader import read_record
from tests.support import (
    EXAMPLE_B_RUNS,
    EXAMPLE_B_SETUP,
    command,
    make,
)


def test_values_become_events_in_the_order_given(tmp_path):
    given = ["barometer_kind=digital", "barometer_correction=0.1", "meter_error=-0.4"]
    command("new", "calorimeter", path := tmp_path / "a.toml", *given)
    names = [event["name"] for event in read_record(path).events[1:]]
    assert names == ["barometer_kind", "barometer_correction", "meter_error"]


def test_a_copy_takes_the_setup_that_was_last_in_force(tmp_path):
    changed = EXAMPLE_B_RUNS[1] | {"meter_error": 0.5, "water_mass.u": 3}
    runs = [EXAMPLE_B_RUNS[0], changed, EXAMPLE_B_RUNS[2]]
    earlier = make(tmp_path / "a.toml", "calorimeter", EXAMPLE_B_SETUP, runs)
    command("new", "calorimeter", path := tmp_path / "b.toml", "--from", earlier)
    copied = {(e["kind"], e["name"]): e for e in read_record(path).events[1:]}
    assert copied["reading", "meter_error"]["value"] == 0.5
    assert copied["uncertainty", "water_mass"]["uncertainty"]["amount"] == 3
    assert ("reading", "water_mass") not in copied
