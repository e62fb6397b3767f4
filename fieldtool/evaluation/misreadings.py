"""Doubts that any method can have about an entry that may not mean what it was taken to."""

import re
from collections.abc import Iterator, Sequence

from fieldtool.entry.units import with_unit
from fieldtool.model.doubt import doubt
from fieldtool.model.facts import Facts
from fieldtool.model.inputs import Inputs
from fieldtool.model.outcome import Check, Run
from fieldtool.model.quantity import UNSEALED, Quantity, Stage
from fieldtool.record.events import Event
from fieldtool.record.state import SESSION, Entry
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
        if "fingerprint" in entry.current:
            yield from _doubt_linked(facts, quantity, entry)
        if quantity.tare_of and entry.current["value"]:
            for mass in (e for e in facts.readings(quantity.tare_of) if e.current.get("net")):
                finding = f"is subtracted from a {mass.name} that the balance gave as net already"
                yield doubt(facts, "net_mass", entry, finding, mass)
        if entry.scope.run in facts.voids and entry.scope != facts.scope and name in x.used:
            yield from doubt_void(facts, entries)


def doubt_void(facts: Facts, entries: Sequence[Entry]) -> Iterator[Check]:
    """What was amended after the run was voided has been looked at."""
    void = facts.voids[entries[0].scope.run or 0]
    if all(entry.seq < void["seq"] for entry in entries):
        finding = f"is of a void run ({quoted(void['reason'])}), and later runs still use it"
        yield from (doubt(facts, "void_reading", entry, finding) for entry in entries)


def _doubt_linked(facts: Facts, quantity: Quantity, entry: Entry) -> Iterator[Check]:
    value = entry.current["value"]
    if quantity.link and UNSEALED in value:
        finding = "was not sealed when it was taken; seal it, and name it again"
        yield doubt(facts, "linked_seal", entry, finding)
    if quantity.usual and not quantity.usual[0] <= value <= quantity.usual[1]:
        low, high = quantity.usual
        finding = f"from {entry.current.get('file')} is unusual (usually {low:g} to {high:g})"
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
        return (
            f"is taken as {amount:g} mol %, on a fraction of {value:g}; as a share of the fraction"
            f" it would be {amount * value / 100:.2g} mol %, for which write {amount:g}% rel"
        )
    if unit == "degC" and not quantity.difference:
        value = float(quantity.example) if value is None else value
        return (
            f"is taken of the Celsius value, {amount * abs(value) / 100:.2g} K at {value:g} °C;"
            f" of the kelvin value it would be {amount * (value + 273.15) / 100:.2g} K"
        )
    if unit == "pX":
        of_activity = with_unit(f"{amount / 100 / 2.302585:.2g}", unit)
        taken = "the pX value" if value != 0 else "zero"
        size = "" if value is None else f", {amount * abs(value) / 100:.2g} pX"
        return f"is taken of {taken}{size}; of the activity it would be {of_activity}"
    if value == 0 and amount:
        absolute = with_unit(amount, unit)
        return f"is taken of zero, and so is none; in its own unit it would be {absolute}"
    return None


def doubt_changes(before: Run, run: Run) -> Iterator[Check]:
    """What a run has changed since the one before it at its point."""
    for (kind, name), entries in run.facts.in_force.items():
        if kind == "sensor" and name in before.used and not before.facts.statement(kind, name):
            finding = "holds from that run on; declare it for the session if it served in all"
            yield doubt(run.facts, "later_sensor", entries[-1], finding)
        quantity = run.facts.quantities[name]
        of_the_item = kind == "reading" and quantity.of_one_point and quantity.stage is Stage.POINT
        if of_the_item and name in run.used and before.used.get(name) not in (None, run.used[name]):
            finding = (
                f"is not the {before.used[name]:g} of run {before.number}; is it another point's?"
            )
            yield doubt(run.facts, "second_value", entries[-1], finding)


def doubt_sharing(latest: Sequence[Run]) -> Iterator[Check]:
    """Given each point's latest run."""
    sharing: dict[Entry, list[Run]] = {}
    for run in latest if latest[1:] else ():
        for name in (name for name in run.used if run.facts.quantities[name].of_one_point):
            for entry in (entry for entry in run.facts.readings(name) if entry.scope == SESSION):
                sharing.setdefault(entry, []).append(run)
    for entry, (first, *others) in sharing.items():
        if others:
            points = ", ".join(run.point or "the unlabelled runs" for run in (first, *others)[:6])
            finding = f"is the session's, and serves {points} alike; give each its own"
            yield doubt(first.facts, "shared", entry, finding)
