"""What a report finds: its results and the method's own checks."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from fieldtool.entry.units import symbol
from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.messages import Message, Reader, gettext, joined, listed, ngettext, worded
from fieldtool.model.outcome import Check, Result, Status, at_point
from fieldtool.report import wording
from fieldtool.report.content.charts import plot_chart
from fieldtool.report.content.conditions import point_conditions, reference_conditions
from fieldtool.report.content.document import Block, Charts, Row, Table, Text
from fieldtool.uncertainty.rounding import to_place_of

SCOPE = gettext("The results relate only to the item named, as it was when measured.")
CHECKS_HEADING = gettext("Checks of the measurement")
UNCERTAINTY = gettext(
    "The figure after ± is the expanded uncertainty U: the standard uncertainty times the coverage"
    " factor k, evaluated after JCGM 100 (the GUM)."
)
# Apart from the words of conformity, which are pass and fail.
FINDINGS = {
    Status.OK: gettext("met"),
    Status.NOTE: gettext("note"),
    Status.WARNING: gettext("warning"),
    Status.FAIL: gettext("not met"),
}


def result_blocks(
    evaluation: Evaluation, remarks: Sequence[str], *, charted: bool = True
) -> list[Block]:
    results = evaluation.results
    if not results:
        return [Text(gettext("There is no result yet."))]
    rows = [
        Row(
            (
                full_title(evaluation, result),
                Text(result.statement, "statement"),
                result.coverage,
                _also(evaluation, result),
            )
        )
        for result in results
    ]
    also = gettext("Further figures") if any(row.cells[-1] for row in rows) else ""
    under: list[str | Text] = [
        *(Text(words, "strong") for words in _reference_words(evaluation)),
        *filter(None, [joined(" ", definitions(evaluation))]),
        joined(" ", [SCOPE, UNCERTAINTY]),
        *dict.fromkeys(filter(None, map(rounding_words, results))),
        *remarks,
    ]
    table = Table(
        (gettext("Quantity"), gettext("Result"), gettext("Coverage"), also),
        rows,
        "<==<",
        "",
        under,
        "results",
    )
    curve = evaluation.plot(None) if charted else None
    return [table, Charts([plot_chart(curve, curve.title)])] if curve and curve.bars else [table]


def full_title(evaluation: Evaluation, result: Result) -> str:
    return at_point(evaluation.method.presentation.full_name(result.output), result.point)


def definitions(evaluation: Evaluation) -> list[str]:
    """Of the results that there are."""
    reported = {result.name for result in evaluation.results}
    defined = evaluation.method.presentation.definitions
    return [words for name, words in defined.items() if name in reported]


def _also(evaluation: Evaluation, result: Result) -> str:
    statements = (result.statement_in(unit) for unit in result.output.other_units)
    whole = (Message(_unbroken, each) for each in statements)
    where = map(str, point_conditions(evaluation, result))
    return joined("; ", [*whole, *where, result.remark])


def _unbroken(reader: Reader, statement: str) -> str:
    return worded(statement, reader).replace(" ", "\N{NO-BREAK SPACE}")


def _reference_words(evaluation: Evaluation) -> Iterator[str]:
    method = evaluation.method
    if method.reference_conditions is None:
        return
    gas = method.reference_conditions.gas
    points: dict[str, dict[str, None]] = {}
    for result in evaluation.results:
        conditions = listed(map(str, reference_conditions(method, result)))
        points.setdefault(conditions, {})[result.point or wording.NO_POINT] = None
    for conditions, labels in points.items():
        if len(points) == 1:
            yield gettext(
                "Reference conditions, for the {gas}: {conditions}.", gas=gas, conditions=conditions
            )
        else:
            yield gettext(
                "Reference conditions at {points}, for the {gas}: {conditions}.",
                points=listed(labels),
                gas=gas,
                conditions=conditions,
            )


def rounding_words(result: Result) -> str:
    """Why a statement is not simply the mean, where it is not."""
    if result.output.rounding is None or to_place_of(result.value, result.U) in result.statement:
        return ""
    run, mean = result.output.rounding
    return gettext(
        "The method rounds each run to {run} and their mean to {mean} {unit}."
        " Other figures are from the unrounded mean.",
        run=run,
        mean=mean,
        unit=symbol(result.unit),
    )


def reservations(evaluation: Evaluation) -> Iterator[str]:
    """For the head of the first page."""
    if evaluation.missing:
        yield gettext("INCOMPLETE: some inputs are missing; see Checks of the measurement")
    if failed := sum(check.status is Status.FAIL for check in evaluation.checks):
        yield gettext(
            "RESERVATION: the measurement does not meet {count} of its method's checks; see Checks"
            " of the measurement",
            count=failed,
        )
    if doubted := {doubt.entry for doubt in evaluation.doubts}:
        yield ngettext(
            "DOUBTED: {n} value, neither amended nor confirmed; see Checks of the measurement",
            "DOUBTED: {n} values, neither amended nor confirmed; see Checks of the measurement",
            len(doubted),
        )


def open_checks(evaluation: Evaluation) -> list[Check]:
    """Those that a customer must see: what is not met, each warning, and each doubted value."""
    return [check for check in evaluation.checks if check.entry or not check.passed]


def open_check_blocks(evaluation: Evaluation) -> list[Block]:
    about = gettext(
        "These are the method's checks on how the work was done. They do not judge the item."
    )
    table = check_blocks(evaluation, open_checks(evaluation))
    if evaluation.missing:
        lacking = zip(wording.missing_words(evaluation), evaluation.missing.values(), strict=True)
        missing = (
            gettext("{label} (from run {run})", label=label, run=run) if run else label
            for label, run in lacking
        )
        return [Text(gettext("Missing: {inputs}.", inputs=listed(missing)), "fail"), *table]
    if not table:
        return [
            Text(
                gettext(
                    "No input is missing, and the measurement meets each of its method's checks."
                )
            )
        ]
    return [Text(about, "lead"), *table]


def check_blocks(evaluation: Evaluation, checks: Sequence[Check]) -> list[Block]:
    rows = []
    # Those of no point come first, so that they stand under no point's heading.
    for point, own in groupby(sorted(checks, key=_has_point), lambda check: check.point):
        if point is not None:
            rows.append(Row([joined(" ", [evaluation.method.point_label, point])], "group"))
        rows += (
            Row(
                (
                    Text(FINDINGS[c.status], c.status.value),
                    c.message,
                    _rule(evaluation, c),
                )
            )
            for c in own
        )
    return (
        [Table((gettext("Check"), gettext("Finding"), gettext("Rule")), rows, "=<<")]
        if rows
        else []
    )


def _rule(evaluation: Evaluation, check: Check) -> str:
    """A rule is worded as what holds in good work, which must not be read as what was found."""
    rule = evaluation.rule(check)
    return rule if check.status is Status.OK else gettext("Expected: {rule}", rule=rule)


def _has_point(check: Check) -> bool:
    return check.point is not None
