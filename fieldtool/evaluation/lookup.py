"""Which entries a run uses.

The first of: its own; for a condition, the nearest earlier run's of the same point; its point's;
for a condition, any nearest earlier run's; the session's. An uncertainty or a sensor stated in a
run carries like a condition, and also reaches back to runs that would otherwise have the default.
"""

from dataclasses import dataclass, field

from fieldtool.model.facts import Defaults, Facts
from fieldtool.model.method import Method
from fieldtool.model.quantity import Stage
from fieldtool.record.state import SESSION, Scope, Shelf, State


@dataclass(frozen=True)
class Carried:
    """What the runs so far hand on to the next. Voided runs hand on their conditions too."""

    anywhere: Shelf = field(default_factory=dict)
    by_point: dict[str | None, Shelf] = field(default_factory=dict)
    habit: frozenset[str] = frozenset()


class Lookup:
    """Good until the next entry outside a run, or the next statement of uncertainty or sensor."""

    def __init__(self, method: Method, state: State) -> None:
        self._quantities, self._state = method.quantities, state
        self._defaults = Defaults.of(state.start)
        self._outside = {
            scope: self._standing(scope) for scope in state.shelves if scope.run is None
        }
        self._first_stated = Carried()
        for run in reversed(state.runs):
            scope = state.run_scopes[run]
            if any(kind != "reading" for kind, _ in state.shelves[scope]):
                stated = {k: v for k, v in self._standing(scope).items() if k[0] != "reading"}
                self._first_stated = self._hand_on(self._first_stated, scope.point, stated)

    def facts(self, scope: Scope, carried: Carried) -> tuple[Facts, Carried]:
        """A run's facts, and what it hands on."""
        own, point = self._standing(scope), scope.point
        shelf = {
            **self._first_stated.anywhere,
            **self._first_stated.by_point.get(point, {}),
            **self._outside.get(SESSION, {}),
            **carried.anywhere,
            **(self._outside.get(Scope(point), {}) if point is not None else {}),
            **carried.by_point.get(point, {}),
            **own,
        }
        facts = Facts(scope, self._quantities, self._defaults, shelf, carried.habit)
        return facts, self._hand_on(carried, point, own)

    def _standing(self, scope: Scope) -> Shelf:
        keys = self._state.shelves.get(scope, {})
        return {key: found for key in keys if (found := self._state.standing(scope, *key))}

    def _hand_on(self, carried: Carried, point: str | None, own: Shelf) -> Carried:
        habit = frozenset(name for kind, name in own if kind == "reading")
        quantities = self._quantities
        handed = {k: v for k, v in own.items() if k[0] != "reading" or quantities[k[1]].condition}
        if not handed:
            return Carried(carried.anywhere, carried.by_point, habit)
        # One nozzle's certificate says nothing of another's diameter.
        general = {k: v for k, v in handed.items() if quantities[k[1]].stage is not Stage.POINT}
        in_point = carried.by_point.get(point, {}) | handed
        return Carried(carried.anywhere | general, carried.by_point | {point: in_point}, habit)
