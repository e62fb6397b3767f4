"""A form as one widget, so that moving to the next field is no change of focus."""

from collections.abc import Awaitable, Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from textual import events
from textual.binding import Binding, BindingType
from textual.message import Message

from fieldtool.errors import InputError
from fieldtool.messages import gettext, joined, listed, ngettext, pgettext
from fieldtool.record.state import Entry
from fieldtool.session.entries.questions import DoubtError
from fieldtool.tui.host import flow, guarded, refuse, say
from fieldtool.tui.keys import UNREADABLE
from fieldtool.tui.language import on_screen
from fieldtool.tui.widgets.input_line import InputLine, State
from fieldtool.tui.widgets.lines import Line, elided, fit, length, text
from fieldtool.tui.widgets.panel import MOVEMENT_KEYS, Rows, moved

_VALUE_WIDTH, _WIDEST_VALUE, _TAG_WIDTH, _LONGEST_LABEL = 14, 24, 7, 22
_MOST_HELD_SHOWN = 100
_PAGE = 10
_CARET = (" ", "caret")
_EDITING_KEYS = ("backspace", "delete", "left", "right", "home", "end", "ctrl+u")
_NOT_UNDERSTOOD = gettext(
    "a key was not understood, so this value may lack a digit, a point or a sign"
)


@dataclass(frozen=True)
class Row:
    """A field or a button; a heading if it has no key. A button's key is its action."""

    key: str | None
    label: str
    value: Line = field(default_factory=list)
    tag: Line = field(default_factory=list)
    beside: Line = field(default_factory=list)
    # What a bare number would be in.
    unit: str = ""
    button: bool = False
    # The cursor walks through it, but another widget draws it.
    elsewhere: bool = False


def _in_a_row(values: Iterable[str]) -> str:
    return elided(" ".join(value or "(Enter)" for value in values), _MOST_HELD_SHOWN)


async def _the_last(corrections: Sequence[str]) -> str:
    return corrections[-1]


def not_entered(line: InputLine) -> str | None:
    """What leaving would lose of the line."""
    typed = line.unsaved
    return gettext('"{typed}" is typed but not entered.', typed=typed) if typed else None


class Form(Rows, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter,tab", "submit(False)", show=False, priority=True),
        Binding("f8", "submit(True)", pgettext("key", "Keep it")),
        Binding("f7", "replace", pgettext("key", "Replace it")),
        Binding("f12", "amend_earlier", pgettext("key", "Amend an earlier")),
        Binding("escape", "clear", pgettext("key", "Clear")),
        *(Binding(key, f"edit('{key}')", show=False) for key in _EDITING_KEYS),
        *(Binding(key, f"move('{key}')", show=False) for key in MOVEMENT_KEYS),
        Binding("shift+tab", "move('up')", show=False),
    ]

    @dataclass
    class Submitted(Message):
        """Enter on a field. Answer with `clear` or `stop`; with no `text`, it is a skip."""

        key: str
        text: str
        force: bool

    @dataclass
    class AmendEarlier(Message):
        entry: Entry | None

    def __init__(
        self, rows: Callable[[], Sequence[Row]], *, editable: bool = True, **options: Any
    ) -> None:
        super().__init__(**options)
        self._rows, self.editable = rows, editable
        self.cursor: str | None = None
        self.line = InputLine()
        # Whether this field would take a value without a question, and whether the next would.
        self.fits_here: Callable[[str], bool] = lambda _: True
        self.fits_the_next: Callable[[str], bool] = lambda _: True
        self.which_correction: Callable[[Sequence[str]], Awaitable[str]] = _the_last
        self._shown: Sequence[Row] = ()
        self.longest_label, self._label_width = _LONGEST_LABEL, 0

    def row(self, rows: Sequence[Row] | None = None) -> Row:
        """The row under the cursor, which falls back on the first."""
        fields = [row for row in rows or self._rows() if row.key]
        row = next((row for row in fields if row.key == self.cursor), fields[0])
        self.cursor = row.key
        return row

    @property
    def value(self) -> str:
        return self.line.text

    @property
    def is_idle(self) -> bool:
        return self.editable and self.line.state is State.EMPTY

    def clear(self) -> None:
        self.line.clear()

    def stop(self, error: InputError | None) -> None:
        """Keep the text on the line, with the bell. With no `error`, it waits for Enter."""
        self.line.stop(error)
        self._ring()

    def hold(self, values: Iterable[str], *, pasted: bool = False) -> None:
        """Values that came too early, to be offered in turn."""
        self.line.held_were_pasted = pasted
        self.line.held.extend(values)
        if self.line.state is State.EMPTY:
            self.clear()

    def _ring(self) -> None:
        refuse(*self._stopped_words())

    @property
    def notice(self) -> tuple[str, str] | None:
        """What stays under the screen until the text is dealt with, and its style."""
        line = self.line
        if line.is_stopped:
            return self._stopped_words()
        if line.state is State.CARRIED:
            words = gettext(
                '"{typed}" is not entered yet. Enter saves it here; typing replaces it',
                typed=line.text,
            )
            return words, "note"
        if line.state is State.OFFERED or line.held:
            several = line.offers_held and line.held_count > 1
            drop_all = gettext("Ctrl+U drops them all") if several else None
            return joined("; ", [self._held_words(), drop_all]), "warning"
        return None

    def _held_words(self) -> str:
        line = self.line
        if line.state is not State.OFFERED:
            return gettext(
                "Held for the next fields: {held}."
                " Fill this field, or Enter skips it; Esc offers the first here",
                held=_in_a_row(line.held),
            )
        held = _in_a_row([line.text, *line.held])
        if line.text:
            return gettext(
                "Held: {held}. Enter saves {typed} here; Esc drops it", held=held, typed=line.text
            )
        return gettext("Held: {held}. Enter skips this field; Esc drops it", held=held)

    def _stopped_words(self) -> tuple[str, str]:
        line, error = self.line, self.line.error
        keys = [gettext("Enter saves it")] if error is None else []
        if isinstance(error, DoubtError):
            keys.append(
                gettext("F12 amends that one") if error.earlier else gettext("F12 amends another")
            )
        if line.state is State.QUESTIONED:
            keys.append(gettext("F8 keeps it"))
        if len(line.corrections) > 1:
            keys.append(gettext("F7 puts a held one in its place"))
        elif line.corrections:
            keys.append(gettext("F7 puts {typed} in its place", typed=line.corrections[0]))
        else:
            keys.append(gettext("type it again"))
        keys += [gettext("Backspace edits"), gettext("Esc clears")]
        cause = error or gettext('"{typed}" is not entered yet', typed=line.text)
        words = gettext("{cause} [{keys}]", cause=cause, keys=listed(keys))
        since = [*line.held, line.typed_over] if line.typed_over else line.held
        if since:
            held = gettext("Held, and NOT ENTERED yet: {held}", held=_in_a_row(since))
            return joined(" ", [words, held]), "fail"
        return words, "fail" if line.state is State.REFUSED else "warning"

    def unsaved(self) -> str | None:
        return not_entered(self.line)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        line = self.line
        match action, *parameters:
            case "submit", True:
                return line.state is State.QUESTIONED
            case ("replace",):
                return line.is_stopped and bool(line.corrections)
            case ("amend_earlier",):
                return isinstance(line.error, DoubtError)
            case ("clear",):
                return line.state is not State.EMPTY or bool(line.held)
            case "edit", "ctrl+u" if line.offers_held:
                return True
            case "edit", _:
                return bool(self.value)
            case "move", "home" | "end":
                return self.editable
        return True

    def on_key(self, event: events.Key) -> None:
        character = event.character if event.is_printable else None
        # On an empty line, these two are the screen's.
        if character and self.editable and (self.value or character not in " *"):
            event.stop()
            self._type(character)

    def on_paste(self, event: events.Paste) -> None:
        event.stop()
        if self.editable and event.text:
            self._type(event.text)

    def _type(self, typed: str) -> None:
        self.line.type(typed)
        if UNREADABLE in self.value and not self.line.is_stopped:
            self.stop(InputError(_NOT_UNDERSTOOD))

    def action_edit(self, key: str) -> None:
        line = self.line
        if key == "ctrl+u" and line.offers_held:
            dropped = line.held_count
            line.drop_all()
            say(ngettext("Dropped {n} held value", "Dropped {n} held values", dropped), "note")
        else:
            line.press(key)

    def action_clear(self) -> None:
        if self.line.state is State.EMPTY:
            self.clear()
            return
        if self.line.state is State.OFFERED and self.value:
            say(gettext("Dropped {typed}", typed=self.value), "note")
        self.line.drop()

    def action_amend_earlier(self) -> None:
        assert isinstance(self.line.error, DoubtError)
        self.post_message(self.AmendEarlier(self.line.error.earlier))

    def action_move(self, key: str) -> None:
        rows = self._rows()
        keys = [row.key for row in rows if row.key]
        self.cursor = keys[moved(keys.index(self.row(rows).key or ""), key, len(keys), _PAGE)]
        self.line.carry()

    @flow
    async def action_replace(self) -> None:
        self.line.take(await self.which_correction(self.line.corrections))
        await self.action_submit(force=False)

    async def action_submit(self, force: bool) -> None:
        line = self.line
        row = next((r for r in self._shown if r.key and r.key == self.cursor), None) or self.row()
        if line.is_stopped and not force and self._keeps_waiting():
            self._ring()
        elif UNREADABLE in self.value:
            self.stop(InputError(_NOT_UNDERSTOOD))
        elif row.button and self.value:
            self.stop(InputError(gettext("nothing is typed on a button")))
        elif row.button:
            await self.app.run_action(row.key or "", self.screen)
        elif self.editable:
            self.post_message(self.Submitted(row.key or "", self.value.strip(), force))

    def _keeps_waiting(self) -> bool:
        """Enter on a stopped line. What was typed over it either replaces it, or is held."""
        line, typed = self.line, self.line.typed_over.strip()
        if not typed and line.state is State.WAITING and (line.is_seen or not line.held):
            return False
        if not typed and line.is_seen and not line.held:
            return False
        typing_ahead = bool(line.held) and not line.held_were_pasted
        line.held.append(typed)
        line.typed_over = ""
        if not (typed and line.is_seen and self.fits_here(typed)):
            return True
        line.corrections.append(typed)
        if typing_ahead or (not line.held_were_pasted and self.fits_the_next(typed)):
            return True
        line.take(typed)
        return False

    async def on_click(self, event: events.Click) -> None:
        index = self.row_at(event.y)
        if index is None or not (row := self._shown[index]).key:
            return
        if self.point_at(row.key) and row.button:
            with guarded():
                await self.action_submit(force=False)

    def point_at(self, key: str) -> bool:
        """For a click. False where typed text keeps the cursor in its field."""
        if self.value and key != self.cursor:
            self.stop(self.line.error)
            return False
        self.cursor = key
        return True

    def redraw(self) -> Sequence[Row]:
        current = self.row(rows := self._rows())
        shown = self._shown = [row for row in rows if not row.elsewhere]
        self.line.is_seen = True
        labels = (len(on_screen(row.label)) for row in shown if row.key and not row.button)
        self._label_width = min(self.longest_label, max(labels, default=0))
        self.set_rows(len(shown), None if current.elsewhere else shown.index(current))
        return shown

    def row_line(self, index: int, width: int) -> Line:
        row = self._shown[index]
        if row.key is None:
            return fit(text(f"{on_screen(row.label)} ", "faint"), width, ("─", "edge"))
        current = row.key == self.cursor
        style = "title" if row.button else ""
        if current:
            style = "chosen"
        line = text("›" if current else " ", style)
        if row.button:
            line += [(f"[ {on_screen(row.label)} ]", style), (" ", "")]
            return line + self.value_line(row, width - length(line))
        label, label_width = text(row.label, style), self._label_width + 1
        room = width - length(line) - label_width - 1
        after: Line = []
        if row.tag or row.beside:
            after = [(" ", ""), *fit(row.tag, _TAG_WIDTH), *row.beside]
            # Live values take what the typed ones can spare.
            live = any(each.beside for each in self._shown)
            room = min(room - 1 - _TAG_WIDTH, _VALUE_WIDTH if live else _WIDEST_VALUE)
        if row.unit and length(row.value) > room:
            # A figure and its unit stay whole, at the cost of the label's room.
            borrowed = min(length(row.value) - room, label_width // 2)
            label_width, room = label_width - borrowed, room + borrowed
        line += [*fit(label, label_width, (" ", style)), (" ", "")]
        return line + self.value_line(row, room) + after

    def value_line(self, row: Row, room: int) -> Line:
        value, current = row.value, row.key == self.cursor
        if current and self.value:
            value = self._typed_line(row, room)
        elif current and self.editable and not row.button:
            if value:
                value = [*value, (" ", ""), _CARET]
            else:
                value = [_CARET, (f" {on_screen(row.unit)}", "faint")]
        return fit(value, room)

    def _typed_line(self, row: Row, room: int) -> Line:
        """Scrolled so that the caret shows."""
        start = max(0, self.line.caret - room + 2)
        before, after = self.value[start : self.line.caret], self.value[self.line.caret :]
        before = "…" + before[1:] if start else before
        line = [
            (before, "chosen" if self.line.state in (State.CARRIED, State.OFFERED) else "value"),
            (after[:1] or " ", "caret"),
            (after[1:], "value"),
        ]
        unit, is_bare = text(row.unit, "faint"), self.value[-1] in "0123456789.,"
        return line + unit if is_bare and length(line + unit) <= room else line
