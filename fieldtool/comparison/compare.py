"""A whole comparison: who votes at each point, with what u, and what its reader must be told."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

from fieldtool.comparison import cautions
from fieldtool.comparison.choices import (
    REFERENCES,
    THE_REFERENCE,
    exclusions,
    participant_named,
    transfers,
)
from fieldtool.comparison.compared_point import (
    INCONCLUSIVE,
    MOST_FOR_SUBSET,
    MOST_PARTICIPANTS,
    RULE,
    ComparedPoint,
    Equivalence,
    Jury,
    is_blurred,
    worst_verdict,
)
from fieldtool.comparison.participants import Caution, Field, Measurand, Participant
from fieldtool.comparison.traceability import SharedBases, sources_of
from fieldtool.errors import InputError
from fieldtool.messages import figure, gettext, joined, ngettext, recorded, unit_symbol
from fieldtool.model.figure import Entrant

# A transfer u is doubted from so many times the participants' own.
_OUTSIZED = 10


@dataclass(frozen=True)
class Comparison:
    reference: str
    points: Sequence[ComparedPoint]
    notes: Sequence[str]
    field: Field
    excluded: Mapping[str, str]
    _: KW_ONLY
    # Each participant that is traceable to another, with that one.
    sources: Mapping[str, str]
    cautions: Sequence[Caution] = ()
    # Pairs that may be one apparatus, and of which the pilot has said nothing.
    lookalikes: Sequence[tuple[str, str]] = ()
    rule: str = RULE

    @property
    def verdict(self) -> str | None:
        return worst_verdict(self.points)


def compare(
    field: Field,
    reference: str = "weighted",
    transfer_u: str | None = None,
    exclude: Mapping[str, str] | None = None,
    traceable: Mapping[str, str] | None = None,
) -> Comparison:
    """`reference` is one of REFERENCES or a participant's name; `transfer_u` may end in %.

    `exclude` names those who are left out of the reference value, each with the reason if any.
    `traceable` gives a participant's source; or an empty text, to say that it is independent.
    """
    reference = participant_named(reference, field.names, THE_REFERENCE, REFERENCES)
    excluded = exclusions(field, exclude or {}, reference)
    sources, doubts = sources_of(field, traceable or {})
    if reference in sources:
        raise InputError(
            gettext(
                "{name} is traceable to {source}, and so cannot be the reference",
                name=reference,
                source=sources[reference],
            )
        )
    notes = [*field.notes, *_votes_withheld(excluded, sources)]
    if transfer_u:
        notes.append(
            gettext(
                "A transfer u of {amount} is added to each u in quadrature.",
                amount=figure(unit_symbol(transfer_u)),
            )
        )
    points = []
    for measurand, stated in zip(
        field.measurands, transfers(transfer_u, field.measurands), strict=True
    ):
        if stated is None:
            notes.append(
                gettext("{label} is in another unit, and has no transfer u.", label=measurand.label)
            )
        points.append(_compare_point(measurand, field, reference, stated or 0.0, excluded, sources))
    settled = {*excluded, *sources, *(traceable or ())}
    pairs = cautions.lookalikes(field, settled)
    doubts += [*field.cautions, *(cautions.about_lookalikes(*pair) for pair in pairs)]
    doubts += cautions.about_reference_names(field, {*settled, reference})
    doubts += dict.fromkeys(doubt for point in points for doubt in _doubts_at(point))
    if doubt := outsized_transfer(transfer_u, points):
        doubts.append(Caution(joined("", [doubt, "."])))
    return Comparison(
        reference,
        points,
        notes,
        field,
        excluded,
        sources=sources,
        cautions=doubts,
        lookalikes=pairs,
    )


def _votes_withheld(excluded: Mapping[str, str], sources: Mapping[str, str]) -> Iterator[str]:
    for name, reason in excluded.items():
        if reason:
            yield gettext(
                "{name} is left out of the reference value: {reason}.",
                name=name,
                reason=recorded(reason),
            )
        else:
            yield gettext("{name} is left out of the reference value.", name=name)
    for name, source in sources.items():
        yield (
            gettext(
                "{name} is traceable to {source}. It does not vote, and the base u of {source} is"
                " common to both, so it leaves their difference.",
                name=name,
                source=source,
            )
        )


def _compare_point(
    measurand: Measurand,
    field: Field,
    how: str,
    stated: float,
    excluded: Mapping[str, str],
    sources: Mapping[str, str],
) -> ComparedPoint:
    participants = measurand.participants
    _check_participants(participants, how)
    if field.checks_stability:
        drift, transfer = _drift([participant.value for participant in participants]), stated
    else:
        drift = max(map(_own_drift, participants))
        transfer = math.hypot(stated, drift)
    jury = Jury(
        [_row(each, transfer, sources.get(each.name)) for each in participants],
        [i for i, p in enumerate(participants) if p.name not in excluded and p.name not in sources],
        SharedBases.of(participants, sources),
        field.checks_stability,
    )
    found, rows = jury.judge(how)
    reference = found.consensus
    entrants = [
        Entrant(p.name, p.value, p.u, p.visits[0].figure, p.visits[0].submission.results)
        for p in participants
        if p.visits
    ]
    explained = field.rules.explain(entrants, reference.value if reference else None)
    notes = [*measurand.notes, *found.notes, *_warnings(rows), *explained]
    repeats = len(field.submissions) > len(field.names)
    if repeats and all(len(participant.visits) == 1 for participant in participants):
        notes.append(
            gettext("Warning: nobody measured this twice, so its u has no part for the drift.")
        )
    return ComparedPoint(measurand, reference, rows, notes, drift, transfer, jury)


def _doubts_at(point: ComparedPoint) -> Iterator[Caution]:
    for name, source in point.jury.shared.understated.items():
        yield Caution(
            gettext(
                "{name} is traceable to {source}, so its u must be larger than the base u of"
                " {source}. Where it is not, {name} is judged as independent, and cannot pass.",
                name=name,
                source=source,
            )
        )
    for row in point.participants:
        u_without_drift = math.sqrt(max(0.0, row.u**2 - point.u_drift**2))
        by_drift = is_blurred(row.u, row.u_base) and not is_blurred(u_without_drift, row.u_base)
        if by_drift and row.verdict == INCONCLUSIVE and not point.jury.checks_stability:
            yield cautions.about_a_step(max(point.measurand.participants, key=_own_drift))
            return


def _own_drift(participant: Participant) -> float:
    return _drift([visit.figure.value for visit in participant.visits])


def _drift(values: Sequence[float]) -> float:
    """The travelling standard was somewhere between its extremes."""
    return (max(values) - min(values)) / math.sqrt(12) if values else 0.0


def _row(participant: Participant, transfer: float, source: str | None) -> Equivalence:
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
        traceable_to=source,
    )


def outsized_transfer(transfer_u: str | None, points: Sequence[ComparedPoint]) -> str | None:
    """A percentage that was given without its sign would turn every failure inconclusive."""
    if not transfer_u or "%" in transfer_u:
        return None
    for point in points:
        own = max(math.hypot(row.u_base, row.u_repeat) for row in point.participants)
        if point.u_transfer > max(_OUTSIZED * own, 2 * point.u_drift):
            return gettext(
                "the transfer u is {times:.0f} times the largest u of a participant; if it is in %,"
                " write the sign",
                times=point.u_transfer / own,
            )
    return None


def _warnings(rows: Sequence[Equivalence]) -> Iterator[str]:
    warned: dict[str, list[str]] = {}
    for row in rows:
        for warning in row.warnings:
            warned.setdefault(warning, []).append(row.name)
    return (
        gettext("Warning for {names}: {warning}.", names=joined("; ", names), warning=warning)
        for warning, names in warned.items()
    )


def _check_participants(participants: Sequence[Participant], how: str) -> None:
    most = MOST_FOR_SUBSET if how == "consistent-subset" else MOST_PARTICIPANTS
    if len(participants) > most:
        raise InputError(
            ngettext(
                "{n} participant is over the limit of {most} for {how}",
                "{n} participants are over the limit of {most} for {how}",
                len(participants),
                most=most,
                how=how,
            )
        )
    for participant in participants:
        if participant.u_base < 0 or not participant.u > 0:
            raise InputError(
                gettext(
                    "{name} has a u of {u_base:g}; it must be above 0",
                    name=participant.name,
                    u_base=participant.u_base,
                )
            )
