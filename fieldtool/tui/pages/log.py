"""The log page: every event, with who made it and where its value came from."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from fieldtool.record.events import Event
from fieldtool.report import wording
from fieldtool.session.session import Session
from fieldtool.tui import dialogs
from fieldtool.tui.drawing.lines import Line, box, wrap
from fieldtool.tui.page import Action
from fieldtool.tui.pages.listing import ListPage

if TYPE_CHECKING:
    from fieldtool.tui.workspace import Workspace

_STYLES = {"amendment": "warning", "void": "warning", "recovery": "warning", "seal": "ok"}


def event_title(event: Event) -> str:
    return f"{event['time'].isoformat(' ')} · {event['operator']}"


def event_words(session: Session, event: Event) -> str:
    parts = wording.place(event), wording.describe(session.method, session.state, event)
    return " · ".join(filter(None, (*parts, wording.provenance(event))))


class LogPage(ListPage):
    def __init__(self, workspace: "Workspace") -> None:
        super().__init__(workspace, at_end=True)

    def count(self) -> int:
        return len(self.job.session.state.events)

    def help(self) -> Sequence[str]:
        return (
            "# Log",
            "Every event in the session's file, in order. Nothing is ever erased from it.",
            "Enter amends or withdraws the chosen entry, with a reason. F8 adds a note.",
        )

    def own_actions(self) -> list[Action]:
        job = self.job
        if not job.writable:
            return []
        entry = job.session.state.entries.get(self.index + 1)
        amendable = [entry] if entry and not entry.withdrawn else []
        amend = (
            [Action("Amend", partial(dialogs.amend, job, amendable), "enter")] if amendable else []
        )
        return [*amend, Action("Note", partial(dialogs.note, job), "f8")]

    def item_line(self, index: int, width: int) -> Line:
        session = self.job.session
        event, entry = session.state.events[index], session.state.entries.get(index + 1)
        replaced = entry is not None and entry.current is not event
        return [
            (f"{event['seq']:>4} {event['time']:%H:%M:%S} {wording.place(event):<7} ", "faint"),
            (
                wording.describe(session.method, session.state, event),
                _STYLES.get(event["kind"], ""),
            ),
            (f"  (amended by {entry.current['seq']})" if entry and replaced else "", "warning"),
        ]

    def body(self, width: int, height: int) -> list[Line]:
        event, below = self.job.session.state.events[self.index], max(5, height // 5)
        lines = self.item_lines(width - 4, height - below - 2)
        log = box("Log", lines, width, height - below, corner=self.scroll.sign, edge="focus")
        detail = wrap(event_words(self.job.session, event), width - 4)
        return log + box(f"Event {event['seq']} · {event_title(event)}", detail, width, below)
