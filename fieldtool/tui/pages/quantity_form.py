"""A form of a method's quantities, made from their declarations."""

import re
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial

from fieldtool.entry.units import symbol, with_unit
from fieldtool.errors import InputError
from fieldtool.model.quantity import Quantity
from fieldtool.model.typed import parse_value
from fieldtool.record.events import Draft
from fieldtool.record.state import SESSION, Entry, Scope
from fieldtool.report import wording
from fieldtool.session import entering, taking
from fieldtool.session.procedure import Procedure
from fieldtool.tui import dialogs, panels
from fieldtool.tui.bench import Stopwatch
from fieldtool.tui.drawing.lines import Line, text
from fieldtool.tui.form import Form, Row
from fieldtool.tui.page import Action
from fieldtool.tui.pages.help import field_help
from fieldtool.tui.pages.job_page import JobPage
from fieldtool.tui.prompt import Prompt


class QuantityForm(JobPage, Form):
    def editable(self) -> bool:
        return self.job.writable

    def quantity(self) -> Quantity | None:
        """The one under the cursor."""
        return self.job.session.method.quantities.get(self.row().key or "")

    def home(self, quantity: Quantity, procedure: Procedure | None = None) -> Scope:
        return (procedure or self.job.procedure).home(quantity)

    def advance(self, quantity: Quantity, *, fresh: bool) -> None:
        """Move on after a value; it is not `fresh` if it replaced another."""
        self.move("down")

    def resume(self) -> None:
        """Put the cursor where the work has got to, if the form has an order."""

    def quantity_rows(self, quantities: Iterable[Quantity], procedure: Procedure) -> list[Row]:
        """Each quantity's row, under a heading wherever a group begins."""
        rows, group = [], None
        for quantity in quantities:
            if quantity.group not in (group, None):
                rows.append(Row(None, quantity.group or ""))
            group = quantity.group
            rows.append(self.quantity_row(quantity, procedure))
        return rows

    def quantity_row(self, quantity: Quantity, procedure: Procedure) -> Row:
        run, name = procedure.run, quantity.name
        readings, value = run.facts.readings(name), run.facts.value(name)
        home = self.home(quantity, procedure)
        own = bool(readings) and readings[-1].scope == home
        shown: Line = []
        if value is not None:
            shown = [(_digits(value, readings), "value" if own else "faint")]
            shown += [(f" {symbol(quantity.unit)}", "faint")] if quantity.unit else []
        if quantity.repeats > 1 and (own or name in run.missing):
            tag = text(f"{len(readings)}/{quantity.repeats}", "faint")
        elif own:
            tag = text(f"mean {len(readings)}", "faint") if readings[1:] else []
        elif readings:
            origin = readings[-1].scope
            tag = text(
                "setup" if origin == SESSION else str(origin).removeprefix("point "), "faint"
            )
        elif name in run.missing and not (quantity.preset and home == SESSION):
            tag = text("needed", "note")
        else:
            tag = text("default", "faint") if value is not None else []
        watch = self.bench.stopwatch
        if watch and watch.quantity is quantity:
            shown, tag = text(f"{watch.elapsed:.1f} s", "accent"), text("timing", "warning")
        live = self.bench.live(quantity)
        return Row(name, quantity.label, shown, tag, panels.live_line(live) if live else [])

    def hint(self) -> Line:
        quantity = self.quantity()
        if quantity is None or not self.editable():
            return []
        if self.editor.text and quantity.numeric:
            with suppress(InputError):
                typed = parse_value(quantity, self.editor.text)
                return [
                    ("Reads as ", "faint"),
                    (typed.read_as, "warning" if typed.doubt else "value"),
                ]
        if quantity.choices:
            return text("  ".join(f"{n} {c}" for n, c in enumerate(quantity.choices, 1)), "note")
        live = self.bench.live(quantity)
        if live and (live.flags or not live.ready):
            return text(f"{live.instrument}: {live.reason or ', '.join(live.flags)}", "warning")
        example = f"{quantity.label}, such as {with_unit(quantity.example, quantity.unit or '')}"
        if not quantity.numeric:
            return text(example, "faint")
        stated = wording.uncertainty_in_force(self.job.procedure.run.facts, quantity)
        return text(f"{example} · {stated}", "faint")

    def help(self) -> Sequence[str]:
        return field_help(self.job, self.quantity())

    @contextmanager
    def previewing(self) -> Iterator[bool]:
        """Evaluate as if the line had been entered, provided that it is a usual value."""
        session, quantity = self.job.session, self.editor.text and self.quantity()
        with session.trying():
            staged = False
            if quantity and quantity.numeric:
                with suppress(InputError):
                    drafts = entering.value_drafts(session, quantity, self.editor.text, force=False)
                    staged = bool(entering.enter_all(session, self.home(quantity), drafts))
            yield staged

    def submit(self, key: str, typed: str, *, force: bool) -> None:
        session = self.job.session
        quantity = session.method.quantities[key]
        if "=" in typed and (quantity.numeric or quantity.choices):
            self._assign(typed, force)
            return
        numbered = {str(number): choice for number, choice in enumerate(quantity.choices, 1)}
        drafts = entering.value_drafts(session, quantity, numbered.get(typed, typed), force=force)
        read_as = parse_value(quantity, typed).read_as if quantity.numeric else ""
        self._enter_reading(quantity, self.home(quantity), drafts, read_as)

    def _assign(self, typed: str, force: bool) -> None:
        """NAME=VALUE, as the `add` command takes it, for any quantity from any field."""
        session = self.job.session
        assignments = re.split(r"\s+(?=[\w.]+=)", typed)
        drafts = entering.assignment_drafts(session, assignments, force=force)
        homes = {
            self.home(session.method.quantities[draft["name"]])
            for draft in drafts
            if draft["kind"] == "reading"
        }
        if len(homes) > 1:
            raise InputError("these belong in different places; enter them one at a time")

        def done() -> None:
            self.accepted()
            self.desk.say(f"Entered {typed}")
            self.resume()

        dialogs.enter_drafts(self.job, homes.pop() if homes else SESSION, drafts, done)

    def _enter_reading(
        self, quantity: Quantity, scope: Scope, drafts: Sequence[Draft], read_as: str = ""
    ) -> None:
        job = self.job
        standing = job.session.state.standing(scope, "reading", quantity.name)
        shown = read_as or wording.stated(job.session.method, drafts[0])

        def done(fresh: bool) -> None:
            self.accepted()
            self.desk.say(f"Saved {quantity.label} {shown}")
            if self.row().key == quantity.name:
                self.advance(quantity, fresh=fresh)

        def replace_last(reason: str) -> None:
            stage = partial(entering.amend_with, job.session, standing[-1], drafts[0], reason)
            job.write(stage, partial(done, False), shown)

        full = len(standing) >= quantity.repeats
        enter = partial(dialogs.enter_drafts, job, scope, drafts, partial(done, not full))
        if not full or entering.replaced_by(job.session, scope, drafts[0]):
            enter()
            return
        # Someone who retypes a mistake does not expect the two to be averaged.
        last = wording.stated(job.session.method, standing[-1].current)
        title = f"Replace {last} by {shown}"
        options = [
            Action(title, partial(job.with_reason, title, replace_last)),
            Action(f"Add {shown} as a repeated reading, to be averaged", enter),
        ]
        self.desk.ask(Prompt(f"{quantity.label} is already read in {scope}", options))

    def _enter_taken(self, quantity: Quantity, scope: Scope, draft: Draft) -> None:
        enter = partial(self._enter_reading, quantity, scope, [draft])
        if doubt := taking.doubt_about(quantity, draft):
            dialogs.confirm(self.job, doubt, enter)
        else:
            enter()

    def _take(self, quantity: Quantity) -> None:
        draft, number = self.bench.sample(quantity)
        self.bench.mark_taken(quantity, number)
        self._enter_taken(quantity, self.home(quantity), draft)

    def _start_watch(self, quantity: Quantity) -> None:
        self.bench.stopwatch = Stopwatch(quantity, self.home(quantity), time.monotonic())

    def _stop_watch(self, watch: Stopwatch) -> None:
        draft = taking.hand_timed_reading(watch.quantity, watch.elapsed)
        self.bench.stopwatch = None
        self._enter_taken(watch.quantity, watch.scope, draft)

    def actions(self) -> list[Action]:
        return self.typing_actions() or super().actions()

    def own_actions(self) -> list[Action]:
        quantity, job, watch = self.quantity(), self.job, self.bench.stopwatch
        actions = [Action("Stop", partial(self._stop_watch, watch), "space")] if watch else []
        if quantity is None or not self.editable():
            return actions
        if self.bench.live(quantity):
            actions.append(Action("Take", partial(self._take, quantity), "f7"))
        if quantity.unit == "s" and not watch:
            actions.append(Action("Stopwatch", partial(self._start_watch, quantity), "space"))
        actions += self.more_actions(quantity)
        if readings := job.procedure.run.facts.readings(quantity.name):
            actions.append(Action("Amend", partial(dialogs.amend, job, readings), "left"))
        if quantity.numeric:
            certificate = partial(dialogs.state_uncertainty, job, quantity)
            actions.append(Action("Uncertainty", certificate, "right"))
        return actions

    def more_actions(self, quantity: Quantity) -> list[Action]:
        return []


def _digits(value: float | str, readings: Sequence[Entry]) -> str:
    """A single plain reading keeps the zeros that were typed."""
    if isinstance(value, str):
        return value
    typed = readings[0].current.get("text", "").replace(",", ".") if len(readings) == 1 else ""
    if re.fullmatch(r"-?[0-9]+\.[0-9]+", typed) and float(typed) == value:
        return str(typed)
    return f"{value:.{6 if readings[1:] else 8}g}"
