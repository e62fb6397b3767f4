"""Stage entries, amendments, voids, moves and notes, with the rules that guard each."""

from collections.abc import Iterable, Mapping

from fieldtool.errors import InputError
from fieldtool.messages import gettext, named
from fieldtool.model.certificate import CERTIFICATE_PARTS, completed
from fieldtool.model.typed_values import UNCERTAINTY_PARTS, parse_text
from fieldtool.record.events import Draft, Event
from fieldtool.record.state import Entry, Scope
from fieldtool.session.entries.drafts import (
    certificate_draft,
    sensor_draft,
    uncertainty_draft,
    value_drafts,
)
from fieldtool.session.entries.placement import stored_in
from fieldtool.session.entries.selection import by_event, point_named
from fieldtool.session.session import Session
from fieldtool.session.setup.lapses import outdated_by
from fieldtool.session.setup.links import as_seen_from, brought_by

_STAMP = (
    "seq", "kind", "time", "operator", "hash", "amends", "reason", "point", "run", "moved",
    "position", "bench_event",
)  # fmt: skip
# Stands for the reason of an amendment that was given none.
NO_REASON = gettext("a second value was entered")


def _place(session: Session, scope: Scope, draft: Draft) -> Scope:
    return stored_in(session.method.quantities[draft["name"]], scope)


def _is_averaged(session: Session, scope: Scope, draft: Draft) -> bool:
    """Only some readings are, and only in a run."""
    averaged = session.method.quantities[draft["name"]].averaged
    return averaged and draft["kind"] == "reading" and scope.run is not None


def replaced_by(session: Session, scope: Scope, draft: Draft) -> Entry | None:
    """The entry that `draft` would amend."""
    scope = _place(session, scope, draft)
    if _is_averaged(session, scope, draft):
        return None
    standing = session.state.own(scope, draft["kind"], draft["name"])
    return standing[-1] if standing else None


def enter(
    session: Session, scope: Scope, draft: Draft, reason: str | None = None, *, lapse: bool = True
) -> Event:
    """Stage a statement about a quantity; a second one is an amendment of the first.

    Copies that rest on it lapse, unless they were made knowing it.
    """
    entry = replaced_by(session, scope, draft)
    if draft["kind"] == "certificate":
        draft = _whole_certificate(draft, entry.current["traceability"] if entry else {})
    if entry:
        return amend_with(session, entry, draft, reason or NO_REASON)
    scope = _place(session, scope, draft)
    why = {} if reason is None else {"reason": parse_text(reason, "reason")}
    place = {"kind": draft["kind"], "point": scope.point, "run": scope.run}
    event = session.stage(place | as_seen_from(session, draft) | why)
    if lapse:
        _withdraw_outdated(session, session.state.entries[event["seq"]], None)
    return event


def _withdraw_outdated(session: Session, entry: Entry, before: Event | None) -> None:
    for outdated in outdated_by(session, entry, before):
        if outdated.position != entry.position:
            # It still holds for the other meters of the bench.
            continue
        amend_with(session, outdated, {"withdrawn": True}, went_with(entry.name))


def went_with(name: str) -> str:
    return gettext("it went with the earlier {name}", name=named(name))


def _whole_certificate(draft: Draft, earlier: Mapping[str, str]) -> Draft:
    if not (parts := completed(earlier, draft["traceability"])):
        raise InputError(
            gettext(
                "{name}: the certificate is empty; withdraw one that is wrong",
                name=named(draft["name"]),
            )
        )
    return draft | {"traceability": parts}


def amend_with(session: Session, entry: Entry, draft: Draft, reason: str) -> Event:
    target = {
        "amends": entry.versions[0]["seq"],
        "point": entry.scope.point,
        "run": entry.scope.run,
    }
    why, before = parse_text(reason, "reason"), entry.current
    draft = as_seen_from(session, draft)
    event = session.stage(target | draft | {"kind": "amendment", "name": entry.name, "reason": why})
    _withdraw_outdated(session, entry, before)
    return event


def enter_all(
    session: Session,
    scope: Scope,
    drafts: Iterable[Draft],
    reason: str | None = None,
    *,
    lapse: bool = True,
) -> list[Event]:
    """With a `reason`, a reading that would be averaged with an earlier one corrects it."""
    staged: list[Event] = []
    first = len(session.state.events)
    # A charge that is given with a new ion must not be withdrawn with the old one. All else keeps
    # its order, since a script may count on the events' numbers.
    dependents, state = session.method.dependents.items(), session.state
    last = {name for name, owner in dependents if state.standing(scope, "reading", owner)}
    for draft in sorted(drafts, key=lambda draft: draft["name"] in last):
        entry = replaced_by(session, scope, draft)
        if entry and entry.seq > first:
            raise InputError(
                gettext(
                    "{name} is given twice; repeated readings belong to a run",
                    name=named(entry.name),
                )
            )
        if reason is not None and (entry := _corrected(session, scope, draft, first)):
            staged.append(amend_with(session, entry, draft, reason))
        else:
            staged.append(enter(session, scope, draft, reason, lapse=lapse))
    return staged


def _corrected(session: Session, scope: Scope, draft: Draft, first: int) -> Entry | None:
    """The one reading, of those up to event `first`, that a value with a reason can mean."""
    standing = session.state.own(scope, "reading", draft["name"])
    earlier = [entry for entry in standing if entry.versions[0]["seq"] <= first]
    if not (earlier and _is_averaged(session, scope, draft)):
        return None
    if len(earlier) > 1 or earlier[0].seq > first:
        raise InputError(
            gettext(
                "a reason makes this a correction, but {scope} would have several readings of"
                " {name}; name one with `fieldtool amend`: event {events}",
                scope=scope,
                name=named(draft["name"]),
                events=by_event(earlier),
            )
        )
    return earlier[0]


def amend(
    session: Session, entry: Entry, text: str, reason: str, *, force: bool, unit: str = ""
) -> list[Event]:
    """Give an entry a new value. An uncertainty keeps its form, and takes a new amount.

    A certificate's new value is its first part, or is written as `PART=TEXT`.
    """
    quantity = session.method.quantities[entry.name]
    if entry.withdrawn:
        raise InputError(
            gettext("that {name} was withdrawn; enter it anew", name=named(entry.name))
        )
    if entry.kind == "sensor":
        drafts = [sensor_draft(session.method, quantity, text)]
    elif entry.kind == "certificate":
        old, (part, equals, rest) = entry.current["traceability"], text.partition("=")
        new = {part: rest} if equals and part in CERTIFICATE_PARTS else {next(iter(old)): text}
        drafts = [_whole_certificate(certificate_draft(quantity, old | new), {})]
    elif entry.kind == "uncertainty":
        old = entry.current["uncertainty"]
        parts = {old["form"]: text} | {k: str(old[k]) for k in UNCERTAINTY_PARTS if k in old}
        drafts = [uncertainty_draft(quantity, parts, force=force)]
    else:
        drafts = value_drafts(quantity, text, force=force, unit=unit)
    amended = amend_with(session, entry, drafts[0], reason)
    return [amended, *enter_all(session, entry.scope, drafts[1:], reason)]


def withdraw(session: Session, entry: Entry, reason: str) -> None:
    """Take an entry out of use, as if it had not been made. It stays in the record."""
    if entry.withdrawn:
        raise InputError(gettext("that {name} is already withdrawn", name=named(entry.name)))
    for each in (entry, *brought_by(session, entry)):
        if not each.withdrawn:
            amend_with(session, each, {"withdrawn": True}, reason)


def _unvoided(session: Session, run: int) -> Scope:
    if run not in session.state.run_scopes:
        raise InputError(gettext("there is no run {run}", run=run))
    if run in session.state.voids:
        raise InputError(gettext("run {run} is already void", run=run))
    return session.state.run_scopes[run]


def void(session: Session, run: int, reason: str) -> Event:
    _unvoided(session, run)
    return session.stage({"kind": "void", "run": run, "reason": parse_text(reason, "reason")})


def move(session: Session, run: int, point: str | None, reason: str) -> Event:
    """Put a run under another point, with all that was read in it."""
    point = None if point is None else point_named(session, point)
    if _unvoided(session, run).point == point:
        raise InputError(gettext("run {run} is there already", run=run))
    why = parse_text(reason, "reason")
    return session.stage({"kind": "move", "point": point, "run": run, "reason": why})


def adjust(session: Session, reason: str) -> Event:
    """The runs so far are as found, and later ones as left."""
    state, why = session.state, parse_text(reason, "reason")
    if session.method.judge is None:
        raise InputError(
            gettext(
                "only a meter is adjusted, and this is a {method} session",
                method=session.method.name,
            )
        )
    if session.is_bench:
        raise InputError(gettext("on a bench, say which meter was adjusted, by its position"))
    if not session.evaluate().results:
        if state.adjustments:
            raise InputError(
                gettext(
                    "there is no result since the last adjustment, so there is nothing to keep as"
                    " found"
                )
            )
        raise InputError(gettext("there is no result yet, so there is nothing to keep as found"))
    return session.stage({"kind": "adjustment", "after_run": state.runs[-1], "reason": why})


def take_off(session: Session, reason: str) -> Event:
    """The meter takes no further part, and gets no pass."""
    if session.method.judge is None or session.is_bench:
        raise InputError(
            gettext("only a meter is taken off; on a bench, say which, by its position")
        )
    if session.state.removal:
        raise InputError(gettext("that meter is already taken off"))
    return session.stage({"kind": "removal", "reason": parse_text(reason, "reason")})


def restated(entry: Entry) -> Draft:
    """What an entry states now, to be entered somewhere else."""
    content = {key: value for key, value in entry.current.items() if key not in _STAMP}
    return {"kind": entry.kind, **content}


def note(session: Session, text: str) -> Event:
    return session.stage({"kind": "note", "text": parse_text(text, "note")})
