"""The ways into a session: new, resumed, replayed, or a demo."""

from contextlib import suppress
from datetime import datetime
from functools import partial
from itertools import count
from pathlib import Path

from fieldtool.errors import InputError, LockedError, StorageError
from fieldtool.methods import COMPARISON
from fieldtool.model.quantity import Stage
from fieldtool.model.typed_values import parse_text
from fieldtool.record.reader import SALVAGE_ADVICE
from fieldtool.session.laboratory import adopt_settings
from fieldtool.session.playback import Playback
from fieldtool.session.replay import Replay
from fieldtool.session.session import Session
from fieldtool.tui.dialogs.choice import Choice, Choose, ChooseOrType, Decide
from fieldtool.tui.dialogs.dialog import Question
from fieldtool.tui.dialogs.file import new_file, sessions_here
from fieldtool.tui.flows import counterparts
from fieldtool.tui.flows.identity import choose_earlier, take_names, take_setup
from fieldtool.tui.flows.safekeeping import secure_file
from fieldtool.tui.host import DeclinedError, ask, guarded, host, say
from fieldtool.tui.open_session import OpenSession

_WATCH = "Watch it live, read-only"


def _unused_path(folder: Path, method: str) -> Path:
    day = f"{method}-{datetime.now().astimezone():%Y-%m-%d}"
    paths = (folder / f"{day}{f'-{number}' * (number > 1)}.toml" for number in count(1))
    return next(path for path in paths if not path.exists())


async def new(method: str) -> None:
    """Offers an earlier setup and a saved rig, but only where there is one to offer."""
    from fieldtool.instruments.rig import list_rigs

    name = _unused_path(Path(), method).name

    def create(typed: str) -> Session:
        session = Session.begin(path := new_file(typed, name), method)
        adopt_settings(session)
        session.carry_on_at(path)
        return session

    opened = OpenSession(await ask(Question("File for the new session", create, suggestion=name)))
    host().open(opened)
    if sessions_here(method, COMPARISON, but=opened.session.path):
        with guarded(), suppress(DeclinedError):
            await choose_earlier(opened, instead="Nothing: start with an empty setup")
    host().show("setup")
    if rigs := [Choice(rig.stem, str(rig)) for rig in list_rigs()]:
        rig = await ask(Choose("Instruments", [Choice("None: type the readings", None), *rigs]))
        opened.sampler.connect_saved(rig)


async def next_item(last: OpenSession) -> None:
    """A new session beside a sealed one, on the same rig. Only the item is asked for."""
    earlier, method = last.session, last.method
    path = _unused_path(earlier.path.parent, method.name)
    explain = [f"Its serial number or name. {path.name} gets this setup, its names and its rig."]
    item = await ask(Question("The next item", partial(parse_text, what="item"), explain))
    await secure_file(last)
    session = Session.begin(path, method.name, earlier.operator, earlier.state.start.get("origin"))
    adopt_settings(session)
    session.carry_on_at(path)
    opened = OpenSession(session)
    opened.sampler.take_over(last.sampler)
    host().open(opened)
    await take_setup(opened, earlier)
    await take_names(opened, earlier, item)
    host().show("run", resume=True)
    say(f"{item} has the setup of {earlier.path.name}. If it differs, change that under F2", "note")


async def resume(path: Path, rig: str | None = None, operator: str | None = None) -> None:
    session: Session | bool
    try:
        session = Session.resume(path, operator)
    except LockedError as error:
        explain = [f"{error}, and a session has one writer at a time."]
        session = await ask(
            Decide("In use", [Choice(_WATCH, False), Choice("Back", None)], explain)
        )
    except StorageError as error:
        record = Session.read(path, operator)

        def elsewhere(typed: str) -> Session | bool:
            record.carry_on_at(new_file(typed, path.name))
            return record

        explain = [f"{error}.", "Type another file or folder to carry on in a copy there."]
        watch: Choice[Session | bool] = Choice(_WATCH, False)
        session = await ask(ChooseOrType("Cannot write here", [watch], elsewhere, explain))
    if isinstance(session, Session):
        work_on(session, rig)
    else:
        replay(Replay(path), live=True)


def work_on(session: Session, rig: str | None = None) -> None:
    opened = OpenSession(session)
    host().open(opened)
    missing = (session.method.quantities[name] for name in opened.procedure.run.missing)
    begun = session.state.runs or opened.evaluation.results
    if not session.is_comparison and (
        not begun or any(quantity.stage is Stage.SETUP for quantity in missing)
    ):
        host().show("setup")
    counterparts.recall(opened)
    if session.torn_notice:
        say(f"Note: {session.torn_notice}", "warning")
    try:
        if rig:
            opened.sampler.connect_saved(rig)
        elif not session.state.seal:
            opened.sampler.reconnect()
    except InputError as error:
        say(f"The rig is not connected: {error}", "warning")


def replay(record: Replay, *, live: bool = False) -> None:
    host().open(OpenSession(record.session, Playback(record, live=live)))
    if record.damage:
        ending = f"The replay ends before it; {SALVAGE_ADVICE}"
        say(f"ALTERED or damaged: {record.damage}. {ending}", "fail")
    elif record.session.torn_notice:
        say(f"Note: {record.session.torn_notice}", "warning")


def demo(method: str) -> None:
    from fieldtool.demo.scratch_sessions import CIRCUIT_WELCOME, Demo, scratch_circuit

    if method == COMPARISON:
        host().open(OpenSession(scratch_circuit()))
        say(CIRCUIT_WELCOME, "note")
        return
    simulated = Demo(method)
    opened = OpenSession(simulated.session)
    opened.closing.callback(simulated.close)
    opened.counterparts, simulated.current_run = simulated.counterparts, lambda: opened.scope.run
    if simulated.rig.instruments:
        opened.sampler.connect(simulated.rig)
    host().open(opened)
    say(simulated.welcome, "note")
