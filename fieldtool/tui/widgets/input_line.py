"""A form's line of input, which is always in one named state. It draws nothing."""

from collections import deque
from enum import Enum, auto

from fieldtool.entry.numbers import is_number
from fieldtool.errors import InputError, UnusualValueError
from fieldtool.model.typed_values import LONGEST_TEXT


class State(Enum):
    EMPTY = auto()
    EDITING = auto()
    # The text came from another field, so whatever is typed here replaces it.
    CARRIED = auto()
    # The text was held, and Enter enters it now. Whatever is typed replaces it too.
    OFFERED = auto()
    # In these three the text cannot be entered as it is. What is typed meanwhile may be the next
    # reading, typed without looking, so it is kept apart: it must not join the text.
    REFUSED = auto()
    QUESTIONED = auto()
    WAITING = auto()


class InputLine:
    def __init__(self) -> None:
        self.state, self.text, self.caret = State.EMPTY, "", 0
        # Why the text is stopped, and whether the screen has shown that yet.
        self.error: InputError | None = None
        self.is_seen = False
        # What is being typed over a stopped text, and the values that were typed before it.
        # An empty one was Enter alone.
        self.typed_over = ""
        self.held: deque[str] = deque()
        # They are the rest of a paste, so nobody is typing them without looking.
        self.held_were_pasted = False
        # Those of them that were typed in sight of the question, and would do in this field.
        self.corrections: list[str] = []

    @property
    def is_stopped(self) -> bool:
        return self.state in (State.REFUSED, State.QUESTIONED, State.WAITING)

    def edit(self, before: str, after: str = "") -> None:
        """The caret stands between the two."""
        self.hold_what_is_typed()
        self.text, self.caret, self.error, self.corrections = before + after, len(before), None, []
        self.state = State.EDITING if self.text else State.EMPTY

    def type(self, characters: str) -> None:
        if self.state in (State.CARRIED, State.OFFERED):
            self.edit("")
        # Only a unit can make sense of a number that was refused.
        a_unit = is_number(self.text) and characters[:1] not in "0123456789.,-"
        if self.is_stopped and (self.typed_over or self.held or not a_unit):
            self.typed_over += characters
        else:
            characters = characters[: LONGEST_TEXT - len(self.text)]
            self.edit(self.text[: self.caret] + characters, self.text[self.caret :])

    def press(self, key: str) -> None:
        """An editing key."""
        if key == "backspace" and self.typed_over:
            self.typed_over = self.typed_over[:-1]
            return
        before, after = self.text[: self.caret], self.text[self.caret :]
        edited = {
            "backspace": (before[:-1], after),
            "delete": (before, after[1:]),
            "left": (before[:-1], before[-1:] + after),
            "right": (before + after[:1], after[1:]),
            "home": ("", self.text),
            "end": (self.text, ""),
            "ctrl+u": ("", ""),
        }
        self.edit(*edited[key])

    def stop(self, error: InputError | None) -> None:
        """With no `error`, nothing is wrong with the text, and it waits for Enter."""
        self.error, self.is_seen = error, False
        if error is None:
            self.state = State.WAITING
        else:
            self.state = State.QUESTIONED if isinstance(error, UnusualValueError) else State.REFUSED

    def carry(self) -> None:
        """To another field, or another run."""
        if self.text and self.state is not State.OFFERED:
            self.edit(self.text)
            self.state = State.CARRIED

    def hold_what_is_typed(self) -> None:
        if self.typed_over.strip():
            self.held.append(self.typed_over.strip())
        self.typed_over = ""

    def take(self, correction: str) -> None:
        last = max(place for place, text in enumerate(self.held) if text == correction)
        del self.held[last]
        self.edit(correction)

    def drop(self) -> None:
        """Its field stays empty. What is held was meant for later ones, and waits."""
        self.edit("")
        if not any(self.held):
            self.held.clear()
            self.held_were_pasted = False

    @property
    def offers_held(self) -> bool:
        """Values are held, and nothing on the line is being typed or is stopped."""
        return bool(self.held) and self.state in (State.EMPTY, State.OFFERED)

    @property
    def held_count(self) -> int:
        """With the value that is offered, and without any Enter alone."""
        return sum(bool(value) for value in (self.text, *self.held))

    def drop_all(self) -> None:
        self.held.clear()
        self.drop()

    def clear(self) -> None:
        """The field is dealt with, and the next value that is held takes the line."""
        self.drop()
        if self.held:
            self.edit(self.held.popleft())
            self.state = State.OFFERED

    @property
    def unsaved(self) -> str:
        return " ".join(filter(None, (self.text, *self.held, self.typed_over)))
