"""The stack of pages, the question over them, and the frame around them."""

import os
import re
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Protocol

from fieldtool.errors import FieldtoolError
from fieldtool.text import counted
from fieldtool.tui.drawing.lines import Line, block, length, spread, wrap
from fieldtool.tui.looks import Looks
from fieldtool.tui.page import Action, Page
from fieldtool.tui.pages.reading import ReadingPage
from fieldtool.tui.prompt import Prompt

_SMALLEST = (60, 18)


class Terminal(Protocol):
    def bell(self) -> None: ...
    def exit(self) -> None: ...
    def suspend(self) -> AbstractContextManager[None]: ...


class Desk:
    def __init__(self) -> None:
        self.looks = Looks()
        self.terminal: Terminal | None = None
        self.pages: list[Page] = []
        self.prompt: Prompt | None = None
        # Printed once the screen has closed.
        self.farewell: list[str] = []
        self._message: tuple[str, str] | None = None
        self._last_key = ""
        self._refusals = 0

    @property
    def page(self) -> Page:
        return self.pages[-1]

    def open(self, page: Page) -> None:
        self.pages.append(page)

    def back(self, to: Page | None = None) -> None:
        """Close the top page, or all that lie over `to`."""
        target = to or self.pages[-2]
        while self.page is not target:
            self.pages.pop().close()

    def ask(self, prompt: Prompt) -> None:
        self.prompt = prompt

    def say(self, message: str, style: str = "ok") -> None:
        """It stays until the next key."""
        self._message = message, style

    def refuse(self, message: str, style: str = "fail") -> None:
        """With the bell, since the technician's eyes may be on an instrument."""
        self.say(message, style)
        self._refusals += 1
        if self.terminal:
            self.terminal.bell()

    def lend_terminal(self, work: Callable[[], object]) -> None:
        """For work that runs another program, which may need to ask something."""
        failure = None
        with self.terminal.suspend() if self.terminal else nullcontext():
            try:
                work()
            except FieldtoolError as error:
                # Textual takes the terminal back only if the block ends normally.
                failure = error
        if failure:
            raise failure

    def attempt(self, work: Callable[[], object]) -> bool:
        """No error ends the screen: it would take whatever is being typed with it."""
        try:
            work()
        except FieldtoolError as error:
            self.refuse(str(error))
        except Exception as error:
            if os.environ.get("FIELDTOOL_TRACEBACK"):
                raise
            self.refuse(f"unexpected {type(error).__name__}: {error}")
        else:
            return True
        return False

    def press(self, key: str, character: str | None = None) -> None:
        last, self._last_key = self._last_key, key
        if key == "ctrl+j" and last == "enter":
            return  # the second half of a pasted CR LF
        if re.fullmatch(r"alt\+.", key):
            # Escape and the next key, arriving together over a slow link.
            self.press("escape")
            key = character = key[-1]
        self._message = None
        self.attempt(partial(self._dispatch, "enter" if key == "ctrl+j" else key, character))

    def paste(self, pasted: str) -> None:
        """Each line or cell is a value and Enter. It stops at the first one that is refused."""
        *entered, last = re.split(r"\r\n|[\r\n\t]", pasted)
        refusals, asked = self._refusals, self.prompt
        for index, words in enumerate([*entered, last]):
            for character in words:
                self.press("space" if character == " " else character, character)
            if index < len(entered):
                self.press("enter")
            left = len(entered) - index - 1 + bool(last)
            if left > 0 and (self._refusals > refusals or self.prompt not in (None, asked)):
                reason = f"{self._message[0]} " if self._message else ""
                self.refuse(f"{reason}[{counted(left, 'pasted value')} after it not entered]")
                return

    def _dispatch(self, key: str, character: str | None) -> None:
        if key in ("ctrl+q", "ctrl+c"):
            self.quit()
        elif self.prompt:
            self._answer(self.prompt, key, character)
        elif not self.page.press(key, character):
            actions = (*self.page.actions(), *self._places(), self._escape())
            if action := next((action for action in actions if action.key == key), None):
                action.run()
            elif key == "f10":
                self._menu()

    def _answer(self, prompt: Prompt, key: str, character: str | None) -> None:
        if key == "escape":
            self.prompt = None
        elif answer := prompt.press(key, character):
            self.prompt = None
            if not self.attempt(answer):
                self.prompt = prompt

    def _places(self) -> list[Action]:
        return [Action("Help", self._help, "f1"), *self.page.places()]

    def _escape(self) -> Action:
        own = next((action for action in self.page.actions() if action.key == "escape"), None)
        return own or Action("Menu", self._menu, "escape")

    def _help(self) -> None:
        if words := self.page.help():
            self.open(ReadingPage(self, "Help", words))

    def _menu(self) -> None:
        looks = self.looks
        own = [action for action in self.page.actions() if action.key != "escape"]
        settings = [
            Action(
                "Dark theme" if looks.sunlight else "Sunlight theme",
                partial(setattr, looks, "sunlight", not looks.sunlight),
            ),
            Action(
                "Full characters" if looks.plain else "Plain characters",
                partial(setattr, looks, "plain", not looks.plain),
            ),
            Action("Quit", self.quit, "ctrl+q"),
        ]
        self.ask(Prompt("Menu: a number, or part of a name", [*own, *self._places(), *settings]))

    def leave(self, go: Callable[[], object]) -> None:
        """Ask first if anything would be lost."""
        losses = [loss for page in self.pages if (loss := page.unsaved())]
        if not losses:
            go()
            return
        options = [Action("Stay", lambda: None), Action("Leave all the same", go)]
        self.ask(Prompt("Not saved", options, explain=losses))

    def quit(self) -> None:
        if self.terminal:
            self.leave(self.terminal.exit)

    def close(self) -> None:
        while self.pages:
            self.pages.pop().close()

    def tick(self) -> bool:
        changes: list[bool] = []
        done = self.attempt(lambda: changes.extend([page.tick() for page in self.pages]))
        return any(changes) or not done

    def frame(self, width: int, height: int) -> list[Line]:
        if width < _SMALLEST[0] or height < _SMALLEST[1]:
            small = f"The window is {width}x{height}: enlarge it to 80x24. Nothing is lost."
            return block(wrap(small, width, "warning"), width, height)
        left, right = self.page.heading()
        body: list[Line] = []
        self.attempt(lambda: body.extend(self.page.draw(width, height - 4)))
        said = [self.page.hint() if not self.prompt else []]
        if self._message:
            said = wrap(self._message[0], width - 2, self._message[1])[:4]
        over = self.prompt.draw(width, height - 3 - len(said)) if self.prompt else []
        if over:
            body = [[(words, "edge") for words, _ in line] for line in body]
        under = [*over, *([(" ", ""), *line] for line in said)]
        top = spread(left, right, width, (" ", "bar"))
        lines = [top, *block(body, width, height - 3 - len(under)), *under, *self._key_bars(width)]
        return block(lines, width, height)

    def _key_bars(self, width: int) -> list[Line]:
        if self.prompt:
            return [
                spread(_keys([("Enter", "Confirm")], width), _keys([("Esc", "Cancel")], 20), width),
                [],
            ]
        escape = _keys([("Esc", self._escape().label)], width)
        own = [(a.key_name, a.label) for a in self.page.actions() if a.key not in (None, "escape")]
        places = [(action.key_name, action.label) for action in self._places() if action.key]
        return [spread(_keys(own, width - length(escape)), escape, width), _keys(places, width)]


def _keys(keys: list[tuple[str, str]], width: int) -> Line:
    """Whole keys only, and a sign where the menu has more."""
    line: Line = []
    for index, (key, label) in enumerate(keys):
        item = [(f" {key}", "key"), (f" {label} ", "faint")]
        if length(line + item) > width - (index < len(keys) - 1):
            return [*line, ("…", "faint")]
        line += item
    return line
