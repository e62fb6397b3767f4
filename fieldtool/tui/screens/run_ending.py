"""What is said when a run ends: its value, what is wrong with it if anything, and what is next."""

from fieldtool.entry.units import with_unit
from fieldtool.model.outcome import Run
from fieldtool.tui.host import host, say
from fieldtool.tui.open_session import OpenSession
from fieldtool.tui.widgets.run_summary import run_verdict


def aim_words(opened: OpenSession) -> str:
    return "".join(f", {with_unit(value, q.unit or '')}" for q, value in opened.procedure.aims)


def _following(opened: OpenSession, ended: Run) -> str:
    method, point = opened.method, opened.scope.point
    made = max((result.n for result in opened.results()), default=0)
    if point != ended.point:
        return f"NEXT {method.point_label.upper()}: {point}{aim_words(opened)}"
    if method.runs_a_point and made >= method.runs_a_point:
        verdict = opened.evaluation.verdict
        return f"{f'Verdict: {verdict}' if verdict else 'None is left to measure'}. F9 finishes"
    return "Go on with the next, or F9 to finish"


def announce(opened: OpenSession, ended: Run) -> None:
    evaluation, output = opened.evaluation, opened.method.results[0]
    words = f"Run {ended.number} is saved"
    if output.name in ended.values:
        value = with_unit(output.show(ended.values[output.name]), output.unit)
        words += f": {output.label} {value}"
    if (series := opened.sampler.series) and series.scope.run == ended.number:
        say(f"{words} so far, but its timed series goes on. Space stops it", "warning")
        host().bell()
        return
    finding, style = run_verdict(evaluation, ended)
    # What was said of the run before is no news.
    said_before = any(run_verdict(evaluation, r)[0] == finding for r in evaluation.runs[-2:-1])
    if alarming := style != "ok" and not said_before:
        style = "warning" if style == "faint" else style
        say(f"{words}, but {finding}. {_following(opened, ended)}", style)
    else:
        say(f"{words}. {_following(opened, ended)}")
    # At a new point, the rig must be set anew before the next reading.
    if alarming or opened.scope.point != ended.point:
        host().bell()
