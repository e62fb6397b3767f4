"""A list of fields with one line to type in."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from fieldtool.errors import InputError, UnusualValueError
from fieldtool.tui.drawing.lines import Line, Scroll, elided, fit, length, text
from fieldtool.tui.editor import Editor
from fieldtool.tui.page import Action, Page, moved

if TYPE_CHECKING:
    from fieldtool.tui.desk import Desk

_VALUE_WIDTH, _WIDEST_VALUE, _TAG_WIDTH, _LONGEST_LABEL = 14, 20, 7, 22
# The marker, the label, the value and the tag, inside a box.
NARROWEST = 2 + _LONGEST_LABEL + _VALUE_WIDTH + _TAG_WIDTH + 2 + 4
_MOST_REFUSED_SHOWN = 100


@dataclass(frozen=True)
class Row:
    """A field; a button if it has `press`; a heading if it has no key."""

    key: str | None
    label: str
    value: Line = field(default_factory=list)
    tag: Line = field(default_factory=list)
    beside: Line = field(default_factory=list)
    press: Callable[[], object] | None = None


class Form(Page):
    def __init__(self, desk: "Desk") -> None:
        super().__init__(desk)
        self.cursor: str | None = None
        self.editor, self.scroll = Editor(), Scroll()
        # Why the text was refused. Until it is edited, digits are refused too: they may be the
        # next reading, typed without looking, and could make a plausible wrong number of this one.
        self._held: InputError | None = None
        # What was typed meanwhile, kept to be shown.
        self._refused = ""

    @abstractmethod
    def rows(self) -> Sequence[Row]: ...

    @abstractmethod
    def submit(self, key: str, typed: str, *, force: bool) -> None:
        """Take the text for a field, and call `accepted` once it is safe. Raises InputError."""

    def editable(self) -> bool:
        return True

    def skip(self, key: str) -> None:
        """Enter on an empty line."""
        self.move("down")

    def accepted(self) -> None:
        self.editor.clear()
        self._held = None

    def row(self, rows: Sequence[Row] | None = None) -> Row:
        """The row under the cursor, which falls back on the first."""
        fields = [row for row in rows or self.rows() if row.key]
        return next((row for row in fields if row.key == self.cursor), fields[0])

    def move(self, key: str) -> bool:
        rows = self.rows()
        keys = [row.key for row in rows if row.key]
        index = moved(keys.index(self.row(rows).key or ""), key, len(keys))
        if index is not None:
            self.cursor, self._held = keys[index], None
        return index is not None

    def unsaved(self) -> str | None:
        return f'"{self.editor.text}" is typed but not entered.' if self.editor.text else None

    def typing_actions(self) -> list[Action]:
        """What takes the place of a page's own actions while there is text on the line."""
        if isinstance(self._held, UnusualValueError):
            return [Action("Keep it", lambda: self._enter(force=True), "f8"), self._clear()]
        return [self._clear()] if self.editor.text else []

    def _clear(self) -> Action:
        return Action("Clear", self.accepted, "escape")

    def press(self, key: str, character: str | None) -> bool:
        if not self.editable() and not (key == "enter" and self.row().press):
            return self.move(key)
        if not self._held:
            self._refused = ""
        if self._held and character and (self._refused or character in "0123456789.,-"):
            self._refused += character
            self._refuse(self._held)
        elif self._held and self._refused and key in ("enter", "tab"):
            self._refused += " "
            self._refuse(self._held)
        elif key in ("enter", "tab"):
            self._enter(force=False)
        elif not self.editor.text and key in ("space", "asterisk"):
            return False
        elif character and not self.editor.text and self.row().press:
            raise InputError("nothing is typed here; Enter chooses it")
        elif self.editor.press(key, character):
            self._held = None
        else:
            return self.move("up" if key == "shift+tab" else key)
        return True

    def _enter(self, *, force: bool) -> None:
        row = self.row()
        self.cursor = key = row.key or ""
        if row.press:
            row.press()
        elif not self.editor.text.strip():
            self.skip(key)
        else:
            try:
                self.submit(key, self.editor.text.strip(), force=force)
            except InputError as error:
                self._held = error
                self._refuse(error)

    def _refuse(self, error: InputError) -> None:
        if since := " ".join(self._refused.split()):
            cure = "F8 keeps it, " * isinstance(error, UnusualValueError)
            self.desk.refuse(
                f"{error} [{cure}Backspace edits, Esc clears]"
                f" Typed since, and NOT ENTERED: {elided(since, _MOST_REFUSED_SHOWN)}"
            )
        elif isinstance(error, UnusualValueError):
            self.desk.refuse(f"{error} [F8 keeps it; or add the unit, or edit]", "warning")
        else:
            self.desk.refuse(f"{error} [Backspace edits, Esc clears]")

    def field_lines(self, rows: Sequence[Row], width: int, height: int) -> list[Line]:
        current = self.row(rows)
        labels = min(
            _LONGEST_LABEL, max(len(row.label) for row in rows if row.key and not row.press)
        )
        # Live values take what the typed ones can spare.
        room = width - labels - 3 - 1 - _TAG_WIDTH
        values = min(room, _VALUE_WIDTH if any(row.beside for row in rows) else _WIDEST_VALUE)
        window = self.scroll.window(len(rows), height, rows.index(current))
        return [self._line(rows[i], rows[i] is current, labels, values, width) for i in window]

    def _line(self, row: Row, current: bool, labels: int, values: int, width: int) -> Line:
        if row.key is None:
            return fit(text(f"{row.label} ", "faint"), width, ("─", "edge"))
        style = "chosen" if current else "title" if row.press else ""
        marker = text("›" if current else " ", style)
        if row.press:
            return [*marker, (f"[ {row.label} ]", style)]
        label = [*marker, *fit(text(row.label, style), labels + 1, (" ", style)), (" ", "")]
        after = [(" ", ""), *fit(row.tag, _TAG_WIDTH), *row.beside] if row.tag or row.beside else []
        room = values if after else width - length(label)
        if not (current and self.editable()):
            return label + fit(row.value, room) + after
        if self.editor.text:
            return label + self.editor.line(room) + after
        gap = " " if length(row.value) else ""
        return label + fit([*row.value, (gap, ""), (" ", "caret")], room) + after
