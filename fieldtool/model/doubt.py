"""A doubt: a warning about one entry, which stays until that is amended or kept on purpose."""

from fieldtool.messages import gettext, named, off_screen
from fieldtool.model.certificate import certificate_words
from fieldtool.model.facts import Facts
from fieldtool.model.outcome import Check, Status, in_run
from fieldtool.model.typed_values import show_reading
from fieldtool.record.state import Entry


def doubt(
    facts: Facts, name: str, entry: Entry, finding: str, raised_by: Entry | None = None
) -> Check:
    """`finding` goes on from the entry's own description, as in "is below the net one".

    Of two entries that conflict, the later one raises the doubt.
    """
    run = entry.scope.run
    parts = {"name": named(entry.name), "stated": _stated(facts, entry), "finding": finding}
    brief = off_screen(
        gettext("{name} {stated} (event {event}) {finding}", event=entry.seq, **parts),
        gettext("{name} {stated} {finding}", **parts),
    )
    message = brief if run is None else in_run(run, brief)
    later = raised_by if raised_by and raised_by.seq > entry.seq else entry
    return Check(name, Status.WARNING, message, run=run, brief=brief, entry=entry, raised_by=later)


def _stated(facts: Facts, entry: Entry) -> str:
    event = entry.current
    if entry.kind == "reading":
        return show_reading(facts.quantities[entry.name], event)
    if entry.kind == "certificate":
        return certificate_words(event["traceability"])
    if entry.kind == "sensor":
        return gettext("sensor {name}", name=event["sensor"])
    return str(event.get("text", "u"))
