"""A state and its evaluation, which is worked out again only from the first run that changed."""

import sys
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from fieldtool.evaluation import verdict
from fieldtool.evaluation.checks import (
    check_results,
    check_revision,
    check_session,
    check_uncertainties,
    check_unmeasured,
)
from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.evaluation.idle_entries import check_effect
from fieldtool.evaluation.lookup import Carried, Lookup
from fieldtool.evaluation.misreadings import doubt_sharing
from fieldtool.evaluation.open_doubts import settle
from fieldtool.evaluation.outliers import check_scatter
from fieldtool.evaluation.overall import overall_results
from fieldtool.evaluation.run import Computed, compute_run
from fieldtool.evaluation.stale_repeats import doubt_stale_repeats
from fieldtool.evaluation.tally import Tally
from fieldtool.model.bench import RowFinding
from fieldtool.model.facts import Facts
from fieldtool.model.inputs import Pass
from fieldtool.model.method import Method, Review
from fieldtool.model.outcome import Check, Result, Run, Status
from fieldtool.model.quantity import Owner
from fieldtool.model.verdict import Evidence
from fieldtool.record.events import Event
from fieldtool.record.state import SESSION, Scope, State
from fieldtool.uncertainty.conformity import assess

if TYPE_CHECKING:
    from fieldtool.evaluation.meter_row import MeterRow


class Evaluator:
    def __init__(self, method: Method, state: State | None = None) -> None:
        """Given another's `state`, it evaluates that by the method's latest revision."""
        self.method, self.state = method, state or State(point_words=method.point_words)
        self._as_latest = state is not None
        self._latest: Evaluator | None = None
        self._lookup: Lookup | None = None
        self._evaluation: Evaluation | None = None
        # One item a run, in order, for as many runs as are still valid.
        self._facts: list[tuple[Facts, Carried]] = []
        self._runs: list[Run] = []
        self._tallies: list[dict[str | None, Tally]] = []
        self._sat_out: set[int | None] = set()
        # Set once the model looks across runs; any change then affects them all.
        self._coupled = False
        # For a position of a bench: its row, and what its neighbours last made it doubt.
        self._row: MeterRow | None = None
        self._row_doubts: list[Check] = []
        self._neighbours_changed = False
        self._so_far: Evaluation | None = None

    def for_position(self, position: int, row: "MeterRow") -> "Evaluator":
        other = Evaluator(self.method)
        other.state, other._row = State(position, self.method.point_words), row
        for event in self.state.events:
            other.state.apply(event)
        return other

    def apply(self, event: Event) -> None:
        self.state.apply(event)
        self._forget(event)

    def revert(self) -> None:
        self._forget(self.state.events[-1])
        self.state.revert()

    def _forget(self, event: Event) -> None:
        if not self.state.concerns(event):
            self._forget_of_another_position(event)
            return
        self._outdate(event)
        if self._latest:
            self._latest._forget(event)
        if self._lookup is None:
            return
        entry = self.state.entries.get(event["seq"])
        if event["kind"] == "void":
            stated = self.state.has_statements(self.state.run_scopes[event["run"]])
            run = None if stated else event["run"]
        elif event["kind"] in ("move", "adjustment", "removal") or (
            entry and entry.name == "positions"
        ):
            run = None
        elif entry:
            of_the_item = self.method.quantities[entry.name].owner is Owner.ITEM
            run = entry.scope.run if entry.kind == "reading" and not of_the_item else None
        else:
            return
        self._forget_from(run)

    def _forget_of_another_position(self, event: Event) -> None:
        state, row, run = self.state, self._row, event.get("run")
        begins_a_run = state.run_starts.get(run or 0) == event["seq"]
        if begins_a_run or (row and row.changes_inference(event)):
            self._outdate(event)
            self._forget_from(run)
        elif state.seals:
            self._evaluation = self._so_far = None
        elif row and state.position and row.changes_doubts(state.position, event):
            self._neighbours_changed = True

    def _outdate(self, event: Event) -> None:
        self._evaluation = None
        if self.state.seals or not (self._row and self._row.is_before_its_reading(self, event)):
            self._so_far = None

    def _forget_from(self, run: int | None) -> None:
        """With None, everything."""
        if run is None:
            self._lookup = None
        valid = 0 if run is None or self._coupled else bisect_left(self.state.runs, run)
        del self._facts[valid:], self._runs[valid:], self._tallies[valid:]

    def evaluation(self) -> Evaluation:
        self._look_at_neighbours()
        if self._evaluation is None:
            self._evaluation = self._so_far = self._evaluate()
        return self._evaluation

    def so_far(self) -> Evaluation:
        """Sooner, on a bench: with the same results and verdict, but perhaps without a run that
        this meter is still to be read in."""
        self._look_at_neighbours()
        return self._so_far or self.evaluation()

    def _look_at_neighbours(self) -> None:
        if self._neighbours_changed and self._row and self.state.position:
            self._neighbours_changed = False
            if list(self._row.doubts(self.state.position)) != self._row_doubts:
                self._evaluation = self._so_far = None

    def results_alone(self) -> list[Result]:
        """Sooner, since nothing is checked: for a list of many sessions."""
        # Another evaluator, since this one would keep the unchecked runs.
        other = Evaluator(self.method)
        other.state, other._row = self.state, self._row
        tallies, _ = other._tally(checked=False)
        results = [result for tally in tallies.values() for result in tally.results.values()]
        return [*results, *overall_results(self.method, results)]

    def runs_as_left(self) -> list[Run]:
        """Those that count, before any is held against another position's."""
        self._tally(checked=True)
        state = self.state
        unvoided = (run for run in self._runs if not run.void)
        return [r for r in unvoided if state.adjustments_before(r.number) == len(state.adjustments)]

    def facts(self, scope: Scope) -> Facts:
        """What a run would use, with nothing computed."""
        if scope.run is None:
            return self._facts_at(0, scope)[0]
        self._look_up_runs()
        index = bisect_left(self.state.runs, scope.run)
        if scope.run in self.state.run_scopes:
            return self._facts[index][0]
        return self._facts_at(index, scope)[0]

    def _look_up_runs(self) -> None:
        state = self.state
        for number in state.runs[len(self._facts) :]:
            self._facts.append(self._facts_at(len(self._facts), state.run_scopes[number]))

    def run(self, scope: Scope) -> Run:
        """A run as it stands; one that has no entries yet shows what it would start from."""
        self.evaluation()
        if scope.run in self.state.run_scopes:
            return self._runs[bisect_left(self.state.runs, scope.run or 0)]
        return compute_run(self.method, self.facts(scope), self._pass(), void=False).run

    @property
    def _revision(self) -> int:
        return self.method.revision if self._as_latest else int(self.state.start["revision"])

    def _facts_at(self, index: int, scope: Scope) -> tuple[Facts, Carried]:
        if self._lookup is None:
            row, position = self._row, self.state.position
            inferred = partial(row.inferred, position) if row and position else None
            self._lookup = Lookup(self.method, self.state, self._revision, inferred)
        return self._lookup.facts(scope, self._facts[index - 1][1] if index else Carried())

    def _pass(self) -> Pass:
        # Not through `self`: with no cycle, an archive's sessions are each freed at once.
        looked_up, voids = self._facts, self.state.voids
        return Pass(lambda: (facts for facts, _ in looked_up if facts.scope.run not in voids))

    def _evaluate(self) -> Evaluation:
        state = self.state
        evaluation = self._sum_up(*self._tally(checked=True), len(state.adjustments))
        if state.adjustments:
            found = bisect_left(state.runs, state.adjustments[0]["after_run"] + 1)
            as_found = self._sum_up(self._tallies[found - 1] if found else {}, [], 0)
            # A slip in those runs is still to be amended or kept.
            doubts = [doubt for doubt in as_found.doubts if doubt not in evaluation.doubts]
            evaluation = evaluation._replace(
                as_found=as_found,
                doubts=[*evaluation.doubts, *doubts],
                checks=[*evaluation.checks, *doubts],
            )
        return self._as_sealed(evaluation)

    def _as_sealed(self, evaluation: Evaluation) -> Evaluation:
        seal = self.state.seal
        if not (seal and self.method.judge):
            return evaluation
        if self.method.bench and (findings := seal.get("bench_findings")):
            warn, scopes = self.method.bench.row_warning, self.state.run_scopes
            warnings = (
                warn(RowFinding(each["cause"], each["size"], each["first"]), scopes[each["run"]])
                for each in findings
            )
            evaluation = evaluation._replace(checks=[*evaluation.checks, *warnings])
        if "requirements" not in seal and "verdict" in seal:
            evaluation = evaluation._replace(
                results=[*map(self._by_former_limits, evaluation.results)]
            )
        own = (
            each for each in seal.get("positions", ()) if each["position"] == self.state.position
        )
        sealed = next(own, seal).get("verdict")
        if sealed in (None, evaluation.verdict_today):
            return evaluation
        return evaluation._replace(sealed_verdict=sealed)

    def _by_former_limits(self, result: Result) -> Result:
        limits = None if result.parts else self.method.former_limits(result)
        return replace(
            result, conformity=limits and assess(result.value, result.u, result.U, limits)
        )

    def _tally(self, *, checked: bool) -> tuple[dict[str | None, Tally], list[Run]]:
        """Each point's tally, and the points that are evaluated without runs."""
        state, current_pass = self.state, self._pass()
        self._look_up_runs()
        tallies = self._tallies[-1] if self._tallies else {}
        for facts, _ in self._facts[len(self._runs) :]:
            void, point = facts.scope.run in state.voids, facts.scope.point
            if self._is_after_adjustment(facts.scope.run):
                tallies = {}
            computed = compute_run(self.method, facts, current_pass, void=void, checked=checked)
            self._sat_out.discard(facts.scope.run)
            if not void and self._sits_out(computed, tallies):
                self._sat_out.add(facts.scope.run)
            elif not void:
                tallies = tallies | {point: Tally.after(tallies.get(point), self.method, computed)}
            self._runs.append(computed.run)
            self._tallies.append(tallies)
        if self._is_after_adjustment(sys.maxsize):
            tallies = {}
        self._coupled |= bool(current_pass.shared)
        idle = dict(self._without_runs())
        return tallies | idle, [tally.latest for tally in idle.values()]

    def _sits_out(self, computed: Computed, tallies: Mapping[str | None, Tally]) -> bool:
        """Whether a run that has no result is not missed either."""
        state, scope = self.state, computed.run.facts.scope
        if computed.estimates:
            return False
        entries = state.standing_in(scope)
        if state.removal:
            # What went wrong in the run may be why the meter was taken off.
            return not any(check.status is Status.FAIL for check in computed.run.checks)
        # Once its only reading is withdrawn, a run is as if it had not begun.
        if tallies and not entries:
            return True
        # On a bench, one meter may be run again at a flow that the others have done.
        done = scope.point in tallies and tallies[scope.point].means
        if state.position:
            return bool(done) and not any(entry.position for entry in entries)
        bench, is_split = self.method.bench, computed.run.facts.has("position")
        return bool(done and bench and is_split and not {*bench.indications} & {*computed.run.used})

    def _is_after_adjustment(self, run: int | None) -> bool:
        """Whether the item was adjusted between the last run that was tallied and this one."""
        state = self.state
        if not (state.adjustments and self._runs):
            return False
        return state.adjustments_before(run) > state.adjustments_before(self._runs[-1].number)

    def _without_runs(self) -> Iterator[tuple[str | None, Tally]]:
        state = self.state
        if state.runs and self.method.needs_runs:
            return
        busy = {scope.point for run, scope in state.run_scopes.items() if run not in state.voids}
        points = state.points_in_use
        # In revision 1, an emptied point keeps the result that the session's values give it.
        for scope in (SESSION, *map(Scope, points if self._revision > 1 else state.points)):
            if scope.point not in busy:
                facts = self._facts_at(0, scope)[0]
                computed = compute_run(self.method, facts, self._pass(), void=False)
                if (
                    scope.point in points
                    or computed.estimates
                    or not (scope.point or points or busy)
                ):
                    yield scope.point, Tally.after(None, self.method, computed)

    def _sum_up(
        self, tallies: Mapping[str | None, Tally], without_runs: list[Run], adjustments: int
    ) -> Evaluation:
        """Of the runs that came after so many `adjustments`."""
        results: list[Result] = []
        checks: list[Check] = []
        missing: dict[str, int | None] = {}
        for point, tally in tallies.items():
            found = tally.results
            review = Review(found, tally.latest, self.state.measured_on)
            at_point = [*self.method.check_point(review), *tally.checks()]
            at_point += check_results(self.method, list(found.values()))
            at_point += check_uncertainties(tally.latest, list(found.values()))
            at_point += check_scatter(tally.neighbourhood, found, len(tallies))
            results += found.values()
            # What holds for the whole session is said once.
            fresh = (check for check in at_point if check.entry or check not in checks)
            checks += [c if c.general else replace(c, point=point) for c in fresh]
            missing = dict(tally.missing) | missing
        results += overall_results(self.method, results)
        state, plan = self.state, self.method.plan
        counting = unvoided = [run for run in self._runs if not run.void]
        if state.adjustments:
            counting = [r for r in unvoided if state.adjustments_before(r.number) == adjustments]
        evidence = self._evidence(tallies, results, counting) if plan else None
        order = plan.order(evidence) if plan and evidence else []
        unmeasured = plan.untested(evidence) if plan and evidence else []
        checks += check_unmeasured(unmeasured) if results else ()
        checks += check_session(self.method, self.state)
        latest = [tally.latest for tally in tallies.values()]
        checks += check_effect(self.state, self._runs, latest)
        checks += doubt_sharing(latest, self.state)
        checks += doubt_stale_repeats(self.method, state, unvoided)
        if self._revision < self.method.revision and state.position is None:
            self._latest = self._latest or Evaluator(self.method, self.state)
            checks += check_revision(self._revision, results, self._latest.evaluation().results)
        if self._row and state.position and adjustments == len(state.adjustments):
            self._row_doubts = list(self._row.doubts(state.position))
            checks += self._row_doubts
        # A slip is in what was read, and never in what follows from it.
        checks = [check for check in checks if not (check.entry and check.entry.is_inferred)]
        judgement = self.method.judge(evidence) if self.method.judge and evidence else None
        if judgement and evidence:
            checks += verdict.doubt_certificates(self.method, counting)
            raised = [check for check in checks if check.entry]
            judgement = verdict.completed(judgement, self.method, evidence, raised, state)
        checks, doubts = settle(checks, state)
        return Evaluation(
            self.method,
            runs=self._runs.copy(),
            without_runs=without_runs,
            results=results,
            checks=checks,
            doubts=doubts,
            missing={name: missing[name] for name in self.method.quantities if name in missing},
            plan=order,
            unmeasured=unmeasured,
            judgement=judgement,
            counting=counting,
            sat_out=self._sat_out.copy(),
        )

    def _evidence(
        self, tallies: Mapping[str | None, Tally], results: list[Result], runs: list[Run]
    ) -> Evidence:
        points = {
            point: tallies[point].latest.facts
            if point in tallies
            else self._facts_at(0, Scope(point))[0]
            for point in self.state.points_in_use
        }
        facts = self._facts[-1][0] if self._facts else self._facts_at(0, SESSION)[0]
        return Evidence(facts, points, results, runs, self.state.removal is not None)
