"""Give a point another label, by events that every reader of the format knows."""

from fieldtool.errors import InputError
from fieldtool.record.state import Scope
from fieldtool.session.entering import amend_with, enter, move, point_named, restated
from fieldtool.session.session import Session


def rename(session: Session, old: str | None, new: str, reason: str) -> None:
    """Give a point's runs and values another label; with no `old`, those that have none."""
    state, new = session.state, point_named(session, new)
    old = old and point_named(session, old)
    if new in state.points_in_use:
        raise InputError(f"{new} is in use; a run can be moved there")
    scopes = [state.run_scopes[run] for run in state.runs if run not in state.voids]
    runs = [scope.run or 0 for scope in scopes if scope.point == old]
    # Of the session's own values, only an analysis belongs to one sample.
    quantities, analysed = session.method.quantities, not session.method.needs_runs
    entries = state.standing_in(Scope(old))
    entries = [e for e in entries if old or (analysed and quantities[e.name].is_fraction)]
    if not (runs or entries):
        raise InputError(f"there is nothing under {old or 'no label'}")
    for entry in entries:
        enter(session, Scope(new), restated(entry), reason)
    for entry in entries:
        amend_with(session, entry, {"withdrawn": True}, f"moved to {new}: {reason}")
    for run in runs:
        move(session, run, new, reason)
