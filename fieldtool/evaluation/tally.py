"""Running totals over the runs of a point, so that one more run costs the same as the first."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from fieldtool.evaluation.misreadings import doubt_changes
from fieldtool.evaluation.neighbours import Neighbourhood
from fieldtool.evaluation.run import Computed
from fieldtool.messages import gettext, joined
from fieldtool.model.method import Method
from fieldtool.model.outcome import TYPE_A, Check, Output, Result, Run, RunValue, Status
from fieldtool.record.state import Entry
from fieldtool.text import first_of
from fieldtool.uncertainty.budget import Sources, combined, effective_dof, sorted_budget
from fieldtool.uncertainty.conformity import assess
from fieldtool.uncertainty.distributions import coverage_factor
from fieldtool.uncertainty.estimate import Estimate
from fieldtool.uncertainty.rounding import last_place, to_step
from fieldtool.uncertainty.scatter import Scatter
from fieldtool.uncertainty.sources import Source, standard

# With U at three of a method's rounding steps, an interval meant for 95 % still covers 94.5 %.
_LEAST_STEPS = 3


class _SourceTotal(NamedTuple):
    source: Source
    component: float
    u: float
    runs: int


class Mean(NamedTuple):
    """One result's totals. Each source is common to the runs, so its components simply add."""

    scatter: Scatter = Scatter()
    totals: Mapping[str, _SourceTotal] = {}
    lowest: RunValue = RunValue(math.inf, 0)
    highest: RunValue = RunValue(-math.inf, 0)
    rounded: Decimal = Decimal(0)

    def plus(self, output: Output, run: int, estimate: Estimate, sources: Sources) -> "Mean":
        value = RunValue(estimate.value, run)
        averaged = 1 / estimate if output.reciprocal else estimate
        totals = dict(self.totals)
        for name, component in averaged.components.items():
            source, u = sources[name]
            if (before := totals.get(name)) is None:
                totals[name] = _SourceTotal(source, component, u, 1)
                continue
            # A budget says "default" if any run rests on one.
            source = source if source.origin == "default" else before.source
            totals[name] = _SourceTotal(
                source, before.component + component, before.u + u, before.runs + 1
            )
        rounded = to_step(estimate.value, output.rounding[0]) if output.rounding else 0
        return Mean(
            self.scatter.plus(averaged.value),
            totals,
            min(self.lowest, value),
            max(self.highest, value),
            self.rounded + rounded,
        )

    def result(self, output: Output, latest: Run, steps: Mapping[str, Scatter]) -> Result:
        n, value, scale = self.scatter.n, self.scatter.mean, 1.0
        if output.reciprocal:
            value, scale = 1 / value, -(value**-2)
        components = {name: scale * total.component / n for name, total in self.totals.items()}
        sources = {name: (t.source, t.u / t.runs) for name, t in self.totals.items()}
        u_b = math.hypot(*components.values())
        s = u_a = None
        if output.scatters and self.scatter.s is not None:
            s = abs(scale) * self.scatter.s
            u_a = s / math.sqrt(n)
        if u_a:
            components[TYPE_A] = u_a
            scatter = Source(
                TYPE_A, gettext("Scatter of runs"), output.unit, standard(u_a, n - 1), "runs"
            )
            sources[TYPE_A] = scatter, u_a
        budget = sorted_budget(components, sources)
        dof = effective_dof(budget)
        probability = latest.facts.value("coverage_probability") / 100
        fixed = latest.facts.value("coverage_factor")
        u, k = combined(budget), fixed or coverage_factor(dof, probability)
        return Result(
            output=output,
            point=latest.point,
            value=value,
            n=n,
            s=s,
            u_a=u_a,
            u_b=u_b,
            u=u,
            dof=dof,
            k=k,
            probability=probability,
            k_fixed=fixed is not None,
            budget=budget,
            lowest=self.lowest,
            highest=self.highest,
            latest=latest,
            means={name: scatter.mean for name, scatter in steps.items()},
            rounded=self._rounded(output, k * u, latest.facts.revision),
        )

    def _rounded(self, output: Output, U: float, revision: int) -> Decimal | None:
        if not (output.rounding and U):
            return None
        step = output.rounding[1]
        # Beside a small U the step would move the interval off the truth; beside a U that is
        # stated more coarsely, rounding twice would only add error.
        if last_place(U) >= step or (revision > 1 and _LEAST_STEPS * step > U):
            return None
        return to_step(self.rounded / self.scatter.n, step)


class _Finding(NamedTuple):
    """The worst outcome of one check so far, the first run that had it, and how many did."""

    check: Check
    run: int | None
    runs: int
    alike: bool


@dataclass(frozen=True, eq=False)
class Tally:
    """The unvoided runs of one point."""

    latest: Run
    runs: int
    means: Mapping[str, Mean]
    steps: Mapping[str, Scatter]
    findings: Mapping[str, _Finding]
    # Each quantity that some run lacks, with the first such run.
    missing: Mapping[str, int | None]
    # By the check's name and the entry that it doubts.
    doubts: Mapping[tuple[str, Entry], Check]
    neighbourhood: Neighbourhood

    @classmethod
    def after(cls, before: "Tally | None", method: Method, computed: Computed) -> "Tally":
        run = computed.run
        before = before or cls(run, 0, {}, {}, {}, {}, {}, Neighbourhood(method))
        means, findings = dict(before.means), dict(before.findings)
        for output in method.results:
            if (estimate := computed.estimates.get(output.name)) is not None:
                mean = means.get(output.name) or Mean()
                means[output.name] = mean.plus(output, run.number or 0, estimate, computed.sources)
        steps = dict(before.steps)
        for name in (name for name in method.means if name in run.values):
            steps[name] = steps.get(name, Scatter()).plus(run.values[name])
        doubts = before.doubts
        for doubt in (*run.checks, *doubt_changes(before.latest, run)):
            if doubt.entry and (doubt.name, doubt.entry) not in doubts:
                doubts = {**doubts, (doubt.name, doubt.entry): doubt}
        for check in _one_of_each([check for check in run.checks if not check.entry]):
            findings[check.name] = _worse(findings.get(check.name), check, run.number)
        missing = dict.fromkeys(run.missing, run.number) | dict(before.missing)
        neighbourhood = before.neighbourhood.plus(computed)
        return cls(run, before.runs + 1, means, steps, findings, missing, doubts, neighbourhood)

    @cached_property
    def results(self) -> dict[str, Result]:
        method = self.neighbourhood.method
        outputs = (output for output in method.results if output.name in self.means)
        # A constant over a mean of zero has no value.
        finite = (o for o in outputs if self.means[o.name].scatter.mean or not o.reciprocal)
        found = {o.name: self.means[o.name].result(o, self.latest, self.steps) for o in finite}
        for name, result in found.items():
            if limits := method.limits(result):
                conformity = assess(result.value, result.u, result.U, limits)
                found[name] = replace(result, conformity=conformity)
        return found

    def checks(self) -> list[Check]:
        """One for each check. It names the run, unless every run says the same. Then doubts."""
        checks = []
        for check, run, runs, alike in self.findings.values():
            if run and check.status is not Status.OK and not (alike and runs == self.runs):
                where = first_of([gettext("run {run}", run=run)], total=runs)
                check = replace(check, message=joined(": ", [where, check.message]))
            checks.append(check)
        return [*checks, *self.doubts.values(), *self.neighbourhood.findings]


def _one_of_each(checks: Sequence[Check]) -> Iterator[Check]:
    """A check that has several things to say of one run says them together."""
    by_name: dict[str, list[Check]] = {}
    for check in checks:
        by_name.setdefault(check.name, []).append(check)
    for first, *rest in by_name.values():
        if not rest:
            yield first
            continue
        worst = max(first, *rest, key=lambda check: check.status.rank)
        messages = dict.fromkeys(check.message for check in (first, *rest))
        yield replace(worst, message=joined("; ", messages))


def _worse(before: _Finding | None, check: Check, run: int | None) -> _Finding:
    if before is None or check.status.rank > before.check.status.rank:
        return _Finding(check, run, 1, alike=True)
    if check.status is not before.check.status:
        return before
    return before._replace(runs=before.runs + 1, alike=before.alike and check == before.check)
