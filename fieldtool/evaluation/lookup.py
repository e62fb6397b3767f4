"""Which entries a run uses.

The first of: its own; for a condition, the nearest earlier run's of the same point; its point's;
for a condition, any nearest earlier run's; the session's. Last, an uncertainty or a sensor that
another unvoided run states takes the place of the default.
"""

from dataclasses import dataclass, field

from fieldtool.model.facts import Defaults, Facts
from fieldtool.model.method import Method
from fieldtool.model.quantity import Stage
from fieldtool.record.state import SESSION, Scope, Shelf, State


@dataclass(frozen=True)
class _Latest:
    """Entries of some runs: the last of all, and the last at each point."""

    anywhere: Shelf = field(default_factory=dict)
    by_point: dict[str | None, Shelf] = field(default_factory=dict)

    def at(self, point: str | None) -> Shelf:
        return self.by_point.get(point, {})


@dataclass(frozen=True)
class Carried:
    """What the runs so far hand on to the next. A voided run hands on only its conditions."""

    conditions: _Latest = field(default_factory=_Latest)
    statements: _Latest = field(default_factory=_Latest)
    habit: frozenset[str] = frozenset()


class Lookup:
    """Good until an entry outside a run, or until a run's uncertainties or sensors change."""

    def __init__(self, method: Method, state: State) -> None:
        self._quantities, self._state = method.quantities, state
        self._defaults = Defaults.of(state.start)
        self._outside = {
            scope: self._standing(scope) for scope in state.shelves if scope.run is None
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
        shelf = {
            **self._first_stated.anywhere,
            **carried.statements.anywhere,
            **self._first_stated.at(point),
            **carried.statements.at(point),
            **self._outside.get(SESSION, {}),
            **carried.conditions.anywhere,
            **(self._outside.get(Scope(point), {}) if point is not None else {}),
            **carried.conditions.at(point),
            **own,
        }
        conditions = {
            key: found for key, found in own.items() if self._quantities[key[1]].condition
        }
        facts = Facts(scope, self._quantities, self._defaults, shelf, carried.habit)
        return facts, Carried(
            self._adding(carried.conditions, point, conditions),
            self._adding(carried.statements, point, self._statements(scope, own)),
            frozenset(name for kind, name in own if kind == "reading"),
        )

    def _standing(self, scope: Scope) -> Shelf:
        keys = self._state.shelves.get(scope, {})
        return {key: found for key in keys if (found := self._state.standing(scope, *key))}

    def _statements(self, scope: Scope, own: Shelf) -> Shelf:
        if scope.run in self._state.voids:
            return {}
        return {key: found for key, found in own.items() if key[0] != "reading"}

    def _adding(self, latest: _Latest, point: str | None, more: Shelf) -> _Latest:
        if not more:
            return latest
        # One nozzle's certificate says nothing of another's diameter.
        general = {k: v for k, v in more.items() if self._quantities[k[1]].stage is not Stage.POINT}
        return _Latest(
            latest.anywhere | general, latest.by_point | {point: latest.at(point) | more}
        )
