"""Reference values, degrees of equivalence and verdicts."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import fmean

from fieldtool.comparison.participants import Field, Measurand, Participant
from fieldtool.entry.numbers import split_number, two_meanings
from fieldtool.entry.units import UNITS, convert, parse_unit, symbol
from fieldtool.errors import InputError
from fieldtool.text import nearest, quoted
from fieldtool.uncertainty import consensus
from fieldtool.uncertainty.consensus import Consensus, Measured

REFERENCES = ("weighted", "consistent-subset", "dersimonian-laird")
MOST_PARTICIPANTS, MOST_FOR_SUBSET = 500, 60


@dataclass(frozen=True)
class Equivalence:
    name: str
    value: float
    # With the transfer standard's instability.
    u: float
    in_reference: bool
    # The standard deviation of its runs, where it is known.
    s: float | None
    d: float | None = None
    U_d: float | None = None
    En: float | None = None
    verdict: str | None = None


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
    pairs: Sequence[Pair]
    notes: Sequence[str]


@dataclass(frozen=True)
class Comparison:
    reference: str
    points: Sequence[ComparedPoint]
    notes: Sequence[str]
    rule: str = (
        "fail where |En| > 1; else inconclusive where the transfer u is over twice the"
        " participant's own; else pass"
    )


def compare(
    field: Field,
    reference: str = "weighted",
    transfer_u: str | None = None,
    *,
    adjust: bool = False,
) -> Comparison:
    """`reference` is one of REFERENCES or a participant's name; `transfer_u` may end in %."""
    names = [p.name for measurand in field.measurands for p in measurand.participants]
    reference = _resolve(reference, list(dict.fromkeys(names)))
    notes = list(field.notes)
    if transfer_u:
        notes.append(f"A transfer u of {transfer_u} is added to each u in quadrature.")
    measurands = [_adjusted(each, field) if adjust else each for each in field.measurands]
    points = []
    for measurand, transfer in zip(measurands, _transfers(transfer_u, measurands), strict=True):
        if transfer is None:
            notes.append(f"{measurand.label} is in another unit, and has no transfer u.")
        points.append(_compare_point(measurand, field, reference, transfer or 0.0))
    return Comparison(reference, points, notes)


def _resolve(reference: str, names: Sequence[str]) -> str:
    wanted = reference.strip().casefold()
    known = (*REFERENCES, *names)
    found = [name for name in known if name.casefold() == wanted]
    # A laboratory alone, or a file without its ending, will do if it is one participant's.
    found = found or [
        name
        for name in names
        if wanted in (*name.casefold().split(", "), name.casefold().removesuffix(".toml"))
    ]
    if len(found) != 1:
        hint = nearest(reference, known) or f": {', '.join(names[:8])}"
        raise InputError(
            f"reference {quoted(reference)} is not {', '.join(REFERENCES)} or a participant{hint}"
        )
    return found[0]


def _adjusted(measurand: Measurand, field: Field) -> Measurand:
    entrants = [p.entrant for p in measurand.participants if p.entrant]
    if field.rules.adjust is None or not entrants:
        raise InputError("these results have no correction to common conditions")
    shifts, note = field.rules.adjust(entrants)
    moved = [replace(e, value=e.value + shift) for e, shift in zip(entrants, shifts, strict=True)]
    participants = [Participant(e.name, e.value, e.u, e) for e in moved]
    return replace(measurand, participants=participants, notes=[*measurand.notes, note])


def _transfers(text: str | None, measurands: Sequence[Measurand]) -> list[float | None]:
    """Each measurand's transfer u; None where its unit is another. A bare one is in the first's."""
    if not text:
        return [0.0] * len(measurands)
    meanings, unit = split_number(text)
    if len(meanings) > 1:
        raise InputError(f"the transfer u {two_meanings(text, meanings)}")
    amount = float(meanings[0])
    if amount < 0:
        raise InputError("the transfer u cannot be negative")
    if unit == "%":
        return [amount / 100 * abs(fmean(p.value for p in m.participants)) for m in measurands]
    transfers = [_converted(amount, unit or measurands[0].unit, m.unit) for m in measurands]
    if all(transfer is None for transfer in transfers):
        own = f"in {symbol(measurands[0].unit)}" if measurands[0].unit else "as a bare number"
        raise InputError(f"give the transfer u {own} or in %, not in {quoted(unit)}")
    return transfers


def _converted(amount: float, written: str, unit: str) -> float | None:
    if written == unit:
        return amount
    if written and unit in UNITS:
        with suppress(InputError):
            return convert(amount, parse_unit(written, like=unit), unit, difference=True)
    return None


def _compare_point(measurand: Measurand, field: Field, how: str, transfer: float) -> ComparedPoint:
    participants = measurand.participants
    _check_participants(participants, how)
    results = [Measured(p.value, math.hypot(p.u, transfer)) for p in participants]
    names = [participant.name for participant in participants]
    reference, notes = _reference(results, names, how)

    rows = []
    for index, (participant, result) in enumerate(zip(participants, results, strict=True)):
        member = reference is not None and index in reference.members
        s = participant.entrant.result.s if participant.entrant else None
        row = Equivalence(participant.name, *result, member, s)
        if reference:
            d, U_d = reference.equivalence(index, result)
            row = replace(row, d=d, U_d=U_d)
            if U_d and participant.name != how:
                verdict = _verdict(d / U_d, participant.u, transfer)
                row = replace(row, En=d / U_d, verdict=verdict)
        rows.append(row)
    pairs = [
        Pair(a, b, x.value - y.value, 2 * math.hypot(x.u, y.u), consensus.normalised_error(x, y))
        for (a, x), (b, y) in combinations(zip(names, results, strict=True), 2)
    ]
    entrants = [participant.entrant for participant in participants if participant.entrant]
    explained = field.rules.explain(entrants, reference.value if reference else None)
    return ComparedPoint(measurand, reference, rows, pairs, [*measurand.notes, *notes, *explained])


def _check_participants(participants: Sequence[Participant], how: str) -> None:
    most = MOST_FOR_SUBSET if how == "consistent-subset" else MOST_PARTICIPANTS
    if len(participants) > most:
        raise InputError(f"{len(participants)} participants are over the limit of {most} for {how}")
    for participant in participants:
        if not participant.u > 0:
            raise InputError(f"{participant.name} has a u of {participant.u:g}; it must be above 0")


def _reference(
    results: Sequence[Measured], names: Sequence[str], how: str
) -> tuple[Consensus | None, list[str]]:
    if how == "consistent-subset":
        subset = consensus.largest_consistent_subset(results)
        if subset is None:
            return None, ["No two participants agree, so there is no consistent subset."]
        dropped = [name for index, name in enumerate(names) if index not in subset.members]
        return subset, [f"The consistent subset leaves out {', '.join(dropped) or 'no one'}."]
    if how == "dersimonian-laird":
        found = consensus.dersimonian_laird(results)
        return found, [f"The dark uncertainty τ is {found.tau:.3g}."]
    if how != "weighted" and how not in names:
        return None, [f"{how} did not measure this, so it has no reference value."]
    if how == "weighted":
        found = consensus.weighted_mean(results)
    else:
        found = consensus.one_participant(results, names.index(how))
    if found.p < consensus.SIGNIFICANCE:
        return found, ["The results are inconsistent: chi-squared has p < 0.05."]
    return found, []


def _verdict(En: float, own_u: float, transfer_u: float) -> str:
    if abs(En) > 1:
        return "fail"
    return "inconclusive" if transfer_u > 2 * own_u else "pass"
