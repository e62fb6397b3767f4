"""The working position: the run and the point that the next reading belongs to.

It is a function of the record. Only a new reading, a void, a move or a recorded choice changes it.
"""

from collections.abc import Iterator
from typing import NamedTuple

from fieldtool.messages import gettext
from fieldtool.model.method import Method
from fieldtool.model.quantity import Owner
from fieldtool.record.events import Event
from fieldtool.record.state import Scope, State
from fieldtool.session.entries.procedure import Procedure
from fieldtool.session.session import Session


class _Turn(NamedTuple):
    """Where the rig was last known to be. The plan goes on from there, unless it was chosen."""

    point: str | None
    chosen: bool = False


def working_position(session: Session) -> Scope:
    """The last run while it is unfinished; else a new one, at the point where work goes on."""
    session = session.whole
    state = session.state
    recent = list(_since_the_last_run_began(state))
    choice = next((event for event in recent if _is_a_choice(event)), None)
    if state.runs and session.method.needs_runs and _is_in_hand(session, choice):
        return state.run_scopes[state.runs[-1]]
    turn = _last_turn(session, recent, left=choice is not None and "run" not in choice)
    return next_run(session, turn.point if turn.chosen else planned_after(session, turn.point))


def next_run(session: Session, point: str | None) -> Scope:
    runs = session.state.runs
    return Scope(point, (runs[-1] + 1 if runs else 1) if session.method.needs_runs else None)


def has_values_by_position(session: Session, scope: Scope) -> bool:
    """Whether any meter of a bench has an entry of its own in `scope`."""
    meters = session.whole.meters
    return any(entry.position for meter in meters for entry in meter.state.standing_in(scope))


def run_of_the_room_alone(session: Session) -> int | None:
    """The run in hand, if all that it holds is of the room, and so belongs to no point yet."""
    scope = working_position(session)
    if has_values_by_position(session, scope):
        return None
    owners = {session.method.quantities[e.name].owner for e in session.state.standing_in(scope)}
    return scope.run if owners == {Owner.ROOM} else None


def choose_point(session: Session, point: str | None) -> None:
    """Stage that the next reading begins a new run, at `point`."""
    words = choice_words(session.method, Scope(point))
    session.stage({"kind": "note", "point": point, "text": words, "chosen": True})


def choose_to_stay(session: Session, scope: Scope) -> None:
    """Stage that the last run goes on, although it has a result, until its series is read."""
    words = choice_words(session.method, scope)
    session.stage({"kind": "note", "run": scope.run, "text": words, "chosen": True})


def choice_words(method: Method, chosen: Scope) -> str:
    if chosen.run:
        return gettext("run {run} goes on", run=chosen.run)
    if not chosen.point:
        return gettext("{kind} with no label is next", kind=method.point_label)
    return gettext("{kind} {point} is next", kind=method.point_label, point=chosen.point)


def planned_after(session: Session, point: str | None) -> str | None:
    """Where the method lays points out: the nearest that is due, once `point` has its runs."""
    plan = list(session.evaluate().plan)
    if not plan:
        return point
    if not session.state.runs:
        return plan[0]
    items = [item for item in session.items if not item.state.removal] or [session]
    if any(_is_short_of_runs(item, point, in_hand=True) for item in items):
        return point
    due = [label for label in plan if any(_is_short_of_runs(item, label) for item in items)]
    if point not in plan:
        return due[0] if due else point
    here = plan.index(point)
    return min(reversed(due), key=lambda label: abs(plan.index(label) - here), default=point)


def _is_short_of_runs(item: Session, point: str | None, *, in_hand: bool = False) -> bool:
    """A point that has some of its runs was left on purpose, unless one of them is void."""
    state, layout = item.state, item.method.plan
    made = next((r for r in item.so_far().results if r.point == point and not r.parts), None)
    if made is None or layout is None:
        return made is None
    has_a_void = any(state.run_scopes[run].point == point for run in state.voids)
    return (in_hand or has_a_void) and made.n < layout.runs_wanted(made.latest.facts)


def _is_a_choice(event: Event) -> bool:
    """An adjustment too ends the run in hand, unless other meters of a bench go on with it."""
    return "chosen" in event or (event["kind"] == "adjustment" and "position" not in event)


def _since_the_last_run_began(state: State) -> Iterator[Event]:
    """The latest first."""
    began = state.run_starts[state.runs[-1]] if state.runs else 1
    return reversed(state.events[began - 1 :])


def _is_in_hand(session: Session, choice: Event | None) -> bool:
    state = session.state
    if state.runs[-1] in state.voids or (choice and "run" not in choice):
        return False
    if session.is_bench:
        from fieldtool.session.bench.order import BenchRun

        return BenchRun.of(session, state.run_scopes[state.runs[-1]]).unfinished
    procedure = Procedure.of(session, state.run_scopes[state.runs[-1]])
    return procedure.unfinished or bool(choice and procedure.resume_at())


def _last_turn(session: Session, recent: list[Event], *, left: bool) -> _Turn:
    """Once the last run was `left`, filling it in later takes nobody back to it."""
    state, planned = session.state, bool(session.evaluate().plan)
    last = state.runs[-1] if state.runs else None
    for event in recent:
        kind, run = event["kind"], event.get("run")
        if "chosen" in event and run is None:
            return _Turn(event.get("point"), chosen=True)
        if kind == "adjustment":
            return _Turn(next(iter(session.evaluate().plan), None))
        goes_on = run == last and (kind == "move" or (kind == "reading" and not left))
        if run is not None and (goes_on or (kind == "void" and planned)):
            return _Turn(state.run_scopes[run].point)
        if not planned and _sets_a_point_up(session, event):
            return _Turn(event["point"], chosen=True)
    if last is not None:
        return _Turn(state.run_scopes[last].point)
    # Which of the copied nozzles is mounted is not known, unless a comparison has only one.
    points = state.points_in_use
    return _Turn(points[0] if state.against and len(points) == 1 else None)


def _sets_a_point_up(session: Session, event: Event) -> bool:
    """A value for a point that has no runs yet, such as the next nozzle's diameter."""
    if event["kind"] != "reading" or "point" not in event or event.keys() & {"run", "moved"}:
        return False
    state = session.state
    if state.entries[event["seq"]].withdrawn or "copied_from" in event:
        return False
    return all(scope.point != event["point"] for scope in state.run_scopes.values())
