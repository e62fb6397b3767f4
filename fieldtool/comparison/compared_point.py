"""One point of a comparison: its degrees of equivalence, and the verdict on each participant."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from fieldtool.comparison.participants import Measurand
from fieldtool.comparison.reference_value import ReferenceValue, reference_value
from fieldtool.comparison.traceability import SharedBases
from fieldtool.messages import gettext, pgettext
from fieldtool.uncertainty.consensus import SIGNIFICANCE, Consensus, Measured

MOST_PARTICIPANTS, MOST_FOR_SUBSET = 500, 60
PASS, FAIL = pgettext("comparison", "pass"), pgettext("comparison", "fail")
INCONCLUSIVE = gettext("inconclusive")
RULE = gettext(
    "fail where |En| > 1; else inconclusive where repeatability and transfer u together are over"
    " twice the participant's base u, or where it passes only through τ; else pass"
)


@dataclass(frozen=True)
class Equivalence:
    name: str
    value: float
    # Of its base, its repeatability and the transfer u.
    u: float
    in_reference: bool
    # The standard deviation of its runs, where it is known.
    s: float | None
    d: float | None = None
    U_d: float | None = None
    En: float | None = None
    verdict: str | None = None
    _: KW_ONLY
    u_base: float
    u_repeat: float
    # Its session's own, which bear on the verdict.
    warnings: Sequence[str] = ()
    traceable_to: str | None = None


@dataclass(frozen=True)
class Pair:
    first: str
    second: str
    d: float
    U_d: float
    En: float


class Jury(NamedTuple):
    """One point's participants before they are judged, and how they stand to each other."""

    rows: Sequence[Equivalence]
    # By their places among the rows.
    voters: Sequence[int]
    shared: SharedBases
    checks_stability: bool

    @property
    def results(self) -> list[Measured]:
        return [Measured(row.value, row.u) for row in self.rows]

    def judge(self, how: str) -> tuple[ReferenceValue, Sequence[Equivalence]]:
        results = self.results
        found = reference_value(results, [row.name for row in self.rows], self.voters, how)
        if found.consensus is None:
            return found, self.rows
        return found, [self._judged(index, results, found) for index in range(len(results))]

    def _judged(
        self, index: int, results: Sequence[Measured], found: ReferenceValue
    ) -> Equivalence:
        reference, row = found.consensus, self.rows[index]
        assert reference is not None
        covariance = self._covariance(row, reference)
        d, U_d = reference.equivalence(index, results[index], covariance)
        row = replace(row, in_reference=index in reference.members, d=d, U_d=U_d)
        if not U_d or reference.members == {index}:
            return row
        through_tau = reference.tau and abs(d) > reference.without_tau(index, results, covariance)
        # A check of stability has no base to judge.
        blurred = is_blurred(row.u, row.u_base) and not self.checks_stability
        verdict: str | None = PASS
        if abs(d) > U_d:
            verdict = FAIL
        elif through_tau or blurred or row.name in self.shared.understated:
            verdict = INCONCLUSIVE
        for other in found.tied:
            other_d, other_U_d = other.equivalence(
                index, results[index], self._covariance(row, other)
            )
            if (abs(other_d) > other_U_d) != (abs(d) > U_d):
                verdict = None
        return replace(row, En=d / U_d, verdict=verdict)

    def _covariance(self, row: Equivalence, reference: Consensus) -> float:
        """With the reference value, through the member that it is traceable to."""
        if row.traceable_to is None:
            return 0.0
        return sum(
            weight * self.shared.covariance(row.name, self.rows[member].name)
            for member, weight in reference.weights(self.results).items()
        )


def is_blurred(u: float, u_base: float) -> bool:
    """That is, √(u_repeat² + u_transfer²) > 2 u_base."""
    return u > math.sqrt(5) * u_base * (1 + 1e-12)


@dataclass(frozen=True)
class ComparedPoint:
    measurand: Measurand
    # None where no two participants agree well enough to make one.
    reference: Consensus | None
    participants: Sequence[Equivalence]
    notes: Sequence[str]
    u_drift: float
    # With the drift.
    u_transfer: float
    jury: Jury

    @property
    def pairs(self) -> list[Pair]:
        pairs = []
        for first, second in combinations(self.participants, 2):
            U_d = 2 * math.hypot(first.u, second.u)
            if covariance := self.jury.shared.covariance(first.name, second.name):
                U_d = 2 * math.sqrt(first.u**2 + second.u**2 - 2 * covariance)
            d = first.value - second.value
            pairs.append(Pair(first.name, second.name, d, U_d, d / U_d))
        return pairs

    def row(self, name: str) -> Equivalence | None:
        return next((row for row in self.participants if row.name == name), None)

    @property
    def inconsistent(self) -> bool:
        return self.reference is not None and self.reference.p < SIGNIFICANCE

    @cached_property
    def subset(self) -> "ComparedPoint | None":
        """Where the results are inconsistent, the same against the largest consistent subset."""
        if not self.inconsistent or len(self.jury.voters) > MOST_FOR_SUBSET:
            return None
        found, rows = self.jury.judge("consistent-subset")
        return replace(self, reference=found.consensus, participants=rows, notes=found.notes)

    @property
    def drift_is_known(self) -> bool:
        repeats = any(len(each.visits) > 1 for each in self.measurand.participants)
        return repeats or self.jury.checks_stability


def worst_verdict(points: Iterable[ComparedPoint]) -> str | None:
    """None until there are two participants to compare."""
    found = {
        row.verdict
        for point in points
        for index, row in enumerate(point.participants)
        if not (point.reference and point.reference.members == {index})
    }
    if not found:
        return None
    if FAIL in found:
        return FAIL
    return PASS if found == {PASS} else INCONCLUSIVE


def runs_to_settle(row: Equivalence) -> int | None:
    """How many runs in all would make an inconclusive verdict conclusive; None if none would."""
    room = 5 * row.u_base**2 - (row.u**2 - row.u_repeat**2)
    if row.s is None or room <= 0 or row.u_repeat**2 <= room:
        return None
    return math.ceil(row.s**2 / room)
