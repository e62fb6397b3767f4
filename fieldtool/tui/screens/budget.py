"""The budget screen: the sources as bars, what to improve, and Monte Carlo."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from fieldtool.entry.units import with_unit
from fieldtool.evaluation.advice import advice
from fieldtool.messages import figure, gettext, pgettext, recorded
from fieldtool.model.outcome import Result
from fieldtool.model.quantity import Quantity, Stage
from fieldtool.report import uncertainty_wording
from fieldtool.tui.flows import auditing
from fieldtool.tui.host import flow
from fieldtool.tui.language import on_screen
from fieldtool.tui.open_session import OpenSession
from fieldtool.tui.screens.frame import as_heading
from fieldtool.tui.screens.session_screen import SessionScreen
from fieldtool.tui.widgets.budget_bars import budget_line
from fieldtool.tui.widgets.character_plot import histogram
from fieldtool.tui.widgets.lines import Line, length, text, wrap
from fieldtool.tui.widgets.lists import RowList
from fieldtool.tui.widgets.panel import Panel
from fieldtool.uncertainty.budget import BudgetRow
from fieldtool.uncertainty.rounding import to_place_of

# Beyond this width, a source's row also says how its uncertainty was stated.
_WIDE = 100


class BudgetScreen(SessionScreen):
    AUTO_FOCUS = "RowList"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "enter",
            "certify",
            pgettext("key", "Certificate"),
            tooltip=gettext("States the source's uncertainty."),
        ),
        Binding("tab", "next_result", pgettext("key", "Next result")),
        Binding(
            "f8",
            "simulate",
            pgettext("key", "Monte Carlo"),
            tooltip=gettext("Checks the interval by random trials."),
        ),
    ]

    def __init__(self, opened: OpenSession) -> None:
        super().__init__(opened)
        results, own = opened.evaluation.results, opened.results()
        self._which = results.index(own[0]) if own else 0
        self._list = RowList(lambda: len(self._budget), self._line)
        self._advice = Panel(id="advice", classes="box")
        self._trials = Panel(id="trials", classes="box")
        self._trials.entitle(gettext("Monte Carlo"))

    def compose_body(self) -> ComposeResult:
        yield from (self._list, self._advice, self._trials)

    @property
    def _result(self) -> Result | None:
        results = self.opened.evaluation.results
        return results[self._which % len(results)] if results else None

    @property
    def _budget(self) -> Sequence[BudgetRow]:
        return result.budget if (result := self._result) else ()

    def _line(self, index: int, width: int) -> Line:
        result, row = self._result, self._budget[index]
        assert result is not None
        if width > _WIDE:
            origin = on_screen(uncertainty_wording.source_words(row)).ljust(42)
        else:
            origin = on_screen(recorded(row.source.origin)).ljust(11)
        digits = on_screen(figure(to_place_of(row.contribution, result.u / 10)))
        figures = [(f"{digits:>10} ", "value"), (origin, "faint")]
        return budget_line(result, row, width - length(figures)) + figures

    def draw_body(self) -> None:
        opened, result = self.opened, self._result
        change, outcome = opened.trials or (None, "")
        simulated = bool(result) and opened.session.state.changes[-1:] == [change]
        self._trials.display, self._advice.display = simulated, not simulated
        self._list.redraw()
        if result is None:
            self._list.entitle(gettext("Budget"))
            self._advice.paint(
                lambda *_: [text(gettext("It appears with the first result."), "faint")]
            )
            return
        statement = result.statement_in(opened.result_unit)
        self._list.entitle(
            gettext("Budget of {result}: {statement}", result=result.title, statement=statement)
        )
        summary = uncertainty_wording.uncertainty_words(result)
        sentence = advice(result)
        self._advice.paint(
            lambda width, _: wrap(summary, width, "faint") + wrap(sentence, width, "note")
        )
        key = result.name, result.point
        trials = (
            outcome
            if isinstance(outcome, str)
            else outcome.get(key, gettext("It has no uncertainty."))
        )

        def draw(width: int, height: int) -> list[Line]:
            if isinstance(trials, str):
                return wrap(trials, width, "note")
            words = wrap(str(trials), width, "ok" if trials.agrees else "warning")
            return histogram(trials, width, height - len(words)) + words

        self._trials.paint(draw)

    def notice(self) -> tuple[str, str] | None:
        """The chosen source's figures, which may need more than a hint's one line."""
        if not self._budget:
            return None
        row = self._budget[self._list.index]
        words = gettext(
            "u {u}, sensitivity {sensitivity:.4g} · {source}",
            u=with_unit(f"{row.u:.3g}", row.source.unit),
            sensitivity=row.sensitivity,
            source=uncertainty_wording.source_words(row),
        )
        return words, "faint"

    def help_text(self) -> Sequence[str]:
        return (
            as_heading(gettext("Budget")),
            gettext(
                "Each bar is a source's contribution: its standard uncertainty times the model's"
                " sensitivity to it. The percentage is its share of the variance."
            ),
            gettext(
                "A source is common to all runs, and does not shrink with their number. One marked"
                " default rests on the method's own figure, until you enter a certificate's."
            ),
        )

    def _certifiable(self) -> Quantity | None:
        opened, result = self.opened, self._result
        if not (opened.writable and result and result.budget):
            return None
        quantity = opened.method.quantities.get(
            self._budget[self._list.index].source.quantity or ""
        )
        of_another_point = quantity and quantity.stage is Stage.POINT
        return None if of_another_point and result.point != opened.scope.point else quantity

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        match action:
            case "certify":
                return self._certifiable() is not None
            case "next_result":
                return len(self.opened.evaluation.results) > 1
            case "simulate":
                return self._result is not None
        return super().check_action(action, parameters)

    def action_next_result(self) -> None:
        self._which += 1

    @flow
    async def action_certify(self) -> None:
        from fieldtool.tui.flows.rigs import certify

        if quantity := self._certifiable():
            await certify(self.opened, quantity)

    @flow
    async def action_simulate(self) -> None:
        await auditing.monte_carlo(self.opened)
