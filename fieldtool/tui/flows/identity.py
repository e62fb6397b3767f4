"""Who measures, on what, and what is measured; and the setup taken from an earlier session."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from fieldtool.errors import InputError
from fieldtool.methods import COMPARISON
from fieldtool.record.state import SESSION
from fieldtool.session import entering
from fieldtool.session.as_typed import FieldUnits
from fieldtool.session.session import Session
from fieldtool.tui.dialogs.fields import Field, Fields
from fieldtool.tui.dialogs.file import NO_FILE, ChooseFile, sessions_here
from fieldtool.tui.flows import counterparts
from fieldtool.tui.flows.writing import OnDoubt, write
from fieldtool.tui.host import DeclinedError, ask, say
from fieldtool.tui.open_session import OpenSession

_NAMES = ("laboratory", "apparatus", "site", "item")
_OF_A_COMPARISON = ("pilot", "item", "customer", "blind")
_OPERATOR = Field("operator", "Operator", "Who makes the entries from now on.")


def _names(session: Session) -> tuple[str, ...]:
    return _OF_A_COMPARISON if session.is_comparison else _NAMES


def _stated(session: Session) -> dict[str, str]:
    facts = session.evaluator.run(SESSION).facts
    return {name: facts.value(name) for name in _names(session) if facts.has(name)}


def identity_line(session: Session) -> str:
    stated, quantities = _stated(session), session.method.quantities
    parts = [
        f"{quantities[name].label}: {stated.get(name, 'not stated')}" for name in _names(session)
    ]
    return "; ".join([f"Operator: {session.operator}", *parts])


async def identify(opened: OpenSession, suggested: Mapping[str, str] = {}, why: str = "") -> None:
    session, stated = opened.session, _stated(opened.session)
    quantities = [opened.method.quantities[name] for name in _names(session)]
    fields = [_OPERATOR, *(Field(q.name, q.label, q.help) for q in quantities)]
    texts = {"operator": session.operator, **suggested, **stated}
    answers = await ask(Fields("Who and what is this?", fields, texts, dict, [why] * bool(why)))
    session.operator = answers.get("operator") or session.operator

    def stage() -> None:
        for quantity in quantities:
            new, old = answers.get(quantity.name), stated.get(quantity.name)
            if new and new != old:
                drafts = entering.value_drafts(quantity, new, force=False)
                entering.enter_all(session, SESSION, drafts, "named anew" if old else None)
            elif old and not new:
                entry = session.state.standing(SESSION, "reading", quantity.name)[-1]
                entering.withdraw(session, entry, "named anew")

    await write(opened, stage, "A new name")


async def choose_earlier(opened: OpenSession, instead: str = "") -> None:
    found = sessions_here(opened.method.name, COMPARISON, but=opened.session.path)
    path = await ask(ChooseFile("Take the setup from", found, instead=instead))
    if path is not NO_FILE:
        await _copy_setup(opened, path)


async def _copy_setup(opened: OpenSession, path: Path) -> None:
    """The names are only suggested: a copied one would put one apparatus's on another's seal."""
    session, earlier = opened.session, Session.read(path)
    if earlier.is_comparison:
        await take_setup(opened, earlier)
        with suppress(DeclinedError):
            await identify(opened, why=f"{path.name} will know you by laboratory and apparatus.")
        say("The travelling standard and its points are copied. The rig is yours to enter", "note")
        counterparts.recall(opened)
        return
    if earlier.method is not session.method:
        raise InputError(f"{path} is not a {session.method.name} session")
    names = {name: words for name, words in _stated(earlier).items() if name in _NAMES[:2]}
    why = f"The setup of {path.name} is taken. On another apparatus, change its name here."
    with suppress(DeclinedError):
        await identify(opened, names, why)
    await take_setup(opened, earlier)
    say("The setup and certificates are copied. Check that they still hold here", "note")


async def take_setup(opened: OpenSession, earlier: Session) -> None:
    """All but its names; from a comparison, the item's too. What is already entered here stays."""
    from fieldtool.session.copying import copy_setup

    session = opened.session
    own = [entry.versions[0] for entry in session.state.entries.values()]
    own += [{"kind": "reading", "name": name} for name in _NAMES if not earlier.is_comparison]
    stage = partial(copy_setup, session, earlier.path, but=own)
    await write(opened, stage, "The setup", OnDoubt.WARN)
    opened.units.inherit(FieldUnits(earlier.method, earlier.state.events))


async def take_names(opened: OpenSession, earlier: Session, item: str) -> None:
    """For the next item on the same rig."""
    own = _stated(opened.session)
    names = {name: words for name, words in _stated(earlier).items() if words != own.get(name)}
    names |= {"item": item}
    # The site's country need not be the one in the laboratory's settings.
    theirs, ours = (
        s.evaluator.run(SESSION).facts.value("country") for s in (earlier, opened.session)
    )
    names |= {"country": theirs} if theirs and theirs != ours else {}
    drafts = entering.assignment_drafts(opened.session, map("=".join, names.items()), force=False)
    await write(opened, partial(entering.enter_all, opened.session, SESSION, drafts), "The names")
