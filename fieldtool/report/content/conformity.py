"""A report's verdict, with each requirement; and the item as it was found, if it was adjusted."""

from collections.abc import Iterator

from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.messages import gettext, joined, listed, pgettext, recorded
from fieldtool.model.verdict import Requirement
from fieldtool.record.state import State
from fieldtool.report import event_wording, verdict_wording
from fieldtool.report.content.document import Block, Row, Table, Text
from fieldtool.report.content.results import full_title
from fieldtool.uncertainty.conformity import DECISION_RULES, Outcome

NO_CONFORMITY = gettext("No limits were applied, so this report makes no statement of conformity.")


def style_of(outcome: str) -> str:
    return {"pass": "strong", "fail": "fail"}.get(outcome, "warning")


def verdict_blocks(evaluation: Evaluation) -> list[Block]:
    """For the first page, before any figure."""
    sentences = verdict_sentences(evaluation)
    if len(sentences) < 2:
        return [Text(words, "verdict") for words in sentences]
    return [Text(sentences[0], "verdict"), Text(joined(" ", sentences[1:]), "strong")]


def verdict_sentences(evaluation: Evaluation) -> list[str]:
    sentences = verdict_wording.verdict_sentences(evaluation)
    if found := evaluation.as_found:
        verdict = recorded(found.verdict) if found.verdict else gettext("see below")
        sentences.append(
            gettext("This is as left, after an adjustment. As found: {verdict}.", verdict=verdict)
        )
    return sentences if evaluation.verdict else []


def conformity_blocks(evaluation: Evaluation) -> list[Block]:
    if evaluation.judgement is None:
        return [Text(NO_CONFORMITY)] if evaluation.results else []
    head = (
        gettext("Requirement"),
        pgettext("column", "Found"),
        gettext("Limit"),
        gettext("Conformance probability"),
        gettext("Outcome"),
    )
    remarks = [how_judged(evaluation)]
    return [Table(head, [*_results(evaluation), *_others(evaluation)], "<<<>=", "", remarks)]


def _results(evaluation: Evaluation) -> Iterator[Row]:
    for result in evaluation.results:
        if conformity := result.conformity:
            outcome = Text(recorded(conformity.outcome.value), style_of(conformity.outcome))
            limits = verdict_wording.limits_words(result)
            probability = verdict_wording.probability_words(conformity)
            yield Row(
                (full_title(evaluation, result), result.statement, limits, probability, outcome)
            )


def _others(evaluation: Evaluation) -> Iterator[Row]:
    found = other_requirements(evaluation)
    flows = [each for each in found if each.name == "test_flow"]
    if flows and all(each.outcome is Outcome.PASS for each in flows):
        # Each point's flow stands beside its result.
        labels = listed(each.point for each in flows)
        yield Row(
            (
                gettext("Test flows"),
                gettext("each measured"),
                labels,
                "",
                Text(gettext("met"), "strong"),
            )
        )
        found = [each for each in found if each not in flows]
    for each in found:
        status = Text(each.status, style_of(each.outcome))
        yield Row((each.subject, each.figure, each.limit, "", status))


def other_requirements(evaluation: Evaluation) -> list[Requirement]:
    """All but the limits that stand with a result."""
    found = evaluation.judgement.requirements if evaluation.judgement else ()
    return [each for each in found if not (each.name == "error" and each.limit)]


def decision_rules(evaluation: Evaluation) -> list[str]:
    rules = evaluation.judgement.rules if evaluation.judgement else ()
    return [
        gettext(
            "The {rule} decision rule: {meaning}",
            rule=recorded(rule),
            meaning=DECISION_RULES[rule],
        )
        for rule in rules
    ]


def unjudged_words(evaluation: Evaluation) -> list[str]:
    unjudged = evaluation.judgement.unjudged if evaluation.judgement else ()
    return [gettext("Not judged: {subjects}.", subjects=listed(unjudged))] if unjudged else []


def how_judged(evaluation: Evaluation) -> str:
    return joined(" ", [*decision_rules(evaluation), *unjudged_words(evaluation)])


def as_found_blocks(evaluation: Evaluation, state: State) -> list[Block]:
    found = evaluation.as_found
    if found is None:
        return []
    rows = [
        Row((full_title(found, result), result.statement, verdict_wording.conformity_words(result)))
        for result in found.results
    ]
    verdict = verdict_wording.verdict_words(found)
    return [
        *(Text(words) for words in adjustment_words(state)),
        Table(
            (gettext("Quantity"), gettext("As found"), gettext("Outcome")),
            rows,
            "<=<",
            "",
            [verdict] if verdict else [],
        ),
    ]


def adjustment_words(state: State) -> list[str]:
    return [
        gettext(
            "Adjusted after run {run}: {reason}",
            run=e["after_run"],
            reason=event_wording.reason_of(e),
        )
        for e in state.adjustments
    ]
