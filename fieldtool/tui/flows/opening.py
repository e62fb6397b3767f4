"""The ways into a session that exists: resumed, replayed, or a demo."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from fieldtool.errors import InputError, LockedError, StorageError
from fieldtool.messages import gettext
from fieldtool.methods import COMPARISON
from fieldtool.model.quantity import Stage
from fieldtool.record.reader import SALVAGE_ADVICE
from fieldtool.session.session import Session
from fieldtool.tui.dialogs.choice import Choice, ChooseOrType, Decide
from fieldtool.tui.dialogs.file import new_file
from fieldtool.tui.flows import counterparts
from fieldtool.tui.flows.operator_name import ask_who_works, last_operator
from fieldtool.tui.host import DeclinedError, ask, host, say
from fieldtool.tui.labels import with_full_stop
from fieldtool.tui.open_session import OpenSession

if TYPE_CHECKING:
    from fieldtool.session.audit.replay import Replay

_WATCH = gettext("Watch it live, read-only")


async def resume(path: Path, rig: str | None = None) -> None:
    session: Session | bool
    operator = host().operator
    try:
        session = Session.resume(path, operator)
    except LockedError as error:
        explain = [gettext("{problem}, and a session has one writer at a time.", problem=error)]
        choices: list[Choice[bool]] = [Choice(_WATCH, False), Choice(gettext("Back"), None)]
        session = await ask(Decide(gettext("In use"), choices, explain))
    except StorageError as error:
        record = Session.read(path, operator)

        def elsewhere(typed: str) -> Session | bool:
            record.carry_on_at(new_file(typed, path.name))
            return record

        explain = [
            with_full_stop(error),
            gettext("Type another file or folder to carry on in a copy there."),
        ]
        watch: Choice[Session | bool] = Choice(_WATCH, False)
        session = await ask(ChooseOrType(gettext("Cannot write here"), [watch], elsewhere, explain))
    if isinstance(session, Session):
        await take_up(session, rig)
    else:
        from fieldtool.session.audit.replay import Replay

        replay(Replay(path), live=True)


async def take_up(session: Session, rig: str | None = None) -> None:
    """Who carries on is asked at once; of a sealed session, only when it is to be changed."""
    opened, state = work_on(session, rig), session.state
    if host().operator or state.origin == "example":
        return
    opened.operator_is_unknown = bool(state.seal) or last_operator(opened) != session.operator
    if not state.seal:
        said = host().said
        with suppress(DeclinedError):
            await ask_who_works(opened)
        host().said = said


def work_on(session: Session, rig: str | None = None) -> OpenSession:
    opened = OpenSession(session)
    host().open(opened)
    missing = (session.method.quantities[name] for name in opened.procedure.run.missing)
    begun = session.state.runs or opened.evaluation.results
    needs_setup = not begun or any(quantity.stage is Stage.SETUP for quantity in missing)
    if not session.is_comparison and (session.state.seal or needs_setup):
        host().show("finish" if session.state.seal else "setup")
    counterparts.recall(opened)
    for notice in opened.superseded:
        say(gettext("{notice}. The menu takes the correction", notice=notice), "warning")
    if session.torn_notice:
        say(gettext("Note: {note}", note=session.torn_notice), "warning")
    try:
        if rig:
            opened.sampler.connect_saved(rig)
        elif not session.state.seal:
            opened.sampler.reconnect()
    except InputError as error:
        say(gettext("The rig is not connected: {problem}", problem=error), "warning")
    return opened


def replay(record: "Replay", *, live: bool = False) -> None:
    from fieldtool.session.audit.playback import Playback

    host().open(OpenSession(record.session, Playback(record, live=live)))
    if record.damage:
        words = gettext(
            "ALTERED or damaged: {damage}. The replay ends before it; {advice}",
            damage=record.damage,
            advice=SALVAGE_ADVICE,
        )
        say(words, "fail")
    elif record.session.torn_notice:
        say(gettext("Note: {note}", note=record.session.torn_notice), "warning")


def demo(method: str) -> None:
    from fieldtool.demo.scratch_sessions import Demo, scratch_circuit
    from fieldtool.demo.welcomes import WELCOMES

    if method == COMPARISON:
        host().open(OpenSession(scratch_circuit()))
        say(WELCOMES[method], "note")
        return
    simulated = Demo(method)
    opened = OpenSession(simulated.session)
    opened.closing.callback(simulated.close)
    opened.counterparts, simulated.current_run = simulated.counterparts, lambda: opened.scope.run
    if simulated.rig.instruments:
        opened.sampler.connect(simulated.rig)
    host().open(opened)
    say(WELCOMES[method], "note")
