"""Which entries a run uses.

The first of: its own; the nearest earlier run's of the same point, for what carries forward; its
point's; any nearest earlier run's, for what carries forward; the session's. Last, an uncertainty
or a certificate that another unvoided run states takes the place of the default.

In revision 1 of a method only conditions carry forward, and a sensor is lent as an uncertainty is.
"""

from dataclasses import dataclass, field

from fieldtool.model.facts import Defaults, Facts
from fieldtool.model.method import Method
from fieldtool.model.quantity import Stage
from fieldtool.record.state import SESSION, EntryIndex, Scope, State
from fieldtool.text import same_text


@dataclass(frozen=True)
class _Latest:
    """Entries of some runs: the last of all, and the last at each point."""

    anywhere: EntryIndex = field(default_factory=dict)
    by_point: dict[str | None, EntryIndex] = field(default_factory=dict)

    def at(self, point: str | None) -> EntryIndex:
        return self.by_point.get(point, {})


@dataclass(frozen=True)
class Carried:
    """What the runs so far hand on to the next."""

    forward: _Latest = field(default_factory=_Latest)
    statements: _Latest = field(default_factory=_Latest)
    habit: frozenset[str] = frozenset()


class Lookup:
    """Good until an entry outside a run, or until a run's uncertainties or sensors change."""

    def __init__(self, method: Method, state: State, revision: int) -> None:
        self._method, self._quantities, self._state = method, method.quantities, state
        self._defaults = Defaults.of(state.start)._replace(revision=revision)
        self._outside = {
            scope: self._standing(scope) for scope in state.scopes if scope.run is None
        }
        self._first_stated = _Latest()
        for run in reversed(state.runs):
            scope = state.run_scopes[run]
            if state.has_statements(scope):
                stated = self._statements(scope, self._standing(scope))
                self._first_stated = self._adding(self._first_stated, scope.point, stated)

    def facts(self, scope: Scope, carried: Carried) -> tuple[Facts, Carried]:
        """A run's facts, and what it hands on."""
        own, point = self._standing(scope), scope.point
        in_force = {
            **self._first_stated.anywhere,
            **carried.statements.anywhere,
            **self._first_stated.at(point),
            **carried.statements.at(point),
            **self._outside.get(SESSION, {}),
            **carried.forward.anywhere,
            **(self._outside.get(Scope(point), {}) if point is not None else {}),
            **carried.forward.at(point),
            **own,
        }
        if self._defaults.revision > 1:
            self._drop_outdated(in_force)
        forward = {key: found for key, found in own.items() if self._carries(scope, own, *key)}
        facts = Facts(
            scope, self._quantities, self._defaults, in_force, carried.habit, self._state.voids
        )
        return facts, Carried(
            self._adding(carried.forward, point, forward),
            self._adding(carried.statements, point, self._statements(scope, own)),
            frozenset(name for kind, name in own if kind == "reading"),
        )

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

    def _standing(self, scope: Scope) -> EntryIndex:
        keys = self._state.scopes.get(scope, {})
        return {key: found for key in keys if (found := self._state.standing(scope, *key))}

    def _statements(self, scope: Scope, own: EntryIndex) -> EntryIndex:
        """Those that take the place of a default in other runs, earlier ones too."""
        if scope.run in self._state.voids:
            return {}
        kinds = ("uncertainty", "certificate", *["sensor"] * (self._defaults.revision == 1))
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
