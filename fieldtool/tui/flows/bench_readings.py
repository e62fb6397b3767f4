"""What is entered for several meters of a bench at once."""

from collections.abc import Callable, Sequence
from functools import partial

from fieldtool.errors import InputError
from fieldtool.messages import gettext, joined, ngettext
from fieldtool.model.method import Method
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
    """For a reading that is questioned. True if it is saved, and two neighbours' are exchanged."""
    bench = meter.whole.session

    def staged_pairs() -> list[tuple[Entry, Entry]]:
        stage()
        return swaps.suspected_pairs(bench, meter.session.state.entries[len(bench.state.events)])

    with bench.trying():
        pairs = staged_pairs()
        exchanges = [_as_exchanged(meter.method, *pair) for pair in pairs]
    if not pairs:
        return False
    # First, so that an Enter which was typed ahead exchanges nothing.
    choices = [Choice(gettext("No: go back to what I typed"), "")]
    choices += (Choice(gettext("Exchange: {readings}", readings=each), each) for each in exchanges)
    first, second = (entry.position for entry in pairs[0])
    title = gettext(
        "The readings of positions {first} and {second} look swapped", first=first, second=second
    )
    explain = [
        gettext("Check against the meters, or your notes. A meter may also have been left out.")
    ]
    host().bell()
    if not (chosen := await ask(Decide(title, choices, explain))):
        return False

    def stage_exchanged() -> None:
        swaps.exchange(bench, *staged_pairs()[exchanges.index(chosen)])

    await write(meter, stage_exchanged, gettext("The exchange"))
    say(gettext("Saved {readings}", readings=chosen))
    return True


def _as_exchanged(method: Method, first: Entry, second: Entry) -> str:
    return gettext(
        "{new} at position {first}, and {old} at {second}, in run {run}",
        new=stated(method, second.current),
        old=stated(method, first.current),
        first=first.position,
        second=second.position,
        run=first.scope.run,
    )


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
