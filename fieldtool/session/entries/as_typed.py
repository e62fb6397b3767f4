"""Values in the unit and digits that were typed, and the unit that each field remembers."""

from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from fieldtool.entry.numbers import split_number
from fieldtool.entry.units import parse_unit, symbol
from fieldtool.errors import InputError
from fieldtool.messages import figure, gettext, joined, shown
from fieldtool.model.method import Method
from fieldtool.model.quantity import Quantity
from fieldtool.model.typed_values import parse_value, show_reading
from fieldtool.record.events import Draft, Event


def _written_unit(typed: str) -> str | None:
    """Empty for a bare number; None for what is no number, such as 1:31.02."""
    try:
        return split_number(typed)[1]
    except InputError:
        return None


def unit_typed(method: Method, event: Event) -> str:
    """The unit after a typed value; empty where that was its own."""
    own = method.quantities[event["name"]].unit
    typed = own is not None and event.get("source") == "typed"
    return _other_unit(_text_with_unit(event), own) if typed else ""


@lru_cache(maxsize=256)
def _other_unit(typed: str, own: str) -> str:
    with suppress(InputError):
        written = _written_unit(typed)
        return written if written and parse_unit(written, like=own) != own else ""
    return ""


def _are_far_apart(first: float, second: float) -> bool:
    smaller, larger = sorted((abs(first), abs(second)))
    return larger > _TIMES_FOR_ANOTHER_UNIT * smaller


class FieldUnits:
    """The unit that each field was last typed in. Amending an older reading does not change it."""

    def __init__(self, method: Method, events: Iterable[Event] = ()) -> None:
        self._method = method
        self._last: dict[str, Event] = {}
        self.follow(events)

    def follow(self, events: Iterable[Event]) -> None:
        for event in events:
            if event.get("source") == "typed" and "value" in event and "moved" not in event:
                field = self._field(event["name"])
                last = self._last.get(field, event)
                if event.get("amends") in (None, last.get("amends", last["seq"])):
                    self._last[field] = event

    def inherit(self, earlier: "FieldUnits") -> None:
        self._last = earlier._last | self._last

    def of(self, name: str) -> str:
        last = self._last.get(self._field(name))
        return unit_typed(self._method, last) if last else ""

    def doubt(self, quantity: Quantity, typed: str, value: float) -> str | None:
        """For a bare number that is far from the last in its field's unit, but not in its own."""
        unit = self.of(quantity.name)
        if in_unit(typed, unit) == typed:
            return None
        last = self._last[self._field(quantity.name)]
        try:
            in_its_own = float(parse_value(quantity, typed).value)
        except InputError:
            return None
        if not _are_far_apart(value, last["value"]) or _are_far_apart(in_its_own, last["value"]):
            return None
        return gettext(
            "this field is in {unit} since {last}; if you mean {own}, type that unit",
            unit=unit,
            last=typed_words(quantity, last),
            own=symbol(quantity.unit or ""),
        )

    def _field(self, name: str) -> str:
        """An index is read twice from one dial."""
        return self._method.quantities[name].ties.counts_from or name


# Under the 60 between minutes and seconds.
_TIMES_FOR_ANOTHER_UNIT = 50


def in_unit(typed: str, unit: str | None) -> str:
    """A bare number gains the unit of its field or its column.

    >>> in_unit("772.2", "mmHg"), in_unit("102.9 kPa", "mmHg"), in_unit("1:31", "min")
    ('772.2 mmHg', '102.9 kPa', '1:31')
    """
    return f"{typed.strip()} {unit}" if unit and _written_unit(typed) == "" else typed


def _text_with_unit(reading: Draft) -> str:
    return in_unit(reading.get("text", ""), reading.get("column_unit") or reading.get("field_unit"))


def as_typed(quantity: Quantity, reading: Draft) -> tuple[str, str]:
    """The digits, and the unit's symbol. What no one typed is in the quantity's own unit."""
    value = reading["value"]
    if not isinstance(value, str):
        return _digits(quantity, value, _text_with_unit(reading))
    return show_reading(quantity, reading), ""


@lru_cache(maxsize=256)
def _digits(quantity: Quantity, value: float, typed: str) -> tuple[str, str]:
    own = quantity.unit or ""
    with suppress(InputError):
        # A table's cell may have had its decimal mark from elsewhere.
        if (parsed := parse_value(quantity, typed)).value == value:
            written = _written_unit(typed)
            if written is None:
                return figure(typed), ""
            digits = typed.removesuffix(written).strip() if written else typed
            if not written or digits != typed:
                return figure(digits), symbol(parsed.unit)
    return shown(value, ".8g"), symbol(own)


def typed_words(quantity: Quantity, reading: Draft) -> str:
    return joined(" ", as_typed(quantity, reading))
