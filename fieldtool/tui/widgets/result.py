"""The results of the point in hand."""

from collections.abc import Iterator

from fieldtool.errors import InputError
from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.messages import figure, gettext, joined, listed, ngettext, recorded
from fieldtool.model.outcome import Result, Status
from fieldtool.report import verdict_wording
from fieldtool.tui.language import on_screen
from fieldtool.tui.open_session import OpenSession
from fieldtool.tui.widgets.check_list import at_work, check_lines
from fieldtool.tui.widgets.lines import Line, length, spread, text, wrap
from fieldtool.tui.widgets.panel import Panel

_OUTCOMES = {"pass": "ok", "fail": "fail"}
_VERDICTS = {"pass": (gettext("agrees"), "ok"), "fail": (gettext("DISAGREES"), "fail")}


def statement_lines(result: Result, label: str, unit: str | None, width: int) -> list[Line]:
    """With its conformity, if it has limits."""
    name, statement = text(label), text(f" {on_screen(result.statement_in(unit))}", "value")
    if length(name + statement) <= width:
        lines = [spread(name, statement, min(width, 44))]
    else:
        lines = [name, spread([], statement, width)]
    if conformity := result.conformity:
        probability = joined(" ", ["P", verdict_wording.probability_words(conformity)])
        words = listed(
            [recorded(conformity.outcome), verdict_wording.limits_words(result), probability]
        )
        style = _OUTCOMES.get(conformity.outcome, "warning")
        lines += [text(" ") + line for line in wrap(words, width - 1, style)]
    return lines


def verdict_lines(evaluation: Evaluation, width: int) -> list[Line]:
    style, lines = _OUTCOMES.get(evaluation.verdict_today or "", "warning"), []
    for words in (evaluation.verdict_notice, *verdict_wording.verdict_sentences(evaluation)):
        lines += wrap(words, width, style) if words else []
    if evaluation.as_found and evaluation.as_found.verdict:
        as_found = gettext("As found: {verdict}", verdict=recorded(evaluation.as_found.verdict))
        lines += wrap(as_found, width, "faint")
    return lines


class ResultPanel(Panel):
    def show(self, opened: OpenSession, *, previewed: bool) -> None:
        results, run, unit = opened.results(), opened.procedure.run, opened.result_unit
        evaluation, first = opened.evaluation, next(iter(results), None)
        failures = at_work([check for check in run.checks if check.status is Status.FAIL])
        against = _against_counterparts(opened, first) if first else []

        def parts(width: int) -> Iterator[tuple[int, list[Line]]]:
            """Each with its rank. Where not all fit, those of the highest rank are left out."""
            for result in results:
                yield 0, statement_lines(result, result.output.label, unit, width)
                yield 4, wrap(result.remark, width, "faint") if result.remark else []
            if first is None:
                waiting = gettext("It appears here, with its uncertainty, once a run is complete.")
                yield 0, check_lines(failures, width)
                yield 5, [] if failures else wrap(waiting, width, "faint")
            else:
                yield 0, against
                yield 2, _basis_lines(first, width, with_runs=opened.method.needs_runs)
                if run.number and (deviation := first.deviation(run)) is not None:
                    value = figure(first.output.show(run.values[first.name]))
                    words = gettext(
                        "This run {value} {deviation:+z.2f} %", value=value, deviation=deviation
                    )
                    yield 1, wrap(words, width)
            for whole in (result for result in evaluation.results if result.parts):
                yield 3, statement_lines(whole, whole.output.label, unit, width)
            if evaluation.sealed_verdict:
                yield 0, wrap(verdict_wording.verdict_words(evaluation), width, "warning")
            elif verdict := evaluation.verdict:
                words = gettext("Verdict: {verdict}", verdict=recorded(verdict))
                yield 0, wrap(words, width, _OUTCOMES.get(verdict, "warning"))

        self.entitle(gettext("Result, with this entry") if previewed else gettext("Result"))
        self.paint(lambda width, height: _fitted(list(parts(width)), height))


def _basis_lines(result: Result, width: int, *, with_runs: bool) -> list[Line]:
    """The number of runs and the coverage: in one line, or else in one each."""
    runs = [ngettext("{n} run", "{n} runs", result.n)] if with_runs else []
    parts = [*runs, result.coverage]
    together = text(listed(parts), "faint")
    return [together] if length(together) <= width else [text(part, "faint") for part in parts]


def _fitted(parts: list[tuple[int, list[Line]]], height: int) -> list[Line]:
    most = max(rank for rank, _ in parts)
    while most and sum(len(lines) for rank, lines in parts if rank <= most) > height:
        most -= 1
    return [line for rank, lines in parts if rank <= most for line in lines]


def _against_counterparts(opened: OpenSession, result: Result) -> list[Line]:
    if opened.counterparts is None:
        return []
    try:
        standings = [*opened.counterparts.standings(opened.session, result.point or "")]
    except InputError as error:
        return [text(gettext("No En: {error}", error=error), "warning")]
    for point, row in standings:
        if point.measurand.name == result.name and row.En is not None:
            unclear = recorded(row.verdict) if row.verdict else gettext("no verdict")
            verdict = _VERDICTS.get(row.verdict or "", (unclear, "warning"))
            En = [(figure(f"En {row.En:+z.2f} "), "value"), verdict]
            other = gettext("with {participant}", participant=opened.counterparts.title)
            return [En, [("  ", ""), (other, "faint")]]
    return [text(gettext("No En: not measured there"), "warning")]
