"""What a session takes from another file, and how its record describes that."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from fieldtool.entry.tables.choices import Choices
from fieldtool.messages import gettext, joined, listed
from fieldtool.model.dependence import Dependence
from fieldtool.record.events import Event

Row = dict[str, Any]


class Rows(NamedTuple):
    """A table that a link copies into the session: a row for each point of the other one."""

    result: str
    fields: Mapping[str, type]
    # Given that `Result` at one point, and the runs that it is the mean of.
    from_result: Callable[[Any, Sequence[Any]], Row]
    # In a few words.
    summary: Callable[[Sequence[Row]], str]
    # Puts them in order, or raises InputError.
    arrange: Callable[[list[Row]], None] = lambda _: None
    # Where a file that is no session will do: its rows, and notes on how they were read.
    from_table: Callable[[Path, Choices], tuple[list[Row], Sequence[str]]] | None = None


class Link(NamedTuple):
    """What a session takes from another file: single results, or rows."""

    methods: tuple[str, ...]
    # Each becomes the value of this session's quantity of that name.
    results: tuple[str, ...] = ()
    # Takes the day on which the other session was measured.
    date: str = ""
    # Quantities that both sessions may have measured with the same instruments.
    shared: frozenset[str] = frozenset()
    rows: Rows | None = None
    # What its figures depend on. Each row records them, or with no rows the link itself.
    depends_on: tuple[Dependence, ...] = ()


def description(link: Link, reading: Event, *, sealed: bool = True) -> str:
    """What a record holds as a link's value. It is the one mark of whether a session was sealed."""
    rows = link.rows.summary(reading["rows"]) if link.rows else None
    if "fingerprint" not in reading:
        return gettext("{file}, {rows}.", file=reading.get("file"), rows=rows)
    return listed([_origin(reading, sealed=sealed), rows])


def _origin(reading: Event, *, sealed: bool) -> str:
    file, fingerprint = reading.get("file"), reading["fingerprint"]
    if sealed:
        return gettext("{file}, fingerprint {fingerprint}", file=file, fingerprint=fingerprint)
    return gettext("{file}, unsealed, last hash {hash}", file=file, hash=fingerprint)


def was_a_draft(reading: Event) -> bool:
    """Whether the linked session was unsealed when it was taken."""
    return "fingerprint" in reading and reading["value"].startswith(_origin(reading, sealed=False))


def link_words(link: Link, reading: Event) -> str:
    """Its value in any language, but for the notes on how a table was read, which may follow."""
    value: str = reading["value"]
    words = description(link, reading, sealed=not was_a_draft(reading))
    return joined("", [words, value.removeprefix(words)]) if value.startswith(words) else value
