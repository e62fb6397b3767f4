"""The dialogs of an amendment: the new value, and why."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from enum import Enum
from typing import ClassVar

from textual.binding import Binding, BindingType

from fieldtool.entry.numbers import split_number
from fieldtool.entry.units import is_unit
from fieldtool.errors import InputError
from fieldtool.messages import gettext
from fieldtool.text import has_letters
from fieldtool.tui.dialogs.choice import Choice, ChooseOrType
from fieldtool.tui.dialogs.dialog import Question

_REASONS = (gettext("typing mistake"), gettext("instrument misread"), gettext("measured again"))


class Remedy(Enum):
    AMEND = "amend"
    WITHDRAW = "withdraw"
    KEEP = "keep"


REMEDIES: list[BindingType] = [
    Binding("f12", "remedy('withdraw')", gettext("Withdraw")),
    Binding("ctrl+z", "remedy('withdraw')", show=False),
    Binding("f8", "remedy('keep')", gettext("Keep it")),
]


class Reason(ChooseOrType[str]):
    """A usual reason is recorded in English, whatever the language that it was chosen in."""

    def __init__(
        self, title: str, usual: Sequence[str] = _REASONS, explain: Sequence[str] = ()
    ) -> None:
        why = gettext("Why? Choose a reason or type one. Nothing is erased from the record.")
        choices = [Choice(reason, reason) for reason in usual]
        super().__init__(title, choices, self._in_words, [*explain, why])
        self._is_new = True

    def on_input_changed(self) -> None:
        self._is_new = True

    def action_answer(self) -> None:
        try:
            super().action_answer()
        finally:
            self._is_new = False

    def _in_words(self, reason: str) -> str:
        """A value here is most likely the next reading, typed without looking."""
        a_value = False
        with suppress(InputError):
            a_value = is_unit(split_number(reason)[1])
        if a_value or not has_letters(reason):
            why = gettext("a reason is in words")
            # Enter alone sends the same text again, which is still selected.
            raise self.not_entered(reason, why) if self._is_new else InputError(why)
        return reason


class NewValue(Question[str | Remedy]):
    """Opens on the old value. Withdrawing, and keeping a doubted value, have keys of their own."""

    BINDINGS: ClassVar[list[BindingType]] = REMEDIES

    def __init__(self, title: str, old: str, parse: Callable[[str], str], doubts: Sequence[str]):
        explain = [*doubts, gettext("Type the right value, or edit this one with ← and →.")]
        super().__init__(title, parse, explain, suggestion=old)
        self._doubted = bool(doubts)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if parameters == ("keep",):
            return self._doubted
        return super().check_action(action, parameters)

    def action_remedy(self, remedy: str) -> None:
        self.dismiss(Remedy(remedy))
