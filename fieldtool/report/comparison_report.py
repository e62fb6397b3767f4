"""The report of a comparison."""

import hashlib
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from fieldtool.comparison.compare import ComparedPoint, Comparison
from fieldtool.comparison.participants import participant_names
from fieldtool.entry.units import symbol
from fieldtool.report import history
from fieldtool.report.charts import equivalence_charts
from fieldtool.report.comparison_text import (
    PARTICIPANT_HEADS,
    listed_pairs,
    participant_cells,
    reference_words,
)
from fieldtool.report.document import Block, Cell, Charts, Document, Fields, Row, Table, Text
from fieldtool.report.json_form import comparison_json, json_line
from fieldtool.session.session import Session
from fieldtool.uncertainty.rounding import to_place_of, two_digits
from fieldtool.version import VERSION

_REFERENCES = {
    "weighted": "the weighted mean",
    "consistent-subset": "the weighted mean of the largest consistent subset",
    "dersimonian-laird": "the DerSimonian-Laird mean",
}
_KEY = (
    "u is a participant's standard uncertainty, d its value less the reference value, U_d the"
    " expanded uncertainty of d at k = 2, and En = d / U_d. The results relate only to the items"
    " compared."
)


def comparison_document(
    comparison: Comparison, sessions: Sequence[Session], table: Path | None, issued: date
) -> Document:
    identity = _identity(comparison, sessions)
    reference = _REFERENCES.get(comparison.reference, comparison.reference)
    named = list(zip(participant_names(sessions), sessions, strict=True))
    details: list[tuple[str, Cell]] = [
        ("Report", identity),
        ("Date of issue", f"{issued.isoformat()}, with fieldtool {VERSION}"),
        *([("Method", sessions[0].method.basis)] if sessions else []),
        *([("Table of results", table.name)] if table else []),
        ("Reference value", reference),
        ("Verdict's rule", comparison.rule),
    ]
    return Document(
        title="Comparison report",
        subtitle=sessions[0].method.summary if sessions else "Results as their table states them",
        identity=identity,
        stamps=sorted({stamp for session in sessions for stamp in history.stamps(session.state)}),
        footer=f"Reference value: {reference}"[:120],
        notices=list(_notices(sessions)),
        sections=[
            ("Details", [Fields(details), Text(_KEY, "remark")]),
            *((point.measurand.label, _point(point)) for point in comparison.points),
            ("Notes", [Text(note) for note in comparison.notes]),
            ("Sessions", [_sessions(named)] if named else []),
        ],
    )


def _identity(comparison: Comparison, sessions: Sequence[Session]) -> str:
    """The same for the same records, compared in the same way."""
    records = [session.state.events[-1]["hash"] for session in sessions]
    content = json_line(comparison_json(comparison) | {"records": records})
    return hashlib.sha256(content.encode()).hexdigest()[:12]


def _notices(sessions: Sequence[Session]) -> Iterator[str]:
    files: dict[str, list[str]] = {}
    for session in sessions:
        for notice in history.notices(session):
            files.setdefault(notice, []).append(session.path.name)
    return (f"{notice} ({', '.join(names)})" for notice, names in files.items())


def _point(point: ComparedPoint) -> list[Block]:
    unit = f", in {symbol(point.measurand.unit)}" if point.measurand.unit else ""
    rows = []
    for number, participant in enumerate(point.participants, 1):
        *cells, verdict = participant_cells(participant)
        rows.append(Row((str(number), *cells, Text(verdict, verdict))))
    reference = reference_words(point)
    charts = equivalence_charts(point.participants, f"d{unit}") if point.reference else []
    return [
        Text(reference[0].upper() + reference[1:], "reference-value"),
        Table(
            ("", *PARTICIPANT_HEADS), rows, "><>>>>>=", f"Participants{unit}", style="participants"
        ),
        Charts(charts),
        _pairs(point, f"Pairs by their numbers above{unit}"),
        *(Text(note) for note in point.notes),
    ]


def _pairs(point: ComparedPoint, caption: str) -> Table:
    numbers = {row.name: number for number, row in enumerate(point.participants, 1)}
    pairs, remarks = listed_pairs(point)
    rows = [
        Row(
            (
                f"{numbers[pair.first]} − {numbers[pair.second]}",
                to_place_of(pair.d, pair.U_d),
                two_digits(pair.U_d),
                Text(f"{pair.En:+z.2f}", "fail" if abs(pair.En) > 1 else ""),
            )
        )
        for pair in pairs
    ]
    return Table(("pair", "d", "U_d", "En"), rows, "=>>>", caption, remarks, "pairs")


def _sessions(named: Sequence[tuple[str, Session]]) -> Table:
    rows = []
    for name, session in named:
        state = session.state
        standing = ", ".join([f"revision {state.revision}", *history.stamps(state)])
        fingerprint = Text(state.seal["hash"], "hash") if state.seal else "not sealed"
        rows.append(Row((name, session.path.name, str(state.measured_on), standing, fingerprint)))
    head = ("participant", "file", "measured", "standing", "fingerprint")
    return Table(head, rows, "<<=<<", style="sessions")
