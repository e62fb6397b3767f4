"""A control chart as shapes and labels."""

from datetime import date

from fieldtool.messages import gettext, shown
from fieldtool.report import wording
from fieldtool.report.content.charts import (
    AXIS_HEIGHT,
    PAGE_WIDTH,
    TOP_MARGIN,
    Chart,
    Scale,
    draw_axis,
    draw_levels,
    scale_beside,
    ticks,
)
from fieldtool.session.histories.charts import ControlChart

_HEIGHT, _MOST_DATES = 150, 6


def value_range(chart: ControlChart) -> tuple[float, float]:
    """The values and the latest limits. The first limits are so wide that they would hide all."""
    heights = [each.observation.value for each in chart.values]
    heights += chart.values[-1].limits or ()
    return min(heights), max(heights)


def control_chart_drawing(chart: ControlChart) -> Chart:
    drawing = Chart(wording.in_unit(chart.subject.title, chart.subject.unit), PAGE_WIDTH, _HEIGHT)
    low, high = value_range(chart)
    margin = 0.08 * (high - low) or 0.5
    y = Scale(low - margin, high + margin, _HEIGHT - AXIS_HEIGHT, TOP_MARGIN)
    first, last = chart.first_day.toordinal(), chart.last_day.toordinal()
    room = 0.04 * (last - first) or 1.0
    x = scale_beside(drawing, (first - room, last + room), y)
    draw_levels(drawing, x, y)
    draw_axis(drawing, x, y.start, gettext("date"), _dates(chart.first_day, chart.last_day))
    if chart.has_limits:
        drawing.draw("line", (x.start, y(chart.basis.mean)), (x.end, y(chart.basis.mean)))
    for side in (0, 1):
        corners = []
        start = x.start
        for each in chart.values:
            end = x.end if each is chart.values[-1] else x(each.observation.day.toordinal())
            if each.limits and y.low <= each.limits[side] <= y.high:
                corners += [(start, y(each.limits[side])), (end, y(each.limits[side]))]
            elif corners:
                drawing.draw("limit", *corners)
                corners = []
            start = end
        if corners:
            drawing.draw("limit", *corners)
    for each in sorted(chart.values, key=lambda each: each.is_out):
        place = x(each.observation.day.toordinal()), y(each.observation.value)
        drawing.draw("dot fail" if each.is_out else "dot", place)
    return drawing


def _dates(first: date, last: date) -> dict[float, str]:
    """Round years where there are a few, and otherwise days at even steps."""
    if last.year - first.year >= 3:
        years = map(int, ticks(first.year + 1, last.year, whole=True))
        return {date(year, 1, 1).toordinal(): str(year) for year in years}
    span = (last - first).days
    days = {first.toordinal() + round(span * n / (_MOST_DATES - 1)) for n in range(_MOST_DATES)}
    return {day: shown(date.fromordinal(day)) for day in sorted(days)}
