"""The words for limits, for conformity with them, and for a verdict."""

from fieldtool.entry.lists import all_of
from fieldtool.entry.units import symbol
from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.messages import figure, gettext, joined, pgettext, recorded
from fieldtool.model.outcome import Result
from fieldtool.uncertainty.conformity import Conformity

NO_VERDICT = pgettext("verdict", "none")


def limits_words(result: Result) -> str:
    return result.conformity.limits.words(symbol(result.unit)) if result.conformity else ""


def probability_words(conformity: Conformity) -> str:
    """Never rounded to certainty."""
    percent = 100 * conformity.probability
    if percent > 99.9:
        return figure(">99.9 %")
    if percent < 0.1:
        return figure("<0.1 %")
    return figure(f"{percent:.1f} %")


def conformity_words(result: Result) -> str:
    if result.conformity is None:
        return ""
    return gettext(
        "{outcome} ({limits}, probability {probability})",
        outcome=recorded(result.conformity.outcome),
        limits=limits_words(result),
        probability=probability_words(result.conformity),
    )


def verdict_words(evaluation: Evaluation) -> str:
    """Empty for a calibration, which has no limits."""
    judgement = evaluation.judgement
    if evaluation.sealed_verdict:
        return gettext(
            "Verdict as sealed: {sealed}; by today's rules: {today}",
            sealed=recorded(evaluation.sealed_verdict),
            today=recorded(evaluation.verdict_today or NO_VERDICT),
        )
    if judgement is None:
        return ""
    verdict = gettext(
        "Verdict: {outcome}, by the {rule} rule",
        outcome=recorded(judgement.outcome),
        rule=all_of([recorded(rule) for rule in judgement.rules]),
    )
    return joined("; ", [verdict, *judgement.findings])


def verdict_sentences(evaluation: Evaluation) -> list[str]:
    """The verdict, and where its limits come from."""
    verdict = verdict_words(evaluation)
    remarks = evaluation.judgement.remarks if evaluation.judgement else ()
    return [verdict, *remarks] if verdict else list(remarks)
