"""Doubts that any method can have about an entry that may not mean what it was taken to."""

import math
import re
from collections.abc import Iterator, Sequence

from fieldtool.entry.units import with_unit
from fieldtool.messages import gettext, joined, listed, named, recorded
from fieldtool.model.doubt import doubt
from fieldtool.model.facts import Facts
from fieldtool.model.inputs import Inputs
from fieldtool.model.link import was_a_draft
from fieldtool.model.outcome import Check, Run
from fieldtool.model.quantity import Owner, Quantity, Stage
from fieldtool.model.typed_values import show
from fieldtool.record.events import Event
from fieldtool.record.state import SESSION, Entry, State
from fieldtool.text import quoted

# A fraction's uncertainty may be meant as relative from this figure, and this share of it.
_LEAST_RELATIVE, _LARGE_SHARE = 0.1, 0.1


def doubt_entries(x: Inputs) -> Iterator[Check]:
    facts = x.facts
    for (kind, name), entries in facts.in_force.items():
        quantity, entry = facts.quantities[name], entries[-1]
        if kind == "uncertainty" and (finding := _two_percents(facts, quantity, entry.current)):
            value = facts.readings(name) if quantity.is_fraction else ()
            yield doubt(facts, "percent", entry, finding, *value[:1])
        if kind != "reading":
            continue
        if "doubt" in entry.current:
            # It was raised on the bench that this session was split from.
            yield doubt(facts, "swapped", entry, recorded(entry.current["doubt"]))
        if "fingerprint" in entry.current:
            yield from _doubt_linked(facts, quantity, entry)
        if quantity.ties.tare_of and entry.current["value"]:
            for mass in (e for e in facts.readings(quantity.ties.tare_of) if e.current.get("net")):
                finding = gettext(
                    "is subtracted from a {name} that the balance gave as net already",
                    name=named(mass.name),
                )
                yield doubt(facts, "net_mass", entry, finding, mass)
        if quantity.of_a_point and not quantity.condition and name in x.used:
            yield from _doubt_borrowed(facts, entry)
        if entry.scope.run in facts.voids and entry.scope != facts.scope and name in x.used:
            yield from doubt_void(facts, entries)


def is_borrowed(facts: Facts, entry: Entry) -> bool:
    """Whether it was entered in a run at another point."""
    return entry.scope.run is not None and entry.scope.point != facts.scope.point


def _doubt_borrowed(facts: Facts, entry: Entry) -> Iterator[Check]:
    if is_borrowed(facts, entry):
        lender, borrower = (_point_words(scope.point) for scope in (entry.scope, facts.scope))
        finding = gettext(
            "was entered for {lender}, and serves {borrower} too; give each its own",
            lender=lender,
            borrower=borrower,
        )
        yield doubt(facts, "borrowed", entry, finding)


def _point_words(point: str | None) -> str:
    return point or gettext("the unlabelled runs")


def doubt_void(facts: Facts, entries: Sequence[Entry]) -> Iterator[Check]:
    """What was amended after the run was voided has been looked at."""
    void = facts.voids[entries[0].scope.run or 0]
    if all(entry.seq < void["seq"] for entry in entries):
        finding = gettext(
            "is of a void run ({reason}), and later runs still use it",
            reason=_quoted_reason(void["reason"]),
        )
        yield from (doubt(facts, "void_reading", entry, finding) for entry in entries)


def _quoted_reason(reason: str) -> str:
    """A usual reason is in the reader's language, and a long one is cut."""
    whole = joined("", ['"', recorded(reason), '"'])
    return whole if whole == quoted(reason) else quoted(reason)


def _doubt_linked(facts: Facts, quantity: Quantity, entry: Entry) -> Iterator[Check]:
    value = entry.current["value"]
    if quantity.link and was_a_draft(entry.current):
        finding = gettext("was not sealed when it was taken; seal it, and name it again")
        yield doubt(facts, "linked_seal", entry, finding)
    if quantity.usual and not quantity.usual[0] <= value <= quantity.usual[1]:
        low, high = quantity.usual
        finding = gettext(
            "from {file} is unusual (usually {low:g} to {high:g})",
            file=entry.current.get("file"),
            low=low,
            high=high,
        )
        yield doubt(facts, "linked_value", entry, finding)


def _two_percents(facts: Facts, quantity: Quantity, event: Event) -> str | None:
    """Both readings of an uncertainty in %, where it has two."""
    stated, value, unit = event["uncertainty"], facts.value(quantity.name), quantity.unit or ""
    amount = stated["amount"]
    if not stated.get("relative"):
        if not (quantity.is_fraction and re.search(r"\d\s*%", event.get("text", ""))):
            return None
        if value is None or amount < max(_LEAST_RELATIVE, _LARGE_SHARE * value):
            return None
        return gettext(
            "is taken as {amount:g} mol %, on a fraction of {value:g}; as a share of the fraction"
            " it would be {share:.2g} mol %, for which write {amount:g}% rel",
            amount=amount,
            value=value,
            share=amount * value / 100,
        )
    if unit == "degC" and not quantity.difference:
        value = float(quantity.example) if value is None else value
        return gettext(
            "is taken of the Celsius value, {of_celsius:.2g} K at {value:g} °C; of the kelvin"
            " value it would be {of_kelvin:.2g} K",
            of_celsius=amount * abs(value) / 100,
            value=value,
            of_kelvin=amount * (value + 273.15) / 100,
        )
    if unit == "pX":
        return _percent_of_pX(amount, value)
    if value == 0 and amount:
        return gettext(
            "is taken of zero, and so is none; in its own unit it would be {absolute}",
            absolute=with_unit(amount, unit),
        )
    return None


def _percent_of_pX(percent: float, pX: float | None) -> str:
    of_activity = percent / 100 / math.log(10)
    if pX is None:
        return gettext(
            "is taken of the pX value; of the activity it would be {of_activity:.2g} pX",
            of_activity=of_activity,
        )
    if pX == 0:
        return gettext(
            "is taken of zero, 0 pX; of the activity it would be {of_activity:.2g} pX",
            of_activity=of_activity,
        )
    return gettext(
        "is taken of the pX value, {of_pX:.2g} pX; of the activity it would be {of_activity:.2g}"
        " pX",
        of_pX=percent * abs(pX) / 100,
        of_activity=of_activity,
    )


def doubt_changes(before: Run, run: Run) -> Iterator[Check]:
    """What a run has changed since the one before it at its point."""
    for (kind, name), entries in run.facts.in_force.items():
        if kind == "sensor" and name in before.used and not before.facts.statement(kind, name):
            finding = gettext(
                "holds from that run on; declare it for the session if it served in all"
            )
            yield doubt(run.facts, "later_sensor", entries[-1], finding)
        if (
            kind != "reading"
            or name not in run.used
            or before.used.get(name) in (None, run.used[name])
        ):
            continue
        quantity, entry = run.facts.quantities[name], entries[-1]
        if quantity.owner is Owner.POINT and quantity.stage is Stage.POINT:
            finding = gettext(
                "is not the {earlier:g} of run {run}; is it another point's?",
                earlier=before.used[name],
                run=before.number,
            )
            yield doubt(run.facts, "second_value", entry, finding)
        elif quantity.owner in (Owner.RIG, Owner.MOUNTING) and is_borrowed(run.facts, entry):
            earlier = show(quantity, before.used[name])
            finding = gettext(
                "holds in run {run} too, where run {before} had {earlier}",
                run=run.number,
                before=before.number,
                earlier=earlier,
            )
            yield doubt(run.facts, "changed_rig", entry, finding)


def doubt_sharing(latest: Sequence[Run], state: State) -> Iterator[Check]:
    """Doubt a session's value that serves several points. `latest` has each one's latest run."""
    if len(latest) < 2:
        return
    sharing: dict[Entry, list[Run]] = {}
    for run in latest:
        for name in run.used:
            if _is_of_one_point(run.facts, name, state):
                for entry in state.standing(SESSION, "reading", name):
                    sharing.setdefault(entry, []).append(run)
    for entry, runs in sharing.items():
        if runs[0].facts.quantities[entry.name].ties.measured_with:
            finding = gettext(
                "was measured with another mass, and serves {point} too",
                point=_point_words(runs[0].point),
            )
            yield doubt(runs[0].facts, "shared", entry, finding)
        elif len(runs) > 1:
            points = listed(_point_words(run.point) for run in runs[:6])
            finding = gettext(
                "is the session's, and serves {points} alike; give each its own", points=points
            )
            yield doubt(runs[0].facts, "shared", entry, finding)


def _is_of_one_point(facts: Facts, name: str, state: State) -> bool:
    """Whether the run uses a value of the session's that can be right for only one point."""
    quantity = facts.quantities[name]
    if not quantity.of_a_point or not facts.has(name) or facts.readings(name)[0].scope != SESSION:
        return False
    if quantity.ties.measured_with:
        beside = state.standing(SESSION, "reading", quantity.ties.measured_with)
        return bool(beside) and beside != facts.readings(quantity.ties.measured_with)
    return quantity.owner is Owner.POINT
