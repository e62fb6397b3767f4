"""A question over the page: numbered options, a line to type, or both."""

from collections.abc import Callable, Sequence

from fieldtool.errors import InputError
from fieldtool.tui.drawing.lines import Line, Scroll, box, spread, text, wrap
from fieldtool.tui.editor import Editor
from fieldtool.tui.page import Action, moved


class Prompt:
    """Without `on_text`, typing narrows the options."""

    def __init__(
        self,
        title: str,
        options: Sequence[Action] = (),
        *,
        on_text: Callable[[str], object] | None = None,
        explain: Sequence[str] = (),
        suggestion: str = "",
        chosen: int = 0,
    ) -> None:
        self._title, self._options, self._explain = title, options, explain
        self._on_text, self._editor = on_text, Editor(suggestion)
        self._index, self._scroll = chosen, Scroll()

    def _listed(self) -> list[tuple[int, Action]]:
        numbered, typed = list(enumerate(self._options, 1)), self._editor.text.strip().casefold()
        by_number = [pair for pair in numbered if str(pair[0]) == typed]
        if by_number or not typed or self._on_text:
            return by_number or numbered
        return [pair for pair in numbered if typed in pair[1].label.casefold()]

    def _typing(self) -> bool:
        typed = self._editor.text.strip()
        numbers = map(str, range(1, len(self._options) + 1))
        return bool(self._on_text and (typed or not self._options) and typed not in numbers)

    def press(self, key: str, character: str | None) -> Callable[[], object] | None:
        """What to do, once the question is answered."""
        at_once = not self._on_text and not self._editor.text and len(self._options) <= 9
        if at_once and character and character in "123456789"[: len(self._options)]:
            return self._options[int(character) - 1].run
        listed = self._listed()
        if key == "enter":
            if self._on_text and self._typing():
                answer, on_text = self._editor.text, self._on_text
                return lambda: on_text(answer)
            if not listed:
                raise InputError("nothing matches that")
            return listed[self._index][1].run
        if self._editor.press(key, character):
            self._index = 0
        elif (index := moved(self._index, key, len(listed))) is not None:
            if self._on_text and self._options:
                self._editor.clear()
            self._index = index
        return None

    def draw(self, width: int, most: int) -> list[Line]:
        inner, listed = width - 4, self._listed()
        lines = [line for words in self._explain for line in wrap(words, inner, indent=2)]
        entry = [[("› ", "focus"), *self._editor.line(inner - 2)]]
        entry = entry if self._on_text or self._editor.text else []
        room = most - 2 - len(entry) - min(len(listed), 3)
        if len(lines) > room:
            lines = [*lines[: room - 1], text(f"… and {len(lines) - room + 1} more lines", "faint")]
        digits = len(str(len(self._options)))
        for index in self._scroll.window(
            len(listed), most - 2 - len(lines) - len(entry), self._index
        ):
            number, option = listed[index]
            style = "chosen" if index == self._index and not self._typing() else ""
            label = [
                (f"{'›' if style else ' '}{number:>{digits}} ", style or "key"),
                (option.label, style),
            ]
            lines.append(
                spread(label, text(option.key_name, style or "faint"), inner, (" ", style))
            )
        lines += entry
        return box(
            self._title, lines, width, len(lines) + 2, corner=self._scroll.sign, edge="focus"
        )
