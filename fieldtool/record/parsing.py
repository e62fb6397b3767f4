"""From TOML text to tables."""

import re
from collections.abc import Callable
from datetime import datetime
from functools import cache
from typing import Any

import tomli

from fieldtool.text import plain_lines

LINE_START = r"(?:^|(?<=[\r\n]))[ \t]*"
EVENT_LINE = re.compile(LINE_START + r"""\[\[[ \t]*["']?event["']?[ \t]*\]\]""")

_PLAIN_LINE = re.compile(
    r'(\w+) = (?:"(?P<text>[^"\\\x00-\x1f\x7f]*)"'
    r"|(?P<integer>[1-9]\d*)"
    r"|(?P<float>-?(?:0|[1-9]\d*)\.\d+)"
    r"|(?P<time>\d{4}-\d\d-\d\d [01]\d:\d\d:\d\d[+-][01]\d:[0-5]\d)"
    r"|.*)",
    re.ASCII,
)
_CONVERSIONS: dict[str, Callable[[str], Any]] = {
    "text": str,
    "integer": int,
    "float": float,
    "time": datetime.fromisoformat,
}


def parse(text: str) -> dict[str, Any] | str:
    """The document, or why it is not one."""
    text = plain_lines(text)
    try:
        return _as_laid_out(text) or tomli.loads(text)
    except (ValueError, RecursionError) as error:
        return str(error)


def event_table(text: str) -> dict[str, Any] | None:
    """The table in what follows an `[[event]]` line, if that is one table and no more."""
    try:
        document = tomli.loads(f"[[event]]\n{text}")
    except (ValueError, RecursionError):
        return None
    table: dict[str, Any] = document["event"][0]
    return table if len(document) == len(document["event"]) == 1 else None


def _as_laid_out(text: str) -> dict[str, Any] | None:
    """What tomli gives, but sooner, since most lines repeat. None for any other layout."""
    top, *blocks = text.removesuffix("\n").split("\n\n[[event]]\n")
    try:
        header = tomli.loads(top) if blocks else None
    except ValueError:
        return None
    if header is None or "event" in header:
        return None
    pair, events = cache(_pair), []
    for block in blocks:
        lines = block.split("\n")
        try:
            event: dict[str, Any] | None = dict(map(pair, lines))
        except ValueError:
            event = None
        if event is None or len(event) != len(lines):
            event = event_table(block)
        if event is None:
            return None
        events.append(event)
    return header | {"event": events}


def _pair(line: str) -> tuple[str, Any]:
    match = _PLAIN_LINE.fullmatch(line)
    if match is None:
        raise ValueError(line)
    form = match.lastgroup
    return match[1], _CONVERSIONS[form](match[form]) if form else tomli.loads(line)[match[1]]
