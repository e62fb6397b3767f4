"""The words for events, sources and states, which the screen and every report share."""

import math
from collections.abc import Callable, Iterable

from fieldtool.entry.units import symbol, with_unit
from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.messages import (
    as_recorded,
    figure,
    gettext,
    joined,
    listed,
    named,
    ngettext,
    pgettext,
    recorded,
    shown,
    to_a_command,
)
from fieldtool.model.certificate import certificate_words
from fieldtool.model.facts import Facts
from fieldtool.model.method import Method
from fieldtool.model.outcome import Result, Run, Status
from fieldtool.model.quantity import Quantity
from fieldtool.model.typed_values import show, show_reading
from fieldtool.record.events import Event
from fieldtool.record.losses import salvaged_from
from fieldtool.record.state import Scope, State
from fieldtool.session.entries.edits import went_with
from fieldtool.session.entries.point_labels import moved_to
from fieldtool.session.entries.position import choice_words
from fieldtool.text import spans
from fieldtool.uncertainty.budget import BudgetRow
from fieldtool.uncertainty.conformity import Conformity
from fieldtool.uncertainty.sources import Source, Uncertainty

MARKS = {
    Status.OK: pgettext("mark", "OK"),
    Status.NOTE: pgettext("mark", "note"),
    Status.WARNING: pgettext("mark", "WARN"),
    Status.FAIL: pgettext("mark", "FAIL"),
}
ORIGINS = {
    "simulated": gettext("SIMULATED: these readings are not from real instruments"),
    "example": gettext("EXAMPLE: these figures are from a worked example"),
}
_ORIGIN_STAMPS = {"simulated": gettext("SIMULATED"), "example": gettext("EXAMPLE")}
NO_POINT = gettext("no point")
NO_VERDICT = pgettext("verdict", "none")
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
# Of a digest, enough digits to tell it from any other by eye.
SHORT_DIGEST = 16
_MANY_DEGREES_OF_FREEDOM = 100


def origin_notice(state: State) -> str | None:
    return ORIGINS.get(state.origin, state.origin) if state.origin else None


def origin_stamp(origin: str) -> str:
    """Empty for a real measurement, which has no origin."""
    return _ORIGIN_STAMPS.get(origin, origin.upper())


def with_remark(words: str, remark: str) -> str:
    """The remark, if there is one, in brackets after the words."""
    return gettext("{words} ({remark})", words=words, remark=remark) if remark else words


def in_unit(words: str, unit: str) -> str:
    """A caption, with the unit of its figures if they have one."""
    return gettext("{words}, in {unit}", words=words, unit=symbol(unit)) if unit else words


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


def runs_words(numbers: Iterable[int]) -> str:
    """
    >>> runs_words([4, 4]), runs_words([1, 2, 3, 7])
    ('run 4', 'runs 1 to 3, 7')
    """
    runs = set(numbers)
    if len(runs) == 1:
        return gettext("run {run}", run=runs.pop())
    return gettext("runs {runs}", runs=spans(runs))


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


def describe(
    method: Method, state: State, event: Event, stated: Callable[[Method, Event], str] = stated
) -> str:
    """An event in one line. `state` must include it. `stated` words what an entry says."""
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


def run_heading(run: Run) -> str:
    """Over a run's column."""
    if run.void:
        return gettext("Run {run} void", run=run.number)
    return gettext("Run {run}", run=run.number)


def limits_words(result: Result) -> str:
    return result.conformity.limits.words(symbol(result.unit)) if result.conformity else ""


def probability_words(conformity: Conformity) -> str:
    """Never rounded to certainty."""
    percent = 100 * conformity.probability
    if percent > 99.9:
        return figure(">99.9 %")
    if percent < 0.1:
        return figure("<0.1 %")
    return figure(f"{percent:.1f} %")


def conformity_words(result: Result) -> str:
    if result.conformity is None:
        return ""
    return gettext(
        "{outcome} ({limits}, probability {probability})",
        outcome=recorded(result.conformity.outcome),
        limits=limits_words(result),
        probability=probability_words(result.conformity),
    )


def verdict_words(evaluation: Evaluation) -> str:
    """Empty for a calibration, which has no limits."""
    judgement = evaluation.judgement
    if evaluation.sealed_verdict:
        return gettext(
            "Verdict as sealed: {sealed}; by today's rules: {today}",
            sealed=recorded(evaluation.sealed_verdict),
            today=recorded(evaluation.verdict_today or NO_VERDICT),
        )
    if judgement is None:
        return ""
    verdict = gettext(
        "Verdict: {outcome}, by the {rule} rule",
        outcome=recorded(judgement.outcome),
        rule=with_and([rule_name(rule) for rule in judgement.rules]),
    )
    return joined("; ", [verdict, *judgement.findings])


def rule_name(decision_rule: str) -> str:
    return recorded(decision_rule)


def with_and(items: list[str]) -> str:
    """
    >>> with_and(["a"]), with_and(["a", "b", "c"])
    ('a', 'a and b and c')
    """
    if len(items) < 2:
        return listed(items)
    return gettext("{first} and {second}", first=items[0], second=with_and(items[1:]))


def verdict_sentences(evaluation: Evaluation) -> list[str]:
    """The verdict, and where its limits come from."""
    verdict = verdict_words(evaluation)
    remarks = evaluation.judgement.remarks if evaluation.judgement else ()
    return [verdict, *remarks] if verdict else list(remarks)


def missing_words(evaluation: Evaluation, run: Run | None = None) -> list[str]:
    """Each quantity that the session, or one `run`, still needs, by its label."""
    quantities = evaluation.method.quantities
    return [quantities[name].label for name in (run or evaluation).missing]


def default_words(quantity: Quantity) -> str:
    parts = []
    if quantity.default is not None:
        parts.append(show(quantity, quantity.default))
    if quantity.uncertainty:
        parts.append(quantity.uncertainty.describe(symbol(quantity.unit or "")))
    return listed(parts)


def uncertainty_in_force(facts: Facts, quantity: Quantity) -> str:
    value = facts.value(quantity.name)
    errors = facts.errors(quantity.name) if value else facts.errors_at(quantity.name, 1.0)
    return stated_source(errors[-1].source) if errors else gettext("no uncertainty")


def stated_source(source: Source) -> str:
    return with_remark(source.stated.describe(symbol(source.unit)), recorded(source.origin))


def source_words(row: BudgetRow) -> str:
    """How a source's uncertainty was stated, and on what authority."""
    source = row.source
    if source.origin != "runs":
        return stated_source(source)
    if source.stated.dof == math.inf:
        return gettext("type A")
    return gettext("type A, {dof:.3g} dof", dof=source.stated.dof)


def uncertainty_words(result: Result) -> str:
    parts = []
    if result.highest.run:
        parts.append(ngettext("{n} run", "{n} runs", result.n))
    if result.u_a is not None:
        parts.append(figure(f"u_a {result.u_a:.3g}"))
    parts += [figure(f"u_b {result.u_b:.3g}"), figure(f"u {result.u:.3g}")]
    return listed([*parts, _degrees_of_freedom(result.dof), result.coverage])


def _degrees_of_freedom(dof: float) -> str:
    if dof == math.inf:
        return gettext("dof infinite")
    return gettext("dof {dof}", dof=shown(dof, ".1f" if dof < _MANY_DEGREES_OF_FREEDOM else ".0f"))
