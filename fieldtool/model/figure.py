"""A result as it enters a comparison: plain data, which a record can hold without its session."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import NamedTuple

from fieldtool.messages import recorded
from fieldtool.model.outcome import Result, Run, at_point


class Part(NamedTuple):
    """One type B source's signed part in a result."""

    component: float
    # What the error is of, where others may have the same one: an equation for a gas, or a table.
    common: str = ""


@dataclass(frozen=True)
class Figure:
    """One result at one point."""

    name: str
    label: str
    point: str | None
    unit: str
    value: float
    # By source, without those of the travelling standard.
    parts: Mapping[str, Part]
    _: KW_ONLY
    u_repeat: float = 0.0
    # A table may state one for its own row.
    u_transfer: float = 0.0
    s: float | None = None
    n: int = 1
    # What it was measured on and under, such as the diameter, the gas and the Reynolds number.
    conditions: Mapping[str, float | str] = field(default_factory=dict)
    warnings: Sequence[str] = ()

    @property
    def title(self) -> str:
        return at_point(recorded(self.label), self.point)

    @property
    def u_base(self) -> float:
        return math.hypot(*(part.component for part in self.parts.values()))

    def number(self, condition: str) -> float | None:
        value = self.conditions.get(condition)
        return value if isinstance(value, float) else None


class Entrant(NamedTuple):
    """What a method's rules see of one participant at one point."""

    name: str
    # As compared.
    value: float
    u: float
    # Its first visit's, and all of that visit's figures.
    figure: Figure
    others: Sequence[Figure]


class Condition(NamedTuple):
    name: str
    label: str
    unit: str = ""


class ComparisonRules(NamedTuple):
    # Methods that name one kind of item compare with each other.
    item: str | None = None
    # Whether the text of `item` names the very thing that travels.
    names_item: bool = False
    # Quantities of the travelling standard: their errors are everyone's, and cancel.
    travelling: tuple[str, ...] = ()
    # Setup that describes the travelling standard, which a site takes from the comparison.
    travels: tuple[str, ...] = ()
    # What each figure carries: the runs' mean of a step or an input, or else what `more` gives.
    conditions: tuple[Condition, ...] = ()
    more: Callable[[Result, Sequence[Run]], Mapping[str, float | str | None]] = lambda *_: {}
    # Conditions that must be the same for everyone at a point, or the comparison is refused.
    identical: tuple[str, ...] = ()
    # For some results, a condition that must be the same, or they are not compared.
    comparable_on: Mapping[str, str] = {}
    # By quantity, what its error is of in those runs, if others may have the same.
    common: Mapping[str, Callable[[Sequence[Run]], str]] = {}
    # The condition that a result's points form a curve against, on a logarithmic axis.
    curve_against: str | None = None
    # Notes in the field's own terms, given the reference value if there is one.
    explain: Callable[[Sequence[Entrant], float | None], Iterable[str]] = lambda *_: ()
    # What to add to each value to bring all to common conditions, and a note that says so.
    adjust: Callable[[Sequence[Figure]], tuple[list[float], str]] | None = None
