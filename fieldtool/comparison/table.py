"""A comparison's participants, from a table of their results."""

import re
import shlex
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from fieldtool.comparison.participants import Field, Measurand, Participant
from fieldtool.entry import annotations, uncertainties
from fieldtool.entry.headers import RELATIVE_PERCENT, Layout, unit_text, vocabulary
from fieldtool.entry.qualifiers import UNIT_WORDS
from fieldtool.entry.reading import read_table
from fieldtool.entry.summaries import IS_A_SUMMARY, is_summary, resemblance
from fieldtool.entry.table import Record, Table
from fieldtool.entry.uncertainties import Stated, Uncertainties
from fieldtool.entry.units import convert, convertible, is_unit, parse_unit
from fieldtool.errors import InputError
from fieldtool.text import folded, quoted

_WORDS = annotations.WORDS | vocabulary({
    "participant": "laboratory lab учасник участник лабораторія лаборатория",
    "value": "result значення значение результат",
    "unit": UNIT_WORDS,
    "point": "dataset точка",
})  # fmt: skip
_LAYOUT = Layout(
    uncertainties.recogniser(_WORDS),
    ("participant", "value", "standard_uncertainty", "expanded_uncertainty", "unit", "point"),
    lambda key: key in ("value", *uncertainties.KEYS),
    any_unit=True,
    takes_uncertainty=lambda key: key == "value",
    labels=("participant",),
)
_REFERENCE_VALUE = re.compile(
    r"(?:reference|ref|assigned|consensus|certified)(?:_value)?|[ks]?crv|x_?ref"
    r"|(?:опорне|еталонне|приписане)_значення|(?:опорное|эталонное|приписанное)_значение"
)


def from_table(
    path: Path, ignore: Collection[str] = (), sheet: str | None = None, reference: str = ""
) -> Field:
    """A row such as "Reference value" is refused, unless it is the chosen `reference`."""
    table = read_table(path, _LAYOUT, ignore=ignore, sheet=sheet)
    table.refuse_repeats(but=annotations.KEYS)
    table.require("participant", "value")
    if not (table.column("u") or table.column("U") or table.attached):
        raise InputError(f"{path} has no column u (standard uncertainty) or U (expanded)")
    _refuse_voting_reference(table, reference)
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
    if any((u := stated.of(r, r.get("value"))) and u.unit == "%" for r in table.records):
        notes.append("An uncertainty in % is relative, unless the value is itself in %.")
    notes += (note for records in points.values() for note in _like_summaries(table, records))
    names = [record.text("participant") for record in table.records]
    said = zip(names, map(annotations.annotation, table.records), strict=True)
    notes += dict.fromkeys(f"{name}: {text}" for name, text in said if text)
    return Field(_noting_absences(measurands), notes)


def _refuse_voting_reference(table: Table, reference: str) -> None:
    for cell in (table.needed(record, "participant") for record in table.records):
        chosen = cell.text.casefold() == reference.strip().casefold()
        if _REFERENCE_VALUE.fullmatch(folded(cell.text)) and not chosen:
            raise InputError(
                f"{table.where(cell)}: {quoted(cell.text)} would vote as a laboratory; remove the"
                f" row, or compare with it: --reference {shlex.quote(cell.text)}"
            )


def _like_summaries(table: Table, records: Sequence[Record]) -> Iterator[str]:
    """A laboratory may well find the mean of the others, so figures alone give only a notice."""
    values = [table.number(table.needed(record, "value"))[0] for record in records]
    for index, record in enumerate(records[2:], 2):
        name = table.needed(record, "participant")
        extreme = is_summary(name.text, extremes=True)
        if extreme and values[index] in (min(values[:index]), max(values[:index])):
            raise InputError(f"{table.where(name)}: {quoted(name.text)} {IS_A_SUMMARY}")
    statistic = resemblance(values[-1:], [values[:-1]], chance=0.05)
    if statistic in ("mean", "sum"):
        last = records[-1].text("participant")
        yield f"{last} has the {statistic} of the values before it, and counts as a participant."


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
    places: dict[str, str] = {}
    for record in records:
        cell, place = table.needed(record, "participant"), table.place(record)
        name = table.label(cell)
        if (first := places.setdefault(name.casefold(), place)) != place:
            raise InputError(f"{table.where(cell)}: {name} is there twice; see {first}")
        value, _ = table.number(table.needed(record, "value"))
        if (own := stated.of(record, record.get("value"))) is None:
            raise InputError(f"{table.path}, {place}: the uncertainty is blank")
        u = _standard_uncertainty(table, own, value, unit)
        participants.append(Participant(name, float(value), u))
    return Measurand("value", f"Value, {point}" if point else "Value", point, unit, participants)


def _named(written: str) -> str:
    """The tool's own name for a unit that it knows, so that two spellings are one."""
    # Any field's results may come here: to others, F is a farad and MV a megavolt.
    return parse_unit(written) if written[1:] and is_unit(written, any_case=False) else written


def _unit(table: Table, records: Sequence[Record]) -> str:
    """The one unit of a point's values, wherever it is written."""
    places: dict[str, str] = {}
    beside = any(record.get("unit") for record in records)
    for record in records:
        cell = table.needed(record, "value")
        above = table.column_of(cell).unit
        units = (above, table.number(cell)[1], unit_text(record.text("unit")))
        # A column of units may state one only once; a unit after one number is that number's.
        for written in list(filter(None, units)) or ([] if beside else [""]):
            places.setdefault(_named(written), table.place(record))
    if len(places) > 1:
        (one, place), (other, other_place), *_ = places.items()
        raise InputError(
            f"{table.path}: the units are mixed: {one or 'none'} in {place},"
            f" and {other or 'none'} in {other_place}"
        )
    return next(iter(places), "")


def _standard_uncertainty(table: Table, stated: Stated, value: Decimal, unit: str) -> float:
    with table.at(stated.cell):
        if stated.amount <= 0:
            raise InputError(f"{quoted(stated.cell.text)} is no uncertainty: it must be above 0")
        own = _named(stated.unit)
        if own == "%" and not unit and table.column_of(stated.cell).key == "value":
            raise InputError(
                "the % may be the value's unit too; write (1.2 ± 0.1) %, or use a column U"
            )
        if own in ("", unit):
            amount = float(stated.amount)
        elif own == RELATIVE_PERCENT or (own == "%" and unit != "mol %"):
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
