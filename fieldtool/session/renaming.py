"""Give a point another label: its runs are moved, and its values entered anew under it."""

from collections.abc import Iterator

from fieldtool.errors import InputError, UnusualValueError
from fieldtool.evaluation.evaluator import Evaluation
from fieldtool.model.outcome import Result
from fieldtool.model.typed_values import parse_text
from fieldtool.record.state import Entry, Scope
from fieldtool.session.entering import amend_with, enter, point_named, restated
from fieldtool.session.session import Session


def rename(session: Session, old: str | None, new: str, reason: str, *, force: bool) -> None:
    """With no `old`, of what has no label. Unless it is forced, no result may change."""
    state, before, why = session.state, session.evaluate(), parse_text(reason, "reason")
    old, new = old and point_named(session, old), parse_text(new, "point")
    if new == old or point_named(session, new) in {*state.points_in_use} - {old}:
        raise InputError(f"{new} is in use; a run can be moved there")
    # Void runs too, since later ones may use what they read.
    runs = [run for run in state.runs if state.run_scopes[run].point == old]
    entries = _own_entries(session, old)
    if not (runs or entries):
        raise InputError(f"there is nothing under {old or 'no label'}")
    for entry in entries:
        seq = enter(session, Scope(new), restated(entry), why)["seq"]
        for kept in [event for (kept, _), event in state.kept.items() if kept == entry.seq]:
            again = {key: kept.get(key) for key in ("kind", "name", "check", "text", "reason")}
            session.stage(again | {"point": new, "keeps": seq})
    for entry in entries:
        amend_with(session, entry, {"withdrawn": True, "moved_to": new}, f"moved to {new}: {why}")
    for run in runs:
        session.stage({"kind": "move", "point": new, "run": run, "reason": why})
    if not force and (changes := "; ".join(_changes(before, session.evaluate(), old, new))):
        raise UnusualValueError(f"the new label would change a result: {changes}")


def _own_entries(session: Session, point: str | None) -> list[Entry]:
    """Of the session's own values, only an analysis belongs to one sample."""
    entries, method = session.state.standing_in(Scope(point)), session.method
    if point:
        return entries
    analysis = (e for e in entries if e.kind == "reading" and method.quantities[e.name].is_fraction)
    return [] if method.needs_runs else list(analysis)


def _changes(before: Evaluation, after: Evaluation, old: str | None, new: str) -> Iterator[str]:
    """A test flow's label implies its flow, and a sample may borrow from one with no label."""

    def stated(result: Result | None) -> str:
        outcome = f", {result.conformity.outcome}" if result and result.conformity else ""
        return result.statement + outcome if result else "none"

    now = {(result.name, result.point): result for result in after.results}
    for result in before.results:
        point = new if result.point == old and not result.parts else result.point
        if stated(result) != (then := stated(now.get((result.name, point)))):
            yield f"{result.title} from {stated(result)} to {then}"
