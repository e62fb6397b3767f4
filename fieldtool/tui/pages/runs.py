"""The runs page: each run's deviation from its mean, and the plot."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from fieldtool.model.outcome import Output, Run
from fieldtool.report import wording
from fieldtool.tui import dialogs, panels
from fieldtool.tui.drawing.lines import Line, box, text
from fieldtool.tui.page import Action
from fieldtool.tui.pages.listing import ListPage

if TYPE_CHECKING:
    from fieldtool.tui.workspace import Workspace


class RunsPage(ListPage):
    def __init__(self, workspace: "Workspace") -> None:
        super().__init__(workspace, at_end=True)

    def count(self) -> int:
        return len(self.job.evaluation.runs)

    def _run(self) -> Run | None:
        return self.job.evaluation.runs[self.index] if self.count() else None

    def _outputs(self) -> Sequence[Output]:
        return self.job.session.method.results[:2]

    def help(self) -> Sequence[str]:
        return (
            "# Runs",
            "Each run's deviation is from the mean of its point's complete, unvoided runs.",
            "Enter opens a run, to see or amend its readings. F8 voids it, with a reason: it stays"
            " in the record, and the conditions read in it still carry forward.",
        )

    def own_actions(self) -> list[Action]:
        run = self._run()
        if run is None or run.number is None:
            return []
        actions = [Action("Open the run", partial(self._open, run), "enter")]
        if self.job.writable and not run.void:
            actions.append(
                Action("Void the run", partial(dialogs.void, self.job, run.number), "f8")
            )
        return actions

    def _open(self, run: Run) -> None:
        self.job.scope = run.facts.scope
        self.workspace.back_to_run(resume=True)

    def item_line(self, index: int, width: int) -> Line:
        evaluation, state = self.job.evaluation, self.job.session.state
        run = evaluation.runs[index]
        remarks = [check.message for check in run.checks if not check.passed]
        if run.void:
            remarks = [state.voids[run.number or 0]["reason"]]
        elif run.missing:
            remarks.append(f"missing {', '.join(wording.missing_words(evaluation, run))}")
        serves = (q for q in evaluation.method.declared if q.serves_all and q.name in run.used)
        what = [f"{q.label} {run.used[q.name]:g}" for q in serves] or [run.point or ""]
        line = panels.run_line(evaluation, run, self._outputs())
        return [*line, (f"  {' · '.join(filter(None, what + remarks))}", "faint")]

    def body(self, width: int, height: int) -> list[Line]:
        top = min(max(self.count(), 1) + 3, height // 2)
        head = text(
            "run" + "".join(f"{o.label:>8} " for o in self._outputs()) + "deviation", "faint"
        )
        lines = (
            [head, *self.item_lines(width - 4, top - 3)]
            if self.count()
            else [text("None yet", "faint")]
        )
        run = self._run()
        result = next(
            (r for r in self.job.evaluation.results if run and r.point == run.point), None
        )
        table = box("Runs", lines, width, top, corner=self.scroll.sign, edge="focus")
        return table + panels.plot_panel(self.job, result, width, height - top)
