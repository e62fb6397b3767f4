"""Messages, places and events as the screen words them: by labels, and as typed."""

from fieldtool.messages import gettext, joined, lowered, shown
from fieldtool.model.method import Method
from fieldtool.record.events import Draft, Event
from fieldtool.record.state import Scope
from fieldtool.report import event_wording
from fieldtool.session.entries.as_typed import typed_words
from fieldtool.session.session import Session


def with_full_stop(clause: object) -> str:
    """An error or a clause, as a sentence of a dialog."""
    return joined("", [str(clause), "."])


def stated(method: Method, statement: Draft) -> str:
    """A value as it was typed, an uncertainty, or a sensor."""
    if "value" in statement:
        return typed_words(method.quantities[statement["name"]], statement)
    given = {key: value for key, value in statement.items() if value is not None}
    return event_wording.stated(method, given)


def described(method: Method, statement: Draft) -> str:
    return joined(" ", [method.quantities[statement["name"]].label, stated(method, statement)])


def place_words(method: Method, scope: Scope) -> str:
    """A point by the method's own word for it, such as `sample North`."""
    if scope.point is not None and scope.run is None:
        return joined(" ", [lowered(method.point_label), scope.point])
    return str(scope)


def event_summary(session: Session, event: Event) -> str:
    """As a report describes the event, but with its values as they were typed."""
    method, reason = session.method, event_wording.reason_of(event)
    match event["kind"]:
        case "reading" | "uncertainty" | "sensor" | "certificate":
            return joined(": ", [described(method, event), reason])
        case "amendment":
            return gettext(
                "AMENDED {old} → {new} (event {event}): {reason}",
                old=described(method, event_wording.version_before(session.state, event)),
                new=stated(method, event),
                event=event["amends"],
                reason=reason,
            )
    return event_wording.describe(method, session.state, event)


def event_words(session: Session, event: Event) -> str:
    parts = (
        event_wording.place(event),
        event_summary(session, event),
        event_wording.provenance(event),
    )
    return joined(" · ", parts)


def event_title(event: Event) -> str:
    return joined(" · ", [shown(event["time"]), event["operator"]])
