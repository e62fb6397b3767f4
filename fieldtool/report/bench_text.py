"""A bench as plain text: a row for each meter."""

from collections.abc import Iterator

from fieldtool.messages import gettext, joined, pgettext, recorded
from fieldtool.report import wording
from fieldtool.report.aligned import aligned
from fieldtool.session.bench import standing
from fieldtool.session.session import Position, Session


def points_of(bench: Session) -> list[str | None]:
    """In the order of the runs."""
    state = bench.state
    return list(dict.fromkeys(state.run_scopes[run].point for run in state.runs))


def error_at(meter: Position, point: str | None) -> str:
    errors = (r for r in meter.evaluate().results if r.point == point and not r.parts)
    return next((error.statement for error in errors), "")


def remark_on(meter: Position) -> str:
    """What stands in the way of a pass, and how it was found if it was adjusted."""
    evaluation = meter.so_far()
    findings = list(evaluation.judgement.findings) if evaluation.judgement else []
    if meter.state.removal and not findings:
        findings.append(
            gettext(
                "it was taken off before the end: {reason}",
                reason=recorded(meter.state.removal["reason"]),
            )
        )
    if evaluation.as_found:
        verdict = verdict_words(evaluation.as_found.verdict)
        findings.append(gettext("adjusted; as found: {verdict}", verdict=verdict))
    return joined("; ", findings)


def verdict_words(verdict: str | None) -> str:
    return recorded(verdict) if verdict else gettext("no verdict")


def verdict_tally(bench: Session) -> str:
    return standing.tally_words([meter.evaluate().verdict for meter in bench.meters])


def table_lines(bench: Session) -> list[str]:
    points = points_of(bench)
    rows = [
        (
            str(meter.number),
            meter.item,
            *(error_at(meter, point) for point in points),
            recorded(meter.evaluate().verdict or ""),
        )
        for meter in bench.meters
    ]
    errors = (point or pgettext("column", "error") for point in points)
    head = ("", pgettext("column", "item"), *errors, pgettext("column", "verdict"))
    return [*aligned([head, *rows], "><" + ">" * len(points) + "<"), verdict_tally(bench)]


def bench_text(bench: Session) -> Iterator[str]:
    yield from table_lines(bench)
    for meter in bench.meters:
        if remark := remark_on(meter):
            yield joined(": ", [standing.name_of(meter), remark])
    yield from standing.missing(bench)
    for check in standing.open_checks(bench):
        yield joined(" ", [wording.MARKS[check.status], check.located])
