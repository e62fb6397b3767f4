"""Plots in characters."""

import math
from itertools import pairwise
from typing import TYPE_CHECKING

from fieldtool.evaluation.evaluator import Evaluation
from fieldtool.model.outcome import Result
from fieldtool.model.plot import Plot
from fieldtool.tui.widgets.lines import Line, Span, spread, text
from fieldtool.tui.widgets.panel import Panel

if TYPE_CHECKING:
    from fieldtool.uncertainty.trials import MonteCarlo

_HEIGHTS = " ▁▂▃▄▅▆▇█"


class PlotPanel(Panel):
    def show(self, evaluation: Evaluation, result: Result | None) -> None:
        plot = evaluation.plot(result, latest=self.app.size.width)
        self.entitle(plot.title if plot else "Plot")
        waiting = [text("It appears with the first result.", "faint")]
        self.paint(lambda width, height: scatter(plot, width, height) if plot else waiting)


def _place(value: float, bounds: tuple[float, float], cells: int) -> int:
    return min(cells - 1, max(0, int((value - bounds[0]) / (bounds[1] - bounds[0]) * cells)))


def _joined(cells: list[Span]) -> Line:
    line: Line = []
    for character, style in cells:
        if line and line[-1][1] == style:
            line[-1] = (line[-1][0] + character, style)
        else:
            line.append((character, style))
    return line


def _ticks(plot: Plot) -> list[float]:
    """The values of what is drawn. Where two share a row, the later one labels it."""
    heights = [y for _, y in plot.points]
    if not plot.band:
        return heights
    mean = plot.line[0][1]
    beyond = (y for y in (min(heights), max(heights)) if abs(y - mean) > plot.band)
    return [*beyond, mean - plot.band, mean + plot.band, mean]


def scatter(plot: Plot, width: int, height: int) -> list[Line]:
    """The points, over the line and its band, with both axes."""
    rows, x_range, y_range = height - 1, plot.x_range, plot.y_range
    step = (y_range[1] - y_range[0]) / max(rows, 1)
    if rows < 3 or not step > 0:
        return []
    places = max(0, 1 - math.floor(math.log10(step)))
    labels = {_place(y, y_range, rows): f"{y:.{places}f}" for y in _ticks(plot)}
    margin = max(map(len, (*labels.values(), plot.x_label)))
    columns = width - margin - 2
    if columns < 10:
        return []
    grid = [[(" ", "")] * columns for _ in range(rows)]
    for column in range(columns):
        y = plot.line_at(x_range[0] + (column + 0.5) / columns * (x_range[1] - x_range[0]))
        for side in (-1, 1) if plot.band else ():
            grid[_place(y + side * plot.band, y_range, rows)][column] = ("╌", "note")
        if y_range[0] <= y <= y_range[1]:
            grid[_place(y, y_range, rows)][column] = ("─" if plot.band else "·", "faint")
    axis = [" "] * (columns + 8)
    for x, y in plot.points:
        column, label = _place(x, x_range, columns), f"{x:g}"
        grid[_place(y, y_range, rows)][column] = ("●", "accent")
        if not "".join(axis[max(0, column - 1) : column + len(label) + 1]).strip():
            axis[column : column + len(label)] = label
    lines = [
        [
            (f"{labels.get(row, ''):>{margin}} {'┤' if row in labels else '│'}", "faint"),
            *_joined(grid[row]),
        ]
        for row in reversed(range(rows))
    ]
    return [*lines, text(f"{plot.x_label:>{margin}}  {''.join(axis).rstrip()}", "faint")]


def histogram(trials: "MonteCarlo", width: int, height: int) -> list[Line]:
    """The trials, with the coverage interval marked beneath."""
    rows, bins = height - 1, len(trials.counts)
    each = max(1, width // bins)
    tallest = max(trials.counts) or 1
    inside = [trials.low <= (a + b) / 2 <= trials.high for a, b in pairwise(trials.edges)]
    lines = []
    for row in reversed(range(rows)):
        levels = (round(8 * (count / tallest * rows - row)) for count in trials.counts)
        cells = [
            (_HEIGHTS[min(8, max(0, level))] * each, "accent" if covered else "faint")
            for level, covered in zip(levels, inside, strict=True)
        ]
        lines.append(_joined(cells))
    start, covered_width = inside.index(True) * each if any(inside) else 0, sum(inside) * each
    marks = spread(text("├", "faint"), text("┤", "faint"), covered_width, ("─", "faint"))
    margin = text(" " * ((width - bins * each) // 2))
    return [margin + line for line in (*lines, text(" " * start) + marks)]
