"""A comparison as plain text, with each d and its U drawn beside it."""

from collections.abc import Iterator, Sequence

from fieldtool.comparison.compare import ComparedPoint, Comparison, Equivalence, Pair
from fieldtool.entry.units import with_unit
from fieldtool.text import columns
from fieldtool.uncertainty.rounding import to_place_of, two_digits

_PAIRS_LISTED = 45


def reference_words(point: ComparedPoint) -> str:
    reference = point.reference
    if reference is None:
        return "no reference value"
    value = with_unit(to_place_of(reference.value, reference.u), point.measurand.unit)
    test = f"chi-squared {reference.chi2:.4g}, p {reference.p:.2g}"
    return f"reference {value}, u {two_digits(reference.u)}; {test}"


def title(point: ComparedPoint, comparison: Comparison) -> str:
    return f"{point.measurand.label}: {reference_words(point)} ({comparison.reference})"


def participant_cells(row: Equivalence) -> tuple[str, ...]:
    """Name, value, u, d, U_d, En and verdict."""
    scale = row.U_d or row.u
    return (
        row.name,
        to_place_of(row.value, row.u),
        two_digits(row.u),
        "" if row.d is None else to_place_of(row.d, scale),
        two_digits(row.U_d) if row.U_d else "",
        "" if row.En is None else f"{row.En:+z.2f}",
        row.verdict or ("reference" if row.in_reference else ""),
    )


PARTICIPANT_HEADS = ("participant", "value", "u", "d", "U_d", "En", "verdict")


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
    if len(point.pairs) <= _PAIRS_LISTED:
        return point.pairs, []
    largest = sorted(point.pairs, key=lambda pair: -abs(pair.En))[:_PAIRS_LISTED]
    return largest, [
        f"These have the largest |En| of {len(point.pairs)} pairs; JSON and CSV have all."
    ]


def pair_lines(point: ComparedPoint, width: int = 200) -> list[str]:
    pairs, note = listed_pairs(point)
    rows = [
        (f"{p.first} − {p.second}", to_place_of(p.d, p.U_d), two_digits(p.U_d), f"{p.En:+z.2f}")
        for p in pairs
    ]
    lines = columns([("pair", "d", "U_d", "En"), *rows], "<>>>")
    if max(map(len, lines)) > width:
        # The figures first, so that only the names can be cut.
        lines = columns([("d", "U_d", "En", "pair"), *((*row[1:], row[0]) for row in rows)], ">>><")
    return lines + note


def comparison_text(comparison: Comparison) -> Iterator[str]:
    for point in comparison.points:
        yield title(point, comparison)
        yield ""
        rows = point.participants
        yield from columns([PARTICIPANT_HEADS, *map(participant_cells, rows)], "<>>>>><")
        if point.reference:
            bars = zip((row.name for row in rows), interval_bars(rows, 48), strict=True)
            yield from ("", *columns([("", "d ± U_d"), *bars], "<<"))
        yield from ("", *pair_lines(point), "", *point.notes)
        if point.notes:
            yield ""
    yield from comparison.notes
    yield f"Verdict: {comparison.rule}."
