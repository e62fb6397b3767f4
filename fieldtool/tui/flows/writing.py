"""The one way from the screen to the file, with the questions that come before a write."""

from collections.abc import Callable, Sequence

from fieldtool.errors import StorageError, UnusualValueError
from fieldtool.messages import gettext, listed
from fieldtool.record.events import Event
from fieldtool.session.entries.questions import (
    Answers,
    Concern,
    SealedError,
    SecondValueError,
    questioned,
)
from fieldtool.tui.dialogs.amendment import Reason
from fieldtool.tui.dialogs.choice import Choice, ChooseOrType, Confirm, Decide
from fieldtool.tui.dialogs.file import new_file
from fieldtool.tui.flows.operator_name import ask_who_works
from fieldtool.tui.flows.safekeeping import secure_file
from fieldtool.tui.host import ask, refuse
from fieldtool.tui.labels import described, place_words, stated, with_full_stop
from fieldtool.tui.open_session import OpenSession

# Stages a change, by the answers so far. It may be called more than once.
Intention = Callable[[Answers], object]


async def write(opened: OpenSession, stage: Callable[[], object], what: str) -> None:
    """For a change with no new value to question."""
    await carry_out(opened, lambda _: stage(), what, Answers(frozenset({Concern.SEAL})))


async def carry_out(
    opened: OpenSession,
    intention: Intention,
    what: str,
    answers: Answers | None = None,
    *,
    on_the_line: bool = False,
) -> Sequence[Event]:
    """Ask what the intention raises, and return once its events are on the disk.

    A value that is still `on_the_line` is questioned there: UnusualValueError is raised.
    """
    session, answers = opened.session, answers or Answers()
    await ask_who_works(opened)
    while True:
        try:
            with session.writing(), questioned(session, answers):
                first = len(session.state.events)
                intention(answers)
        except UnusualValueError as doubt:
            if on_the_line:
                raise
            await confirm_unusual(str(doubt))
            answers.accept_the_value()
        except SecondValueError as second:
            await _ask_about(opened, second, answers)
            # Back on its line, the value would have this asked all over again.
            on_the_line = False
        except SealedError:
            await confirm_unsealing(opened, what)
            answers.settle(Concern.SEAL)
        except StorageError as error:
            if session.store and session.store.fault():
                refuse(gettext("{what} is not saved yet", what=what))
                await secure_file(opened)
            else:
                await _find_room(opened, error, what)
        else:
            written = session.state.events[first:]
            opened.follow(written)
            return written


async def confirm_unusual(doubt: str) -> None:
    refuse(gettext("Not entered yet"), "warning")
    await ask(
        Confirm(gettext("Unusual"), [doubt], no=gettext("Leave it out"), yes=gettext("Keep it"))
    )


async def confirm_unsealing(opened: OpenSession, what: str) -> None:
    explain = [
        gettext(
            "{what} would start revision {revision}, which needs a seal and a report of its own.",
            what=what,
            revision=opened.session.state.revision + 1,
        )
    ]
    refuse(gettext("Not entered yet"), "warning")
    title = gettext("This session is sealed")
    await ask(Confirm(title, explain, no=gettext("Leave it sealed"), yes=gettext("Unseal it")))


async def _ask_about(opened: OpenSession, second: SecondValueError, answers: Answers) -> None:
    method = opened.method
    place, new = place_words(method, second.scope), stated(method, second.new)
    if second.concern is Concern.REPLACEMENT:
        old = described(method, second.was)
        if position := second.new.get("position"):
            place = listed([place, gettext("position {position}", position=position)])
        title = gettext("Amend {old} in {place} → {new}", old=old, place=place, new=new)
        answers.reason = await ask(Reason(title))
    else:
        old, label = stated(method, second.was), method.quantities[second.new["name"]].label
        choices = [
            Choice(gettext("Replace {old} by {new}", old=old, new=new), True),
            Choice(gettext("Add {new} as a repeat, to be averaged", new=new), False),
        ]
        refuse(gettext("Not entered yet"), "warning")
        title = gettext("{label} is already read in {place}", label=label, place=place)
        answers.replaces_last = await ask(Decide(title, choices))
    answers.settle(second.concern)


async def _find_room(opened: OpenSession, error: StorageError, what: str) -> None:
    session = opened.session

    def carry_on(typed: str) -> bool:
        session.carry_on_at(new_file(typed, session.path.name))
        return True

    explain = [
        with_full_stop(error),
        gettext("{what} is not saved yet. All before it is.", what=what),
        gettext(
            "Type another file or folder to carry on there with the whole session, or make room."
        ),
    ]
    refuse(gettext("Not saved"))
    choices = [Choice(gettext("Try again"), False)]
    await ask(ChooseOrType(gettext("NOT SAVED"), choices, carry_on, explain))
