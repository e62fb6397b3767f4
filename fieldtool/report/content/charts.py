"""Charts as shapes and labels on a canvas, which the template draws as SVG."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fieldtool.comparison.compared_point import Equivalence
from fieldtool.messages import gettext, shown
from fieldtool.model.plot import Plot

# The canvas is in points, so that a page's text is 504 wide.
PAGE_WIDTH, _HALF_WIDTH = 504, 246
_CURVE_HEIGHT, _SCATTER_HEIGHT = 170, 122
AXIS_HEIGHT, TOP_MARGIN = 23, 4
_ROW_HEIGHT, _ROWS_A_CHART, _LONGEST_NAME = 14, 40, 36
_CHARACTER_WIDTH = 4.8

Point = tuple[float, float]


class Bar(NamedTuple):
    """One bar of a chart that is drawn beside a table's rows. Its length is from 0 to 1."""

    length: float
    style: str


class Shape(NamedTuple):
    """A line through `points`, filled if its style says so; a single point is a dot."""

    style: str
    points: Sequence[Point]


class Label(NamedTuple):
    words: str
    x: float
    y: float
    anchor: str


@dataclass
class Chart:
    caption: str
    width: float
    height: float
    shapes: list[Shape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def draw(self, style: str, *points: Point) -> None:
        self.shapes.append(Shape(style, [(round(x, 2), round(y, 2)) for x, y in points]))

    def write(self, words: str, x: float, y: float, anchor: str = "middle") -> None:
        self.labels.append(Label(words, round(x, 2), round(y, 2), anchor))


class Scale(NamedTuple):
    """From values between `low` and `high` to the canvas between `start` and `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)


def ticks(low: float, high: float, *, whole: bool = False) -> dict[float, str]:
    """A few round values in a range, each with its label.

    >>> list(ticks(0.9887, 0.9933).values()), list(ticks(0.8, 3.2, whole=True).values())
    (['0.989', '0.990', '0.991', '0.992', '0.993'], ['1', '2', '3'])
    """
    least = max((high - low) / 6, 1.0 if whole else 0.0)
    power = math.floor(math.log10(least))
    step = next(size for m in (1, 2, 5, 10) if (size := m * 10.0**power) >= least)
    places = max(0, -math.floor(math.log10(step) + 1e-9))
    multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
    return {n * step: shown(n * step, f"z.{places}f") for n in multiples}


def plot_chart(plot: Plot, caption: str) -> Chart:
    if plot.bars or plot.marks:
        chart = Chart(caption, PAGE_WIDTH, _CURVE_HEIGHT)
    else:
        chart = Chart(caption, _HALF_WIDTH, _SCATTER_HEIGHT)
    y = Scale(*plot.y_range, chart.height - AXIS_HEIGHT, TOP_MARGIN)
    x = scale_beside(chart, plot.x_range, y)
    edges = [(x(at), y(plot.line_at(at) + side * plot.band)) for side in (1, -1) for at in x[:2]]
    chart.draw("band", *edges[:2], *reversed(edges[2:]))
    if plot.marks:
        upper, lower = plot.limits
        chart.draw("band", *((x(at), y(value)) for at, value in (*upper, *reversed(lower))))
    draw_levels(chart, x, y)
    whole = all(at.is_integer() for at, _ in plot.points)
    draw_axis(chart, x, y.start, plot.x_label, plot.x_ticks or ticks(x.low, x.high, whole=whole))
    if plot.marks:
        _draw_curves(chart, plot, x, y)
        return chart
    # A mean holds across the chart, but a fitted line only between its ends.
    ends = x[:2] if plot.band else [at for at, _ in plot.line]
    chart.draw("axis" if plot.bars else "line", *((x(at), y(plot.line_at(at))) for at in ends))
    for limit in plot.limits:
        chart.draw("limit", *((x(at), y(value)) for at, value in limit))
    if len(plot.bars) > 1:
        chart.draw("line", *((x(at), y(value)) for at, value in plot.points))
    for (at, value), bar in zip(plot.points, plot.bars, strict=False):
        chart.draw("interval", (x(at), y(value - bar)), (x(at), y(value + bar)))
        for end in (y(value - bar), y(value + bar)):
            chart.draw("interval", (x(at) - 3, end), (x(at) + 3, end))
    for at, value in plot.points:
        chart.draw("dot", (x(at), y(value)))
    return chart


def _draw_curves(chart: Chart, plot: Plot, x: Scale, y: Scale) -> None:
    """Each is named at both ends, with the names moved apart where they would overlap."""
    curves: dict[str, list[Point]] = {}
    for mark, (at, value) in zip(plot.marks, plot.points, strict=True):
        curves.setdefault(mark, []).append((x(at), y(value)))
    for curve in curves.values():
        if len(curve) > 1:
            chart.draw("interval", *curve)
        for point in curve:
            chart.draw("dot", point)
    for end, side, anchor in ((0, -1, "end"), (-1, 1, "start")):
        last: list[Point] = []
        for mark, curve in sorted(curves.items(), key=lambda pair: pair[1][end][1]):
            left, top = curve[end]
            crowd = sum(abs(top - other) < 7 and at == left for at, other in last)
            chart.write(
                mark,
                left + side * (5 + 1.4 * _CHARACTER_WIDTH * len(mark) * crowd),
                top + 2.5,
                anchor,
            )
            last.append((left, top))


def equivalence_charts(rows: Sequence[Equivalence], x_label: str) -> list[Chart]:
    """Each d ± U_d, all on one scale, in as many charts as it takes for each to fit a page."""
    spans = [(row.d or 0.0, row.U_d or 0.0) for row in rows]
    low, high = min(0.0, *(d - U for d, U in spans)), max(0.0, *(d + U for d, U in spans))
    margin = 0.06 * (high - low) or 1.0
    names = [f"{number}  {_shortened(row.name)}" for number, row in enumerate(rows, 1)]
    left = 12 + _CHARACTER_WIDTH * max(map(len, names))
    x = Scale(low - margin, high + margin, left, PAGE_WIDTH - 14)
    lines = list(zip(names, spans, rows, strict=True))
    charts = []
    for start in range(0, len(lines), _ROWS_A_CHART):
        own = lines[start : start + _ROWS_A_CHART]
        bottom = _ROW_HEIGHT * (len(own) + 0.5)
        chart = Chart(
            gettext("Degrees of equivalence: each d with its U_d"), PAGE_WIDTH, bottom + AXIS_HEIGHT
        )
        for at in ticks(x.low, x.high):
            chart.draw("grid" if at else "line", (x(at), 0), (x(at), bottom))
        draw_axis(chart, x, bottom, x_label, ticks(x.low, x.high))
        for index, (name, (d, U), row) in enumerate(own):
            y, verdict = _ROW_HEIGHT * (index + 0.75), row.verdict or ""
            chart.write(name, 0, y + 2.5, "start")
            chart.draw(f"interval {verdict}", (x(d - U), y), (x(d + U), y))
            for end in (x(d - U), x(d + U)):
                chart.draw(f"interval {verdict}", (end, y - 3), (end, y + 3))
            chart.draw(f"dot {verdict}", (x(d), y))
        charts.append(chart)
    return charts


def scale_beside(chart: Chart, x_range: tuple[float, float], y: Scale) -> Scale:
    """Across what the labels of the levels leave."""
    left = 8 + _CHARACTER_WIDTH * max(map(len, ticks(y.low, y.high).values()), default=0)
    return Scale(*x_range, left, chart.width - 6)


def draw_levels(chart: Chart, x: Scale, y: Scale) -> None:
    for level, words in ticks(y.low, y.high).items():
        chart.draw("grid", (x.start, y(level)), (x.end, y(level)))
        chart.write(words, x.start - 4, y(level) + 2.5, "end")


def draw_axis(chart: Chart, x: Scale, y: float, label: str, marks: Mapping[float, str]) -> None:
    chart.draw("axis", (x.start, y), (x.end, y))
    for at, words in marks.items():
        chart.draw("axis", (x(at), y), (x(at), y + 3))
        chart.write(words, x(at), y + 11)
    chart.write(label, (x.start + x.end) / 2, y + 20)


def _shortened(name: str) -> str:
    """Both ends are kept, since participants of one laboratory differ only at the end."""
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"
