"""Readings that no one types. Every reading from an instrument is checked against its display."""

from functools import partial

from fieldtool.entry.numbers import parse_number
from fieldtool.errors import InputError, UnusualValueError
from fieldtool.messages import gettext, listed
from fieldtool.model.quantity import Quantity
from fieldtool.record.events import Draft
from fieldtool.record.state import Scope
from fieldtool.session.entries import taken_readings
from fieldtool.session.entries.procedure import Procedure
from fieldtool.session.entries.questions import Answers
from fieldtool.session.entries.sampler import Sample, Samples, Series, Stopwatch
from fieldtool.tui.dialogs.choice import Confirm
from fieldtool.tui.dialogs.dialog import Question
from fieldtool.tui.flows.readings import enter
from fieldtool.tui.flows.writing import carry_out, confirm_unsealing, write
from fieldtool.tui.host import DeclinedError, ask, say
from fieldtool.tui.labels import described
from fieldtool.tui.open_session import OpenSession

# Of a timed series, in seconds.
_SHORTEST_INTERVAL, _LONGEST_INTERVAL = 0.1, 3600


async def take(opened: OpenSession, procedure: Procedure, at: Scope, samples: Samples) -> bool:
    """Write samples together. True if the procedure goes on from them."""
    await _mark_taken(opened, samples)
    return await _enter(opened, procedure, at, [sample.draft for sample in samples.values()])


async def _mark_taken(opened: OpenSession, samples: Samples) -> None:
    for quantity, sample in samples.items():
        if opened.sampler.is_unconfirmed(sample.live):
            await _confirm_against_display(opened, quantity, sample)
    opened.sampler.mark_taken(samples)


async def _confirm_against_display(opened: OpenSession, quantity: Quantity, sample: Sample) -> None:
    live = sample.live
    title = gettext(
        "Does {instrument} show {value}?",
        instrument=live.instrument,
        value=taken_readings.indication(live),
    )
    explain = [
        gettext(
            "This is the first reading of {sensor}, for {label}."
            " Check the number and the unit on the instrument's own display."
            " It is asked only once.",
            sensor=live.sensor,
            label=quantity.label,
        )
    ]
    try:
        await ask(
            Confirm(title, explain, no=gettext("No: do not take it"), yes=gettext("Yes, it agrees"))
        )
    except DeclinedError:
        say(gettext("Not taken. Check the port, the profile and the unit under F5"), "warning")
        raise
    draft = taken_readings.display_check_draft(live)
    await write(
        opened, partial(opened.session.stage, draft), gettext("The check against the display")
    )
    opened.sampler.confirm(live)


async def _enter(opened: OpenSession, procedure: Procedure, at: Scope, drafts: list[Draft]) -> bool:
    def confirmed(force: bool) -> list[Draft]:
        for draft in drafts:
            doubt = taken_readings.doubt_about(opened.method.quantities[draft["name"]], draft)
            if doubt and not force:
                raise UnusualValueError(doubt)
        return drafts

    return await enter(opened, procedure, at, confirmed)


async def stop_watch(opened: OpenSession, watch: Stopwatch) -> bool:
    draft = taken_readings.hand_timed_reading(watch.quantity, watch.elapsed)
    opened.sampler.stopwatch = None
    return await _enter(opened, Procedure.of(opened.session, watch.scope), watch.scope, [draft])


def _interval(typed: str) -> float:
    interval = parse_number(typed)
    if not _SHORTEST_INTERVAL <= interval <= _LONGEST_INTERVAL:
        raise InputError(
            gettext(
                "the interval is from {shortest} to {longest} s",
                shortest=_SHORTEST_INTERVAL,
                longest=_LONGEST_INTERVAL,
            )
        )
    return interval


async def start_series(opened: OpenSession) -> None:
    if opened.session.state.seal:
        await confirm_unsealing(opened, gettext("A timed series"))
    title = gettext("Timed series: seconds between readings")
    interval = await ask(Question(title, _interval, suggestion="10"))
    opened.sampler.series = Series(opened.scope, opened.procedure.series, interval)


async def continue_series(opened: OpenSession, series: Series, samples: Samples) -> None:
    sampler = opened.sampler
    # Paused, in case the write has to wait for an answer.
    sampler.series = None
    try:
        await _mark_taken(opened, samples)
        what = listed(described(opened.method, sample.draft) for sample in samples.values())
        # Nobody is there to answer, so a doubt stays as a warning.
        unattended = Answers(frozenset())
        await carry_out(opened, lambda _: sampler.stage(series.scope, samples), what, unattended)
    except DeclinedError:
        say(gettext("The series is stopped"), "warning")
        raise
    if sampler.left_to_read(series):
        sampler.series = series
    else:
        say(gettext("The series is complete: {count} of each", count=series.quantities[0].repeats))
