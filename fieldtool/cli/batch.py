"""Do one job on many session files, in parallel, and carry on past a bad one."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import click

from fieldtool.cli.output import show, tell
from fieldtool.errors import FieldtoolError, InputError, RecordError
from fieldtool.text import counted

# Below this, starting processes costs more than it saves.
_PARALLEL_FROM = 24


@dataclass(frozen=True)
class Outcome:
    lines: Sequence[str] = ()
    messages: Sequence[str] = ()
    exit_code: int = 0


def session_files(paths: Iterable[Path]) -> list[Path]:
    """The files named, and every .toml file in and under the folders named."""
    files = []
    for path in paths:
        found = [path]
        if path.is_dir():
            found = sorted(file for file in path.rglob("*") if file.suffix.lower() == ".toml")
        if not found:
            raise InputError(f"{path} holds no .toml file")
        files += found
    return files


def for_each(
    job: Callable[[Path], Outcome], files: Sequence[Path], *, parallel: bool = True
) -> int:
    """Print each outcome in the order of the files, and return the exit code."""
    outcomes: Iterable[Outcome] = _outcomes(partial(_guarded, job), files, parallel)
    if len(files) >= _PARALLEL_FROM and sys.stderr.isatty():
        with click.progressbar(outcomes, len(files), show_pos=True, file=sys.stderr) as bar:
            outcomes = list(bar)
    faults = []
    for outcome in outcomes:
        show(outcome.lines)
        for message in outcome.messages:
            tell(message)
        faults += [outcome.exit_code] if outcome.exit_code else []
    if len(files) > 1:
        tell(f"{counted(len(files), 'file')}, {len(faults) or 'none'} with a fault")
    # An altered record matters more than a stray file.
    return RecordError.exit_code if RecordError.exit_code in faults else max(faults, default=0)


def _guarded(job: Callable[[Path], Outcome], file: Path) -> Outcome:
    try:
        return job(file)
    except FieldtoolError as error:
        return Outcome(messages=[str(error)], exit_code=error.exit_code)


def _outcomes(
    job: Callable[[Path], Outcome], files: Sequence[Path], parallel: bool
) -> Iterator[Outcome]:
    if not parallel or len(files) < _PARALLEL_FROM or os.cpu_count() == 1:
        yield from map(job, files)
        return
    import multiprocessing
    import signal

    ignore_interrupt = (signal.SIGINT, signal.SIG_IGN)
    with multiprocessing.Pool(initializer=signal.signal, initargs=ignore_interrupt) as pool:
        yield from pool.imap(job, files, chunksize=8)
