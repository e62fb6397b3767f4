"""Who measures, on what, and what is measured; and the setup taken from an earlier session."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from fieldtool.messages import gettext, joined, listed, recorded
from fieldtool.record.state import SESSION
from fieldtool.report.content import details
from fieldtool.session.entries import edits
from fieldtool.session.entries.as_typed import FieldUnits
from fieldtool.session.entries.drafts import assignment_drafts, value_drafts
from fieldtool.session.session import Session
from fieldtool.session.setup.copied_setup import another_apparatus, copy_setup, lending_methods
from fieldtool.session.setup.links import of_method
from fieldtool.tui.dialogs.choice import Choice, Decide
from fieldtool.tui.dialogs.fields import Field, Fields
from fieldtool.tui.dialogs.file import NO_FILE, ChooseFile, sessions_here
from fieldtool.tui.flows import counterparts
from fieldtool.tui.flows.writing import write
from fieldtool.tui.host import DeclinedError, ask, host, say
from fieldtool.tui.open_session import OpenSession

_OF_THE_RIG = ("laboratory", "apparatus")
# Each meter of a bench is an item of its own.
_OF_A_BENCH = (*_OF_THE_RIG, "site")
_NAMES = (*_OF_A_BENCH, "item")
_OF_A_COMPARISON = ("pilot", "item", "customer", "blind")
_OPERATOR = Field("operator", gettext("Operator"), gettext("Who makes the entries from now on."))
_NAMED_ANEW = gettext("named anew")


def _names(session: Session) -> tuple[str, ...]:
    if session.is_comparison:
        return _OF_A_COMPARISON
    return _OF_A_BENCH if session.is_bench else _NAMES


def _stated(session: Session) -> dict[str, str]:
    facts = session.evaluator.run(SESSION).facts
    stated = {name: facts.value(name) for name in _names(session) if facts.has(name)}
    quantities = session.method.quantities
    return {
        name: recorded(value) if quantities[name].choices else value
        for name, value in stated.items()
    }


def identity_line(session: Session) -> str:
    stated, operator = _stated(session), session.operator
    if others := [name for name in details.operators(session.state) if name != operator]:
        parts = [
            gettext(
                "Operator: {name}, after entries by {others}", name=operator, others=listed(others)
            )
        ]
    else:
        parts = [gettext("Operator: {name}", name=operator)]
    for name in _names(session):
        label = session.method.quantities[name].label
        parts.append(joined(": ", [label, stated.get(name, gettext("not stated"))]))
    return joined("; ", parts)


async def identify(opened: OpenSession, suggested: Mapping[str, str] = {}, why: str = "") -> None:
    session, stated = opened.session, _stated(opened.session)
    quantities = [opened.method.quantities[name] for name in _names(session)]
    fields = [_OPERATOR, *(Field(q.name, q.label, q.help) for q in quantities)]
    texts = {"operator": session.operator, **suggested, **stated}
    explain = [why] if why else []
    answers = await ask(Fields(gettext("Who and what is this?"), fields, texts, dict, explain))
    session.operator = host().operator = answers.get("operator") or session.operator
    opened.operator_is_unknown = False

    def stage() -> None:
        for quantity in quantities:
            new, old = answers.get(quantity.name), stated.get(quantity.name)
            if new and new != old:
                drafts = value_drafts(quantity, new, force=False)
                edits.enter_all(session, SESSION, drafts, _NAMED_ANEW if old else None)
            elif old and not new:
                entry = session.state.standing(SESSION, "reading", quantity.name)[-1]
                edits.withdraw(session, entry, _NAMED_ANEW)

    await write(opened, stage, gettext("A new name"))


def earlier_setups(session: Session) -> list[Path]:
    found = sessions_here(*lending_methods(session.method), but=session.path)
    return found + counterparts.comparisons_here(session)


async def choose_earlier(opened: OpenSession, found: list[Path], instead: str = "") -> None:
    explain = []
    if not found:
        explain.append(gettext("This folder has no session that fits. Type the path of one."))
    path = await ask(ChooseFile(gettext("Take the setup from"), found, explain, instead))
    if path is not NO_FILE:
        await _copy_setup(opened, path)


async def _copy_setup(opened: OpenSession, path: Path) -> None:
    """The names are only suggested: a copied one would put one apparatus's on another's seal."""
    session, earlier = opened.session, Session.read(path)
    if earlier.is_comparison:
        await take_setup(opened, earlier)
        why = gettext("{file} will know you by laboratory and apparatus.", file=path.name)
        with suppress(DeclinedError):
            await identify(opened, why=why)
        say(
            gettext("The travelling standard and its points are copied. The rig is yours to enter"),
            "note",
        )
        counterparts.recall(opened)
        return
    of_method(earlier, *lending_methods(session.method))
    names = {name: words for name, words in _stated(earlier).items() if name in _OF_THE_RIG}
    why = gettext(
        "For the setup of {file}. On another apparatus, change its name here.", file=path.name
    )
    await identify(opened, names, why)
    other = another_apparatus(session, earlier)
    if other and not await _wants_the_rig(opened, other, path):
        await take_setup(opened, earlier, rig=False)
        say(gettext("Nothing of the other apparatus is copied. Enter this one's own setup"), "note")
    else:
        notes = await take_setup(opened, earlier)
        copied = gettext("The setup and certificates are copied. Check that they still hold here")
        say(joined(". ", [*notes, copied]), "note")


async def _wants_the_rig(opened: OpenSession, name: str, path: Path) -> bool:
    if item := opened.method.comparison.item:
        least = gettext("Take only what describes the {item}", item=recorded(item))
    else:
        least = gettext("Take nothing of that apparatus")
    choices = [Choice(least, False), Choice(gettext("Take it all: it is the same apparatus"), True)]
    explain = [
        gettext(
            "The certificates and corrections in {file} may not be those of {name}.",
            file=path.name,
            name=name,
        )
    ]
    return await ask(Decide(gettext("Another apparatus?"), choices, explain))


async def take_setup(opened: OpenSession, earlier: Session, *, rig: bool = True) -> list[str]:
    """Copy the setup, and from a comparison the names too. What is already entered here stays.

    Returns the notes about any calibration that was corrected meanwhile.
    """
    session = opened.session
    own = [entry.versions[0] for entry in session.state.entries.values()]
    if not earlier.is_comparison:
        own += [{"kind": "reading", "name": name} for name in _NAMES]
    notes: list[str] = []

    def stage() -> None:
        notes[:] = copy_setup(session, earlier, but=own, rig=rig)

    await write(opened, stage, gettext("The setup"))
    opened.units.inherit(FieldUnits(earlier.method, earlier.state.events))
    return notes


async def take_names(opened: OpenSession, earlier: Session, item: str, customer: str) -> None:
    """Copy the names, for the next item on the same rig."""
    own = _stated(opened.session)
    names = {name: words for name, words in _stated(earlier).items() if words != own.get(name)}
    if item:
        names["item"] = item
    if customer:
        names["customer"] = customer
        is_the_same = earlier.state.stated_values("customer")[-1:] == [customer]
        addresses = earlier.state.stated_values("customer_address")
        if is_the_same and addresses:
            names["customer_address"] = addresses[-1]
    # The site's country need not be the one in the laboratory's settings.
    theirs, ours = (
        s.evaluator.run(SESSION).facts.value("country") for s in (earlier, opened.session)
    )
    if theirs and theirs != ours:
        names["country"] = theirs
    drafts = assignment_drafts(opened.session, map("=".join, names.items()), force=False)
    await write(
        opened, partial(edits.enter_all, opened.session, SESSION, drafts), gettext("The names")
    )
