"""Nothing that was acknowledged is lost: shown with real processes."""

import resource
from datetime import timedelta

from fieldtool.record.events import chain_hash
from fieldtool.record.layout import event_text
from fieldtool.record.reader import read_record
from tests.record import trials
from tests.support import check_of, command_process, evaluated, example_b


def test_kills_at_random_moments_lose_no_acknowledged_reading():
    tally = trials.in_own_process("kills", 200)
    assert tally["acknowledged"] > 0 and tally["lost"] == tally["bad copies"] == 0


def test_mishaps_at_random_moments_lose_no_acknowledged_reading():
    tally = trials.in_own_process("mishaps", 3)
    assert tally["acknowledged"] > 0 and tally["written again"] > 0
    assert tally["lost"] == tally["bad copies"] == tally["false alarms"] == 0


def room_for(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def test_a_write_that_the_disk_cuts_short_is_undone(tmp_path):
    path = example_b(tmp_path / "b.toml")
    before = path.read_bytes()
    values = "--run", 4, "water_mass=3500", "inlet_temperature=14"
    done = command_process("add", path, *values, expect=2, preexec_fn=room_for(len(before) + 300))
    assert "cannot write" in done.stderr and path.read_bytes() == before


def test_a_new_session_that_does_not_fit_leaves_no_file(tmp_path):
    command_process("new", "bell", tmp_path / "b.toml", expect=2, preexec_fn=room_for(500))
    assert not list(tmp_path.iterdir())


def test_a_clock_set_backwards_is_flagged_and_loses_nothing(tmp_path):
    path = example_b(tmp_path / "b.toml")
    last = read_record(path).events[-1]
    # As if the clock had been an hour fast until now.
    fast = {
        "seq": 23,
        "kind": "note",
        "time": last["time"] + timedelta(hours=1),
        "operator": "x",
        "text": "x",
    }
    with path.open("a", encoding="utf-8") as file:
        file.write(event_text(fast | {"hash": chain_hash(last["hash"], fast)}))
    assert "clock" in command_process("add", path, "--run", 4, "water_mass=3500").stderr
    check = check_of(evaluated(path), "clock")
    assert not check["passed"] and "event 24" in check["message"]
    assert "clock went backwards at event 24" in command_process("verify", path).stdout


def test_a_change_of_time_zone_is_no_clock_fault(tmp_path, monkeypatch):
    monkeypatch.setenv("TZ", "EAST-9")
    command_process("new", "ion", tmp_path / "i.toml")
    monkeypatch.setenv("TZ", "WEST+7")
    command_process("note", tmp_path / "i.toml", "flew west")
    first, second = (event["time"] for event in read_record(tmp_path / "i.toml").events)
    assert first.utcoffset() - second.utcoffset() == timedelta(hours=16)
    assert "clock" not in [check["name"] for check in evaluated(tmp_path / "i.toml")["checks"]]
