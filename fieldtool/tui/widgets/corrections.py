"""A run's steps, from its readings to its result."""

from collections.abc import Sequence
from functools import partial
from itertools import zip_longest

from fieldtool.entry.units import symbol
from fieldtool.model.outcome import Output, Run
from fieldtool.tui.widgets.lines import Line, fit, length, spread, text, wrap
from fieldtool.tui.widgets.panel import Panel


class Corrections(Panel):
    def show(self, steps: Sequence[Output], run: Run) -> None:
        self.entitle("Corrections")
        self.paint(partial(_step_lines, steps, run))


def steps_shown(steps: Sequence[Output], run: Run) -> list[Output]:
    """Every step that is known. A zero correction is left out."""
    values = run.values
    return [s for s in steps if values.get(s.name) or (s.name in values and s.label[0] != " ")]


def _step_lines(steps: Sequence[Output], run: Run, width: int, height: int) -> list[Line]:
    """In two columns if need be."""
    shown = steps_shown(steps, run)
    if not shown:
        return wrap("They appear here as the values are entered.", width, "faint")
    half = max(height, (len(shown) + 1) // 2)
    for with_units in (True, False):
        left, right = (_column(part, run, with_units) for part in (shown[:half], shown[half:]))
        widths = [max(map(length, column), default=-2) + 2 for column in (left, right)]
        if sum(widths) - 2 <= width:
            break
    return [fit(first, widths[0]) + (second or []) for first, second in zip_longest(left, right)]


def _column(steps: Sequence[Output], run: Run, with_units: bool) -> list[Line]:
    """The numbers end in line. A correction is in the unit of the step above it."""
    cells = [(step.label.replace("  ", " "), step.show(run.values[step.name])) for step in steps]
    width = max((len(label) + len(value) + 1 for label, value in cells), default=0)
    lines = []
    for step, (label, value) in zip(steps, cells, strict=True):
        correction = label[0] == " "
        unit = f" {symbol(step.unit)}" if with_units and step.unit and not correction else ""
        line = spread(text(label, "faint" * correction), text(value, "value"), width)
        lines.append([*line, (unit, "faint")])
    return lines
