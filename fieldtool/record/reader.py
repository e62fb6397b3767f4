"""Read a session file. Reading never alters it."""

import codecs
import errno
import re
from pathlib import Path
from typing import Any, NamedTuple

from fieldtool.errors import InputError, RecordError, cause_of
from fieldtool.messages import gettext, joined
from fieldtool.record.chain import check_chain
from fieldtool.record.events import FORMAT, Event
from fieldtool.record.parsing import EVENT_LINE, LINE_START, parse
from fieldtool.text import MEGABYTE, detect_encoding, plain_lines, read_bytes

SIZE_LIMIT = 64 * MEGABYTE
_HEADER_LIMIT = 16_384

SALVAGE_ADVICE = gettext("`fieldtool salvage FILE -o NEW` keeps all that can still be read")

# Only a session has this, however little is left of its top.
_CHAINED = re.compile(r'\nhash = "[0-9a-f]{64}"')
_HASH_LINE = re.compile(
    LINE_START + r"""["']?hash["']?[ \t]*=[ \t]*(["'])\w*\1[^\r\n\0]*(?:\r\n?|\n)?"""
)


class NotASessionError(InputError):
    """A readable file that does not begin as a session does."""


class DamagedHeaderError(InputError, RecordError):
    """A session whose first lines cannot be read."""

    exit_code = RecordError.exit_code


class Record(NamedTuple):
    """A session file's content: the intact events, and what follows them if anything."""

    path: Path
    header: dict[str, Any]
    events: list[Event]
    # Why the events stop early, where the file was altered or damaged.
    damage: str | None = None
    # The text of a last write that was cut short.
    torn: str | None = None
    # For appending in the file's own manner, after its `length` good bytes.
    encoding: str = "utf-8"
    newline: str = "\n"
    length: int = 0

    def intact(self) -> "Record":
        if self.damage:
            raise RecordError(
                joined(
                    "; ",
                    [
                        gettext("{path}: {problem}", path=self.path, problem=self.damage),
                        SALVAGE_ADVICE,
                    ],
                )
            )
        return self

    @property
    def torn_notice(self) -> str | None:
        if self.torn is None:
            return None
        return gettext(
            "the write after event {event} was cut short, and is set aside", event=len(self.events)
        )


def toml_files(folder: Path) -> list[Path]:
    """The files in and under a folder that may be sessions."""
    return sorted(file for file in folder.rglob("*") if file.suffix.lower() == ".toml")


def read_record(path: Path) -> Record:
    """Raises InputError for a file that is no session. Damage is reported in the result."""
    return parse_record(path, read_content(path))


def read_content(path: Path) -> bytes:
    try:
        return read_bytes(path, SIZE_LIMIT)
    except InputError as error:
        # A bad sector.
        if getattr(error.__context__, "errno", None) == errno.EIO:
            raise InputError(joined("; ", [str(error), SALVAGE_ADVICE])) from None
        raise


def parse_record(path: Path, data: bytes) -> Record:
    encoding = detect_encoding(data)
    record = _read_as(path, data, encoding)
    if record.damage and encoding.startswith("cp"):
        # Nothing in a file names its code page, but only the right one fits the hashes.
        others = {"cp1251", "cp1252", "utf-8"} - {encoding}
        attempts = [record, *(_read_as(path, data, other) for other in sorted(others))]
        record = max(attempts, key=lambda attempt: (len(attempt.events), not attempt.damage))
    return record


def read_header(path: Path) -> dict[str, Any]:
    """The top of a session alone, for listing files."""
    try:
        with path.open("rb") as file:
            start = file.read(_HEADER_LIMIT)
    except OSError as error:
        raise InputError(
            gettext("cannot read {path}: {cause}", path=path, cause=cause_of(error))
        ) from None
    return _header(path, start.decode(detect_encoding(start), "replace"))


def _read_as(path: Path, data: bytes, encoding: str) -> Record:
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    text = decoder.decode(data)
    # A character that was cut in half is not part of the text.
    length = len(data) - len(decoder.getstate()[0])
    header = _header(path, text)
    tables, end, problem = _tables(text)
    count, damage = check_chain(header, tables)
    del tables[count:]
    damage = damage or problem
    if not damage and (unfinished := _unfinished_import(tables)):
        del tables[unfinished - 1 :]
        end = [line.start() for line in EVENT_LINE.finditer(text)][len(tables)]
    if not tables:
        damage = damage or gettext("event 1 is missing or cut short")
    record = Record(path, header, tables, damage, None, encoding, _newline(text), length)
    if damage or end == len(text):
        return record
    return record._replace(torn=text[end:], length=len(text[:end].encode(encoding, "replace")))


def _newline(text: str) -> str:
    first = re.search(r"\r\n?|\n", text)
    return first[0] if first else "\n"


def _header(path: Path, text: str) -> dict[str, Any]:
    """Read before the rest, so that a large file of another kind is refused at once."""
    start = text[:_HEADER_LIMIT]
    first_event = EVENT_LINE.search(start)
    header = parse(start[: first_event.start()] if first_event else start)
    if isinstance(header, str):
        raise _headless(path, text, gettext("it is not valid TOML ({problem})", problem=header))
    written = header.get("format")
    if type(written) is not int or not isinstance(header.get("method"), str):
        raise _headless(path, text, gettext("it has no format and method at its top"))
    if not 1 <= written <= FORMAT:
        raise InputError(_unknown_format(path, written))
    return header


def _unknown_format(path: Path, written: int) -> str:
    if written > FORMAT:
        return gettext(
            "{path} has format {written}, and this fieldtool reads 1 to {known}: install a newer"
            " one. If it is damaged, {advice}",
            path=path,
            written=written,
            known=FORMAT,
            advice=SALVAGE_ADVICE,
        )
    return gettext(
        "{path} has format {written}, and this fieldtool reads 1 to {known}. If it is damaged,"
        " {advice}",
        path=path,
        written=written,
        known=FORMAT,
        advice=SALVAGE_ADVICE,
    )


def _headless(path: Path, text: str, cause: str) -> InputError:
    if _CHAINED.search(plain_lines(text).replace("\0", "")):
        return DamagedHeaderError(
            gettext(
                "{path}: its header is damaged: {cause}; {advice}",
                path=path,
                cause=cause,
                advice=SALVAGE_ADVICE,
            )
        )
    return NotASessionError(gettext("{path} is not a session: {cause}", path=path, cause=cause))


def _events_of(text: str) -> list[Event] | str:
    document = parse(text)
    if isinstance(document, str):
        return document
    events = document.get("event", [])
    if not isinstance(events, list) or not all(isinstance(event, dict) for event in events):
        return gettext("the events are not tables")
    keys = list(document)
    if events and keys[-1] != "event":
        return gettext("the table {key} does not belong in a session", key=keys[-1])
    return events


def _tables(text: str) -> tuple[list[Event], int, str | None]:
    """The whole events, where their text ends, and what is wrong if the rest is no torn write."""
    events = _events_of(text)
    if isinstance(events, list) and (not events or "hash" in events[-1]):
        return events, len(text), None
    end = max((line.end() for line in _HASH_LINE.finditer(text)), default=0)
    whole = _events_of(text[:end])
    if isinstance(whole, list) and _could_be_torn(text[end:]):
        return whole, end, None
    if isinstance(events, list):
        return events, len(text), None
    before = _events_before_error(text, events)
    return (
        before,
        len(text),
        gettext("event {event} is malformed: {problem}", event=len(before) + 1, problem=events),
    )


def _could_be_torn(tail: str) -> bool:
    """Whether `tail` is the start of one event, perhaps with the zeros that a power cut leaves."""
    written = tail.strip("\0 \t\r\n")
    starts = len(EVENT_LINE.findall(written))
    return starts == 1 or (starts == 0 and "[[event]]".startswith(written))


def _events_before_error(text: str, error: str) -> list[Event]:
    line = re.search(r"at line (\d+)", error)
    lines = plain_lines(text).split("\n")
    head = "\n".join(lines[: int(line[1])] if line else lines)
    last_start = max((start.start() for start in EVENT_LINE.finditer(head)), default=0)
    events = _events_of(head[:last_start])
    return events if isinstance(events, list) else []


def _unfinished_import(events: list[Event]) -> int | None:
    """The seq of a last import whose rows did not all reach the disk."""
    last = next((event for event in reversed(events) if event["kind"] == "import"), None)
    return last["seq"] if last and last["seq"] + last["events"] > len(events) else None
