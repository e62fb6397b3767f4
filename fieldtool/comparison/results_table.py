"""A comparison's participants, from a table of their results."""

import math
import re
import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from fieldtool.comparison.submission import Submission
from fieldtool.entry.dates import parse_date
from fieldtool.entry.tables import annotations, uncertainties
from fieldtool.entry.tables.choices import NO_CHOICES, Choices
from fieldtool.entry.tables.headers import Layout, vocabulary
from fieldtool.entry.tables.qualifiers import NO_NUMBER, UNIT_WORDS
from fieldtool.entry.tables.result_values import by_point, standard_uncertainty, unit_of
from fieldtool.entry.tables.summaries import is_summary, resemblance
from fieldtool.entry.tables.table import Record, Table
from fieldtool.entry.tables.table_reader import read_table
from fieldtool.entry.tables.uncertainties import Stated, Uncertainties
from fieldtool.errors import InputError
from fieldtool.messages import gettext, joined, listed
from fieldtool.model.figure import Figure, Part
from fieldtool.text import caseless, folded, quoted

_PARTS = ("u_base", "u_repeat", "u_transfer")
# Parts that are each stated to two digits add up to within this.
_ROUNDING = 0.1
_WORDS = annotations.WORDS | vocabulary({
    "participant": "laboratory lab lab_i учасник участник лабораторія лаборатория",
    "value": "result xi x_i measured_value measured_values measuredvalues значення значение"
    " результат виміряне_значення измеренное_значение",
    "dof": "degrees_of_freedom degreesoffreedom ступені_свободи ступені_вільності степени_свободы",
    "unit": UNIT_WORDS,
    "point": "dataset точка",
    "u_base": "",
    "u_repeat": "u_repeatability",
    "u_transfer": "",
    "traceable_to": "простежується_до прослеживается_до прослеживается_к",
})  # fmt: skip
_LAYOUT = Layout(
    uncertainties.recogniser(_WORDS),
    ("participant", "value", "standard_uncertainty", "expanded_uncertainty", "unit", "point"),
    lambda key: key in ("value", *uncertainties.KEYS, *_PARTS),
    any_unit=True,
    takes_uncertainty=lambda key: key == "value",
    labels=("participant",),
    needs={
        "participant": ["participant"],
        "value": ["value"],
        uncertainties.EITHER: ["u", "U", "u_base"],
    },
)
# "REF" or "Reference" alone may be a laboratory's name, and gets a warning when it votes.
_REFERENCE_VALUE = re.compile(
    r"(?:reference|ref)_value|(?:assigned|consensus|certified)(?:_value)?|[ks]?crv|x_?ref"
    r"|(?:опорне|еталонне|приписане)_значення|(?:опорное|эталонное|приписанное)_значение"
)


def read_results(
    path: Path, choices: Choices = NO_CHOICES, reference: str = ""
) -> list[Submission]:
    """A row such as "Reference value" is refused, unless it is the chosen `reference`."""
    table = read_table(path, _LAYOUT, choices=choices)
    table.refuse_repeats(but=annotations.KEYS)
    if not table.records:
        raise InputError(
            gettext(
                "{path}: a comparison needs two participants or more, and it has none", path=path
            )
        )
    _refuse_expanded_parts(table)
    _refuse_voting_reference(table, reference)
    stated, points = Uncertainties(table), by_point(table)
    visits: dict[tuple[str, str], tuple[str, list[Figure]]] = {}
    for point, records in points.items():
        unit = unit_of(table, records)
        for record, (name, day) in zip(records, _visits(table, records), strict=True):
            figure = _figure(table, stated, record, point, unit)
            visits.setdefault((caseless(name), day), (name, []))[1].append(figure)
    notes = [*table.notes, *stated.notes]
    if any((u := stated.of(r, r.get("value"))) and u.unit == "%" for r in table.records):
        notes.append(gettext("An uncertainty in % is relative, unless the value is itself in %."))
    if degrees := table.column("dof"):
        notes.append(
            gettext(
                "The degrees of freedom, under {header}, are not used.",
                header=quoted(degrees.header),
            )
        )
    if any(map(table.column, _PARTS[1:])) and not table.column("u_base"):
        notes.append(
            gettext(
                "The uncertainty is taken to include u_repeat and u_transfer; the rest is base."
            )
        )
    notes += (note for records in points.values() for note in _like_summaries(table, records))
    notes += dict.fromkeys(_remarks(table))
    sources = _traceability(table)
    first, *rest = (
        Submission(name, str(path), figures, date=day, traceable_to=sources.get(key, ""))
        for (key, day), (name, figures) in visits.items()
    )
    return [replace(first, notes=notes), *rest]


def _traceability(table: Table) -> dict[str, str]:
    """Whom each participant is traceable to, by its caseless name. One of its rows may say it."""
    sources: dict[str, str] = {}
    for record in table.records:
        cell, name = record.get("traceable_to"), record.text("participant")
        if cell is None or cell.text.casefold() in NO_NUMBER:
            continue
        earlier = sources.setdefault(caseless(name), cell.text)
        if caseless(earlier) != caseless(cell.text):
            raise InputError(
                gettext(
                    "{place}: {name} is traceable to {source} here, and to {earlier} above; a"
                    " participant has one source, at every point",
                    place=table.where(cell),
                    name=name,
                    source=cell.text,
                    earlier=earlier,
                )
            )
    return sources


def _refuse_expanded_parts(table: Table) -> None:
    unused_k = table.column("k") and not (table.column("U") or table.attached)
    for column in filter(None, map(table.column, _PARTS)):
        if column.name.startswith("U") or column.coverage or unused_k:
            raise InputError(
                gettext(
                    "{path}: column {header} could be expanded; give the standard uncertainty,"
                    " under {key}, with no k",
                    path=table.path,
                    header=quoted(column.header),
                    key=column.key,
                )
            )


def _refuse_voting_reference(table: Table, reference: str) -> None:
    for cell in (table.needed(record, "participant") for record in table.records):
        chosen = cell.text.casefold() == reference.strip().casefold()
        if _REFERENCE_VALUE.fullmatch(folded(cell.text)) and not chosen:
            raise InputError(
                gettext(
                    "{place}: {name} would vote as a laboratory; remove the row, or compare with"
                    " it: --reference {argument}",
                    place=table.where(cell),
                    name=quoted(cell.text),
                    argument=shlex.quote(cell.text),
                )
            )


def _remarks(table: Table) -> Iterator[str]:
    for record in table.records:
        text = annotations.annotation(record)
        # A day alone is kept with its row.
        if text and not (text == record.text("date") and _day(table, record, needed=False)):
            yield joined(": ", [record.text("participant"), text])


def _like_summaries(table: Table, records: Sequence[Record]) -> Iterator[str]:
    """A laboratory may well find the mean of the others, so figures alone give only a notice."""
    values = [table.number(table.needed(record, "value"))[0] for record in records]
    for index, record in enumerate(records[2:], 2):
        name = table.needed(record, "participant")
        extreme = is_summary(name.text, extremes=True)
        if extreme and values[index] in (min(values[:index]), max(values[:index])):
            raise InputError(
                gettext(
                    "{place}: {name} looks like a summary of the other rows; remove the row, or"
                    " name it otherwise",
                    place=table.where(name),
                    name=quoted(name.text),
                )
            )
    statistic = resemblance(values[-1:], [values[:-1]], chance=0.05)
    last = records[-1].text("participant")
    if statistic == "mean":
        yield gettext(
            "{name} has the mean of the values before it, and counts as a participant.", name=last
        )
    elif statistic == "sum":
        yield gettext(
            "{name} has the sum of the values before it, and counts as a participant.", name=last
        )


def _visits(table: Table, records: Sequence[Record]) -> Iterator[tuple[str, str]]:
    """Each row's name and day. A name is repeated at a point only on another day."""
    cells = [table.needed(record, "participant") for record in records]
    counts = Counter(caseless(table.label(cell)) for cell in cells)
    places: dict[str, dict[str, str]] = {}
    for record, cell in zip(records, cells, strict=True):
        name, place = table.label(cell), table.place(record)
        day = _day(table, record, needed=counts[caseless(name)] > 1)
        earlier = places.setdefault(caseless(name), {})
        if earlier and (not day or day in earlier or "" in earlier):
            other = earlier.get(day) or next(iter(earlier.values()))
            raise InputError(
                gettext(
                    "{place}: {name} is there twice; see {other}. If it measured again, give each"
                    " row its own date",
                    place=table.where(cell),
                    name=name,
                    other=other,
                )
            )
        earlier[day] = place
        yield name, day


def _day(table: Table, record: Record, *, needed: bool) -> str:
    """A date that cannot be read is only a remark, unless it must tell two visits apart."""
    cell = record.get("date")
    try:
        return parse_date(re.sub(r"[ T]\d\d?:\d\d.*", "", cell.text)).isoformat() if cell else ""
    except InputError as error:
        if cell and needed:
            raise InputError(
                gettext("{place}: {problem}", place=table.where(cell), problem=error)
            ) from None
        return ""


def _figure(
    table: Table, stated: Uncertainties, record: Record, point: str | None, unit: str
) -> Figure:
    value, _ = table.number(table.needed(record, "value"))

    def part(key: str) -> float:
        cell = record.get(key)
        if cell is None:
            return 0.0
        amount, written = table.number(cell)
        if not amount:
            return 0.0
        return standard_uncertainty(table, Stated(cell, amount, written, None), value, unit)

    base, repeat, transfer = map(part, _PARTS)
    own = stated.of(record, record.get("value"))
    place = listed([str(table.path), table.place(record)])
    if own is None and not base:
        raise InputError(gettext("{place}: the uncertainty is blank", place=place))
    if own is not None:
        u = standard_uncertainty(table, own, value, unit)
        if base and not math.isclose(u, math.hypot(base, repeat, transfer), rel_tol=_ROUNDING):
            raise InputError(
                gettext(
                    "{place}: u_base, u_repeat and u_transfer do not add up to its u", place=place
                )
            )
        if not base and u <= math.hypot(repeat, transfer):
            raise InputError(
                gettext(
                    "{place}: its u leaves nothing beside u_repeat and u_transfer; name it u_base",
                    place=place,
                )
            )
        if not base:
            base = math.sqrt(u**2 - repeat**2 - transfer**2) if repeat or transfer else u
    parts = {"stated": Part(base)}
    return Figure(
        "value",
        gettext("Value"),
        point,
        unit,
        float(value),
        parts,
        u_repeat=repeat,
        u_transfer=transfer,
    )
