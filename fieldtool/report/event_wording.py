"""An event in one line: what it says, where it belongs and where its value came from."""

from fieldtool.entry.units import symbol, with_unit
from fieldtool.messages import (
    as_recorded,
    gettext,
    joined,
    listed,
    named,
    ngettext,
    pgettext,
    recorded,
    to_a_command,
)
from fieldtool.model.certificate import certificate_words
from fieldtool.model.method import Method
from fieldtool.model.typed_values import show_reading
from fieldtool.record.events import Event
from fieldtool.record.losses import salvaged_from
from fieldtool.record.state import Scope, State
from fieldtool.report.wording import NO_POINT, SHORT_DIGEST
from fieldtool.session.entries.edits import went_with
from fieldtool.session.entries.point_labels import moved_to
from fieldtool.session.entries.position import choice_words
from fieldtool.uncertainty.sources import Uncertainty

_READING_SOURCES = {
    "typed": pgettext("source", "typed"),
    "repeated": pgettext("source", "repeated"),
    "instrument": pgettext("source", "instrument"),
    "import": pgettext("source", "import"),
    "calibration": pgettext("source", "calibration"),
    "comparison": pgettext("source", "comparison"),
    "settings": pgettext("source", "settings"),
    "bench": pgettext("source", "bench"),
}


def stated(method: Method, event: Event) -> str:
    """What an entry or an amendment says: a value, an uncertainty, a certificate or a sensor."""
    quantity = method.quantities[event["name"]]
    if "withdrawn" in event:
        return gettext("withdrawn")
    if "value" in event:
        return show_reading(quantity, event)
    if "uncertainty" in event:
        return Uncertainty.from_table(event["uncertainty"]).describe(symbol(quantity.unit or ""))
    if "traceability" in event:
        return certificate_words(event["traceability"])
    return gettext("sensor {sensor}", sensor=event["sensor"])


def reason_of(event: Event) -> str:
    """Empty where it has none. The reasons that the tool itself offers are translated."""
    reason: str = event.get("reason", "")
    if "moved_to" in event:
        given = reason.removeprefix(moved_to(event["moved_to"], ""))
        return as_recorded(reason, moved_to(event["moved_to"], recorded(given)))
    return as_recorded(reason, went_with(reason.rpartition(" ")[2]))


def version_before(state: State, amendment: Event) -> Event:
    versions = state.entries[amendment["amends"]].versions
    return [each for each in versions if each["seq"] < amendment["seq"]][-1]


def describe(method: Method, state: State, event: Event) -> str:
    """An event in one line. `state` must include it."""
    match event["kind"]:
        case "reading" | "uncertainty" | "sensor" | "certificate":
            what = joined(" ", [named(event["name"]), stated(method, event)])
        case "amendment":
            what = gettext(
                "AMENDED {name} {before} → {after} (event {event})",
                name=named(event["name"]),
                before=stated(method, version_before(state, event)),
                after=stated(method, event),
                event=event["amends"],
            )
        case "void":
            what = gettext("VOIDED run {run}", run=event["run"])
        case "move":
            what = gettext(
                "MOVED run {run} from {before} to {after}",
                run=event["run"],
                before=state.moved_from[event["seq"]].point or NO_POINT,
                after=event.get("point", NO_POINT),
            )
        case "adjustment":
            what = gettext("ADJUSTED after run {run}", run=event["after_run"])
        case "removal":
            what = gettext("TAKEN OFF")
        case "participant" | "exclusion" | "relation" | "withdrawal" | "against":
            what = _comparison_event(event)
        case _:
            return _other_event(method, state, event)
    return joined(": ", [what, reason_of(event)])


def _other_event(method: Method, state: State, event: Event) -> str:
    match event["kind"]:
        case "keep":
            kept = gettext("KEPT on purpose: {doubt}", doubt=kept_doubt(method, state, event))
            if "reason" not in event:
                return kept
            return joined("; ", [kept, gettext("kept because: {reason}", reason=reason_of(event))])
        case "start":
            return _start(method, event)
        case "instrument":
            text = recorded(event["text"])
            return gettext("instrument {name}: {text}", name=event["name"], text=text)
        case "import":
            values = event["events"] - event.get("notes", 0)
            return ngettext(
                "imported {n} value from {file}",
                "imported {n} values from {file}",
                values,
                file=event["file"],
            )
        case "recovery":
            text = event["text"].strip()
            return gettext("set aside a write that was cut short: {text}", text=text)
        case "gap":
            return gettext("GAP from salvage: {text}", text=recorded(event["text"]))
        case "seal":
            return _seal(event)
        case "signature":
            return gettext("signed the seal with an SSH key")
    return gettext("note: {text}", text=_note(method, event))


def kept_doubt(method: Method, state: State, keep: Event) -> str:
    """The doubt that an event keeps.

    The record has it only as the English of a command. So the screen and the pages name the
    entry, and their checks say what the doubt is.
    """
    entry = state.entries.get(keep["keeps"])
    versions = [each for each in entry.versions if each["seq"] < keep["seq"]] if entry else []
    value = stated(method, versions[-1]) if versions else ""
    return to_a_command(keep["text"], joined(" ", [named(keep["name"]), value]))


def _note(method: Method, event: Event) -> str:
    """A technician's own words; or the tool's, where it noted the choice of a run or a point."""
    if "chosen" not in event:
        return str(event["text"])
    return as_recorded(
        event["text"], choice_words(method, Scope(event.get("point"), event.get("run")))
    )


def _start(method: Method, event: Event) -> str:
    started = gettext(
        "{method} session started with fieldtool {version}",
        method=method.title,
        version=event["version"],
    )
    if files := salvaged_from([event]):
        return joined("; ", [started, gettext("SALVAGED from {files}", files=files)])
    return started


def _seal(event: Event) -> str:
    if "replaces" in event:
        return gettext(
            "SEALED revision {revision}, replacing {replaced}: fingerprint {fingerprint}",
            revision=event["revision"],
            replaced=event["replaces"][:SHORT_DIGEST],
            fingerprint=event["hash"],
        )
    return gettext(
        "SEALED revision {revision}: fingerprint {fingerprint}",
        revision=event["revision"],
        fingerprint=event["hash"],
    )


def _comparison_event(event: Event) -> str:
    match event["kind"]:
        case "against" if event["blind"]:
            return gettext("blind to {file}", file=event["file"])
        case "against":
            return gettext("shown its En against {file}", file=event["file"])
        case "exclusion" if event["excluded"]:
            return gettext("LEFT OUT of the reference value, {name}", name=event["name"])
        case "exclusion":
            return gettext("TAKEN BACK into the reference value, {name}", name=event["name"])
        case "withdrawal":
            return gettext(
                "REPLACED event {event} by a later visit of {name}",
                event=event["supersedes"],
                name=event["name"],
            )
        case "relation":
            return _relation(event)
    return _submission(event)


def _relation(event: Event) -> str:
    name, other = event["name"], event.get("other")
    if other is None:
        return gettext("{name} is INDEPENDENT of the others", name=name)
    if event["relation"] == "same":
        return gettext("{name} is the SAME APPARATUS as {other}", name=name, other=other)
    return gettext("{name} is TRACEABLE to {other}", name=name, other=other)


def _submission(event: Event) -> str:
    submitted = ngettext(
        "{name}, {n} result from {source}",
        "{name}, {n} results from {source}",
        len(event["results"]),
        name=event["name"] or gettext("a participant"),
        source=f"{event['file']} {event.get('fingerprint', '')[:SHORT_DIGEST]}".strip(),
    )
    if "supersedes" in event:
        return gettext(
            "REPLACED event {event} by {submitted}", event=event["supersedes"], submitted=submitted
        )
    return gettext("joined: {submitted}", submitted=submitted)


def provenance(event: Event) -> str:
    """Where a value came from, with the text as typed or the instrument's raw reply."""
    doubt = gettext("NOT VOUCHED FOR by salvage") if "unvouched" in event else ""
    return joined("; ", [_source(event), doubt])


def _source(event: Event) -> str:
    was_typed = "text" in event and "name" in event
    source: str = event.get("source", "typed" if was_typed else "")
    if event["kind"] == "instrument" or not source:
        return ""
    if "copied_from" in event:
        return gettext("copied from {file}", file=event["copied_from"])
    if source == "inferred":
        return gettext("inferred, {how}", how=recorded(event["text"]))
    source_name = _READING_SOURCES.get(source, source)
    if "raw" in event:
        return _reply(event, source_name)
    if source == "stopwatch":
        return gettext("hand-timed with the stopwatch")
    origin = joined(" ", [source_name, event.get("file")])
    if "text" not in event:
        return origin
    if "field_unit" in event:
        return gettext(
            '{origin} "{text}" in a field of {unit}',
            origin=origin,
            text=event["text"],
            unit=event["field_unit"],
        )
    return gettext('{origin} "{text}"', origin=origin, text=event["text"])


def _reply(event: Event, source_name: str) -> str:
    sensor, instrument = event.get("sensor", source_name), event.get("instrument", {})
    parts = [gettext("{sensor} replied {reply}", sensor=sensor, reply=repr(event["raw"]))]
    if "serial_number" in instrument:
        parts.append(gettext("serial {serial}", serial=instrument["serial_number"]))
    if "correction" in event:
        correction = with_unit(f"{event['correction']:+.6g}", event["unit"])
        parts.append(gettext("corrected by {correction}", correction=correction))
    return listed(parts)


def place(event: Event) -> str:
    parts = [gettext("run {run}", run=event["run"]) if "run" in event else event.get("point")]
    if "position" in event:
        parts.append(gettext("position {position}", position=event["position"]))
    return listed(parts)
