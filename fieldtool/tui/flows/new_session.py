"""Begin a session: from nothing, from an earlier setup, or for the next item."""

from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from fieldtool.messages import gettext, joined, recorded
from fieldtool.methods import BENCH
from fieldtool.model.typed_values import parse_text
from fieldtool.record.state import SESSION
from fieldtool.session.entries import edits
from fieldtool.session.entries.drafts import value_drafts
from fieldtool.session.session import Session
from fieldtool.session.setup.laboratory import adopt_settings
from fieldtool.tui.dialogs.choice import Choice, Choose
from fieldtool.tui.dialogs.dialog import Question
from fieldtool.tui.dialogs.file import new_file
from fieldtool.tui.flows.identity import choose_earlier, earlier_setups, take_names, take_setup
from fieldtool.tui.flows.operator_name import ask_operator, ask_who_works
from fieldtool.tui.flows.safekeeping import secure_file
from fieldtool.tui.flows.writing import write
from fieldtool.tui.host import DeclinedError, ask, guarded, host, say
from fieldtool.tui.open_session import OpenSession


def _unused_path(folder: Path, method: str) -> Path:
    day = f"{method}-{datetime.now().astimezone():%Y-%m-%d}"
    path, number = folder / f"{day}.toml", 1
    while path.exists():
        number += 1
        path = folder / f"{day}-{number}.toml"
    return path


async def _ask_about_the_bench(opened: OpenSession) -> None:
    """Asked even where a setup was copied, since the meters change from one bench to the next."""
    session, facts = opened.session, opened.procedure.run.facts
    positions, reading = (opened.method.quantities[n] for n in ("positions", "bench_reading"))
    usual = f"{facts.value('positions'):g}" if facts.has("positions") else ""
    parse = partial(value_drafts, positions, force=False)
    drafts = await ask(Question(gettext("How many meters?"), parse, [positions.help], usual))
    ways = [Choice(recorded(way), way) for way in reading.choices]
    last = reading.choices.index(facts.value("bench_reading") or reading.choices[0])
    way = await ask(Choose(gettext("What is read from each meter?"), ways, [reading.help], last))
    drafts += value_drafts(reading, way, force=False)
    fresh = [draft for draft in drafts if draft["value"] != facts.value(draft["name"])]
    stage = partial(edits.enter_all, session, SESSION, fresh, gettext("a new bench"))
    await write(opened, stage, gettext("The setup"))


async def begin(kind: str) -> None:
    """Offers an earlier setup and a saved rig, but only where there is one to offer."""
    from fieldtool.instruments.rig import list_rigs

    method = "meter" if kind == BENCH else kind
    name, operator = _unused_path(Path(), kind).name, await ask_operator()

    def create(typed: str) -> Session:
        path = new_file(typed, name)
        session = Session.begin(path, method, operator)
        adopt_settings(session)
        session.carry_on_at(path)
        return session

    opened = OpenSession(
        await ask(Question(gettext("File for the new session"), create, suggestion=name))
    )
    host().open(opened)
    if found := earlier_setups(opened.session):
        with guarded(), suppress(DeclinedError):
            await choose_earlier(
                opened, found, instead=gettext("Nothing: start with an empty setup")
            )
    if kind == BENCH:
        await _ask_about_the_bench(opened)
    host().show("setup")
    if rigs := [Choice(rig.stem, str(rig)) for rig in list_rigs()]:
        rig = await ask(
            Choose(
                gettext("Instruments"), [Choice(gettext("None: type the readings"), None), *rigs]
            )
        )
        opened.sampler.connect_saved(rig)


async def _ask_item(path: Path) -> str:
    explain = gettext(
        "Its serial number or name. {file} gets this setup, its names and its rig.", file=path.name
    )
    parse = partial(parse_text, what=gettext("item"))
    return await ask(Question(gettext("The next item"), parse, [explain]))


async def _ask_customer(earlier: Session, item: str) -> str:
    """Asked only where the earlier session had a customer."""
    served = earlier.state.stated_values("customer")
    if not served:
        return ""
    if item:
        title = gettext("The customer for {item}", item=item)
    else:
        title = gettext("The customer for the next bench")
    explain = [gettext("Enter keeps the last one. Type another, or erase it for none.")]
    return await ask(Question(title, str, explain, served[-1]))


async def next_item(last: OpenSession) -> None:
    """A new session beside a sealed one, on the same rig. It asks for the item and its customer."""
    earlier, method = last.session, last.method
    path = _unused_path(earlier.path.parent, BENCH if earlier.is_bench else method.name)
    item = "" if earlier.is_bench else await _ask_item(path)
    customer = await _ask_customer(earlier, item)
    await ask_who_works(last)
    await secure_file(last)
    session = Session.begin(path, method.name, earlier.operator, earlier.state.start.get("origin"))
    adopt_settings(session)
    session.carry_on_at(path)
    opened = OpenSession(session)
    opened.sampler.take_over(last.sampler)
    host().open(opened)
    notes = await take_setup(opened, earlier)
    await take_names(opened, earlier, item, customer)
    if earlier.is_bench:
        with suppress(DeclinedError):
            await _ask_about_the_bench(opened)
    host().show("run", resume=True)
    copied = gettext(
        "{item} has the setup of {file}. If it differs, change that under F2",
        item=item or path.name,
        file=earlier.path.name,
    )
    say(joined(". ", [*notes, copied]), "note")
