"""A bench's protocol, with a row for each meter. It names every customer."""

from fieldtool.messages import gettext, joined, listed, ngettext, recorded, shown
from fieldtool.record.state import SESSION
from fieldtool.report import bench_text, verdict_wording
from fieldtool.report.content import conformity, details, history, results
from fieldtool.report.content.conditions import extent, measuring_conditions
from fieldtool.report.content.document import Block, Document, Fields, Row, Table, Text, detail
from fieldtool.report.content.traceability import traceability_blocks
from fieldtool.session.bench import standing
from fieldtool.session.session import Position, Session
from fieldtool.uncertainty.rounding import statement

_DETAILS = ("laboratory", "site", "apparatus", "checked_by")


def bench_document(bench: Session) -> Document:
    state, measured = bench.state, [meter for meter in bench.meters if meter.evaluate().results]
    first = measured[0] if measured else bench.meters[0]
    missing = [Text(words, "fail") for words in standing.missing(bench)]
    checks = results.check_blocks(first.evaluate(), list(standing.open_checks(bench)))
    return Document(
        title=gettext("Bench protocol"),
        subtitle=gettext("Errors of indication of gas meters in series"),
        identity=history.identity(bench),
        stamps=history.stamps(state),
        footer=history.fingerprint_words(state),
        notices=list(history.notices(bench)),
        sections=[
            (gettext("Details"), _details(bench)),
            (
                gettext("Meters"),
                [Text(bench_text.verdict_tally(bench), "verdict"), _meters(bench, first)],
            ),
            (results.CHECKS_HEADING, [*missing, *checks]),
            (gettext("Traceability"), traceability_blocks(first) if measured else []),
            (history.CHANGES_HEADING, history.change_blocks(bench)),
        ],
        letterhead=details.letterhead(state),
        issued=details.day_of_issue(state),
        fingerprint=state.seal["hash"] if state.seal else "",
        signatories=details.SIGNATORIES,
    )


def _details(bench: Session) -> list[Block]:
    state, method = bench.state, bench.method
    brief = {
        gettext("Protocol"): history.identity(bench),
        gettext("Date of issue"): shown(details.day_of_issue(state)),
        **{method.quantities[name].label: details.stated(state, name) for name in _DETAILS},
        gettext("Date of measurement"): extent(*map(shown, details.days_measured(state))),
        gettext("Operators"): listed(details.operators(state)),
        **method.presentation.particulars(bench.evaluator.run(SESSION)),
    }
    runs = [run for meter in bench.meters for run in meter.evaluate().counting]
    conditions = joined("; ", map(str, measuring_conditions(method, runs)))
    return [
        Fields([(label, detail(words)) for label, words in brief.items()], "halves"),
        Fields([(gettext("Method"), method.basis), (gettext("Conditions"), detail(conditions))]),
    ]


def _meters(bench: Session, first: Position) -> Table:
    points, rows = bench_text.points_of(bench), []
    for meter in bench.meters:
        verdict = meter.evaluate().verdict or ""
        errors = (_error_at(meter, point) for point in points)
        names = (str(meter.number), meter.item, details.stated(meter.state, "customer"))
        rows.append(Row((*names, *errors, Text(recorded(verdict), conformity.style_of(verdict)))))
    head = (
        gettext("No."),
        gettext("Item"),
        gettext("Customer"),
        *(gettext("Error at {point}, %", point=p) if p else gettext("Error, %") for p in points),
        gettext("Verdict"),
    )
    evaluation = first.evaluate()
    own = ((meter, bench_text.remark_on(meter)) for meter in bench.meters)
    remarks = [
        *(
            gettext("Position {position}: {remark}.", position=m.number, remark=words)
            for m, words in own
            if words
        ),
        *_inferred(bench),
        *(evaluation.judgement.remarks if evaluation.judgement else ()),
        *_limits(bench),
        conformity.how_judged(evaluation),
        results.UNCERTAINTY,
    ]
    return Table(head, rows, "><<" + "=" * len(points) + "=", "", list(filter(None, remarks)))


def _error_at(meter: Position, point: str | None) -> str:
    """Without its unit, which the column's head has."""
    for result in meter.evaluate().results:
        if result.point == point and not result.parts:
            return joined("", ["(", statement(result.stated_value, result.U, ""), ")"])
    return ""


def _limits(bench: Session) -> list[str]:
    """Once, where all the meters have the same."""
    positions: dict[str, list[str]] = {}
    for meter in bench.meters:
        judged = (result for result in meter.evaluate().results if result.conformity)
        limits = joined(
            "; ", (joined(": ", [r.point, verdict_wording.limits_words(r)]) for r in judged)
        )
        if limits:
            positions.setdefault(limits, []).append(str(meter.number))
    if len(positions) == 1:
        return [gettext("Limits: {limits}.", limits=limits) for limits in positions]
    return [
        ngettext(
            "Limits at position {positions}: {limits}.",
            "Limits at positions {positions}: {limits}.",
            len(at),
            positions=listed(at),
            limits=limits,
        )
        for limits, at in positions.items()
    ]


def _inferred(bench: Session) -> list[str]:
    inferring = [m for m in bench.meters if any(c.name == "inferred" for c in m.evaluate().checks)]
    if not inferring:
        return []
    words = ngettext(
        "At position {positions}, the pressure or the temperature is inferred along the bench,"
        " with an uncertainty of its own.",
        "At positions {positions}, the pressure or the temperature is inferred along the bench,"
        " with an uncertainty of its own.",
        len(inferring),
        positions=listed(str(meter.number) for meter in inferring),
    )
    return [words]
