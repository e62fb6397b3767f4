"""A run's steps, from its readings to its result."""

from collections.abc import Sequence
from functools import partial
from itertools import zip_longest

from fieldtool.entry.units import symbol
from fieldtool.model.outcome import Output, Run
from fieldtool.tui.widgets.lines import Line, fit, spread, text, wrap
from fieldtool.tui.widgets.panel import Panel

_GAP = 2


class Steps(Panel):
    def show(self, steps: Sequence[Output], run: Run) -> None:
        self.entitle("Corrections")
        self.paint(partial(_step_lines, steps, run))


def _is_correction(step: Output) -> bool:
    return step.label.startswith(" ")


def steps_shown(steps: Sequence[Output], run: Run) -> list[Output]:
    """Every step that is known; but no correction that is zero, or to what is not known yet."""
    values = run.values
    return [
        step
        for above, step in zip((*steps[:1], *steps), steps, strict=False)
        if step.name in values
        and (
            not _is_correction(step)
            or (values[step.name] and (_is_correction(above) or above.name in values))
        )
    ]


def _step_lines(steps: Sequence[Output], run: Run, width: int, height: int) -> list[Line]:
    """In two columns if need be. Units give way first, then labels, and a number never."""
    shown = steps_shown(steps, run)
    if not shown:
        return wrap("They appear here as the values are entered.", width, "faint")
    half = max(height, (len(shown) + 1) // 2)
    columns = [
        [_cells(step, run) for step in part] for part in (shown[:half], shown[half:]) if part
    ]
    room = width - _GAP * (len(columns) - 1)
    widths = [max(len(label) + 1 + len(value) for label, value, _ in c) for c in columns]
    units = [max(len(unit) for *_, unit in column) for column in columns]
    # The column with fewer units to lose gives way first.
    for index in sorted(range(len(columns)), key=lambda i: sum(bool(c[2]) for c in columns[i])):
        if sum(widths + units) > room:
            units[index] = 0
    while sum(widths) > max(room, 0):
        widths[widths.index(max(widths))] -= 1
    drawn = [
        [
            spread(text(label, "faint" * label.startswith(" ")), text(f" {value}", "value"), own)
            + fit(text(unit[:unit_width], "faint"), unit_width + _GAP * (column is not columns[-1]))
            for label, value, unit in column
        ]
        for column, own, unit_width in zip(columns, widths, units, strict=True)
    ]
    return [[span for part in row for span in part or ()] for row in zip_longest(*drawn)]


def _cells(step: Output, run: Run) -> tuple[str, str, str]:
    """A correction is in the unit of the step above it."""
    unit = f" {symbol(step.unit)}" if step.unit and not _is_correction(step) else ""
    return step.label.replace("  ", " "), step.show(run.values[step.name]), unit
