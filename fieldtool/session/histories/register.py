"""A folder's sessions as a register: which of them count, and what each one holds."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from fieldtool.record.forks import find_forks
from fieldtool.record.losses import identities, salvaged_from
from fieldtool.session.audit.catalogue import Summary, read_summarised
from fieldtool.session.histories.certificates import Use, certificates_used
from fieldtool.session.histories.observations import Observation, observations
from fieldtool.session.session import Session


class Sealed(NamedTuple):
    """A session's last sealed revision."""

    observations: Sequence[Observation]
    # Of every revision, this one last.
    fingerprints: Sequence[str]
    time: datetime
    # Its own, and that of any record that it was salvaged from.
    identities: frozenset[str]
    salvaged: bool


class Filed(NamedTuple):
    path: Path
    # None for a file that is no session.
    summary: Summary | None
    # None for a session that was never sealed.
    sealed: Sealed | None = None
    certificates: Sequence[Use] = ()
    # Its meters are followed through the sessions that it is split into.
    is_a_sealed_bench: bool = False


def read_filed(path: Path) -> Filed:
    """Nothing is evaluated: the figures are those that were sealed."""
    summary, session = read_summarised(path, evaluating=False)
    if summary is None or session is None or summary.fault or session.is_comparison:
        return Filed(path, summary)
    certificates = certificates_used(session.state)
    if session.is_bench:
        return Filed(path, summary, None, certificates, bool(session.state.seals))
    return Filed(path, summary, _last_sealed(session), certificates)


def _last_sealed(session: Session) -> Sealed | None:
    state = session.state
    if not state.seals:
        return None
    seal = state.seals[-1]
    session.rewind(seal["seq"])
    as_left = [result for result in seal["results"] if "as_found" not in result]
    return Sealed(
        observations(session.method, state, as_left, str(session.path)),
        [each["hash"] for each in state.seals],
        seal["time"],
        frozenset(identities(state.events)),
        salvaged_from(state.events) is not None,
    )


def counted_once(files: Iterable[Filed]) -> tuple[dict[Path, Sealed], dict[Path, Path]]:
    """Each session's last sealed revision; and each rival of one, with the file that counts.

    A copy or an earlier revision simply drops out. A rival is a fork, or what a session was
    salvaged from: of those, the one that was sealed last counts.
    """
    sealed = [(each, each.sealed) for each in files if each.sealed]
    seen = {earlier for _, last in sealed for earlier in last.fingerprints[:-1]}
    counted: dict[Path, Sealed] = {}
    lineages = []
    for each, last in sealed:
        if last.fingerprints[-1] not in seen:
            seen.add(last.fingerprints[-1])
            counted[each.path] = last
            if each.summary and each.summary.lineage:
                lineages.append(each.summary.lineage)
    pairs = [(fork.first, fork.second) for fork in find_forks(lineages)]
    for path, last in counted.items():
        if last.salvaged:
            pairs += ((other, path) for other in counted if _is_origin(counted[other], last))
    return _without_rivals(counted, pairs)


def _is_origin(other: Sealed, salvaged: Sealed) -> bool:
    """Jobs that began as copies of one template share an identity, but not their first reading."""
    moments = [{(each.day, each.moment) for each in one.observations} for one in (other, salvaged)]
    shared = other.identities & salvaged.identities
    return other is not salvaged and bool(shared) and moments[0] == moments[1]


def _without_rivals(
    counted: dict[Path, Sealed], pairs: Sequence[tuple[Path, Path]]
) -> tuple[dict[Path, Sealed], dict[Path, Path]]:
    families: dict[Path, set[Path]] = {}
    for first, second in pairs:
        family = families.get(first, {first}) | families.get(second, {second})
        families |= dict.fromkeys(family, family)
    rivals = {}
    for path, family in families.items():
        winner = max(family, key=lambda each: (counted[each].time, each))
        if winner != path:
            rivals[path] = winner
    return {path: last for path, last in counted.items() if path not in rivals}, rivals
