"""Do one job on many session files, in parallel, and carry on past a bad one."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import click

from fieldtool.cli.output import show, tell
from fieldtool.errors import FieldtoolError, InputError, RecordError

if TYPE_CHECKING:
    from fieldtool.record.forks import Lineage
    from fieldtool.record.reader import Record

T = TypeVar("T")

# Below this, starting processes costs more than it saves.
_PARALLEL_FROM = 24


@dataclass(frozen=True)
class Outcome:
    lines: Sequence[str] = ()
    messages: Sequence[str] = ()
    exit_code: int = 0
    lineage: "Lineage | None" = None


def session_files(paths: Iterable[Path]) -> list[Path]:
    """The files named, and every .toml file in and under the folders named."""
    from fieldtool.record.reader import toml_files

    files = []
    for path in paths:
        found = toml_files(path) if path.is_dir() else [path]
        if not found:
            raise InputError(f"{path} holds no .toml file")
        files += found
    return files


def for_each(
    job: Callable[["Record"], Outcome], files: Sequence[Path], *, parallel: bool = True
) -> int:
    """Print each outcome in the order of the files, then any forks, and return the exit code."""
    from fieldtool.record.forks import find_forks

    faults, lineages = [], []
    outcomes = map_files(partial(_guarded, job), files, parallel=parallel)
    for file, outcome in zip(files, outcomes, strict=True):
        show(outcome.lines)
        for message in outcome.messages:
            tell(message)
        if outcome.exit_code:
            faults.append((file, outcome.exit_code))
        if outcome.lineage:
            lineages.append(outcome.lineage)
    for fork in find_forks(lineages):
        tell(str(fork))
        faults += [(fork.first, RecordError.exit_code), (fork.second, RecordError.exit_code)]
    if len(files) > 1:
        faulty = {file for file, _ in faults}
        tell(f"{len(files)} files, {len(faulty) or 'none'} with a fault")
    codes = {code for _, code in faults}
    # An altered record matters more than a stray file.
    return RecordError.exit_code if RecordError.exit_code in codes else max(codes, default=0)


def _guarded(job: Callable[["Record"], Outcome], file: Path) -> Outcome:
    from fieldtool.record.forks import Lineage
    from fieldtool.record.reader import read_record

    lineage = None
    try:
        record = read_record(file)
        lineage = Lineage.of(file, record.events)
        return replace(job(record.intact()), lineage=lineage)
    except FieldtoolError as error:
        return Outcome((), [str(error)], error.exit_code, lineage)


def map_files(
    job: Callable[[Path], T], files: Sequence[Path], *, parallel: bool = True
) -> Iterable[T]:
    """In the order of the files. Many of them get all the cores, and a progress bar."""
    if len(files) < _PARALLEL_FROM:
        return map(job, files)
    done = _in_parallel(job, files) if parallel and os.cpu_count() != 1 else map(job, files)
    if not sys.stderr.isatty():
        return done
    with click.progressbar(done, len(files), show_pos=True, file=sys.stderr) as bar:
        return list(bar)


def _in_parallel(job: Callable[[Path], T], files: Sequence[Path]) -> Iterator[T]:
    import multiprocessing
    import signal

    ignore_interrupt = (signal.SIGINT, signal.SIG_IGN)
    with multiprocessing.Pool(initializer=signal.signal, initargs=ignore_interrupt) as pool:
        yield from pool.imap(job, files, chunksize=max(4, len(files) // 32))
