"""The one verdict: the method's requirements, and what any verdict needs of its evidence."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fieldtool.evaluation.checks import OVERDUE, is_overdue
from fieldtool.evaluation.run import exact_outputs
from fieldtool.messages import gettext, lowered, recorded
from fieldtool.model.doubt import doubt
from fieldtool.model.method import Method
from fieldtool.model.outcome import Check, Result, Run
from fieldtool.model.verdict import Evidence, Requirement, Verdict
from fieldtool.record.state import Entry, State
from fieldtool.uncertainty.conformity import PASSES, Outcome, assess

# The check that can be kept only with a reason, which the report prints.
OVERDUE_STANDARD = "overdue_standard"
# The check of a reading that may be another meter's, whatever its value.
SWAPPED = "swapped"


def doubt_certificates(method: Method, runs: Sequence[Run]) -> Iterator[Check]:
    """One doubt for each overdue certificate of the standard."""
    found: dict[object, Check] = {}
    for run in runs:
        facts = run.facts
        for name in (name for name in run.used if name in method.standards):
            flagged = [e for e in facts.readings(name) if OVERDUE in e.current.get("flags", ())]
            if flagged:
                finding = gettext("is from a standard whose certificate is overdue")
                found.setdefault(name, doubt(facts, OVERDUE_STANDARD, flagged[0], finding))
            elif is_overdue(facts, run.used, name) and (
                entry := facts.statement("certificate", name)
            ):
                found.setdefault(
                    entry, doubt(facts, OVERDUE_STANDARD, entry, gettext("is overdue"))
                )
    # It is kept with a reason, later, and so is not asked about as it is entered.
    return (replace(check, raised_by=None) for check in found.values())


def completed(
    verdict: Verdict, method: Method, evidence: Evidence, doubts: Sequence[Check], state: State
) -> Verdict:
    """`doubts` are all that were raised, whether or not they have been kept since."""
    more = [
        *_certificates(method, doubts, state),
        *_doubted_readings(method, evidence, [d for d in doubts if not _keep_of(d, state)]),
    ]
    requirements = [*verdict.requirements, *more]
    if state.removal:
        finding = gettext(
            "it was taken off before the end: {reason}", reason=recorded(state.removal["reason"])
        )
        taken_off = Requirement(
            "taken_off",
            gettext("Tested to the end"),
            Outcome.INCOMPLETE,
            gettext("no"),
            "",
            finding,
        )
        requirements = [taken_off, *more, *verdict.requirements]
    keeps = (_keep_of(check, state) for check in doubts if check.name == OVERDUE_STANDARD)
    remarks = dict.fromkeys(
        gettext(
            "The standard's certificate is overdue, and was accepted on purpose: {reason}",
            reason=recorded(keep["reason"]),
        )
        for keep in keeps
        if keep
    )
    return verdict._replace(requirements=requirements, remarks=[*verdict.remarks, *remarks])


def _keep_of(check: Check, state: State) -> dict[str, str] | None:
    return state.kept.get((check.entry.seq, check.name)) if check.entry else None


def _certificates(method: Method, doubts: Sequence[Check], state: State) -> Iterator[Requirement]:
    for check in doubts:
        if check.name != OVERDUE_STANDARD or check.entry is None:
            continue
        subject = gettext(
            "The standard's certificate: {label}", label=method.quantities[check.entry.name].label
        )
        if _keep_of(check, state):
            yield Requirement(
                "certificate",
                subject,
                Outcome.PASS,
                gettext("overdue, accepted"),
                gettext("in date"),
            )
        else:
            finding = gettext("the standard's certificate is overdue")
            yield Requirement(
                "certificate",
                subject,
                Outcome.INCONCLUSIVE,
                gettext("overdue"),
                gettext("in date"),
                finding,
            )


def _doubted_readings(
    method: Method, evidence: Evidence, doubts: Sequence[Check]
) -> Iterator[Requirement]:
    deciding = {
        check.entry
        for check in doubts
        if check.entry and (check.name == SWAPPED or _would_change_it(method, evidence, check))
    }
    for entry in sorted(deciding, key=lambda entry: entry.seq):
        label = method.quantities[entry.name].label
        scope = str(entry.scope)
        subject = gettext("{label} in {scope}", label=label, scope=scope)
        limit = gettext("amended or kept")
        finding = gettext(
            "the verdict rests on the doubted {label} of {scope}", label=lowered(label), scope=scope
        )
        yield Requirement(
            "doubt",
            subject,
            Outcome.INCONCLUSIVE,
            gettext("doubted"),
            limit,
            finding,
            entry.scope.point,
        )


def _would_change_it(method: Method, evidence: Evidence, check: Check) -> bool:
    """Whether a result that passes would not, with the neighbours' value in the entry's place."""
    if check.entry is None or check.expected is None:
        return False
    for result in evidence.results:
        if result.conformity and result.conformity.outcome in PASSES:
            value = _supposing(method, evidence, result, check.entry, check.expected)
            limits = result.conformity.limits
            if assess(value, result.u, result.U, limits).outcome not in (
                Outcome.PASS,
                result.conformity.outcome,
            ):
                return True
    return False


def _supposing(
    method: Method, evidence: Evidence, result: Result, entry: Entry, expected: float
) -> float:
    shift = 0.0
    for run in evidence.runs:
        readings = run.facts.readings(entry.name)
        if run.point == result.point and entry in readings and result.name in run.values:
            mean = run.facts.value(entry.name) + (expected - entry.current["value"]) / len(readings)
            outputs = exact_outputs(method, run.facts.supposing(entry.name, mean), tuple)
            shift += outputs.get(result.name, run.values[result.name]) - run.values[result.name]
    return result.value + shift / result.n
