"""From TOML text to tables."""

import marshal
import re
from collections.abc import Callable
from datetime import datetime
from functools import cache, lru_cache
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
_HASH_LINE = re.compile(r'hash = "([0-9a-f]{64})"')
_DEFAULTS = re.compile(r"(?:\ndefaults\.\w.*)+")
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
    pair = cache(_pair)
    events: list[dict[str, Any]] = []
    for block in blocks:
        try:
            event = _event(block, pair) if events else _start(block)
        except ValueError:
            event = event_table(block)
        if event is None:
            return None
        events.append(event)
    return header | {"event": events}


def _event(block: str, pair: Callable[[str], tuple[str, Any]]) -> dict[str, Any]:
    """Its last line, the hash, never repeats, and so is not looked up among the others."""
    *lines, last = block.split("\n")
    table, stated = _by_lines(lines, pair), _HASH_LINE.fullmatch(last)
    if stated is None or "hash" in table:
        raise ValueError
    table["hash"] = stated[1]
    return table


def _by_lines(lines: list[str], pair: Callable[[str], tuple[str, Any]]) -> dict[str, Any]:
    """Raises ValueError unless each line is one key of its own."""
    table = dict(map(pair, lines))
    if len(table) != len(lines):
        raise ValueError
    return table


def _start(block: str) -> dict[str, Any] | None:
    """Its defaults are the slowest lines, and alike in all the sessions of a method."""
    match = _DEFAULTS.search(block)
    if match is None:
        return event_table(block)
    before = _by_lines(block[: match.start()].split("\n"), _pair)
    after = _by_lines(block[match.end() + 1 :].split("\n"), _pair)
    defaults = marshal.loads(_packed_table(match[0]))
    table: dict[str, Any] = before | defaults | after
    if len(table) != len(before) + len(defaults) + len(after):
        raise ValueError
    return table


@lru_cache(maxsize=32)
def _packed_table(text: str) -> bytes:
    """Packed, so that each session gets a copy of its own."""
    return marshal.dumps(tomli.loads(text))


def _pair(line: str) -> tuple[str, Any]:
    key, value = _plain_pair(line)
    return key, tomli.loads(line)[key] if value is None else value


@lru_cache(maxsize=2048)
def _plain_pair(line: str) -> tuple[str, Any]:
    """Many lines repeat from file to file. The value is None unless it is of a plain form."""
    match = _PLAIN_LINE.fullmatch(line)
    if match is None:
        raise ValueError(line)
    form = match.lastgroup
    return match[1], _CONVERSIONS[form](match[form]) if form else None
