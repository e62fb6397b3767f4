"""From typed text to the drafts of readings, uncertainties, sensors and certificates."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from fieldtool.entry.numbers import is_number
from fieldtool.entry.tables.choices import NO_CHOICES, Choices
from fieldtool.entry.units import parse_unit
from fieldtool.errors import InputError
from fieldtool.messages import gettext, listed, named
from fieldtool.model.certificate import CERTIFICATE_PARTS, parse_certificate
from fieldtool.model.method import Method
from fieldtool.model.outcome import TYPE_A
from fieldtool.model.quantity import Quantity
from fieldtool.model.typed_values import (
    UNCERTAINTY_PARTS,
    Typed,
    parse_text,
    parse_uncertainty,
    parse_value,
)
from fieldtool.record.events import Draft, Event
from fieldtool.session.entries.as_typed import typed_words
from fieldtool.session.session import Session
from fieldtool.session.setup.links import linked_readings
from fieldtool.text import quoted, with_nearest

# What may follow a quantity's name and a dot.
PARTS = (*UNCERTAINTY_PARTS, "sensor", *CERTIFICATE_PARTS)


def reading(quantity: Quantity, typed: Typed, source: str = "typed") -> Draft:
    draft = {"kind": "reading", "name": quantity.name, "value": typed.value, "unit": quantity.unit}
    flags = {"flags": [typed.warning]} if typed.warning else {}
    return draft | {"text": typed.text, "source": source} | flags


def value_drafts(
    quantity: Quantity, text: str, *, force: bool, choices: Choices = NO_CHOICES, unit: str = ""
) -> list[Draft]:
    """One reading; or, for a link to another session, all that it brings.

    A bare number is in `unit`, the one that its field shows, or else in the quantity's own.
    """
    unit = unit if is_number(text) else ""
    assumed = parse_unit(unit, like=quantity.unit) if unit else None
    typed = parse_value(quantity, text, unit=assumed).confirmed(force)
    if quantity.load:
        return [reading(quantity, typed) | quantity.load(typed.text)]
    if quantity.link:
        return linked_readings(quantity, Path(typed.text).expanduser(), choices)
    return [reading(quantity, typed) | ({"field_unit": unit} if unit else {})]


def repeat_draft(quantity: Quantity, reading: Event) -> Draft:
    """An earlier reading again, in the unit and digits that it was typed in."""
    (draft,) = value_drafts(quantity, typed_words(quantity, reading), force=True)
    return draft | {"source": "repeated"}


def uncertainty_draft(quantity: Quantity, parts: Mapping[str, str], *, force: bool) -> Draft:
    stated = parse_uncertainty(quantity, parts, force=force)
    return {
        "kind": "uncertainty",
        "name": quantity.name,
        "uncertainty": stated.to_table(),
        "unit": quantity.unit,
        "text": " ".join(f"{part}={text.strip()}" for part, text in parts.items()),
    }


def sensor_draft(method: Method, quantity: Quantity, text: str) -> Draft:
    if not quantity.numeric:
        raise InputError(
            gettext("{name} is not a number, so it has no sensor", name=named(quantity.name))
        )
    sensor = parse_text(text, "sensor's name")
    if sensor in (*(each.name for each in method.declared if each.numeric), TYPE_A):
        raise InputError(
            gettext(
                "{name}: {sensor} is a source of its own, so no sensor can have that name; give"
                " quantities that share a sensor one like probe-1",
                name=named(quantity.name),
                sensor=sensor,
            )
        )
    return {"kind": "sensor", "name": quantity.name, "sensor": sensor}


def certificate_draft(quantity: Quantity, parts: Mapping[str, str]) -> Draft:
    stated = parse_certificate(quantity, parts)
    return {"kind": "certificate", "name": quantity.name, "traceability": stated}


def assignment_drafts(
    session: Session, assignments: Iterable[str], *, force: bool, choices: Choices = NO_CHOICES
) -> list[Draft]:
    """From `NAME=VALUE` and `NAME.PART=VALUE`, as the commands take them."""
    drafts: list[Draft] = []
    uncertainties: dict[str, dict[str, str]] = {}
    certificates: dict[str, dict[str, str]] = {}
    seen = set()
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals:
            raise InputError(
                gettext(
                    "{assignment} is not NAME=VALUE; quote a value with a space",
                    assignment=quoted(assignment),
                )
            )
        quantity, part = split_key(session, key)
        if (quantity.name, part) in seen and (part or not quantity.averaged):
            raise InputError(gettext("{key} is given twice", key=key))
        seen.add((quantity.name, part))
        if part is None:
            drafts += value_drafts(quantity, text, force=force, choices=choices)
        elif part == "sensor":
            drafts.append(sensor_draft(session.method, quantity, text))
        else:
            stated = certificates if part in CERTIFICATE_PARTS else uncertainties
            stated.setdefault(quantity.name, {})[part] = text
    quantities = session.method.quantities
    for name, parts in uncertainties.items():
        drafts.append(uncertainty_draft(quantities[name], parts, force=force))
    for name, parts in certificates.items():
        drafts.append(certificate_draft(quantities[name], parts))
    return drafts


def split_key(session: Session, key: str) -> tuple[Quantity, str | None]:
    name, dot, part = key.strip().partition(".")
    quantity = session.method.quantity(name)
    if dot and part not in PARTS:
        refusal = gettext(
            "{key}: after the dot comes one of {parts}", key=quoted(key), parts=listed(PARTS)
        )
        raise InputError(with_nearest(refusal, part, PARTS) if len(part) > 1 else refusal)
    return quantity, part or None
