"""What a revised report says of the one that it replaces: which it is, what changed, and why."""

from collections.abc import Iterator
from typing import NamedTuple

from fieldtool.messages import (
    Message,
    Reader,
    capitalised,
    figure,
    gettext,
    joined,
    listed,
    pgettext,
    recorded,
    unit_symbol,
    worded,
)
from fieldtool.model.outcome import at_point
from fieldtool.record.events import Event
from fieldtool.record.state import ASPECTS, SESSION, Scope, State
from fieldtool.report import event_wording, verdict_wording, wording
from fieldtool.report.content import history
from fieldtool.report.content.document import Block, Cell, Text, detail, listing
from fieldtool.report.content.results import full_title
from fieldtool.session.session import Session

HEADING = gettext("Changes from the replaced report")


class Change(NamedTuple):
    what: str
    was: str
    became: str
    # Empty where none was recorded.
    reason: str = ""


def replaced_seal(state: State) -> Event | None:
    """That of the revision before this one."""
    return state.seals[state.revision - 2] if state.revision > 1 else None


def _changes_since(state: State, seal: Event) -> list[Event]:
    return [event for event in state.changes if event["seq"] > seal["seq"]]


def replaced_report(session: Session, seal: Event) -> str:
    stem, day = history.number_stem(session, seal["revision"]), seal["time"].date()
    changes = _changes_since(session.state, seal)
    if changes and changes[0]["seq"] == seal["seq"] + 1:
        return gettext(
            "Report {number}, issued on {day}", number=history.numbered_by(stem, seal), day=day
        )
    # A note or a signature after the seal gave its report a further number.
    return gettext("Each report whose number begins {stem}, issued on {day}", stem=stem, day=day)


def replaced_fields(session: Session) -> list[tuple[str, Cell]]:
    seal = replaced_seal(session.state)
    if seal is None:
        return []
    return [
        (gettext("Replaces"), Text(replaced_report(session, seal), "strong")),
        (gettext("Its fingerprint"), Text(seal["hash"], "hash")),
    ]


def change_blocks(session: Session) -> list[Block]:
    seal = replaced_seal(session.state)
    if seal is None:
        return []
    results = [change[:3] for change in changed_results(session, seal)]
    entries = [(*change[:3], detail(change.reason)) for change in changed_entries(session, seal)]
    return [
        *(
            listing((gettext("Result"), gettext("Was"), gettext("Is now")), results, "<<<")
            or [Text(gettext("No result has changed."))]
        ),
        *listing(
            (gettext("What was changed"), gettext("Was"), gettext("Is now"), gettext("Why")),
            entries,
            "<<<<",
        ),
    ]


def changed_results(session: Session, seal: Event) -> Iterator[Change]:
    """As the two reports state them."""
    evaluation, method = session.evaluate(), session.method
    if seal.get("verdict") != evaluation.verdict:
        was, now = (
            seal.get("verdict", verdict_wording.NO_VERDICT),
            evaluation.verdict or verdict_wording.NO_VERDICT,
        )
        yield Change(gettext("Verdict"), recorded(was), recorded(now))
    sealed = {
        (each["name"], each.get("point")): each
        for each in seal["results"]
        if "as_found" not in each
    }
    for result in evaluation.results:
        before = sealed.pop((result.name, result.point), None)
        outcome = result.conformity.outcome if result.conformity else None
        now = _stated({"statement": result.statement, "outcome": outcome})
        if before is None:
            yield Change(full_title(evaluation, result), gettext("not reported"), now)
        elif _stated(before) != now:
            yield Change(full_title(evaluation, result), _stated(before), now)
    outputs = {o.name: o for o in (*method.results, *(each.output for each in method.overall))}
    for (name, point), before in sealed.items():
        title = method.presentation.full_name(outputs[name]) if name in outputs else name
        yield Change(at_point(title, point), _stated(before), gettext("withdrawn"))


def _stated(result: Event) -> str:
    statement = Message(_sealed_statement, result.get("statement", ""))
    return (
        joined("", [statement, ", ", recorded(result["outcome"])])
        if result.get("outcome")
        else statement
    )


def _sealed_statement(reader: Reader, statement: str) -> str:
    """A seal holds it as English text: figures, and the symbol of a unit."""
    return worded(figure(unit_symbol(statement)), reader)


def changed_entries(session: Session, seal: Event) -> Iterator[Change]:
    """Each change to the record; but of a new run, only that it was added."""
    state = session.state
    sealed_runs = {event.get("run") for event in state.events[: seal["seq"]]}
    new_runs: dict[int, dict[str, None]] = {}
    for event in _changes_since(state, seal):
        entry = state.entries.get(event["seq"])
        run = entry.scope.run if entry else None
        if run is None or run in sealed_runs:
            yield _change(session, event)
            continue
        reasons = new_runs.setdefault(run, {})
        if event["kind"] in ASPECTS and "reason" in event:
            reasons[event_wording.reason_of(event)] = None
    by_reason: dict[str, list[int]] = {}
    for run, reasons in new_runs.items():
        by_reason.setdefault(joined("; ", reasons), []).append(run)
    for reason, runs in by_reason.items():
        yield Change(capitalised(wording.runs_words(runs)), "", gettext("added"), reason)


def _change(session: Session, event: Event) -> Change:
    method, state, reason = session.method, session.state, event_wording.reason_of(event)
    match event["kind"]:
        case "void":
            return Change(
                gettext("Run {run}", run=event["run"]),
                pgettext("run", "counted"),
                pgettext("run", "void"),
                reason,
            )
        case "move":
            before = state.moved_from[event["seq"]].point or wording.NO_POINT
            after = event.get("point", wording.NO_POINT)
            return Change(
                gettext("Run {run}", run=event["run"]),
                gettext("at {point}", point=before),
                gettext("at {point}", point=after),
                reason,
            )
        case "keep":
            return Change(
                event_wording.kept_doubt(method, state, event),
                gettext("doubted"),
                gettext("confirmed"),
                reason,
            )
        case "adjustment":
            return Change(
                gettext("The item"),
                "",
                gettext("adjusted after run {run}", run=event["after_run"]),
                reason,
            )
        case "removal":
            return Change(gettext("The item"), "", gettext("taken off before the end"), reason)
    entry = state.entries[event["seq"]]
    what = _entry_name(session, entry.name, entry.scope)
    became = history.with_typed(method, event)
    if event["kind"] != "amendment":
        return Change(what, "", became, reason)
    was = history.with_typed(method, event_wording.version_before(state, event))
    return Change(what, was, became, reason)


def _entry_name(session: Session, name: str, scope: Scope) -> str:
    full_name = session.method.presentation.full_name(session.method.quantities[name])
    return full_name if scope == SESSION else listed([full_name, str(scope)])
