"""Choose a session by what it is about. Names show at once, and the rest as it is read."""

import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from textual.content import Content

from fieldtool.errors import InputError
from fieldtool.messages import gettext, joined, ngettext, recorded
from fieldtool.methods import NAMES, load_method
from fieldtool.model.typed_values import shown_date
from fieldtool.record.reader import toml_files
from fieldtool.session.audit.catalogue import Summary, catalogue, summary_of
from fieldtool.text import visible
from fieldtool.tui.dialogs.choice import Choice
from fieldtool.tui.dialogs.file import ChooseFile, files_here, typed_path
from fieldtool.tui.host import ask
from fieldtool.tui.language import on_screen
from fieldtool.tui.widgets.lines import Line, text
from fieldtool.tui.widgets.lists import Choices

_REFRESH = 0.3
# More rows would slow each key, and nobody scrolls that far.
_MOST_LISTED = 100
_NAME_WIDTH = 30


class _TwoLineChoices(Choices):
    def _prompt(self, index: int, marker: str) -> Content:
        return Content(marker + self._labels[index])


def _method_title(summary: Summary) -> str:
    return (
        load_method(summary.method).title if summary.method in NAMES else recorded(summary.method)
    )


def _matches(summary: Summary, typed: str) -> bool:
    """Each typed word is in the session, or in the screen's words for its date, kind and state."""
    on_its_row = (
        shown_date(summary.date),
        _method_title(summary),
        recorded(summary.standing),
    )
    row = "\n".join(map(on_screen, on_its_row)).casefold()
    return summary.matches([word for word in typed.split() if word.casefold() not in row])


class ChooseSession(ChooseFile):
    """Among the sessions here, or in and under `folder`. A folder that is typed is an answer."""

    PLACEHOLDER = gettext("Type any words of it, a serial or certificate number, or a path")

    def __init__(self, title: str, folder: Path | None = None) -> None:
        super().__init__(joined(": ", [title, str(folder)]) if folder else title, [])
        self.list = _TwoLineChoices()
        self.list.can_focus = False
        self._folder, self._found = folder, 0
        self._files = [] if folder else files_here(".toml")
        self._lines: list[str] = []
        # None for a file that is no session.
        self._summaries: dict[Path, Summary | None] = {}
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._left = threading.Event()
        self.narrow("")

    def on_mount(self) -> None:
        self._reader.start()
        self._timer = self.set_interval(_REFRESH, self._show_more)

    def on_unmount(self) -> None:
        self._left.set()

    def _read(self) -> None:
        if self._folder:
            self._files = toml_files(self._folder)
        for path in self._files:
            if self._left.is_set():
                return
            self._summaries[path] = summary_of(path)
        whole = {summary.path: summary for summary in catalogue(self._summaries.values())}
        self._summaries |= whole
        if self._folder:
            self._files = list(whole)

    def _show_more(self) -> None:
        """The cursor stays on its session, so that Enter takes the one that was looked at."""
        if not self._reader.is_alive():
            self._timer.stop()
        at = self.list.highlighted
        chosen = None if at is None else self.listed[at].value
        self.narrow(self.line.value.strip())
        if chosen in (paths := [choice.value for choice in self.listed]):
            self.list.highlighted = paths.index(chosen)
        self.redraw()

    def narrow(self, typed: str) -> None:
        sessions = (path for path in self._files if self._summaries.get(path, True))
        self.choices = [Choice(str(path), path, aliases=[path.stem]) for path in sessions]
        found = self.matching(typed) if typed else self.choices
        self._found, self.listed = len(found), found[:_MOST_LISTED]
        shown, self._lines = self._lines, [self.line_of(choice) for choice in self.listed]
        if self._lines != shown:
            self.list.offer(self._lines)

    def matching(self, typed: str) -> Sequence[Choice[Path]]:
        """The sessions that match by their file's name come first."""
        found = {choice.value: choice for choice in super().matching(typed)}
        for choice in self.choices:
            summary = self._summary(choice)
            if summary and _matches(summary, typed):
                found.setdefault(choice.value, choice)
        with suppress(InputError, OSError):
            if (folder := typed_path(typed)).is_dir():
                label = gettext("{folder}: list this folder", folder=folder)
                return [*found.values(), Choice(label, folder)]
        return list(found.values())

    def _summary(self, choice: Choice[Path]) -> Summary | None:
        return self._summaries.get(choice.value) if choice.value else None

    def line_of(self, choice: Choice[Path]) -> str:
        name, summary = visible(on_screen(choice.label)), self._summary(choice)
        if summary is None:
            return f"{name}\n"
        date, _, item, customer, result, standing = summary.cells
        cells = (
            shown_date(date),
            recorded(standing),
            _method_title(summary),
            joined(" · ", [result, item, customer]),
        )
        date, standing, method, about = (visible(on_screen(cell)) for cell in cells)
        return f"{name:<{_NAME_WIDTH}} {date:<10}  {standing:<6}  {method}\n   {about}"

    def hint(self) -> Line:
        total, done = len(self.choices), len(self._summaries)
        parts = [
            ngettext("{found} of {n} session", "{found} of {n} sessions", total, found=self._found)
        ]
        if self._found > _MOST_LISTED:
            parts.append(gettext("the first {count} are shown", count=_MOST_LISTED))
        if self._reader.is_alive():
            parts.append(gettext("still reading, {count} done", count=done))
        elif damaged := [each for each in self._summaries.values() if each and each.fault]:
            parts.append(gettext("{count} damaged, and searched only in part", count=len(damaged)))
        return text(joined("; ", parts), "faint")

    def action_answer(self) -> None:
        if not self.listed:
            self._show_more()
        if not self.listed and self._reader.is_alive():
            raise InputError(gettext("nothing matches that yet; the sessions are still being read"))
        super().action_answer()


async def choose_session(title: str) -> Path:
    path = await ask(ChooseSession(title))
    while path.is_dir():
        path = await ask(ChooseSession(title, path))
    return path
