"""A page of text to read and scroll."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fieldtool.tui.drawing.lines import Line, Scroll, box, text, wrap
from fieldtool.tui.page import Action, Page, moved

if TYPE_CHECKING:
    from fieldtool.tui.desk import Desk

_SIDESTEP = 20


class ReadingPage(Page):
    """Paragraphs are wrapped, and one that starts with `# ` is a heading. The `table` is not."""

    def __init__(
        self,
        desk: "Desk",
        title: str,
        paragraphs: Sequence[str],
        *actions: Action,
        table: Sequence[str] = (),
    ) -> None:
        super().__init__(desk)
        self.title, self._paragraphs, self._actions, self._table = title, paragraphs, actions, table
        self._scroll, self._left, self._count = Scroll(), 0, 0
        self._under = desk.page

    def heading(self) -> tuple[Line, Line]:
        return self._under.heading()

    def actions(self) -> list[Action]:
        return [*self._actions, Action("Back", self.desk.back, "escape")]

    def lines(self, width: int) -> list[Line]:
        lines = []
        for words in self._paragraphs:
            heading, indent = words.startswith("# "), len(words) - len(words.lstrip())
            style = "title" if heading else ""
            lines += wrap(words.removeprefix("# "), min(width, 100), style, indent and indent + 2)
        return lines + [text(row[self._left :]) for row in self._table]

    def press(self, key: str, character: str | None) -> bool:
        if key == "f1" and not self.help():
            self.desk.back()
        elif self._table and key in ("left", "right"):
            self._left = max(0, self._left + (_SIDESTEP if key == "right" else -_SIDESTEP))
        elif (top := moved(self._scroll.top, key, self._count)) is not None:
            self._scroll.top = top
        else:
            return False
        return True

    def draw(self, width: int, height: int) -> list[Line]:
        lines = self.lines(width - 4)
        self._count = len(lines)
        shown = [lines[index] for index in self._scroll.window(len(lines), height - 2)]
        return box(self.title, shown, width, height, corner=self._scroll.sign, edge="focus")
