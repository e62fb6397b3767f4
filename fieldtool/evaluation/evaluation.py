"""All that a state gives: its runs, results, checks and verdict."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from fieldtool.evaluation.rules import RULES
from fieldtool.messages import gettext, in_capitals, joined, recorded
from fieldtool.model.method import Method
from fieldtool.model.outcome import Check, Result, Run, Status
from fieldtool.model.plot import Plot, by_run
from fieldtool.model.verdict import Verdict


class Evaluation(NamedTuple):
    method: Method
    runs: Sequence[Run]
    # Points, or the session itself, evaluated as they stand because they have no runs.
    without_runs: Sequence[Run]
    results: Sequence[Result]
    checks: Sequence[Check]
    # The warnings that ask for an entry to be amended or kept, one for each entry.
    doubts: Sequence[Check]
    # Each quantity that is still needed, with the first run that lacks it.
    missing: Mapping[str, int | None]
    # The labels of the points that are laid out or set up, and those with no result yet.
    plan: Sequence[str]
    unmeasured: Sequence[str]
    # By today's rules, on the item as a whole. None where it has nothing to meet.
    judgement: Verdict | None = None
    # What the seal in force says, where today's rules give another verdict.
    sealed_verdict: str | None = None
    # The runs before the item was first adjusted. All else is then as it was left.
    as_found: "Evaluation | None" = None
    # The runs that are neither void nor of another state of the item.
    counting: Sequence[Run] = ()
    # The numbers of the runs that have no result, and are not missed.
    sat_out: Collection[int | None] = ()

    @property
    def verdict(self) -> str | None:
        """A sealed session keeps the one that it was sealed with."""
        return recorded(self.sealed_verdict) if self.sealed_verdict else self.verdict_today

    @property
    def verdict_today(self) -> str | None:
        return self.judgement.outcome.value if self.judgement else None

    @property
    def verdict_notice(self) -> str | None:
        """What every view of a sealed session says first, where today's rules differ."""
        if self.sealed_verdict is None:
            return None
        findings = self.judgement.findings if self.judgement else []
        today = recorded(self.verdict_today or gettext("no verdict"))
        return gettext(
            "SEALED AS {sealed}, BUT TODAY'S RULES GIVE: {today}",
            sealed=in_capitals(recorded(self.sealed_verdict)),
            today=joined("; ", [today, *findings]),
        )

    def result(self, name: str, point: str | None = None) -> Result:
        """Raises KeyError if the session does not have that result yet."""
        return {(r.name, r.point): r for r in self.results}[name, point]

    def counted(self, result: Result) -> list[Run]:
        """The runs that `result` is the mean of."""
        return [
            run
            for run in (*self.counting, *self.without_runs)
            if run.point == result.point and result.name in run.values
        ]

    def rule(self, check: Check) -> str:
        return self.method.rules.get(check.name) or RULES[check.name]

    def verdict_on(self, run: Run) -> Check | None:
        """The worst that is known of one run, if that is more than a remark."""
        named = [c for c in (*self.doubts, *self.checks) if run.number and c.run == run.number]
        own = [check for check in run.checks if not (check.entry or check.passed or check.general)]
        found = [check for check in (*named, *own) if check.status is not Status.OK]
        return max(found, key=lambda check: check.status.rank, default=None)

    def plot(self, result: Result | None, latest: int | None = None) -> Plot | None:
        """The method's own plot if it has one; else `result` by run, or by its `latest` runs."""
        own = self.method.plot(self.runs, self.results)
        if own or result is None:
            return own
        recent = self.counting[-latest:] if latest else self.counting
        return by_run(result, self._replace(counting=recent).counted(result))
