"""The positions of a bench, each evaluated as an ordinary meter, and what they tell each other."""

import math
from collections.abc import Iterator
from statistics import fmean, median
from typing import TYPE_CHECKING

from fieldtool.evaluation.run import exact_outputs
from fieldtool.evaluation.verdict import SWAPPED
from fieldtool.messages import gettext
from fieldtool.model.bench import BenchRules, Read
from fieldtool.model.doubt import doubt
from fieldtool.model.facts import Facts
from fieldtool.model.outcome import Check, Run, Status
from fieldtool.model.quantity import Owner, Stage
from fieldtool.record.events import Event
from fieldtool.record.state import SESSION, Entry, EntryIndex, Scope
from fieldtool.text import same_text

if TYPE_CHECKING:
    from fieldtool.evaluation.evaluator import Evaluator

# In points of error: how far the difference between two neighbours may move from one run to
# another at one flow; between flows; and how far it may be from zero, with no other run to go by.
_AT_ONE_FLOW, _BETWEEN_FLOWS, _WITH_NO_OTHER = 1.2, 3.0, 20.0


class MeterRow:
    def __init__(self, whole: "Evaluator", rules: BenchRules) -> None:
        self._whole, self._rules = whole, rules
        # Each is made when it is first asked for, and then follows every event.
        self.evaluators: dict[int, Evaluator] = {}
        self._last_read: tuple[object, Read] | None = None

    @property
    def positions(self) -> range:
        """None for a session of one meter."""
        stated = self._whole.state.standing(SESSION, "reading", "positions")
        return range(1, int(stated[-1].current["value"]) + 1 if stated else 1)

    def at(self, position: int) -> "Evaluator":
        if position not in self.evaluators:
            self.evaluators[position] = self._whole.for_position(position, self)
        return self.evaluators[position]

    def inferred(self, position: int, scope: Scope) -> EntryIndex:
        state, found = self.at(position).state, {}
        if scope.run not in state.run_scopes:
            return {}
        for name, value, uncertainty, how in self._rules.infer(position, self._read_in(scope)):
            if state.own(SESSION, "reading", name) or state.own(
                Scope(scope.point), "reading", name
            ):
                continue
            # It is dated as the run is, so that no later entry makes it another.
            began = state.events[state.run_starts[scope.run or 0] - 1]
            event: Event = {key: began[key] for key in ("seq", "time", "operator")}
            event |= {"kind": "reading", "name": name, "value": round(value, 3), "text": how}
            event |= {"unit": self._whole.method.quantities[name].unit, "source": "inferred"}
            found["reading", name] = [Entry(scope, [event | {"inference": uncertainty.to_table()}])]
        return found

    def _read_in(self, scope: Scope) -> Read:
        """Every position asks for it in turn, so the last is kept."""
        moment = self._whole.state.events[-1]["hash"], scope
        if self._last_read is None or self._last_read[0] != moment:
            self._last_read = moment, {n: self._read_by(n, scope) for n in self.positions}
        return self._last_read[1]

    def _read_by(self, position: int, scope: Scope) -> dict[str, float]:
        state = self.at(position).state
        own = {name: state.own(scope, "reading", name) for name in self._rules.inferred_from}
        return {name: fmean(e.current["value"] for e in each) for name, each in own.items() if each}

    def changes_inference(self, event: Event) -> bool:
        return event.get("name") in self._rules.inferred_from and "run" in event

    def changes_doubts(self, position: int, event: Event) -> bool:
        """Of another position's event."""
        if event.get("name") == "item" or event["kind"] == "void":
            return True
        is_a_neighbours = abs(event["position"] - position) == 1
        return is_a_neighbours and not self.is_before_its_reading(self.at(position), event)

    def is_before_its_reading(self, meter: "Evaluator", event: Event) -> bool:
        """Whether an event is another's reading in the last run, where this meter has none yet."""
        state = meter.state
        if event["kind"] != "reading" or event.get("position") == state.position:
            return False
        if state.runs[-1:] != [event.get("run")]:
            return False
        quantity = meter.method.quantities[event["name"]]
        # What is said of the item reaches earlier runs too.
        is_read_in_runs = quantity.stage is Stage.RUN and quantity.owner is not Owner.ITEM
        return is_read_in_runs and not self.is_read(meter, state.run_scopes[event["run"]])

    def is_read(self, meter: "Evaluator", scope: Scope) -> bool:
        return any(meter.state.standing(scope, "reading", n) for n in self._rules.indications)

    def doubts(self, position: int) -> Iterator[Check]:
        yield from self._doubt_item(position)
        yield from self._check_void_sources(position)
        for neighbour in (position - 1, position + 1):
            if neighbour in self.positions:
                yield from self._doubt_swaps(position, neighbour)

    def _check_void_sources(self, position: int) -> Iterator[Check]:
        """A run that is void for one meter still hands its pressure on to the others."""
        own = self.at(position)
        for other in (number for number in self.positions if number != position):
            for number in self.at(other).state.voids.keys() - own.state.voids.keys():
                scope = own.state.run_scopes[number]
                if self._read_by(other, scope) and self.inferred(position, scope):
                    message = gettext(
                        "run {run} is void for position {position}, whose pressure and temperature"
                        " are still in use; amend any that was wrong",
                        run=number,
                        position=other,
                    )
                    yield Check("inferred", Status.WARNING, message, scope.point, run=number)

    def _doubt_item(self, position: int) -> Iterator[Check]:
        evaluator = self.at(position)
        for ours in evaluator.state.own(SESSION, "reading", "item"):
            for other in (number for number in self.positions if number != position):
                for theirs in self.at(other).state.own(SESSION, "reading", "item"):
                    if theirs.seq < ours.seq and same_text(
                        theirs.current["value"], ours.current["value"]
                    ):
                        facts = evaluator.facts(SESSION)
                        yield doubt(
                            facts,
                            "item_twice",
                            ours,
                            gettext("stands at position {position} too", position=other),
                        )

    def _doubt_swaps(self, position: int, neighbour: int) -> Iterator[Check]:
        """The two differ as in no other run, and would not with their readings exchanged."""
        theirs = {run.number: run for run in self.at(neighbour).runs_as_left()}
        pairs = [
            (r, theirs[r.number]) for r in self.at(position).runs_as_left() if r.number in theirs
        ]
        differences = {ours.number: _error(ours) - _error(other) for ours, other in pairs}
        for ours, other in pairs:
            name = next(
                (n for n in self._rules.indications if n in ours.used and n in other.used), ""
            )
            if not name:
                continue
            usual, allowed = _expected(ours, [run for run, _ in pairs], differences)
            off = abs(differences[ours.number] - usual)
            if off <= allowed:
                continue
            first, second = (
                self._supposing(ours.facts, name, other),
                self._supposing(other.facts, name, ours),
            )
            # Exchanged, they must fit much better. `off` is NaN where a run has no error.
            fitting = min(allowed, off / 3) if math.isfinite(off) else allowed
            if abs(first - second - usual) < fitting:
                entry = ours.facts.readings(name)[-1]
                finding = gettext(
                    "may have been swapped with its neighbour's: exchanged, both would fit"
                )
                yield doubt(ours.facts, SWAPPED, entry, finding)

    def _supposing(self, facts: Facts, name: str, other: Run) -> float:
        outputs = exact_outputs(self._whole.method, facts.supposing(name, other.used[name]), tuple)
        return outputs.get("error", math.nan)


def _error(run: Run) -> float:
    """NaN for a run that has none, as where its index ran backwards."""
    return run.values.get("error", math.nan)


def _expected(
    run: Run, runs: list[Run], differences: dict[int | None, float]
) -> tuple[float, float]:
    """The difference that the other runs lead one to expect, and how far it may be from that."""
    others = [r for r in runs if r is not run and abs(differences[r.number]) < _WITH_NO_OTHER]
    alike = [other for other in others if other.point == run.point]
    if not others:
        return 0.0, _WITH_NO_OTHER
    found = median(differences[other.number] for other in alike or others)
    return found, _AT_ONE_FLOW if alike else _BETWEEN_FLOWS
