"""A method: everything that the rest of the tool knows of one kind of measurement."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from fieldtool.errors import InputError
from fieldtool.messages import gettext
from fieldtool.model.bench import BenchRules
from fieldtool.model.facts import Facts
from fieldtool.model.figure import ComparisonRules
from fieldtool.model.history_rules import HistoryRules
from fieldtool.model.inputs import Inputs
from fieldtool.model.outcome import Check, Output, Result, Run
from fieldtool.model.plot import Plot
from fieldtool.model.presentation import Presentation
from fieldtool.model.quantity import Quantity, Stage
from fieldtool.model.verdict import Evidence, Verdict
from fieldtool.real import Real
from fieldtool.text import folded, quoted, with_nearest
from fieldtool.uncertainty.conformity import Limits


class Review(NamedTuple):
    """What a method's checks see of one point."""

    results: Mapping[str, Result]
    latest: Run
    measured_on: date


class Guide(NamedTuple):
    """A short side procedure, with a form of its own."""

    title: str
    instructions: tuple[str, ...]
    quantities: tuple[str, ...]
    outcome: str


class ReferenceConditions(NamedTuple):
    """What a method's results hold for, whatever the conditions were while measuring."""

    gas: str
    # Each a label, a value and its unit.
    fixed: tuple[tuple[str, float, str], ...]
    # Quantities that the session states.
    chosen: tuple[str, ...] = ()


class Overall(NamedTuple):
    """A result of the whole session: a weighted mean of one result over the points."""

    output: Output
    of: str
    # None where a point has no weight, and the mean then no value.
    weight: Callable[[Result], float | None]


class Plan(NamedTuple):
    """How a method lays its points out."""

    # Their labels in the order of the work, and those that are still to be measured.
    order: Callable[[Evidence], list[str]]
    untested: Callable[[Evidence], list[str]]
    runs_wanted: Callable[[Facts], int]
    # The planned point that a run was really at, if that is not its own.
    belongs_at: Callable[[Run], str | None]


@dataclass(frozen=True, eq=False)
class Method:
    """Its quantities, its model and its checks, and the rules for the features that use them."""

    name: str
    title: str
    # One line for a list, and what a report says of the procedure.
    summary: str
    basis: str
    formula: str
    # Raised whenever a change would alter an old session's result.
    revision: int
    declared: tuple[Quantity, ...]
    model: Callable[[Inputs], Mapping[str, Real]]
    steps: tuple[Output, ...]
    results: tuple[Output, ...]
    # Each check's rule, by name.
    rules: Mapping[str, str]
    check_run: Callable[[Run], Iterable[Check]]
    check_point: Callable[[Review], Iterable[Check]]
    # What a point is called, and whether the form asks for one.
    point_label: str
    asks_point: bool = False
    # The same text, as a message where the label is one of the method's own.
    point_words: Callable[[str], str] = str
    needs_runs: bool = True
    reference_conditions: ReferenceConditions | None = None
    guides: tuple[Guide, ...] = ()
    overall: tuple[Overall, ...] = ()
    # Steps whose mean over the runs each result carries.
    means: tuple[str, ...] = ()
    # What a result must lie within, if anything.
    limits: Callable[[Result], Limits | None] = lambda _: None
    # As fieldtool 0.2 found them, for the sessions that it sealed.
    former_limits: Callable[[Result], Limits | None] = lambda _: None
    # For a method that gives a verdict; and the quantities whose certificates that rests on.
    judge: Callable[[Evidence], Verdict | None] | None = None
    standards: frozenset[str] = frozenset()
    plan: Plan | None = None
    bench: BenchRules | None = None
    plot: Callable[[Sequence[Run], Sequence[Result]], Plot | None] = lambda *_: None
    presentation: Presentation = field(default_factory=Presentation)
    comparison: ComparisonRules = field(default_factory=ComparisonRules)
    history: HistoryRules = field(default_factory=HistoryRules)

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        return {quantity.name: quantity for quantity in self.declared}

    @cached_property
    def on_the_run_form(self) -> list[Quantity]:
        return [q for q in self.declared if q.stage in (Stage.POINT, Stage.RUN)]

    @cached_property
    def dependents(self) -> dict[str, str]:
        """Each quantity that goes with another, and that other."""
        return {q.name: q.ties.goes_with for q in self.declared if q.ties.goes_with}

    @cached_property
    def replacements(self) -> list[tuple[str, str]]:
        """Each quantity whose statement makes the copy of another give way, and that other."""
        return [(q.name, other) for q in self.declared for other in q.copying.replaces]

    @cached_property
    def foundations(self) -> set[str]:
        """The quantities that the copy of another rests on."""
        return {name for quantity in self.declared for name in quantity.copying.rests_on}

    @cached_property
    def tares(self) -> list[tuple[str, str]]:
        """Each tare, and its mass."""
        return [(q.name, q.ties.tare_of) for q in self.declared if q.ties.tare_of]

    def belongs_at(self, run: Run) -> str | None:
        return self.plan.belongs_at(run) if self.plan else None

    @cached_property
    def judged(self) -> Output | None:
        """The result by which one run is held against another."""
        return next((output for output in self.results if output.spread), None)

    @cached_property
    def _by_spelling(self) -> dict[str, Quantity]:
        labels = {folded(quantity.label): quantity for quantity in self.declared}
        return labels | {
            folded(name): quantity
            for quantity in self.declared
            for name in (*quantity.aliases, quantity.name)
        }

    def find(self, text: str) -> Quantity | None:
        """The quantity with that name, short name or English label, in any letter case."""
        return self._by_spelling.get(folded(text))

    def quantity(self, text: str) -> Quantity:
        found = self.find(text)
        if found is not None:
            return found
        problem = gettext("{method} has no quantity {text}", method=self.name, text=quoted(text))
        known = [name for q in self.declared for name in (*q.aliases, q.name)]
        hinted = with_nearest(problem, text, known)
        if hinted is problem:
            hinted = gettext(
                "{problem}; `fieldtool methods {method}` lists them",
                problem=problem,
                method=self.name,
            )
        raise InputError(hinted)

    def defaults(self) -> dict[str, dict[str, Any]]:
        """What a session records at its start."""
        tables: dict[str, dict[str, Any]] = {}
        for quantity in self.declared:
            default = quantity.found_here() if quantity.found_here else quantity.default
            if default is not None:
                tables[quantity.name] = {"value": default}
            if quantity.uncertainty:
                tables.setdefault(quantity.name, {})["uncertainty"] = (
                    quantity.uncertainty.to_table()
                )
        return tables
