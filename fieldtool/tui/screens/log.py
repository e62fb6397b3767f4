"""The log screen: every event, with who made it and where its value came from."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from fieldtool.messages import gettext, joined, pgettext
from fieldtool.record.state import Entry, Scope
from fieldtool.report import event_wording
from fieldtool.tui.dialogs.amendment import Remedy
from fieldtool.tui.flows import amendments
from fieldtool.tui.host import flow, host
from fieldtool.tui.labels import event_summary, event_title, event_words
from fieldtool.tui.language import on_screen
from fieldtool.tui.open_session import OpenSession
from fieldtool.tui.screens.frame import as_heading
from fieldtool.tui.screens.session_screen import SessionScreen
from fieldtool.tui.widgets.lines import Line, wrap
from fieldtool.tui.widgets.lists import RowList
from fieldtool.tui.widgets.panel import Panel

_STYLES = {"amendment": "warning", "void": "warning", "recovery": "warning", "seal": "ok"}


class LogScreen(SessionScreen):
    AUTO_FOCUS = "RowList"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "enter",
            "mend('amend')",
            pgettext("key", "Amend"),
            tooltip=gettext("Amends the entry, with a reason."),
        ),
        Binding("enter", "replay_to", pgettext("key", "Go to it")),
        Binding(
            "f12",
            "mend('withdraw')",
            pgettext("key", "Withdraw"),
            tooltip=gettext("Takes the entry out of use."),
        ),
        Binding("f8", "note", pgettext("key", "Note"), tooltip=gettext("Adds a note.")),
    ]

    def __init__(self, opened: OpenSession) -> None:
        super().__init__(opened)
        self._list = RowList(lambda: len(opened.session.state.events), self._line, at_end=True)
        self._detail = Panel(id="detail", classes="box")

    def compose_body(self) -> ComposeResult:
        yield from (self._list, self._detail)

    def _line(self, index: int, width: int) -> Line:
        session = self.opened.session
        event, entry = session.state.events[index], session.state.entries.get(index + 1)
        # As wide as a run of three digits is, so that the summaries begin one under another.
        place = on_screen(event_wording.place(event)).ljust(len(on_screen(str(Scope(run=100)))))
        line = [
            (f"{event['seq']:>4} {event['time']:%H:%M:%S} {place} ", "faint"),
            (event_summary(session, event), _STYLES.get(event["kind"], "")),
        ]
        if entry and entry.current is not event:
            line += [("  ", ""), (gettext("(amended by {event})", event=entry.seq), "warning")]
        return line

    def draw_body(self) -> None:
        session = self.opened.session
        event = session.state.events[self._list.index]
        words = event_words(session, event)
        self._list.redraw()
        self._list.entitle(gettext("Log"))
        number = gettext("Event {event}", event=event["seq"])
        self._detail.entitle(joined(" · ", [number, event_title(event)]))
        self._detail.paint(lambda width, _: wrap(words, width))

    def help_text(self) -> Sequence[str]:
        return (
            as_heading(gettext("Log")),
            gettext(
                "Every event in the session's file, in order. Nothing is ever erased from it."
                " Type an event's number to move to it."
            ),
        )

    def _amendable(self) -> Entry | None:
        entry = self.opened.session.state.entries.get(self._list.index + 1)
        return entry if self.opened.writable and entry and not entry.withdrawn else None

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        match action:
            case "mend":
                return self._amendable() is not None
            case "note":
                return self.opened.writable
            case "replay_to":
                return self.opened.playback is not None
        return super().check_action(action, parameters)

    @flow
    async def action_mend(self, remedy: str) -> None:
        if entry := self._amendable():
            await amendments.mend(self.opened, entry, Remedy(remedy))

    def action_replay_to(self) -> None:
        if playback := self.opened.playback:
            playback.go_to(self._list.index + 1)
            self.opened.follow_replay()
            host().show("run")
