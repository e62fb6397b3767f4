"""The values that no neighbour can vouch for, to be read back before sealing."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.evaluation.run import exact_outputs
from fieldtool.model.facts import Facts
from fieldtool.model.outcome import Run
from fieldtool.model.quantity import Quantity
from fieldtool.record.state import Entry

_NUDGE = 1e-5


class ReadBack(NamedTuple):
    quantity: Quantity
    entry: Entry
    # The most that an error of 1 % in the value moves any result, in units of that result's U.
    # None for a choice, among words or numbers, and for an uncertainty.
    influence: float | None

    def rank(self) -> tuple[bool, bool, float]:
        """The numbers by their influence, the greatest first; then choices, then uncertainties."""
        return self.influence is None, self.entry.kind != "reading", -(self.influence or 0)


def read_back(evaluation: Evaluation) -> list[ReadBack]:
    made = (run for run in evaluation.runs if run.number not in evaluation.sat_out)
    runs = [run for run in (*made, *evaluation.without_runs) if not run.void]
    first = {output.name for output in evaluation.method.results[:1]}
    latest = {run.point: run for run in runs if first & run.values.keys()}
    found = []
    for entry in dict.fromkeys(_lone_entries(runs)):
        quantity = evaluation.method.quantities[entry.name]
        measurable = entry.kind == "reading" and quantity.numeric and not quantity.allowed
        influence = _influence(evaluation, runs, [*latest.values()], entry) if measurable else None
        found.append(ReadBack(quantity, entry, influence))
    return sorted(found, key=ReadBack.rank)


def _lone_entries(runs: Sequence[Run]) -> Iterator[Entry]:
    groups: dict[tuple[object, ...], dict[Entry, None]] = {}
    for run in runs:
        facts = run.facts
        standard = [facts.value(name) for name in run.used if facts.quantities[name].serves_all]
        entries = groups.setdefault((run.point, facts.adjusted, *standard), {})
        for (_, name), found in facts.in_force.items():
            entries |= dict.fromkeys(found if name in run.used else ())
    for entries in groups.values():
        counts = Counter((entry.kind, entry.name) for entry in entries)
        for entry in entries:
            by_hand = entry.current.get("source") not in ("instrument", "stopwatch", "inferred")
            is_figure = entry.kind in ("reading", "uncertainty")
            if by_hand and is_figure and counts[entry.kind, entry.name] == 1:
                yield entry


def _influence(
    evaluation: Evaluation, runs: Sequence[Run], latest: Sequence[Run], entry: Entry
) -> float:
    """By each point's latest run. A standard acts on it from another run."""
    nudged = entry.current["value"] * (1 + _NUDGE)

    def supposing(facts: Facts) -> Facts:
        used = facts.readings(entry.name) == [entry]
        return facts.supposing(entry.name, nudged) if used else facts

    shifts = [0.0]
    for run in (run for run in latest if entry.scope.point in (None, run.point)):
        outputs = exact_outputs(
            evaluation.method,
            supposing(run.facts),
            lambda: (supposing(other.facts) for other in runs if other.number),
        )
        for result in (r for r in evaluation.results if r.point == run.point and r.U):
            if result.name in outputs and result.name in run.values:
                shifts.append(abs(outputs[result.name] - run.values[result.name]) / result.U)
    return max(shifts) * 0.01 / _NUDGE
