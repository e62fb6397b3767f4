"""Each chart is read back as a reader would, by the figures that are written on its own axes."""

import math
from datetime import date
from itertools import pairwise
from statistics import linear_regression

import pytest

from fieldtool.comparison.compared_point import Equivalence
from fieldtool.model.plot import Plot, logarithmic_ticks
from fieldtool.report.content.charts import equivalence_charts, plot_chart, ticks
from fieldtool.report.content.control_chart_drawing import control_chart_drawing
from fieldtool.session.histories.charts import ControlChart, Judged
from fieldtool.session.histories.observations import Observation, Subject
from fieldtool.uncertainty.stability import Past

# In points: the page's text, and about the height and the width of a figure in a label.
PAGE, LINE, FIGURE = 504, 7, 4.5


def near(expected, within=0.005):
    return [pytest.approx(each, abs=within) for each in expected]


class Reading:
    """It also holds the chart to what any chart needs: all is on it, and no label is in the way."""

    def __init__(self, chart, x_of=float, has_levels=True):
        self.chart = chart
        (left, self.bottom), (right, bottom) = self.drawn("axis")[0]
        assert bottom == self.bottom and chart.width <= PAGE
        assert right - left > 0.6 * chart.width and self.bottom > 0.5 * chart.height
        self.left, self.right = left, right
        self._check_the_canvas()
        *marks, self.title = [label for label in chart.labels if label.y > self.bottom + LINE]
        self.marks = [mark.words for mark in marks]
        self._check_the_marks(marks)
        self._x = linear_regression([m.x for m in marks], [x_of(m.words) for m in marks])
        if has_levels:
            self._y = self._levels()

    def _check_the_canvas(self):
        chart = self.chart
        for x, y in (point for shape in chart.shapes for point in shape.points):
            assert self.left - 3 <= x <= self.right + 3 and 0 <= y <= self.bottom + 4
        for words, x, y, anchor in chart.labels:
            start = x - FIGURE * len(words) * {"start": 0, "middle": 0.5, "end": 1}[anchor]
            assert start >= 0 and x <= chart.width and 0 < y < chart.height

    def _check_the_marks(self, marks):
        strokes = [ends for ends in self.drawn("axis") if ends[0][0] == ends[1][0]]
        for mark, ((x, top), (_, end)) in zip(marks, strokes, strict=True):
            assert mark.x == x and top == self.bottom and top + 2 <= end <= mark.y - LINE
            assert mark.y + LINE <= self.title.y
        assert self.title.x == pytest.approx((self.left + self.right) / 2, abs=0.02)

    def _levels(self):
        labels = [label for label in self.chart.labels if label.anchor == "end"]
        labels = [label for label in labels if label.x < self.left]
        for label, (start, end) in zip(labels, self.drawn("grid"), strict=True):
            assert (start[0], end[0], start[1]) == (self.left, self.right, end[1])
            # Its middle is level with its line.
            assert 2 <= label.y - start[1] <= 3 and 2 <= self.left - label.x <= 6
        heights = [start[1] for start, _ in self.drawn("grid")]
        scale = linear_regression(heights, [float(label.words) for label in labels])
        assert scale.slope < 0
        return scale

    def drawn(self, style):
        return [shape.points for shape in self.chart.shapes if shape.style == style]

    def x(self, at):
        return self._x.intercept + self._x.slope * at

    def read(self, style):
        """Each shape of that style, as its x, y, x, y... in the units of the axes."""
        slope, intercept = self._y
        return [
            [each for x, y in points for each in (self.x(x), intercept + slope * y)]
            for points in self.drawn(style)
        ]


@pytest.mark.parametrize(
    ("low", "high", "labels"),
    [
        (0, 6, "0 1 2 3 4 5 6"),
        (0, 6.1, "0 2 4 6"),
        (-1, 12.9, "0 5 10"),
        (-31, 0, "-30 -20 -10 0"),
        (-0.031, 0.022, "-0.03 -0.02 -0.01 0.00 0.01 0.02"),
        (990, 2100, "1000 1200 1400 1600 1800 2000"),
    ],
)
def test_an_axis_has_the_finest_round_step_that_gives_at_most_six_steps(low, high, labels):
    assert ticks(low, high) == {
        next(at for at in ticks(low, high) if math.isclose(at, float(label))): label
        for label in labels.split()
    }


@pytest.mark.parametrize(
    ("low", "high", "labels"),
    [
        (1, 50, "1 2 5 10 20 50"),
        (1, 100, "1 3 10 30 100"),
        (0.01, 100, "0.01 0.1 1 10 100"),
        (1.234, 2.5, "1.23 2.5"),
        (1.5, 6, "2 5"),
    ],
)
def test_a_logarithmic_axis_has_at_most_six_round_values(low, high, labels):
    found = logarithmic_ticks(low, high)
    assert list(found.values()) == labels.split()
    assert [10**at for at in found] == pytest.approx([*map(float, labels.split())], rel=0.005)


def test_runs_are_drawn_about_their_mean_and_its_band():
    plot = Plot("t", "run", [(1.0, 10.2), (2.0, 9.7), (4.0, 10.4)], ((1, 10.1), (4, 10.1)), 0.6)
    page = Reading(plot_chart(plot, "Gross"))
    assert page.marks == ["1", "2", "3", "4"] and page.title.words == "run"
    assert page.read("dot") == near([[1, 10.2], [2, 9.7], [4, 10.4]])
    start, end = page.x(page.left), page.x(page.right)
    assert 0.5 < start < 0.9 and start + end == pytest.approx(5, abs=0.005)
    assert page.read("line") == near([[start, 10.1, end, 10.1]])
    assert page.read("band") == near([[start, 10.7, end, 10.7, end, 9.5, start, 9.5]])
    assert 2 * page.chart.width <= PAGE and not page.drawn("interval")


def test_a_fitted_line_is_drawn_only_between_its_ends():
    plot = Plot("t", "pX", [(2.5, 24.0), (3.0, 29.5)], ((2, 20), (5, 47)))
    page = Reading(plot_chart(plot, "Standards"))
    assert page.read("line") == near([[2, 20, 5, 47]], 0.02) and "2.5" not in page.marks
    assert plot.line_at(3.5) == 33.5


def test_one_point_stands_in_the_middle():
    page = Reading(plot_chart(Plot("t", "x", [(1.5, 7.0)], ((1.5, 7), (1.5, 7))), "One"))
    assert page.read("dot") == near([[1.5, 7]])
    assert [page.x(page.left), page.x(page.right)] == near([1, 2])


def test_an_error_curve_has_each_u_and_its_limits():
    limits = [[(-1, 3), (0, 3), (0, 1.5), (1, 1.5)], [(-1, -3), (1, -3)]]
    points, marks = [(-1.0, -2.8), (0.5, 0.7)], {-1: "0.1", 0: "1", 1: "10"}
    plot = Plot("t", "Q", points, ((-1, 0), (1, 0)), bars=[0.9, 0.2], limits=limits, x_ticks=marks)
    page = Reading(plot_chart(plot, "Error"), lambda words: math.log10(float(words)))
    assert page.read("dot") == near([[-1, -2.8], [0.5, 0.7]])
    assert page.read("line") == near([[-1, -2.8, 0.5, 0.7]])
    assert page.read("axis")[-1:] == near([[-1, 0, 1, 0]])
    assert page.read("limit") == near([[-1, 3, 0, 3, 0, 1.5, 1, 1.5], [-1, -3, 1, -3]])
    assert page.read("interval")[::3] == near([[-1, -3.7, -1, -1.9], [0.5, 0.5, 0.5, 0.9]])
    bar, *caps = page.drawn("interval")[:3]
    for (x, y), (start, end) in zip(bar, caps, strict=True):
        assert start[1] == end[1] == y and 2 <= x - start[0] <= 4
        assert end[0] - x == pytest.approx(x - start[0], abs=0.02)
    assert page.chart.width == PAGE


def test_the_range_of_a_plot_holds_its_bars_band_and_limits_with_an_equal_margin():
    line = ((0, 5), (10, 5))
    assert Plot("t", "x", [(2, 5)], line, 50).y_range == pytest.approx((-53, 63))
    assert Plot("t", "x", [(2, 5)], line, bars=[50]).y_range == pytest.approx((-53, 63))
    assert Plot("t", "x", [(2, 105)], line).y_range == pytest.approx((-3, 113))


def test_each_participants_curve_is_named_at_both_ends_and_no_name_hides_another():
    points = [(1.0, 0.5), (1.0, 0.51), (1.0, -0.5), (3.0, 0.2), (3.0, -0.3), (3.0, -0.31)]
    limits = [[(1, 0.1), (3, 0.2)], [(1, -0.1), (3, -0.2)]]
    marks = ["1", "12", "3"] * 2
    plot = Plot("t", "Q", points, ((1, 0), (3, 0)), limits=limits, marks=marks)
    page = Reading(plot_chart(plot, "Curves"))
    assert page.read("interval") == near([[*points[n], *points[n + 3]] for n in range(3)])
    assert page.read("band")[-1:] == near([[1, 0.1, 3, 0.2, 3, -0.2, 1, -0.1]])
    assert len(page.drawn("dot")) == 6
    names = [label for label in page.chart.labels if page.left < label.x and label.y < page.bottom]
    gaps = {}
    for words, x, y, anchor in names:
        first, last = page.drawn("interval")[marks.index(words)]
        gaps[words, anchor] = first[0] - x if anchor == "end" else x - last[0]
        assert 2 <= y - (first if anchor == "end" else last)[1] <= 3
    # Of two that end together, the lower is moved outwards, by about its own width.
    assert FIGURE <= gaps.pop(("1", "end")) - gaps["12", "end"] <= 2 * FIGURE
    assert FIGURE <= gaps.pop(("3", "start")) - gaps["12", "start"] <= 2 * FIGURE
    assert len(gaps) == 4 and all(3 <= gap <= 7 for gap in gaps.values())


def participant(name, d, U_d, verdict="pass"):
    return Equivalence(name, 0, 1, True, None, d, U_d, d / U_d, verdict, u_base=1, u_repeat=0)


def test_each_degree_of_equivalence_is_drawn_beside_its_name():
    rows = [participant("North", 0.3, 0.5), participant("South", -0.9, 0.2, "fail")]
    (chart,) = equivalence_charts(rows, "d, in %")
    page = Reading(chart, has_levels=False)
    names = [label for label in chart.labels if label.anchor == "start"]
    assert [name.words for name in names] == ["1  North", "2  South"]
    assert page.title.words == "d, in %" and LINE < names[1].y - names[0].y < 3 * LINE
    for name, row in zip(names, rows, strict=True):
        (((x, y),),) = page.drawn(f"dot {row.verdict}")
        bar, *caps = page.drawn(f"interval {row.verdict}")
        read = [page.x(at) for at in (x, bar[0][0], bar[1][0])]
        assert read == near([row.d, row.d - row.U_d, row.d + row.U_d])
        assert 2 <= name.y - y <= 3 and 0 < page.left - name.x - FIGURE * len(name.words) < 20
        assert LINE < y < page.bottom - LINE
        for (end, level), (top, foot) in zip(bar, caps, strict=True):
            assert level == y and top[0] == foot[0] == end and 2 <= y - top[1] <= 4
            assert foot[1] - y == pytest.approx(y - top[1])
    ((top, foot),) = page.drawn("line")
    assert [page.x(top[0]), page.x(foot[0]), top[1], foot[1]] == near([0, 0, 0, page.bottom])
    assert len(page.drawn("grid")) == len(page.marks) - 1
    # The same room is left on both sides.
    assert -1.3 < page.x(page.left) < -1.15
    assert -1.1 - page.x(page.left) == pytest.approx(page.x(page.right) - 0.8, abs=0.005)


@pytest.mark.parametrize("d", [-5, 5])
def test_the_reference_value_is_in_view_when_all_lie_to_one_side(d):
    page = Reading(equivalence_charts([participant("A", d, 1)] * 2, "d")[0], has_levels=False)
    ends = sorted([page.x(page.left) / d, page.x(page.right) / d])
    assert -0.15 < ends[0] < 0 and 1.2 < ends[1] < 1.35


def test_many_participants_share_one_scale_over_charts_that_each_fit_a_page():
    rows = [participant(f"Laboratory {n}", n / 10, 1) for n in range(1, 86)]
    pages = [Reading(chart, has_levels=False) for chart in equivalence_charts(rows, "d")]
    read = [page.x(x) for page in pages for ((x, _),) in page.drawn("dot pass")]
    assert read == near([row.d for row in rows]) and len(pages) == 3
    assert len({tuple(page.marks) for page in pages}) == 1
    assert all(page.chart.height < 650 for page in pages)


def test_a_long_name_keeps_both_its_ends():
    long, whole = "National Scientific Centre for Metrology, bell 2", "x" * 36
    (chart,) = equivalence_charts([participant(long, 0, 1), participant(whole, 0, 1)], "d")
    first, second = (label.words[3:] for label in chart.labels if label.anchor == "start")
    start, end = first.split("…")
    assert long.startswith(start) and long.endswith(end) and abs(len(start) - len(end)) <= 1
    assert second == whole and len(first) == len(whole)


def control_chart(*values):
    """Of (day, value, limits)."""
    subject = Subject(**dict.fromkeys(Subject._fields, "") | {"unit": "%"})
    blank = dict.fromkeys(Observation._fields) | {"subject": subject}
    judged = [
        Judged(Observation(**blank | {"day": day, "value": value}), Past(), limits)
        for day, value, limits in values
    ]
    return control_chart_drawing(ControlChart(subject, judged, Past().plus(10.1), None))


def test_a_control_chart_has_each_value_under_the_limits_that_it_was_held_to():
    days = [date(2020, 3, 1 + 5 * n) for n in range(6)]
    limits = [None, (2, 18), (9.2, 11), (9.4, 14), (9.5, 10.6), (9.1, 10.8)]
    values = [10, 10.3, 9.8, 10.1, 11.2, 10.2]
    chart = control_chart(*zip(days, values, limits, strict=True))
    page = Reading(chart, lambda words: date.fromisoformat(words).day)
    assert page.marks == [day.isoformat() for day in days] and chart.caption.endswith(", in %")
    assert page.read("dot") == near([[1, 10], [6, 10.3], [11, 9.8], [16, 10.1], [26, 10.2]])
    assert page.read("dot fail") == near([[21, 11.2]])
    start, end = page.x(page.left), page.x(page.right)
    assert -1 < start < 0.5 and start + end == pytest.approx(27, abs=0.01)
    assert page.read("line") == near([[start, 10.1, end, 10.1]])
    # Limits that are too wide to draw leave a gap.
    assert page.read("limit") == near(
        [
            [6, 9.2, 11, 9.2, 11, 9.4, 16, 9.4, 16, 9.5, 21, 9.5, 21, 9.1, end, 9.1],
            [6, 11, 11, 11],
            [16, 10.6, 21, 10.6, 21, 10.8, end, 10.8],
        ]
    )
    heights = [y for style in ("dot fail", "limit") for each in page.drawn(style) for _, y in each]
    assert 8 < min(heights) < 20 and 5 < page.bottom - max(heights) < 15


@pytest.mark.parametrize(
    ("first", "last", "marks"),
    [(2017, 2020, ["2018", "2019", "2020"]), (2001, 2020, ["2005", "2010", "2015", "2020"])],
)
def test_a_long_history_is_marked_in_years(first, last, marks):
    chart = control_chart((date(first, 7, 2), 1, None), (date(last, 7, 2), 2, None))
    page = Reading(chart, lambda words: date(int(words), 1, 1).toordinal())
    assert page.marks == marks and not page.drawn("line")
    expected = [[date(first, 7, 2).toordinal(), 1], [date(last, 7, 2).toordinal(), 2]]
    assert page.read("dot") == near(expected, 0.3)


def test_a_history_of_two_years_is_marked_in_days_at_even_steps():
    chart = control_chart((date(2018, 1, 1), 1, None), (date(2020, 9, 27), 2, None))
    days = [date.fromisoformat(label.words) for label in chart.labels if "-" in label.words[1:]]
    assert [(later - day).days for day, later in pairwise(days)] == [200] * 5
