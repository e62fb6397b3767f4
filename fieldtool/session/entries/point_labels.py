"""Give a point another label: its runs are moved, and its values entered anew under it."""

from collections.abc import Iterator

from fieldtool.errors import InputError, UnusualValueError
from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.messages import gettext, joined, listed, pgettext, recorded
from fieldtool.model.outcome import Result
from fieldtool.model.quantity import Stage
from fieldtool.model.typed_values import parse_text
from fieldtool.record.state import Entry, Scope
from fieldtool.session.entries.edits import amend_with, enter, restated
from fieldtool.session.entries.position import (
    choose_point,
    has_values_by_position,
    working_position,
)
from fieldtool.session.entries.selection import point_named
from fieldtool.session.session import Session


def rename(session: Session, old: str | None, new: str, reason: str, *, force: bool) -> None:
    """An `old` of None names the runs with no label. Unless forced, no result may change."""
    state, before, why = session.state, session.evaluate(), parse_text(reason, "reason")
    old, new = old and point_named(session, old), parse_text(new, "point")
    if new == old or point_named(session, new) in {*state.points_in_use} - {old}:
        raise InputError(gettext("{new} is in use; a run can be moved there", new=new))
    # Void runs too, since later ones may use what they read.
    runs = [run for run in state.runs if state.run_scopes[run].point == old]
    if old and has_values_by_position(session, Scope(old)):
        raise InputError(
            gettext(
                "some meters have values of their own at {point}; move its runs instead", point=old
            )
        )
    entries = _own_entries(session, old)
    if not runs and old and not entries:
        raise InputError(gettext("there is nothing under {point}", point=old))
    if not runs and not old and (session.method.needs_runs or not entries):
        raise InputError(gettext("there is nothing under no label"))
    at = working_position(session).point
    for entry in entries:
        _enter_anew(session, entry, new, why)
    moved = moved_to(new, why)
    for entry in entries:
        amend_with(session, entry, {"withdrawn": True, "moved_to": new}, moved)
    for run in runs:
        session.stage({"kind": "move", "point": new, "run": run, "reason": why})
    if at == old:
        at = new
    if working_position(session).point != at:
        choose_point(session, at)
    if not force and (changes := joined("; ", _changes(before, session.evaluate(), old, new))):
        raise UnusualValueError(
            gettext("the new label would change a result: {changes}", changes=changes)
        )


def moved_to(point: str, reason: str) -> str:
    return gettext("moved to {point}: {reason}", point=point, reason=reason)


def _enter_anew(session: Session, entry: Entry, point: str, reason: str) -> None:
    """A value that was kept on purpose stays so."""
    keeps = [event for event in session.state.kept.values() if event["keeps"] == entry.seq]
    seq = enter(session, Scope(point), restated(entry) | {"moved": True}, reason)["seq"]
    for keep in keeps:
        again = {key: keep.get(key) for key in ("kind", "name", "check", "text", "reason")}
        session.stage(again | {"point": point, "keeps": seq})


def _own_entries(session: Session, point: str | None) -> list[Entry]:
    """A point's entries. With no label, those of the session's that would be a point's."""
    method = session.method

    def is_a_points(entry: Entry) -> bool:
        quantity = method.quantities[entry.name]
        measured = quantity.closes_point or (quantity.is_fraction and not method.needs_runs)
        return quantity.stage is Stage.POINT or (measured and entry.kind == "reading")

    return [e for e in session.state.standing_in(Scope(point)) if point or is_a_points(e)]


def _changes(before: Evaluation, after: Evaluation, old: str | None, new: str) -> Iterator[str]:
    """A test flow's label implies its flow, and a sample may borrow from one with no label."""

    def stated(result: Result | None) -> str:
        if result is None:
            return pgettext("result", "none")
        if result.conformity is None:
            return result.statement
        return listed([result.statement, recorded(result.conformity.outcome.value)])

    now = {(result.name, result.point): result for result in after.results}
    for result in before.results:
        point = new if result.point == old and not result.parts else result.point
        was, would_be = stated(result), stated(now.get((result.name, point)))
        if was != would_be:
            yield gettext(
                "{result} from {old} to {new}", result=result.title, old=was, new=would_be
            )
