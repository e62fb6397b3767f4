"""Ask about a doubted entry before it is written, and record that one is kept on purpose."""

from collections.abc import Iterable

from fieldtool.errors import InputError
from fieldtool.evaluation.misreadings import doubt_void
from fieldtool.evaluation.verdict import OVERDUE_STANDARD
from fieldtool.messages import gettext, named
from fieldtool.model.outcome import Check
from fieldtool.model.typed_values import parse_text
from fieldtool.record.events import Event
from fieldtool.record.state import Scope
from fieldtool.session.entries.selection import find_entry
from fieldtool.session.session import Session


def questions(session: Session, staged: Iterable[Event]) -> list[Check]:
    """The open doubts that the events just staged have raised."""
    made = {entry for event in staged if (entry := session.state.entries.get(event["seq"]))}
    found = list(session.evaluate().doubts)
    # No run may use what was entered for the session or a point yet.
    for scope in {entry.scope for entry in made if entry.scope.run is None}:
        found += session.evaluator.run(scope).checks
    raised = (doubt for doubt in found if doubt.raised_by in made)
    return _open(session, (doubt for doubt in raised if not _is_among_strangers(session, doubt)))


def _is_among_strangers(session: Session, doubt: Check) -> bool:
    """A run at another planned point is to be moved there, and held against that one's runs."""
    if doubt.name != "neighbours" or doubt.run is None:
        return False
    run = session.evaluator.run(session.state.run_scopes[doubt.run])
    return session.method.belongs_at(run) is not None


def handed_on(session: Session, run: int) -> list[Check]:
    """The doubts about what a void run read and later runs use, or the next one will."""
    state = session.state
    scope = state.run_scopes[run]
    facts = session.evaluator.run(Scope(scope.point, state.runs[-1] + 1)).facts
    found = [doubt for doubt in session.evaluate().doubts if doubt.name == "void_reading"]
    for (kind, _), entries in facts.in_force.items():
        if kind == "reading" and entries[0].scope == scope:
            found += doubt_void(facts, entries)
    return _open(session, (doubt for doubt in found if doubt.run == run))


def doubts_about(session: Session, seq: int) -> list[Check]:
    """The open doubts about the entry that event `seq` made. Raises InputError if it has none."""
    entry = find_entry(session, seq)
    found = list(session.evaluate().doubts)
    if entry.scope.run in session.state.voids:
        found += handed_on(session, entry.scope.run)
    if about := _open(session, (doubt for doubt in found if doubt.entry is entry)):
        return about
    raise InputError(
        gettext(
            "the {name} of event {event} is not doubted, so it needs no keeping",
            name=named(entry.name),
            event=seq,
        )
    )


def keep_entry(session: Session, seq: int, reason: str | None) -> None:
    """Keep every doubt about an entry. On a bench, any meter may be the one that doubts it."""
    if session.is_bench:
        session = _doubting_meter(session, seq)
    for doubt in doubts_about(session, seq):
        keep(session, doubt, reason)


def _doubting_meter(bench: Session, seq: int) -> Session:
    """Of the meters that the entry serves, the first that doubts it; or else the first."""
    position = find_entry(bench, seq).position
    meters = [meter for meter in bench.meters if position in (None, meter.number)]
    for meter in meters:
        if any(doubt.entry and doubt.entry.seq == seq for doubt in meter.evaluate().doubts):
            return meter
    return meters[0] if meters else bench


def _open(session: Session, doubts: Iterable[Check]) -> list[Check]:
    keyed = {(doubt.entry.seq, doubt.name): doubt for doubt in doubts if doubt.entry}
    return [doubt for key, doubt in keyed.items() if key not in session.state.kept]


def needs_a_reason(doubt: Check) -> bool:
    return doubt.name == OVERDUE_STANDARD


def keep(session: Session, doubt: Check, reason: str | None = None) -> Event:
    """Stage that the value is right as it stands. An amendment of it is doubted afresh."""
    entry = doubt.entry
    assert entry is not None
    if needs_a_reason(doubt) and reason is None:
        raise InputError(
            gettext("an overdue certificate is kept only with a reason, which the report prints")
        )
    return session.stage(
        {
            "kind": "keep",
            "point": entry.scope.point,
            "run": entry.scope.run,
            "name": entry.name,
            "keeps": entry.seq,
            "check": doubt.name,
            "text": doubt.message,
            "reason": None if reason is None else parse_text(reason, "reason"),
        }
    )
