"""A verdict: a list of requirements, each met, not met or not shown, and the worst of them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fieldtool.messages import gettext
from fieldtool.model.facts import Facts
from fieldtool.model.outcome import Result, Run
from fieldtool.uncertainty.conformity import OUTCOMES, PASSES, Outcome

_FAILS = (Outcome.CONDITIONAL_FAIL, Outcome.FAIL)


class Evidence(NamedTuple):
    """What an item is judged on."""

    # As things stood in the last run, and at each point that is in use.
    facts: Facts
    points: Mapping[str, Facts]
    results: Sequence[Result]
    # Those that count, in order.
    runs: Sequence[Run]
    taken_off: bool = False


class Requirement(NamedTuple):
    name: str
    subject: str
    # The best verdict that it allows.
    outcome: Outcome
    figure: str = ""
    limit: str = ""
    # What stands in the way of a pass, in words that can follow the verdict.
    finding: str = ""
    point: str | None = None

    @property
    def status(self) -> str:
        if self.outcome in PASSES:
            return gettext("met")
        return gettext("not met") if self.outcome in _FAILS else gettext("not shown")


class Verdict(NamedTuple):
    requirements: Sequence[Requirement]
    # The decision rules, by name.
    rules: Sequence[str]
    # Whole sentences: where the limits come from, if that is not simply the class.
    remarks: Sequence[str] = ()
    # What a procedure may ask, and this one did not.
    unjudged: Sequence[str] = ()

    @property
    def outcome(self) -> Outcome:
        return max((each.outcome for each in self.requirements), key=OUTCOMES.index)

    @property
    def findings(self) -> list[str]:
        """The gravest first."""
        gravest = sorted(self.requirements, key=lambda each: -OUTCOMES.index(each.outcome))
        return list(dict.fromkeys(each.finding for each in gravest if each.finding))
