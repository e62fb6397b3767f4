"""Lay out lines of styled text. No markup is ever parsed, so users' text stays text."""

import textwrap
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import zip_longest

from rich.cells import cell_len, set_cell_size

from fieldtool.text import visible

# Text, and the name of its style in the palette.
Span = tuple[str, str]
Line = list[Span]


def text(words: str, style: str = "") -> Line:
    return [(words, style)]


@lru_cache(maxsize=4096)
def _measured(raw: str) -> tuple[str, int]:
    words = visible(raw)
    return words, cell_len(words)


def length(line: Line) -> int:
    return sum(_measured(words)[1] for words, _ in line)


def fit(line: Line, width: int, fill: Span = (" ", "")) -> Line:
    """Exactly `width` cells, with control characters spelled out and a sign of any cut."""
    fitted: Line = []
    room = width
    for index, (raw, style) in enumerate(line):
        words, size = _measured(raw)
        if size > room or (size == room and any(rest.strip() for rest, _ in line[index + 1 :])):
            return [*fitted, (set_cell_size(words, room - 1) + "…", style)] if room > 0 else fitted
        fitted.append((words, style))
        room -= size
    return [*fitted, (fill[0] * room, fill[1])] if room else fitted


def elided(words: str, width: int) -> str:
    """Cut in the middle, since names that are alike often differ only at the end."""
    if len(words) <= width or width < 3:
        return words
    return f"{words[: (width - 1) // 2]}…{words[-(width // 2) :]}"


def spread(left: Line, right: Line, width: int, fill: Span = (" ", "")) -> Line:
    """One part at each end. The right one is kept whole."""
    right = fit(right, min(width, length(right)))
    return fit(left, width - length(right), fill) + right


def wrap(words: str, width: int, style: str = "", indent: int = 0) -> list[Line]:
    parts = textwrap.wrap(
        visible(words),
        max(width, indent + 1),
        subsequent_indent=" " * indent,
        break_on_hyphens=False,
    )
    return [text(part, style) for part in parts or [""]]


def block(lines: Iterable[Line], width: int, height: int) -> list[Line]:
    """Exactly `height` lines of `width` cells."""
    kept = [fit(line, width) for line, _ in zip(lines, range(height), strict=False)]
    return kept + [fit([], width)] * (height - len(kept))


def box(
    title: str,
    lines: Sequence[Line],
    width: int,
    height: int,
    *,
    foot: Line | None = None,
    corner: str = "",
    edge: str = "edge",
) -> list[Line]:
    """A frame with one cell of padding. It says so if lines do not fit."""
    if width < 8 or height < 2:
        return block([], width, max(height, 0))
    if len(lines) > height - 2:
        corner = f"{len(lines) - height + 2} more"
    rule = ("─", edge)
    heading = [rule, (f" {title} ", "title")] if title else []
    bottom = [rule, (" ", ""), *foot, (" ", "")] if foot else []
    sign = [(f" {corner} ", "faint"), rule] if corner else []
    inside = block(lines, width - 4, height - 2)
    return [
        [("╭", edge), *fit(heading, width - 2, rule), ("╮", edge)],
        *([("│ ", edge), *line, (" │", edge)] for line in inside),
        [("╰", edge), *spread(bottom, sign, width - 2, rule), ("╯", edge)],
    ]


def beside(*blocks: Sequence[Line]) -> list[Line]:
    return [[span for line in row for span in line or ()] for row in zip_longest(*blocks)]


class Scroll:
    """Which of many rows are in view."""

    def __init__(self) -> None:
        self.top, self._count, self._height = 0, 0, 0

    def window(self, count: int, height: int, keep: int | None = None) -> range:
        """Moves no more than it must to `keep` a row in view, and its neighbours if it can."""
        if keep is not None:
            margin = 1 if height > 9 else 0
            self.top = min(max(self.top, keep + margin + 1 - height), keep - margin)
        self.top = max(0, min(self.top, count - height))
        self._count, self._height = count, height
        return range(self.top, min(count, self.top + height))

    @property
    def sign(self) -> str:
        """How many rows lie above and below the last window."""
        below = self._count - self.top - self._height
        return " ".join(f"{arrow}{n}" for arrow, n in (("↑", self.top), ("↓", below)) if n > 0)
