"""Split a sealed bench into one ordinary sealed session for each meter.

Each stands alone, and holds nothing of the other meters or their customers.
"""

import hashlib
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from fieldtool import system
from fieldtool.errors import FieldtoolError, InputError, StorageError, cause_of
from fieldtool.messages import gettext
from fieldtool.record.events import Draft
from fieldtool.record.layout import file_content
from fieldtool.record.reader import read_header
from fieldtool.record.state import SESSION
from fieldtool.session.audit import seals
from fieldtool.session.bench.own_events import Copier
from fieldtool.session.bench.standing import row_findings
from fieldtool.session.entries import edits
from fieldtool.session.session import Position, Session
from fieldtool.text import same_text

_LONGEST_NAME = 80
_CERTIFICATE_ENDINGS = (".pdf", ".html")
# Windows has no file of these names, whatever its ending.
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


class Part(NamedTuple):
    meter: Position
    session: Session
    # Whether this split has written it, or a new revision of it.
    changed: bool


def split(bench: Session, folder: Path) -> Iterator[Part]:
    """Each meter's file is whole once it is yielded. Splitting again goes on where this stopped."""
    if not bench.is_bench:
        raise InputError(gettext("{path} is no bench: it has no positions", path=bench.path))
    if not bench.state.seal:
        raise InputError(gettext("{path} is not sealed; seal it first", path=bench.path))
    if differences := seals.differences_from_seal(bench):
        raise InputError(
            gettext(
                "{path} differs from its seal: {difference}",
                path=bench.path,
                difference=differences[0],
            )
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        earlier = _by_identity(folder)
    except OSError as error:
        raise StorageError(
            gettext("cannot write in {folder}: {cause}", folder=folder, cause=cause_of(error))
        ) from None
    existing = {
        meter: earlier.get(part_id(bench.header, meter.number))
        for meter in bench.meters
        if has_record(meter)
    }
    # All of these first, since one may hold the name that another is to have.
    for meter, path in existing.items():
        if path and _names_another(Session.read(path), meter):
            # Its next revision would tell one customer of another's, so it begins anew.
            _set_aside(path)
            existing[meter] = None
    for meter, path in existing.items():
        yield _part(meter, folder, path)


def has_record(meter: Position) -> bool:
    """An empty position has none."""
    return any(event.get("position") == meter.number for event in meter.state.changes)


def part_id(header: dict[str, str], position: int) -> str:
    """The same wherever the bench is split, so that no meter is counted twice."""
    return hashlib.sha256(f"{header.get('id')} {position}".encode()).hexdigest()[:32]


def file_stem(item: str) -> str:
    r"""A name that every system takes.

    >>> [file_stem(item) for item in ("A-101", "№ 7/2026", "../x", "CON", "???")]
    ['A-101', '№ 7_2026', '_x', '_CON', '_']
    """
    printable = "".join(c if c.isprintable() else "_" for c in item)
    stem = re.sub(r'[<>:"/\\|?*]+', "_", printable).strip(" .")
    while len(stem.encode()) > _LONGEST_NAME:
        stem = stem[:-1].rstrip(" .")
    return f"_{stem}" if not stem or stem.startswith("-") or _DEVICES.fullmatch(stem) else stem


def _by_identity(folder: Path) -> dict[str, Path]:
    found = {}
    for path in sorted(folder.glob("*.toml")):
        with suppress(FieldtoolError):
            found[read_header(path).get("id", "")] = path
    return found


def _path_for(meter: Position, folder: Path, own: Path | None) -> Path:
    """Another meter's file, or its certificate, never loses its name to this one."""
    stem = file_stem(meter.item) if meter.item else f"{meter.path.stem}-position-{meter.number}"
    taken = {p.stem.casefold() for p in folder.iterdir() if not (own and p.stem == own.stem)}
    number, name = 1, stem
    while name.casefold() in taken:
        number += 1
        name = f"{stem} ({number})"
    return folder / f"{name}.toml"


def _part(meter: Position, folder: Path, existing: Path | None) -> Part:
    path = _path_for(meter, folder, existing)
    if existing is None:
        return Part(meter, _new_part(meter, path), True)
    with Session.resume(existing, meter.operator) as part:
        before = len(part.state.events)
        with part.writing():
            _bring_up_to_date(part, meter)
    changed = len(part.state.events) > before
    if changed and existing != path:
        # Its item was corrected. Its certificate follows, to be kept as a replaced one is.
        for old in _with_certificates(existing):
            _rename(old, path.with_suffix(old.suffix))
        return Part(meter, Session.read(path), True)
    return Part(meter, part, changed)


def _names_another(part: Session, meter: Position) -> bool:
    """Whether it has a customer that is no longer the meter's, or another meter's item."""
    others = [other.item for other in meter.whole.meters if not same_text(other.item, meter.item)]
    if any(same_text(item, other) for item in part.state.stated_values("item") for other in others):
        return True
    for detail in ("customer", "customer_address"):
        theirs, ours = (each.state.stated_values(detail) for each in (part, meter))
        if not all(any(same_text(name, own) for own in ours) for name in theirs):
            return True
    return False


def _new_part(meter: Position, path: Path) -> Session:
    """Written in one step, so that a kill leaves none of it or all."""
    header = meter.header | {"id": part_id(meter.header, meter.number)}
    part = Session(path, header, meter.operator)
    _bring_up_to_date(part, meter)
    try:
        system.replace_file(path, file_content(header, part.state.events))
    except OSError as error:
        raise StorageError(
            gettext("cannot write {path}: {cause}", path=path, cause=cause_of(error))
        ) from None
    return part


def _with_certificates(path: Path) -> list[Path]:
    """The session last, so that a split which is cut short finds it again."""
    certificates = (path.with_suffix(ending) for ending in _CERTIFICATE_ENDINGS)
    return [*(each for each in certificates if each.exists()), path]


def _set_aside(path: Path) -> None:
    for old in _with_certificates(path):
        names = (old.with_name(f"{old.name}.withdrawn-{number}") for number in count(1))
        _rename(old, next(name for name in names if not name.exists()))


def _rename(old: Path, new: Path) -> None:
    try:
        old.rename(new)
    except OSError as error:
        raise StorageError(
            gettext(
                "cannot rename {old} to {new}: {cause}", old=old, new=new, cause=cause_of(error)
            )
        ) from None


def _bench_findings(part: Session, meter: Position) -> list[Draft]:
    """What the whole row showed of the runs that this meter was read in."""
    read = {run.number for run in part.evaluate().runs if "error" in run.values and not run.void}
    return [
        {"run": scope.run, **finding._asdict()}
        for scope, finding in row_findings(meter.whole)
        if scope.run in read and finding.first <= meter.number
    ]


def _bring_up_to_date(part: Session, meter: Position) -> None:
    seal = meter.state.seal
    assert seal is not None
    Copier(part, meter).copy(is_new=not part.state.events)
    findings = _bench_findings(part, meter)
    if part.state.seal and part.state.seal.get("bench_findings", []) == findings:
        return
    if part.state.seal:
        # Only an entry starts a revision.
        (where,) = part.state.standing(SESSION, "reading", "position")
        reason = gettext("what the whole bench shows has changed")
        edits.amend_with(part, where, edits.restated(where), reason)
    stamp = {"time": max(seal["time"], part.state.events[-1]["time"]), "operator": seal["operator"]}
    cited = {"bench": seal["hash"], "bench_findings": findings or None}
    seals.seal(part, more=stamp | cited)
    ours, theirs = (seals.stated_results(each) for each in (part, meter))
    alike = len(ours) == len(theirs) and all(
        math.isclose(a[key], b[key], rel_tol=1e-9, abs_tol=1e-12)
        for a, b in zip(ours, theirs, strict=True)
        for key in ("value", "U")
    )
    if not alike or part.evaluate().verdict != meter.evaluate().verdict:
        raise InputError(
            gettext(
                "{path} would not give the results of position {position}; if it was changed by"
                " itself, move it away and split again",
                path=part.path,
                position=meter.number,
            )
        )
