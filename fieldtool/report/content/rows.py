"""A session or a comparison as rows for a spreadsheet. Numbers are unrounded."""

from collections.abc import Iterator, Sequence
from typing import Any

from fieldtool.comparison.compare import Comparison
from fieldtool.comparison.compared_point import ComparedPoint
from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.messages import gettext, joined, listed, lowered, named, pgettext, recorded
from fieldtool.model.outcome import Result, Run, Status
from fieldtool.model.typed_values import show
from fieldtool.record.events import Event
from fieldtool.record.state import Entry, State
from fieldtool.report import event_wording, verdict_wording
from fieldtool.report.comparison_headline import VERDICTS, headline, warnings
from fieldtool.report.comparison_text import reference_name
from fieldtool.report.content import history
from fieldtool.session.audit.seals import standing
from fieldtool.session.session import Session

# fmt: off
SESSION_COLUMNS = (
    "record", "point", "run", "name", "value", "unit", "u", "k", "U", "n", "status", "text",
    "source", "seq", "time", "operator", "lower", "upper", "probability", "outcome",
)
BENCH_COLUMNS = ("position", "item", *SESSION_COLUMNS)
COMPARISON_COLUMNS = (
    "record", "point", "name", "participant", "second", "value", "unit", "u", "d", "U_d", "En",
    "verdict", "in_reference", "chi2", "p", "tau", "status", "text", "u_base", "u_repeat",
    "u_transfer", "u_drift",
)
# fmt: on
_CURRENT, _VOID = pgettext("entry", "current"), pgettext("run", "void")
_CHECK_STATUSES = {
    Status.OK: pgettext("check", "ok"),
    Status.NOTE: gettext("note"),
    Status.WARNING: gettext("warning"),
    Status.FAIL: pgettext("check", "fail"),
}

# A row by its columns; those that it lacks are empty.
Line = dict[str, Any]


def session_lines(session: Session) -> list[Line]:
    evaluation = session.evaluate()
    as_found = evaluation.as_found.results if evaluation.as_found else ()
    return [
        *standing_lines(session),
        *(event_line(session, event) for event in session.state.events[1:]),
        *_runs(evaluation),
        *(result_line(session, result) for result in evaluation.results),
        *(result_line(session, r) | {"record": "result_as_found"} for r in as_found),
        *check_lines(evaluation),
    ]


def bench_lines(bench: Session) -> list[Line]:
    lines = list(standing_lines(bench))
    for event in bench.state.events[1:]:
        lines.append(event_line(bench, event) | {"position": event.get("position")})
    for meter in bench.meters:
        evaluation = meter.evaluate()
        own = [
            *(result_line(meter, result) for result in evaluation.results),
            *check_lines(evaluation),
        ]
        lines += (line | {"position": meter.number, "item": meter.item} for line in own)
    return lines


def _status(state: State) -> str:
    return lowered(listed(history.stamps(state))) or gettext("sealed")


def standing_lines(session: Session) -> Iterator[Line]:
    words = gettext(
        "{file}, report {number}: {standing}",
        file=session.path.name,
        number=history.identity(session),
        standing=standing(session),
    )
    status = _status(session.state)
    yield {"record": "session", "name": session.method.name, "status": status, "text": words}
    yield from ({"record": "notice", "text": notice} for notice in history.notices(session))


def event_line(session: Session, event: Event) -> Line:
    state = session.state
    line = {key: event.get(key) for key in ("run", "name", "value", "unit", "seq", "operator")}
    line |= {"record": event["kind"], "time": event["time"].isoformat()}
    if event["kind"] != "reading":
        line["text"] = event_wording.describe(session.method, state, event)
    if entry := state.entries.get(event["seq"]):
        line |= entry.scope._asdict() | {"name": named(entry.name)}
        if isinstance(event.get("value"), str):
            quantity = session.method.quantities[entry.name]
            line["value"] = show(quantity, event["value"])
        line |= {
            "status": _entry_status(state, entry, event),
            "source": event_wording.provenance(event),
        }
    return line


def _entry_status(state: State, entry: Entry, version: Event) -> str:
    if entry.withdrawn:
        return gettext("withdrawn")
    if version is not entry.current:
        return pgettext("entry", "superseded")
    return _VOID if entry.scope.run in state.voids else _CURRENT


def run_status(run: Run) -> str:
    if run.void:
        return _VOID
    return gettext("incomplete") if run.missing else _CURRENT


def _runs(evaluation: Evaluation) -> Iterator[Line]:
    method = evaluation.method
    for run in (*evaluation.runs, *evaluation.without_runs):
        where = {"point": run.point, "run": run.number, "status": _VOID if run.void else _CURRENT}
        for record, outputs in (("step", method.steps), ("run_result", method.results)):
            for output in outputs:
                if output.name in run.values:
                    found = {"name": output.name, "value": run.values[output.name]}
                    yield {"record": record, "unit": output.unit, **where, **found}


def result_line(session: Session, result: Result) -> Line:
    figures = _taken(result, "point", "name", "value", "unit", "u", "k", "U", "n")
    figures["name"] = named(result.name)
    if result.conformity:
        figures |= _taken(result.conformity, "lower", "upper", "probability")
        figures["outcome"] = recorded(result.conformity.outcome.value)
    return {
        "record": "result",
        **figures,
        "status": _status(session.state),
        "text": result.statement,
    }


def check_lines(evaluation: Evaluation) -> Iterator[Line]:
    if words := verdict_wording.verdict_words(evaluation):
        yield {"record": "verdict", "status": recorded(evaluation.verdict or ""), "text": words}
    if judgement := evaluation.judgement:
        yield from ({"record": "remark", "text": remark} for remark in judgement.remarks)
        for each in judgement.requirements:
            words = joined("; ", [each.subject, each.figure, each.limit])
            yield {
                "record": "requirement",
                **_taken(each, "point", "name", "status"),
                "text": words,
            }
    for check in evaluation.checks:
        finding = {"status": _CHECK_STATUSES[check.status], "text": check.message}
        yield {"record": "check", **_taken(check, "point", "name"), **finding}
    for name, run in evaluation.missing.items():
        yield {"record": "missing", "name": named(name), "run": run}


def _taken(item: object, *names: str) -> Line:
    return {name: getattr(item, name) for name in names}


def comparison_lines(comparison: Comparison, sessions: Sequence[Session]) -> list[Line]:
    lines = [
        line for point in comparison.points for line in _point(point, reference_name(comparison))
    ]
    first = (statement.words for statement in headline(comparison))
    notes = (*first, *warnings(comparison), *comparison.notes)
    lines += ({"record": "note", "text": note} for note in notes)
    lines.append({"record": "rule", "text": comparison.rule})
    lines.append({"record": "verdict", "verdict": VERDICTS.get(comparison.verdict or "")})
    names = {each.identity: name for name, each in comparison.field.submissions}
    for session in sessions:
        name = names.get(session.identity)
        lines += (line | {"participant": name} for line in standing_lines(session))
    return lines


def _point(point: ComparedPoint, how: str) -> Iterator[Line]:
    where = _taken(point.measurand, "point", "name", "unit") | {"name": named(point.measurand.name)}
    if point.reference:
        figures = _taken(point.reference, "value", "u", "chi2", "p", "tau")
        figures |= _taken(point, "u_transfer", "u_drift")
        yield {"record": "reference", "text": how, **where, **figures}
    for row in point.participants:
        figures = _taken(row, "value", "u", "d", "U_d", "En", "verdict", "in_reference")
        figures |= _taken(row, "u_base", "u_repeat")
        figures |= {"verdict": VERDICTS.get(row.verdict or ""), "text": joined("; ", row.warnings)}
        yield {"record": "participant", "participant": row.name, **where, **figures}
    for pair in point.pairs:
        figures = _taken(pair, "second", "d", "U_d", "En")
        yield {"record": "pair", "participant": pair.first, **where, **figures}
    yield from ({"record": "note", "text": note, **where} for note in point.notes)
