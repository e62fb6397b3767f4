"""Open the screen, and release everything when it ends."""

import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from fieldtool.errors import LockedError, StorageError
from fieldtool.session.session import Session
from fieldtool.text import visible
from fieldtool.tui.app import FieldtoolApp
from fieldtool.tui.flows import opening
from fieldtool.tui.language import on_screen
from fieldtool.tui.themes import plainly

if TYPE_CHECKING:
    from fieldtool.session.audit.replay import Replay


def _run(begin: Callable[[FieldtoolApp], object], operator: str | None = None) -> None:
    # Keys are read and frames are written by threads, which would otherwise wait 5 ms for a turn.
    sys.setswitchinterval(0.0005)
    app = FieldtoolApp(begin)
    app.operator = operator
    try:
        app.run()
    finally:
        app.close_session()
    farewell = "".join(f"{visible(on_screen(line))}\n" for line in app.farewell)
    # After a hang-up there is no one to tell.
    with suppress(OSError):
        print(plainly(farewell) if app.plain_characters.enabled else farewell, end="", flush=True)


def start() -> None:
    _run(lambda app: app.open(None))


def resume(path: Path, rig: str | None, operator: str | None) -> None:
    """A bad file or rig is the command's error. Where the screen has a way out, it is offered."""

    def offer(app: FieldtoolApp) -> None:
        app.open(None)
        app.start(opening.resume(path, rig))

    if rig:
        from fieldtool.instruments.rig import load_rig, rig_path

        load_rig(rig_path(rig))
    try:
        session = Session.resume(path, operator)
    except (LockedError, StorageError):
        _run(offer, operator)
    else:
        _run(lambda app: app.start(opening.take_up(session, rig)), operator)


def replay(record: "Replay") -> None:
    _run(lambda _: opening.replay(record))


def demo(method: str) -> None:
    _run(lambda _: opening.demo(method))
