"""A state machine that verifies a bench on the real screen, and holds the record to a notebook."""

import os
import re
import shutil
import tempfile
import tomllib
from collections import Counter
from itertools import count
from pathlib import Path
from typing import ClassVar

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from tests.model.machine import ANY, PEOPLE, REASON
from tests.model.technician import Technician
from tests.series.rows import FLOWS, SETUP
from tests.support import assignments, command, evaluated

_SHARED = {
    "Bell overpressure": "bell_overpressure", "Bell temperature": "bell_temperature",
    "Bell volume": "bell_volume", "Duration": "duration",
}  # fmt: skip
_COLUMNS = {
    "Meter overpressure": "meter_overpressure", "Meter temperature": "meter_temperature",
    "Meter volume": "meter_volume", "Index at start": "meter_start", "Index at end": "meter_end",
}  # fmt: skip
_STATE = ("meter_overpressure", "meter_temperature")
_RUN = re.compile(r"─ Run (\d+)(?:, VOID)? · ([^,─]+)")
_COLUMN = re.compile(r"╮╭─ ([^─]+) ─")


def has_readings(day):
    return any(name == day.indication for _, _, name in day.values)


class BenchDay(RuleBasedStateMachine):
    steps: ClassVar = Counter()

    def __init__(self):
        super().__init__()
        self.folder, self.home = Path(tempfile.mkdtemp()), Path.cwd()
        os.chdir(self.folder)
        self.technician, self.numbers = None, count(1)
        # The notebook: each value by its run, position and name; and each run's flow.
        self.values, self.flows = {}, {}
        # Each start that Enter alone took, and the end that it was.
        self.repeats = {}
        # A void is by its run and its position, or None for all.
        self.voids, self.taken_off, self.adjusted_after = set(), set(), {}

    def teardown(self):
        try:
            if self.technician:
                self.technician.close()
        finally:
            os.chdir(self.home)
            shutil.rmtree(self.folder)

    @initialize(meters=st.integers(2, 4), by_index=st.booleans(), runs=st.sampled_from([0, 1, 3]))
    def begin(self, meters, by_index, runs):
        self.positions, self.path = range(1, meters + 1), self.folder / "bench.toml"
        self.indication = "meter_end" if by_index else "meter_volume"
        way = {"positions": meters, "bench_reading": "index" if by_index else "volume"}
        command("new", "meter", self.path, *assignments(SETUP | way), "--operator", "Office")
        self.technician = Technician(self.path, PEOPLE[0], _RUN)
        self.technician.keys("".join(f"SN-{position}\n" for position in self.positions))
        for _ in range(runs):
            self.finish_the_run()

    @property
    def shown(self):
        """The run, the position and the name that the screen says the next value is for."""
        text = self.technician.text
        run, flow = _RUN.search(text).groups()
        assert not self._has_begun(int(run)) or self.flows[int(run)] == flow, text
        under = re.findall(r"›([^│\n]*)", text)[-1]
        if position := re.match(r" ?(\d+) ", under):
            return int(run), int(position[1]), _COLUMNS.get(_COLUMN.search(text)[1])
        return int(run), None, next((v for k, v in _SHARED.items() if under.startswith(k)), None)

    def _has_begun(self, run):
        return any(at == run for at, _, _ in self.values)

    def _true_value(self, run, position, name):
        """Each meter has its own error, and no two values in a row are the same."""
        volume, duration, loss = FLOWS[_RUN.search(self.technician.text)[2]]
        usual = {"bell_overpressure": 1.2, "bell_temperature": 20.4, "meter_temperature": 20.2}
        usual |= {"bell_volume": volume, "duration": duration}
        if position:
            passed = volume * (1 + 0.003 * position)
            end = self.values.get((run, position, "meter_end"), 10_000 * position + 300 * run)
            start = self.values.get((run, position, "meter_start"), end - passed)
            usual |= {"meter_volume": passed, "meter_start": start, "meter_end": start + passed}
            usual |= {"meter_overpressure": 1.15 - loss * position}
        return round(usual[name] + 0.001 * (next(self.numbers) % 5), 3)

    def _cell_to_fill(self):
        cell = run, position, name = self.shown
        assert name and cell not in self.values, f"nothing to fill here\n{self.technician.text}"
        assert position not in self.taken_off, self.technician.text
        self.flows[run] = _RUN.search(self.technician.text)[2]
        return cell

    def _enter(self, value):
        self.technician.enter(value)
        if "look swapped" in self.technician.text:
            self.technician.keys("\n<f8>")

    @rule()
    def type_a_value(self):
        self.steps["type"] += 1
        cell = self._cell_to_fill()
        self._enter(value := self._true_value(*cell))
        self.values[cell] = value

    @rule()
    def finish_the_run(self):
        run = self.shown[0]
        while self.shown[0] == run:
            self.type_a_value()

    @rule()
    def read_up_to_the_meters(self):
        while self.shown[2] != self.indication:
            self.type_a_value()

    def _last_end(self, position):
        return max((c for c in self.values if c[1:] == (position, "meter_end")), default=None)

    @precondition(lambda self: self.shown[2] == "meter_start" and self._last_end(self.shown[1]))
    @rule()
    def take_the_offered_starts(self):
        self.steps["offered"] += 1
        run, first, _ = self._cell_to_fill()
        self.technician.keys("\n")
        self.technician.keys("2\n" * ("Begin one more" in self.technician.text))
        for (at, position, name), value in _standing(self.path).items():
            if (at, name) == (run, "meter_start") and (run, position, name) not in self.values:
                assert position >= first and value == self.values[self._last_end(position)]
                self.repeats[run, position, name] = self._last_end(position)
                self.values[run, position, name] = value
        assert (run, first, "meter_start") in self.values

    @precondition(lambda self: self.shown[2] == self.indication)
    @rule()
    def press_enter_once_too_often(self):
        self.steps["stray Enter"] += 1
        cell = self.shown
        self.technician.keys("\n")
        assert self.shown == cell, self.technician.text

    @precondition(lambda self: self.shown[2] == self.indication)
    @rule()
    def skip_a_meter(self):
        run, position, name = self.shown
        below = {(run, position + 1, name)} - self.values.keys()
        is_whole_row = not (self.taken_off or self.adjusted_after or self.voids)
        if below and is_whole_row and position < len(self.positions):
            self.steps["skip"] += 1
            self.technician.keys("<down>")
            assert {self.shown} == below, self.technician.text

    @rule()
    def slip_and_type_it_again(self):
        self.steps["question"] += 1
        cell = self._cell_to_fill()
        self.technician.keys("-99999\n<escape>")
        assert self.shown == cell, self.technician.text

    @precondition(lambda self: self.shown[2] == "meter_volume")
    @rule()
    def swap_two_and_exchange_them(self):
        first = run, position, name = self._cell_to_fill()
        second = run, position + 1, name
        mounted = {*self.positions} - self.taken_off
        if not {position + 1, position + 2} <= mounted or self.adjusted_after or self.voids:
            return
        if {second, (run, position + 2, name)} & self.values.keys():
            return
        self.steps["swap"] += 1
        values = [self._true_value(*cell) for cell in (first, second)]
        for value in reversed(values):
            self._enter(value)
        self.technician.keys("<up><up><f10>exchange this\n<down><down>")
        self.values[first] = values[0]
        self.values[second] = values[1]

    def _go_to_meter(self, position):
        if self.shown[1] is None:
            self.technician.keys("<pagedown>")
        steps = position - self.shown[1]
        self.technician.keys("<down>" * steps + "<up>" * -steps)

    def _back_to_work(self):
        self.technician.keys("<f2><escape>")

    def _mounted(self, which):
        mounted = [position for position in self.positions if position not in self.taken_off]
        return mounted[which % len(mounted)]

    @precondition(lambda self: len(self.positions) - len(self.taken_off) > 1)
    @rule(which=ANY)
    def take_a_meter_off(self, which):
        self.steps["take off"] += 1
        self._go_to_meter(position := self._mounted(which))
        self.technician.keys("<f10>take the meter\n" + REASON)
        self.taken_off.add(position)

    @precondition(has_readings)
    @rule(which=ANY)
    def adjust_a_meter(self, which):
        position = self._mounted(which)
        if self._counting(position):
            self.steps["adjust"] += 1
            self._go_to_meter(position)
            self.technician.keys("<f10>was adjusted\n" + REASON)
            self.adjusted_after[position] = max(run for run, _, _ in self.values)

    def _open_in_the_list(self, run, position, keys):
        self._go_to_meter(position)
        self.technician.in_the_list_of_runs(run - 1, keys)

    def _a_reading(self, which):
        cells = [c for c in self.values if c[2] == self.indication and not self._is_void(*c[:2])]
        return cells[which % len(cells)] if cells else None

    def _is_void(self, run, position):
        return bool({(run, None), (run, position)} & self.voids)

    @precondition(has_readings)
    @rule(which=ANY, alone=st.booleans())
    def void(self, which, alone):
        if cell := self._a_reading(which):
            self.steps["void"] += 1
            run, position, _ = cell
            self._open_in_the_list(run, position, f"<f8>{1 + alone}\n{REASON}")
            self.technician.keys("<escape>")
            self.voids.add((run, position if alone else None))
            self._back_to_work()

    @precondition(has_readings)
    @rule(which=ANY)
    def amend_in_an_earlier_run(self, which):
        if (cell := self._a_reading(which)) is None:
            return
        self.steps["amend"] += 1
        run, position, name = cell
        in_hand = self.shown[0]
        self._open_in_the_list(run, position, "\n")
        self._go_to_meter(position)
        while self.shown[2] != name:
            self.technician.keys("<pagedown>")
        assert self.shown == cell, self.technician.text
        self.technician.keys(f"<left>{round(self.values[cell] + 0.002, 3)}\n")
        self.technician.keys(REASON)
        self.values[cell] = round(self.values[cell] + 0.002, 3)
        if "was repeated" in self.technician.text:
            self.technician.keys("\n")
        for start, end in self.repeats.items():
            if end == cell and not self._is_void(*start[:2]):
                self.values[start] = self.values[cell]
        self.technician.keys("<escape>" * (run != in_hand))
        self._back_to_work()
        assert self.shown[0] == in_hand, self.technician.text

    @rule(who=st.sampled_from(PEOPLE))
    def quit_and_reopen(self, who):
        if self.values:
            self.steps["reopen"] += 1
            before = self.shown[0], _RUN.search(self.technician.text)[2]
            self.technician.close()
            self.technician = None
            self.technician = Technician(self.path, who, _RUN)
            assert (self.shown[0], _RUN.search(self.technician.text)[2]) == before

    def _state(self, run, position, name):
        """As read, or evenly between the nearest that were."""
        read = {p: v for (r, p, n), v in self.values.items() if (r, n) == (run, name)}
        if position in read:
            return read[position]
        before, after = [p for p in read if p < position], [p for p in read if p > position]
        if not (before and after):
            return None
        first, last = max(before), min(after)
        return read[first] + (read[last] - read[first]) * (position - first) / (last - first)

    def _counting(self, position):
        """Each whole run of a meter as it now is, as a session of its own would have it."""
        found = []
        for run, flow in self.flows.items():
            own = {
                n: v for (r, p, n), v in self.values.items() if r == run and p in (None, position)
            }
            own |= {name: self._state(run, position, name) for name in _STATE}
            needed = {*_SHARED.values(), self.indication}
            needed |= {"meter_start"} if self.indication == "meter_end" else set()
            is_whole = needed <= own.keys() and None not in own.values()
            is_as_left = run > self.adjusted_after.get(position, 0)
            if is_whole and is_as_left and not self._is_void(run, position):
                found.append((flow, own))
        return found

    def _alone(self, position):
        path = self.folder / f"twin-{next(self.numbers)}.txt"
        command("new", "meter", path, *assignments(SETUP))
        for number, (flow, own) in enumerate(self._counting(position), 1):
            command("add", path, "--point", flow, "--run", number, *assignments(own), "--force")
        return _errors(evaluated(path))

    @precondition(has_readings)
    @rule()
    def each_position_is_its_own_session_and_splits_into_it(self):
        self.steps["commands"] += 1
        copy, folder = self.folder / "copy.txt", self.folder / "meters"
        shutil.copy(self.path, copy)
        command("split", copy, "-o", folder, "--seal")
        for meter in evaluated(self.path)["positions"]:
            position, part = meter["position"], evaluated(folder / f"{meter['item']}.toml")
            assert _errors(meter) == pytest.approx(self._alone(position), abs=2e-3)
            assert _errors(part) == pytest.approx(_errors(meter))
            is_tested = len(_errors(meter)) == len(FLOWS) and position not in self.taken_off
            assert is_tested or meter["verdict"] != "pass"

    @invariant()
    def each_value_is_where_the_screen_said(self):
        assert _standing(self.path) == self.values, self.technician.text

    @invariant()
    def a_run_begins_at_a_flow_that_some_meter_lacks(self):
        run, flow = self.shown[0], _RUN.search(self.technician.text)[2]
        mounted = [position for position in self.positions if position not in self.taken_off]
        tested = [{at for at, _ in self._counting(position)} for position in mounted]
        lacking = {*FLOWS} - set.intersection(*tested)
        assert self._has_begun(run) or not lacking or flow in lacking, self.technician.text


def _errors(document):
    return {r["point"]: r["value"] for r in document["results"] if r["name"] == "error"}


def _standing(path):
    """Read with tomllib alone."""
    names, cells, found = {*_SHARED.values(), *_COLUMNS.values()}, {}, {}
    for event in tomllib.loads(path.read_text("utf-8"))["event"]:
        if event["kind"] == "reading" and event["name"] in names:
            cell = cells[event["seq"]] = event.get("run"), event.get("position"), event["name"]
            assert cell not in found, f"{cell} has two values"
            found[cell] = event["value"]
        elif event["kind"] == "amendment" and event["amends"] in cells:
            found[cells[event["amends"]]] = event["value"]
    return found
