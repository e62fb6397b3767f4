"""The read-only panels that several pages show."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fieldtool.entry.units import symbol, with_unit
from fieldtool.errors import InputError
from fieldtool.evaluation.advice import variance_share
from fieldtool.evaluation.evaluator import Evaluation
from fieldtool.model.outcome import Check, Output, Result, Run, Status
from fieldtool.report import wording
from fieldtool.text import counted
from fieldtool.tui.drawing import charts
from fieldtool.tui.drawing.lines import Line, beside, block, box, fit, length, spread, text, wrap
from fieldtool.tui.job import Job
from fieldtool.uncertainty.budget import BudgetRow

if TYPE_CHECKING:
    from fieldtool.instruments.acquisition import Live

_TRENDS = {"rising": "↑", "falling": "↓", "steady": "→"}


def step_lines(steps: Sequence[Output], run: Run, width: int, height: int) -> list[Line]:
    """Every step that is known, in two columns if need be. A zero correction is left out."""
    values = run.values
    shown = [s for s in steps if values.get(s.name) or (s.name in values and s.label[0] != " ")]
    if not shown:
        return wrap("They appear here as the values are entered.", width, "faint")
    parts = [shown] if len(shown) <= height else [shown[:height], shown[height:]]
    for with_units in (True, False):
        columns = [_step_column(part, run, with_units) for part in parts]
        widths = [max(map(length, column)) + 2 for column in columns]
        if sum(widths) - 2 <= width:
            break
    first = block(columns[0], widths[0], len(parts[0]))
    return beside(first, *columns[1:])


def _step_column(steps: Sequence[Output], run: Run, with_units: bool) -> list[Line]:
    """The numbers end in line. A correction is in the unit of the step above it."""
    cells = [(step.label.replace("  ", " "), step.show(run.values[step.name])) for step in steps]
    width = max(len(label) + len(value) + 1 for label, value in cells)
    lines = []
    for step, (label, value) in zip(steps, cells, strict=True):
        correction = label[0] == " "
        unit = f" {symbol(step.unit)}" if with_units and step.unit and not correction else ""
        line = spread(text(label, "faint" * correction), text(value, "value"), width)
        lines.append([*line, (unit, "faint")])
    return lines


def result_lines(job: Job, run: Run, width: int) -> list[Line]:
    results = job.results()
    if not results:
        if failures := [check for check in run.checks if check.status is Status.FAIL]:
            return check_lines(failures, width)
        return wrap(
            "It appears here, with its uncertainty, once a run is complete.", width, "faint"
        )
    lines: list[Line] = []
    for result in results:
        label, statement = (
            text(result.output.label),
            text(f" {result.statement_in(job.unit)}", "value"),
        )
        if length(label + statement) <= width:
            lines.append(spread(label, statement, min(width, 44)))
        else:
            lines += [label, spread([], statement, width)]
        lines += [text(result.remark, "faint")] if result.remark else []
    first = results[0]
    lines += _against_rival(job, first, width)
    runs = f"{counted(first.n, 'run')}, " if job.session.method.needs_runs else ""
    lines.append(text(runs + first.coverage, "faint"))
    if run.number and (deviation := first.deviation(run)) is not None:
        lines.append(
            text(f"This run {first.output.show(run.values[first.name])} {deviation:+z.2f} %")
        )
    return lines


def _against_rival(job: Job, result: Result, width: int) -> list[Line]:
    if job.rival is None:
        return []
    from fieldtool.comparison.compare import compare
    from fieldtool.comparison.participants import from_sessions

    try:
        points = compare(from_sessions([job.session, job.rival])).points
    except InputError as error:
        return wrap(f"No En: {error}", width, "warning")[:2]
    for point in points:
        if (point.measurand.name, point.measurand.point) == (result.name, result.point):
            (pair,) = point.pairs
            verdict = ("agrees", "ok") if abs(pair.En) <= 1 else ("DISAGREES", "fail")
            En = [(f"En {pair.En:+z.2f} ", "value"), verdict]
            return [En, text(f"  with {pair.second}", "faint")]
    return [text("No En: not measured there", "warning")]


def by_gravity(checks: Sequence[Check]) -> list[Check]:
    return sorted(checks, key=lambda check: -check.status.rank)


def check_lines(checks: Sequence[Check], width: int) -> list[Line]:
    lines = []
    for check in by_gravity(checks):
        marks = [wording.MARKS[check.status], *[""] * 9]
        for mark, line in zip(marks, wrap(check.located, width - 5), strict=False):
            lines.append([(f"{mark:<5}", check.status.value), *line])
    return lines


def checks_in_brief(checks: Sequence[Check], width: int) -> Line:
    if not checks:
        return []
    worst, *others = by_gravity(checks)
    left = [(f" {wording.MARKS[worst.status]} ", worst.status.value), (worst.located, "")]
    more = sum(not check.passed for check in others)
    rest = f" +{more} not passed, F9 " if more else f" +{len(others)} passed " if others else ""
    return spread(left, text(rest, "warning" if more else "faint"), width)


def run_line(evaluation: Evaluation, run: Run, outputs: Sequence[Output]) -> Line:
    """A run's values, its deviation from its point's mean, and its state in a word."""
    line = text(f"{run.number:>2}", "faint")
    for output in outputs:
        value = output.show(run.values[output.name]) if output.name in run.values else "-"
        line.append((f"{value:>8} ", "faint" if run.void else "value"))
    mean = (r for r in evaluation.results if (r.name, r.point) == (outputs[0].name, run.point))
    deviation = None if run.void else next((result.deviation(run) for result in mean), None)
    line.append((" " * 8 if deviation is None else f"{deviation:+z5.2f} % ", ""))
    return [*line, run_state(run, outputs[0])]


def run_state(run: Run, output: Output) -> tuple[str, str]:
    if run.void:
        return "void", "warning"
    if not all(check.passed for check in run.checks):
        return "WARN", "warning"
    return ("open", "faint") if run.missing and output.name not in run.values else ("ok", "ok")


def runs_panel(job: Job, width: int, height: int) -> list[Line]:
    evaluation = job.evaluation
    outputs = evaluation.method.results[: 2 if width > 44 else 1]
    latest = evaluation.runs[-(height - 2) :]
    lines = [
        run_line(evaluation, run, outputs) + text(f" {run.point or ''}", "faint") for run in latest
    ]
    earlier = len(evaluation.runs) - len(latest)
    return box(
        "Runs",
        lines or [text("None yet", "faint")],
        width,
        height,
        corner=f"↑{earlier}" * bool(earlier),
    )


def budget_line(result: Result, row: BudgetRow, width: int, style: str = "") -> Line:
    """The bar is the source's contribution, against the largest one's."""
    share = row.contribution / (result.budget[0].contribution or 1)
    labels = min(22, width * 2 // 5)
    return [
        *fit(text(row.source.label, style), labels, (" ", style)),
        (f" {charts.bar(share, width - labels - 8)}", "accent"),
        (f"{variance_share(result, row):5.1f} %", "faint"),
    ]


def budget_panel(result: Result | None, width: int, height: int) -> list[Line]:
    lines = [budget_line(result, row, width - 4) for row in result.budget] if result else []
    return box(f"Budget of {result.title}" if result else "Budget", lines, width, height)


def plot_panel(job: Job, result: Result | None, width: int, height: int) -> list[Line]:
    plot = job.evaluation.plot(result, latest=width)
    if plot is None:
        return box("Plot", [text("It appears with the first result.", "faint")], width, height)
    return box(plot.title, charts.scatter(plot, width - 4, height - 2), width, height)


def live_line(live: "Live") -> Line:
    """The value, its trend and age, and `ready` or the fault in a word."""
    value = "" if live.value is None else with_unit(f"{live.value:.7g}", live.unit)
    state = (str(live.fault), "warning") if live.fault else ("ready", "ok")
    flag = text(" FLAG", "warning") if live.flags else []
    trend = f" {_TRENDS[live.trend]}" if value else ""
    # A long fault's word takes the room of the value, which is then of no use.
    shown = f"{value + trend:>{24 - max(10, len(state[0]) + 5 * bool(flag))}}"
    shown = shown if len(shown + state[0]) <= 25 else ""
    return [(shown, "accent"), (f"{min(live.age, 999):3.0f} s ", "faint"), state, *flag]
