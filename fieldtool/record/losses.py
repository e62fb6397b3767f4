"""What a salvaged record says of itself, for good."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from fieldtool.record.events import Event


def salvaged_from(events: Sequence[Event]) -> str | None:
    """The names of the damaged files; None for a record that was never salvaged."""
    files = [source["file"] for source in events[0].get("salvaged", ())]
    return " and ".join(dict.fromkeys(files)) or None


def identities(events: Sequence[Event]) -> set[str]:
    """The record's own identity, and that of any that it was salvaged from."""
    sources = events[0].get("salvaged", ())
    return {events[0]["hash"], *(source["identity"] for source in sources if "identity" in source)}


def salvage_notice(events: Sequence[Event]) -> str | None:
    if not (files := salvaged_from(events)):
        return None
    marks = {"lost": "lost", "unvouched": "not vouched for"}
    found = {
        words: [event["seq"] for event in events if event.get(key)] for key, words in marks.items()
    }
    parts = [f"{words}: {event_numbers(seqs)}" for words, seqs in found.items() if seqs]
    return "; ".join([f"salvaged from {files}", *parts])


def event_numbers(seqs: Iterable[int]) -> str:
    """
    >>> event_numbers([11]), event_numbers([3, 4, 5, 9])
    ('event 11', 'events 3 to 5, 9')
    """
    ordered = sorted(seqs)
    runs = groupby(enumerate(ordered), lambda pair: pair[1] - pair[0])
    spans = ([seq for _, seq in run] for _, run in runs)
    listed = ", ".join(f"{span[0]} to {span[-1]}" if span[1:] else str(span[0]) for span in spans)
    return f"events {listed}" if ordered[1:] else f"event {listed}"
