"""The report of a comparison, as its pilot issues it."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from fieldtool.comparison.circuit import setting
from fieldtool.comparison.compare import Comparison
from fieldtool.comparison.compared_point import ComparedPoint
from fieldtool.comparison.curves import curve_plots, drift_plots, repeaters
from fieldtool.comparison.submission import Submission
from fieldtool.entry.units import symbol, with_unit
from fieldtool.messages import (
    capitalised,
    gettext,
    joined,
    listed,
    ngettext,
    pgettext,
    recorded,
    shown,
)
from fieldtool.methods import load_method
from fieldtool.model.figure import Condition
from fieldtool.model.typed_values import show, shown_date
from fieldtool.report import comparison_text as words
from fieldtool.report import event_wording, wording
from fieldtool.report.comparison_headline import headline, warning
from fieldtool.report.content import history
from fieldtool.report.content.charts import equivalence_charts, plot_chart
from fieldtool.report.content.details import issued_with, letterhead
from fieldtool.report.content.document import (
    Block,
    Cell,
    Charts,
    Document,
    Fields,
    Row,
    Table,
    Text,
    detail,
    listing,
)
from fieldtool.report.json_form import comparison_json, json_line
from fieldtool.session.session import Session
from fieldtool.uncertainty.rounding import to_place_of, two_digits

_REFERENCES = {
    "weighted": gettext("the weighted mean"),
    "consistent-subset": gettext("the weighted mean of the largest consistent subset"),
    "dersimonian-laird": gettext("the DerSimonian-Laird mean"),
}
_KEY = gettext(
    "u is a participant's standard uncertainty, d its value less the reference value, U_d the"
    " expanded uncertainty of d at k = 2, and En = d / U_d. The results relate only to the items"
    " compared."
)
_POINTS_ACROSS = 5
_LONGEST_NAME_IN_FOOTER = 100


def comparison_document(
    comparison: Comparison, sessions: Sequence[Session], issued: date
) -> Document:
    """`sessions` are those that were compared, or else the comparison's own record."""
    record = next((session for session in sessions if session.is_comparison), None)
    seal = record.state.seal if record else None
    issued = seal["time"].date() if seal else issued
    submissions = [each for _, each in comparison.field.submissions]
    kind = next(
        (load_method(s.method).title for s in submissions if s.method),
        gettext("A table of results"),
    )
    identity = history.identity(record) if record else _identity(comparison, submissions)
    stamps = {stamp for session in sessions for stamp in history.stamps(session.state)}
    document = Document(
        title=gettext("Comparison report"),
        subtitle=ngettext(
            "{kind}, {n} participant",
            "{kind}, {n} participants",
            len(comparison.field.names),
            kind=kind,
        ),
        identity=identity,
        stamps=sorted(stamps | set(map(wording.origin_stamp, comparison.field.origins))),
        footer=_footer(comparison),
        notices=list(_notices(comparison, sessions, record)),
        sections=[
            (gettext("Verdict"), _verdict(comparison)),
            (gettext("Details"), _details(comparison, record, identity, issued)),
            (gettext("Travelling standard and sites"), _sites(comparison)),
            (gettext("Drift"), _drift(comparison)),
            (
                gettext("Curves"),
                [Charts([plot_chart(plot, plot.title)]) for plot in curve_plots(comparison)],
            ),
            *((point.measurand.label, _point(point)) for point in comparison.points),
            (gettext("Notes"), [Text(note) for note in comparison.notes]),
            (gettext("Sessions"), _sessions(comparison)),
        ],
        issued=issued,
        signatories=(gettext("Pilot's signature"),),
    )
    if record is None:
        return document
    return replace(
        document,
        footer=history.fingerprint_words(record.state),
        letterhead=letterhead(record.state),
        fingerprint=seal["hash"] if seal else "",
        annex=[
            (gettext("History"), _history(record)),
            (pgettext("document", "Record"), [history.record_fields(record)]),
        ],
    )


def _reference(comparison: Comparison) -> str:
    return _REFERENCES.get(comparison.reference, comparison.reference)


def _footer(comparison: Comparison) -> str:
    participant = comparison.reference[:_LONGEST_NAME_IN_FOOTER]
    reference = _REFERENCES.get(comparison.reference, participant)
    return gettext("Reference value: {reference}", reference=reference)


def _identity(comparison: Comparison, submissions: Sequence[Submission]) -> str:
    """The same for the same records, compared in the same way."""
    records = [each.fingerprint for each in submissions]
    content = json_line(comparison_json(comparison) | {"records": records})
    return hashlib.sha256(content.encode()).hexdigest()[:12]


def _notices(
    comparison: Comparison, sessions: Sequence[Session], record: Session | None
) -> Iterator[str]:
    files: dict[str, list[str]] = {}
    for session in sessions:
        for notice in history.notices(session):
            files.setdefault(notice, []).append(session.path.name)
    for _, each in comparison.field.submissions if record else ():
        if each.method and not each.sealed:
            files.setdefault(gettext("Compared before it was sealed"), []).append(each.file_name)
        if each.origin == "example":
            files.setdefault(wording.ORIGINS["example"], []).append(each.file_name)
    return (wording.with_remark(notice, listed(names)) for notice, names in files.items())


def _verdict(comparison: Comparison) -> list[Block]:
    first, *rest = headline(comparison)
    blocks: list[Block] = [Text(first.words, "statement"), *(Text(*each) for each in rest)]
    blocks += (Text(warning(caution.doubt), "warning") for caution in comparison.cautions)
    for corner, whole in words.overviews(comparison):
        for across in words.in_groups(whole, _POINTS_ACROSS):
            head, *rows = words.overview(comparison, corner, across)
            table = [Row([Text(*cell) for cell in row]) for row in rows]
            blocks.append(Table([each for each, _ in head], table, "<" * len(head)))
    return [*blocks, Text(_KEY, "remark")]


def _details(
    comparison: Comparison, record: Session | None, identity: str, issued: date
) -> list[Block]:
    submissions = [each for _, each in comparison.field.submissions]
    details: list[tuple[str, Cell]] = [
        (pgettext("document", "Report"), identity),
        (gettext("Date of issue"), issued_with(issued)),
    ]
    details += _stated(record) if record else [(gettext("Pilot"), detail(""))]
    if tables := dict.fromkeys(each.file_name for each in submissions if not each.method):
        details.append((gettext("Table of results"), ", ".join(tables)))
    methods = dict.fromkeys(load_method(each.method).basis for each in submissions if each.method)
    details += [(gettext("Method"), basis) for basis in methods]
    details += [
        (gettext("Reference value"), _reference(comparison)),
        (gettext("Verdict's rule"), comparison.rule),
    ]
    return [Fields(details)]


def _stated(record: Session) -> Iterator[tuple[str, str]]:
    """The pilot's details. The choices are said with the figures that they bear on."""
    for quantity in record.method.declared:
        stated = setting(record.state, quantity.name)
        if stated and quantity.name not in ("reference", "reynolds"):
            yield quantity.label, show(quantity, stated)


def _sites(comparison: Comparison) -> list[Block]:
    """What is the same in every row describes the travelling standard, and is said once."""
    field = comparison.field
    items = dict.fromkeys(each.item for _, each in field.submissions if each.item)
    stated: list[tuple[str, Cell]] = [(gettext("Item"), "; ".join(items))] if items else []
    stated += _reference_conditions(comparison)
    # Results of one point share its conditions.
    rows = {
        (figure.point, name, each.date, each.file): figure.conditions
        for name, each in field.submissions
        for figure in each.results
        if any(condition.name in figure.conditions for condition in field.rules.conditions)
    }
    varying: list[Condition] = []
    for condition in field.rules.conditions:
        values = {_shown(conditions.get(condition.name)) for conditions in rows.values()}
        if len(values) > 1:
            varying.append(condition)
        elif values - {""}:
            stated.append((condition.label, joined(" ", [values.pop(), symbol(condition.unit)])))
    order = list(dict.fromkeys(point for point, *_ in rows))
    table = [
        (
            point or "",
            name,
            shown_date(day),
            *(_shown(conditions.get(each.name)) for each in varying),
        )
        for (point, name, day, _), conditions in sorted(
            rows.items(), key=lambda row: order.index(row[0][0])
        )
    ]
    head = (
        gettext("Point"),
        gettext("Participant"),
        pgettext("date", "Measured"),
        *(listed([c.label, symbol(c.unit)]) for c in varying),
    )
    sites = listing(head, table, "=<=" + ">" * len(varying)) if varying else []
    return [*([Fields(stated, "thirds")] if stated else []), *sites]


def _reference_conditions(comparison: Comparison) -> list[tuple[str, Cell]]:
    """Those that the method fixes. Any that a session chooses are among its conditions."""
    methods = (load_method(each.method) for _, each in comparison.field.submissions if each.method)
    fixed = next((m.reference_conditions.fixed for m in methods if m.reference_conditions), ())
    return [
        (gettext("Reference: {condition}", condition=label), with_unit(f"{x:g}", unit))
        for label, x, unit in fixed
    ]


def _shown(value: float | str | None) -> str:
    if isinstance(value, float):
        return shown(float(f"{value:.5g}"), "g")
    return recorded(value or "")


def _drift(comparison: Comparison) -> list[Block]:
    rows = [
        (
            point.measurand.label,
            participant.name,
            joined("; ", (_visit(point, s, f.value) for s, f in participant.visits)),
            two_digits(point.u_drift),
        )
        for point in comparison.points
        for participant in repeaters(point, comparison)
    ]
    if not rows:
        unknown = Text(gettext("No participant measured twice, so the drift is not known."))
        return [unknown] if comparison.points else []
    charts = [plot_chart(plot, plot.title) for plot in drift_plots(comparison)]
    table = listing(
        (gettext("Result"), gettext("Participant"), gettext("Values"), "u_drift"), rows, "<<<>"
    )
    return [
        *table,
        Text(gettext("u_drift = (max − min) / √12, the largest where several repeat."), "remark"),
        Charts(charts),
    ]


def _visit(point: ComparedPoint, visit: Submission, value: float) -> str:
    return gettext(
        "{value} on {day}", value=to_place_of(value, point.u_drift), day=shown_date(visit.date)
    )


def _point(point: ComparedPoint) -> list[Block]:
    unit = point.measurand.unit
    rows = []
    for number, row in enumerate(point.participants, 1):
        name, value, *cells, verdict = words.participant_cells(row)
        transfer = max(0.0, row.u**2 - row.u_base**2 - row.u_repeat**2) ** 0.5
        parts = (to_place_of(part, row.u) for part in (row.u_base, row.u_repeat, transfer))
        rows.append(
            Row((str(number), name, value, *parts, *cells, Text(verdict, row.verdict or "")))
        )
    name, value, *heads = words.PARTICIPANT_HEADS
    head = ("", name, value, "u_base", "u_repeat", "u_transfer", *heads)
    reference = words.reference_words(point)
    charts = (
        equivalence_charts(point.participants, wording.in_unit("d", unit))
        if point.reference
        else []
    )
    return [
        Text(capitalised(reference), "reference-value"),
        Table(
            head,
            rows,
            "><>>>>>>>>=",
            wording.in_unit(gettext("Participants"), unit),
            words.point_notes(point),
            "participants",
        ),
        Charts(charts),
        _pairs(point, wording.in_unit(gettext("Pairs by their numbers above"), unit)),
    ]


def _pairs(point: ComparedPoint, caption: str) -> Table:
    numbers = {row.name: number for number, row in enumerate(point.participants, 1)}
    pairs, remarks = words.listed_pairs(point)
    rows = []
    for pair in pairs:
        d, U_d, ratio = words.pair_figures(pair)
        names = f"{numbers[pair.first]} − {numbers[pair.second]}"
        rows.append(Row((names, d, U_d, Text(ratio, "fail" if abs(pair.En) > 1 else ""))))
    return Table(words.PAIR_HEADS, rows, "=>>>", caption, remarks, "pairs")


def _sessions(comparison: Comparison) -> list[Block]:
    rows = []
    for name, each in (pair for pair in comparison.field.submissions if pair[1].method):
        revision = gettext("revision {revision}", revision=each.revision)
        draft = "" if each.sealed else history.DRAFT
        standing = listed([revision, draft, wording.origin_stamp(each.origin)])
        fingerprint = Text(each.fingerprint, "hash") if each.sealed else gettext("not sealed")
        rows.append(Row((name, each.file_name, shown_date(each.date), standing, fingerprint)))
    head = (
        gettext("participant"),
        gettext("file"),
        pgettext("date", "measured"),
        pgettext("column", "standing"),
        gettext("fingerprint"),
    )
    return [Table(head, rows, "<<=<<", style="sessions")] if rows else []


def _history(record: Session) -> list[Block]:
    rows = [
        (
            str(e["seq"]),
            shown(e["time"]),
            e["operator"],
            event_wording.describe(record.method, record.state, e),
        )
        for e in record.state.events[1:]
        if e["kind"] not in ("seal", "signature")
    ]
    return listing(history.LOG_HEADS, rows, "==<<")
