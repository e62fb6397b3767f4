"""Each run in a line: its values, its deviation, and what is wrong with it in words."""

from collections.abc import Sequence

from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.messages import figure, gettext, joined, pgettext, shown
from fieldtool.model.outcome import Output, Run
from fieldtool.report import verdict_wording, wording
from fieldtool.tui.language import on_screen
from fieldtool.tui.widgets.lines import Line, length, text, wrap
from fieldtool.tui.widgets.panel import Panel

# Up to this width, the panel of runs shows only the first result.
_NARROW = 44


def run_figures(evaluation: Evaluation, run: Run, outputs: Sequence[Output]) -> Line:
    line = text(f"{run.number:>2}", "faint")
    for output in outputs:
        value = output.show(run.values[output.name]) if output.name in run.values else "-"
        line.append((figure(f"{value:>8} "), "faint" if run.void else "value"))
    mean = (r for r in evaluation.results if (r.name, r.point) == (outputs[0].name, run.point))
    deviation = None if run.void else next((result.deviation(run) for result in mean), None)
    return [*line, (" " * 8 if deviation is None else figure(f"{_percent(deviation)} % "), "")]


def _percent(deviation: float) -> str:
    """In five cells, so that the columns hold."""
    if abs(deviation) < 9.995:
        return f"{deviation:+z5.2f}"
    if abs(deviation) < 99.95:
        return f"{deviation:+z5.1f}"
    return f"{deviation:+z5.0f}"


def run_label(evaluation: Evaluation, run: Run, *, short: bool = False) -> str:
    """A standard's value, or else the run's point."""
    serves = (q for q in evaluation.method.declared if q.serves_all and q.name in run.used)
    values = (
        joined(" ", [q.unit if short else q.label, shown(run.used[q.name], "g")]) for q in serves
    )
    return joined(" ", values) or run.point or ""


def label_width(evaluation: Evaluation) -> int:
    return max((len(result.point or "") for result in evaluation.results), default=0)


def run_verdict(evaluation: Evaluation, run: Run) -> tuple[str, str]:
    """The words, and their style."""
    if run.void:
        return pgettext("run", "void"), "warning"
    if run.number in evaluation.sat_out:
        return gettext("took no part"), "faint"
    needs = ""
    if run.missing and evaluation.method.results[0].name not in run.values:
        needs = gettext("needs {quantity}", quantity=wording.missing_words(evaluation, run)[0])
    if (verdict := evaluation.verdict_on(run)) and not verdict.passed:
        return joined("; ", [needs, verdict.in_its_run]), verdict.status.value
    if needs:
        return needs, "faint"
    for result in evaluation.results:
        limits, value = result.conformity, run.values.get(result.name)
        if result.point == run.point and limits and value is not None and not limits.holds(value):
            return gettext(
                "beyond {limits}", limits=verdict_wording.limits_words(result)
            ), "warning"
    return pgettext("run", "ok"), "ok"


class RunsPanel(Panel):
    """The latest runs."""

    def show(self, evaluation: Evaluation) -> None:
        def draw(width: int, height: int) -> list[Line]:
            outputs, lines = evaluation.method.results[: 2 if width > _NARROW else 1], list[Line]()
            labels = label_width(evaluation) if width > _NARROW else 0
            for run in reversed(evaluation.runs):
                line = run_figures(evaluation, run, outputs)
                label = on_screen(run_label(evaluation, run, short=True))
                named = line + text(f"{label:<{labels}} " if label else "", "faint")
                words, style = run_verdict(evaluation, run)
                own = [named + text(words, style)]
                if length(own[0]) > width:
                    # A label that has no room beside the figures goes below, with the verdict.
                    fits = length(named) <= width
                    below = wrap(words if fits else joined(" ", [label, words]), width - 3, style)
                    own = [named if fits else line, *(text("   ") + rest for rest in below)]
                if lines and len(own + lines) > height:
                    break
                lines = own + lines
            return lines or [text(gettext("None yet"), "faint")]

        self.entitle(gettext("Runs"))
        self.paint(draw)
