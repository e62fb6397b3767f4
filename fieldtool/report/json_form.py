"""The JSON that scripts rely on. Numbers are unrounded and in default units."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict
from datetime import date, time
from typing import TYPE_CHECKING, Any

from fieldtool.evaluation.advice import advice
from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.model.outcome import Check, Result, Run
from fieldtool.record.losses import salvage_notice
from fieldtool.session.audit.notices import first_notices
from fieldtool.session.audit.seals import differences_from_seal, stated_requirements
from fieldtool.session.session import Session

if TYPE_CHECKING:
    from fieldtool.comparison.compare import Comparison
    from fieldtool.comparison.compared_point import ComparedPoint
    from fieldtool.evaluation.monte_carlo import Simulations
    from fieldtool.uncertainty.trials import MonteCarlo

Json = dict[str, Any]
_OF_TRIALS = ("trials", "u", "low", "high", "agrees", "few_runs")


def json_line(document: Json) -> str:
    return json.dumps(document, allow_nan=False)


def plain_data(item: Any) -> Any:
    """TOML data as JSON has it: times as text, and null for what is not finite."""
    if isinstance(item, Mapping):
        return {key: plain_data(value) for key, value in item.items()}
    if isinstance(item, list):
        return [plain_data(value) for value in item]
    if isinstance(item, float) and not math.isfinite(item):
        return None
    return item.isoformat() if isinstance(item, date | time) else item


def session_json(session: Session, simulations: "Simulations | None" = None) -> Json:
    if session.is_comparison:
        from fieldtool.comparison.circuit import Circuit

        return comparison_json(Circuit.of(session.state).so_far())
    if session.is_bench:
        return _bench(session)
    evaluation, state, method = session.evaluate(), session.state, session.method
    absent = dict.fromkeys(output.name for output in (*method.steps, *method.results))
    trials = simulations or {}
    return {
        "file": str(session.path),
        "method": method.name,
        "origin": state.origin,
        "events": len(state.events),
        "torn": session.torn_notice is not None,
        "salvage": salvage_notice(state.events),
        "revision": state.revision,
        "fingerprint": state.seal["hash"] if state.seal else None,
        "differences_from_seal": differences_from_seal(session),
        "missing": list(evaluation.missing),
        "unmeasured": list(evaluation.unmeasured),
        "verdict": evaluation.verdict,
        "verdict_today": evaluation.verdict_today,
        "requirements": stated_requirements(evaluation),
        "remarks": list(evaluation.judgement.remarks) if evaluation.judgement else [],
        "notices": first_notices(session),
        "as_found": evaluation.as_found and _as_found(evaluation.as_found),
        "runs": [_run(run, absent) for run in evaluation.runs],
        "without_runs": [_run(run, absent) for run in evaluation.without_runs],
        "results": [_result(r, trials.get((r.name, r.point))) for r in evaluation.results],
        "checks": [_check(check) for check in evaluation.checks],
    }


def _bench(bench: Session) -> Json:
    from fieldtool.session.bench.standing import row_checks

    positions = [
        {"position": m.number, "item": m.item or None} | session_json(m) for m in bench.meters
    ]
    of_the_file = (
        "file",
        "method",
        "origin",
        "events",
        "torn",
        "salvage",
        "revision",
        "fingerprint",
    )
    return {key: positions[0][key] for key in of_the_file} | {
        "differences_from_seal": differences_from_seal(bench),
        "notices": first_notices(bench),
        "results": [],
        "checks": [_check(check) for check in row_checks(bench)],
        "positions": positions,
    }


def _check(check: Check) -> Json:
    return {
        "name": check.name,
        "point": check.point,
        "passed": check.passed,
        "status": check.status.value,
        "message": check.message,
        "event": check.entry and check.entry.seq,
    }


def _as_found(evaluation: Evaluation) -> Json:
    return {
        "runs": [run.number for run in evaluation.counting],
        "unmeasured": list(evaluation.unmeasured),
        "verdict": evaluation.verdict,
        "requirements": stated_requirements(evaluation),
        "results": [_result(result, None) for result in evaluation.results],
    }


def _run(run: Run, absent: Json) -> Json:
    numbers = {name: value for name, value in run.used.items() if isinstance(value, float)}
    return {
        "run": run.number,
        "point": run.point,
        "void": run.void,
        "missing": list(run.missing),
        "values": {**absent, **numbers, **run.values},
    }


def _result(result: Result, simulation: "MonteCarlo | None") -> Json:
    plain = ("name", "point", "value", "unit", "n", "s", "u_a", "u_b", "u", "dof", "k", "U")
    document: Json = plain_data({key: getattr(result, key) for key in (*plain, "statement")})
    return document | {
        "budget": [
            {
                "source": row.source.name,
                "u": row.u,
                "sensitivity": row.sensitivity,
                "contribution": row.contribution,
                "origin": row.source.origin,
            }
            for row in result.budget
        ],
        "conformity": result.conformity
        and result.conformity._asdict() | {"outcome": result.conformity.outcome.value},
        "advice": advice(result),
        "monte_carlo": simulation and {key: getattr(simulation, key) for key in _OF_TRIALS},
    }


def comparison_json(comparison: "Comparison") -> Json:
    from fieldtool.report.comparison_headline import headline, warnings

    return {
        "reference": comparison.reference,
        "rule": comparison.rule,
        "verdict": comparison.verdict,
        "points": [_point(point) for point in comparison.points],
        "notes": [*comparison.notes, *warnings(comparison)],
        "headline": [statement.words for statement in headline(comparison)],
        "uncompared": list(comparison.field.uncompared),
    }


def _point(point: "ComparedPoint") -> Json:
    reference, measurand = point.reference, point.measurand
    return {
        "name": measurand.name,
        "point": measurand.point,
        "unit": measurand.unit,
        "reference": reference and reference.value,
        **{key: reference and getattr(reference, key) for key in ("u", "chi2", "p", "tau")},
        "u_drift": point.u_drift,
        "u_transfer": point.u_transfer,
        "participants": [asdict(participant) for participant in point.participants],
        "pairs": [vars(pair) for pair in point.pairs],
        "notes": list(point.notes),
        "inconsistent": point.inconsistent,
        "drift_known": point.drift_is_known,
        "subset": point.subset and _subset(point.subset),
    }


def _subset(point: "ComparedPoint") -> Json:
    reference, keys = point.reference, ("name", "in_reference", "d", "U_d", "En", "verdict")
    return {
        "reference": reference and reference.value,
        **{key: reference and getattr(reference, key) for key in ("u", "chi2", "p")},
        "participants": [{key: getattr(row, key) for key in keys} for row in point.participants],
        "notes": list(point.notes),
    }
