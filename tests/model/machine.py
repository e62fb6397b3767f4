"""A state machine that works the real screen beside a notebook, and holds the record to it."""

import os
import shutil
import tempfile
from collections import Counter
from itertools import count
from pathlib import Path
from typing import ClassVar

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from tests.model import auditor
from tests.model.jobs import JOBS, SERIES
from tests.model.notebook import Notebook, Noted, Place
from tests.model.technician import Technician
from tests.support import command, evaluated

ANY = st.integers(0, 11)
PEOPLE = ("Day shift", "Night shift")
REASON = "\n"


def at_work(machine):
    """At the working position, with a field to fill."""
    return machine.looking_at is None and bool(machine.book.lacking(machine.book.position))


def has_runs(machine):
    return any(not run.void for run in machine.book.runs.values())


class Day(RuleBasedStateMachine):
    jobs = JOBS
    # How often each step was taken, over all the days.
    steps: ClassVar = Counter()

    def __init__(self):
        super().__init__()
        self.folder, self.home = Path(tempfile.mkdtemp()), Path.cwd()
        os.chdir(self.folder)
        self.technician, self.looking_at, self.last_typed = None, None, None
        self.numbers, self.sealed, self.failed = count(1), False, False

    def teardown(self):
        try:
            if self.technician:
                self.technician.close()
        finally:
            os.chdir(self.home)
            shutil.rmtree(self.folder)

    @initialize(which=ANY, runs=st.sampled_from([0, 2, 4]))
    def begin(self, which, runs):
        self.job = job = self.jobs[which % len(self.jobs)]
        self.labels, self.book = list(job.labels), Notebook(job)
        self.path = self.folder / "job.toml"
        command("new", job.method, self.path, *job.setup.split(), "--operator", "Office")
        self.technician = Technician(self.path, PEOPLE[0])
        if not (job.planned or job.unlabelled):
            self.choose_a_point(0, name_the_first=True)
        for _ in range(runs):
            if at_work(self):
                self.finish_the_run()

    @property
    def shown(self):
        """Where the title should say that the technician is."""
        if self.looking_at:
            return Place(self.book.runs[self.looking_at].point, self.looking_at)
        return self.book.position

    def _value(self, name, point):
        """No two in a row are the same, so that a misplaced one shows."""
        usual = self.job.usual(name, self.labels.index(point) if point else 0)
        if name in self.job.point:
            return usual
        step = 0.01 if name in self.job.room else abs(usual) * 1e-4
        return round(usual + step * (next(self.numbers) % 7), 4)

    def _note(self, place, name, value):
        self.book.note(place, name, Noted(value, self.technician.name))
        self.sealed, self.last_typed = False, (place, name)

    def _type(self, flow=None):
        """The field under the cursor, which must be one that is still to be read."""
        self._step("type")
        place, name = self.shown, self.technician.field
        lacking = self.book.lacking(place)
        run = self.book.runs.get(place.run)
        read = run.values if run else {}
        voided = any(run.void for run in self.book.runs.values())
        again = name in self.job.optional or name in SERIES or (voided and name in self.job.room)
        assert name in lacking or (again and (name in SERIES or name not in read)), (
            f"the cursor is not on a field to fill\n{self.technician.text}"
        )
        if name == SERIES[0] and name in read and len(read[name]) == len(read.get(SERIES[1], ())):
            self.technician.keys("\n")
            return
        value = self._value(name, flow or place.point)
        self.technician.enter(value)
        self._note(place, name, value)
        self._settle_flow(place, flow)

    def _settle_flow(self, place, flow):
        if "Move run" in self.technician.text and "Leave it" in self.technician.text:
            # The next reading comes before the question is noticed.
            self.technician.keys("8.88\n" + ("\n" if flow else "<escape>"))
            assert "8.88" in self.technician.text, f"it is lost\n{self.technician.text}"
            self.technician.keys("<escape>")
        if flow and self.book.is_complete(place.run):
            self.book.move(place.run, flow)

    def _step(self, name):
        self.steps[name] += 1

    @precondition(at_work)
    @rule()
    def type_a_value(self):
        self._type()

    @precondition(at_work)
    @rule()
    def finish_the_run(self):
        place = self.shown
        while self.shown == place and self.book.lacking(place):
            self._type()

    @precondition(lambda self: at_work(self) and self.job.planned)
    @rule(which=ANY)
    def run_at_another_flow(self, which):
        place, flow = self.shown, self.labels[which % 3]
        if place.run not in self.book.runs and flow != place.point:
            self._step("another flow")
            while self.book.lacking(place):
                self._type(flow)

    @precondition(at_work)
    @rule()
    def paste_a_run(self):
        place, names = self.shown, list(self.job.run)
        fresh = place.run not in self.book.runs and not self.sealed
        if not (fresh and names and self.technician.field == names[0]):
            return
        if not {*self.book.lacking(place)} <= {*names}:
            return
        self._step("paste")
        values = {name: self._value(name, place.point) for name in names}
        cells = [f"{v}\n" + "\n" * (name == SERIES[1]) for name, v in values.items()]
        self.technician.paste("".join(cells))
        while self.technician.is_questioned or "Held" in self.technician.text:
            self.technician.keys("<f8>" if self.technician.is_questioned else "\n")
        for name, value in values.items():
            self._note(place, name, value)

    @precondition(lambda self: at_work(self) and len(self.book.lacking(self.shown)) > 1)
    @rule()
    def skip_a_field_and_return(self):
        name = self.technician.field
        if name:
            self._step("skip")
            self.technician.keys("\n")
            self.technician.go_to(name)

    @precondition(lambda self: self.job.room and self.looking_at is None)
    @rule(taken=st.booleans())
    def read_the_room_again(self, taken):
        place, name = self.shown, next(iter(self.job.room))
        run = self.book.runs.get(place.run)
        if (run and name in run.values) or name not in self.book.room(place.run):
            return
        value = round(self._value(name, None) + 0.1, 2)
        if taken and name == "barometer":
            self._step("take")
            self.technician.take_barometer(value)
        else:
            self._step("room")
            self.technician.enter(f"{name}={value}")
        self._note(place, name, value)

    @precondition(at_work)
    @rule(ahead=st.booleans(), type_over=st.booleans())
    def slip(self, ahead, type_over):
        place, name, technician = self.shown, self.technician.field, self.technician
        if name not in self.book.lacking(place):
            return
        self._step("question")
        technician.keys("-99999\n" + "7.77\n" * ahead)
        if type_over:
            value = self._value(name, place.point)
            technician.keys(f"{value}\n")
            if "F7 Replace it" in technician.text:
                technician.keys("<f7>")
                technician.keys("<end>\n" * ("Which is the right value" in technician.text))
            elif "Held, and NOT ENTERED" in technician.text:
                # It is doubted too, so it is not taken for the correction.
                assert str(value) in technician.text, technician.text
                technician.keys("<escape>" * (3 + ahead))
                technician.keys("<escape>" * ("Menu: " in technician.text))
                return
            if technician.is_questioned:
                technician.keys("<f8>")
            self._note(place, name, value)
            self._settle_flow(place, None)
        else:
            technician.keys("<escape>")
        if ahead:
            assert "7.77" in technician.text, f"a value typed ahead is lost\n{technician.text}"
            offered = "Enter saves 7.77" in technician.text
            assert offered == type_over, f"it is offered for the wrong field\n{technician.text}"
            technician.keys("<escape>" if offered else "<escape><escape>")

    @precondition(lambda self: self.job.closing and self.looking_at is None and self.book.runs)
    @rule(with_tare=st.booleans())
    def weigh_the_condensate(self, with_tare):
        place = self.shown
        if place.point in self.book.points:
            return
        self._step("condensate")
        values = {name: self._value(name, place.point) for name in self.job.closing}
        tare = values.pop("condensate_tare")
        if with_tare:
            values |= {"condensate_mass": values["condensate_mass"] + tare, "condensate_tare": tare}
        self.technician.enter(" ".join(f"{name}={value}" for name, value in values.items()))
        for name, value in values.items():
            self._note(place, name, value)

    def _in_the_list(self, which, keys):
        numbers = [n for n, run in self.book.runs.items() if not run.void]
        number = numbers[which % len(numbers)]
        self.technician.in_the_list_of_runs(list(self.book.runs).index(number), keys)
        return number

    @precondition(has_runs)
    @rule(which=ANY)
    def look_at_a_run(self, which):
        self._step("look")
        half_typed = at_work(self) and which % 2 and self.technician.field
        self.technician.keys("6.6" if half_typed else "")
        number = self._in_the_list(which, "\n")
        if half_typed:
            if number != self.book.position.run:
                assert "6.6" not in self.technician.text.split(), self.technician.text
                self.technician.keys("<escape>")
            assert self.technician.field == half_typed and "6.6 " in self.technician.text
            self.technician.keys("<escape>")
            self._in_the_list(which, "\n")
        self.looking_at = None if number == self.book.position.run else number

    @precondition(lambda self: self.looking_at)
    @rule(key=st.sampled_from(["<f8>", "<escape>"]))
    def go_back(self, key):
        self._step("back")
        self.technician.keys(key)
        self.looking_at = None

    @precondition(has_runs)
    @rule(which=ANY)
    def amend(self, which):
        self.look_at_a_run(which)
        run, name = self.book.runs[self.shown.run], list(self.job.run)[-1]
        if name in run.values:
            self._step("amend")
            value = round(run.values[name][0].value + 0.01, 4)
            self.technician.go_to(name)
            self.technician.keys(f"<left>{value}\n")
            self.technician.keys(REASON)
            run.values[name], self.sealed = [Noted(value, self.technician.name)], False
            if self.looking_at is None:
                self.technician.go_to(self.book.lacking(self.shown)[0])

    @precondition(lambda self: self.last_typed and self.looking_at is None)
    @rule()
    def withdraw_the_last(self):
        (place, name), runs = self.last_typed, self.book.runs
        run = runs.get(place.run)
        if run and name in self.job.run and not (run.void or run.left):
            self._step("withdraw")
            self.technician.keys("<ctrl+z>" + REASON)
            run.values[name].pop()
            if not run.values[name]:
                del run.values[name]
            self.sealed, self.last_typed = False, None

    @precondition(lambda self: has_runs(self) and self.looking_at is None)
    @rule(which=ANY)
    def void(self, which):
        self._step("void")
        self.book.void(self._in_the_list(which, "<f8>" + REASON))
        self.technician.keys("<escape>")
        self.sealed = False

    @precondition(lambda self: has_runs(self) and self.looking_at is None)
    @rule(which=ANY, to=ANY)
    def move(self, which, to):
        label = self.labels[to % 3]
        if any(run.point is None for run in self.book.runs.values()):
            return
        number = self._in_the_list(which, "")
        if self.book.runs[number].point != label:
            self._step("move")
            self.technician.keys(f"<f7>{label}\n{REASON}")
            self.book.move(number, label)
            self.sealed = False
        self.technician.keys("<escape>")

    @precondition(lambda self: self.looking_at is None and not self.job.planned)
    @rule()
    def rename(self):
        old = self.shown.point
        if old and (old in self.book.points or old in {r.point for r in self.book.runs.values()}):
            self._step("rename")
            new, field = f"{old[:6]}x{next(self.numbers)}", self.technician.field
            self.technician.go_to("(point)")
            self.technician.keys(f"<left>{new}\n")
            self.technician.keys(REASON)
            self.labels[self.labels.index(old)] = new
            self.book.rename(old, new)
            self.sealed, self.last_typed = False, None
            if field:
                self.technician.go_to(field)

    @rule(which=ANY, name_the_first=st.booleans())
    def choose_a_point(self, which, name_the_first):
        label, book = self.labels[which % 3], self.book
        unlabelled = any(run.point is None for run in book.runs.values())
        if label == book.position.point or (unlabelled and label == self.labels[0]):
            return
        self._step("choose")
        in_use = {run.point for run in book.runs.values()} | {*book.points}
        self.technician.keys(f"<f10>another\n{label}\n")
        if in_use == {None} and unlabelled:
            assert "has no name" in self.technician.text, self.technician.text
            self.technician.keys(f"{self.labels[0]}\n" if name_the_first else "\n")
            if name_the_first:
                book.rename(None, self.labels[0])
                self.sealed, self.last_typed = False, None
        book.choose(label)
        self.looking_at = None

    @precondition(lambda self: at_work(self) and self.shown.run in self.book.runs)
    @rule()
    def leave_the_run(self):
        if self.book.runs[self.shown.run].values:
            self._step("leave")
            self.technician.keys("<f8>2\n")
            self.book.choose(self.shown.point)

    @precondition(lambda self: not self.sealed and self.looking_at is None)
    @rule()
    def seal(self):
        self._step("seal")
        self.technician.keys("<f9><f8>1\n")
        self.technician.keys("<escape>")
        self.sealed = True

    @precondition(
        lambda self: self.sealed and self.job.copied + self.job.labels[: self.job.planned]
    )
    @rule()
    def copy_the_setup_for_the_next_item(self):
        self._step("copy")
        self.the_commands_agree()
        self.technician.keys("<f10>with this setup\nNo. 2\n")
        points, self.book = self.book.points, Notebook(self.job)
        self.book.points = {point: dict(values) for point, values in points.items()}
        self.path = self.technician.screen.opened.session.path.resolve()
        self.looking_at, self.last_typed, self.sealed = None, None, False
        if not self.job.planned:
            self.book.point = self.technician.title.point
            if self.book.point is None:
                self.choose_a_point(0, name_the_first=True)

    @rule(who=st.sampled_from(PEOPLE))
    def quit_and_reopen(self, who):
        self._step("reopen")
        self.technician.close()
        self.technician, self.looking_at = None, None
        self.technician = Technician(self.path, who)
        if self.sealed:
            assert "Fingerprint" in self.technician.opened_on, self.technician.opened_on

    @rule()
    def the_commands_agree(self):
        """And no result rests on another point's value or an older reading, with no warning."""
        self._step("commands")
        document = evaluated(self.path)
        found = auditor.results(document)
        paths = (self.folder / f"twin-{next(self.numbers)}.txt" for _ in range(2))
        assert found == pytest.approx(auditor.results(auditor.as_meant(self.book, next(paths))))
        alone = auditor.results(auditor.written_out(self.book, next(paths)))
        if not any(check["name"] == "shared" for check in document["checks"]):
            assert found == pytest.approx(alone)
            return
        # A point that has values of its own must not be moved by those that others borrow.
        own = [key for key in alone if key[1] in self.book.points]
        assert [found[key] for key in own] == pytest.approx([alone[key] for key in own])

    @invariant()
    def the_title_shows_where_the_next_value_goes(self):
        assert self.technician.title == self.shown, self.technician.text

    @invariant()
    def each_value_is_where_it_was_typed_under_its_operator(self):
        job = self.job
        names = {*job.room, *job.point, *job.run, *job.closing}
        found, meant = auditor.standing_entries(self.path, names), self.book.entries()
        for key in found | meant:
            assert found.get(key) == meant.get(key), (
                key,
                found.get(key),
                meant.get(key),
                self.technician.text,
            )
