"""Seal a session's results, and hold a later evaluation against them."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.evaluation.read_back import ReadBack, read_back
from fieldtool.messages import gettext, joined, listed, named, pgettext, recorded
from fieldtool.model.outcome import Check, Result
from fieldtool.record import signing
from fieldtool.record.events import Event
from fieldtool.record.losses import salvage_notice, salvaged_from
from fieldtool.record.state import Entry, State
from fieldtool.session.session import Session
from fieldtool.version import VERSION

# Far below any stated digit, and far above what differs between processors.
_SAME = 1e-9
# A difference from a reference value may be zero.
_NOTHING = 1e-13


def open_items(evaluation: Evaluation) -> list[str]:
    """What is missing, and which checks do not pass."""
    missing = [_missing(name, run) for name, run in evaluation.missing.items()]
    return missing + [_with_status(check) for check in evaluation.checks if not check.passed]


def _missing(name: str, run: int | None) -> str:
    if run:
        return gettext("missing: {name}, from run {run}", name=named(name), run=run)
    return gettext("missing: {name}", name=named(name))


def _with_status(check: Check) -> str:
    return joined(": ", [recorded(check.status.value), check.located])


def stated_results(session: Session) -> list[dict[str, Any]]:
    """As a seal holds them."""
    if session.is_comparison:
        from fieldtool.comparison.circuit import Circuit, sealed_figures

        return sealed_figures(Circuit.of(session.state).compared())
    if session.is_bench:
        return [
            r | {"position": meter.number}
            for meter in session.meters
            for r in stated_results(meter)
        ]
    evaluation = session.evaluate()
    as_found = evaluation.as_found.results if evaluation.as_found else ()
    return [*map(_stated, evaluation.results), *(_stated(r) | {"as_found": True} for r in as_found)]


def _stated(result: Result) -> dict[str, Any]:
    figures = ("value", "unit", "u", "k", "U", "statement")
    stated: dict[str, Any] = {"name": result.name}
    if result.point is not None:
        stated["point"] = result.point
    stated |= {key: getattr(result, key) for key in figures}
    if result.conformity:
        stated["outcome"] = result.conformity.outcome.value
    return stated


def stated_requirements(evaluation: Evaluation) -> list[dict[str, Any]]:
    """As the JSON gives them."""
    keys = ("name", "point", "subject", "status", "figure", "limit")
    found = evaluation.judgement.requirements if evaluation.judgement else ()
    return [
        {key: getattr(each, key) for key in keys} | {"outcome": each.outcome.value}
        for each in found
    ]


def _judged(session: Session) -> dict[str, Any]:
    if session.is_comparison:
        from fieldtool.comparison.circuit import Circuit

        return {"verdict": Circuit.of(session.state).compared().verdict}
    if session.is_bench:
        meters = (
            {"position": meter.number, "item": meter.item, "verdict": meter.evaluate().verdict}
            for meter in session.meters
        )
        return {"positions": _without_blanks(meters)}
    evaluation = session.evaluate()
    requirements = _without_blanks(stated_requirements(evaluation))
    return {"verdict": evaluation.verdict, "requirements": requirements or None}


def _without_blanks(tables: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    return [{key: value for key, value in table.items() if value} for table in tables]


def still_open(session: Session) -> list[str]:
    if not session.is_bench:
        return open_items(session.evaluate())
    from fieldtool.session.bench import standing

    return [*standing.missing(session), *map(_with_status, standing.open_checks(session))]


def seal(session: Session, key: Path | None = None, more: Mapping[str, Any] = {}) -> Event:
    """Stage a seal, unless one is in force; and its signature by `key`, unless it has that."""
    session = session.whole
    state = session.state
    sealed = state.seal or session.stage(
        {
            "kind": "seal",
            "revision": state.revision,
            "replaces": state.seals[-1]["hash"] if state.seals else None,
            "version": VERSION,
            "salvage": salvage_notice(state.events),
            "results": stated_results(session),
            **_judged(session),
            "open_items": still_open(session) or None,
            **more,
        }
    )
    if key:
        signature = signing.sign(sealed["hash"], key)
        # By key, since some kinds of key never give the same signature twice.
        keys = {signing.public_key(event["signature"]) for event in signatures(state)}
        if signing.public_key(signature) not in keys:
            session.stage(
                {"kind": "signature", "fingerprint": sealed["hash"], "signature": signature}
            )
    return sealed


def signatures(state: State) -> list[Event]:
    """Of the seal in force."""
    later = state.events[state.seal["seq"] :] if state.seal else []
    return [event for event in later if event["kind"] == "signature"]


def differences_from_seal(session: Session) -> list[str]:
    """Each result that is not what the last seal recorded."""
    if not session.state.seals:
        return []
    results, position = session.state.seals[-1]["results"], session.state.position
    if position:
        own = (result for result in results if result.get("position") == position)
        results = [{key: each[key] for key in each if key != "position"} for each in own]
    sealed = {_key(result): result for result in results}
    now = {_key(result): result for result in stated_results(session)}
    differences = (_difference(key, sealed.get(key), now.get(key)) for key in sealed | now)
    return [difference for difference in differences if difference]


def _difference(
    key: tuple[str, str | None], old: dict[str, Any] | None, new: dict[str, Any] | None
) -> str | None:
    name, point = key
    if old and new and _same(old["value"], new["value"]) and _same(old["U"], new["U"]):
        if old.get("outcome") == new.get("outcome"):
            return None
        was, now = (recorded(str(each.get("outcome"))) for each in (old, new))
        return gettext("{name} was sealed as {old}, and is now {new}", name=name, old=was, new=now)
    was, now = _with_U(old), _with_U(new)
    if point is None:
        return gettext("{name} was sealed as {old}, and is now {new}", name=name, old=was, new=now)
    return gettext(
        "{name} at {point} was sealed as {old}, and is now {new}",
        name=name,
        point=point,
        old=was,
        new=now,
    )


def _with_U(result: dict[str, Any] | None) -> str:
    if result is None:
        return pgettext("result", "absent")
    return gettext("{value:.10g} with U {U:.6g}", value=result["value"], U=result["U"])


def _key(result: dict[str, Any]) -> tuple[str, str | None]:
    name = named(result["name"])
    if "as_found" in result:
        name = gettext("{name} as found", name=name)
    if "position" in result:
        name = gettext("position {position}'s {name}", position=result["position"], name=name)
    return name, result.get("point")


def _same(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_SAME, abs_tol=_NOTHING)


def entered_once(session: Session) -> list[Entry]:
    """The entries that no repeat checks. Of a bench, those of any of its meters."""
    found = (each for item in session.items for each in read_back(item.evaluate()))
    by_seq = {each.entry.seq: each.entry for each in sorted(found, key=ReadBack.rank)}
    # A start that Enter alone took is checked with its end.
    return [
        e for e in by_seq.values() if not (e.position and e.current.get("source") == "repeated")
    ]


def standing(session: Session) -> str:
    """Whether the session is sealed, and whether it was salvaged, in words."""
    sealing = _sealing(session.state)
    if files := salvaged_from(session.state.events):
        return listed([gettext("salvaged from {files}", files=files), sealing])
    return sealing


def _sealing(state: State) -> str:
    if state.seal:
        return gettext(
            "sealed, revision {revision}, fingerprint {fingerprint}",
            revision=state.revision,
            fingerprint=state.seal["hash"],
        )
    if state.seals:
        return gettext(
            "revision {revision} is not sealed; it replaces {fingerprint}",
            revision=state.revision,
            fingerprint=state.seals[-1]["hash"],
        )
    return gettext("not sealed")
