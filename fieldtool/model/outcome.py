"""What an evaluation gives: runs, results and checks."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal
from enum import Enum
from functools import cached_property
from typing import Any, NamedTuple

from fieldtool.entry.units import convert, convertible, symbol
from fieldtool.messages import figure, gettext, joined
from fieldtool.model.facts import Facts
from fieldtool.model.quantity import Spread
from fieldtool.record.state import Entry
from fieldtool.uncertainty.budget import BudgetRow
from fieldtool.uncertainty.conformity import Conformity
from fieldtool.uncertainty.rounding import statement

TYPE_A = "type_a"


@dataclass(frozen=True)
class Output:
    """A value that a model returns: a step on the way, or a result."""

    name: str
    label: str
    unit: str
    # A format specification, such as `+.3f`.
    digits: str
    _: KW_ONLY
    # For a result: whether its runs' scatter is a type A uncertainty.
    scatters: bool = True
    # It is a constant over what the runs measure, so their reciprocals are averaged.
    reciprocal: bool = False
    # The method's own rounding for the statement: each run to one step, then their mean to another.
    rounding: tuple[Decimal, Decimal] | None = None
    # A run whose value is further than this from the other runs' is named.
    spread: Spread | None = None
    other_units: tuple[str, ...] = ()
    remark: Callable[["Result"], str] | None = None

    def show(self, value: float) -> str:
        return figure(format(value, self.digits).removesuffix("."))


class Status(Enum):
    OK = "ok"
    NOTE = "note"
    WARNING = "warning"
    FAIL = "fail"

    @property
    def rank(self) -> int:
        return list(Status).index(self)


@dataclass(frozen=True)
class Check:
    """A finding. With an `entry` it is a doubt, which stays until that is amended or kept."""

    name: str
    status: Status
    message: str
    point: str | None = None
    # A command that would cause this failure is refused, unless it is forced.
    refuses: bool = False
    _: KW_ONLY
    # It is about the whole session, and so is said once, under no point.
    general: bool = False
    # Good work raises it too, on its way: more runs or more values will mend it.
    pending: bool = False
    # The run at fault, where a check of the whole point can name one.
    run: int | None = None
    # Where the message begins with that run, the rest of it: for a row that is the run's own.
    brief: str = ""
    # For a doubt: the entry to amend or to keep, and the one whose making raised the doubt.
    entry: Entry | None = None
    raised_by: Entry | None = None
    # For a doubt: the value that the entry's neighbours have.
    expected: float | None = None
    # For an entry that has no effect.
    about: Entry | None = None

    @property
    def passed(self) -> bool:
        return self.status in (Status.OK, Status.NOTE)

    @property
    def in_its_run(self) -> str:
        """The message, for a place that names its run already."""
        return self.brief or self.message

    @property
    def located(self) -> str:
        """The message, after its point if it has one."""
        return self.message if self.point is None else joined(": ", [self.point, self.message])


def in_run(run: int | None, message: str) -> str:
    return gettext("run {run}: {message}", run=run, message=message)


def at_point(label: str, point: str | None) -> str:
    return label if point is None else gettext("{label} at {point}", label=label, point=point)


def check(name: str, passed: bool, if_so: str, if_not: str) -> Check:
    return Check(name, Status.OK, if_so) if passed else Check(name, Status.FAIL, if_not)


@dataclass(frozen=True)
class Run:
    """One run; or, with no number, a point or a session evaluated as it stands."""

    facts: Facts
    void: bool
    missing: Sequence[str]
    # The inputs that the model read, and those that it would have taken.
    used: Mapping[str, Any]
    offered: frozenset[str]
    # The model's outputs so far as they are known.
    values: Mapping[str, float]
    checks: list[Check] = field(default_factory=list)
    # Those of `offered` that belong to a way of giving an input which the run does not take.
    passed_over: Collection[str] = ()

    @property
    def number(self) -> int | None:
        return self.facts.scope.run

    @property
    def point(self) -> str | None:
        return self.facts.scope.point


class RunValue(NamedTuple):
    value: float
    run: int


@dataclass(frozen=True)
class Result:
    """The mean over a point's complete, unvoided runs, with its uncertainty."""

    output: Output
    point: str | None
    value: float
    n: int
    s: float | None
    u_a: float | None
    u_b: float
    u: float
    dof: float
    k: float
    # The coverage probability as a fraction; `k` follows from it unless it is `k_fixed`.
    probability: float
    k_fixed: bool
    budget: tuple[BudgetRow, ...]
    lowest: RunValue
    highest: RunValue
    # By the method's own rounding, where that is what the statement gives.
    rounded: Decimal | None
    # The point's last unvoided run, and the runs' mean of each step that the method asks for.
    latest: Run
    means: Mapping[str, float]
    conformity: Conformity | None = None
    # For a result of the whole session: the points' results, each with its weight.
    parts: tuple[tuple["Result", float], ...] = ()

    @property
    def name(self) -> str:
        return self.output.name

    @property
    def title(self) -> str:
        return at_point(self.output.label, self.point)

    @property
    def unit(self) -> str:
        return self.output.unit

    @property
    def U(self) -> float:
        return self.k * self.u

    @property
    def furthest(self) -> RunValue:
        return max(self.lowest, self.highest, key=lambda run: abs(run.value - self.value))

    @property
    def stated_value(self) -> float | Decimal:
        return self.value if self.rounded is None else self.rounded

    @cached_property
    def statement(self) -> str:
        return statement(self.stated_value, self.U, symbol(self.unit))

    def statement_in(self, unit: str | None) -> str:
        """In any unit that fits it; for one that does not, the statement as it is."""
        if unit is None or unit == self.unit or not convertible(self.unit, unit):
            return self.statement
        return statement(*self.converted(unit), symbol(unit))

    def converted(self, unit: str) -> tuple[float, float]:
        """The value and U."""
        value = convert(self.value, self.unit, unit)
        return value, convert(self.U, self.unit, unit, difference=True)

    @property
    def remark(self) -> str:
        return self.output.remark(self) if self.output.remark else ""

    @property
    def coverage(self) -> str:
        if self.k_fixed:
            return gettext("k = {k:g}, fixed", k=self.k)
        return gettext("k = {k:.2f} for {percent:g} %", k=self.k, percent=100 * self.probability)

    def deviation(self, run: Run) -> float | None:
        """How far a run lies from this result, in percent of it; or in points, if it is in %."""
        if self.name not in run.values or not self.value:
            return None
        if self.unit == "%":
            return run.values[self.name] - self.value
        return 100 * (run.values[self.name] / self.value - 1)
