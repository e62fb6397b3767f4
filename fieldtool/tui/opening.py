"""The ways into a session: new, resumed, or a demo."""

from functools import partial
from pathlib import Path

from fieldtool.errors import InputError, LockedError, StorageError
from fieldtool.session.replay import Replay
from fieldtool.session.session import Session
from fieldtool.tui.choosing import sessions_here
from fieldtool.tui.desk import Desk
from fieldtool.tui.job import new_file
from fieldtool.tui.page import Action
from fieldtool.tui.pages.setup import SetupPage
from fieldtool.tui.prompt import Prompt
from fieldtool.tui.workspace import Workspace


def new(desk: Desk, method: str, path: Path) -> None:
    """Offers an earlier setup and a saved rig, but only where there is one to offer."""
    from fieldtool.instruments.rig import list_rigs

    session = Session.begin(path, method)
    session.carry_on_at(path)
    workspace = Workspace(desk, session)
    workspace.show_setup_if_needed()

    def offer_rigs() -> None:
        connect = workspace.bench.connect_saved
        if rigs := [Action(rig.stem, partial(connect, str(rig))) for rig in list_rigs()]:
            desk.ask(
                Prompt("Instruments", [Action("None: type the readings", lambda: None), *rigs])
            )

    setup = desk.page
    if isinstance(setup, SetupPage) and sessions_here(method, but=path):
        setup.choose_earlier(
            Action("Nothing: start with an empty setup", offer_rigs), then=offer_rigs
        )
    else:
        offer_rigs()


def resume(desk: Desk, path: Path, rig: str | None = None, operator: str | None = None) -> None:
    view = Action(
        "Watch it live, read-only", lambda: Workspace.replaying(desk, Replay(path), live=True)
    )
    try:
        session = Session.resume(path, operator)
    except LockedError as error:
        explain = [f"{error}, and a session has one writer at a time."]
        desk.ask(Prompt("In use", [view, Action("Quit", desk.quit)], explain=explain))
    except StorageError as error:
        record = Session.read(path, operator)

        def elsewhere(typed: str) -> None:
            record.carry_on_at(new_file(typed, path.name))
            _work_on(desk, record, rig)

        explain = [f"{error}.", "Type another file or folder to carry on in a copy there."]
        desk.ask(Prompt("Cannot write here", [view], on_text=elsewhere, explain=explain))
    else:
        _work_on(desk, session, rig)


def _work_on(desk: Desk, session: Session, rig: str | None) -> None:
    workspace = Workspace(desk, session)
    workspace.show_setup_if_needed()
    if rig:
        workspace.bench.connect_saved(rig)
    elif not session.state.seal:
        _reconnect(workspace)


def _reconnect(workspace: Workspace) -> None:
    """The rig that the session last used, but only from the user's own folder of rigs."""
    events = reversed(workspace.job.session.state.events)
    name = next((event["rig"] for event in events if "rig" in event), None)
    if name is None:
        return
    from fieldtool.instruments.rig import list_rigs

    for path in list_rigs():
        if path.stem == name:
            try:
                workspace.bench.connect_saved(str(path))
            except InputError as error:
                workspace.job.desk.say(f"The rig is not connected: {error}", "warning")


def demo(desk: Desk, method: str) -> None:
    from fieldtool.demo.stage import Demo

    staged = Demo(method)
    workspace = Workspace(desk, staged.session)
    workspace.job.closing.callback(staged.close)
    staged.current_run = lambda: workspace.job.scope.run
    workspace.job.rival = staged.rival
    if staged.rig.instruments:
        workspace.bench.connect(staged.rig)
    desk.say(staged.welcome, "note")
