"""The Textual side: keys and signals in, painted cells out."""

import asyncio
import os
import signal
import threading
from collections.abc import Sequence
from typing import ClassVar

from rich.cells import cell_len
from rich.segment import Segment
from textual import events
from textual.app import App, ComposeResult
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from fieldtool import system
from fieldtool.tui.desk import Desk

_TICK = 0.2
# How long an orderly exit may take before the terminal is assumed to be gone.
_GRACE = 1.5


class Display(Widget):
    """Repaints only the cells that changed, which is what keeps a slow link usable."""

    DEFAULT_CSS = "Display { width: 100%; height: 100%; }"

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._rows: list[list[Segment]] = []

    def on_resize(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        looks, (width, height) = self._desk.looks, self.size
        before = self._rows
        self._rows = [
            [Segment(looks.spell(words), looks.style(style)) for words, style in line if words]
            for line in self._desk.frame(width, height)
        ]
        if len(before) != len(self._rows):
            self.refresh()
            return
        for y, (old, new) in enumerate(zip(before, self._rows, strict=True)):
            if old != new:
                left, right = _unchanged(old, new), _unchanged(old[::-1], new[::-1])
                self.refresh(Region(left, y, max(1, width - left - right), 1))

    def render_line(self, y: int) -> Strip:
        return (
            Strip(self._rows[y]).simplify() if y < len(self._rows) else Strip.blank(self.size.width)
        )


def _unchanged(old: Sequence[Segment], new: Sequence[Segment]) -> int:
    """How many cells two rows begin with in common."""
    cells = 0
    for first, second in zip(old, new, strict=False):
        if first != second:
            break
        cells += cell_len(first.text)
    return cells


class FieldtoolApp(App[None]):
    ENABLE_COMMAND_PALETTE: ClassVar[bool] = False

    def __init__(self, desk: Desk) -> None:
        super().__init__(ansi_color=True)
        self.title = "fieldtool"
        self._desk, self._canvas = desk, Display(desk)
        self._stale = False
        desk.terminal = self

    def compose(self) -> ComposeResult:
        yield self._canvas

    def on_mount(self) -> None:
        self.set_interval(_TICK, self._tick)
        if not self.is_headless:
            loop = asyncio.get_running_loop()
            for ending in system.ENDING_SIGNALS:
                signal.signal(ending, lambda number, _: self._end(loop, number))

    def _end(self, loop: asyncio.AbstractEventLoop, number: int) -> None:
        # Writing to a terminal that has gone can block for good. Every reading is already synced.
        watchdog = threading.Timer(_GRACE, os._exit, [128 + number])
        watchdog.daemon = True
        watchdog.start()
        loop.call_soon_threadsafe(self.exit)

    def _tick(self) -> None:
        if not self.is_headless and not os.isatty(0):
            self._end(asyncio.get_running_loop(), signal.SIGTERM)
        elif self._desk.tick():
            self._redraw_soon()

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key):
            self._desk.press(event.key, event.character if event.is_printable else None)
        elif isinstance(event, events.Paste):
            self._desk.paste(event.text)
        elif not isinstance(event, events.AppBlur | events.AppFocus):
            await super().on_event(event)
            return
        self._redraw_soon()

    def _redraw_soon(self) -> None:
        """Once, after all the keys that are already waiting."""
        if not self._stale:
            self._stale = True
            self.call_later(self._redraw)

    def _redraw(self) -> None:
        self._stale = False
        self._canvas.redraw()
