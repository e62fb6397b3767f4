"""Which entries a run uses.

The latest reading of the room and of the rig holds, a point's values stay with it, and what is
stated beats what was copied. In full, a run uses the first of:

1. its own;
2. the nearest earlier run's at its point, or its point's, unless the room or the rig has been read
   again since that run;
3. the nearest earlier run's at any point;
4. the session's;
5. what is said of the item anywhere; and in place of a default, an uncertainty or a certificate
   that another unvoided run states.

A stored session keeps its revision's rules. Before revision 3, a point's earlier run always came
before a later one at another point, and copies, tares and the item had no rules of their own. In
revision 1 only conditions carry forward, and a sensor is lent as an uncertainty is.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from fieldtool.model.facts import Defaults, Facts
from fieldtool.model.method import Method
from fieldtool.model.quantity import Owner, Stage
from fieldtool.record.state import SESSION, EntryIndex, Scope, State
from fieldtool.text import same_text


@dataclass(frozen=True, eq=False)
class _Latest:
    """Entries of some runs: the last of all, and the last at each point."""

    anywhere: EntryIndex = field(default_factory=dict)
    by_point: dict[str | None, EntryIndex] = field(default_factory=dict)

    def at(self, point: str | None) -> EntryIndex:
        return self.by_point.get(point, {})


class Carried(NamedTuple):
    """What the runs so far hand on to the next."""

    forward: _Latest = _Latest()
    statements: _Latest = _Latest()
    habit: frozenset[str] = frozenset()


class Lookup:
    """Good until anything changes but what a run read of itself, the room or the rig."""

    def __init__(
        self,
        method: Method,
        state: State,
        revision: int,
        inferred: Callable[[Scope], EntryIndex] | None = None,
    ) -> None:
        """`inferred` gives what follows for a run from the other meters of its bench."""
        self._inferred = inferred
        self._method, self._quantities, self._state = method, method.quantities, state
        self._defaults = Defaults.of(state.start)._replace(revision=revision)
        self._outside = {
            scope: self._standing(scope) for scope in state.scopes if scope.run is None
        }
        self._of_the_item = self._said_of_the_item() if revision > 2 else {}
        self._first_stated = _Latest()
        for run in reversed(state.runs):
            scope = state.run_scopes[run]
            if state.has_statements(scope):
                stated = self._statements(scope, self._standing(scope))
                self._first_stated = self._adding(self._first_stated, scope.point, stated)

    def facts(self, scope: Scope, carried: Carried) -> tuple[Facts, Carried]:
        """A run's facts, and what it hands on."""
        own, point = self._standing(scope), scope.point
        at_point = self._outside.get(Scope(point), {}) if point is not None else {}
        at_point = at_point | carried.forward.at(point)
        if self._defaults.revision > 2:
            for key in self._read_again(carried.forward, point):
                del at_point[key]
        in_force = {
            **self._of_the_item,
            **self._first_stated.anywhere,
            **carried.statements.anywhere,
            **self._first_stated.at(point),
            **carried.statements.at(point),
            **self._outside.get(SESSION, {}),
            **carried.forward.anywhere,
            **at_point,
            **(self._inferred(scope) if self._inferred else {}),
            **own,
        }
        if self._defaults.revision > 1:
            self._drop_outdated(in_force)
        if self._defaults.revision > 2:
            self._drop_replaced_copies(in_force)
            self._drop_other_tares(in_force)
        forward = {key: found for key, found in own.items() if self._carries(scope, own, *key)}
        voids, adjusted = self._state.voids, self._state.adjustments_before(scope.run) > 0
        facts = Facts(
            scope, self._quantities, self._defaults, in_force, carried.habit, voids, adjusted
        )
        return facts, Carried(
            self._adding(carried.forward, point, forward),
            self._adding(carried.statements, point, self._statements(scope, own)),
            frozenset(name for kind, name in own if kind == "reading"),
        )

    def _said_of_the_item(self) -> EntryIndex:
        """The first reading of each, wherever it was entered."""
        names = [name for name, q in self._quantities.items() if q.owner is Owner.ITEM]
        found: EntryIndex = {}
        for scope, index in self._state.scopes.items() if names else ():
            for key in index.keys() & {("reading", name) for name in names}:
                if entries := self._state.standing(scope, *key):
                    found.setdefault(key, entries)
        return dict(sorted(found.items(), key=lambda item: item[1][0].seq))

    def _read_again(self, forward: _Latest, point: str | None) -> Iterator[tuple[str, str]]:
        """What a point's runs hand on, and a later run at another point has replaced."""
        own = forward.at(point)
        for kind, name in own:
            reading = ("reading", name)
            latest = forward.anywhere.get(reading)
            if self._quantities[name].of_a_point or own.get(reading) in (None, latest):
                continue
            # An uncertainty that was stated with the later reading comes with it.
            if kind == "reading" or (latest and self._state.standing(latest[0].scope, kind, name)):
                yield kind, name

    def _carries(self, scope: Scope, own: EntryIndex, kind: str, name: str) -> bool:
        quantity = self._quantities[name]
        if quantity.condition or self._defaults.revision == 1:
            return quantity.condition
        if quantity.stands_in and ("reading", name) in own:
            return False
        if kind != "reading":
            return scope.run not in self._state.voids
        return self._method.needs_runs and quantity.stage in (Stage.SETUP, Stage.POINT)

    def _drop_outdated(self, in_force: EntryIndex) -> None:
        """A charge that was stated beside one ion is not that of another."""
        for name, owner in self._method.dependents.items():
            entries, owners = in_force.get(("reading", name)), in_force.get(("reading", owner))
            if entries and owners:
                beside = self._state.standing(entries[0].scope, "reading", owner)
                if beside and not same_text(*(e[-1].current["value"] for e in (beside, owners))):
                    del in_force["reading", name]

    def _drop_replaced_copies(self, in_force: EntryIndex) -> None:
        for stated, replaced in self._method.replacements:
            ours, theirs = in_force.get(("reading", stated)), in_force.get(("reading", replaced))
            if ours and theirs and theirs[-1].is_copy and not ours[-1].is_copy:
                del in_force["reading", replaced]

    def _drop_other_tares(self, in_force: EntryIndex) -> None:
        """A tare that was entered beside a mass is that mass's alone."""
        for tare, mass in self._method.tares:
            tares, masses = in_force.get(("reading", tare)), in_force.get(("reading", mass))
            if tares and masses:
                beside = self._state.standing(tares[0].scope, "reading", mass)
                if beside and beside != masses:
                    del in_force["reading", tare]

    def _standing(self, scope: Scope) -> EntryIndex:
        keys = self._state.scopes.get(scope, {})
        return {key: found for key in keys if (found := self._state.standing(scope, *key))}

    def _statements(self, scope: Scope, own: EntryIndex) -> EntryIndex:
        """Those that take the place of a default in other runs, earlier ones too."""
        if scope.run in self._state.voids:
            return {}
        kinds = ["uncertainty", "certificate"]
        if self._defaults.revision == 1:
            kinds.append("sensor")
        return {key: found for key, found in own.items() if key[0] in kinds}

    def _adding(self, latest: _Latest, point: str | None, more: EntryIndex) -> _Latest:
        if not more:
            return latest
        # One nozzle's certificate says nothing of another's diameter.
        general = {k: v for k, v in more.items() if self._quantities[k[1]].stage is not Stage.POINT}
        return _Latest(
            self._updated(latest.anywhere, general),
            latest.by_point | {point: self._updated(latest.at(point), more)},
        )

    def _updated(self, earlier: EntryIndex, later: EntryIndex) -> EntryIndex:
        """A new analysis of the gas replaces the earlier one whole."""

        def is_fraction(key: tuple[str, str]) -> bool:
            return key[0] == "reading" and self._quantities[key[1]].is_fraction

        if any(map(is_fraction, later)):
            earlier = {key: found for key, found in earlier.items() if not is_fraction(key)}
        return earlier | later
