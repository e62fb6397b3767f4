"""The checks that every method gets: on what a run took in, on a result, and on the record."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta

from fieldtool.model.inputs import Inputs
from fieldtool.model.method import Method
from fieldtool.model.outcome import Check, Result, Run, Status
from fieldtool.model.quantity import Stage
from fieldtool.record.state import SESSION, Scope, State

RULES = {
    "model": "The values entered give a finite result.",
    "alternatives": "An input that can be given in two ways is given in one.",
    "instruments": "Each instrument's certificate is in date, and covers the reading.",
    "own_uncertainty": "A reading that comes with an uncertainty keeps it.",
    "borrowed_uncertainty": "In place of a default, a run takes the uncertainty stated in another.",
    "unused": "Each reading of a run enters its result.",
    "unread": "What is measured in each run is read in that run.",
    "outside_runs": "A reading that is entered outside the runs is used by one of them.",
    "unused_uncertainty": "Each stated uncertainty enters a budget.",
    "rounding": "The method's own rounding moves a statement by less than a quarter of U.",
    "type_a": "Two runs or more give a type A uncertainty.",
    "date": "The measurement's date is not after its record's.",
    "clock": "The clock never goes back from one event to the next.",
}


def check_entries(x: Inputs) -> Iterator[Check]:
    for chosen, other in x.conflicts:
        message = f"both {other} and {chosen} are entered, and only {chosen} is used"
        yield Check("alternatives", Status.WARNING, message)
    flagged: dict[str, dict[str, None]] = {}
    for name in x.used:
        certificate = x.facts.statement("uncertainty", name)
        for entry in x.facts.readings(name):
            if certificate and "uncertainty" in entry.current:
                source = entry.current.get("source", "reading")
                message = f"{name} keeps the uncertainty of its {source}, not the one entered"
                yield Check("own_uncertainty", Status.NOTE, message)
            for flag in entry.current.get("flags", ()):
                flagged.setdefault(flag, {})[name] = None
        lender = certificate and certificate.scope.run
        if lender not in (None, x.facts.scope.run) and not x.facts.quantities[name].condition:
            message = f"{name} has the uncertainty stated in run {lender}"
            yield Check("borrowed_uncertainty", Status.NOTE, message)
    for flag, names in flagged.items():
        yield Check("instruments", Status.WARNING, f"{', '.join(names)}: {flag}")


def check_unused(x: Inputs) -> Iterator[Check]:
    facts = x.facts
    others = (name for kind, name in facts.shelf if kind == "reading" and name not in x.used)
    unused = [name for name in others if facts.quantities[name].stage is Stage.RUN]
    if own := [name for name in unused if facts.nearness(name) == 3]:
        yield Check("unused", Status.NOTE, f"read, but not used: {', '.join(own)}")


def check_unread(x: Inputs) -> Iterator[Check]:
    """A value entered with no run fills every run that lacks it, which hides a missing reading."""
    facts = x.facts
    for name in x.used if facts.scope.run else ():
        quantity = facts.quantities[name]
        if quantity.condition or not quantity.measured_in_runs:
            continue
        if (readings := facts.readings(name)) and readings[0].scope.run is None:
            status = Status.WARNING if name in facts.habit else Status.NOTE
            yield Check("unread", status, f"{name} is that of {readings[0].scope}, not its own")


def check_results(method: Method, results: Sequence[Result]) -> Iterator[Check]:
    single = [result.name for result in results if result.n == 1 and result.output.scatters]
    if single and method.needs_runs:
        yield Check("type_a", Status.WARNING, f"one run gives {single[0]} no type A uncertainty")
    moved = [r for r in results if abs(float(r.stated_value) - r.value) > r.U / 4]
    if moved:
        means = ", ".join(f"{r.name} is {r.output.show(r.value)}" for r in moved)
        yield Check("rounding", Status.NOTE, f"the method's rounding is coarse beside U: {means}")


def check_uncertainties(latest: Run, results: Sequence[Result]) -> Iterator[Check]:
    carried = {row.source.quantity for result in results for row in result.budget}
    known = carried | {*latest.used, *latest.missing}
    idle = [
        name for kind, name in latest.facts.shelf if kind == "uncertainty" and name not in known
    ]
    if results and idle:
        message = f"the uncertainty of {', '.join(idle)} has no effect: no run uses that value"
        yield Check("unused_uncertainty", Status.NOTE, message)


def check_session(
    method: Method, state: State, runs: Sequence[Run], points: Iterable[str | None]
) -> Iterator[Check]:
    for scope in dict.fromkeys((SESSION, *map(Scope, points))):
        if idle := ", ".join(_overshadowed(method, state, scope, runs)):
            message = f"no run uses the {idle} of {scope}; was it meant for a run?"
            yield Check("outside_runs", Status.WARNING, message)
    # A day's grace, for a laptop that is set to another time zone.
    if state.measured_on - timedelta(days=1) > state.events[-1]["time"].date():
        yield Check("date", Status.WARNING, f"the measurement date {state.measured_on} is to come")
    if faults := state.clock_faults:
        message = f"the clock went backwards at event {faults[0]['seq']}"
        yield Check("clock", Status.WARNING, message)


def _overshadowed(method: Method, state: State, scope: Scope, runs: Sequence[Run]) -> Iterator[str]:
    """The scope's readings for which every run in it has a nearer one."""
    for kind, name in state.shelves.get(scope, ()):
        measured = kind == "reading" and method.quantities[name].measured_in_runs
        if measured and state.standing(scope, kind, name):
            within = (run for run in runs if scope.point in (None, run.point))
            nearer = (run.facts.readings(name)[0].scope != scope for run in within)
            # `all` alone would also hold where there is no run yet.
            if next(nearer, False) and all(nearer):
                yield name
