"""Quantities by their labels, in messages that the commands word with their names."""

import re

from fieldtool.model.method import Method
from fieldtool.record.events import Event
from fieldtool.record.state import Scope
from fieldtool.report import wording
from fieldtool.session.as_typed import typed_words
from fieldtool.session.session import Session

# What is in quotes was typed. A name with a dot or an equals sign is being shown as syntax.
_WORD = re.compile(r'"[^"]*"|(?<![\w./\\=-])\w+(?![\w=/\\-]|\.\w)(:?)')
# Only a command needs it, to name the entry.
_EVENT_NUMBER = re.compile(r" \(event \d+\)(?= )")


def labelled(method: Method, message: str) -> str:
    """A name that is also a plain word, such as `barometer`, stays unless a colon follows it."""
    results = {output.name: output for output in method.results}

    def label(found: re.Match[str]) -> str:
        name = found[0].removesuffix(":")
        quantity = method.quantities.get(name) or results.get(name)
        return quantity.label + found[1] if quantity and ("_" in name or found[1]) else found[0]

    return _WORD.sub(label, _EVENT_NUMBER.sub("", message))


def place_words(method: Method, scope: Scope) -> str:
    """A point by the method's own word for it, such as `sample North`."""
    is_point = scope.point is not None and scope.run is None
    return f"{method.point_label.lower()} {scope.point}" if is_point else str(scope)


def event_summary(session: Session, event: Event) -> str:
    """Only the quantity's own name is replaced, since the rest may be a user's words."""
    words = wording.describe(session.method, session.state, event)
    quantity = event["kind"] != "instrument" and session.method.quantities.get(
        event.get("name", "")
    )
    if not quantity:
        return words
    if event["kind"] == "reading" and quantity.numeric:
        words = words.replace(
            wording.stated(session.method, event), typed_words(quantity, event), 1
        )
    return words.replace(quantity.name, quantity.label, 1)


def event_words(session: Session, event: Event) -> str:
    parts = wording.place(event), event_summary(session, event), wording.provenance(event)
    return " · ".join(filter(None, parts))


def event_title(event: Event) -> str:
    return f"{event['time'].isoformat(' ')} · {event['operator']}"
