"""What is said when a run ends: its value, what is wrong with it if anything, and what is next."""

from contextlib import suppress

from fieldtool.entry.units import with_unit
from fieldtool.messages import gettext, in_capitals, joined, recorded
from fieldtool.model.outcome import Run
from fieldtool.record.state import Scope
from fieldtool.text import first_of
from fieldtool.tui.dialogs.choice import Choice, Decide
from fieldtool.tui.flows import amendments
from fieldtool.tui.host import DeclinedError, ask, host, say
from fieldtool.tui.open_session import OpenSession
from fieldtool.tui.widgets.run_summary import run_verdict


def aim_words(opened: OpenSession) -> str:
    """What the rig is to be set to, each value after a comma: it goes on from a point's label."""
    aims = (with_unit(value, quantity.unit or "") for quantity, value in opened.procedure.aims)
    return joined("", (joined("", [", ", aim]) for aim in aims))


def _following(opened: OpenSession, ended: Run) -> str:
    method, point = opened.method, opened.scope.point
    mounted = (item for item in opened.whole.session.items if not item.state.removal)
    views = [opened.at(item.state.position) for item in mounted]
    made = min((max((r.n for r in view.results()), default=0) for view in views), default=0)
    if point != ended.point:
        label = joined("", [point, aim_words(opened)])
        return gettext("NEXT {noun}: {label}", noun=in_capitals(method.point_label), label=label)
    if method.plan and made >= method.plan.runs_wanted(ended.facts):
        verdict = None if opened.session.state.position else opened.evaluation.verdict
        if verdict:
            return gettext("Verdict: {verdict}. F9 finishes", verdict=recorded(verdict))
        return gettext("None is left to measure. F9 finishes")
    return gettext("Go on with the next, or F9 to finish")


async def end_run(opened: OpenSession, ended: Scope) -> None:
    """A run that was at another planned point is moved there with one key."""
    # On a bench, only a meter's view of the run has its flow.
    meters = [m for m in opened.session.meters if "error" in m.evaluator.run(ended).values]
    opened = opened.at(meters[-1].number) if meters else opened
    session, number = opened.session, ended.run or 0
    if label := opened.method.belongs_at(session.evaluator.run(ended)):
        choices = [
            Choice(
                gettext("Move run {run} to {label}, and go on there", run=number, label=label), True
            ),
            Choice(gettext("Leave it under {label}", label=ended.point), False),
        ]
        title = gettext("Run {run} is saved, but was run at {label}", run=number, label=label)
        host().bell()
        with suppress(DeclinedError):
            if await ask(Decide(title, choices)):
                reason = gettext("it was run at that flow")
                await amendments.move_to(opened, number, label, reason)
    _announce(opened, session.evaluator.run(session.state.run_scopes[number]), ended.point)


def _announce(opened: OpenSession, ended: Run, expected: str | None) -> None:
    evaluation, output = opened.evaluation, opened.method.results[0]
    if ended.point == expected:
        words = gettext("Run {run} is saved", run=ended.number)
    else:
        words = gettext("Run {run} is saved under {label}", run=ended.number, label=ended.point)
    if opened.session.state.position:
        _announce_on_a_bench(opened, ended, words)
        return
    if output.name in ended.values:
        value = with_unit(output.show(ended.values[output.name]), output.unit)
        words = joined(": ", [words, joined(" ", [output.label, value])])
    if (series := opened.sampler.series) and series.scope.run == ended.number:
        say(
            gettext("{saved} so far, but its timed series goes on. Space stops it", saved=words),
            "warning",
        )
        host().bell()
        return
    finding, style = run_verdict(evaluation, ended)
    # What was said of the run before is no news.
    said_before = any(run_verdict(evaluation, r)[0] == finding for r in evaluation.runs[-2:-1])
    alarming = style != "ok" and not said_before
    if alarming:
        words = gettext("{saved}, but {finding}", saved=words, finding=finding)
        style = "warning" if style == "faint" else style
    say(joined(". ", [words, _following(opened, ended)]), style if alarming else "ok")
    # At a new point, the rig must be set anew before the next reading.
    if alarming or opened.scope.point != ended.point:
        host().bell()


def _announce_on_a_bench(opened: OpenSession, ended: Run, words: str) -> None:
    """The grid has the errors. What points at the standard, or at a leak, comes first."""
    from fieldtool.session.bench.standing import row_checks

    bench = opened.whole.session
    findings = [check.message for check in row_checks(bench) if check.point == ended.point]
    for meter in bench.meters:
        run = meter.evaluator.run(ended.facts.scope)
        finding, style = run_verdict(meter.evaluate(), run)
        if style != "ok" and "error" in run.values and not run.void:
            findings.append(
                gettext("position {position}: {finding}", position=meter.number, finding=finding)
            )
    if findings:
        words = gettext("{saved}, but {finding}", saved=words, finding=first_of(findings, 1))
    say(joined(". ", [words, _following(opened, ended)]), "warning" if findings else "ok")
    if findings or opened.scope.point != ended.point:
        host().bell()
