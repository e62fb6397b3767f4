"""Open the screen, and release everything when it ends."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from fieldtool.session.replay import Replay
from fieldtool.text import visible
from fieldtool.tui import opening
from fieldtool.tui.app import FieldtoolApp
from fieldtool.tui.desk import Desk
from fieldtool.tui.pages.start import StartPage
from fieldtool.tui.workspace import Workspace


def new_desk() -> Desk:
    desk = Desk()
    desk.open(StartPage(desk))
    return desk


def _run(prepare: Callable[[Desk], object]) -> None:
    desk = new_desk()
    try:
        prepare(desk)
        # Without the mouse, the terminal's own selection can copy a fingerprint.
        FieldtoolApp(desk).run(mouse=False)
    finally:
        desk.close()
    # After a hang-up there is no one to tell.
    with suppress(OSError):
        print(
            *(desk.looks.spell(visible(line)) + "\n" for line in desk.farewell),
            sep="",
            end="",
            flush=True,
        )


def start() -> None:
    _run(lambda _: None)


def resume(path: Path, rig: str | None, operator: str | None) -> None:
    _run(lambda desk: opening.resume(desk, path, rig, operator))


def replay(record: Replay) -> None:
    _run(lambda desk: Workspace.replaying(desk, record))


def demo(method: str) -> None:
    _run(lambda desk: opening.demo(desk, method))
