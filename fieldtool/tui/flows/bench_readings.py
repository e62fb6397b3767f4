"""What is entered for several meters of a bench at once."""

from collections.abc import Callable, Sequence
from functools import partial

from fieldtool.errors import InputError
from fieldtool.messages import gettext, joined, ngettext
from fieldtool.record.state import Entry
from fieldtool.session.bench import swaps
from fieldtool.session.bench.order import BenchRun, Cell
from fieldtool.session.entries import edits
from fieldtool.session.entries.drafts import repeat_draft
from fieldtool.tui.dialogs.choice import Choice, Decide
from fieldtool.tui.flows import live_readings
from fieldtool.tui.flows.writing import write
from fieldtool.tui.host import ask, host, say
from fieldtool.tui.labels import stated
from fieldtool.tui.open_session import OpenSession


async def take_ends_as_starts(opened: OpenSession, run: BenchRun, positions: Sequence[int]) -> None:
    start = opened.method.quantities["meter_start"]

    def stage() -> None:
        for position in positions:
            end = run.last_end(position)
            assert end is not None
            edits.enter(opened.session.at(position), run.scope, repeat_draft(start, end.current))

    await write(opened, stage, gettext("The start indexes"))
    say(
        ngettext(
            "Saved the last end as the start of {n} meter",
            "Saved the last ends as the starts of {n} meters",
            len(positions),
        )
    )


async def take_all(opened: OpenSession, run: BenchRun, at: Cell) -> None:
    """Each cell that is due, and has a channel of its own."""
    sampler, refusals, taken = opened.sampler, [], 0
    for cell in run.due(at):
        quantity, view = run.quantity(cell), opened.at(cell.position)
        if sampler.bound(quantity, cell.position) != cell.key or not view.live(quantity):
            continue
        try:
            sample = sampler.usual_sample(quantity, cell.position)
        except InputError as error:
            where = gettext("position {position}", position=cell.position) if cell.position else ""
            refusals.append(joined(": ", [where, str(error)]))
        else:
            await live_readings.take(view, view.procedure, run.scope, {quantity: sample})
            taken += 1
    if not taken:
        raise InputError(
            refusals[0] if refusals else gettext("the instruments have nothing due here")
        )
    words = ngettext("Took {n} reading", "Took {n} readings", taken)
    say(joined("; ", [words, *refusals[:1]]), "warning" if refusals else "ok")


async def offer_exchange(meter: OpenSession, stage: Callable[[], object]) -> bool:
    """For a reading that is questioned. True if it was its neighbour's, and both are now right."""
    bench, method = meter.whole.session, meter.method

    def staged_pair() -> tuple[Entry, Entry | None]:
        stage()
        entry = meter.session.state.entries[len(bench.state.events)]
        return entry, swaps.swapped_with(bench, entry)

    with bench.trying():
        ours, theirs = staged_pair()
        if theirs is None:
            return False
        new, old = stated(method, ours.current), stated(method, theirs.current)
    places = {"first": theirs.position, "second": ours.position}
    exchanged = gettext(
        "{new} at position {first}, and {old} at {second}", new=new, old=old, **places
    )
    choices = [
        Choice(gettext("Exchange them: {readings}", readings=exchanged), True),
        Choice(gettext("No: go back to what I typed"), False),
    ]
    host().bell()
    title = gettext("The readings of positions {first} and {second} look swapped", **places)
    if not await ask(Decide(title, choices)):
        return False

    def stage_exchanged() -> None:
        first, second = staged_pair()
        assert second is not None
        swaps.exchange(bench, second, first)

    await write(meter, stage_exchanged, gettext("The exchange"))
    say(gettext("Saved {readings}", readings=exchanged))
    return True


async def exchange(opened: OpenSession, first: Entry, second: Entry) -> None:
    await write(
        opened, partial(swaps.exchange, opened.session, first, second), gettext("The exchange")
    )
    say(
        gettext(
            "Exchanged the readings of positions {first} and {second}",
            first=first.position,
            second=second.position,
        )
    )
