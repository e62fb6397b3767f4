"""Small words and marks, which the screen and every report share."""

from collections.abc import Iterable

from fieldtool.entry.units import symbol
from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.messages import gettext, pgettext
from fieldtool.model.outcome import Run, Status
from fieldtool.record.state import State
from fieldtool.text import spans

MARKS = {
    Status.OK: pgettext("mark", "OK"),
    Status.NOTE: pgettext("mark", "note"),
    Status.WARNING: pgettext("mark", "WARN"),
    Status.FAIL: pgettext("mark", "FAIL"),
}
ORIGINS = {
    "simulated": gettext("SIMULATED: these readings are not from real instruments"),
    "example": gettext("EXAMPLE: these figures are from a worked example"),
}
_ORIGIN_STAMPS = {"simulated": gettext("SIMULATED"), "example": gettext("EXAMPLE")}
NO_POINT = gettext("no point")
# Of a digest, enough digits to tell it from any other by eye.
SHORT_DIGEST = 16


def origin_notice(state: State) -> str | None:
    return ORIGINS.get(state.origin, state.origin) if state.origin else None


def origin_stamp(origin: str) -> str:
    """Empty for a real measurement, which has no origin."""
    return _ORIGIN_STAMPS.get(origin, origin.upper())


def with_remark(words: str, remark: str) -> str:
    """The remark, if there is one, in brackets after the words."""
    return gettext("{words} ({remark})", words=words, remark=remark) if remark else words


def in_unit(words: str, unit: str) -> str:
    """A caption, with the unit of its figures if they have one."""
    return gettext("{words}, in {unit}", words=words, unit=symbol(unit)) if unit else words


def runs_words(numbers: Iterable[int]) -> str:
    """
    >>> runs_words([4, 4]), runs_words([1, 2, 3, 7])
    ('run 4', 'runs 1 to 3, 7')
    """
    runs = set(numbers)
    if len(runs) == 1:
        return gettext("run {run}", run=runs.pop())
    return gettext("runs {runs}", runs=spans(runs))


def run_heading(run: Run) -> str:
    """Over a run's column."""
    if run.void:
        return gettext("Run {run} void", run=run.number)
    return gettext("Run {run}", run=run.number)


def missing_words(evaluation: Evaluation, run: Run | None = None) -> list[str]:
    """Each quantity that the session, or one `run`, still needs, by its label."""
    quantities = evaluation.method.quantities
    return [quantities[name].label for name in (run or evaluation).missing]
