"""The run page: readings in the order of the procedure, and the result as they are typed."""

import time
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from fieldtool.entry.numbers import parse_number
from fieldtool.errors import InputError, UnusualValueError
from fieldtool.model.quantity import Quantity, Stage
from fieldtool.session.entering import point_named
from fieldtool.session.procedure import next_scope
from fieldtool.text import has_letters
from fieldtool.tui import dialogs
from fieldtool.tui.bench import Series
from fieldtool.tui.drawing.lines import Line, text
from fieldtool.tui.form import Row
from fieldtool.tui.page import Action
from fieldtool.tui.pages.quantity_form import QuantityForm
from fieldtool.tui.pages.run_layout import RunLayout
from fieldtool.tui.prompt import Prompt

if TYPE_CHECKING:
    from fieldtool.tui.workspace import Workspace

_POINT = "(point)"


class RunPage(QuantityForm):
    def __init__(self, workspace: "Workspace") -> None:
        super().__init__(workspace)
        self.resume()

    def resume(self) -> None:
        """Put the cursor where the procedure has got to."""
        job, procedure = self.job, self.job.procedure
        if job.session.method.asks_point and job.scope.point is None and not job.session.state.runs:
            self.cursor = _POINT
        else:
            field = procedure.resume_at() or next(iter(procedure.path), None)
            self.cursor = field.name if field else None

    def rows(self) -> Sequence[Row]:
        method, procedure = self.job.session.method, self.job.procedure
        run, point = procedure.run, self.job.scope.point
        on_path = {quantity.name for quantity in procedure.path}
        main, others, closing = [], [], []
        for quantity in method.declared:
            name, in_run = quantity.name, quantity.stage in (Stage.POINT, Stage.RUN)
            if in_run and (name in on_path or (name in run.used and run.facts.has(name))):
                main.append(quantity)
            elif in_run and name in run.offered:
                others.append(quantity)
            elif quantity.stage is Stage.CLOSING and name in run.offered and not quantity.group:
                closing.append(quantity)
        label = Row(_POINT, method.point_label, text(point, "value") if point else [])
        first = method.asks_point or point is not None
        rows = [label] * first + [self.quantity_row(quantity, procedure) for quantity in main]
        if closing:
            rows += [Row(None, "For all runs"), *self.quantity_rows(closing, procedure)]
        optional = [label] * (not first) + self.quantity_rows(others, procedure)
        return (
            [*rows, Row(None, "Optional, or in place of the above"), *optional]
            if optional
            else rows
        )

    def submit(self, key: str, typed: str, *, force: bool) -> None:
        if key != _POINT:
            super().submit(key, typed, force=force)
            return
        state, noun = self.job.session.state, self.job.session.method.point_label.lower()
        # It may well be a reading, typed into the wrong field.
        if state.runs and not force and typed not in state.points and not has_letters(typed):
            raise UnusualValueError(f"{typed} would be the label of a new {noun}, not a reading")
        self.start_point(typed)

    def start_point(self, label: str | None) -> None:
        """A run that has begun keeps its label, so the new one starts with the next run."""
        job = self.job
        point = None if label is None else point_named(job.session, label)
        job.scope = next_scope(job.session, point)
        self.accepted()
        self.resume()
        if point is not None and job.session.state.runs:
            noun = job.session.method.point_label
            self.desk.say(f"{noun} {point} has its own result, from the runs with that label")

    def skip(self, key: str) -> None:
        procedure, quantity = self.job.procedure, self.quantity()
        if quantity in procedure.path and quantity:
            self._go_to(procedure.past(quantity), finish=True)
        elif key == _POINT and (field := procedure.resume_at()):
            self.cursor = field.name
        else:
            self.move("down")

    def advance(self, quantity: Quantity, *, fresh: bool) -> None:
        procedure = self.job.procedure
        if quantity.stage is not Stage.CLOSING:
            self._go_to(procedure.after(quantity) if fresh else procedure.resume_at(), finish=fresh)
            return
        closing = (q for q in self.job.session.method.declared if q.stage is Stage.CLOSING)
        needed = next((q for q in closing if q.name in procedure.run.missing), None)
        self._go_to(needed or procedure.resume_at(), finish=False)

    def _go_to(self, field: Quantity | None, *, finish: bool) -> None:
        runs = self.job.session.state.runs
        if field:
            self.cursor = field.name
        elif finish and runs and runs[-1] == self.job.scope.run:
            self._announce()
            self.next_run()

    def _announce(self) -> None:
        run, output = self.job.procedure.run, self.job.session.method.results[0]
        value = (
            f": {output.label} {output.show(run.values[output.name])}"
            if output.name in run.values
            else ""
        )
        self.desk.say(f"Run {run.number} is saved{value}. Go on with the next, or F9 to finish")

    def next_run(self) -> None:
        self.job.scope = next_scope(self.job.session, self.job.scope.point)
        self.resume()

    def own_actions(self) -> list[Action]:
        actions, job = super().own_actions(), self.job
        readings = job.session.state.run_readings
        if job.writable and readings and not any(action.key == "left" for action in actions):
            last = job.session.state.entries[readings[-1]["seq"]]
            if not last.withdrawn:
                actions.append(Action("Amend last", partial(dialogs.amend, job, [last]), "left"))
        if job.writable and job.scope.run in job.session.state.run_scopes and job.scope.run:
            actions.append(Action("Next run", self.next_run, "f8"))
            actions.append(
                Action("Void this run", partial(dialogs.void, job, job.scope.run, self.next_run))
            )
        return actions

    def escape(self) -> list[Action]:
        return []

    def more_actions(self, quantity: Quantity) -> list[Action]:
        if not self.bench.station:
            return []
        actions, series = (
            [Action("Take all", self._take_all, "asterisk")],
            self.job.procedure.series,
        )
        if self.bench.series:
            actions.append(
                Action("Stop series", partial(setattr, self.bench, "series", None), "space")
            )
        elif quantity in series and all(map(self.bench.live, series)):
            ask = Prompt(
                "Timed series: seconds between readings",
                on_text=self._start_series,
                suggestion="10",
            )
            actions.append(Action("Series", partial(self.desk.ask, ask), "space"))
        return actions

    def _start_series(self, typed: str) -> None:
        interval, procedure = parse_number(typed), self.job.procedure
        if not 0.1 <= interval <= 3600:
            raise InputError("the interval is from 0.1 to 3600 s")
        self.bench.series = Series(self.job.scope, procedure.series, interval, time.monotonic())
        # Moved now, so that the cursor never moves by itself under a typing hand.
        field = procedure.past(procedure.series[0])
        self.cursor = field.name if field else self.cursor

    def _take_all(self) -> None:
        job, procedure = self.job, self.job.procedure
        if procedure.run.void:
            raise InputError(f"run {job.scope.run} is void; F8 starts the next")
        due = [quantity for quantity in procedure.due(self.quantity()) if self.bench.live(quantity)]
        samples, refusals = {}, []
        for quantity in due:
            try:
                samples[quantity] = self.bench.usual_sample(quantity)
            except InputError as error:
                refusals.append(str(error))
        # Half a pair would put the two means at different times.
        if any(quantity in due and quantity not in samples for quantity in procedure.series):
            samples = {q: sample for q, sample in samples.items() if q not in procedure.series}
        if not samples:
            raise InputError(refusals[0] if refusals else "the instruments have nothing due here")

        def done() -> None:
            taken = ", ".join(quantity.label for quantity in samples)
            self.desk.say(
                "; ".join([f"Took {taken}", *refusals[:1]]), "warning" if refusals else "ok"
            )
            if (current := self.quantity()) and current in samples:
                self.advance(current, fresh=True)

        job.write(partial(self.bench.take, job.scope, samples), done, "What was taken")

    def hint(self) -> Line:
        if (series := self.bench.series) and not self.editor.text:
            wait = max(0.0, series.due - time.monotonic())
            if series.waiting_for:
                return text(f"Series waits: {series.waiting_for}", "warning")
            return text(f"Series running in {series.scope}: next reading in {wait:.0f} s", "note")
        if self.row().key == _POINT and self.editable():
            label = self.job.session.method.point_label.lower()
            if known := ", ".join(self.job.session.state.points):
                return text(f"Known, with their values: {known}. Or a new {label}'s label", "note")
            return text(
                f"A label for this {label}, such as N1. Runs with one label make one result",
                "faint",
            )
        return super().hint()

    def tick(self) -> bool:
        return self.workspace.tick()

    def unsaved(self) -> str | None:
        return super().unsaved() or self.workspace.unsaved()

    def close(self) -> None:
        self.job.closing.close()

    def body(self, width: int, height: int) -> list[Line]:
        layout, rows = RunLayout(self.job, width, height), self.rows()
        form_width = layout.form_width(with_live_values=any(row.beside for row in rows))
        fields = self.field_lines(rows, form_width - 4, layout.form_height - 2)
        form, charts = layout.form(fields, form_width, self.scroll.sign), layout.charts()
        with self.previewing() as previewed:
            return form + layout.results(previewed=previewed) + (charts or layout.checks())
