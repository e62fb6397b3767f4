"""A session as plain text."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from fieldtool.entry.units import symbol, with_unit
from fieldtool.evaluation.advice import advice, variance_share
from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.messages import gettext, joined, listed, named, recorded
from fieldtool.model.method import Method
from fieldtool.model.outcome import Result, Run
from fieldtool.model.quantity import Quantity
from fieldtool.record.events import Event
from fieldtool.record.state import SESSION
from fieldtool.report import event_wording, uncertainty_wording, verdict_wording, wording
from fieldtool.report.aligned import aligned, indented
from fieldtool.report.bench_text import bench_text
from fieldtool.session.audit.notices import first_notices
from fieldtool.session.audit.replay import Replay
from fieldtool.session.audit.seals import entered_once, standing
from fieldtool.session.session import Session
from fieldtool.text import columns

if TYPE_CHECKING:
    from fieldtool.evaluation.monte_carlo import Simulations

_RUNS_ACROSS = 5


def result_lines(evaluation: Evaluation, unit: str | None = None) -> list[str]:
    rows = (
        (r.title, r.statement_in(unit), verdict_wording.conformity_words(r), r.remark)
        for r in evaluation.results
    )
    lines = [*aligned(rows, "<<<<"), *verdict_wording.verdict_sentences(evaluation)]
    if evaluation.as_found is None:
        return lines
    found = indented(result_lines(evaluation.as_found, unit))
    left = indented(lines or [gettext("nothing is measured yet")])
    return [gettext("As found:"), *found, gettext("As left:"), *left]


def _requirements(evaluation: Evaluation) -> list[str]:
    found = evaluation.judgement.requirements if evaluation.judgement else ()
    rows = [(each.subject, each.figure, each.limit, each.status) for each in found]
    return ["Requirements", *indented(columns(rows, "<<<<"))] if rows else []


def verdict_lines(session: Session) -> list[str]:
    """A comparison's verdict; or a session's at each point of the comparison that it follows."""
    if not (session.is_comparison or session.state.against):
        return []
    from fieldtool.report import comparison_text

    return comparison_text.standing_lines(session)


def missing_line(evaluation: Evaluation) -> list[str]:
    if not evaluation.missing:
        return []
    return [gettext("Incomplete; missing: {names}", names=listed(map(named, evaluation.missing)))]


def read_back_lines(session: Session) -> list[str]:
    rows = [
        (
            str(entry.seq),
            entry.name,
            event_wording.stated(session.method, entry.current),
            "" if entry.scope == SESSION else str(entry.scope),
            f"position {entry.position}" if entry.position else "",
        )
        for entry in entered_once(session)
    ]
    title = "Entered only once, the most influential first; check each against its source:"
    return [title, *indented(columns(rows, "><<<<")), ""] if rows else []


def brief_text(
    session: Session, simulations: "Simulations", unit: str | None = None
) -> Iterator[str]:
    """A few lines, for one of many files."""
    evaluation = session.evaluate()
    origin = recorded(session.state.origin or "")
    yield joined(
        ": ", [str(session.path), listed([session.method.name, origin, standing(session)])]
    )
    yield from indented(first_notices(session))
    if session.is_bench:
        yield from indented(bench_text(session))
        return
    yield from indented(result_lines(evaluation, unit) + missing_line(evaluation))
    if session.is_comparison:
        yield from indented(verdict_lines(session))
    yield from (f"  {name}: {simulation}" for (name, _), simulation in simulations.items())
    failed = (check for check in evaluation.checks if not check.passed)
    yield from indented(joined(" ", [wording.MARKS[c.status], c.located]) for c in failed)


def full_text(
    session: Session, simulations: "Simulations", unit: str | None = None
) -> Iterator[str]:
    evaluation = session.evaluate()
    yield f"{session.method.title}: {session.path} ({standing(session)})"
    yield from first_notices(session)
    if notice := wording.origin_notice(session.state):
        yield notice
    if session.is_comparison:
        from fieldtool.report.comparison_text import record_text

        yield from ("", *record_text(session))
        return
    if session.is_bench:
        yield from ("", *bench_text(session))
        return
    sections = [
        result_lines(evaluation, unit) + missing_line(evaluation),
        _requirements(evaluation),
        _steps(evaluation),
        *(_budget(r, simulations) for r in evaluation.results),
        columns(((wording.MARKS[c.status], c.located) for c in evaluation.checks), "<<"),
    ]
    for section in filter(None, sections):
        yield ""
        yield from section


def _steps(evaluation: Evaluation) -> list[str]:
    """Every step for every run, a few runs to a table."""
    runs = [*evaluation.runs, *evaluation.without_runs]
    lines: list[str] = []
    for start in range(0, len(runs), _RUNS_ACROSS):
        lines += ["", *_step_table(evaluation.method, runs[start : start + _RUNS_ACROSS])]
    return lines[1:]


def _step_table(method: Method, runs: Sequence[Run]) -> list[str]:
    rows = [
        [output.label, symbol(output.unit)]
        + [
            output.show(run.values[output.name]) if output.name in run.values else ""
            for run in runs
        ]
        for output in (*method.steps, *method.results)
        if any(output.name in run.values for run in runs)
    ]
    if not rows:
        return []
    names = [wording.run_heading(run) if run.number else "" for run in runs]
    heads = [["", "", *head] for head in (names, [run.point or "" for run in runs]) if any(head)]
    return columns(heads + rows, "<<" + ">" * len(runs))


def _budget(result: Result, simulations: "Simulations") -> list[str]:
    rows = [
        (
            row.source.name,
            with_unit(f"{row.u:.3g}", row.source.unit),
            f"{row.sensitivity:.4g}",
            f"{row.contribution:.3g}",
            f"{variance_share(result, row):.1f} %",
            row.source.origin,
        )
        for row in result.budget
    ]
    head = ("source", "u", "sensitivity", "contribution", "share", "from")
    simulation = simulations.get((result.name, result.point))
    return [
        f"Budget of {result.title}, {with_unit(f'{result.value:.8g}', result.unit)}",
        *indented(
            [uncertainty_wording.uncertainty_words(result), *columns([head, *rows], "<<>>><")]
        ),
        *indented([advice(result), *([str(simulation)] if simulation else [])]),
    ]


def event_line(session: Session, event: Event) -> str:
    what = event_wording.describe(session.method, session.state, event)
    where, whence = event_wording.place(event), event_wording.provenance(event)
    if where and event["kind"] != "void":
        what = f"{where}: {what}"
    stamp = f"{event['seq']:>4}  {event['time'].isoformat(' ')}  {event['operator']}"
    return f"{stamp}  {what}  [{whence}]" if whence else f"{stamp}  {what}"


def timeline(replay: Replay) -> Iterator[str]:
    for seq in range(1, len(replay.events) + 1):
        moves = replay.step_to(seq)
        yield event_line(replay.session, replay.event)
        if moves:
            yield f"      {'; '.join(moves)}"
    # What comes before the damage is not the session's result, nor its standing.
    if not replay.damage:
        yield from ("", *brief_text(replay.session, {}))


def method_text(method: Method) -> Iterator[str]:
    yield from (f"{method.name}: {method.summary}", "", *indented(method.formula.split("\n")), "")
    rows = [
        (
            f"{quantity.name} *" if quantity.condition else quantity.name,
            quantity.label,
            symbol(quantity.unit or ""),
            _choices_and_default(quantity),
        )
        for quantity in method.declared
    ]
    yield from columns([("name", "label", "unit", "choices and default"), *rows], "<<<<")
    if any(quantity.condition for quantity in method.declared):
        yield from ("", "* A condition: it carries forward from run to run.")
    results = (*method.results, *(overall.output for overall in method.overall))
    if results:
        yield from ("", f"Results: {', '.join(output.name for output in results)}")


def _choices_and_default(quantity: Quantity) -> str:
    parts = " or ".join(quantity.choices), uncertainty_wording.default_words(quantity)
    return "; ".join(filter(None, parts))
