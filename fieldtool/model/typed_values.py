"""A quantity's value or uncertainty, from the text that was typed for it."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from functools import partial
from typing import NamedTuple

from fieldtool.entry.dates import parse_date
from fieldtool.entry.numbers import (
    decimal_marks,
    parse_duration,
    parse_number,
    split_number,
    two_meanings,
)
from fieldtool.entry.units import (
    UNITS,
    convert,
    convertible,
    parse_unit,
    prefix_warning,
    symbol,
    with_other_prefix,
    with_unit,
)
from fieldtool.errors import InputError, UnusualValueError
from fieldtool.messages import (
    Reader,
    gettext,
    joined,
    listed,
    named,
    pgettext,
    recorded,
    shown,
    worded,
)
from fieldtool.model.link import link_words
from fieldtool.model.quantity import Quantity
from fieldtool.record.events import Event
from fieldtool.text import folded, quoted
from fieldtool.uncertainty.sources import DIVISORS, Uncertainty

LONGEST_TEXT = 10_000
FORMS = ("u", "expanded", "limit")
UNCERTAINTY_PARTS = (*FORMS, "k", "distribution", "dof")
_PARTS_OF_VALUE = {"%": 1.0, "ppm": 1e-4}
_RELATIVE = re.compile(r"(?:(?<=%)|(?<=ppm))\s*rel(?:ative|\.)?$", re.IGNORECASE)
# In percent: a relative uncertainty above this needs a confirmation.
_LARGEST_RELATIVE = 50
_IN_UKRAINIAN = Reader("uk")
# What `parse_text` can be given.
_TEXTS = {
    noun: noun
    for noun in (
        pgettext("typed text", "text"),
        pgettext("typed text", "point"),
        pgettext("typed text", "reason"),
        pgettext("typed text", "remark"),
        pgettext("typed text", "note"),
        pgettext("typed text", "sensor's name"),
    )
}


class Typed(NamedTuple):
    """A value in its quantity's own unit, and how the text was read."""

    value: float | str
    text: str
    read_as: str
    # Why the value needs a confirmation, if it does.
    unusual: str | None = None
    # Finding the unit that was meant loads pint, so that waits until it is asked for.
    hint: Callable[[], str] = str
    # The unit that a number was read in; and a warning, if that is not the one written.
    unit: str = ""
    warning: str | None = None

    @property
    def doubt(self) -> str | None:
        return joined("; ", [self.unusual, self.hint()]) if self.unusual else None

    def confirmed(self, force: bool) -> "Typed":
        if self.unusual and not force:
            raise UnusualValueError(self.doubt)
        return self


def show(quantity: Quantity, value: float | str) -> str:
    """A choice is one of the tool's own words, but any other text is a user's."""
    if not isinstance(value, str):
        return with_unit(value, quantity.unit or "")
    if value in quantity.choices:
        return recorded(value)
    return shown_date(value) if quantity.is_date else value


def show_reading(quantity: Quantity, reading: Event) -> str:
    if quantity.link:
        return link_words(quantity.link, reading)
    return show(quantity, reading["value"])


def shown_date(stored: str) -> str:
    """A date as a record holds it. What is no date, in an altered file, is shown as it is."""
    try:
        day = date.fromisoformat(stored)
    except ValueError:
        return stored
    return shown(day) if day.isoformat() == stored else stored


@contextmanager
def _naming(quantity: Quantity, example: str) -> Iterator[None]:
    """Make any refusal one line with the quantity, the cause and an example."""
    try:
        yield
    except InputError as error:
        message = gettext(
            "{name}: {problem} (for example {example})",
            name=named(quantity.name),
            problem=error,
            example=example,
        )
        raise type(error)(message) from None


def parse_value(
    quantity: Quantity, text: str, *, unit: str | None = None, decimal_mark: str | None = None
) -> Typed:
    """A bare number is in `unit`, such as a column's, or else in the quantity's own."""
    text = text.strip()
    if quantity.unit is None:
        example = show(quantity, quantity.example)
    else:
        example = with_unit(quantity.example, quantity.unit)
    with _naming(quantity, example):
        if not text:
            raise InputError(gettext("the value is empty"))
        if quantity.unit is not None:
            return _plausible_number(quantity, quantity.unit, text, unit, decimal_mark)
        if quantity.choices:
            value = parse_choice(text, quantity.choices)
        elif quantity.parse:
            value = quantity.parse(text)
        elif quantity.is_date:
            value = parse_date(text).isoformat()
        else:
            value = parse_text(text, "text")
        return Typed(value, text, show(quantity, value))


def parse_text(text: str, what: str) -> str:
    what = _TEXTS.get(what, what)
    if not text.strip():
        raise InputError(gettext("the {what} is empty", what=what))
    if len(text) > LONGEST_TEXT:
        raise InputError(
            gettext("the {what} is over {longest} characters long", what=what, longest=LONGEST_TEXT)
        )
    return text.strip()


def parse_choice(text: str, choices: Sequence[str]) -> str:
    """A choice by its name in either language, or by as much of it as tells it from the others."""
    found = _fitting(text, {choice: choice for choice in choices})
    if not found:
        found = _fitting(text, {each: worded(recorded(each), _IN_UKRAINIAN) for each in choices})
    if len(found) != 1:
        raise InputError(_is_none_of(quoted(text), [recorded(choice) for choice in choices]))
    # As a record holds it.
    return worded(found[0], Reader())


def _fitting(text: str, spellings: Mapping[str, str]) -> list[str]:
    """The choices whose spelling is the text; or else, those whose spelling begins with it."""
    word = folded(text)
    whole = [choice for choice, spelling in spellings.items() if folded(spelling) == word]
    if whole or not word:
        return whole
    return [choice for choice, spelling in spellings.items() if folded(spelling).startswith(word)]


def _is_none_of(typed: str, allowed: Sequence[str]) -> str:
    *others, last = allowed
    if not others:
        return gettext("{typed} is not {allowed}", typed=typed, allowed=last)
    return gettext(
        "{typed} is not {others} or {last}", typed=typed, others=listed(others), last=last
    )


def _plausible_number(
    quantity: Quantity, own: str, text: str, assumed: str | None, decimal_mark: str | None
) -> Typed:
    """A table's decimal mark decides, unless only the other reading is a usual value."""
    if decimal_mark and decimal_marks(text) == ",.":
        for mark in (decimal_mark, *set(",.") - {decimal_mark}):
            with suppress(InputError):
                typed = _number(quantity, own, text, assumed, mark, hinting=False)
                if not typed.unusual:
                    return typed
    return _number(quantity, own, text, assumed, decimal_mark)


def _number(
    quantity: Quantity,
    own: str,
    text: str,
    assumed: str | None,
    decimal_mark: str | None,
    *,
    hinting: bool = True,
) -> Typed:
    seconds = parse_duration(text) if convertible(own, "s") else None
    if seconds is None:
        meanings, written = split_number(text, decimal_mark)
    else:
        meanings, written = [seconds], "s"
    unit = parse_unit(written, like=own) if written else assumed or own
    values = {m: convert(m, unit, own, difference=quantity.difference) for m in meanings}
    warning, meant = None, with_other_prefix(unit)
    if meant and not any(_within(value, quantity.possible) for value in values.values()):
        warning, unit = prefix_warning(unit, meant), meant
        values = {m: convert(m, unit, own, difference=quantity.difference) for m in meanings}

    usual = [m for m in meanings if _within(values[m], quantity.usual or quantity.possible)]
    possible = [m for m in meanings if _within(values[m], quantity.possible)]
    if len(set(usual or possible)) > 1:
        raise InputError(two_meanings(text, meanings))
    number = (usual or possible or meanings)[0]
    value = values[number] + 0.0
    if unit != own:
        # Tables write 60 °F as 15.55 °C.
        value = next((float(a) for a in quantity.allowed if abs(a - value) < 0.01), value)
    read_as = with_unit(value, own)
    if unit != own:
        read_as = joined(" = ", [with_unit(float(number), unit), read_as])

    if quantity.allowed and value not in quantity.allowed:
        raise InputError(_is_none_of(read_as, [shown(each, "g") for each in quantity.allowed]))
    if usual:
        return Typed(value, text, read_as, unit=unit, warning=warning)
    hint = partial(_likely_unit, quantity, own, float(number))
    if not possible:
        raise InputError(_impossible(quantity, read_as, hint() if hinting else ""))
    low, high = quantity.usual or quantity.possible
    unusual = gettext(
        "{name}: {value} is unusual (usually {low:g} to {high:g})",
        name=named(quantity.name),
        value=read_as,
        low=low,
        high=high,
    )
    return Typed(value, text, read_as, unusual, hint, unit, warning)


def _impossible(quantity: Quantity, read_as: str, hint: str) -> str:
    if hint:
        return gettext("{value} is impossible; {hint}", value=read_as, hint=hint)
    low, high = quantity.possible
    return gettext("{value} is impossible ({low:g} to {high:g})", value=read_as, low=low, high=high)


def _within(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] <= value <= bounds[1]


def _likely_unit(quantity: Quantity, own: str, number: float) -> str:
    """Ask about the unit, if any, that would bring the number nearest to the usual middle."""
    if not quantity.usual or not number:
        return ""
    low, high = quantity.usual
    middle = math.sqrt(low * high) if low > 0 else (low + high) / 2
    # About zero, a value is usually small beside its range, and of either sign.
    middle = middle or math.copysign(high / 20, number)
    fits = {}
    for unit in UNITS:
        if convertible(unit, own) and unit != "mPa":
            value = convert(number, unit, own, difference=quantity.difference)
            # A small enough unit would bring any number into a range that holds zero.
            if _within(value, quantity.usual) and abs(value) > abs(middle) / 50:
                fits[unit] = round(abs(value / middle - 1), 2)
    if not fits:
        return ""
    likeliest = min(fits, key=fits.__getitem__)
    if likeliest == "in":
        return gettext("is it in inches?")
    return gettext("is it in {unit}?", unit=symbol(likeliest))


def parse_uncertainty(
    quantity: Quantity, parts: Mapping[str, str], *, force: bool = False
) -> Uncertainty:
    """From a quantity's `u`, `expanded` with `k`, or `limit` with `distribution`; and `dof`."""
    if quantity.unit is None:
        raise InputError(
            gettext("{name} is not a number, so it has no uncertainty", name=named(quantity.name))
        )
    with _naming(quantity, f"{quantity.name}.expanded=0.02 {quantity.name}.k=2"):
        forms = [form for form in FORMS if form in parts]
        if len(forms) != 1:
            raise InputError(gettext("give one of u, expanded and limit"))
        (form,) = forms
        for part, owner in (("k", "expanded"), ("distribution", "limit")):
            if part in parts and form != owner:
                raise InputError(
                    gettext(
                        "{part} goes with {owner}, not with {form}",
                        part=part,
                        owner=owner,
                        form=form,
                    )
                )
        amount, relative = _amount(quantity, quantity.unit, parts[form])
        k = parse_number(parts.get("k", "2").replace(",", ".")) if form == "expanded" else 2.0
        dof = parse_number(parts["dof"]) if "dof" in parts else math.inf
        if not 1 <= k <= 20 or dof < 1:
            raise InputError(gettext("k is from 1 to 20, and dof at least 1"))
        shape = parts.get("distribution", "rectangular") if form == "limit" else "normal"
        stated = Uncertainty(form, amount, relative, k, parse_choice(shape, [*DIVISORS]), dof)
    if amount > _largest_usual(quantity, relative) and not force:
        described = stated.describe(symbol(quantity.unit))
        raise UnusualValueError(
            gettext(
                "{name}: {uncertainty} is unusually large",
                name=named(quantity.name),
                uncertainty=described,
            )
        )
    return stated


def _largest_usual(quantity: Quantity, relative: bool) -> float:
    """Of an uncertainty's amount."""
    if relative:
        return _LARGEST_RELATIVE
    low, high = quantity.usual or quantity.possible
    return high - low


def _amount(quantity: Quantity, own: str, text: str) -> tuple[float, bool]:
    text, marked = _RELATIVE.subn("", text.strip().removeprefix("±").removeprefix("+/-"))
    meanings, written = split_number(text)
    relative = written in _PARTS_OF_VALUE and bool(marked or not convertible(own, "%"))
    if relative:
        amounts = [float(meaning) * _PARTS_OF_VALUE[written] for meaning in meanings]
    else:
        unit = parse_unit(written, like=own) if written else own
        amounts = [convert(meaning, unit, own, difference=True) for meaning in meanings]
    if len(amounts) > 1 and amounts[1] <= _largest_usual(quantity, relative):
        raise InputError(two_meanings(text, meanings))
    if amounts[0] < 0:
        raise InputError(gettext("an uncertainty cannot be negative"))
    return amounts[0], relative
