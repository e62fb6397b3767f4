"""Widgets of lines, which repaint only the cells that changed: that keeps a slow link usable."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Self

from rich.cells import cell_len
from rich.segment import Segment
from textual.content import Content
from textual.geometry import Region, Size
from textual.scroll_view import ScrollView
from textual.strip import Strip
from textual.widget import Widget

from fieldtool.messages import ngettext
from fieldtool.text import visible
from fieldtool.tui.host import explained
from fieldtool.tui.language import on_screen
from fieldtool.tui.themes import span_styles
from fieldtool.tui.widgets.lines import Line, fit, length, text

Draw = Callable[[int, int], Sequence[Line]]


class Painted(Widget):
    _edge_row: int | None = None

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.auto_links = False
        self._painted: list[Line] = []
        self._painted_for: object = None
        self._titles = ("", "")

    def lines_in_view(self, width: int, height: int) -> Sequence[Line]:
        raise NotImplementedError

    def entitle(self, title: str, subtitle: str = "") -> None:
        title, subtitle = on_screen(title), on_screen(subtitle)
        if title != self._titles[0]:
            self._edge_row = -self.gutter.top
            self.border_title = Content(visible(title))
        if subtitle != self._titles[1]:
            self._edge_row = self.outer_size.height - self.gutter.top - 1
            self.border_subtitle = Content(visible(subtitle))
        self._titles, self._edge_row = (title, subtitle), None

    def refresh(self, *regions: Region, **options: bool) -> Self:
        """A new title repaints its edge, where Textual would repaint the whole widget."""
        if self._edge_row is not None and self._painted_for:
            regions = (Region(-self.gutter.left, self._edge_row, self.outer_size.width, 1),)
        return super().refresh(*regions, **options)

    def _view(self) -> tuple[Size, object]:
        return self.scrollable_content_region.size, self.scroll_offset

    def _paint(self) -> None:
        self._painted_for = (width, height), _ = self._view()
        try:
            lines = list(self.lines_in_view(width, height))
        except Exception as error:
            lines = [text(explained(error), "fail")]
        lines += ([] for _ in range(height - len(lines)))
        self._painted = [fit(line, width) for line in lines[:height]]

    def repaint(self) -> None:
        if self._painted_for is None or not self.display:
            self._painted_for = None
            self.refresh()
            return
        before, view = self._painted, self._painted_for
        self._paint()
        if view != self._painted_for:
            self.refresh()
        elif changed := list(_changes(before, self._painted)):
            self.refresh(*changed)

    def render_lines(self, crop: Region) -> list[Strip]:
        if self._painted_for != self._view():
            self._paint()
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        styles = span_styles(self.app.theme)
        line = self._painted[y] if y < len(self._painted) else []
        return Strip([Segment(words, styles[style]) for words, style in line if words]).simplify()


def _changes(before: Sequence[Line], after: Sequence[Line]) -> Iterator[Region]:
    for y, (old, new) in enumerate(zip(before, after, strict=True)):
        if old != new:
            left, right = _in_common(old, new), _in_common(old[::-1], new[::-1])
            yield Region(left, y, max(1, length(new) - left - right), 1)


def _in_common(old: Line, new: Line) -> int:
    """How many cells two lines begin with in common."""
    cells = 0
    for first, second in zip(old, new, strict=False):
        if first != second:
            break
        cells += cell_len(first[0])
    return cells


class Panel(Painted):
    """It says so if its lines do not fit."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._draw: Draw = lambda *_: []

    def paint(self, draw: Draw) -> None:
        """`draw` is given a width and a height, now and whenever they change."""
        self._draw = draw
        self.repaint()

    def lines_in_view(self, width: int, height: int) -> Sequence[Line]:
        lines = self._draw(width, height) if width and height else []
        if len(lines) <= height or height < 2:
            return lines
        more = ngettext("… {n} more line", "… {n} more lines", len(lines) - height + 1)
        return [*lines[: height - 1], text(more, "faint")]


class Rows(Painted, ScrollView, inherit_bindings=False):
    """Any number of rows, of which only those in view are made."""

    DEFAULT_CSS = "Rows { overflow: hidden auto; }"

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._count, self._revealed = 0, -1
        self._cursor_row: int | None = None

    def row_line(self, index: int, width: int) -> Line:
        raise NotImplementedError

    def lines_in_view(self, width: int, height: int) -> Sequence[Line]:
        top = self.scroll_offset.y
        rows = range(top, min(self._count, top + height))
        if not self.show_vertical_scrollbar:
            return [self.row_line(index, width) for index in rows]
        # A cell is left free before the scrollbar.
        return [fit(self.row_line(index, width - 1), width - 1) for index in rows]

    def set_rows(self, count: int, cursor_row: int | None = None) -> None:
        """The view follows the cursor when that moves, and the wheel otherwise."""
        self._count, self._cursor_row = count, cursor_row
        self.virtual_size = Size(self.virtual_size.width, count)
        if cursor_row != self._revealed:
            self._reveal()
        self.repaint()

    def _reveal(self) -> None:
        row, height = self._cursor_row, self.scrollable_content_region.height
        if row is not None and height:
            margin = 1 if height > 5 else 0
            top = min(max(self.scroll_offset.y, row + margin + 1 - height), row - margin)
            if top != self.scroll_offset.y:
                self.scroll_to(y=top, animate=False, force=True)
            self._revealed = row

    def on_resize(self) -> None:
        self._reveal()

    def row_at(self, y: int) -> int | None:
        """The row under a mouse event."""
        line = y - self.gutter.top
        row = line + self.scroll_offset.y
        return row if 0 <= line < self.size.height and row < self._count else None


def moved(index: int, key: str, count: int, page: int) -> int:
    """Where a movement key takes a cursor among `count` rows."""
    steps = {"up": -1, "down": 1, "pageup": -page, "pagedown": page, "home": -count, "end": count}
    return max(0, min(count - 1, index + steps[key]))


MOVEMENT_KEYS = ("up", "down", "pageup", "pagedown", "home", "end")
