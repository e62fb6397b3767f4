"""Key in and read the real application under Textual's pilot, with real files and ports."""

import asyncio
import contextvars
import re
import time
from pathlib import Path

from textual import events

from fieldtool.record.reader import read_record
from fieldtool.tui.app import FieldtoolApp
from fieldtool.tui.keys import typing


class Driver:
    """Its methods run the application's loop until it has come to rest."""

    def __init__(self, size=(80, 24), begin=lambda app: app.open(None)):
        self._runner, self._ended = asyncio.Runner(), asyncio.Event()
        self._runner.run(self._start(size, begin))
        self._run(self._rest())

    async def _start(self, size, begin):
        self.app, started = FieldtoolApp(begin), asyncio.Event()

        async def run():
            try:
                async with self.app.run_test(size=size) as self.pilot:
                    self._context = contextvars.copy_context()
                    started.set()
                    await self._ended.wait()
            finally:
                started.set()

        self._running = asyncio.create_task(run())
        await started.wait()
        if self._running.done():
            await self._running

    def _run(self, work):
        return self._runner.run(work, context=self._context)

    async def _rest(self):
        for _ in range(2):
            if not self._running.done():
                await self.pilot.pause(0)
            resting = asyncio.create_task(self.app.at_rest.wait())
            while not (resting.done() or self.app.return_code is not None):
                await asyncio.wait([resting], timeout=0.1)
            resting.cancel()
        if self.app.return_code:
            self._ended.set()
            await self._running

    def close(self):
        async def end():
            self._ended.set()
            await self._running

        with self._runner:
            try:
                self._runner.run(end())
            finally:
                self.app.close_session()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def send(self, *sent):
        """All at once, as a quick typist's keys arrive."""

        async def post():
            for event in sent:
                self.app.post_message(event)
            await self._rest()

        self._run(post())
        return self.text

    def keys(self, script):
        """Characters, `\\n` for Enter, and `<f4>` for a named key."""
        found = re.findall(r"<([a-z0-9+]+)>|(.)", script.replace("\n", "<enter>"))
        return self.send(*(events.Key(name, None) if name else typing(c) for name, c in found))

    def paste(self, pasted):
        return self.send(events.Paste(pasted))

    def mouse(self, words, *kinds):
        """At the first place where `words` show."""
        y, line = next((y, line) for y, line in enumerate(self.lines) if words in line)
        at = line.index(words), y
        return self.send(*(kind(None, *at, 0, 0, 1, False, False, False, *at) for kind in kinds))

    def click(self, words):
        return self.mouse(words, events.MouseDown, events.MouseUp)

    def call(self, function, *arguments):
        """Inside the application, as a flow's function needs."""

        async def call():
            self.app.call_later(function, *arguments)
            await self._rest()

        self._run(call())
        return self.text

    @property
    def opened(self):
        return self.app.opened

    @property
    def lines(self):
        async def render():
            compositor, under = self.app.screen._compositor, self.app._background_screens
            update = compositor.render_update(full=True, screen_stack=under)
            return ["".join(strip.text for strip in line) for line in update.strips]

        return self._run(render())

    @property
    def text(self):
        return "\n".join(self.lines)

    @property
    def prose(self):
        """The text with its wrapping undone."""
        return " ".join(self.text.replace("│", " ").split())

    @property
    def cursor(self):
        """The text of the line that the cursor is on; in a dialog, of the dialog's."""
        return re.findall(r"›([^│\n]*)", self.text)[-1]

    def wait_for(self, wanted, timeout=30):
        found = wanted if callable(wanted) else lambda text: wanted in text
        deadline = time.monotonic() + timeout
        while not found(self.text):
            assert time.monotonic() < deadline, self.text
            self._runner.run(asyncio.sleep(0.05))
            self.send()
        return self.text


def events_of(kind, path="b.toml"):
    return [event for event in read_record(Path(path)).events if event["kind"] == kind]


def readings(name, path="b.toml"):
    return [event["value"] for event in events_of("reading", path) if event["name"] == name]


def new(method, name, *, first=True):
    """From the start screen, in a folder with no earlier session of that method.

    Only the `first` of a day asks who is measuring.
    """
    return f"1\n{method}\n" + "\n" * first + f"{name}\n"


# From the start screen: Example B's setup, its first run's conditions, and its three runs.
B_SETUP = new(1, "b") + "1.0061\n1,0068\n-0.4\n1\n\n20\n\n4\n\n\n"
B_CONDITIONS = "102.95\n19.1\n18.2\n0.26\n"
B_RUNS = "14.13\n24.54\n\n3491\n14.28\n24.65\n\n3514\n14.41\n24.71\n\n3531\n"
