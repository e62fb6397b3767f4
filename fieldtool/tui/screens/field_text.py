"""What a form shows of a quantity: its row, the hint under it, and its help."""

from contextlib import suppress

from fieldtool.entry.units import symbol, with_unit
from fieldtool.errors import InputError
from fieldtool.messages import figure, gettext, joined, listed, pgettext, recorded, shown
from fieldtool.model.facts import Facts
from fieldtool.model.quantity import Quantity
from fieldtool.model.typed_values import parse_value
from fieldtool.record.state import SESSION, Scope
from fieldtool.report import uncertainty_wording
from fieldtool.session.entries.as_typed import as_typed, typed_words
from fieldtool.session.entries.procedure import Procedure, repeatable
from fieldtool.tui.language import on_screen
from fieldtool.tui.open_session import OpenSession
from fieldtool.tui.screens.frame import as_heading
from fieldtool.tui.widgets.form import Row
from fieldtool.tui.widgets.lines import Line, text
from fieldtool.tui.widgets.live import live_line

_ENTRY = gettext(
    "A value, then Enter, saves it and moves on. Enter alone skips a field, and ↑ and ↓ reach any."
    " A value may have a decimal comma and a unit, as in 772,2 mmHg, and the field remembers the"
    " unit. NAME=VALUE works in any field."
)


def row(opened: OpenSession, quantity: Quantity, procedure: Procedure, home: Scope) -> Row:
    value, tag = _value_and_tag(opened, quantity, procedure, home)
    live = opened.live(quantity)
    unit = opened.units.of(quantity.name) or symbol(quantity.unit or "")
    return Row(quantity.name, quantity.label, value, tag, live_line(live) if live else [], unit)


def _value_and_tag(
    opened: OpenSession, quantity: Quantity, procedure: Procedure, home: Scope
) -> tuple[Line, Line]:
    watch = opened.sampler.stopwatch
    if watch and watch.quantity is quantity:
        elapsed = with_unit(f"{watch.elapsed:.1f}", "s")
        return text(elapsed, "accent"), text(pgettext("tag", "timing"), "warning")
    needed = procedure.needs(quantity) and not (quantity.preset and home == SESSION)
    if needed and quantity.repeats == 1:
        if home.run and (last := repeatable(opened.session, procedure, quantity)):
            again = typed_words(quantity, last.current)
            return text(again, "faint"), text(pgettext("tag", "again?"), "note")
        return [], text(pgettext("tag", "needed"), "note")
    facts = procedure.run.facts
    readings = facts.readings(quantity.name)
    own = bool(readings) and readings[-1].scope == home
    value = _value(facts, quantity, "value" if own else "faint")
    if readings and any(doubt.entry in readings for doubt in opened.evaluation.doubts):
        return value, text(pgettext("tag", "doubted"), "warning")
    if quantity.repeats > 1 and (own or needed):
        return value, text(f"{len(readings)}/{quantity.repeats}", "faint")
    if own and len(readings) > 1:
        return value, text(pgettext("tag", "mean {count}", count=len(readings)), "faint")
    if own:
        return value, []
    if readings:
        return value, text(_origin(readings[-1].scope), "faint")
    if implied := procedure.implied(quantity):
        words = with_unit(f"{implied:g}", quantity.unit or "")
        return text(words, "faint"), text(pgettext("tag", "implied"), "faint")
    return value, text(pgettext("tag", "default"), "faint") if value else []


def _value(facts: Facts, quantity: Quantity, style: str) -> Line:
    """As it was typed; or the mean of several readings."""
    readings, value = facts.readings(quantity.name), facts.value(quantity.name)
    if value is None:
        return []
    digits, unit = as_typed(
        quantity, readings[0].current if len(readings) == 1 else {"value": value}
    )
    if quantity.numeric:
        digits = shown(value, ".6g") if len(readings) > 1 else figure(digits)
    elif quantity.choices:
        digits = recorded(digits)
    return [(digits, style), (f" {on_screen(unit)}" if unit else "", "faint")]


def _origin(scope: Scope) -> str:
    """Where a value that holds here was entered."""
    if scope.run is not None:
        return pgettext("tag", "run {run}", run=scope.run)
    return pgettext("tag", "setup") if scope.point is None else scope.point


def offered(quantity: Quantity) -> list[tuple[str, str]]:
    """Each choice, after its number unless it shows that itself."""
    return [("" if c.endswith(number) else number, c) for number, c in quantity.numbered.items()]


def _example(quantity: Quantity) -> str:
    if quantity.numeric:
        return with_unit(quantity.example, quantity.unit or "")
    return recorded(quantity.example) if quantity.choices else quantity.example


def hint(opened: OpenSession, quantity: Quantity, procedure: Procedure, typed: str) -> Line:
    if typed and quantity.numeric:
        with suppress(InputError):
            value = parse_value(quantity, typed)
            style = "warning" if value.doubt else "value"
            return [(gettext("Reads as"), "faint"), (" ", "faint"), (value.read_as, style)]
    if not typed and (last := repeatable(opened.session, procedure, quantity)):
        words = gettext(
            "Enter alone saves {value} again, as in {run}; or type this run's",
            value=typed_words(quantity, last.current),
            run=last.scope,
        )
        return text(words, "note")
    if quantity.choices:
        return text(joined("  ", (joined(" ", each) for each in offered(quantity))), "note")
    live = opened.live(quantity)
    if live and (live.flags or not live.ready):
        return text(joined(": ", [live.instrument, live.reason or listed(live.flags)]), "warning")
    label = quantity.label
    if unit := opened.units.of(quantity.name):
        words = gettext("{label} in {unit}, unless you type a unit", label=label, unit=unit)
    else:
        words = gettext("{label}, such as {example}", label=label, example=_example(quantity))
    if not quantity.numeric:
        return text(words, "faint")
    stated = uncertainty_wording.uncertainty_in_force(procedure.run.facts, quantity)
    if live and live.uncertainty and not procedure.count(quantity):
        stated = gettext("{uncertainty} if typed", uncertainty=stated)
    return text(joined(" · ", [words, stated]), "faint")


def help_text(opened: OpenSession, quantity: Quantity | None) -> list[str]:
    method = opened.method
    formula = [f"  {line}" for line in on_screen(method.formula).split("\n")]
    general = [
        as_heading(method.title),
        *formula,
        "",
        method.basis,
        "",
        as_heading(gettext("Entering")),
        _ENTRY,
    ]
    if quantity is None:
        return general
    facts = [gettext("For example {example}.", example=_example(quantity))]
    if quantity.usual:
        low, high = quantity.usual
        highest = with_unit(high, quantity.unit or "")
        facts.append(gettext("Usually {low:g} to {high}.", low=low, high=highest))
    if quantity.condition:
        facts.append(gettext("A condition: it carries forward until it is read again."))
    if quantity.numeric:
        stated = uncertainty_wording.uncertainty_in_force(opened.procedure.run.facts, quantity)
        facts.append(gettext("Uncertainty: {uncertainty}.", uncertainty=stated))
    title = joined(" ", [quantity.label, f"({quantity.name})"])
    return [as_heading(title), quantity.help, joined(" ", facts), "", *general]
