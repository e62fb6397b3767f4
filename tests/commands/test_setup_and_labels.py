"""Entering, copying and relabelling change no figure that they were not asked to."""

from fieldtool.record.reader import read_record
from tests.support import (
    command,
)


def test_values_become_events_in_the_order_given(tmp_path):
    given = ["barometer_kind=digital", "barometer_correction=0.1", "meter_error=-0.4"]
    command("new", "calorimeter", path := tmp_path / "a.toml", *given)
    names = [event["name"] for event in read_record(path).events[1:]]
    assert names == ["barometer_kind", "barometer_correction", "meter_error"]
