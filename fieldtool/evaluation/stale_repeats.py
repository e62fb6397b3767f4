"""Doubt a value that Enter alone took from an earlier run, once that run's own has changed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fieldtool.messages import gettext, named
from fieldtool.model.doubt import doubt
from fieldtool.model.method import Method
from fieldtool.model.outcome import Check, Run
from fieldtool.model.typed_values import show
from fieldtool.record.state import Entry, State

STALE_REPEAT = "stale_repeat"


def doubt_stale_repeats(method: Method, state: State, runs: Sequence[Run]) -> Iterator[Check]:
    for original in dict.fromkeys(state.entries[e["seq"]] for e in state.run_amendments):
        for run, repeat in _repeats_of(method, original, runs):
            standing = state.standing(original.scope, "reading", original.name)
            if not any(math.isclose(e.current["value"], repeat.current["value"]) for e in standing):
                yield _doubt(method, run, repeat, original, standing)


def _repeats_of(
    method: Method, original: Entry, runs: Sequence[Run]
) -> Iterator[tuple[Run, Entry]]:
    """An end index is repeated as a later run's start, and a setting in its point's later runs."""
    quantity, scope = method.quantities[original.name], original.scope
    start = quantity.ties.counts_from
    if original.kind != "reading" or not (start or quantity.preset):
        return
    for run in runs:
        if (run.number or 0) > (scope.run or 0) and (start or run.point == scope.point):
            for entry in run.facts.readings(start or quantity.name):
                if entry.current.get("source") == "repeated" and _was_taken_from(original, entry):
                    yield run, entry


def _was_taken_from(original: Entry, repeat: Entry) -> bool:
    then = [version for version in original.versions if version["seq"] < repeat.seq]
    return bool(then) and math.isclose(then[-1].get("value", math.nan), repeat.current["value"])


def _doubt(
    method: Method, run: Run, repeat: Entry, original: Entry, standing: Sequence[Entry]
) -> Check:
    name, number = named(original.name), original.scope.run
    if not standing:
        finding = gettext("repeats the {name} of run {run}, since withdrawn", name=name, run=number)
        return doubt(run.facts, STALE_REPEAT, repeat, finding)
    now = standing[-1].current["value"]
    finding = gettext(
        "repeats the {name} of run {run}, which is now {value}",
        name=name,
        run=number,
        value=show(method.quantities[original.name], now),
    )
    return replace(doubt(run.facts, STALE_REPEAT, repeat, finding), expected=now)
