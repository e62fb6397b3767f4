"""Nothing that was acknowledged is lost: shown with real processes."""

import random
import resource
import subprocess
import sys
from datetime import timedelta

from fieldtool.record.events import chain_hash
from fieldtool.record.layout import event_text
from fieldtool.record.reader import read_record
from tests.support import check_of, command, evaluated, example_b

# Forks a writer on each request, so that 200 kills do not cost 200 interpreter starts.
WRITERS = """
import os, signal, sys, time
from pathlib import Path
from fieldtool.session.session import Session
from tests.support import stage

for line in sys.stdin:
    path, delay = line.rsplit(maxsplit=1)
    started, starting = os.pipe()
    if not (child := os.fork()):
        session = Session.resume(Path(path))
        os.write(starting, b".")
        while True:
            with session.writing():
                (event,) = stage(session, {"inlet_temperature": 14 + time.time() % 1}, 4)
            os.write(1, f"{event['seq']}:{event['value']!r} ".encode())
    os.close(starting)
    opened = os.read(started, 1)
    os.close(started)
    time.sleep(float(delay))
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    os.write(1, b"\\n" if opened else b"unopened\\n")
"""


def test_200_kills_at_random_moments_lose_no_acknowledged_reading(tmp_path, pytestconfig):
    chance, total = random.Random(5), 0
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, "-c", WRITERS], cwd=pytestconfig.rootpath, **options
    ) as parent:
        for kill in range(200):
            # Each file is taken up again after nine of its ten kills.
            path = tmp_path / f"{kill // 10}.toml"
            if not path.exists():
                example_b(path)
            print(path, chance.uniform(0, 0.01), file=parent.stdin, flush=True)
            acknowledged = [pair.split(":") for pair in parent.stdout.readline().split()]
            events = read_record(path).intact().events
            assert all(events[int(seq) - 1]["value"] == float(value) for seq, value in acknowledged)
            total += len(acknowledged)
        parent.stdin.close()
    assert total > 0


def room_for(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def test_a_write_that_the_disk_cuts_short_is_undone(tmp_path):
    path = example_b(tmp_path / "b.toml")
    before = path.read_bytes()
    values = "--run", 4, "water_mass=3500", "inlet_temperature=14"
    done = command("add", path, *values, expect=2, preexec_fn=room_for(len(before) + 300))
    assert "cannot write" in done.stderr and path.read_bytes() == before


def test_a_new_session_that_does_not_fit_leaves_no_file(tmp_path):
    command("new", "bell", tmp_path / "b.toml", expect=2, preexec_fn=room_for(500))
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
    assert "clock" in command("add", path, "--run", 4, "water_mass=3500").stderr
    check = check_of(evaluated(path), "clock")
    assert not check["passed"] and "event 24" in check["message"]
    assert "clock went backwards at event 24" in command("verify", path).stdout


def test_a_change_of_time_zone_is_no_clock_fault(tmp_path, monkeypatch):
    monkeypatch.setenv("TZ", "EAST-9")
    command("new", "ion", tmp_path / "i.toml")
    monkeypatch.setenv("TZ", "WEST+7")
    command("note", tmp_path / "i.toml", "flew west")
    first, second = (event["time"] for event in read_record(tmp_path / "i.toml").events)
    assert first.utcoffset() - second.utcoffset() == timedelta(hours=16)
    assert "clock" not in [check["name"] for check in evaluated(tmp_path / "i.toml")["checks"]]
