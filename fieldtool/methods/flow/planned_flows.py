"""A meter's test flows: which are planned, which a point is at, and which are still untested."""

from collections.abc import Mapping
from functools import lru_cache

from fieldtool.messages import gettext
from fieldtool.methods.flow import requirements
from fieldtool.methods.flow.meter_range import FLOW_TOLERANCE, Range, is_at
from fieldtool.model.facts import Facts, once_per_run
from fieldtool.model.outcome import Result, Run
from fieldtool.model.verdict import Evidence
from fieldtool.text import folded

# The usual test flows above q_min, as shares of q_max.
_SHARES = {"diaphragm": (0.2, 1), "other": (0.1, 0.25, 0.4, 0.7, 1)}
_USUAL_RUNS = 3


@once_per_run
def planned(facts: Facts) -> Mapping[str, float]:
    """By their labels, from the highest down."""
    flows = Range.of(facts)
    if stated := requirements.of_file(facts).flows:
        known = [(flow.label, at) for flow in stated if (at := flow.at(flows))]
        return dict(sorted(known, key=lambda each: -each[1]))
    if not (flows.q_min and flows.q_max):
        return {}
    kind = facts.value("meter_kind") or ("diaphragm" if facts.has("meter_size") else "other")
    return _laid_out(flows.q_min, flows.q_max, kind)


@lru_cache(maxsize=16)
def _laid_out(q_min: float, q_max: float, kind: str) -> Mapping[str, float]:
    shares = reversed(_SHARES.get(kind, _SHARES["other"]))
    flows = {requirements.Flow(share, "q_max").label: round(share * q_max, 9) for share in shares}
    above = {label: flow for label, flow in flows.items() if flow > q_min * (1 + FLOW_TOLERANCE)}
    return above | {"Qmin": q_min}


@once_per_run
def nominal_flow(facts: Facts) -> float | None:
    """As entered for the point, or the planned flow that it is named after."""
    if facts.has("nominal_flow"):
        return float(facts.value("nominal_flow"))
    return next((flow for name, flow in planned(facts).items() if is_named(facts, name)), None)


def is_named(facts: Facts, label: str) -> bool:
    return _plain(facts.scope.point or "") == _plain(label)


@lru_cache(maxsize=256)
def _plain(label: str) -> str:
    return folded(label).replace("_", "")


def counts_for(facts: Facts, flow: float, nominal: float) -> bool:
    return is_at(flow, nominal, requirements.of_file(facts).tolerance)


def planned_label(facts: Facts, flow: float) -> str | None:
    """Of the nearest planned flow that a test at `flow` counts for."""
    near = {label: at for label, at in planned(facts).items() if counts_for(facts, flow, at)}
    return min(near, key=lambda label: abs(near[label] / flow - 1), default=None)


def kept_flow(error: Result) -> float | None:
    """The point's nominal flow, if its runs were near enough to count for it."""
    facts = error.latest.facts
    nominal = nominal_flow(facts)
    return nominal if nominal and counts_for(facts, error.means["flow"], nominal) else None


def flow_of(error: Result) -> float:
    """At which a point is judged, weighted and drawn."""
    return kept_flow(error) or error.means["flow"]


def errors_of(evidence: Evidence) -> list[Result]:
    return [result for result in evidence.results if result.name == "error"]


def required(evidence: Evidence) -> dict[str, float]:
    """The planned flows, and the points with a nominal flow of their own.

    Flows that the laboratory lays out for itself, or a comparison's, replace the usual ones but
    for the two ends. Where there is a verdict to give, restating a planned flow does not.
    """
    facts, flows = evidence.facts, dict(planned(evidence.facts))
    own = {
        label: point.value("nominal_flow")
        for label, point in evidence.points.items()
        if point.has("nominal_flow") and not planned_label(facts, point.value("nominal_flow"))
    }
    laid_out = any(not is_named(evidence.points[label], "Qt") for label in own)
    if not any(map(facts.has, ("accuracy_class", "lower_limit", "upper_limit"))):
        laid_out = any(point.has("nominal_flow") for point in evidence.points.values())
    laid_out = laid_out or any(map(_is_from_a_comparison, evidence.points.values()))
    if laid_out and not requirements.of_file(facts).flows:
        restated = (point.value("nominal_flow") for point in evidence.points.values())
        kept = {"Qmax", "Qmin", *(planned_label(facts, at) for at in restated if at)}
        flows = {label: at for label, at in flows.items() if label in kept}
    for label, at in own.items():
        if label in flows:
            flows[gettext("{point} at {flow:g}", point=label, flow=at)] = at
        else:
            flows[label] = at
    return flows


def _is_from_a_comparison(point: Facts) -> bool:
    return any(e.current.get("source") == "comparison" for e in point.readings("nominal_flow"))


def tests_at(evidence: Evidence, flow: float) -> list[Result]:
    return [e for e in errors_of(evidence) if counts_for(evidence.facts, e.means["flow"], flow)]


def untested(evidence: Evidence) -> list[str]:
    """The points that are set up and have no result, and the flows that no point was run at."""
    measured = {error.point for error in errors_of(evidence)}
    idle = [
        p for p, facts in evidence.points.items() if p not in measured and not nominal_flow(facts)
    ]
    return idle + [label for label, at in required(evidence).items() if not tests_at(evidence, at)]


def order_of_work(evidence: Evidence) -> list[str]:
    """The points, and the planned flows that none is meant for, from the highest flow down."""
    flows = {label: nominal_flow(facts) for label, facts in evidence.points.items()}
    flows |= {
        e.point: e.means["flow"] for e in errors_of(evidence) if e.point and not flows[e.point]
    }
    taken = [flow for flow in flows.values() if flow]
    for label, at in planned(evidence.facts).items():
        is_taken = any(counts_for(evidence.facts, flow, at) for flow in taken)
        if not is_taken and label in required(evidence):
            flows.setdefault(label, at)
    return sorted(flows, key=lambda label: -(flows[label] or 0))


def runs_wanted(facts: Facts) -> int:
    """At the point of `facts`. A bench's daily work is one run at each flow."""
    stated = requirements.of_file(facts).runs
    own = (count for label, count in stated.items() if is_named(facts, label))
    return next(own, 1 if facts.has("positions") or facts.has("position") else _USUAL_RUNS)


def belongs_at(run: Run) -> str | None:
    """The planned flow that a run was really at, if that is not its point's."""
    flow, meant = run.values.get("flow"), nominal_flow(run.facts)
    if not (flow and meant) or counts_for(run.facts, flow, meant):
        return None
    return planned_label(run.facts, flow)


def loss_is_due(facts: Facts) -> bool:
    """Whether the requirements limit the pressure loss at this point's flow."""
    flows, meant = Range.of(facts), nominal_flow(facts)
    limited = (at.at(flows) for at in requirements.of_file(facts).loss_limits(flows))
    return bool(meant and any(at and counts_for(facts, meant, at) for at in limited))
