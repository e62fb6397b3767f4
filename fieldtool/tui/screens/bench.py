"""The run screen of a bench: the standard's readings once, then each meter's, down the row."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal

from fieldtool.entry.units import with_unit
from fieldtool.errors import InputError, UnusualValueError
from fieldtool.messages import gettext, joined, listed
from fieldtool.model.outcome import Check
from fieldtool.model.quantity import Quantity
from fieldtool.record.state import Scope
from fieldtool.report.bench_text import remark_on
from fieldtool.session.bench.order import DETAILS, BenchRun, Cell, is_a_meters
from fieldtool.session.bench.standing import open_checks
from fieldtool.session.entries import position
from fieldtool.session.entries.as_typed import in_unit
from fieldtool.session.entries.questions import Answers
from fieldtool.text import first_of
from fieldtool.tui.dialogs.choice import Confirm
from fieldtool.tui.flows import amendments, bench_readings
from fieldtool.tui.host import ask, flow, refuse
from fieldtool.tui.language import on_screen
from fieldtool.tui.open_session import OpenSession
from fieldtool.tui.screens import field_text
from fieldtool.tui.screens.frame import Command
from fieldtool.tui.screens.run import POINT, RunScreen, run_title
from fieldtool.tui.screens.run_ending import end_run
from fieldtool.tui.widgets.check_list import ChecksLine
from fieldtool.tui.widgets.form import Row
from fieldtool.tui.widgets.lines import Line, text
from fieldtool.tui.widgets.meter_grid import MeterGrid
from fieldtool.uncertainty.conformity import Outcome

_LONGEST_LABEL, _LONGEST_TITLE = 17, 28
_HELP = (
    gettext("# A bench of meters"),
    gettext(
        "The standard's readings are entered once in a run, and each meter's in its own row. PgUp"
        " and PgDn go to another column. A pressure or temperature marked ~ is inferred from those"
        " that were read."
    ),
    gettext(
        "NAME=VALUE in a meter's cell, such as meter_base_temperature=15, is for that meter alone."
        " F3, F4 and the menu are about the meter under the cursor."
    ),
    "",
)


class _Standing(NamedTuple):
    """What only a write, or a look at another run, changes."""

    moment: object
    run: BenchRun
    checks: list[Check]


class BenchScreen(RunScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "pagedown",
            "turn(1)",
            gettext("Column"),
            priority=True,
            tooltip=gettext("Goes to the next column."),
        ),
        Binding("pageup", "turn(-1)", show=False, priority=True),
    ]

    def __init__(self, opened: OpenSession) -> None:
        self._kept: _Standing | None = None
        self._shared: tuple[object, list[Row], list[Row]] | None = None
        # Where the procedure last put the cursor.
        self._led_to: Cell | None = None
        super().__init__(opened)
        self._checks, self.form.longest_label = ChecksLine(), _LONGEST_LABEL

    @cached_property
    def _grid(self) -> MeterGrid:
        return MeterGrid(self.opened, self.form, classes="box")

    def compose_body(self) -> ComposeResult:
        yield Horizontal(self.form, self._grid, id="entry")
        yield self._checks

    def _standing(self) -> _Standing:
        bench, scope = self.opened.session, self.opened.scope
        moment = bench.state.events[-1]["hash"], scope
        if self._kept is None or self._kept.moment != moment:
            checks = [*bench.evaluate().doubts, *open_checks(bench, at_work=True)]
            self._kept = _Standing(moment, BenchRun.of(bench, scope), checks)
        return self._kept

    @property
    def run(self) -> BenchRun:
        return self._standing().run

    @property
    def cell(self) -> Cell:
        return Cell.of(self.form.cursor or "")

    @property
    def column(self) -> str:
        """The cursor's; or else the one that the work comes to next."""
        if self.cell.position:
            return self.cell.name
        run = self.run
        empty = (cell.name for cell in run.path if cell.position and not run.is_filled(cell))
        return next(empty, run.indication)

    @property
    def in_hand(self) -> OpenSession:
        return self.opened.at(self.cell.position if all(self._is_about_the_meter()) else None)

    def _is_about_the_meter(self) -> set[bool]:
        """For each NAME=VALUE on the line. The standard's serve all, wherever they are typed."""
        method, quantity = self.opened.method, self.quantity
        if not (quantity and self.is_an_assignment(quantity, self.form.value)):
            return set()
        named = map(method.find, re.findall(r"(\w+)(?:\.\w+)?=", self.form.value))
        return {is_a_meters(method, each) for each in named if each}

    def rows(self) -> Sequence[Row]:
        procedure, sampler = self.opened.procedure, self.opened.sampler
        is_live = sampler.station or sampler.stopwatch
        if is_live or self._shared is None or self._shared[0] is not procedure:
            own, _, others = procedure.listed()
            self._shared = procedure, self._shared_rows(own), self._shared_rows(others)
        _, asked, optional = self._shared
        column = self.column
        cells = (Cell(column, meter.number) for meter in self.opened.session.meters)
        return [
            self.label_row(),
            *asked,
            *(Row(cell.key, "", elsewhere=True) for cell in cells),
            Row(None, gettext("Optional")),
            *optional,
        ]

    def _shared_rows(self, quantities: Sequence[Quantity]) -> list[Row]:
        procedure, bench = self.opened.procedure, self.opened.method.bench
        assert bench is not None
        facts = procedure.run.facts
        fields = [q for q in quantities if q.name not in bench.of_a_meter or facts.has(q.name)]
        return list(map(_narrow, self.quantity_rows(fields, procedure, headings=False)))

    def missing(self) -> list[str]:
        run, positions = self.run, dict[str, list[str]]()
        for cell in filter(run.is_needed, run.path):
            positions.setdefault(run.quantity(cell).label, []).append(str(cell.position or ""))
        return [joined(" ", [label, first_of(each, 4)]) for label, each in positions.items()]

    def draw_body(self) -> None:
        self.follow_replay()
        if (self.cell.position or 0) > len(self.opened.session.meters):
            self.resume()
        self.form.redraw()
        self.form.entitle(*self._titles())
        self._grid.entitle(self.opened.method.quantities[self.column].label, self._lacking())
        self._grid.show(self.run, self.column)
        self._checks.show(self._standing().checks)

    def _titles(self) -> tuple[str, str]:
        """The flow to aim at goes to the lower edge, if the upper has no room for it."""
        procedure = self.opened.procedure
        run = procedure.run
        number = run_title(run)
        aims = listed(with_unit(value, quantity.unit or "") for quantity, value in procedure.aims)
        whole = joined(" · ", [number, listed([run.point, aims])])
        if len(on_screen(whole)) <= _LONGEST_TITLE:
            return whole, ""
        return joined(" · ", [number, run.point]), aims

    def _lacking(self) -> str:
        """The setup that the errors still need."""
        run, quantities = self.run, self.opened.method.quantities
        asked = {*run.columns, *(cell.name for cell in run.path)}
        missing = (
            quantities[name] for name in self.opened.procedure.run.missing if name not in asked
        )
        setup = [quantity.label for quantity in missing if not quantity.measured_in_runs]
        return gettext("Missing: {names}", names=first_of(setup)) if setup else ""

    def hint(self) -> Line:
        cell, opened = self.cell, self.opened
        if cell.position is None or opened.is_looking_back or not opened.writable:
            return super().hint()
        meter = opened.session.meters[cell.position - 1]
        if not self.form.value and self.run.offered_starts(cell):
            words = text(gettext("Enter alone takes the last run's ends, from here down"), "note")
        elif not self.form.value and cell.name == "item":
            words = text(gettext("Its serial number: type, paste or scan it"), "faint")
        elif not self.form.value and meter.so_far().verdict == Outcome.FAIL:
            words = text(remark_on(meter), "warning")
        else:
            # By the bench's procedure, since the meter's own would cost an evaluation of it.
            typed = in_unit(self.form.value, opened.units.of(cell.name))
            words = field_text.hint(self.in_hand, self.run.quantity(cell), opened.procedure, typed)
        place = gettext("Position {position}", position=cell.position)
        return [(place, "title"), (": ", "title"), *words]

    def help_text(self) -> Sequence[str]:
        return [*_HELP, *super().help_text()]

    def return_to(self, name: str, position: int | None) -> None:
        if position and name in self.run.columns:
            self.form.cursor = Cell(name, position).key
        else:
            super().return_to(name, position)

    def resume(self) -> None:
        """The meters are named first."""
        bench = self.opened.session
        if not (bench.state.runs or bench.meters[-1].item):
            named = max((meter.number for meter in bench.meters if meter.item), default=0)
            self.form.cursor = Cell("item", named + 1).key
        else:
            self._go(self.run.resume_at() or next(iter(self.run.path), None))

    def _go(self, cell: Cell | None) -> None:
        if cell:
            self.form.cursor, self._led_to = cell.key, cell

    def is_unfinished(self) -> bool:
        return self._has_begun() and self.run.unfinished

    async def submit(self, typed: str, *, force: bool) -> None:
        cell = self.cell
        if cell.position and len(self._is_about_the_meter()) > 1:
            raise InputError(
                gettext("enter the meter's values and the standard's one after the other")
            )
        if self.in_hand.session.state.removal and cell.name not in DETAILS:
            raise InputError(
                gettext("the meter at position {position} is taken off", position=cell.position)
            )
        if cell.name in ("meter_volume", "meter_pulses") and _is_zero(typed):
            raise InputError(gettext("it showed nothing; the menu takes a stuck meter off"))
        try:
            await super().submit(typed, force=force)
        except UnusualValueError:
            quantity, at = self.run.quantity(cell) if cell.position else None, self.scope
            if quantity is None or self.is_an_assignment(quantity, typed):
                raise

            def stage() -> None:
                self._stage(quantity, typed, Answers(frozenset()))

            if not await bench_readings.offer_exchange(self.in_hand, stage):
                raise
            self.form.clear()
            await self.advance(quantity, at, fresh=True)

    async def _repeat(self) -> bool:
        if not (offered := self.run.offered_starts(self.cell)):
            return await super()._repeat()
        if not (self._has_begun() or self.run.is_due):
            title = gettext("Every meter has its runs at this flow")
            await ask(Confirm(title, no=gettext("Begin no run"), yes=gettext("Begin one more")))
        await bench_readings.take_ends_as_starts(self.opened, self.run, offered)
        self.form.clear()
        self._go(self.run.past(self.cell))
        return True

    def _below(self) -> Cell | None:
        """In a column that the run does not ask for, the next meter's cell."""
        name, number = self.cell
        later = self.opened.session.meters[number:] if number else []
        # One that was taken off still has a customer.
        cells = (Cell(name, m.number) for m in later if name in DETAILS or not m.state.removal)
        return next(cells, None)

    def _next(self) -> Cell | None:
        return self.run.past(self.cell) if self.cell in self.run.path else self._below()

    def following(self, quantity: Quantity) -> Quantity | None:
        cell = self._next()
        return self.run.quantity(cell) if cell else super().following(quantity)

    def _is_to_be_filled(self, cell: Cell) -> bool:
        if cell.name == "item":
            return not self.run.entries(cell)
        return cell in self.run.path and self.run.is_needed(cell)

    async def skip(self) -> None:
        opened, cell, run = self.opened, self.cell, self.run
        if cell.name == "item" and not any(meter.item for meter in opened.session.meters):
            self._go(run.resume_at())
        elif self._is_to_be_filled(cell):
            # One Enter too many would put each later reading at its neighbour's position.
            refuse(gettext("This is still needed. ↓ passes over it"), "warning")
        elif following := self._next():
            self._go(following)
        elif cell.position is None and cell not in run.path and cell.name != POINT:
            self.form.action_move("down")
        elif cell not in run.path:
            self._go(run.resume_at())
        elif opened.scope == opened.position and self._has_begun():
            ended = opened.scope
            await self.leave_the_run(position.planned_after(opened.session, ended.point))
            await end_run(opened, ended)

    async def advance(self, quantity: Quantity | None, at: Scope, *, fresh: bool) -> None:
        if at.run != self.opened.scope.run:
            await end_run(self.opened, at)
        elif quantity and self.cell.position and not quantity.numeric:
            self._go(self._below() or self.run.resume_at())
        elif quantity and fresh:
            self._go(self._next() or self.run.resume_at())
        elif quantity and self.cell.position:
            # A correction. The next meter's may need one too.
            self._go(self._below() or self.run.resume_at())
        elif quantity:
            self._go(self.run.resume_at())

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "amend" and self.cell.position:
            return self.form.is_idle and bool(self.run.entries(self.cell))
        if action == "start_series":
            return False
        return super().check_action(action, parameters)

    def commands(self) -> Iterator[Command]:
        yield from super().commands()
        cell, n = self.cell, self.cell.position
        if not (n and self.form.is_idle):
            return
        yield Command(gettext("Take the meter at position {n} off", n=n), "take_off")
        yield Command(gettext("The meter at position {n} was adjusted", n=n), "record_adjustment")
        yield Command(gettext("Add a note on the meter at position {n}", n=n), "note_on_meter")
        if cell.name not in DETAILS and self._below() and self.run.entries(cell):
            yield Command(gettext("Exchange this reading with the next meter's"), "exchange")

    def action_turn(self, step: int) -> None:
        """From the standard's fields, it goes to the column that is shown."""
        columns, name = self.run.columns, self.column
        if self.cell.position and name in columns:
            name = columns[(columns.index(name) + step) % len(columns)]
        self.form.cursor = Cell(name, self.cell.position or 1).key
        self.form.line.carry()

    @flow
    async def action_amend_last(self) -> None:
        """Where the cursor was moved to a meter by hand, that meter's last reading."""
        cell, state = self.cell, self.opened.session.state
        if cell.position is None or cell == self._led_to:
            super().action_amend_last()
            return
        read = (state.entries[event["seq"]] for event in reversed(state.run_readings))
        own = [entry for entry in read if entry.position == cell.position and not entry.withdrawn]
        if not own:
            raise InputError(gettext("there is no reading to amend yet"))
        await amendments.mend(self.opened, next((e for e in own if e.name == cell.name), own[0]))

    @flow
    async def action_take_off(self) -> None:
        at = self.scope
        await amendments.take_off(self.in_hand)
        await self._go_on_from(at)

    async def _go_on_from(self, at: Scope) -> None:
        if at.run != self.opened.scope.run:
            await end_run(self.opened, at)
        elif self.cell not in self.run.path or self.run.is_filled(self.cell):
            self._go(self.run.resume_at())

    @flow
    async def action_record_adjustment(self) -> None:
        await amendments.adjust(self.in_hand)
        self.resume()

    @flow
    async def action_note_on_meter(self) -> None:
        await amendments.note(self.in_hand)

    @flow
    async def action_exchange(self) -> None:
        below = self._below()
        if not (below and (theirs := self.run.entries(below))):
            raise InputError(gettext("the next meter has no such reading yet"))
        await bench_readings.exchange(self.opened, self.run.entries(self.cell)[-1], theirs[-1])

    @flow
    async def action_take_all(self) -> None:
        at = self.scope
        await bench_readings.take_all(self.opened, self.run, self.cell)
        await self._go_on_from(at)


def _is_zero(typed: str) -> bool:
    return bool(re.fullmatch(r"0+([.,]0*)?", typed))


def _narrow(row: Row) -> Row:
    """The grid leaves no room for a tag, or for a live value beside an entered one."""
    value = row.value or [(on_screen(words).strip(), style) for words, style in row.beside[:1]]
    if row.value and any(style == "warning" for _, style in row.tag):
        value = [(words, "warning") for words, _ in [*value, ("?", "")]]
    return replace(row, value=value, tag=[], beside=[])
