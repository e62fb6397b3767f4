"""The order of the procedure: which values a run asks for, and what comes next."""

from dataclasses import dataclass

from fieldtool.model.outcome import Run
from fieldtool.model.quantity import Owner, Quantity, Stage
from fieldtool.record.state import SESSION, Entry, Scope
from fieldtool.session.session import Session


def repeatable(session: Session, procedure: "Procedure", quantity: Quantity) -> Entry | None:
    """The reading, in the point's last run, of a quantity that is set and seldom changes."""
    state, scope = session.state, procedure.run.facts.scope
    if not (quantity.preset and procedure.needs(quantity)):
        return None
    earlier = (state.run_scopes[run] for run in reversed(state.runs) if run < (scope.run or 0))
    last = next((s for s in earlier if s.point == scope.point and s.run not in state.voids), None)
    entries = state.standing(last, "reading", quantity.name) if last else []
    return next((entry for entry in entries if "raw" not in entry.current), None)


@dataclass(frozen=True, eq=False)
class Procedure:
    """Of one run, as it stands."""

    run: Run
    # The quantities that Enter walks through, in order.
    path: list[Quantity]
    # Whether runs with no label came before this point's, and own what the session holds.
    follows_unlabelled: bool = False

    @classmethod
    def of(cls, session: Session, scope: Scope) -> "Procedure":
        run, state = session.evaluator.run(scope), session.state

        def on_path(quantity: Quantity) -> bool:
            name = quantity.name
            if name in run.missing or run.facts.is_own(name):
                return True
            if quantity.stage is Stage.POINT:
                # One that is optional would take the reading that was meant for the next field.
                return quantity.prompted or (quantity.owner is Owner.POINT and name in run.used)
            if (quantity.serves_all and scope.point is not None) or name in run.passed_over:
                return False
            return quantity.prompted or (name in run.facts.habit and not quantity.condition)

        unlabelled = bool(state.runs) and state.run_scopes[state.runs[0]].point is None
        path = [q for q in session.method.on_the_run_form if q.name in run.offered and on_path(q)]
        return cls(run, path, unlabelled and scope.point is not None)

    @property
    def unfinished(self) -> bool:
        """Something that it needs is missing, or its last field is still empty."""
        if any(quantity.name in self.run.missing for quantity in self.path):
            return True
        if not self.path:
            return False
        last = self.path[-1]
        return last.owner is Owner.RUN and not self.count(last)

    @property
    def series(self) -> list[Quantity]:
        """The quantities that are read in turn, several times each."""
        return [quantity for quantity in self.path if quantity.repeats > 1]

    def count(self, quantity: Quantity) -> int:
        """How many readings of a quantity are this run's own; for a point's quantity, in force."""
        facts = self.run.facts
        handed_down = quantity.stage is not Stage.RUN and not quantity.is_fraction
        own = handed_down or facts.is_own(quantity.name)
        return len(facts.readings(quantity.name)) if own and not self._borrows(quantity) else 0

    def has_room(self, quantity: Quantity) -> bool:
        return self.count(quantity) < quantity.repeats

    def _borrows(self, quantity: Quantity) -> bool:
        """Whether a point lacks its own value, and uses the one of the runs with no label."""
        in_force = self.run.facts.readings(quantity.name)
        theirs = self.follows_unlabelled and bool(in_force) and in_force[-1].scope == SESSION
        return theirs and (quantity.closes_point or quantity.owner is Owner.POINT)

    def needs(self, quantity: Quantity) -> bool:
        return quantity.name in self.run.missing or self._borrows(quantity)

    def implied(self, quantity: Quantity) -> float | None:
        if quantity.implied is None or self.run.facts.has(quantity.name):
            return None
        return quantity.implied(self.run.facts)

    def offers(self, quantity: Quantity) -> bool:
        """Whether it has a use as things stand. What describes the whole result always has."""
        name = quantity.name
        return name in self.run.offered or self.run.facts.has(name) or not quantity.per_run

    @property
    def aims(self) -> list[tuple[Quantity, float]]:
        """What the point's runs are to be set to, such as a test flow."""
        values, quantities = self.run.values, self.run.facts.quantities
        known = (quantities[name] for name in values if name in quantities)
        return [(q, values[q.name]) for q in known if q.stage is Stage.POINT and not q.per_run]

    def listed(self) -> tuple[list[Quantity], list[Quantity], list[Quantity]]:
        """What a run's form shows: its own fields, those for all its point's runs, and the rest."""
        run, own, closing, others = self.run, [], [], []
        on_path = {quantity.name for quantity in self.path}
        for name, quantity in run.facts.quantities.items():
            in_run = quantity.stage in (Stage.POINT, Stage.RUN)
            if in_run and (name in on_path or (name in run.used and run.facts.has(name))):
                own.append(quantity)
            elif in_run and name in run.offered:
                others.append(quantity)
            elif quantity.stage is Stage.CLOSING and name in run.offered and not quantity.group:
                closing.append(quantity)
        return own, closing, others

    def rest_of_group(self, quantity: Quantity) -> list[Quantity]:
        """The empty fields that follow it, of what is entered together to close a point."""
        group = [each for each in self.listed()[1] if each.closes_point]
        if quantity not in group:
            return []
        return [each for each in group[group.index(quantity) + 1 :] if not self.count(each)]

    def resume_at(self) -> Quantity | None:
        """The field that follows the last one filled."""
        filled = [quantity for quantity in self.path if self.count(quantity)]
        # The room may be read at any moment, and says nothing of how far the run has got.
        last = max(filled, key=lambda q: (q.owner is Owner.RUN, self._last_read(q)), default=None)
        if last and self.run.facts.readings(last.name)[-1].scope != SESSION:
            return self.after(last)
        return next((quantity for quantity in self.path if not self.count(quantity)), None)

    def _last_read(self, quantity: Quantity) -> int:
        return int(self.run.facts.readings(quantity.name)[-1].versions[0]["seq"])

    def after(self, quantity: Quantity) -> Quantity | None:
        """Where the cursor goes once `quantity` is read; None when the run is done."""
        if quantity in self.series:
            behind = min(self.series, key=self.count)
            if self.has_room(behind):
                return behind
        return self.past(quantity)

    def past(self, quantity: Quantity) -> Quantity | None:
        """The next empty field; after the last, any that is still missing."""
        order = list(self.run.facts.quantities)
        passed = self.series if quantity in self.series else [quantity]
        start = max(order.index(q.name) for q in passed)
        later = (q for q in self.path if order.index(q.name) > start and not self.count(q))
        missing = (q for q in self.path if q.name in self.run.missing)
        return next(later, None) or next(missing, None)

    def due(self, at: Quantity | None) -> list[Quantity]:
        """What this run could read now, with the cursor `at` a field.

        Until the cursor has passed a series, nothing after it is due: the balance is steady and
        ready long before the water has been collected. Nor is a time or a volume that the cursor
        has not reached: a counter still shows the last run's.
        """
        quantities = list(self.run.facts.quantities.values())
        reached = quantities[: quantities.index(at) + 1] if at else []
        if self.series:
            end = quantities.index(self.series[-1]) + 1
            if at in quantities[end:]:
                quantities = [q for q in quantities if q not in self.series]
            else:
                quantities = quantities[:end]
        return [
            quantity
            for quantity in quantities
            if quantity.stage is Stage.RUN
            and (quantity.name in self.run.used or quantity in self.path)
            and self.has_room(quantity)
            and (quantity in reached or not (quantity.spread and quantity.spread.extent))
        ]
