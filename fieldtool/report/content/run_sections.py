"""A report's runs: what each one used, every step to its result, and how they scatter."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence

from fieldtool.entry.units import symbol, with_unit
from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.messages import gettext, joined, shown
from fieldtool.model.outcome import Output, Result, Run
from fieldtool.model.quantity import Quantity
from fieldtool.model.typed_values import show
from fieldtool.report import wording
from fieldtool.report.aligned import indented, unindented
from fieldtool.report.content.charts import Chart, plot_chart
from fieldtool.report.content.conditions import typed_otherwise
from fieldtool.report.content.document import Block, Cell, Charts, Fields, Row, Table, Text
from fieldtool.session.entries.as_typed import typed_words

_RUNS_ACROSS = 7
_AS_TYPED, _FROM_THE_MEAN = indented([gettext("as typed"), gettext("from the mean")])
_KEY = {
    "*": gettext("* The method's default: no value was entered."),
    "†": gettext("† Amended; see the amendments."),
    "(": gettext("(n) The mean of n readings."),
}


def run_blocks(evaluation: Evaluation, apart: Collection[str]) -> list[Block]:
    """The quantities named in `apart` are reported elsewhere, as are links to other sessions."""
    runs = [*evaluation.runs, *evaluation.without_runs]
    quantities = [
        q
        for q in evaluation.method.declared
        if q.name not in apart and not q.link and any(_took(run, q) for run in runs)
    ]
    varying = [q for q in quantities if len({(_input(run, q), _typed(run, q)) for run in runs}) > 1]
    common = [(q.label, _common_value(runs[0], q)) for q in quantities if q not in varying]
    marks = {mark for q in quantities for run in runs for mark in _input(run, q)[1]}
    caption = gettext("Inputs common to all runs") if len(runs) > 1 else gettext("Inputs")
    blocks: list[Block] = [Fields(common, "thirds", caption)] if common else []
    if key := [words for mark, words in _KEY.items() if mark in marks]:
        blocks.append(Text(joined("  ", key), "remark"))
    blocks += filter(None, (_table(evaluation, varying, few) for few in _evenly(runs)))
    if charts := list(_charts(evaluation)):
        blocks.append(Charts(charts))
    return blocks


def _took(run: Run, quantity: Quantity) -> bool:
    # Text, such as an ion's name, identifies a run even where the model does not need it.
    return quantity.name in run.used or (not quantity.numeric and run.facts.has(quantity.name))


def _input(run: Run, quantity: Quantity) -> tuple[str, str]:
    """The value that a run used, and the marks that go after it."""
    if not _took(run, quantity):
        return (gettext("missing") if quantity.name in run.missing else ""), ""
    value, readings = run.facts.value(quantity.name), run.facts.readings(quantity.name)
    marks = ""
    if not readings:
        marks = "*"
    elif any(len(entry.versions) > 1 for entry in readings):
        marks = "†"
    if len(readings) > 1:
        return shown(value, ".7g"), f" ({len(readings)}){marks}"
    if isinstance(value, str):
        return show(quantity, value), marks
    return with_unit(value, ""), marks


def _with_marks(run: Run, quantity: Quantity, unit: str = "") -> str:
    value, marks = _input(run, quantity)
    return joined("", [joined(" ", [value, symbol(unit)]), marks])


def _typed(run: Run, quantity: Quantity) -> str:
    """The readings as they were typed, if any of them was in another unit."""
    entries = run.facts.readings(quantity.name) if _took(run, quantity) else []
    if not any(typed_otherwise(quantity, entry.current) for entry in entries):
        return ""
    return joined("; ", (typed_words(quantity, entry.current) for entry in entries))


def _common_value(run: Run, quantity: Quantity) -> str:
    value, typed = _with_marks(run, quantity, quantity.unit or ""), _typed(run, quantity)
    return joined(" = ", [typed, value])


def _input_rows(quantity: Quantity, runs: Sequence[Run]) -> Iterator[Row | None]:
    values = [_with_marks(run, quantity) for run in runs]
    yield _row(
        quantity.label, quantity.unit or "", runs, values, "" if quantity.numeric else "wrapped"
    )
    yield _row(_AS_TYPED, "", runs, [_typed(run, quantity) for run in runs], "wrapped")


def _evenly(runs: Sequence[Run]) -> Iterator[Sequence[Run]]:
    """As few tables as will fit the page's width, all about as wide."""
    tables = math.ceil(len(runs) / _RUNS_ACROSS)
    for table in range(tables):
        start, end = (math.ceil(len(runs) * each / tables) for each in (table, table + 1))
        yield runs[start:end]


def _table(evaluation: Evaluation, inputs: Sequence[Quantity], runs: Sequence[Run]) -> Table | None:
    method = evaluation.method
    results = {(result.name, result.point): result for result in evaluation.results}
    groups = {
        gettext("Inputs"): [row for quantity in inputs for row in _input_rows(quantity, runs)],
        gettext("Steps"): [_output_row(step, runs) for step in method.steps],
        gettext("Results"): [
            row
            for output in method.results
            for row in (_output_row(output, runs, "strong"), _deviations(output, runs, results))
        ],
    }
    rows: list[Row] = []
    for heading, group in groups.items():
        if filled := [row for row in group if row]:
            rows += [Row([heading], "group"), *filled]
    if not rows:
        return None
    if any(run.point for run in runs):
        rows.insert(0, Row((method.point_label, "", *(r.point or "" for r in runs)), "wrapped"))
    names = [wording.run_heading(run) if run.number else gettext("Value") for run in runs]
    return Table(
        (gettext("Quantity"), gettext("Unit"), *names),
        rows,
        "<=" + ">" * len(runs),
        gettext("Run by run"),
        style="runs",
    )


def _row(
    label: str, unit: str, runs: Sequence[Run], values: Sequence[str], style: str
) -> Row | None:
    """Nothing where none of the runs has a value. An indented label is part of a step."""
    if not any(values):
        return None
    cells: list[Cell] = [
        Text(value, "void") if run.void else value for run, value in zip(runs, values, strict=True)
    ]
    own = unindented(label)
    return Row((own, symbol(unit), *cells), style if own == label else f"part {style}")


def _output_row(output: Output, runs: Sequence[Run], style: str = "") -> Row | None:
    name = output.name
    values = [output.show(run.values[name]) if name in run.values else "" for run in runs]
    return _row(output.label, output.unit, runs, values, style)


def _deviations(
    output: Output, runs: Sequence[Run], results: Mapping[tuple[str, str | None], Result]
) -> Row | None:
    def deviation(run: Run) -> str:
        result = results.get((output.name, run.point))
        percent = result.deviation(run) if result and result.s is not None else None
        return "" if percent is None else shown(percent, "+z.3f")

    return _row(_FROM_THE_MEAN, "%", runs, [deviation(run) for run in runs], "")


def _charts(evaluation: Evaluation) -> Iterator[Chart]:
    if own := evaluation.plot(None):
        # A curve of results stands beside them.
        if not own.bars:
            yield plot_chart(own, own.title)
        return
    for result in evaluation.results:
        if result.s is not None and (plot := evaluation.plot(result)):
            caption = joined(": ", [result.point, wording.in_unit(plot.title, result.unit)])
            yield plot_chart(plot, caption)
