"""What a salvaged record says of itself, for good."""

from collections.abc import Sequence

from fieldtool.record.events import Event
from fieldtool.text import numbered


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
    parts = [f"{words}: {numbered('event', seqs)}" for words, seqs in found.items() if seqs]
    return "; ".join([f"salvaged from {files}", *parts])
