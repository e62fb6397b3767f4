"""Walk the hash chain, and say what happened at its first broken link."""

from collections.abc import Mapping, Sequence
from typing import Any

from fieldtool.messages import gettext
from fieldtool.record.events import Event, chain_hash, is_chained, malformation


def check_chain(header: Mapping[str, Any], events: Sequence[Event]) -> tuple[int, str | None]:
    """How many events from the start are intact, and what is wrong with the next."""
    previous = chain_hash("", header)
    for index, event in enumerate(events):
        if event.get("seq") != index + 1 or not is_chained(previous, event):
            return index, _diagnose(previous, index + 1, events)
        if problem := malformation(event):
            return index, gettext(
                "event {event} is malformed: {problem}", event=index + 1, problem=problem
            )
        previous = event["hash"]
    return len(events), None


def _diagnose(previous: str, seq: int, events: Sequence[Event]) -> str:
    found, later = events[seq - 1], events[seq:]

    def belongs_here(event: Event) -> bool:
        return is_chained(previous, event | {"seq": seq})

    if belongs_here(found):
        return gettext(
            "event {event} was changed: its number is {number}", event=seq, number=found.get("seq")
        )
    # An event put in by hand may have had the ones after it renumbered.
    rightful = (e for e in later if e.get("seq") in (seq, seq + 1) and belongs_here(e))
    if next(rightful, None) is not None:
        stray = found.get("seq")
        copied = sum(event.get("seq") == stray for event in events) > 1
        if isinstance(stray, int) and seq < stray <= len(events) and not copied:
            return gettext(
                "event {event} was moved: event {stray} stands in its place", event=seq, stray=stray
            )
        return gettext("an event was inserted before event {event}", event=seq)
    if found.get("seq") == seq or not isinstance(found.get("seq"), int):
        if seq == 1:
            return gettext("event 1 or the header was changed")
        return gettext("event {event} was changed", event=seq)
    if found["seq"] < seq:
        return gettext(
            "event {event} was inserted: it is a copy of event {original}",
            event=seq,
            original=found["seq"],
        )
    return gettext("event {event} was removed", event=seq)
