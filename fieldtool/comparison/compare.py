"""Reference values, degrees of equivalence and verdicts."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from itertools import combinations

from fieldtool.comparison.choices import REFERENCES, exclusions, participant_named, transfers
from fieldtool.comparison.participants import Field, Measurand, Participant
from fieldtool.comparison.reference_value import ReferenceValue, reference_value
from fieldtool.errors import InputError
from fieldtool.model.figure import Entrant
from fieldtool.uncertainty.consensus import Consensus, Measured, normalised_error

MOST_PARTICIPANTS, MOST_FOR_SUBSET = 500, 60
RULE = (
    "fail where |En| > 1; else inconclusive where repeatability and transfer u together are over"
    " twice the participant's base u, or where it passes only through τ; else pass"
)

# A transfer u is doubted from so many times the participants' own.
_OUTSIZED = 10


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


@dataclass(frozen=True)
class Pair:
    first: str
    second: str
    d: float
    U_d: float
    En: float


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

    @property
    def pairs(self) -> list[Pair]:
        results = [(row.name, Measured(row.value, row.u)) for row in self.participants]
        return [
            Pair(a, b, x.value - y.value, 2 * math.hypot(x.u, y.u), normalised_error(x, y))
            for (a, x), (b, y) in combinations(results, 2)
        ]

    def row(self, name: str) -> Equivalence | None:
        return next((row for row in self.participants if row.name == name), None)


@dataclass(frozen=True)
class Comparison:
    reference: str
    points: Sequence[ComparedPoint]
    notes: Sequence[str]
    field: Field
    excluded: Mapping[str, str]
    rule: str = RULE

    @property
    def verdict(self) -> str | None:
        """The worst of all; None until there are two participants to compare."""
        found = {
            row.verdict
            for point in self.points
            for index, row in enumerate(point.participants)
            if not (point.reference and point.reference.members == {index})
        }
        if not found:
            return None
        return "fail" if "fail" in found else "pass" if found == {"pass"} else "inconclusive"


def compare(
    field: Field,
    reference: str = "weighted",
    transfer_u: str | None = None,
    exclude: Mapping[str, str] | None = None,
) -> Comparison:
    """`reference` is one of REFERENCES or a participant's name; `transfer_u` may end in %.

    `exclude` names those who are left out of the reference value, each with the reason if any.
    """
    reference = participant_named(reference, field.names, "reference", REFERENCES)
    excluded = exclusions(field, exclude or {}, reference)
    notes = list(field.notes)
    for name, reason in excluded.items():
        notes.append(f"{name} is left out of the reference value{f': {reason}' * bool(reason)}.")
    if transfer_u:
        notes.append(f"A transfer u of {transfer_u} is added to each u in quadrature.")
    points = []
    for measurand, stated in zip(
        field.measurands, transfers(transfer_u, field.measurands), strict=True
    ):
        if stated is None:
            notes.append(f"{measurand.label} is in another unit, and has no transfer u.")
        points.append(_compare_point(measurand, field, reference, stated or 0.0, excluded))
    if doubt := outsized_transfer(transfer_u, points):
        notes.append(f"Warning: {doubt}.")
    return Comparison(reference, points, notes, field, excluded)


def _compare_point(
    measurand: Measurand, field: Field, how: str, stated: float, excluded: Mapping[str, str]
) -> ComparedPoint:
    participants = measurand.participants
    _check_participants(participants, how)
    if field.checks_stability:
        drift, transfer = _drift([participant.value for participant in participants]), stated
    else:
        drift = max(_drift([v.figure.value for v in p.visits]) for p in participants)
        transfer = math.hypot(stated, drift)
    rows = [_row(participant, transfer) for participant in participants]
    results, names = [Measured(row.value, row.u) for row in rows], [row.name for row in rows]
    voters = [index for index, name in enumerate(names) if name not in excluded]
    found = reference_value(results, names, voters, how)
    reference = found.consensus
    if reference:
        rows = [_judged(row, index, results, found, field) for index, row in enumerate(rows)]
    entrants = [
        Entrant(p.name, p.value, p.u, p.visits[0].figure, p.visits[0].submission.results)
        for p in participants
        if p.visits
    ]
    explained = field.rules.explain(entrants, reference.value if reference else None)
    notes = [*measurand.notes, *found.notes, *_warnings(rows), *explained]
    repeats = len(field.submissions) > len(field.names)
    if repeats and not any(participant.visits[1:] for participant in participants):
        notes.append("Warning: nobody measured this twice, so its u has no part for the drift.")
    return ComparedPoint(measurand, reference, rows, notes, drift, transfer)


def _drift(values: Sequence[float]) -> float:
    """The travelling standard was somewhere between its extremes."""
    return (max(values) - min(values)) / math.sqrt(12) if values else 0.0


def _row(participant: Participant, transfer: float) -> Equivalence:
    figures = [visit.figure for visit in participant.visits]
    own_transfer, s = (figures[0].u_transfer, figures[0].s) if figures else (0.0, None)
    return Equivalence(
        participant.name,
        participant.value,
        math.hypot(participant.u, transfer, own_transfer),
        False,
        s,
        u_base=participant.u_base,
        u_repeat=participant.u_repeat,
        warnings=list(dict.fromkeys(warning for figure in figures for warning in figure.warnings)),
    )


def _judged(
    row: Equivalence, index: int, results: Sequence[Measured], found: ReferenceValue, field: Field
) -> Equivalence:
    reference = found.consensus
    assert reference is not None
    d, U_d = reference.equivalence(index, results[index])
    row = replace(row, in_reference=index in reference.members, d=d, U_d=U_d)
    if not U_d or reference.members == {index}:
        return row
    through_tau = reference.tau and abs(d) > reference.without_tau(index, results)
    # That is, √(u_repeat² + u_transfer²) > 2 u_base. A check of stability has no base to judge.
    blurred = row.u > math.sqrt(5) * row.u_base * (1 + 1e-12) and not field.checks_stability
    verdict: str | None
    verdict = "fail" if abs(d) > U_d else "inconclusive" if through_tau or blurred else "pass"
    for other in found.tied:
        other_d, other_U_d = other.equivalence(index, results[index])
        verdict = verdict if (abs(other_d) > other_U_d) == (abs(d) > U_d) else None
    return replace(row, En=d / U_d, verdict=verdict)


def outsized_transfer(transfer_u: str | None, points: Sequence[ComparedPoint]) -> str | None:
    """A percentage that was given without its sign would turn every failure inconclusive."""
    for point in points if transfer_u and "%" not in transfer_u else ():
        own = max(math.hypot(row.u_base, row.u_repeat) for row in point.participants)
        if point.u_transfer > max(_OUTSIZED * own, 2 * point.u_drift):
            times = f"{point.u_transfer / own:.0f} times the largest u of a participant"
            return f"the transfer u is {times}; if it is in %, write the sign"
    return None


def _warnings(rows: Sequence[Equivalence]) -> Iterator[str]:
    warned: dict[str, list[str]] = {}
    for row in rows:
        for warning in row.warnings:
            warned.setdefault(warning, []).append(row.name)
    return (f"Warning for {'; '.join(names)}: {warning}." for warning, names in warned.items())


def _check_participants(participants: Sequence[Participant], how: str) -> None:
    most = MOST_FOR_SUBSET if how == "consistent-subset" else MOST_PARTICIPANTS
    if len(participants) > most:
        raise InputError(f"{len(participants)} participants are over the limit of {most} for {how}")
    for participant in participants:
        if participant.u_base < 0 or not participant.u > 0:
            raise InputError(
                f"{participant.name} has a u of {participant.u_base:g}; it must be above 0"
            )


def runs_to_settle(row: Equivalence) -> int | None:
    """How many runs in all would make an inconclusive verdict conclusive; None if none would."""
    room = 5 * row.u_base**2 - (row.u**2 - row.u_repeat**2)
    if row.s is None or room <= 0 or row.u_repeat**2 <= room:
        return None
    return math.ceil(row.s**2 / room)
