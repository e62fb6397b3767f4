"""The words for how an uncertainty was stated, and for what a result's is made of."""

import math

from fieldtool.entry.units import symbol
from fieldtool.messages import figure, gettext, listed, ngettext, recorded, shown
from fieldtool.model.facts import Facts
from fieldtool.model.outcome import Result
from fieldtool.model.quantity import Quantity
from fieldtool.model.typed_values import show
from fieldtool.report.wording import with_remark
from fieldtool.uncertainty.budget import BudgetRow
from fieldtool.uncertainty.sources import Source

_MANY_DEGREES_OF_FREEDOM = 100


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
