"""The application: its screens by name, its themes, its menu, and how it ends."""

import asyncio
import gc
import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.driver import Driver
from textual.filter import LineFilter, NoColor
from textual.reactive import Reactive
from textual.theme import Theme

from fieldtool import system
from fieldtool.entry.numbers import is_number
from fieldtool.errors import InputError
from fieldtool.messages import Reader, gettext, pgettext, worded
from fieldtool.methods.labels import label_of
from fieldtool.model.method import Method
from fieldtool.tui import language, themes
from fieldtool.tui.dialogs.choice import Choice, Confirm, Filter
from fieldtool.tui.dialogs.dialog import Dialog
from fieldtool.tui.flows import safekeeping
from fieldtool.tui.host import ask, flow, guarded
from fieldtool.tui.open_session import OpenSession
from fieldtool.tui.ordering import OrderedApp
from fieldtool.tui.screens.form_screen import FormScreen
from fieldtool.tui.screens.frame import Command, FramedScreen
from fieldtool.tui.screens.run import RunScreen

_TICK = 0.2
# How long an orderly exit may take before the terminal is assumed to be gone.
_GRACE = 1.5
# Until the first screen is drawn.
_UNITS_DELAY = 0.5


def _load_units() -> None:
    """It takes half a second, which the first value with a unit should not have to wait."""
    from fieldtool.entry.conversion import registry

    registry()
    # What is loaded by now stays, so no later collection need hold a key up to look through it.
    gc.collect()
    gc.freeze()
    gc.set_threshold(700)


def _run_screen(opened: OpenSession) -> type[RunScreen]:
    if not opened.session.is_bench:
        return RunScreen
    from fieldtool.tui.screens.bench import BenchScreen

    return BenchScreen


class FieldtoolApp(OrderedApp):
    TITLE = "fieldtool"
    CSS_PATH = "fieldtool.tcss"
    ALLOW_SELECT = False
    # The stock palette finds its matches after a delay, which a quick Enter would outrun.
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+q,ctrl+c", "leave", pgettext("key", "Quit"), show=False, priority=True)
    ]

    # From the start, since a change of theme has the stylesheet parsed again.
    theme: Reactive[str] = Reactive("dark", init=False)

    def __init__(self, begin: Callable[["FieldtoolApp"], object] = lambda app: app.open(None)):
        """`begin` opens the first screen."""
        super().__init__()
        language.speak(language.preferred_language())
        self.animation_level = "none"
        # Not public. Neither is used, and every screen would mount a widget for each.
        self._disable_tooltips = self._disable_notifications = True
        if os.environ.get("FIELDTOOL_THEME") == "sunlight":
            self.theme = "sunlight"
        self.plain_characters = themes.PlainCharacters(enabled=themes.terminal_is_plain())
        self._line_filters = (self.plain_characters, NoColor(enabled=self.no_color))
        # Printed once the screen has closed.
        self.farewell: list[str] = []
        self._begin, self._place = begin, "run"
        # Of the session that is open, or was until just now.
        self._method: Method | None = None

    @property
    def available_themes(self) -> dict[str, Theme]:
        return themes.THEMES

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [each for each in self._line_filters if each.enabled]

    def get_driver_class(self) -> type[Driver]:
        if sys.platform == "win32":
            return super().get_driver_class()
        from fieldtool.tui.driver import TerminalDriver

        return TerminalDriver

    def on_mount(self) -> None:
        # Textual shows nothing that is drawn while it mounts the application.
        self.call_later(self._begin, self)
        self.set_interval(_TICK, self._tick)
        if not self.is_headless:
            self.set_timer(_UNITS_DELAY, threading.Thread(target=_load_units, daemon=True).start)
            loop = asyncio.get_running_loop()
            for ending in system.ENDING_SIGNALS:
                signal.signal(ending, lambda number, _: self._end(loop, number))

    def _end(self, loop: asyncio.AbstractEventLoop, number: int) -> None:
        # Writing to a terminal that has gone can block for good. Every reading is already synced.
        watchdog = threading.Timer(_GRACE, os._exit, [128 + number])
        watchdog.daemon = True
        watchdog.start()
        loop.call_soon_threadsafe(self._rescue)
        loop.call_soon_threadsafe(self.exit)

    def _framed(self) -> list[FramedScreen]:
        return [screen for screen in self.screen_stack if isinstance(screen, FramedScreen)]

    def _tick(self) -> None:
        if not self.is_headless and not os.isatty(0):
            self._end(asyncio.get_running_loop(), signal.SIGTERM)
            return
        with guarded():
            # Every screen has its tick, whatever the one before it says.
            changed = [screen.tick() for screen in self._framed()]
            if any(changed):
                self.request_redraw()
            if self.opened and safekeeping.watch(self.opened):
                self.request_redraw()

    def _fit_the_run_screen(self) -> bool:
        """A session becomes a bench when its positions are entered. True if it has just done so."""
        screen, opened = self.screen, self.opened
        if not (opened and isinstance(screen, RunScreen)) or type(screen) is _run_screen(opened):
            return False
        self.pop_screen()
        self.push_screen(_run_screen(opened)(opened))
        return True

    def redraw(self) -> None:
        if self._fit_the_run_screen():
            return
        if framed := self._framed():
            framed[-1].redraw()
        if isinstance(self.screen, Dialog):
            self.screen.redraw()

    def open(self, opened: OpenSession | None) -> None:
        self.close_session()
        self.opened, self._place = opened, "run"
        self._method = opened.method if opened else None
        language.label_by(self._method)
        if themes.terminal_is_plain():
            # Whatever was chosen: only a terminal that is known to be UTF-8 shows Cyrillic.
            language.speak("en")
        while len(self.screen_stack) > 1:
            self.pop_screen()
        if opened and opened.session.is_comparison:
            from fieldtool.tui.screens.compare import ComparisonScreen

            self.push_screen(ComparisonScreen(opened))
        elif opened:
            self.push_screen(_run_screen(opened)(opened))
        else:
            from fieldtool.tui.screens.start import StartScreen

            self.push_screen(StartScreen())

    def close_session(self) -> None:
        self._rescue()
        opened, self.opened = self.opened, None
        if opened is None:
            return
        store = opened.session.store
        with opened.closing:
            if store and store.known_fault:
                self._say_on_leaving(gettext("NOT SAVED: {fault}", fault=store.known_fault))
            elif store:
                from fieldtool.report import session_text

                self._say_on_leaving(
                    *session_text.brief_text(opened.session, {}, opened.result_unit)
                )
        if store and store.copy_warning:
            self._say_on_leaving(gettext("Note: {notice}", notice=store.copy_warning))

    def _say_on_leaving(self, *lines: str) -> None:
        """In the screen's language and labels, but with the event numbers that a command needs."""
        reader = Reader(language.language(), partial(label_of, self._method))
        self.farewell += (worded(line, reader) for line in lines)

    def _rescue(self) -> None:
        """For an end that comes with no question, as when the link drops."""
        store = self.opened.session.store if self.opened and not self.opened.abandoned else None
        if store and (fault := store.fault()) and store.rescue():
            self._say_on_leaving(
                gettext(
                    "{fault}, so the session was written again, to {path}",
                    fault=fault,
                    path=store.path,
                )
            )

    def show(self, place: str, *, resume: bool = False) -> None:
        """The run screen stays open beneath the others, so that a half-typed value waits there."""
        run, *over = self._framed()
        assert self.opened
        if loss := next(filter(None, (screen.unsaved() for screen in over)), None):
            raise InputError(gettext("{loss} Enter saves it, and Esc drops it", loss=loss))
        while self.screen is not run:
            self.pop_screen()
        self._fit_the_run_screen()
        run = self._framed()[0]
        if isinstance(run, RunScreen) and (resume or self._place == "setup") and not run.form.value:
            run.resume()
        self._place = place
        if place != "run":
            # Imported late, as the start screen is, so that the run shows sooner.
            from fieldtool.tui.screens.by_name import screen_of

            position = run.in_hand.session.state.position if isinstance(run, RunScreen) else None
            self.push_screen(screen_of(place, self.opened, position))

    def hold(self, typed: str) -> None:
        screen = next(reversed(self._framed()), None)
        if isinstance(screen, FormScreen) and screen.form.editable and is_number(typed):
            screen.form.hold([typed])

    def action_show(self, place: str) -> None:
        """A screen's own key, pressed again, goes back to the run."""
        self.show("run" if place == self._place else place)

    def action_compare(self) -> None:
        from fieldtool.tui.screens.compare import UnsavedComparisonScreen

        if (opened := self.opened) and opened.counterparts:
            self.push_screen(UnsavedComparisonScreen([opened.session, opened.counterparts.other]))

    @flow
    async def action_menu(self) -> None:
        screen, plainly = self._framed()[-1], self.plain_characters.enabled
        commands = [
            *screen.commands(),
            Command(
                gettext("Sunlight theme") if self.theme == "dark" else gettext("Dark theme"),
                "app.switch_theme",
            ),
            Command(
                gettext("Full characters") if plainly else gettext("Plain characters"),
                "app.switch_characters",
            ),
            Command(gettext("Quit"), "app.leave", "Ctrl+Q"),
        ]
        choices = [Choice(command.title, command, command.key) for command in commands]
        command = await ask(Filter(gettext("Menu: a number, or part of a name"), choices))
        await self.run_action(command.action, command.owner or screen)

    def action_switch_theme(self) -> None:
        self.theme = "sunlight" if self.theme == "dark" else "dark"

    def action_switch_characters(self) -> None:
        self.plain_characters.enabled = not self.plain_characters.enabled
        self.refresh_css(animate=False)
        self.screen.refresh()

    async def _confirm_leaving(self) -> None:
        screens = (s for s in self.screen_stack if isinstance(s, FramedScreen | Dialog))
        if losses := [loss for screen in screens if (loss := screen.unsaved())]:
            await ask(
                Confirm(
                    gettext("Not saved"),
                    losses,
                    no=gettext("Stay"),
                    yes=gettext("Leave all the same"),
                )
            )
        if self.opened:
            await safekeeping.secure_file(self.opened, leaving=True)

    @flow
    async def action_leave(self) -> None:
        await self._confirm_leaving()
        self.exit()

    @flow
    async def action_close_session(self) -> None:
        await self._confirm_leaving()
        self.open(None)
