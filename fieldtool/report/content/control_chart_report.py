"""The report of a history."""

import hashlib

from fieldtool.messages import gettext, joined, pgettext
from fieldtool.report import control_chart_words as words
from fieldtool.report import wording
from fieldtool.report.content.control_chart_drawing import control_chart_drawing
from fieldtool.report.content.details import issued_with
from fieldtool.report.content.document import (
    Block,
    Charts,
    Document,
    Fields,
    Row,
    Table,
    Text,
    listing,
)
from fieldtool.report.control_chart_data import history_json
from fieldtool.report.json_form import json_line
from fieldtool.session.histories.charts import ControlChart
from fieldtool.session.histories.history import History
from fieldtool.text import first_of


def history_document(history: History) -> Document:
    charts = words.drawn(history)
    identity = hashlib.sha256(json_line(history_json(history)).encode()).hexdigest()[:12]
    items = list(dict.fromkeys(chart.subject.item for chart in charts))
    if history.baseline:
        against = gettext("the values up to {day}", day=history.baseline)
    else:
        against = gettext("the values before each one")
    details = [
        (pgettext("document", "Report"), identity),
        (gettext("Date of issue"), issued_with(history.today)),
        (gettext("Held against"), against),
    ]
    notes = (words.KEY, *history.notes, *words.passed_over(history))
    return Document(
        title=gettext("History"),
        subtitle=first_of(items, 3),
        identity=identity,
        stamps=sorted({wording.origin_stamp(chart.subject.origin) for chart in charts} - {""}),
        footer=gettext(
            "The values are those of each session's last sealed revision, or of a table"
        ),
        notices=[],
        sections=[
            (gettext("Summary"), [*_summary(history), Fields(details)]),
            *((words.title(chart.subject), _chart(chart, history)) for chart in charts),
            (gettext("Notes"), [Text(note) for note in notes]),
        ],
        issued=history.today,
        signatories=(gettext("Reviewer's signature"),),
    )


def _summary(history: History) -> list[Block]:
    blocks: list[Block] = [Text(*sentence) for sentence in words.headline(history)]
    blocks += (Text(words.advice_words(advice)) for advice in history.advice)
    if history.due or any(chart.subject.kind for chart in history.charts):
        blocks.append(Text(words.due_heading(history), "warning" if history.due else ""))
    rows = (words.due_cells(due, history) for due in history.due)
    return [*blocks, *listing(words.DUE_HEADS, rows, "==<<<=")]


def _chart(chart: ControlChart, history: History) -> list[Block]:
    rows = []
    for each in chart.values:
        *cells, status, source = words.value_cells(each, chart)
        fingerprint = Text(each.observation.fingerprint[: wording.SHORT_DIGEST], "hash")
        rows.append(Row((*cells, Text(status, "fail" if each.is_out else ""), source, fingerprint)))
    head = (*words.VALUE_HEADS, gettext("fingerprint") if chart.subject.kind else "")
    return [
        Text(joined(" ", words.chart_sentences(chart, history))),
        Charts([control_chart_drawing(chart)]),
        Table(head, rows, "=>>>>=<="),
    ]
