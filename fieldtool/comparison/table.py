"""A comparison's participants, from a table of their results."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from fieldtool.comparison.participants import Field, Measurand, Participant
from fieldtool.entry import uncertainties
from fieldtool.entry.headers import Layout, unit_text, vocabulary
from fieldtool.entry.reading import read_table
from fieldtool.entry.table import Record, Table
from fieldtool.entry.uncertainties import Uncertainties
from fieldtool.entry.units import convert, convertible, is_unit, parse_unit
from fieldtool.errors import InputError
from fieldtool.text import quoted

_WORDS = vocabulary({
    "participant": "laboratory lab",
    "value": "result",
    "unit": "units",
    "point": "dataset",
})  # fmt: skip
_LAYOUT = Layout(
    uncertainties.recogniser(_WORDS),
    ("participant", "value", "standard_uncertainty", "expanded_uncertainty", "unit", "point"),
    lambda key: key in ("value", *uncertainties.KEYS),
    any_unit=True,
)


def from_table(path: Path, ignore: Collection[str] = ()) -> Field:
    table = read_table(path, _LAYOUT, ignore=ignore)
    table.refuse_repeats()
    table.require("participant", "value")
    if not (table.column("u") or table.column("U")):
        raise InputError(f"{path} has no column u (standard uncertainty) or U (expanded)")
    stated = Uncertainties(table)
    points = _by_point(table)
    found = [_measurand(table, stated, point, records) for point, records in points.items()]
    measurands = [measurand for measurand in found if measurand.participants[1:]]
    if not measurands:
        cause = "no point has two" if found[1:] else f"it has {'one' if found else 'none'}"
        raise InputError(f"{path}: a comparison needs two participants or more, and {cause}")
    alone = [
        f"Only {m.participants[0].name} has {m.point}, so it is not compared."
        for m in found
        if not m.participants[1:]
    ]
    notes = [*table.notes, *stated.notes, *alone]
    if any((u := stated.of(record)) and u.unit == "%" for record in table.records):
        notes.append("An uncertainty in % is relative, unless the value is itself in %.")
    return Field(_noting_absences(measurands), notes)


def _by_point(table: Table) -> dict[str | None, list[Record]]:
    points: dict[str | None, list[Record]] = {}
    spellings: dict[str, str] = {}
    labelled = table.has_any("point")
    for record in table.records:
        label = table.needed(record, "point").text if labelled else None
        point = spellings.setdefault(label.casefold(), label) if label else None
        points.setdefault(point, []).append(record)
    return points


def _measurand(
    table: Table, stated: Uncertainties, point: str | None, records: Sequence[Record]
) -> Measurand:
    unit = _unit(table, records)
    participants = []
    rows: dict[str, int] = {}
    for record in records:
        cell = table.needed(record, "participant")
        name = table.label(cell)
        if (first := rows.setdefault(name.casefold(), record.row)) != record.row:
            raise InputError(f"{table.where(cell)}: {name} is there twice; see row {first}")
        value, _ = table.number(table.needed(record, "value"))
        u = _standard_uncertainty(table, stated, record, value, unit)
        participants.append(Participant(name, float(value), u))
    return Measurand("value", f"Value, {point}" if point else "Value", point, unit, participants)


def _named(written: str) -> str:
    """The tool's own name for a unit that it knows, so that two spellings are one."""
    # Any field's results may come here: to others, F is a farad and MV a megavolt.
    return parse_unit(written) if written[1:] and is_unit(written, any_case=False) else written


def _unit(table: Table, records: Sequence[Record]) -> str:
    """The one unit of a point's values, wherever it is written."""
    rows: dict[str, int] = {}
    beside = any(record.get("unit") for record in records)
    for record in records:
        cell = table.needed(record, "value")
        above = table.columns[cell.column].unit
        units = (above, table.number(cell)[1], unit_text(record.text("unit")))
        # A column of units may state one only once; a unit after one number is that number's.
        for written in list(filter(None, units)) or ([] if beside else [""]):
            rows.setdefault(_named(written), record.row)
    if len(rows) > 1:
        (one, row), (other, other_row), *_ = rows.items()
        raise InputError(
            f"{table.path}: the units are mixed: {one or 'none'} in row {row},"
            f" and {other or 'none'} in row {other_row}"
        )
    return next(iter(rows), "")


def _standard_uncertainty(
    table: Table, uncertainties: Uncertainties, record: Record, value: Decimal, unit: str
) -> float:
    stated = uncertainties.of(record)
    if stated is None:
        raise InputError(f"{table.path}, row {record.row}: the uncertainty is blank")
    with table.at(stated.cell):
        if stated.amount <= 0:
            raise InputError(f"{quoted(stated.cell.text)} is no uncertainty: it must be above 0")
        own = _named(stated.unit)
        if own in ("", unit):
            amount = float(stated.amount)
        elif own == "%" and unit != "mol %":
            amount = float(stated.amount * abs(value) / 100)
        elif convertible(own, unit):
            amount = convert(stated.amount, own, unit, difference=True)
        else:
            raise InputError(f"the units are mixed: it is in {own}, the value in {unit or 'none'}")
    return amount / (stated.k or 1)


def _noting_absences(measurands: Sequence[Measurand]) -> list[Measurand]:
    everyone = {p.name.casefold() for measurand in measurands for p in measurand.participants}
    return [
        replace(m, notes=[f"Compared among the {count} of {len(everyone)} who measured it."])
        if (count := len(m.participants)) < len(everyone)
        else m
        for m in measurands
    ]
