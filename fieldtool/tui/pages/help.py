"""The text of the help page."""

from fieldtool.entry.units import with_unit
from fieldtool.model.quantity import Quantity
from fieldtool.report import wording
from fieldtool.tui.job import Job

_KEYS = (
    "# Keys",
    "  A number, then Enter, saves a value and moves on. There is no Save key.",
    "  Enter alone skips a field. ↑ and ↓ reach any field, such as a condition to read again.",
    "  A value may have a unit and a decimal comma: 772,2 mmHg. NAME=VALUE works in any field.",
    "  ← amends the field's reading, and → enters its certificate's uncertainty.",
    "  F7 takes the field's reading from its instrument, and * takes all that are ready.",
    "  Space starts a timed series, or the stopwatch on a duration.",
    "  Esc clears the line, goes back, or opens the menu, which has everything. Ctrl+Q quits.",
)


def field_help(job: Job, quantity: Quantity | None) -> list[str]:
    method = job.session.method
    formula = ["", f"# {method.title}", *(f"  {line}" for line in method.formula.split("\n"))]
    general = [*formula, "", method.basis, "", *_KEYS]
    return [*_about(job, quantity), *general] if quantity else general[1:]


def _about(job: Job, quantity: Quantity) -> list[str]:
    unit = quantity.unit or ""
    facts = [f"For example {with_unit(quantity.example, unit)}."]
    if quantity.usual:
        low, high = quantity.usual
        facts.append(f"Usually {low:g} to {with_unit(high, unit)}.")
    if quantity.condition:
        facts.append("A condition: it carries forward until it is read again.")
    if quantity.numeric:
        stated = wording.uncertainty_in_force(job.procedure.run.facts, quantity)
        facts.append(f"Uncertainty: {stated}.")
    return [f"# {quantity.label} ({quantity.name})", quantity.help, " ".join(facts)]
