"""The budget page: the sources as bars, what to improve, and Monte Carlo."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from fieldtool.entry.units import with_unit
from fieldtool.evaluation.advice import advice
from fieldtool.model.outcome import Result
from fieldtool.report import wording
from fieldtool.tui import dialogs, panels
from fieldtool.tui.drawing import charts
from fieldtool.tui.drawing.lines import Line, box, text, wrap
from fieldtool.tui.page import Action
from fieldtool.tui.pages.listing import ListPage
from fieldtool.tui.simulation import Simulation
from fieldtool.uncertainty.rounding import to_place_of

if TYPE_CHECKING:
    from fieldtool.tui.workspace import Workspace


class BudgetPage(ListPage):
    def __init__(self, workspace: "Workspace") -> None:
        super().__init__(workspace)
        results, own = self.job.evaluation.results, self.job.results()
        self._which = results.index(own[0]) if own else 0

    def _result(self) -> Result | None:
        results = self.job.evaluation.results
        return results[self._which % len(results)] if results else None

    def count(self) -> int:
        result = self._result()
        return len(result.budget) if result else 0

    def help(self) -> Sequence[str]:
        return (
            "# Budget",
            "Each bar is a source's contribution: its standard uncertainty times the model's"
            " sensitivity to it. The percentage is its share of the variance.",
            "A source is common to all runs, and does not shrink with their number. One marked"
            " default rests on the method's own figure: Enter puts a certificate's in its place.",
            "F8 checks the interval by Monte Carlo, drawing each source from its own distribution.",
        )

    def own_actions(self) -> list[Action]:
        job, result = self.job, self._result()
        if result is None:
            return []
        actions = []
        name = result.budget[self.index].source.quantity if result.budget else None
        if job.writable and name and result.point == job.scope.point:
            certificate = partial(
                dialogs.state_uncertainty, job, job.session.method.quantities[name]
            )
            actions.append(Action("Certificate", certificate, "enter"))
        if job.evaluation.results[1:]:
            actions.append(
                Action("Next result", partial(setattr, self, "_which", self._which + 1), "tab")
            )
        return [*actions, Action("Monte Carlo", self._simulate, "f8")]

    def _simulate(self) -> None:
        if self.workspace.simulation:
            self.workspace.simulation.cancel()
        self.workspace.simulation = Simulation(self.job)

    def item_line(self, index: int, width: int) -> Line:
        result = self._result()
        assert result is not None
        row = result.budget[index]
        wide = width > 100
        origin = f"{wording.source_words(row):<42}" if wide else f"{row.source.origin:<11}"
        bars = panels.budget_line(result, row, width - len(origin) - 11)
        return [
            *bars,
            (f"{to_place_of(row.contribution, result.u / 10):>10} ", "value"),
            (origin, "faint"),
        ]

    def hint(self) -> Line:
        result = self._result()
        if not (result and result.budget):
            return []
        row = result.budget[self.index]
        u = with_unit(f"{row.u:.3g}", row.source.unit)
        return text(
            f"u {u}, sensitivity {row.sensitivity:.4g} · {wording.source_words(row)}", "faint"
        )

    def _trials_panel(self, result: Result, width: int, height: int) -> list[Line]:
        simulation = self.workspace.simulation
        if not (simulation and simulation.fits(self.job)):
            return []
        trials = simulation.of(result)
        if isinstance(trials, str):
            return box("Monte Carlo", wrap(trials, width - 4, "note"), width, 3)
        words = wrap(str(trials), width - 4, "ok" if trials.agrees else "warning")
        chart = charts.histogram(trials, width - 4, height - 2 - len(words))
        return box("Monte Carlo", chart + words, width, height)

    def body(self, width: int, height: int) -> list[Line]:
        result = self._result()
        if result is None:
            return box(
                "Budget", [text("It appears with the first result.", "faint")], width, height
            )
        trials = self._trials_panel(result, width, height * 9 // 20)
        height -= len(trials)
        head = wrap(wording.uncertainty_words(result), width - 4, "faint")
        sentence = wrap(advice(result), width - 4, "note")
        room = height - 2 - len(head) - len(sentence)
        bars = self.item_lines(width - 4, room)
        lines = [*head, *bars, *([[]] if len(bars) < room else []), *sentence]
        title = f"Budget of {result.title}: {result.statement_in(self.job.unit)}"
        return box(title, lines, width, height, corner=self.scroll.sign, edge="focus") + trials
