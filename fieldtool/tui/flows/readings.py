"""Enter what is typed or taken, and say where it went."""

from collections.abc import Callable, Sequence

from fieldtool.messages import gettext, listed
from fieldtool.model.quantity import Stage
from fieldtool.record.events import Draft
from fieldtool.record.state import SESSION, Scope
from fieldtool.session.entries import typed_entries
from fieldtool.session.entries.procedure import Procedure
from fieldtool.session.entries.questions import Answers
from fieldtool.tui.flows.writing import carry_out
from fieldtool.tui.host import say
from fieldtool.tui.labels import described, place_words
from fieldtool.tui.open_session import OpenSession


async def enter(
    opened: OpenSession,
    procedure: Procedure,
    at: Scope,
    drafts: Callable[[bool], Sequence[Draft]],
    answers: Answers | None = None,
    *,
    on_the_line: bool = False,
) -> bool:
    """`drafts(force)` reads the values that were typed in the form of `at`.

    True if they are fresh, so that the procedure goes on from them: none replaced another.
    """
    session, method = opened.session, opened.method
    placed = typed_entries.places(procedure, at, drafts(True))
    fresh = all(_has_room(opened, scope, d) for scope, each in placed.items() for d in each)
    what = listed(described(method, draft) for each in placed.values() for draft in each)

    def intention(answers: Answers) -> None:
        typed_entries.stage(
            session, typed_entries.places(procedure, at, drafts(answers.force)), answers
        )

    written = await carry_out(opened, intention, what, answers, on_the_line=on_the_line)
    entries = [session.state.entries.get(event["seq"]) for event in written]
    idle = (check for check in opened.evaluation.checks if check.about and check.about in entries)
    if check := next(idle, None):
        say(gettext("Saved {what}, but {problem}", what=what, problem=check.message), "warning")
    else:
        say(_saved(opened, what, at, placed))
    return fresh


def _has_room(opened: OpenSession, scope: Scope, draft: Draft) -> bool:
    standing = opened.session.state.own(scope, draft["kind"], draft["name"])
    return len(standing) < opened.method.quantities[draft["name"]].repeats


def _saved(opened: OpenSession, what: str, at: Scope, placed: dict[Scope, list[Draft]]) -> str:
    """It names the place, unless a value went where its form's own values go."""
    method = opened.method
    if position := opened.session.state.position:
        return gettext("Saved {what}, for position {position}", what=what, position=position)
    if len(placed) > 1:
        *others, last = (place_words(method, scope) for scope in placed)
        return gettext(
            "Saved {what}, for {places} and {last}", what=what, places=listed(others), last=last
        )
    ((scope, drafts),) = placed.items()
    quantity = method.quantities[drafts[0]["name"]]
    if scope.run and quantity.stage is not Stage.RUN and not quantity.stands_in:
        return gettext("Saved {what}, from run {run} on", what=what, run=scope.run)
    if scope == at or (scope == SESSION and at.point is None):
        return gettext("Saved {what}", what=what)
    return gettext("Saved {what}, for {place}", what=what, place=place_words(method, scope))
