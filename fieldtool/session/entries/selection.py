"""Which point, run or entry a label, a number or a name stands for."""

from collections.abc import Iterable

from fieldtool.errors import InputError
from fieldtool.messages import gettext, listed, recorded
from fieldtool.model.certificate import CERTIFICATE_PARTS
from fieldtool.model.typed_values import parse_text
from fieldtool.record.state import Entry, Scope
from fieldtool.session.entries.drafts import split_key
from fieldtool.session.entries.placement import stored_in
from fieldtool.session.session import Session
from fieldtool.text import Labels, first_of

LAST_RUN = 1_000_000
_SCOPES_NAMED = 6
_KINDS = {"sensor": "sensor", **dict.fromkeys(CERTIFICATE_PARTS, "certificate")}


def point_named(session: Session, label: str) -> str:
    return Labels(session.state.points_in_use).spelled(parse_text(label, "point"))


def resolve_scope(session: Session, point: str | None, run: int | None) -> Scope:
    """A run keeps the point that it began with."""
    point = None if point is None else parse_text(point, "point")
    if run is None:
        return Scope(point)
    if not 1 <= run <= LAST_RUN:
        raise InputError(gettext("run {run} is not from 1 to {last}", run=run, last=LAST_RUN))
    if run in session.state.voids:
        raise InputError(gettext("run {run} is void; use a new run number", run=run))
    scope = session.state.run_scopes.get(run, Scope(point, run))
    if point in (None, scope.point):
        return scope
    if scope.point is None:
        raise InputError(
            gettext("run {run} belongs to no point; runs are numbered through the session", run=run)
        )
    raise InputError(
        gettext(
            "run {run} belongs to point {point}; runs are numbered through the session",
            run=run,
            point=scope.point,
        )
    )


def by_event(readings: Iterable[Entry]) -> str:
    """Each reading's event number, with its value."""
    return listed(
        gettext("{event} ({value:g})", event=entry.versions[0]["seq"], value=entry.current["value"])
        for entry in readings
    )


def find_entry(session: Session, seq: int) -> Entry:
    events = session.state.events
    if not 1 <= seq <= len(events):
        raise InputError(
            gettext(
                "there is no event {event}; the session has {count}", event=seq, count=len(events)
            )
        )
    if seq not in session.state.entries:
        raise InputError(
            gettext(
                "event {event} is a {kind}, with no value to amend",
                event=seq,
                kind=recorded(events[seq - 1]["kind"]),
            )
        )
    return session.state.entries[seq]


def concerned_by(session: Session, seq: int) -> Session:
    """The session itself; or of a bench, the position whose entry event `seq` made."""
    return session.at(find_entry(session.whole, seq).position)


def entry_named(session: Session, scope: Scope, key: str) -> Entry:
    """The one entry of a quantity in a scope, by a key such as `water_mass` or `K.u`."""
    quantity, part = split_key(session, key)
    kind = "reading" if part is None else _KINDS.get(part, "uncertainty")
    found = session.state.own(stored_in(quantity, scope), kind, quantity.name)
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            gettext(
                "{scope} has several readings of {key}; name one by its event: {events}",
                scope=scope,
                key=key,
                events=by_event(found),
            )
        )
    others = [str(s) for s in session.state.scopes if session.state.own(s, kind, quantity.name)]
    if others:
        raise InputError(
            gettext(
                "{scope} has no entry of {key}; it is entered in {others}",
                scope=scope,
                key=key,
                others=first_of(others, _SCOPES_NAMED),
            )
        )
    raise InputError(gettext("{scope} has no entry of {key}", scope=scope, key=key))
