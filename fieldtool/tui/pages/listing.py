"""A page whose cursor moves over a list that may be very long."""

from abc import abstractmethod
from typing import TYPE_CHECKING

from fieldtool.tui.drawing.lines import Line, Scroll, fit
from fieldtool.tui.page import moved
from fieldtool.tui.pages.job_page import JobPage

if TYPE_CHECKING:
    from fieldtool.tui.workspace import Workspace


class ListPage(JobPage):
    def __init__(self, workspace: "Workspace", *, at_end: bool = False) -> None:
        super().__init__(workspace)
        self.scroll = Scroll()
        # None follows the end of the list as it grows.
        self._chosen: int | None = None if at_end else 0

    @abstractmethod
    def count(self) -> int: ...

    @abstractmethod
    def item_line(self, index: int, width: int) -> Line: ...

    @property
    def index(self) -> int:
        last = self.count() - 1
        return last if self._chosen is None else min(self._chosen, last)

    def press(self, key: str, character: str | None) -> bool:
        index = moved(self.index, key, self.count())
        if index is not None:
            self._chosen = None if key == "end" else index
        return index is not None

    def item_lines(self, width: int, height: int) -> list[Line]:
        """Only the rows in view are made."""
        lines = []
        for index in self.scroll.window(self.count(), height, self.index):
            line = self.item_line(index, width - 1)
            if index == self.index:
                lines.append(
                    fit(
                        [(words, "chosen") for words, _ in [("›", ""), *line]],
                        width,
                        (" ", "chosen"),
                    )
                )
            else:
                lines.append([(" ", ""), *line])
        return lines
