"""A comparison as plain text, with each d and its U drawn beside it."""

import math
from collections.abc import Iterator, Sequence

from fieldtool.comparison.circuit import Circuit, setting
from fieldtool.comparison.compare import Comparison
from fieldtool.comparison.compared_point import ComparedPoint, Equivalence, Pair
from fieldtool.entry.units import with_unit
from fieldtool.errors import FieldtoolError
from fieldtool.messages import gettext, joined, listed, pgettext, shown
from fieldtool.report.aligned import aligned
from fieldtool.report.comparison_headline import (
    VERDICTS,
    against_subsets,
    headline,
    warning,
    warnings,
)
from fieldtool.session.comparisons.on_site import Counterparts
from fieldtool.session.session import Session
from fieldtool.text import columns
from fieldtool.uncertainty.rounding import to_place_of, two_digits

_PAIRS_LISTED, _POINTS_ACROSS = 45, 4
_BAR_WIDTH = 48
_REFERENCES = {
    "weighted": pgettext("reference value", "weighted"),
    "consistent-subset": pgettext("reference value", "consistent-subset"),
    "dersimonian-laird": pgettext("reference value", "dersimonian-laird"),
}
PARTICIPANT_HEADS = (
    gettext("participant"),
    gettext("value"),
    "u",
    "d",
    "U_d",
    "En",
    gettext("verdict"),
)
PAIR_HEADS = (gettext("pair"), "d", "U_d", "En")


def reference_words(point: ComparedPoint) -> str:
    reference = point.reference
    if reference is None:
        return gettext("no reference value")
    return gettext(
        "reference {value}, u {u}; chi-squared {chi2:.4g}, p {p:.2g}",
        value=with_unit(to_place_of(reference.value, reference.u), point.measurand.unit),
        u=two_digits(reference.u),
        chi2=reference.chi2,
        p=reference.p,
    )


def reference_name(comparison: Comparison) -> str:
    """Of the kind of mean, or of the participant that gives the reference value."""
    return _REFERENCES.get(comparison.reference, comparison.reference)


def title(point: ComparedPoint, comparison: Comparison) -> str:
    return gettext(
        "{result}: {reference} ({how})",
        result=point.measurand.label,
        reference=reference_words(point),
        how=reference_name(comparison),
    )


def participant_cells(row: Equivalence) -> tuple[str, ...]:
    """Name, value, u, d, U_d, En and verdict."""
    scale = row.U_d or row.u
    return (
        row.name,
        to_place_of(row.value, row.u),
        two_digits(row.u),
        "" if row.d is None else to_place_of(row.d, scale),
        two_digits(row.U_d) if row.U_d else "",
        "" if row.En is None else shown(row.En, "+z.2f"),
        _verdict_and_warning(row),
    )


def _verdict_and_warning(row: Equivalence) -> str:
    if row.warnings:
        return gettext("{verdict}, warning", verdict=_verdict(row))
    return _verdict(row)


def _verdict(row: Equivalence) -> str:
    if row.verdict:
        return VERDICTS[row.verdict]
    if row.d is None:
        return ""
    return pgettext("comparison", "reference") if row.En is None else gettext("withheld")


def interval_bars(rows: Sequence[Equivalence], width: int) -> list[str]:
    """Each d ± U_d on one scale, with zero as an upright line."""
    spans = [((row.d or 0.0), (row.U_d or 0.0)) for row in rows]
    low = min(0.0, *(d - U for d, U in spans))
    size = max(0.0, *(d + U for d, U in spans)) - low or 1.0

    def column(value: float) -> int:
        return round((value - low) / size * (width - 1))

    bars = []
    for d, U in spans:
        left, right, cells = column(d - U), column(d + U), [" "] * width
        cells[left : right + 1] = "─" * (right - left + 1)
        cells[left], cells[right] = "├", "┤"
        cells[column(0)] = "┼" if d - U <= 0 <= d + U else "│"
        cells[column(d)] = "●"
        bars.append("".join(cells))
    return bars


def listed_pairs(point: ComparedPoint) -> tuple[Sequence[Pair], list[str]]:
    """As many pairs as anyone would read, and a note if that is not all."""
    pairs = point.pairs
    if len(pairs) <= _PAIRS_LISTED:
        return pairs, []
    largest = sorted(pairs, key=lambda pair: -abs(pair.En))[:_PAIRS_LISTED]
    note = gettext(
        "These have the largest |En| of {count} pairs; JSON and CSV have all.", count=len(pairs)
    )
    return largest, [note]


def pair_figures(pair: Pair) -> tuple[str, str, str]:
    """Its d, U_d and En."""
    return to_place_of(pair.d, pair.U_d), two_digits(pair.U_d), shown(pair.En, "+z.2f")


def pair_lines(point: ComparedPoint, width: int = 200) -> list[str]:
    pairs, note = listed_pairs(point)
    rows = [PAIR_HEADS, *((f"{p.first} − {p.second}", *pair_figures(p)) for p in pairs)]
    lines = aligned(rows, "<>>>")
    if max(map(len, lines)) > width:
        # The figures first, so that only the names can be cut.
        lines = aligned([(*row[1:], row[0]) for row in rows], ">>><")
    return lines + note


Column = tuple[str, ComparedPoint]


def overviews(comparison: Comparison) -> list[tuple[str, list[Column]]]:
    """Each table of participants by points, with the words of its corner."""
    points, subsets = comparison.points, against_subsets(comparison)
    own = gettext("En and verdict")
    if len(points) == 1 and subsets:
        beside = [
            (gettext("This reference"), points[0]),
            (gettext("Consistent subset"), subsets[0]),
        ]
        return [(own, beside)]
    measurands = [point.measurand for point in points]
    one_result = len({each.name for each in measurands if each.point}) == 1
    heads = [each.point if one_result and each.point else each.label for each in measurands]
    tables = {own: points, gettext("Against the consistent subset"): subsets}
    return [
        (corner, list(zip(heads, found, strict=True))) for corner, found in tables.items() if found
    ]


def needs_overview(comparison: Comparison) -> bool:
    """Whether it says more than a single point's own table does."""
    if len(comparison.points) > 1 or comparison.excluded or comparison.sources:
        return True
    return bool(against_subsets(comparison))


def overview(
    comparison: Comparison, corner: str, across: Sequence[Column]
) -> list[list[tuple[str, str]]]:
    """Participants by points, under a row of heads. Each cell has its words and its verdict."""

    def cell(row: Equivalence | None) -> tuple[str, str]:
        if row is None:
            return "-", ""
        *_, ratio, verdict = participant_cells(row)
        return joined(" ", [ratio, verdict]) or gettext("no verdict"), row.verdict or ""

    rows = [[(corner, ""), *((head, "") for head, _ in across)]]
    for number, name in enumerate(comparison.field.names, 1):
        label = f"{number} {name}"
        if name in comparison.sources:
            label = gettext("{participant} (traceable)", participant=label)
        elif name in comparison.excluded:
            label = gettext("{participant} (excluded)", participant=label)
        rows.append([(label, ""), *(cell(point.row(name)) for _, point in across)])
    return rows


def point_notes(point: ComparedPoint) -> list[str]:
    """Its own, and where its results are inconsistent, those of its largest consistent subset."""
    subset = point.subset
    if subset is None:
        return list(point.notes)
    notes = [*point.notes, *subset.notes]
    if subset.reference:
        notes.append(gettext("That subset gives {reference}.", reference=reference_words(subset)))
    return notes


def rule_words(comparison: Comparison) -> str:
    return gettext("The rule for each participant's verdict is: {rule}.", rule=comparison.rule)


def in_groups(points: Sequence[Column], most: int) -> list[Sequence[Column]]:
    """As few as will do, all about as large."""
    size = math.ceil(len(points) / math.ceil(len(points) / most)) if points else 1
    return [points[start : start + size] for start in range(0, len(points), size)]


def parts_words(point: ComparedPoint) -> str:
    if not (point.u_transfer or point.u_drift):
        return ""
    transfer, drift = two_digits(point.u_transfer), two_digits(point.u_drift)
    if point.u_drift > point.u_transfer:
        return gettext("u_drift {drift}", drift=drift)
    if point.u_drift:
        return gettext(
            "u_transfer {transfer}, of which drift {drift}", transfer=transfer, drift=drift
        )
    return gettext("u_transfer {transfer}", transfer=transfer)


def comparison_text(comparison: Comparison) -> Iterator[str]:
    yield from (statement.words for statement in headline(comparison))
    yield from (*warnings(comparison), "")
    for corner, whole in overviews(comparison) if needs_overview(comparison) else ():
        for across in in_groups(whole, _POINTS_ACROSS):
            table = ([words for words, _ in row] for row in overview(comparison, corner, across))
            yield from (*columns(table, "<" * (len(across) + 1)), "")
    for point in comparison.points:
        yield from (title(point, comparison), *filter(None, [parts_words(point)]), "")
        rows = point.participants
        yield from columns([PARTICIPANT_HEADS, *map(participant_cells, rows)], "<>>>>><")
        if notes := point_notes(point):
            yield from ("", *notes)
        if point.reference:
            bars = zip((row.name for row in rows), interval_bars(rows, _BAR_WIDTH), strict=True)
            yield from ("", *columns([("", "d ± U_d"), *bars], "<<"))
        yield from ("", *pair_lines(point), "")
    yield from comparison.notes
    yield rule_words(comparison)


def record_text(record: Session) -> Iterator[str]:
    if pilot := setting(record.state, "pilot"):
        yield gettext("Pilot: {pilot}", pilot=pilot)
    yield from comparison_text(Circuit.of(record.state).so_far())


def standing_lines(session: Session) -> list[str]:
    """For before sealing. A comparison that cannot be read is said so, and stops nothing."""
    if session.is_comparison:
        comparison = Circuit.of(session.state).so_far()
        doubts = (warning(caution.doubt) for caution in comparison.cautions)
        return [*(statement.words for statement in headline(comparison)), *doubts]
    try:
        if (counterparts := Counterparts.followed_by(session)) is None:
            return []
        lines = [str(each) for each in counterparts.standings(session)]
    except FieldtoolError as error:
        return [gettext("Not compared: {error}", error=error)]
    if not lines:
        lines.append(gettext("no point in common yet"))
    if left := counterparts.unmeasured(session):
        lines.append(gettext("NOT MEASURED here: {points}", points=listed(left)))
    name = counterparts.name
    return [gettext("Against {name}, {standing}", name=name, standing=line) for line in lines]
