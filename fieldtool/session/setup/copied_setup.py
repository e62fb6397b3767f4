"""The setup that a new session takes from an earlier job, or from a comparison."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fieldtool.comparison.circuit import Circuit
from fieldtool.errors import InputError
from fieldtool.messages import gettext
from fieldtool.methods import NAMES
from fieldtool.model.facts import Facts
from fieldtool.model.method import Method
from fieldtool.model.outcome import Run
from fieldtool.model.quantity import Owner, Quantity, Stage
from fieldtool.record.events import Draft
from fieldtool.record.state import ASPECTS, SESSION, Entry, Scope, State
from fieldtool.session.audit import superseded
from fieldtool.session.comparisons import on_site
from fieldtool.session.entries.edits import enter, enter_all, replaced_by, restated, withdraw
from fieldtool.session.session import Session
from fieldtool.session.setup.lapses import lapses, same_value
from fieldtool.session.setup.links import brought_by, linked_readings, of_method, places_of
from fieldtool.text import label_key, same_text

_SOURCE = "comparison"


def _link_to(method: Method, other: str) -> Quantity | None:
    """The quantity through which a method takes its factors from a session of another."""
    links = (q for q in method.declared if q.link and q.link.results and other in q.link.methods)
    return next(links, None)


def lending_methods(method: Method) -> list[str]:
    """Its own, and any that calibrates the same apparatus."""
    return [name for name in NAMES if name == method.name or _link_to(method, name)]


def copy_setup(
    session: Session,
    earlier: Session,
    but: Sequence[Draft] = (),
    *,
    blind: bool = False,
    rig: bool = True,
) -> list[str]:
    """Stage an earlier session's setup, `but` for what the new one states for itself.

    A comparison gives its travelling standard, and the session then takes part in it. Without
    the `rig`, a session too gives only what travels. A calibration also gives its factors.
    Returns what is to be said of calibrations that were corrected meanwhile.
    """
    notes: list[str] = []
    if earlier.is_comparison:
        for entry in _of_another_item(session):
            if not entry.withdrawn:
                withdraw(
                    session, entry, gettext("the comparison's travelling standard takes its place")
                )
        own = {(draft["kind"], draft["name"]) for draft in but if "copied_from" not in draft}
        copies = [
            (scope, draft)
            for scope, draft in _travelling_setup(session, earlier)
            if scope.point or (draft["kind"], draft["name"]) not in own
        ]
        on_site.follow(session, earlier, blind=blind)
    else:
        copies = _of_the_rig(session, _copied_setup(session, earlier, but))
        copies, notes = _on_the_latest_calibrations(earlier, copies)
        copies = [c for c in copies if rig or c[1]["name"] in session.method.comparison.travels]
    for scope, draft in copies:
        own_entry = replaced_by(session, scope, draft)
        if own_entry is None or own_entry.is_copy:
            enter(session, scope, draft)
    if rig and (link := _link_to(session.method, earlier.method.name)):
        factors = {link.name, *(link.link.results if link.link else ())}
        if factors.isdisjoint(draft["name"] for draft in but):
            enter_all(session, SESSION, linked_readings(link, earlier.path))
    return notes if rig else []


def _on_the_latest_calibrations(
    earlier: Session, copies: list[tuple[Scope, Draft]]
) -> tuple[list[tuple[Scope, Draft]], list[str]]:
    """New work must not rest on a calibration that has been corrected."""
    latest: dict[tuple[str, str], Draft] = {}
    notes = []
    for entry in superseded.links(earlier):
        link = entry.current
        if not any(draft.get("fingerprint") == link["fingerprint"] for _, draft in copies):
            continue
        drafts = superseded.latest_readings(earlier, entry)
        latest |= {(link["fingerprint"], draft["name"]): draft for draft in drafts}
        if drafts:
            notes.append(
                gettext(
                    "{file} was corrected after {earlier} took it, so its latest sealed revision is"
                    " taken here",
                    file=link["file"],
                    earlier=earlier.path.name,
                )
            )
        else:
            found = next((p for p in places_of(link, earlier.path) if p.exists()), None)
            latest[link["fingerprint"], entry.name] = restated(entry) | {"path": found}
    copied = {"copied_from": earlier.path.name}
    return [
        (scope, latest.get((draft.get("fingerprint", ""), draft["name"]), draft) | copied)
        for scope, draft in copies
    ], notes


def another_apparatus(session: Session, earlier: Session) -> str | None:
    """The session's own name for its apparatus or laboratory, if the earlier one has another."""
    for name in ("apparatus", "laboratory"):
        ours, theirs = (s.state.standing(SESSION, "reading", name) for s in (session, earlier))
        if ours and theirs and not same_text(*(e[-1].current["value"] for e in (ours, theirs))):
            return str(ours[-1].current["value"])
    return None


def _copied_setup(
    session: Session, earlier: Session, own: Sequence[Draft]
) -> list[tuple[Scope, Draft]]:
    """An earlier session's apparatus, certificates and constants, but nothing that it measured.

    What the new session states for itself, `own`, is left out, with whatever went with that.
    """
    of_method(earlier, *lending_methods(session.method))
    stated = {(SESSION, draft["kind"], draft["name"]) for draft in own}
    values = {draft["name"]: draft["value"] for draft in own if "value" in draft}
    outdated, facts = set(_outdated_in(earlier, values)), _last_facts(earlier)
    changed = {name for name in values if not _is_stated_as(facts, name, values[name])}
    copies = []
    for (scope, kind, name), entries in _last_stated(earlier).items():
        quantity = earlier.method.quantities[name]
        wanted = kind != "reading" or _is_copied(quantity, facts)
        wanted = wanted and not lapses(quantity, scope, kind, changed)
        if earlier.method is not session.method:
            # A calibration's control gas is not the sample, and its link brings its date.
            shared = name in session.method.quantities and not quantity.is_fraction
            wanted = wanted and shared and not quantity.is_date and scope == SESSION
        if not wanted or (scope, kind, name) in stated:
            continue
        for entry in entries:
            # The laboratory's settings are taken as they are today.
            if entry not in outdated and entry.current.get("source") != "settings":
                copies.append((scope, restated(entry) | {"copied_from": earlier.path.name}))
    return copies


def _last_facts(earlier: Session) -> Facts:
    unvoided = [run.facts for run in earlier.evaluate().runs if not run.void]
    return unvoided[-1] if unvoided else earlier.evaluator.run(SESSION).facts


def _is_stated_as(facts: Facts, name: str, value: float | str) -> bool:
    return facts.has(name) and same_value(facts.value(name), value)


def _is_copied(quantity: Quantity, facts: Facts) -> bool:
    return quantity.is_copied and (
        quantity.copying.only_if is None or quantity.copying.only_if(facts)
    )


def _last_stated(earlier: Session) -> dict[tuple[Scope, str, str], list[Entry]]:
    """What the session and its points hold, but where a run has since changed their setup."""
    state = earlier.state
    found = {}
    for scope in (scope for scope in state.scopes if scope.run is None):
        in_force = earlier.evaluator.run(scope).facts.in_force
        for key in state.scopes[scope]:
            # A copy that gave way there must not come back into force here.
            standing = state.standing(scope, *key)
            found[scope, *key] = [e for e in standing if key in in_force or not e.is_copy]
    # In revision 1, no run handed its setup on.
    runs = earlier.evaluate().runs if state.start["revision"] > 1 else ()
    latest = sorted(
        {run.point: run for run in runs if not run.void}.values(), key=lambda run: run.number or 0
    )
    for run in latest:
        for key, entries in run.facts.in_force.items():
            if entries[0].scope.run and (place := _place_of_copy(state, run, key, latest)):
                found[place, *key] = entries[-1:] if key[0] == "reading" else entries
    for name in earlier.method.dependents:
        if latest and not latest[-1].facts.has(name):
            # It went with a value that a run has replaced.
            found.pop((SESSION, "reading", name), None)
    return found


def _place_of_copy(
    state: State, run: Run, key: tuple[str, str], latest: Sequence[Run]
) -> Scope | None:
    """Where the copy goes of what a run stated, and `run` uses. None if it is not copied."""
    kind, name = key
    quantity, entry = run.facts.quantities[name], run.facts.in_force[key][-1]
    everywhere = [each.facts.in_force.get(key) for each in latest]
    if quantity.stage is Stage.POINT:
        return Scope(run.point)
    if quantity.stage is Stage.RUN and kind == "reading":
        return SESSION if quantity.owner is Owner.ITEM else None
    if quantity.stage is Stage.RUN:
        # What each run reads has one certificate only if it is the same at every point.
        return SESSION if all(entries == [entry] for entries in everywhere) else None
    if not quantity.of_a_point:
        return SESSION
    stated = [*(entries[-1] for entries in everywhere if entries), *state.standing(SESSION, *key)]
    if all(other.current[ASPECTS[kind]] == entry.current[ASPECTS[kind]] for other in stated):
        return SESSION
    return Scope(run.point) if entry.scope.point == run.point else None


def _outdated_in(earlier: Session, values: Mapping[str, Any]) -> Iterator[Entry]:
    def standing(name: str) -> list[Entry]:
        return earlier.state.standing(SESSION, "reading", name)

    for name, owner in earlier.method.dependents.items():
        if owner not in values:
            continue
        for stated in standing(owner):
            if not same_text(stated.current["value"], values[owner]):
                for scope in earlier.state.scopes:
                    yield from earlier.state.standing(scope, "reading", name)
    for quantity in earlier.method.declared:
        results = quantity.link.results if quantity.link else ()
        if not results:
            continue
        for link in standing(quantity.name):
            brought = brought_by(earlier, link)
            if all(each.name in values for each in brought if each.name in results):
                yield from (link, *brought)


def _travelling_setup(session: Session, record: Session) -> list[tuple[Scope, Draft]]:
    """The items, their labels and their test points, as the participants so far had them."""
    submissions = [each for each in Circuit.of(record.state).submissions.values() if each.method]
    if not submissions:
        raise InputError(
            gettext(
                "{path} holds no session to take the travelling standard from", path=record.path
            )
        )
    on_site.check_kind(session, submissions[0])
    found: dict[tuple[object, ...], tuple[Scope, Draft]] = {}
    for draft in (draft for submission in submissions for draft in submission.setup):
        point, rest = draft.get("point"), {k: v for k, v in draft.items() if k != "point"}
        key = (point and label_key(point), draft["kind"], draft["name"])
        found.setdefault(
            key, (Scope(point), rest | {"source": _SOURCE, "copied_from": record.path.name})
        )
    return list(found.values())


def _of_another_item(session: Session) -> list[Entry]:
    """What an earlier job's setup has said of its own item."""
    travels = session.method.comparison.travels
    entries = dict.fromkeys(session.state.entries.values())
    return [e for e in entries if e.name in travels and e.is_copy]


def _of_the_rig(session: Session, copies: list[tuple[Scope, Draft]]) -> list[tuple[Scope, Draft]]:
    """Once a session has its item and its points from a comparison, no other job's are taken."""
    if all(event.get("source") != _SOURCE for event in session.state.changes):
        return copies
    travels, points = session.method.comparison.travels, (None, *session.state.points)
    return [(s, draft) for s, draft in copies if draft["name"] not in travels and s.point in points]
