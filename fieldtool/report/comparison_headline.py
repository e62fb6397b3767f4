"""What a reader of a comparison must know first, in the text, on the screen and on page 1."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fieldtool.comparison.compare import Comparison
from fieldtool.comparison.compared_point import MOST_FOR_SUBSET, ComparedPoint, worst_verdict
from fieldtool.messages import gettext, in_capitals, joined, listed, ngettext, pgettext
from fieldtool.text import first_of

_NAMED = 4
_NO_VERDICT = "no verdict"
VERDICTS = {
    "pass": pgettext("comparison", "pass"),
    "fail": pgettext("comparison", "fail"),
    "inconclusive": gettext("inconclusive"),
    _NO_VERDICT: gettext("no verdict"),
}


class Statement(NamedTuple):
    words: str
    # A verdict, or "warning".
    standing: str = "warning"


def headline(comparison: Comparison) -> list[Statement]:
    """The verdict, and all that limits it."""
    verdict, points = comparison.verdict, comparison.points
    if verdict is None:
        return [
            Statement(gettext("No verdict yet: no two participants have a point in common."), "")
        ]
    if any(point.inconsistent for point in points):
        found = list(_of_inconsistent_results(comparison))
    else:
        found = [Statement(_verdict_words(points), verdict)]
    return [*found, *map(Statement, _drift(points)), *map(Statement, _uncompared(comparison))]


def warnings(comparison: Comparison) -> list[str]:
    """Each with the option that settles it."""
    return [joined(" ", [warning(each.doubt), each.by_command]) for each in comparison.cautions]


def warning(doubt: str) -> str:
    return gettext("Warning: {doubt}", doubt=doubt)


def against_subsets(comparison: Comparison) -> list[ComparedPoint]:
    """Every point, judged by its largest consistent subset; none if that would add nothing."""
    if not any(point.subset and point.subset.reference for point in comparison.points):
        return []
    return [point.subset or point for point in comparison.points]


def _of_inconsistent_results(comparison: Comparison) -> Iterator[Statement]:
    points = comparison.points
    if comparison.field.checks_stability:
        words = gettext("INCONSISTENT: the visits do not agree within their scatter.")
    elif comparison.reference == "weighted":
        words = gettext(
            "INCONSISTENT: the results do not agree within their uncertainties, so this reference"
            " value, their weighted mean, is unsound."
        )
    else:
        words = gettext(
            "INCONSISTENT: the results do not agree within their uncertainties, so this reference"
            " value may be unsound."
        )
    yield Statement(_located(words, [point for point in points if point.inconsistent], points))
    words = gettext("Against this reference value, {verdict}", verdict=_verdict_words(points))
    yield Statement(words, comparison.verdict or "")
    if any(point.inconsistent and point.subset is None for point in points):
        yield Statement(
            gettext(
                "No consistent subset is sought among over {most} who vote.", most=MOST_FOR_SUBSET
            )
        )
    elif subsets := against_subsets(comparison):
        verdict = _verdict_words(subsets)
        words = gettext("Against the largest consistent subset, {verdict}", verdict=verdict)
        yield Statement(words, worst_verdict(subsets) or "")
    else:
        yield Statement(gettext("There is no consistent subset, so nothing shows who is at fault."))


def _verdict_words(points: Sequence[ComparedPoint]) -> str:
    """The worst verdict, with those whom it rests on."""
    if worst_verdict(points) == "pass":
        return ngettext(
            "PASS: every participant, at {n} point",
            "PASS: every participant, at {n} points",
            len(points),
        )
    found: dict[str, dict[str, None]] = {"fail": {}, "inconclusive": {}, _NO_VERDICT: {}}
    for point in points:
        for row in point.participants:
            is_reference = point.reference and row.En is None and not row.verdict
            if row.verdict != "pass" and not is_reference:
                found[row.verdict or _NO_VERDICT][row.name] = None
    parts = (
        joined(": ", [in_capitals(VERDICTS[verdict]), joined("; ", names)])
        for verdict, names in found.items()
        if names
    )
    return joined(". ", parts)


def _drift(points: Sequence[ComparedPoint]) -> Iterator[str]:
    if unknown := [point for point in points if not point.drift_is_known]:
        yield _located(
            gettext("The drift is unknown, since nobody measured twice."), unknown, points
        )


def _uncompared(comparison: Comparison) -> Iterator[str]:
    if uncompared := comparison.field.uncompared:
        yield gettext("Not compared: {results}.", results=listed(uncompared))
    missed: dict[str, list[ComparedPoint]] = {}
    for point in comparison.points:
        present = {row.name for row in point.participants}
        for name in comparison.field.names:
            if name not in present:
                missed.setdefault(name, []).append(point)
    if len(missed) > _NAMED:
        yield ngettext(
            "{n} participant is not compared at every point.",
            "{n} participants are not compared at every point.",
            len(missed),
        )
        return
    for name, points in missed.items():
        yield gettext("Not compared for {name}: {points}.", name=name, points=_point_names(points))


def _located(sentence: str, some: Sequence[ComparedPoint], points: Sequence[ComparedPoint]) -> str:
    """With the points that it holds for, unless those are all."""
    if len(some) == len(points):
        return sentence
    return joined(" ", [sentence, gettext("That holds for {points}.", points=_point_names(some))])


def _point_names(points: Sequence[ComparedPoint]) -> str:
    names = []
    for measurand in (point.measurand for point in points):
        # A table's results have no name but their point's.
        if measurand.name == "value" and measurand.point:
            names.append(measurand.point)
        else:
            names.append(measurand.label)
    return first_of(names, _NAMED)
