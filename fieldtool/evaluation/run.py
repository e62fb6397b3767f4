"""One run through its method's model, to first order."""

import math
from dataclasses import dataclass

from fieldtool.evaluation.checks import check_entries, check_unread, check_unused
from fieldtool.model.facts import Facts
from fieldtool.model.inputs import Inputs, Pass
from fieldtool.model.method import Method
from fieldtool.model.outcome import Check, Run, Status
from fieldtool.uncertainty.budget import Sources
from fieldtool.uncertainty.estimate import Estimate, as_estimate


@dataclass(frozen=True)
class Computed:
    run: Run
    # The run's value of each result that it has all the inputs for.
    estimates: dict[str, Estimate]
    sources: Sources


def compute_run(method: Method, facts: Facts, current_pass: Pass, *, void: bool) -> Computed:
    x, checks = Inputs(facts, current_pass), []
    try:
        outputs = method.model(x)
    except (ArithmeticError, ValueError) as error:
        outputs = {}
        checks.append(Check("model", Status.FAIL, f"these values give no result: {error}"))
    values = {name: value for name, real in outputs.items() if math.isfinite(value := float(real))}
    missing = [name for name in method.quantities if name in x.missing] if x.missing else []
    run = Run(facts, void, missing, x.used, frozenset(x.offered), values, checks)
    checks += (*method.check_run(run), *check_entries(x), *check_unread(x))
    if outputs and not x.conflicts:
        checks += check_unused(x)
    estimates = {r.name: as_estimate(outputs[r.name]) for r in method.results if r.name in values}
    return Computed(run, estimates, x.sources)
