"""The results of the point in hand."""

from collections.abc import Sequence

from fieldtool.errors import InputError
from fieldtool.model.outcome import Result, Status
from fieldtool.text import counted
from fieldtool.tui.open_session import OpenSession
from fieldtool.tui.widgets.checks import check_lines
from fieldtool.tui.widgets.lines import Line, length, spread, text, wrap
from fieldtool.tui.widgets.panel import Panel


def statement_lines(result: Result, label: str, unit: str | None, width: int) -> list[Line]:
    name, statement = text(label), text(f" {result.statement_in(unit)}", "value")
    if length(name + statement) <= width:
        lines = [spread(name, statement, min(width, 44))]
    else:
        lines = [name, spread([], statement, width)]
    return lines + (wrap(result.remark, width, "faint") if result.remark else [])


class ResultPanel(Panel):
    def show(self, opened: OpenSession, *, previewed: bool) -> None:
        results, run, unit = opened.results(), opened.procedure.run, opened.result_unit
        failures = [check for check in run.checks if check.status is Status.FAIL]
        against = _against_rival(opened, results[0]) if results else []

        def draw(width: int, height: int) -> Sequence[Line]:
            if not results:
                waiting = "It appears here, with its uncertainty, once a run is complete."
                return check_lines(opened.method, failures, width) or wrap(waiting, width, "faint")
            first, lines = results[0], []
            for result in results:
                lines += statement_lines(result, result.output.label, unit, width)
            runs = f"{counted(first.n, 'run')}, " * opened.method.needs_runs
            lines += [*against, text(runs + first.coverage, "faint")]
            if run.number and (deviation := first.deviation(run)) is not None:
                value = first.output.show(run.values[first.name])
                lines.append(text(f"This run {value} {deviation:+z.2f} %"))
            return lines

        self.entitle("Result, with this entry" if previewed else "Result")
        self.paint(draw)


def _against_rival(opened: OpenSession, result: Result) -> list[Line]:
    if opened.rival is None:
        return []
    from fieldtool.comparison.compare import compare
    from fieldtool.comparison.participants import from_sessions

    try:
        points = compare(from_sessions([opened.session, opened.rival])).points
    except InputError as error:
        return [text(f"No En: {error}", "warning")]
    for point in points:
        if (point.measurand.name, point.measurand.point) == (result.name, result.point):
            (pair,) = point.pairs
            verdict = ("agrees", "ok") if abs(pair.En) <= 1 else ("DISAGREES", "fail")
            En = [(f"En {pair.En:+z.2f} ", "value"), verdict]
            return [En, text(f"  with {pair.second}", "faint")]
    return [text("No En: not measured there", "warning")]
