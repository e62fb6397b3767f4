"""The sheets of a workbook, each as its rows."""

from collections.abc import Iterable, Iterator, Sequence

from fieldtool.comparison.compare import Comparison
from fieldtool.entry.units import symbol
from fieldtool.evaluation.advice import variance_share
from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.messages import gettext, joined, named, pgettext, recorded
from fieldtool.model.outcome import Result
from fieldtool.model.typed_values import show
from fieldtool.report import uncertainty_wording
from fieldtool.report.aligned import unindented
from fieldtool.report.content import rows
from fieldtool.report.content.rows import Line
from fieldtool.session.session import Session

_CHECK_COLUMNS = ("record", "point", "run", "name", "status")
_LOG_COLUMNS = ("seq", "time", "operator", "record", "point", "run", "name", "value", "unit")
_RESULTS, _CHECKS, _LOG, _NOTES = (
    gettext("Results"),
    gettext("Checks"),
    gettext("Log"),
    gettext("Notes"),
)
_COMPARISON_SHEETS = {
    "participant": _RESULTS,
    "reference": pgettext("sheet", "Reference"),
    "pair": gettext("Pairs"),
}
_HISTORY_SHEETS = {"value": gettext("Values"), "chart": gettext("Charts")}

# By their titles.
Sheets = dict[str, list[Line]]


def session_sheets(session: Session) -> Sheets:
    evaluation = session.evaluate()
    sheets = {_RESULTS: [_result(session, result) for result in evaluation.results]}
    if evaluation.as_found:
        sheets[gettext("As found")] = [_result(session, r) for r in evaluation.as_found.results]
    events = (rows.event_line(session, event) for event in session.state.events)
    checks = (*rows.standing_lines(session), *rows.check_lines(evaluation))
    return sheets | {
        gettext("Runs"): list(_runs(evaluation)),
        gettext("Budget"): [line for result in evaluation.results for line in _budget(result)],
        _LOG: [dict.fromkeys(_LOG_COLUMNS) | line for line in events],
        _CHECKS: [dict.fromkeys(_CHECK_COLUMNS) | line for line in checks],
    }


def bench_sheets(bench: Session) -> Sheets:
    sheets: Sheets = {_RESULTS: [], _CHECKS: [], _LOG: []}
    for line in rows.bench_lines(bench):
        if line["record"] == "result":
            title = _RESULTS
        elif "seq" in line:
            title = _LOG
        else:
            title = _CHECKS
        sheets[title].append(dict.fromkeys(("position", "item", "record", "point")) | line)
    return sheets


def comparison_sheets(comparison: Comparison, sessions: Sequence[Session]) -> Sheets:
    sheets: Sheets = {title: [] for title in (*_COMPARISON_SHEETS.values(), _NOTES)}
    for line in rows.comparison_lines(comparison, sessions):
        in_order = dict.fromkeys(rows.COMPARISON_COLUMNS) | line
        if title := _COMPARISON_SHEETS.get(line["record"]):
            del in_order["record"]
        sheets[title or _NOTES].append(in_order)
    return sheets


def history_sheets(lines: Iterable[Line]) -> Sheets:
    sheets: Sheets = {title: [] for title in (*_HISTORY_SHEETS.values(), _NOTES)}
    for line in lines:
        if title := _HISTORY_SHEETS.get(line["record"]):
            sheets[title].append(line | {"record": None})
        else:
            sheets[_NOTES].append(line)
    return sheets


def _result(session: Session, result: Result) -> Line:
    parts = {"s": result.s, "u_a": result.u_a, "u_b": result.u_b, "dof": result.dof}
    line = rows.result_line(session, result)
    statement, status = line.pop("text"), line.pop("status")
    return line | parts | {"record": None, "statement": statement, "status": status}


def _runs(evaluation: Evaluation) -> Iterator[Line]:
    """A row a run: the inputs that it used, its steps and its results."""
    method = evaluation.method
    outputs = (*method.steps, *method.results)
    for run in (*evaluation.runs, *evaluation.without_runs):
        line: Line = {"run": run.number, "point": run.point, "status": rows.run_status(run)}
        for quantity in method.declared:
            value = run.used.get(quantity.name)
            if isinstance(value, str):
                value = show(quantity, value)
            line[_header(quantity.name, quantity.unit)] = value
        for output in outputs:
            # A step may have the name of the input that can stand in for it.
            header = _header(output.name, output.unit)
            line[header] = run.values.get(output.name, line.get(header))
        yield line


def _header(name: str, unit: str | None) -> str:
    label = unindented(named(name))
    return joined("", [label, " [", symbol(unit), "]"]) if unit else label


def _budget(result: Result) -> Iterator[Line]:
    for row in result.budget:
        yield {
            "point": result.point,
            "result": named(result.name),
            "source": row.source.label,
            "stated as": uncertainty_wording.source_words(row),
            "u": row.u,
            "unit of u": symbol(row.source.unit),
            "sensitivity": row.sensitivity,
            "contribution": row.contribution,
            "unit": result.unit,
            "variance [%]": variance_share(result, row),
            "origin": recorded(row.source.origin),
        }
