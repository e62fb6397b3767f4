"""Decide whether each statement of a table belongs to a run, a point or the session."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import count

from fieldtool.entry.tables.table import Table
from fieldtool.errors import InputError
from fieldtool.messages import gettext, named
from fieldtool.model.quantity import Owner, Stage
from fieldtool.record.state import SESSION, Scope
from fieldtool.session.entries.selection import resolve_scope
from fieldtool.session.session import Session
from fieldtool.session.tables.statements import Line, Statement, content_of, is_detail
from fieldtool.text import Labels

Placed = dict[Scope, list[Statement]]
_COMPOSITION = ("reading", "the composition")


def place_lines(session: Session, table: Table, lines: Sequence[Line], given: Scope) -> list[Scope]:
    """The scope of each line, within the one that was `given` for the whole table."""
    state, scopes = session.state, []
    numbered = any(line.run is not None for line in lines)
    labelled = any(line.point is not None for line in lines)
    one_a_point = len({line.point for line in lines}) == len(lines)
    free = count(state.runs[-1] + 1 if state.runs else 1)
    labels = Labels(state.points_in_use)
    begun = dict(state.run_scopes)
    for line in lines:
        try:
            point, run = _within(line, given)
            if point:
                point = labels.spelled(point)
            if run is None and _is_run(session, line, one_a_point):
                if numbered:
                    raise InputError(gettext("the run is blank; give each row its run's number"))
                run = next(free)
            scope = resolve_scope(session, point, run)
            if run is not None:
                scope = begun.setdefault(run, scope)
                if point not in (None, scope.point):
                    raise InputError(
                        gettext(
                            "run {run} began in {scope}, not in {point}",
                            run=run,
                            scope=Scope(scope.point),
                            point=point,
                        )
                    )
                for_all = any(each.quantity.serves_all for each in line.statements)
                if labelled and scope.point is None and not for_all:
                    raise InputError(gettext("the point is blank; give each run its point"))
        except InputError as error:
            raise table.refusal(line.place, error) from None
        scopes.append(scope)
    return scopes


def _within(line: Line, given: Scope) -> Scope:
    if None not in (line.point, given.point) and line.point != given.point:
        raise InputError(
            gettext(
                "its point is {own}, and the table is for point {given}",
                own=line.point,
                given=given.point,
            )
        )
    if None not in (line.run, given.run) and line.run != given.run:
        raise InputError(
            gettext(
                "its run is {own}, and the table is for run {given}", own=line.run, given=given.run
            )
        )
    return Scope(line.point or given.point, given.run if line.run is None else line.run)


def _is_run(session: Session, line: Line, one_a_point: bool) -> bool:
    readings = [each.quantity for each in line.statements if each.key[0] == "reading"]
    if session.method.needs_runs:
        return any(quantity.stage is Stage.RUN for quantity in readings)
    # Several analyses of one sample are its runs.
    return not one_a_point and any(q.is_fraction for q in readings)


class Widening:
    """Move what is constant down the table from its runs to their point, or to the session.

    A value moves only where that changes no run that the table does not hold.
    """

    def __init__(self, session: Session, table: Table, placed: Placed) -> None:
        self._session, self._table, self._placed = session, table, placed
        self._points: dict[str | None, list[Scope]] = {}
        for scope in placed:
            if scope.run is not None:
                self._points.setdefault(scope.point, []).append(scope)
        state = session.state
        self._busy = {scope.point for scope in state.run_scopes.values() if scope not in placed}
        # What the session's other runs state, which carries forward past a point's or its own.
        self._carried: dict[tuple[str, str], set[Hashable]] = {}
        for scope in (scope for scope in state.run_scopes.values() if scope not in placed):
            for key in state.scopes[scope]:
                contents = (content_of(e.kind, e.current) for e in state.standing(scope, *key))
                self._carried.setdefault(key, set()).update(contents)
        self.notes: list[str] = []
        self.doubts: list[str] = []

    def widened(self) -> Placed:
        """The session first, then the points, then the runs."""
        kept: Placed = {scope: [] for scope in self._placed}
        subjects: dict[tuple[str, str], Placed] = {}
        for scope, statements in self._placed.items():
            for statement in statements:
                if statement.position and statement.quantity.owner in (Owner.ITEM, Owner.JOB):
                    kept.setdefault(SESSION, []).append(statement)
                elif scope.run is None or statement.position or not self._is_setup(statement):
                    kept[scope].append(statement)
                else:
                    # A composition moves whole or not at all.
                    subject = _COMPOSITION if statement.quantity.is_fraction else statement.key
                    subjects.setdefault(subject, {}).setdefault(scope, []).append(statement)
        for stated in subjects.values():
            for scope, statements in self._destinations(stated):
                kept.setdefault(scope, []).extend(statements)
        order = sorted(kept, key=lambda scope: (scope.run or 0, scope != SESSION))
        return {scope: kept[scope] for scope in order if kept[scope]}

    def _is_setup(self, statement: Statement) -> bool:
        if statement.quantity.is_fraction:
            return self._session.method.needs_runs
        quantity = statement.quantity
        return statement.key[0] != "reading" or not (
            quantity.stage is Stage.RUN or quantity.stands_in
        )

    def _destinations(self, stated: Placed) -> Iterator[tuple[Scope, list[Statement]]]:
        """For the statements of one subject, by the runs that make them."""
        first = next(iter(stated.values()))[0]
        if self._for_session(first, stated):
            yield SESSION, next(iter(stated.values()))
            return
        # Setup that stays in a run would carry forward to a later point that has none.
        points = self._points.values() if first.quantity.stage is Stage.SETUP else ()
        silent = [runs[-1] for runs in points if not any(run in stated for run in runs)]
        for point, runs in self._points.items():
            own = {run: stated[run] for run in runs if run in stated}
            # Runs with no point have only the session above them, which other points share.
            alone = point is not None or len(self._points) == 1
            if own and alone and self._moves(first, own, runs[0], Scope(point)):
                yield Scope(point), next(iter(own.values()))
            elif own:
                later = [run for run in silent[-1:] if (run.run or 0) > (runs[0].run or 0)]
                self._check_left_in_runs(own, [*runs, *later])
                yield from own.items()

    def _for_session(self, first: Statement, stated: Placed) -> bool:
        quantity = first.quantity
        everywhere = len({run.point for run in stated}) == len(self._points) or len(stated) == 1
        if is_detail(quantity):
            # A point may have a detail of its own; with no point, a second one is to be refused.
            own = self._differs(SESSION, first) and None not in self._points
            return everywhere and _constant(stated) and not own
        # One nozzle's diameter, or one sample's condensate, says nothing of another's.
        if quantity.stage in (Stage.POINT, Stage.CLOSING) or quantity.is_fraction:
            return False
        top = next(iter(self._points.values()))[0]
        return everywhere and self._moves(first, stated, top, SESSION)

    def _moves(self, first: Statement, stated: Placed, top: Scope, to: Scope) -> bool:
        # Setup holds from the top down; a closing value may stand in any row.
        if not _constant(stated) or not (top in stated or first.quantity.stage is Stage.CLOSING):
            return False
        statements = next(iter(stated.values()))
        begun = (run for run in stated if run in self._session.state.scopes)
        if any(self._standing(run, each) for run in begun for each in statements):
            return False
        if first.quantity.stage is Stage.POINT and self._standing(to, first):
            # A nozzle has one diameter, so a second is to be refused, not kept in the runs.
            return True
        under = self._points if to == SESSION else [to.point]
        outer = {to, *map(Scope, under)}
        if any(self._differs(scope, each) for scope in outer for each in statements):
            return False
        others = bool(self._busy) if to == SESSION else to.point in self._busy
        known = all(self._standing(to, each) for each in statements)
        overruled = any(self._carried.get(each.key, set()) - {each.content} for each in statements)
        return not overruled and (known or not others)

    def _standing(self, scope: Scope, statement: Statement) -> list[Hashable]:
        entries = self._session.state.standing(scope, *statement.key)
        return [content_of(entry.kind, entry.current) for entry in entries]

    def _differs(self, scope: Scope, statement: Statement) -> bool:
        return self._standing(scope, statement) not in ([], [statement.content])

    def _check_left_in_runs(self, stated: Placed, runs: Sequence[Scope]) -> None:
        """A blank here would quietly mean an earlier run's value, the session's or the default."""
        first = next(iter(stated.values()))[0]
        name, blank = named(first.quantity.name), [run for run in runs if run not in stated]
        outer = [s for s in (Scope(runs[0].point), SESSION) if self._differs(s, first)]
        is_reading = first.key[0] == "reading"
        if blank and is_reading and (outer or first.quantity.stage is not Stage.CLOSING):
            raise InputError(
                gettext(
                    "{place}: {name} is blank in {run}, and no one value holds for the whole"
                    " session; give it in every run",
                    place=self._table.where(first.cell),
                    name=name,
                    run=blank[0],
                )
            )
        self.notes += (
            gettext(
                "These runs have their own {name}, in place of that of {scope}.", name=name, scope=s
            )
            for s in outer
        )
        of_a_point = first.quantity.stage is Stage.POINT and self._session.method.asks_point
        if of_a_point and is_reading and not _constant(stated):
            self.doubts.append(
                gettext(
                    "{place}: {name} differs between runs that would give one result; add a column"
                    " point, with a label for each",
                    place=self._table.where(first.cell),
                    name=name,
                )
            )
        if blank and not is_reading:
            self.notes.append(
                gettext("The {subject} carries forward to runs with none.", subject=first.subject)
            )
        if is_detail(first.quantity):
            self.notes.append(
                gettext("{name} stays with its runs, so no report's heading shows it.", name=name)
            )


def _constant(stated: Placed) -> bool:
    contents = {frozenset((s.key, s.content) for s in each) for each in stated.values()}
    return len(contents) == 1
