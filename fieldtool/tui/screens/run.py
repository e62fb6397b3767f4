"""The run screen: readings in the order of the procedure, and the result as they are typed."""

import time
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from fieldtool.errors import InputError, StorageError, UnusualValueError
from fieldtool.messages import gettext, joined, listed, lowered, pgettext
from fieldtool.model.outcome import Run
from fieldtool.model.quantity import Owner, Quantity, Stage
from fieldtool.record.state import Scope
from fieldtool.report import wording
from fieldtool.session.entries import position
from fieldtool.session.entries.procedure import Procedure
from fieldtool.text import first_of, has_letters
from fieldtool.tui.dialogs.choice import Choice, Confirm, Decide
from fieldtool.tui.flows import amendments, live_readings
from fieldtool.tui.flows.writing import write
from fieldtool.tui.host import ask, flow, host, refuse, say
from fieldtool.tui.open_session import OpenSession
from fieldtool.tui.screens.form_screen import FormScreen
from fieldtool.tui.screens.frame import Command
from fieldtool.tui.screens.run_ending import aim_words, end_run
from fieldtool.tui.screens.run_panels import RunPanels
from fieldtool.tui.widgets.form import Row, not_entered
from fieldtool.tui.widgets.input_line import InputLine
from fieldtool.tui.widgets.lines import Line, text
from fieldtool.tui.widgets.reading_grid import Readings

POINT = "(point)"


def run_title(run: Run) -> str:
    if run.void:
        return gettext("Run {run}, VOID", run=run.number)
    return gettext("Run {run}", run=run.number)


class RunScreen(FormScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "asterisk",
            "take_all",
            pgettext("key", "Take all"),
            tooltip=gettext("Takes all that are due and ready."),
        ),
        # A key's bindings replace those that it inherits, so these repeat them.
        *(b for b in FormScreen.BINDINGS if isinstance(b, Binding) and b.key in ("space", "left")),
        Binding(
            "space",
            "start_series",
            pgettext("key", "Series"),
            tooltip=gettext("On a series, takes it at intervals."),
        ),
        Binding("space", "stop_series", pgettext("key", "Stop series")),
        Binding("left", "rename", pgettext("key", "Rename")),
        Binding("left", "amend_last", pgettext("key", "Amend last")),
        Binding(
            "f8",
            "next_run",
            pgettext("key", "Next run"),
            tooltip=gettext("Leaves this run, and starts the next."),
        ),
        Binding("f8", "go_back", pgettext("key", "Back to the run in hand")),
        Binding(
            "escape",
            "go_back",
            pgettext("key", "Back"),
            tooltip=gettext("From an earlier run, goes back to work."),
        ),
        Binding("escape", "menu", pgettext("key", "Menu")),
    ]

    def __init__(self, opened: OpenSession) -> None:
        super().__init__(opened)
        self._replayed = 0
        # The run that the cursor was placed in.
        self._run_shown = opened.scope
        # The run in hand, its field and its line, while another run is looked at.
        self._waiting: tuple[Scope, str | None, InputLine] | None = None
        opened.on_another_run = self._follow_the_run
        self.resume()

    @cached_property
    def _panels(self) -> RunPanels:
        return RunPanels(self.opened, self.form)

    def compose_body(self) -> ComposeResult:
        return self._panels.compose()

    def rows(self) -> Sequence[Row]:
        procedure = self.procedure
        own, closing, others = procedure.listed()
        rows = [self.label_row(), *self.quantity_rows(own, procedure, headings=False)]
        if closing:
            rows += [Row(None, gettext("For all runs")), *self.quantity_rows(closing, procedure)]
        optional = self.quantity_rows(others, procedure)
        if optional and optional[0].key:
            rows.append(Row(None, gettext("Optional, or in place of the above")))
        return rows + optional

    def label_row(self) -> Row:
        point = self.opened.scope.point
        return Row(POINT, self.opened.method.point_label, text(point, "value") if point else [])

    def scope_of(self, procedure: Procedure) -> Scope:
        return procedure.run.facts.scope

    def follow_replay(self) -> None:
        if (playback := self.opened.playback) and self._replayed != playback.replay.seq:
            self._replayed, event = playback.replay.seq, playback.replay.event
            self.return_to(event.get("name", ""), event.get("position"))

    def missing(self) -> list[str]:
        return wording.missing_words(self.opened.evaluation, self.procedure.run)

    def draw_body(self) -> None:
        opened, method = self.opened, self.opened.method
        self.follow_replay()
        run, rows, missing = self.procedure.run, self.form.redraw(), self.missing()
        title = run_title(run) if run.number else method.title
        point = joined(" ", [method.point_label, run.point]) if run.point else None
        title = joined("", [joined(" · ", [title, point]), aim_words(opened)])
        if missing:
            self.form.entitle(title, gettext("Missing: {quantities}", quantities=first_of(missing)))
        else:
            self.form.entitle(title, self.running_sum())
        in_series = self.quantity in self.procedure.series
        self._panels.show_entered(live=any(row.beside for row in rows), in_series=in_series)
        with self.previewing() as previewed:
            self._panels.show_results(previewed=previewed)

    def hint(self) -> Line:
        opened = self.opened
        if (series := opened.sampler.series) and not self.form.value:
            if series.waiting_for:
                return text(gettext("Series waits: {cause}", cause=series.waiting_for), "warning")
            words = gettext(
                "Series running in {run}: next reading in {wait:.0f} s",
                run=series.scope,
                wait=max(0.0, series.due - time.monotonic()),
            )
            return text(words, "note")
        if opened.is_looking_back and not self.form.value:
            words = gettext(
                "This is an earlier run. Esc goes back to run {run}", run=opened.position.run
            )
            return text(words, "warning")
        if self.form.cursor == POINT and opened.writable:
            noun, known = lowered(opened.method.point_label), listed(opened.points())
            if known:
                words = gettext("A new {noun}'s label, or one of: {known}", noun=noun, known=known)
            else:
                words = gettext(
                    "A label for this {noun}. Runs with one label make one result", noun=noun
                )
            return text(words, "note")
        return super().hint()

    def _follow_the_run(self) -> None:
        form, before, self._run_shown = self.form, self._run_shown, self.opened.scope
        if before == self._run_shown:
            return
        if self.opened.is_looking_back and self._waiting is None:
            self._waiting, form.line = (before, form.cursor, form.line), InputLine()
        self.resume()
        form.line.carry()
        if self._waiting and not self.opened.is_looking_back and not form.line.unsaved:
            (left, cursor, form.line), self._waiting = self._waiting, None
            if left == self._run_shown and form.value:
                form.cursor = cursor
            else:
                form.line.carry()

    def resume(self) -> None:
        """Put the cursor where the work has got to."""
        opened = self.opened
        procedure = self.procedure
        if opened.method.asks_point and not (opened.scope.point or opened.session.state.runs):
            self.form.cursor = POINT
        else:
            field = procedure.resume_at() or next(iter(procedure.path), None)
            self.form.cursor = field.name if field else None

    async def submit(self, typed: str, *, force: bool) -> None:
        if self.form.cursor != POINT:
            await super().submit(typed, force=force)
            return
        state, method = self.opened.session.state, self.opened.method
        if "=" in typed and method.find(typed.partition("=")[0].partition(".")[0]):
            await self.enter_by_name(typed, force=force)
            return
        expected = method.asks_point and not state.runs
        # It may well be a reading, typed into the wrong field.
        if not (expected or force or typed in self.opened.points() or has_letters(typed)):
            noun = lowered(method.point_label)
            raise UnusualValueError(
                gettext(
                    "{typed} would be the label of a new {noun}, not a reading",
                    typed=typed,
                    noun=noun,
                )
            )
        label, scope = self.opened.point_named(typed), self.opened.scope
        if self.is_unfinished() and label != scope.point and await self._belongs_to(label):
            await amendments.move_to(self.opened, scope.run or 0, label)
        else:
            await self.start_point(label)
        self.form.clear()
        self.resume()

    def _point_is_in_use(self) -> bool:
        point, evaluation = self.opened.scope.point, self.opened.evaluation
        held = [run.point for run in evaluation.runs] + [r.point for r in evaluation.results]
        return point in (*held, *self.opened.session.state.points_in_use)

    def _has_begun(self) -> bool:
        state, run = self.opened.session.state, self.opened.scope.run
        return run in state.run_scopes and run not in state.voids

    def is_unfinished(self) -> bool:
        has_entries = self._has_begun() and self.opened.session.state.standing_in(self.opened.scope)
        return bool(has_entries) and any(
            q.name in self.procedure.run.missing for q in self.procedure.path
        )

    async def _belongs_to(self, label: str) -> bool:
        number = self.opened.scope.run
        choices = [
            Choice(gettext("Move run {run} to {label}", run=number, label=label), True),
            Choice(
                gettext("Leave it unfinished, and start {label} with the next run", label=label),
                False,
            ),
        ]
        title = gettext("Run {run} has begun under another label", run=number)
        return await ask(Decide(title, choices))

    async def skip(self) -> None:
        opened, procedure, quantity = self.opened, self.procedure, self.quantity
        standard = next((q for q in procedure.path if q.serves_all), None)
        if quantity and quantity is standard and not procedure.count(quantity):
            # The run is no standard, so it is a sample, which needs a name.
            self.form.cursor = POINT
        elif self.form.cursor == POINT:
            self._go_to(procedure.past(standard) if standard else procedure.resume_at())
        elif quantity and quantity.closes_point and not procedure.rest_of_group(quantity):
            self._go_to(procedure.resume_at())
        elif not (quantity and quantity in procedure.path):
            await super().skip()
        elif field := procedure.past(quantity):
            self._go_to(field)
        elif (
            opened.scope == opened.position and opened.scope.run in opened.session.state.run_scopes
        ):
            ended = opened.scope
            await self.leave_the_run(position.planned_after(opened.session, ended.point))
            await end_run(opened, ended)

    def following(self, quantity: Quantity) -> Quantity | None:
        procedure = self.procedure
        if quantity not in procedure.path:
            return super().following(quantity)
        if quantity in procedure.series:
            others = [each for each in procedure.series if each is not quantity]
            return others[0] if others else quantity
        field = procedure.past(quantity)
        if field not in (None, quantity):
            return field
        return next((q for q in procedure.path if q.owner is Owner.RUN), None)

    async def advance(self, quantity: Quantity | None, at: Scope, *, fresh: bool) -> None:
        opened = self.opened
        if at.run != opened.scope.run:
            await self._after_the_run(quantity, at)
            return
        procedure = self.procedure
        if quantity is None:
            current = self.quantity
            if not (current and current in procedure.path and procedure.has_room(current)):
                self.resume()
        elif quantity.stage is Stage.CLOSING:
            needed = filter(procedure.needs, procedure.listed()[1])
            self._go_to(next(needed, None) or procedure.resume_at())
        elif quantity.condition and (left := self._left_by_a_void_run()):
            self._go_to(left)
        else:
            self._go_to(procedure.after(quantity) if fresh else procedure.resume_at())

    async def _after_the_run(self, quantity: Quantity | None, ended: Scope) -> None:
        """The value has completed its run."""
        session = self.opened.session
        procedure = Procedure.of(session, ended)
        if quantity and quantity in procedure.series and procedure.after(quantity):
            await write(
                self.opened, partial(position.choose_to_stay, session, ended), gettext("The series")
            )
        else:
            await end_run(self.opened, ended)

    def _left_by_a_void_run(self) -> Quantity | None:
        """The next condition that is to be read again."""
        facts, doubts = self.procedure.run.facts, self.opened.evaluation.doubts
        stale = {doubt.entry for doubt in doubts if doubt.name == "void_reading"}
        own = self.procedure.listed()[0] if stale else []
        return next((q for q in own if not stale.isdisjoint(facts.readings(q.name))), None)

    def _go_to(self, field: Quantity | None) -> None:
        if field:
            self.form.cursor = field.name

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        opened, sampler = self.opened, self.opened.sampler
        idle = self.form.is_idle
        match action:
            case "take_all":
                return idle and sampler.station is not None
            case "start_series":
                series = self.procedure.series
                possible = self.quantity in series and all(map(sampler.live, series))
                return idle and possible and not sampler.series
            case "stop_series":
                return idle and sampler.series is not None
            case "amend_last":
                state = opened.session.state
                return idle and bool(
                    state.run_readings if opened.method.needs_runs else state.changes
                )
            case "rename":
                return idle and self.form.cursor == POINT and self._point_is_in_use()
            case "next_run":
                return idle and self._has_begun() and not opened.is_looking_back
            case "go_back":
                return opened.is_looking_back and not self.form.value
            case "menu":
                return not opened.is_looking_back
        return super().check_action(action, parameters)

    def commands(self) -> Iterator[Command]:
        yield from super().commands()
        if self.check_action("amend_last", ()) and self.opened.method.needs_runs:
            yield Command(gettext("Readings of this run and the last"), "amend_from_grid")
        if self.form.is_idle and self._has_begun():
            yield Command(gettext("Void this run"), "void")
            noun = lowered(self.opened.method.point_label)
            yield Command(gettext("Move this run to another {noun}", noun=noun), "move")

    @flow
    async def action_next_run(self) -> None:
        if self.is_unfinished():
            title = gettext("Run {run} is not complete", run=self.opened.scope.run)
            explain = [gettext("Missing: {quantities}.", quantities=listed(self.missing()))]
            await ask(
                Confirm(
                    title,
                    explain,
                    no=gettext("Stay in it"),
                    yes=gettext("Leave it, and start the next"),
                )
            )
        await self.leave_the_run(self.opened.scope.point)

    async def leave_the_run(self, point: str | None) -> None:
        await write(
            self.opened,
            partial(position.choose_point, self.opened.session, point),
            gettext("The choice"),
        )

    def action_go_back(self) -> None:
        self.opened.look_at(None)

    async def action_menu(self) -> None:
        await self.app.run_action("menu")

    @flow
    async def action_void(self) -> None:
        await amendments.void(self.in_hand, self.opened.scope.run or 0)
        self.opened.look_at(None)

    @flow
    async def action_move(self) -> None:
        await amendments.move(self.opened, self.opened.scope.run or 0)

    @flow
    async def action_rename(self) -> None:
        await amendments.rename(self.opened)
        self.form.cursor = POINT

    @flow
    async def action_amend_last(self) -> None:
        if entry := amendments.last_entry(self.opened, in_a_run=self.opened.method.needs_runs):
            await amendments.mend_one_of(self.opened, [entry])

    @flow
    async def action_amend_from_grid(self) -> None:
        await amendments.mend_from_grid(self.in_hand, None)

    @flow
    async def on_readings_chosen(self, event: Readings.Chosen) -> None:
        if self.opened.writable:
            await amendments.mend(self.opened, event.entry)

    @flow
    async def action_take_all(self) -> None:
        opened, current = self.opened, self.quantity
        samples, refusals = opened.sampler.due_samples(self.procedure, current)
        if not samples:
            raise InputError(
                refusals[0] if refusals else gettext("the instruments have nothing due here")
            )
        at = self.scope
        await live_readings.take(opened, self.procedure, at, samples)
        if refusals:
            taken = listed(quantity.label for quantity in samples)
            say(gettext("Took {taken}; {refusal}", taken=taken, refusal=refusals[0]), "warning")
        await self.advance(current if current in samples else None, at, fresh=True)

    @flow
    async def action_start_series(self) -> None:
        await live_readings.start_series(self.opened)
        # Moved now, so that the cursor never moves by itself under a typing hand.
        self._go_to(self.procedure.past(self.procedure.series[0]))

    def action_stop_series(self) -> None:
        self.opened.sampler.series = None

    def tick(self) -> bool:
        opened, sampler = self.opened, self.opened.sampler
        if super().tick():
            return True
        try:
            for notice in sampler.log_notices():
                if notice.kind == "lost":
                    words = gettext(
                        "{instrument} is lost: {cause}",
                        instrument=notice.instrument,
                        cause=notice.message,
                    )
                    refuse(words, "warning")
                elif notice.kind == "returned":
                    say(gettext("{instrument} is back", instrument=notice.instrument))
        except StorageError as error:
            # The next reading offers another place to write.
            say(str(error), "fail")
        if (series := sampler.series) and (samples := sampler.series_samples()):
            host().start(live_readings.continue_series(opened, series, samples))
        return bool(sampler.station or sampler.stopwatch)

    def unsaved(self) -> str | None:
        sampler = self.opened.sampler
        if sampler.stopwatch or sampler.series:
            return gettext("The stopwatch or a timed series is running.")
        if self._waiting and (loss := not_entered(self._waiting[2])):
            return loss
        rig = None if sampler.rig_saved else gettext("The rig has changed. F5 has Save rig.")
        return super().unsaved() or rig
