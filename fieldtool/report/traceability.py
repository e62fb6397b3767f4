"""What a report's values can be traced to: instruments, certificates and other sessions."""

from collections.abc import Iterator

from fieldtool.record.state import Entry
from fieldtool.report import wording
from fieldtool.report.document import Block, Cell, Text, detail, listing
from fieldtool.session.linking import is_superseded
from fieldtool.session.session import Session


def traceability_blocks(session: Session) -> list[Block]:
    entries = [
        entry for entry in dict.fromkeys(session.state.entries.values()) if not entry.withdrawn
    ]
    tables = [
        *listing(
            ("Instrument", "Sensor", "Serial number", "Certificate", "Due", "Read"),
            _instruments(session, entries),
            "<<<<=<",
        ),
        *listing(
            ("Event", "Quantity", "Stated for", "Certificate, sensor or calibration"),
            _statements(session, entries),
            "=<<<",
        ),
    ]
    if not tables:
        return [Text("Instruments, certificates and traceability: not stated.")]
    words = (
        "The results are traceable only through the certificates and calibrations below, as the"
        " operator entered them. A source that a budget marks as a default rests on none."
    )
    return [Text(words, "lead"), *tables]


def _instruments(session: Session, entries: list[Entry]) -> Iterator[list[Cell]]:
    """One row for each sensor, and another if its certificate changed on the way."""
    read: dict[tuple[str, ...], dict[str, None]] = {}
    for reading in (entry.current for entry in entries if "instrument" in entry.current):
        stated = {key: str(value) for key, value in reading["instrument"].items()}
        if stated.get("identity") == "unconfirmed" and "serial_number" in stated:
            stated["serial_number"] += " (not confirmed by the instrument)"
        kind = [
            stated.get("profile"),
            stated.get("channel"),
            reading.get("simulated") and "simulated",
        ]
        sensor = (
            f"{stated.get('name', '')} ({', '.join(filter(None, kind))})",
            reading.get("sensor", ""),
            *(stated.get(key, "") for key in ("serial_number", "certificate", "due")),
        )
        label = session.method.quantities[reading["name"]].label
        corrected = ", corrected by its certificate" if "correction" in reading else ""
        read.setdefault(sensor, {})[label + corrected] = None
    for identity, labels in read.items():
        yield [*map(detail, identity), "; ".join(labels)]


def _statements(session: Session, entries: list[Entry]) -> Iterator[list[Cell]]:
    for entry in entries:
        quantity = session.method.quantities[entry.name]
        if entry.kind != "reading" or (quantity.link and not is_superseded(session, entry)):
            stated = wording.stated(session.method, entry.current)
            yield [str(entry.current["seq"]), quantity.label, str(entry.scope), stated]
