"""What no longer holds, once a value that it rested on is stated anew."""

from collections.abc import Collection, Iterator

from fieldtool.model.quantity import Owner, Quantity
from fieldtool.record.events import Event
from fieldtool.record.state import SESSION, Entry, Scope
from fieldtool.session.session import Session
from fieldtool.session.setup.links import brought_by, is_typed_over
from fieldtool.text import same_text


def same_value(first: float | str, second: float | str) -> bool:
    return same_text(str(first), str(second))


def lapses(quantity: Quantity, scope: Scope, kind: str, changed: Collection[str]) -> bool:
    """Whether a copy lapses, now that the quantities `changed` are not what they were."""
    if not any(name in changed for name in quantity.copying.rests_on):
        return False
    if scope != SESSION:
        return True
    # What was stated for all the flows does not depend on which they are.
    return kind == "reading" and quantity.owner is not Owner.ANY_POINT


def outdated_by(session: Session, entry: Entry, before: Event | None) -> list[Entry]:
    """Now that `entry` has been made, or amended from `before`."""
    now = entry.current
    if "value" not in now or (before and "value" not in before):
        return []
    found: list[Entry] = []
    if not (before and same_value(before["value"], now["value"])):
        if before:
            found += _described_it(session, entry)
        found += _copies_resting_on(session, entry)
    if before and "fingerprint" in before and "fingerprint" not in now:
        found += _emptied_links(session, entry)
    return list(dict.fromkeys(found))


def _described_it(session: Session, entry: Entry) -> Iterator[Entry]:
    method = session.method
    for name in (name for name, owner in method.dependents.items() if owner == entry.name):
        # Without it a default would take over in silence, so only a copy is dropped then.
        needed = method.quantities[name].default is None
        standing = session.state.standing(entry.scope, "reading", name)
        yield from (each for each in standing if needed or each.is_copy)


def _copies_resting_on(session: Session, entry: Entry) -> Iterator[Entry]:
    method, state = session.method, session.state
    if entry.is_copy or entry.name not in method.foundations:
        return
    for scope in (scope for scope in state.scopes if scope.run is None):
        for each in state.standing_in(scope):
            if each.is_copy and lapses(
                method.quantities[each.name], scope, each.kind, [entry.name]
            ):
                yield each


def _emptied_links(session: Session, entry: Entry) -> Iterator[Entry]:
    """A link whose last result has been typed over."""
    for quantity in session.method.declared:
        if quantity.link and entry.name in quantity.link.results:
            for link in session.state.standing(entry.scope, "reading", quantity.name):
                if is_typed_over(session, link):
                    yield from (link, *brought_by(session, link))
