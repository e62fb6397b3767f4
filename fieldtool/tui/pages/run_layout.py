"""How the run page shares a terminal between its form, its results and its charts."""

from fieldtool.report import wording
from fieldtool.tui import panels
from fieldtool.tui.drawing.lines import Line, beside, box
from fieldtool.tui.form import NARROWEST
from fieldtool.tui.job import Job

_FORM_WITH_LIVE_VALUES = 82
_NARROWEST_RUNS = 29
_HEIGHT_FOR_CHARTS = 30
_WIDTH_FOR_CHECKS = 120


class RunLayout:
    """Three bands: the form and the runs; corrections and results; charts, or a line of checks."""

    def __init__(self, job: Job, width: int, height: int) -> None:
        self._job, self._method, self._width = job, job.session.method, width
        self._results_height = max(
            7,
            min(9, (len(self._method.steps) + 1) // 2 + 2, height - 7),
            0 if self._method.needs_runs else len(self._method.results) + 4,
        )
        rest = height - self._results_height
        self._charts_height = max(10, rest - 18) if height >= _HEIGHT_FOR_CHARTS else 0
        self.form_height = rest - (self._charts_height or 1)

    def form_width(self, *, with_live_values: bool) -> int:
        needs = _FORM_WITH_LIVE_VALUES if with_live_values else NARROWEST
        with_runs = self._method.needs_runs and self._width - needs >= _NARROWEST_RUNS
        return max(needs, self._width * 3 // 5) if with_runs else self._width

    def form(self, fields: list[Line], width: int, scroll_sign: str) -> list[Line]:
        run, height = self._job.procedure.run, self.form_height
        title = f"Run {run.number}{', VOID' * run.void}" if run.number else self._method.title
        title += f" · {self._method.point_label} {run.point}" if run.point else ""
        missing = ", ".join(wording.missing_words(self._job.evaluation, run))
        foot = [("Missing: ", "note"), (missing, "faint")] if missing else None
        form = box(title, fields, width, height, foot=foot, corner=scroll_sign, edge="focus")
        rest = self._width - width
        return beside(form, panels.runs_panel(self._job, rest, height)) if rest else form

    def results(self, *, previewed: bool) -> list[Line]:
        job, width, height = self._job, self._width, self._results_height
        run, steps = job.procedure.run, self._method.steps
        with_checks = self._charts_height and width >= _WIDTH_FOR_CHECKS
        steps_width = min(54, width - 30 if len(steps) > height - 2 else width * 9 // 20)
        result_width = 40 if with_checks else width - steps_width
        corrections = panels.step_lines(steps, run, steps_width - 4, height - 2)
        result = panels.result_lines(job, run, result_width - 4)
        boxes = [
            box("Corrections", corrections, steps_width, height),
            box("Result, with this entry" if previewed else "Result", result, result_width, height),
        ]
        if with_checks:
            rest = width - steps_width - result_width
            checks = panels.check_lines(job.evaluation.checks, rest - 4)
            boxes.append(box("Checks", checks, rest, height))
        return beside(*boxes)

    def charts(self) -> list[Line]:
        if not self._charts_height:
            return []
        first, half = next(iter(self._job.results()), None), self._width // 2
        return beside(
            panels.budget_panel(first, half, self._charts_height),
            panels.plot_panel(self._job, first, self._width - half, self._charts_height),
        )

    def checks(self) -> list[Line]:
        return [panels.checks_in_brief(self._job.evaluation.checks, self._width)]
