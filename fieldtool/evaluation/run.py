"""One run through its method's model, to first order."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from fieldtool.model.facts import Facts
from fieldtool.model.inputs import Inputs, Pass
from fieldtool.model.method import Method
from fieldtool.model.outcome import Check, Run, Status
from fieldtool.model.quantity import Stage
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
    checks += (*method.check_run(run), *_check_entries(x))
    if outputs and not x.conflicts:
        checks += _check_unused(x)
    estimates = {r.name: as_estimate(outputs[r.name]) for r in method.results if r.name in values}
    return Computed(run, estimates, x.sources)


def _check_entries(x: Inputs) -> Iterator[Check]:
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


def _check_unused(x: Inputs) -> Iterator[Check]:
    facts = x.facts
    others = (name for kind, name in facts.shelf if kind == "reading" and name not in x.used)
    unused = [name for name in others if facts.quantities[name].stage is Stage.RUN]
    if own := [name for name in unused if facts.nearness(name) == 3]:
        yield Check("unused", Status.NOTE, f"read, but not used: {', '.join(own)}")
