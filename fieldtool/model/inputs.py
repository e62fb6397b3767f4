"""The `x` that a model reads its inputs from."""

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from fieldtool.messages import joined, shown
from fieldtool.model.facts import Entries, Error, Facts
from fieldtool.model.link import Row
from fieldtool.model.outcome import Check, Status
from fieldtool.real import Real, nominal
from fieldtool.uncertainty.estimate import Estimate
from fieldtool.uncertainty.sources import Source, standard

T = TypeVar("T")


def first_order(value: float, errors: Sequence[Error]) -> Real:
    components: dict[str, float] = {}
    for source, _, component in errors:
        components[source.name] = components.get(source.name, 0.0) + component
    return Estimate(value, components) if components else value


def exact(value: float, _: Sequence[Error]) -> Real:
    return value


class _Input(NamedTuple):
    entries: Entries
    value: Any
    sources: dict[str, tuple[Source, float]]
    real: Real


@dataclass
class Pass:
    """One pass of a model over a session: to first order, exact, or for one batch of trials."""

    # The facts of every unvoided run.
    runs: Callable[[], Iterable[Facts]]
    realise: Callable[[float, Sequence[Error]], Real] = first_order
    shared: dict[Hashable, tuple[Any, dict[str, tuple[Source, float]]]] = field(
        default_factory=dict
    )
    # Most inputs are the same from run to run, so each one's last is kept.
    latest: dict[str, _Input] = field(default_factory=dict)


class Inputs:
    """One run's inputs. It notes what the model asks for, and from that the form is made."""

    def __init__(self, facts: Facts, current_pass: Pass) -> None:
        self.facts = facts
        self._pass = current_pass
        self.missing: list[str] = []
        # Read by the model, and merely considered by it.
        self.used: dict[str, Any] = {}
        self.offered: set[str] = set()
        # The ways of giving an input that this run does not take.
        self.passed_over: set[str] = set()
        self.conflicts: list[tuple[str, str]] = []
        self.sources: dict[str, tuple[Source, float]] = {}
        # What the model saw on its way, and a check could not.
        self.findings: list[Check] = []

    def __getitem__(self, name: str) -> Real:
        """A quantity with its error. If it is missing, NaN, so that all else still computes."""
        entries, latest = self.facts.entries(name), self._pass.latest.get(name)
        if latest and latest.entries == entries:
            self.offered.add(name)
            self.used[name] = latest.value
        elif (value := self.setting(name)) is None:
            return math.nan
        else:
            errors = self.facts.errors(name)
            sources = {source.name: (source, u) for source, u, _ in errors}
            real = self._pass.realise(value, errors)
            latest = self._pass.latest[name] = _Input(entries, value, sources, real)
        self.sources.update(latest.sources)
        return latest.real

    def setting(self, name: str) -> Any:
        """A choice, or a number without its error. If it is missing, None."""
        value = self.facts.value(name)
        self.offered.add(name)
        if value is not None:
            self.used[name] = value
        elif name not in self.missing:
            self.missing.append(name)
        return value

    def has(self, name: str) -> bool:
        """Whether an optional quantity was entered."""
        self.offered.add(name)
        return self.facts.has(name)

    def optional(self, name: str) -> Real:
        """A quantity that counts as an exact zero when it is absent, such as a tare."""
        return self[name] if self.has(name) else 0.0

    def rows(self, name: str) -> list[Row]:
        """The table that a link brought."""
        self.setting(name)
        rows: list[Row] = self.facts.readings(name)[-1].current["rows"]
        return rows

    def refuse(self, check: str, message: str) -> float:
        """Fail a check that refuses the command, and give NaN for what cannot be worked out."""
        self.findings.append(Check(check, Status.FAIL, message, refuses=True))
        return math.nan

    def entered(self, names: Collection[str]) -> list[str]:
        """Those of a family of optional quantities that were entered."""
        self.offered.update(names)
        return [name for kind, name in self.facts.in_force if kind == "reading" and name in names]

    def choose(self, *ways: tuple[str, ...]) -> str:
        """Which of several ways to give an input this run takes, by the way's first name.

        The way entered nearest to the run wins; with none, the last run's; else the first.
        """
        ranks = [max(map(self.facts.nearness, way)) for way in ways]
        self.offered.update(*ways)
        if max(ranks):
            *tied, chosen = (w for w, rank in zip(ways, ranks, strict=True) if rank == max(ranks))
            self.conflicts += [(chosen[0], other[0]) for other in tied]
        else:
            chosen = next((way for way in ways if way[0] in self.facts.habit), ways[0])
        self.passed_over.update(*(way for way in ways if way is not chosen))
        return chosen[0]

    def error(self, name: str, at: float = 0.0) -> Real:
        """The error alone that a quantity would have at a value, for one that is not read."""
        self.offered.add(name)
        return self._real(0.0, self.facts.errors_at(name, at))

    def correlated(self, name: str) -> Real:
        """A linked session's result, correlated with this session through their shared sources."""
        value = self.setting(name)
        if value is None:
            return math.nan
        here = dict(self.sources)
        real = self._real(value, self.facts.errors_by_origin(name))
        self.sources.update(here)
        return real

    def separately(self, name: str) -> Real:
        """A quantity of which each different value, such as a standard, is a source of its own.

        Values that are declared to share a sensor, as dilutions of one stock do, share one.
        """
        if self.facts.revision > 1 and self.facts.statement("sensor", name):
            return self[name]
        value = self.setting(name)
        errors = []
        for error in self.facts.errors(name):
            source = error.source
            label = joined(" ", [source.label, shown(value, "g")])
            apart = source._replace(name=f"{name} {value:g}", label=label)
            errors.append(error._replace(source=apart))
        return self._real(value, errors)

    def constant(self, name: str, label: str, unit: str, value: float, u: float) -> Real:
        """A tabulated figure with its own standard uncertainty."""
        return self.uncertain(value, Source(name, label, unit, standard(u), "table"))

    def uncertain(self, value: float, source: Source) -> Real:
        u = source.stated.standard(value)
        return self._real(value, [Error(source, u, u)] if u else [])

    def share(self, source: Source, component: float) -> Real:
        """The signed part that a value has of a source's error."""
        return self._real(0.0, [Error(source, abs(component), component)] if component else [])

    def across_runs(self, compute: Callable[..., T], *arguments: Hashable) -> T:
        """`compute(self, every run's inputs, *arguments)`, worked out once for all the runs."""
        key = (compute, arguments)
        if key not in self._pass.shared:
            scribe = Inputs(self.facts, self._pass)
            runs = [Inputs(facts, self._pass) for facts in self._pass.runs()]
            outcome = compute(scribe, runs, *arguments)
            sources = {k: v for run in (*runs, scribe) for k, v in run.sources.items()}
            self._pass.shared[key] = outcome, sources
        shared: T
        shared, sources = self._pass.shared[key]
        self.sources = sources | self.sources
        return shared

    def exactly(self) -> "Inputs":
        """The same inputs as plain numbers, for a figure that carries no uncertainty."""
        return Inputs(self.facts, Pass(self._pass.runs, exact))

    def _real(self, value: float, errors: Sequence[Error]) -> Real:
        for source, u, _ in errors:
            self.sources[source.name] = source, u
        return self._pass.realise(value, errors)


def linearised(function: Callable[..., float], *arguments: tuple[Real, float]) -> Real:
    """A function of plain floats as its tangent plane. Each argument comes with a step to take."""
    centre = [nominal(argument) for argument, _ in arguments]
    tangent = value = function(*centre)
    for index, (argument, step) in enumerate(arguments):
        if not isinstance(argument, float):
            stepped = centre.copy()
            stepped[index] += step
            tangent = tangent + (function(*stepped) - value) / step * (argument - centre[index])
    return tangent
