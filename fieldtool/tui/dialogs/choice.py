"""Dialogs that offer a list."""

from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import ClassVar, Generic, NamedTuple, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import OptionList

from fieldtool.errors import InputError
from fieldtool.messages import gettext
from fieldtool.tui.dialogs.dialog import Dialog, TextLine
from fieldtool.tui.host import host
from fieldtool.tui.language import in_each_language, on_screen
from fieldtool.tui.widgets.lists import Choices

T = TypeVar("T")
_LABEL_WIDTH = 44
_LEAST_ROWS = 4
_LEAST_ROWS_EXPLAINED = 3
_MOST_NOT_ENTERED = 20


class _Match(IntEnum):
    """How well typed text fits a row, the best first."""

    WHOLE = 0
    START = 1
    PART = 2
    NONE = 3


_APOSTROPHES = str.maketrans("’ʼ", "''")


class Choice(NamedTuple, Generic[T]):
    label: str
    # None is the same as Esc.
    value: T | None
    # Shown after the label; and further words that a filter finds it by.
    note: str = ""
    aliases: Sequence[str] = ()


class Choose(Dialog[T]):
    """A digit moves to its row, and Enter chooses."""

    AUTO_FOCUS = "Choices"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "answer", gettext("Choose"), priority=True)
    ]

    def __init__(
        self, title: str, choices: Sequence[Choice[T]], explain: Sequence[str] = (), chosen: int = 0
    ) -> None:
        super().__init__(title, explain)
        self.choices = self.listed = choices
        self._numbers = {id(choice): str(number) for number, choice in enumerate(choices, 1)}
        self.list = Choices([self.line_of(choice) for choice in choices], chosen)
        self._not_entered: list[str] = []

    def number_of(self, choice: Choice[T]) -> str:
        return self._numbers.get(id(choice), "")

    def line_of(self, choice: Choice[T]) -> str:
        number = f"{self.number_of(choice):>{len(str(len(self.choices)))}}"
        label, note = on_screen(choice.label), on_screen(choice.note)
        return f"{number} {label:<{_LABEL_WIDTH}} {note}".rstrip()

    def answer_height(self) -> int:
        return min(len(self.choices), _LEAST_ROWS)

    def compose_answer(self) -> ComposeResult:
        explained = _LEAST_ROWS_EXPLAINED if self._explanation.display else 0
        self.list.styles.max_height = max(self.answer_height(), self.room - 1 - explained)
        yield self.list

    def not_entered(self, typed: str, why: str) -> InputError:
        """A refusal that lists what went astray here. The form offers it afterwards."""
        self._not_entered.append(typed)
        host().hold(typed)
        astray = " ".join(self._not_entered[-_MOST_NOT_ENTERED:])
        return InputError(gettext("{why}. NOT ENTERED: {typed}", why=why, typed=astray))

    def action_answer(self) -> None:
        if self.list.highlighted is None:
            raise InputError(gettext("nothing matches that"))
        self.dismiss(self.listed[self.list.highlighted].value)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(self.listed[event.option_index].value)


class Decide(Choose[T]):
    """For a question that comes unasked. A reading, typed without looking, chooses nothing."""

    def __init__(
        self, title: str, choices: Sequence[Choice[T]], explain: Sequence[str] = (), chosen: int = 0
    ) -> None:
        super().__init__(title, choices, explain, chosen)
        self._typed, self._default = "", chosen

    def on_key(self, event: events.Key) -> None:
        if event.is_printable:
            self._typed += event.character or ""
        else:
            self._typed = ""

    def action_answer(self) -> None:
        typed, self._typed = self._typed, ""
        if typed and typed not in self._numbers.values():
            self.list.highlighted = self._default
            raise self.not_entered(typed, gettext("answer this first"))
        super().action_answer()


class Confirm(Decide[bool]):
    """`no` comes first, and is the same as Esc."""

    def __init__(self, title: str, explain: Sequence[str] = (), *, no: str, yes: str) -> None:
        super().__init__(title, [Choice(no, None), Choice(yes, True)], explain)


class Filter(Choose[T]):
    """Typing narrows the list, by a row's number or any part of its label in either language."""

    AUTO_FOCUS = "Input"
    PLACEHOLDER = gettext("Type to filter")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move('cursor_up')", show=False),
        Binding("down", "move('cursor_down')", show=False),
        Binding("home", "move('first')", show=False, priority=True),
        Binding("end", "move('last')", show=False, priority=True),
    ]

    def __init__(self, title: str, choices: Sequence[Choice[T]], explain: Sequence[str] = ()):
        super().__init__(title, choices, explain)
        self.line = TextLine(placeholder=self.PLACEHOLDER)
        self.list.can_focus = False

    def answer_height(self) -> int:
        return super().answer_height() + 1

    def compose_answer(self) -> ComposeResult:
        yield from super().compose_answer()
        yield self.line

    def matching(self, typed: str) -> Sequence[Choice[T]]:
        """An exact match first, then those that begin so."""
        typed = typed.casefold().translate(_APOSTROPHES)
        ranked = [(self._match(choice, typed), choice) for choice in self.choices]
        ranked.sort(key=lambda pair: pair[0])
        return [choice for match, choice in ranked if match is not _Match.NONE]

    def _match(self, choice: Choice[T], typed: str) -> _Match:
        names = [
            name.casefold()
            for words in (choice.label, *choice.aliases)
            for name in in_each_language(words)
        ]
        number = self.number_of(choice)
        if typed in (number, *names):
            return _Match.WHOLE
        if any(name.startswith(typed) for name in (number, *names)):
            return _Match.START
        if any(typed in name for name in names):
            return _Match.PART
        return _Match.NONE

    def on_input_changed(self) -> None:
        self.narrow(self.line.value.strip())

    def narrow(self, typed: str) -> None:
        self.listed = self.matching(typed) if typed else self.choices
        self.list.offer([self.line_of(choice) for choice in self.listed])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if parameters in (("first",), ("last",)):
            return not self.line.value
        return super().check_action(action, parameters)

    async def action_move(self, action: str) -> None:
        await self.list.run_action(action)

    def action_answer(self) -> None:
        self.line.select_all()
        super().action_answer()


class ChooseOrType(Filter[T]):
    """A row's number moves to it. Any other text is the answer, if `parse` takes it."""

    PLACEHOLDER = gettext("Or type here")

    def __init__(
        self,
        title: str,
        choices: Sequence[Choice[T]],
        parse: Callable[[str], T],
        explain: Sequence[str] = (),
    ) -> None:
        super().__init__(title, choices, explain)
        self._parse = parse
        if not choices:
            self.line.placeholder = on_screen(gettext("Type here"))

    def narrow(self, typed: str) -> None:
        numbers = [self.number_of(choice) for choice in self.choices]
        if typed:
            self.list.highlighted = numbers.index(typed) if typed in numbers else None
        elif numbers and self.list.highlighted is None:
            self.list.highlighted = 0

    def action_answer(self) -> None:
        if self.list.highlighted is None:
            self.line.select_all()
            self.dismiss(self._parse(self.line.typed))
        else:
            super().action_answer()
