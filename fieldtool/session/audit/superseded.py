"""Links to a calibration that has been corrected since, directly or further up its chain."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from fieldtool.entry.lists import all_of
from fieldtool.entry.units import with_unit
from fieldtool.errors import FieldtoolError, InputError
from fieldtool.messages import gettext, joined, recorded
from fieldtool.model.outcome import Result
from fieldtool.record.events import Draft, Event
from fieldtool.record.reader import Record, read_record
from fieldtool.record.state import Entry
from fieldtool.session.entries import edits
from fieldtool.session.session import Session
from fieldtool.session.setup.links import brought_by, places_of, readings_from

# No real chain is longer, and a file that links to itself must end somewhere.
_LONGEST_CHAIN = 12


class _Filed(NamedTuple):
    """A linked file, up to its last seal."""

    record: Record
    seal: Event
    # The hashes of the events since which a result may have changed.
    outdated: frozenset[str]
    hashes: frozenset[str]
    links: tuple[Event, ...]

    def session(self) -> Session:
        session = Session(self.record.path, self.record.header)
        session.follow(self.record.events[: self.seal["seq"]])
        return session


class Correction(NamedTuple):
    """A calibration that is superseded, and the files through which a session rests on it."""

    path: Path
    revision: int
    through: tuple[Path, ...] = ()


def links(session: Session) -> list[Entry]:
    names = [quantity.name for quantity in session.method.declared if quantity.link]
    state = session.state
    entries = (
        e for scope in state.scopes for n in names for e in state.standing(scope, "reading", n)
    )
    return [entry for entry in entries if "fingerprint" in entry.current]


@lru_cache(maxsize=64)
def _read(path: Path, _version: tuple[int, int]) -> _Filed | None:
    record = read_record(path).intact()
    session = Session.of(record)
    if not session.state.seals:
        return None
    seal = session.state.seals[-1]
    session.rewind(seal["seq"])
    hashes = [event["hash"] for event in session.state.events]
    changed = session.state.changes[-1]["seq"] if session.state.changes else 1
    further = tuple(entry.current for entry in links(session))
    return _Filed(record, seal, frozenset(hashes[: changed - 1]), frozenset(hashes), further)


def _linked_file(link: Event, session_path: Path) -> _Filed | None:
    """None where it is not at hand, which is no fault."""
    for path in places_of(link, session_path):
        with suppress(OSError, FieldtoolError):
            status = path.stat()
            filed = _read(path.resolve(), (status.st_mtime_ns, status.st_size))
            if filed and link["fingerprint"] in filed.hashes:
                return filed._replace(record=filed.record._replace(path=path))
    return None


def _corrections(link: Event, session_path: Path, depth: int = 0) -> Iterator[Correction]:
    filed = _linked_file(link, session_path) if depth < _LONGEST_CHAIN else None
    if filed is None:
        return
    path = filed.record.path
    if link["fingerprint"] in filed.outdated:
        yield Correction(path, filed.seal["revision"])
    for further in filed.links:
        for each in _corrections(further, path, depth + 1):
            yield each._replace(through=(path, *each.through))


def latest_readings(session: Session, entry: Entry, *, whole_chain: bool = False) -> list[Draft]:
    """What a link would bring from its file's latest sealed revision; nothing if it has that.

    With the `whole_chain`, as it would be once every file above had taken its own correction.
    """
    found = list(_corrections(entry.current, session.path))
    filed = _linked_file(entry.current, session.path)
    if filed is None or not any(whole_chain or not each.through for each in found):
        return []
    other = filed.session()
    if whole_chain:
        _take_latest(other, "trial", whole_chain=True)
    link, *brought = readings_from(session.method.quantities[entry.name], other)
    # What was typed over since then stays as it was typed.
    still_linked = {each.name for each in brought_by(session, entry)}
    return [link, *(draft for draft in brought if draft["name"] in still_linked)]


def _take_latest(session: Session, reason: str, *, whole_chain: bool = False) -> bool:
    latest = [(e, latest_readings(session, e, whole_chain=whole_chain)) for e in links(session)]
    for entry, drafts in latest:
        edits.enter_all(session, entry.scope, drafts, reason)
    return any(drafts for _, drafts in latest)


def corrections(session: Session) -> list[Correction]:
    found = (each for e in links(session) for each in _corrections(e.current, session.path))
    return list(dict.fromkeys(found))


def relink(session: Session, reason: str | None = None) -> None:
    """Stage each superseded link anew, from its file's latest sealed revision."""
    found = corrections(session)
    if not found:
        raise InputError(
            gettext("no calibration that is at hand has been corrected since it was taken")
        )
    if not _take_latest(session, reason or gettext("the calibration was corrected")):
        first = found[0]
        raise InputError(
            gettext(
                "this rests on {path} through {link}, which has not taken the correction yet:"
                " relink that and seal it first",
                path=first.path,
                link=first.through[-1],
            )
        )


def superseded_notices(session: Session) -> list[str]:
    found = corrections(session)
    if not found:
        return []
    causes, effect = joined("; ", map(_cause, found)), _movement(_measured(session))
    return [gettext("SUPERSEDED CALIBRATION: {causes}. {effect}", causes=causes, effect=effect)]


def _cause(correction: Correction) -> str:
    file, revision = correction.path.name, correction.revision
    if not correction.through:
        return gettext("{file} now has revision {revision}", file=file, revision=revision)
    return gettext(
        "{file} now has revision {revision}, through {links}",
        file=file,
        revision=revision,
        links=all_of([path.name for path in correction.through]),
    )


def _measured(session: Session) -> Session:
    """Of a bench, the first meter that has a result speaks for all: they share their standard."""
    return next((meter for meter in session.meters if meter.evaluate().results), session)


def _movement(session: Session) -> str:
    before = session.evaluate()
    try:
        with session.trying():
            _take_latest(session, "trial", whole_chain=True)
            after = session.evaluate()
    except InputError as error:
        return gettext("It cannot be taken as it is: {problem}", problem=error)
    now = {(result.name, result.point): result for result in after.results}
    pairs = [(old, now[key]) for old in before.results if (key := (old.name, old.point)) in now]
    if len(pairs) < len(before.results):
        return gettext("On it, not every result could be worked out")
    if not pairs:
        return gettext("There is no result yet")
    old, new = max(pairs, key=_in_units_of_U)
    shift = with_unit(f"{new.value - old.value:+z.2g}", old.unit)
    words = gettext(
        "On it, {result} would move by {shift}, from {old} to {new}",
        result=old.title,
        shift=shift,
        old=old.statement,
        new=new.statement,
    )
    if after.verdict_today == before.verdict_today:
        return words
    return gettext(
        "{movement}, and the verdict would be {verdict}",
        movement=words,
        verdict=recorded(str(after.verdict_today)),
    )


def _in_units_of_U(pair: tuple[Result, Result]) -> float:
    old, new = pair
    return abs(new.value - old.value) / (old.U or 1)
