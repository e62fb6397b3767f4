"""A comparison as lines: the whole verdict, its plots, then each point."""

from collections.abc import Iterator, Sequence

from fieldtool.comparison.compare import Comparison
from fieldtool.comparison.compared_point import ComparedPoint
from fieldtool.comparison.curves import curve_plots, drift_plots
from fieldtool.messages import gettext, joined
from fieldtool.report import comparison_text as words
from fieldtool.report.comparison_headline import headline
from fieldtool.text import columns
from fieldtool.tui.language import on_screen
from fieldtool.tui.widgets.character_plot import scatter
from fieldtool.tui.widgets.lines import Line, elided, fit, text, wrap

VERDICT_STYLES = {"fail": "fail", "inconclusive": "warning", "pass": "ok"}
_NAME_WIDTH, _PLOT_WIDTH = 30, 100
_CURVE_HEIGHT, _DRIFT_HEIGHT = 16, 6


def comparison_lines(comparison: Comparison, width: int) -> Iterator[Line]:
    for statement, standing in headline(comparison):
        style = VERDICT_STYLES.get(standing, standing or "note")
        yield from wrap(statement, width, style, indent=2)
    for caution in comparison.cautions:
        warning = joined(" ", [caution.doubt, caution.on_screen])
        yield from wrap(gettext("Warning: {warning}", warning=warning), width, "warning", indent=2)
    yield []
    curves = curve_plots(comparison)
    for corner, points in words.overviews(comparison) if words.needs_overview(comparison) else ():
        yield from _overview(comparison, corner, points, width)
    for plot in (*curves, *drift_plots(comparison)):
        height = _CURVE_HEIGHT if plot in curves else _DRIFT_HEIGHT
        if drawn := scatter(plot, min(width, _PLOT_WIDTH), height):
            yield from (*wrap(plot.title, width, "title", indent=2), *drawn, [])
    for point in comparison.points:
        yield from _point(point, comparison, width)
    for note in (*comparison.notes, words.rule_words(comparison)):
        yield from wrap(note, width, "faint", indent=2)


def _overview(
    comparison: Comparison, corner: str, points: Sequence[words.Column], width: int
) -> Iterator[Line]:
    whole = words.overview(comparison, corner, points)
    longest = max(len(on_screen(row[0][0])) for row in whole)
    names = min(longest, max(_NAME_WIDTH, width // 3))
    cell = 2 + max(len(on_screen(each)) for row in whole for each, _ in row[1:])
    cell = min(cell, width - names)
    across = min(len(points), (width - names) // cell)
    # The names take what the points leave.
    names = min(longest, width - across * cell)
    for group in words.in_groups(points, across):
        for index, ((name, _), *cells) in enumerate(words.overview(comparison, corner, group)):
            plain = "" if index else "faint"
            line = fit(text(elided(name, names), plain), names)
            for each, verdict in cells:
                line += fit(text(f"  {on_screen(each)}", VERDICT_STYLES.get(verdict, plain)), cell)
            yield line
        yield []


def _point(point: ComparedPoint, comparison: Comparison, width: int) -> Iterator[Line]:
    rows = point.participants
    styles = [VERDICT_STYLES.get(row.verdict or "", "") for row in rows]
    table = [words.PARTICIPANT_HEADS, *map(words.participant_cells, rows)]
    cells = [[on_screen(cell) for cell in row] for row in table]
    figures = columns((row[1:] for row in cells), ">>>>><")
    names = min(max(len(row[0]) for row in cells), width - max(map(len, figures)) - 1)

    def named(name: str, rest: str, style: str) -> Line:
        own = text(elided(name, names), "faint" if style == "faint" else "")
        return [*fit(own, names), (f" {on_screen(rest)}", style)]

    yield from wrap(words.title(point, comparison), width, "title", indent=2)
    if parts := words.parts_words(point):
        yield from wrap(parts, width, "faint", indent=2)
    yield from map(named, (row[0] for row in cells), figures, ["faint", *styles])
    if point.reference:
        bars = words.interval_bars(rows, min(80, width - names - 1))
        yield from ([], named("", "d ± U_d", "faint"))
        yield from map(named, (row.name for row in rows), bars, styles)
    yield []
    for note in words.point_notes(point):
        yield from wrap(note, width, "note", indent=2)
    yield from ([], *(fit(text(line), width) for line in words.pair_lines(point, width)), [])
