"""Lines of styled text, for Textual's line API. No markup is parsed, so users' text stays text."""

import re
import textwrap
from functools import lru_cache

from rich.cells import cell_len, set_cell_size

from fieldtool.text import visible
from fieldtool.tui.language import on_screen

# Text, and the name of its style in `themes.span_styles`.
Span = tuple[str, str]
Line = list[Span]
# The end of a cut sentence, where it is a figure or the word after one, which may be its unit.
_LAST_FIGURE = re.compile(r"(?<=\S)\s*( [-+−±(]*\d\S*( ±)?)+(\s+[^\s\d]\S*)?\s*$")
# A line does not end between a figure and these.
_BEFORE_A_SIGN = re.compile(r"(?<=\d) (?=%|°C)")
# `visible` lets no control character through, so this one can stand for that space.
_UNBROKEN = "\0"


def text(words: str, style: str = "") -> Line:
    return [(words, style)]


@lru_cache(maxsize=4096)
def _measured(raw: str) -> tuple[str, int]:
    words = visible(raw)
    return words, cell_len(words)


def length(line: Line) -> int:
    return sum(_measured(on_screen(words))[1] for words, _ in line)


def _cut(words: str, width: int) -> str:
    """Before a figure, and never inside it or its unit: a part of one would be misread."""
    kept = _LAST_FIGURE.sub(" ", set_cell_size(words, width - 1))
    return set_cell_size(f"{kept}…", width)


def fit(line: Line, width: int, fill: Span = (" ", "")) -> Line:
    """Exactly `width` cells, with control characters spelled out and a sign of any cut."""
    fitted: Line = []
    room = width
    for index, (raw, style) in enumerate(line):
        words, size = _measured(on_screen(raw))
        if size > room or (size == room and any(rest.strip() for rest, _ in line[index + 1 :])):
            return [*fitted, (_cut(words, room), style)] if room > 0 else fitted
        fitted.append((words, style))
        room -= size
    return [*fitted, (fill[0] * room, fill[1])] if room else fitted


def elided(words: str, width: int) -> str:
    """Cut in the middle, since names that are alike often differ only at the end."""
    words = on_screen(words)
    if len(words) <= width or width < 3:
        return words
    return f"{words[: (width - 1) // 2]}…{words[-(width // 2) :]}"


def spread(left: Line, right: Line, width: int, fill: Span = (" ", "")) -> Line:
    """One part at each end. The right one is kept whole."""
    right = fit(right, min(width, length(right)))
    return fit(left, width - length(right), fill) + right


def wrap(words: str, width: int, style: str = "", indent: int = 0) -> list[Line]:
    parts = textwrap.wrap(
        _BEFORE_A_SIGN.sub(_UNBROKEN, visible(on_screen(words))),
        max(width, indent + 1),
        subsequent_indent=" " * indent,
        break_on_hyphens=False,
    )
    return [text(part.replace(_UNBROKEN, " "), style) for part in parts or [""]]
