"""The report of one session, as a calibration laboratory issues it."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby

from fieldtool.entry.units import symbol, with_unit
from fieldtool.evaluation.evaluator import Evaluation
from fieldtool.methods.common import CALIBRATION_DATE, DETAILS
from fieldtool.model.outcome import Result, Status
from fieldtool.model.quantity import Quantity
from fieldtool.record.state import MEASUREMENT_DATE, SESSION, State
from fieldtool.report import history, wording
from fieldtool.report.budgets import MonteCarloCheck, budget_blocks, check_by_monte_carlo, doubts
from fieldtool.report.document import Block, Document, Fields, Row, Table, Text, detail
from fieldtool.report.runs import run_blocks
from fieldtool.report.traceability import traceability_blocks
from fieldtool.session.session import Session
from fieldtool.text import counted
from fieldtool.uncertainty.conformity import DECISION_RULES
from fieldtool.uncertainty.rounding import to_place_of

_DETAILS = (*DETAILS, CALIBRATION_DATE)


def session_document(session: Session, issued: date, trials: int | None) -> Document:
    evaluation, state = session.evaluate(), session.state
    monte_carlo = check_by_monte_carlo(session, trials)
    return Document(
        title="Measurement report",
        subtitle=session.method.summary,
        identity=history.identity(session),
        stamps=history.stamps(state),
        footer=history.fingerprint_words(state),
        notices=[*history.notices(session), *_reservations(evaluation)],
        sections=[
            ("Details", _details(session, issued)),
            ("Results", _results(evaluation, monte_carlo)),
            ("Conformity", _conformity(evaluation)),
            ("Checks", _checks(evaluation)),
            ("Method", _method(session)),
            (
                "Runs and corrections",
                run_blocks(evaluation, apart={each.name for each in _DETAILS}),
            ),
            ("Uncertainty", budget_blocks(evaluation.results, monte_carlo)),
            ("Instruments and certificates", traceability_blocks(session)),
            ("Amendments, voided runs and notes", history.change_blocks(session)),
            ("Record", [history.record_fields(session)]),
        ],
    )


def _reservations(evaluation: Evaluation) -> Iterator[str]:
    if evaluation.missing:
        yield "INCOMPLETE: some inputs are missing; see Checks"
    if failed := sum(check.status is Status.FAIL for check in evaluation.checks):
        yield f"FAILED: {counted(failed, 'check')}; see Checks"


def _details(session: Session, issued: date) -> list[Block]:
    state = session.state
    days = sorted({event["time"].date() for event in state.run_readings} or {state.measured_on})
    # Whoever reviews and seals need not have measured.
    operators = dict.fromkeys(event["operator"] for event in (state.start, *state.changes))
    stated = {quantity.label: _stated(state, quantity) for quantity in _DETAILS}
    measured = stated.pop(session.method.quantities[MEASUREMENT_DATE].label)
    details = {
        "Report": history.identity(session),
        "Date of issue": issued.isoformat(),
        **stated,
        "Date of measurement": measured or _extent(days[0].isoformat(), days[-1].isoformat()),
        "Operators": ", ".join(operators),
    }
    return [
        Fields([(label, detail(words)) for label, words in details.items()], "halves"),
        Fields([("Conditions", detail("; ".join(_conditions(session.evaluate()))))]),
    ]


def _stated(state: State, quantity: Quantity) -> str:
    """A detail may have been given for the whole session, or for each point or run."""
    return "; ".join(
        entry.current["value"] + ("" if scope == SESSION else f" ({scope})")
        for scope in state.shelves
        for entry in state.standing(scope, "reading", quantity.name)
    )


def _conditions(evaluation: Evaluation) -> Iterator[str]:
    """Those that were read, and the tabulated reference conditions that the results are for."""
    runs = [run for run in (*evaluation.runs, *evaluation.without_runs) if not run.void]
    for quantity in (q for q in evaluation.method.declared if q.condition or q.allowed[1:]):
        name = quantity.name
        if read := [r.facts.value(name) for r in runs if name in r.used or r.facts.has(name)]:
            extent = _extent(f"{min(read):.7g}", f"{max(read):.7g}")
            yield f"{quantity.label} {with_unit(extent, quantity.unit or '')}"


def _extent(first: str, last: str) -> str:
    return first if first == last else f"{first} to {last}"


def _results(evaluation: Evaluation, monte_carlo: MonteCarloCheck) -> list[Block]:
    results = evaluation.results
    if not results:
        return [Text("There is no result yet.")]
    rows = [
        Row((r.title, Text(r.statement, "statement"), r.coverage, "; ".join(_equivalents(r))))
        for r in results
    ]
    also = "Also" if any(map(_equivalents, results)) else ""
    remarks = [
        "The results relate only to the item named above, as it was when measured. The figure after"
        " ± is the expanded uncertainty U = k u, evaluated after JCGM 100 (the GUM)."
        + " This report makes no statement of conformity."
        * (evaluation.verdict is None),
        *dict.fromkeys(filter(None, map(_rounding_words, results))),
        *doubts(results, monte_carlo),
    ]
    return [Table(("Quantity", "Result", "Coverage", also), rows, "<==<", "", remarks, "results")]


def _conformity(evaluation: Evaluation) -> list[Block]:
    judged = [(result, result.conformity) for result in evaluation.results if result.conformity]
    if not judged:
        return []
    rows = [
        Row(
            (r.title, r.statement, wording.limits_words(r), wording.probability_words(c), c.outcome)
        )
        for r, c in judged
    ]
    rules = [
        f"The {rule} decision rule: {DECISION_RULES[rule]}"
        for rule in dict.fromkeys(conformity.rule for _, conformity in judged)
    ]
    head = ("Quantity", "Result", "Limits", "Conformance probability", "Outcome")
    return [
        Text(wording.verdict_words(evaluation), "statement"),
        Table(head, rows, "<==>=", "", rules),
    ]


def _equivalents(result: Result) -> list[str]:
    # No break inside a statement.
    statements = (result.statement_in(unit) for unit in result.output.other_units)
    return [
        each.replace(" ", "\N{NO-BREAK SPACE}") for each in (*statements, result.remark) if each
    ]


def _rounding_words(result: Result) -> str:
    """Why a statement is not simply the mean, where it is not."""
    if result.output.rounding is None or to_place_of(result.value, result.U) in result.statement:
        return ""
    run, mean = result.output.rounding
    return (
        f"The method rounds each run to {run} and their mean to {mean} {symbol(result.unit)}."
        " Other units, and the budgets, are from the unrounded mean."
    )


def _checks(evaluation: Evaluation) -> list[Block]:
    rows = []
    # Those of no point come first, so that they stand under no point's heading.
    checks = sorted(evaluation.checks, key=lambda check: check.point is not None)
    for point, at_point in groupby(checks, lambda check: check.point):
        if point is not None:
            rows.append(Row([f"{evaluation.method.point_label} {point}"], "group"))
        rows += (
            Row((Text(wording.MARKS[c.status], c.status.value), c.message, evaluation.rule(c)))
            for c in at_point
        )
    table = [Table(("Outcome", "Finding", "Rule"), rows, "=<<")] if rows else []
    if not evaluation.missing:
        return [*table, Text("No input is missing.", "remark")]
    lacking = zip(wording.missing_words(evaluation), evaluation.missing.values(), strict=True)
    missing = (f"{label} (from run {run})" if run else label for label, run in lacking)
    return [Text(f"Missing: {', '.join(missing)}.", "fail"), *table]


def _method(session: Session) -> list[Block]:
    method = session.method
    return [
        Text(f"{method.basis} Method {method.name}, revision {session.state.start['revision']}."),
        *(Text(line, "formula") for line in method.formula.splitlines()),
    ]
