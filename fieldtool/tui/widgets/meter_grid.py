"""The meters of a bench, one to a row: its name, its readings, its error and its verdict."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from textual import events

from fieldtool.entry.units import symbol
from fieldtool.messages import gettext, joined, pgettext, shown
from fieldtool.model.outcome import Result
from fieldtool.report.bench_text import points_of
from fieldtool.session.bench.order import DETAILS, BenchRun, Cell
from fieldtool.session.entries.as_typed import as_typed
from fieldtool.session.session import Position
from fieldtool.tui.language import on_screen
from fieldtool.tui.open_session import OpenSession
from fieldtool.tui.widgets.form import Form, Row
from fieldtool.tui.widgets.lines import Line, elided, fit, length, text
from fieldtool.tui.widgets.panel import Rows
from fieldtool.uncertainty.conformity import Conformity

# The columns' widths, each with the space before it.
_NUMBER, _CELL, _ERROR, _VERDICT, _WIDEST_ITEM = 3, 11, 8, 11, 25
_HEADS = {
    "meter_start": pgettext("column", "Start"),
    "meter_end": pgettext("column", "End"),
    "meter_volume": pgettext("column", "Volume"),
    "meter_pulses": pgettext("column", "Pulses"),
    "meter_overpressure": pgettext("column", "Overp."),
    "meter_pressure": pgettext("column", "Press."),
    "meter_temperature": pgettext("column", "Temp."),
    "pressure_loss": pgettext("column", "Loss"),
}
_VERDICTS = {
    "pass": (pgettext("column", "pass"), "ok"),
    "conditional pass": (pgettext("column", "cond. pass"), "warning"),
    "conditional fail": (pgettext("column", "cond. fail"), "fail"),
    "fail": (pgettext("column", "FAIL"), "fail"),
    "inconclusive": (pgettext("column", "inconcl."), "warning"),
    "incomplete": (pgettext("column", "incomplete"), "faint"),
}
_TAKEN_OFF = pgettext("column", "taken off"), "warning"


class _Layout(NamedTuple):
    widths: dict[str, int]
    # Those whose errors are shown.
    points: Sequence[str | None]


class MeterGrid(Rows):
    """It draws the form's cells. Those that fit beside the cursor's column are shown too."""

    def __init__(self, opened: OpenSession, form: Form, **options: Any) -> None:
        super().__init__(**options)
        self._opened, self._form = opened, form
        self._run: BenchRun | None = None
        self._meters: Sequence[Position] = ()
        self._column = ""
        self._points: list[str | None] = []
        # The rows that the cursor is not in, by position and width; and what each was made of.
        self._lines: dict[tuple[int, int], Line] = {}
        self._made_of: dict[int, object] = {}

    def show(self, run: BenchRun, column: str) -> None:
        if run is not self._run:
            self._meters = run.bench.meters
            self._points = self._points_with_errors(run)
        if run is not self._run or column != self._column or self._opened.sampler.station:
            self._forget_changed_rows(run, column)
        self._run, self._column = run, column
        self.set_rows(len(self._meters) + 1, self._position)

    def _forget_changed_rows(self, run: BenchRun, column: str) -> None:
        """One meter's reading leaves most rows as they were."""
        common = (
            run.scope,
            self._opened.is_looking_back,
            column,
            self._points,
            [*map(self._unit_of, run.readings)],
            run.readings,
        )
        before, self._made_of = self._made_of, {}
        for meter in self._meters if not self._opened.sampler.station else ():
            facts = meter.evaluator.facts(run.scope)
            self._made_of[meter.number] = common, meter in run.meters, facts, meter.so_far()
        same = {number for number, now in self._made_of.items() if before.get(number) == now}
        self._lines = {key: line for key, line in self._lines.items() if key[0] in same}

    @property
    def _position(self) -> int | None:
        return Cell.of(self._form.cursor or "").position

    def _points_with_errors(self, run: BenchRun) -> list[str | None]:
        """The last is the run's own, or else that of the run before it."""
        state, number = run.bench.state, run.scope.run or 0
        measured = {error.point for meter in self._meters for error in _errors(meter)}
        so_far = [state.run_scopes[each].point for each in state.runs if each <= number]
        latest_first = dict.fromkeys(reversed([*points_of(run.bench), *so_far]))
        return [point for point in reversed(latest_first) if point in measured]

    def _layout(self, width: int) -> _Layout:
        assert self._run is not None
        room = width - _NUMBER - _VERDICT
        if self._column in DETAILS:
            names = list(dict.fromkeys(["item", self._column]))
            return _Layout(dict.fromkeys(names, room // len(names)), [])
        # The item and the cursor's column come first, then further errors, then further readings.
        points = self._points[-max(1, (room - 2 * _CELL) // _ERROR) :] or [None]
        room -= len(points) * _ERROR
        others = [name for name in reversed(self._run.readings) if name != self._column]
        fitting = {self._column, *others[: max(0, room // _CELL - 2)]}
        names = [name for name in self._run.readings if name in fitting]
        item = min(_WIDEST_ITEM, room - len(names) * _CELL)
        return _Layout({"item": item} | dict.fromkeys(names, _CELL), points)

    def row_line(self, index: int, width: int) -> Line:
        if index == self._position:
            return self._row(self._meters[index - 1], self._layout(width))
        if (index, width) not in self._lines:
            layout = self._layout(width)
            line = self._row(self._meters[index - 1], layout) if index else self._heads(layout)
            self._lines[index, width] = line
        return self._lines[index, width]

    def _heads(self, layout: _Layout) -> Line:
        line = fit([(" ", ""), (pgettext("column", "No"), "faint")], _NUMBER)
        for name, width in layout.widths.items():
            head = _HEADS.get(name) or self._opened.method.quantities[name].label
            words = joined(" ", [head, self._unit_of(name)])
            line += fit([(" ", ""), (words, "title" if name == self._column else "faint")], width)
        for point in layout.points:
            label = on_screen(point).replace(" ", "") if point else pgettext("column", "Error")
            line += text(elided(label, _ERROR - 1).rjust(_ERROR), "faint")
        return [*line, (" ", ""), (gettext("Verdict"), "faint")]

    def _unit_of(self, name: str) -> str:
        return self._opened.units.of(name) or symbol(
            self._opened.method.quantities[name].unit or ""
        )

    def _row(self, meter: Position, layout: _Layout) -> Line:
        if meter.number == self._position:
            line = text(f"›{meter.number:>2}", "chosen")
        else:
            line = text(f" {meter.number:>2}", "faint")
        for name, width in layout.widths.items():
            line += [(" ", ""), *self._cell(meter, Cell(name, meter.number), width - 1)]
        for point in layout.points:
            line += _error_cell(*self._error(meter, point))
        verdict = _TAKEN_OFF if meter.state.removal else _VERDICTS.get(meter.so_far().verdict or "")
        return [*line, (" ", ""), verdict] if verdict else line

    def _error(self, meter: Position, point: str | None) -> tuple[float | None, Conformity | None]:
        """The mean; but beside an earlier run's readings, that run's own."""
        mean = next((each for each in _errors(meter) if each.point == point), None)
        limits, scope = mean.conformity if mean else None, self._opened.scope
        if self._opened.is_looking_back and point == scope.point:
            return meter.evaluator.run(scope).values.get("error"), limits
        return mean.value if mean else None, limits

    def _cell(self, meter: Position, cell: Cell, room: int) -> Line:
        value = self._entered(meter, cell) or self._live(cell)
        if cell.name in DETAILS:
            value = [(elided(words, room), style) for words, style in value]
        if cell.key != self._form.cursor:
            return fit(value, room)
        if not self._form.value and length(value) + 2 > room:
            # There is no room for the caret beside it.
            return fit([(words, "chosen") for words, _ in value], room)
        return self._form.value_line(Row(cell.key, "", value), room)

    def _entered(self, meter: Position, cell: Cell) -> Line:
        """Its own value; or faintly the one that is shared, inferred or offered."""
        run = self._run
        assert run is not None
        entries, style = run.entries(cell), "value"
        if not entries:
            if cell.name not in DETAILS and meter not in run.meters:
                return text("-", "faint")
            entries, style = run.in_place_of(cell), "faint"
        if not entries:
            return []
        entry = entries[-1]
        if entry.is_inferred:
            return text(joined("", ["~", shown(entry.current["value"], ".4g")]), "faint")
        words, unit = as_typed(run.quantity(cell), entry.current)
        if unit != self._unit_of(cell.name):
            words = joined(" ", [words, unit])
        if any(doubt.entry is entry for doubt in meter.so_far().doubts):
            return text(joined("", [words, "?"]), "warning")
        return text(words, style)

    def _live(self, cell: Cell) -> Line:
        sampler, quantity = self._opened.sampler, self._opened.method.quantities[cell.name]
        if sampler.bound(quantity, cell.position) != cell.key:
            return []
        live = sampler.live(quantity, cell.position)
        if live is None or live.value is None:
            return text("…", "warning")
        return text(shown(live.value, ".7g"), "accent" if live.ready else "warning")

    def on_click(self, event: events.Click) -> None:
        if index := self.row_at(event.y):
            self._form.point_at(Cell(self._column, self._meters[index - 1].number).key)


def _errors(meter: Position) -> list[Result]:
    return [result for result in meter.so_far().results if not result.parts]


def _error_cell(error: float | None, limits: Conformity | None) -> Line:
    if error is None:
        return text(" " * _ERROR)
    is_beyond = limits and not limits.holds(error)
    digits = on_screen(shown(error, "+.2f" if abs(error) < 10 else "+.0f"))
    return fit(text(f"{digits} %".rjust(_ERROR), "fail" if is_beyond else "value"), _ERROR)
