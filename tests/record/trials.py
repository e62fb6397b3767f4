"""Real writers, killed or meddled with at random moments. The benchmark runs many, and CI a few.

Writers are forked, so that each costs no interpreter start; hence a process of their own.
"""

import json
import os
import random
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import traceback
from collections import Counter
from contextlib import suppress
from itertools import count
from pathlib import Path

from fieldtool.errors import StorageError
from fieldtool.record.events import chain_hash
from fieldtool.record.layout import file_content
from fieldtool.record.reader import parse_record, read_record
from fieldtool.session.session import Session
from tests.support import example_b, stage


def in_own_process(trial, number):
    command = [sys.executable, "-m", "tests.record.trials", trial, str(number)]
    return Counter(json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[2])))


class Technician:
    """A process that enters readings without pause, and accepts each offer to write again."""

    def __init__(self, path, stick):
        hears, self._tells = os.pipe()
        reports, says = os.pipe()
        if not (pid := os.fork()):
            try:
                self._work(path, stick, hears, says)
            except BaseException:
                traceback.print_exc()
                os._exit(1)
            os._exit(0)
        os.close(hears)
        os.close(says)
        self.pid, self._reports = pid, os.fdopen(reports)
        assert json.loads(self._reports.readline()) == ["open"]

    @staticmethod
    def _work(path, stick, hears, says):
        def say(*words):
            os.write(says, json.dumps(words).encode() + b"\n")

        def write_again():
            # That is refused too while the other program is still at work on the file.
            while session.store.fault():
                with suppress(StorageError):
                    session.store.write_again()
                    say("written again")

        os.environ["FIELDTOOL_COPY"] = str(stick)
        with Session.resume(path) as session:
            say("open")
            for number in count():
                if select.select([hears], [], [], 0)[0]:
                    break
                try:
                    with session.writing():
                        (event,) = stage(session, {"inlet_temperature": 14 + number % 9 / 8}, 4)
                    say("acknowledged", event["seq"], event["hash"])
                except StorageError:
                    say("refused")
                    write_again()
            write_again()
        say("left", str(session.path), str(session.store.second_copy.state.path))

    def end(self, *, kill):
        """All that it reported."""
        if kill:
            os.kill(self.pid, signal.SIGKILL)
        else:
            os.write(self._tells, b".")
        with self._reports:
            reports = [json.loads(line) for line in self._reports]
        os.close(self._tells)
        assert os.waitpid(self.pid, 0)[1] == (signal.SIGKILL if kill else 0)
        return reports


def count_losses(tally, reports, path):
    held = {(event["seq"], event["hash"]) for event in read_record(path).intact().events}
    tally.update(what for what, *_ in reports)
    tally["lost"] += sum(tuple(r[1:]) not in held for r in reports if r[0] == "acknowledged")


def kills(folder, number, chance):
    tally, stick = Counter(), folder / "stick"
    stick.mkdir()
    for kill in range(number):
        # Each file is taken up again after nine of its ten kills.
        path = folder / f"{kill // 10}.toml"
        if not path.exists():
            example_b(path)
        technician = Technician(path, stick)
        time.sleep(chance.uniform(0, 0.015))
        count_losses(tally, technician.end(kill=True), path)
        copy = stick / path.name
        tally["bad copies"] += copy.exists() and not path.read_bytes().startswith(copy.read_bytes())
        if kill % 10 == 9:
            Technician(path, stick).end(kill=False)
            tally["bad copies"] += copy.read_bytes() != path.read_bytes()
    return tally


def move_over(path, content):
    path.with_suffix(".tmp").write_bytes(content)
    path.with_suffix(".tmp").replace(path)


def fork_of(path):
    """Of the same size: its last event was entered by someone else."""
    record = parse_record(path, path.read_bytes())
    *events, last = record.events
    last = last | {"operator": "x" * len(last["operator"])}
    return file_content(
        record.header, [*events, last | {"hash": chain_hash(events[-1]["hash"], last)}]
    )


def put_back_the_same(path, pid):
    # Paused, since bytes that are read while it writes are an older copy by the time they return.
    os.kill(pid, signal.SIGSTOP)
    os.waitpid(pid, os.WUNTRACED)
    move_over(path, path.read_bytes())
    os.kill(pid, signal.SIGCONT)


def spoil_a_byte(path, chance):
    with path.open("r+b") as file:
        file.seek(chance.randrange(path.stat().st_size))
        file.write(b"\0")


def pull_and_return(stick, chance):
    pocket = stick.rename(stick.with_name("pocket"))
    time.sleep(chance.uniform(0, 0.01))
    pocket.rename(stick)


def mishaps(folder, number, chance):
    """Each mishap `number` times."""
    tally, path, stick = Counter(), folder / "laptop" / "job.toml", folder / "stick"
    original = example_b(folder / "original.toml").read_bytes()
    another = example_b(folder / "another.toml").read_bytes()
    of_the_file = {
        "deleted": lambda _: path.unlink(),
        "an older copy moved over it": lambda _: move_over(path, original),
        "an older copy written over it": lambda _: path.write_bytes(original),
        "a fork written over it": lambda _: path.write_bytes(fork_of(path)),
        "a bad byte": lambda _: spoil_a_byte(path, chance),
    }
    harmless = {
        "the same bytes put back": lambda pid: put_back_the_same(path, pid),
        "the stick pulled": lambda _: pull_and_return(stick, chance),
        "the copy deleted": lambda _: (stick / path.name).unlink(missing_ok=True),
        "another session over the copy": lambda _: move_over(stick / path.name, another),
    }
    for name, mishap in [*(of_the_file | harmless).items()] * number:
        for each in (path.parent, stick):
            shutil.rmtree(each, ignore_errors=True)
            each.mkdir()
        path.write_bytes(original)
        technician = Technician(path, stick)
        time.sleep(chance.uniform(0, 0.02))
        mishap(technician.pid)
        # Half the time it leaves at once, so that only the check on leaving can notice.
        time.sleep(chance.choice([0, chance.uniform(0, 0.02)]))
        *reports, (_, kept, copy) = technician.end(kill=False)
        count_losses(tally, reports, Path(kept))
        tally["mishaps"] += 1
        tally["false alarms"] += name in harmless and any(r[0] != "acknowledged" for r in reports)
        tally["bad copies"] += Path(copy).read_bytes() != Path(kept).read_bytes()
        if name == "another session over the copy":
            tally["bad copies"] += (stick / path.name).read_bytes() != another
    return tally


if __name__ == "__main__":
    trial = {"kills": kills, "mishaps": mishaps}[sys.argv[1]]
    with tempfile.TemporaryDirectory() as scratch:
        print(json.dumps(trial(Path(scratch), int(sys.argv[2]), random.Random(5))))
