"""Who takes part in a comparison, and with what, point by point."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from fieldtool.errors import InputError
from fieldtool.model.method import ComparisonRules, Entrant
from fieldtool.model.outcome import Result, Status
from fieldtool.record.forks import Lineage, find_forks
from fieldtool.record.losses import identities, salvage_notice
from fieldtool.session.session import Session
from fieldtool.uncertainty.budget import combined


@dataclass(frozen=True)
class Participant:
    name: str
    value: float
    u: float
    # Only a session has this; a table's row does not.
    entrant: Entrant | None = None


@dataclass(frozen=True)
class Measurand:
    """One result at one point, as each participant found it."""

    name: str
    label: str
    point: str | None
    unit: str
    participants: Sequence[Participant]
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Field:
    """Everything that is to be compared."""

    measurands: Sequence[Measurand]
    notes: Sequence[str]
    rules: ComparisonRules = field(default_factory=ComparisonRules)
    # `simulated` or `example`, for any session that is no real measurement.
    origins: frozenset[str] = frozenset()


def participant_names(sessions: Sequence[Session]) -> list[str]:
    """Laboratory and apparatus, else the file's name; both where two would be alike."""
    names = [session.apparatus or session.path.name for session in sessions]
    for tell_apart in (lambda s: s.path.name, lambda s: str(s.path)):
        counts = Counter(names)
        names = [
            name if counts[name] == 1 else _with_file(session, tell_apart(session))
            for name, session in zip(names, sessions, strict=True)
        ]
    return names


def _with_file(session: Session, file: str) -> str:
    return f"{stated} ({file})" if (stated := session.apparatus) else file


def from_sessions(sessions: Sequence[Session]) -> Field:
    _check_sessions(sessions)
    rules, names = sessions[0].method.comparison, participant_names(sessions)
    entrants: dict[tuple[str, str | None], list[Entrant]] = {}
    notes = []
    for name, session in zip(names, sessions, strict=True):
        evaluation = session.evaluate()
        for result in evaluation.results:
            own = _own_uncertainty(result, rules)
            entrant = Entrant(name, result, evaluation.counted(result), result.value, own)
            entrants.setdefault((result.name, result.point), []).append(entrant)
        if not evaluation.results:
            notes.append(f"{name} has no result yet.")
        if session.state.origin:
            notes.append(f"{name} is {_ORIGINS.get(session.state.origin, 'no real measurement')}.")
        if session.state.seals and not session.state.seal:
            notes.append(f"{name} has changed since it was sealed.")
        if notice := salvage_notice(session.state.events):
            notes.append(f"{name} was {notice}.")
        if session.torn_notice:
            notes.append(f"{name}: {session.torn_notice}.")
        failed = (check for check in evaluation.checks if check.status is Status.FAIL)
        notes += (f"{name} fails a check: {check.located}." for check in failed)
    measurands = [_measurand(found, names, rules) for found in entrants.values() if found[1:]]
    if not measurands:
        raise InputError(f"the sessions have no point in common: {_points_of(sessions, names)}")
    alone = (found[0] for found in entrants.values() if not found[1:])
    notes += (f"Only {e.name} has {e.result.title}, so it is not compared." for e in alone)
    if rules.travelling:
        notes.append(
            f"The travelling standard's {' and '.join(rules.travelling)} are left out of u."
        )
    origins = frozenset(filter(None, (session.state.origin for session in sessions)))
    return Field(measurands, notes, rules, origins)


_ORIGINS = {"simulated": "simulated", "example": "a worked example"}


def _check_sessions(sessions: Sequence[Session]) -> None:
    if len(sessions) < 2:
        raise InputError("a comparison needs two participants or more, and this is one session")
    if fork := next(find_forks(Lineage.of(s.path, s.state.events) for s in sessions), None):
        raise InputError(str(fork))
    seen: dict[str, Session] = {}
    for session in sessions:
        if _item(session) != _item(sessions[0]):
            raise InputError(
                f"the methods are mixed: {sessions[0].path} is {sessions[0].method.name},"
                f" and {session.path} is {session.method.name}"
            )
        for identity in identities(session.state.events):
            if identity in seen:
                raise InputError(f"{seen[identity].path} and {session.path} are the same session")
            seen[identity] = session


def _item(session: Session) -> str:
    return session.method.comparison.item or session.method.name


def _own_uncertainty(result: Result, rules: ComparisonRules) -> float:
    return combined(row for row in result.budget if row.source.quantity not in rules.travelling)


def _measurand(
    entrants: Sequence[Entrant], names: Sequence[str], rules: ComparisonRules
) -> Measurand:
    result = entrants[0].result
    for quantity in rules.identical:
        stated = [(e.name, run.used[quantity]) for e in entrants for run in e.runs]
        for name, value in stated:
            if not math.isclose(value, stated[0][1], rel_tol=1e-9):
                raise InputError(
                    f"{result.point or 'the point'} has two values of {quantity}:"
                    f" {stated[0][1]:g} from {stated[0][0]}, and {value:g} from {name}"
                )
    absent = [name for name in names if name not in {entrant.name for entrant in entrants}]
    notes = [f"Not measured by {', '.join(absent)}: compared among the others."] if absent else []
    participants = [Participant(e.name, e.value, e.u, e) for e in entrants]
    return Measurand(result.name, result.title, result.point, result.unit, participants, notes)


def _points_of(sessions: Sequence[Session], names: Sequence[str]) -> str:
    def points(session: Session) -> str:
        found = dict.fromkeys(r.point or "an unnamed point" for r in session.evaluate().results)
        return ", ".join(found) or "no result"

    return "; ".join(f"{n} has {points(s)}" for n, s in zip(names, sessions, strict=True))
