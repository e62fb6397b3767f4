"""Mend a mistake: amend, withdraw or keep an entry, and void or move a run."""

from collections.abc import Sequence
from functools import partial

from fieldtool.entry.units import symbol
from fieldtool.errors import InputError
from fieldtool.evaluation.stale_repeats import STALE_REPEAT
from fieldtool.messages import figure, gettext, joined, listed, lowered, shown
from fieldtool.model.outcome import Check
from fieldtool.model.typed_values import parse_text, parse_value
from fieldtool.record.state import Entry, Scope
from fieldtool.report import wording
from fieldtool.session.entries import doubt_questions, edits, point_labels
from fieldtool.session.entries.as_typed import as_typed, in_unit, unit_typed
from fieldtool.session.entries.drafts import repeat_draft
from fieldtool.session.entries.questions import Answers, Concern
from fieldtool.session.entries.run_sheet import RunSheet
from fieldtool.text import first_of
from fieldtool.tui.dialogs.amendment import NewValue, Reason, Remedy
from fieldtool.tui.dialogs.choice import Choice, Choose, Decide
from fieldtool.tui.dialogs.dialog import Question
from fieldtool.tui.dialogs.point import ChoosePoint
from fieldtool.tui.flows.writing import carry_out, write
from fieldtool.tui.host import ask, say
from fieldtool.tui.labels import described, place_words, stated
from fieldtool.tui.open_session import OpenSession

_VOIDING = (
    gettext("conditions were not steady"),
    gettext("fault in the apparatus"),
    gettext("error in the procedure"),
)


def _located(opened: OpenSession, entry: Entry) -> str:
    what, place = described(opened.method, entry.current), place_words(opened.method, entry.scope)
    if entry.position:
        return gettext(
            "{what} in {place}, at position {position}",
            what=what,
            place=place,
            position=entry.position,
        )
    return gettext("{what} in {place}", what=what, place=place)


def _as_its_own(opened: OpenSession, entry: Entry) -> tuple[OpenSession, Entry]:
    """On a bench, an entry is mended at its meter; a shared one, at a meter that doubts it."""
    if entry.is_inferred:
        raise InputError(gettext("it follows from the other meters' readings; type this one's own"))
    if opened.whole.session.is_bench:
        doubting = (view for view, d in opened.doubts() if d.entry and d.entry.seq == entry.seq)
        opened = opened.at(entry.position) if entry.position else next(doubting, opened.whole)
    return opened, opened.session.state.entries[entry.seq]


async def mend_one_of(opened: OpenSession, readings: Sequence[Entry]) -> None:
    """A field's only reading at once; among several, by way of their run's grid."""
    last = readings[-1]
    if len(readings) > 1 and last.scope.run:
        await mend_from_grid(opened, last)
    else:
        await mend(opened, last)


async def mend_from_grid(opened: OpenSession, start: Entry | None) -> None:
    from fieldtool.tui.dialogs.reading_choice import WhichReading

    scope = start.scope if start and start.scope.run else opened.scope
    sheet = RunSheet(opened.session, opened.session.evaluator.run(scope))
    if not (sheet.length or sheet.singles):
        raise InputError(gettext("there is no reading to amend yet"))
    await mend(opened, *await ask(WhichReading(sheet, start)))


async def mend_one_listed(opened: OpenSession, title: str, entries: Sequence[Entry]) -> None:
    if not entries:
        raise InputError(gettext("there is nothing to amend here"))
    choices = [
        Choice(_located(opened, entry), entry, gettext("event {event}", event=entry.seq))
        for entry in dict.fromkeys(entries)
    ]
    chosen = await ask(Choose(title, choices)) if len(choices) > 1 else entries[0]
    await mend(opened, chosen)


async def mend(opened: OpenSession, entry: Entry, remedy: Remedy = Remedy.AMEND) -> None:
    opened, entry = _as_its_own(opened, entry)
    doubts = [doubt for doubt in opened.evaluation.doubts if doubt.entry is entry]
    answer: str | Remedy = remedy
    if remedy is Remedy.AMEND:
        answer = await _ask_new_value(opened, entry, doubts)
    if isinstance(answer, str):
        await _amend(opened, entry, answer)
    elif answer is Remedy.KEEP:
        await _keep(opened, entry, doubts)
    else:
        await _withdraw(opened, entry)


async def _ask_new_value(
    opened: OpenSession, entry: Entry, doubts: Sequence[Check]
) -> str | Remedy:
    explain = [doubt.message for doubt in doubts]
    if any(doubt.name == "shared" for doubt in doubts):
        explain.append(
            gettext("An amendment changes it for all. One gets its own in its own field.")
        )
    title = gettext("Amend {entry}", entry=_located(opened, entry))
    parse = partial(_new_text, opened, entry)
    return await ask(NewValue(title, _old_text(opened, entry), parse, explain))


async def _keep(opened: OpenSession, entry: Entry, doubts: Sequence[Check]) -> None:
    session, was, why = opened.session, _located(opened, entry), None
    if any(map(doubt_questions.needs_a_reason, doubts)):
        explain = [gettext("The report prints the reason.")]
        why = await ask(Reason(gettext("Keep {entry}", entry=was), (), explain))
    await write(opened, lambda: [doubt_questions.keep(session, d, why) for d in doubts], was)
    say(gettext("Kept {entry}, on purpose", entry=was))


async def _withdraw(opened: OpenSession, entry: Entry) -> None:
    was = _located(opened, entry)
    if _is_being_taken(opened, entry):
        # The pairs after it would be out of step.
        opened.sampler.refuse_while_timing()
    reason = await ask(Reason(gettext("Withdraw {entry}", entry=was)))
    await write(
        opened, partial(edits.withdraw, opened.session, entry, reason), gettext("Withdrawing it")
    )
    say(gettext("Withdrew {entry}", entry=was))


def _old_text(opened: OpenSession, entry: Entry) -> str:
    """The entry as it would be typed again."""
    if entry.kind == "reading":
        quantity = opened.method.quantities[entry.name]
        digits, unit = as_typed(quantity, entry.current)
        if quantity.numeric and unit == symbol(quantity.unit or ""):
            return figure(digits)
        return stated(opened.method, entry.current)
    if entry.kind == "sensor":
        return str(entry.current["sensor"])
    if entry.kind == "certificate":
        return str(next(iter(entry.current["traceability"].values())))
    old = entry.current["uncertainty"]
    amount = shown(old["amount"], "g")
    return joined(" ", [amount, "%"]) if old.get("relative") else amount


def _new_text(opened: OpenSession, entry: Entry, typed: str) -> str:
    """Tried here, so that a bad value is refused before the reason is asked for."""
    if typed in ("", _old_text(opened, entry)):
        raise InputError(gettext("type a new value; F12 withdraws this one, and Esc leaves it"))
    with opened.session.trying():
        edits.amend(
            opened.session, entry, typed, "trial", force=True, unit=_unit_of(opened, entry, typed)
        )
    return typed


def _unit_of(opened: OpenSession, entry: Entry, typed: str) -> str:
    """A bare number is in the old value's unit if it can be. The next question shows which."""
    unit = unit_typed(opened.method, entry.current) if entry.kind == "reading" else ""
    try:
        if unit:
            parse_value(opened.method.quantities[entry.name], in_unit(typed, unit))
    except InputError:
        return ""
    return unit


async def _amend(opened: OpenSession, entry: Entry, typed: str) -> None:
    was, unit = _located(opened, entry), _unit_of(opened, entry, typed)

    def intention(answers: Answers) -> None:
        reason = answers.reason or edits.NO_REASON
        edits.amend(opened.session, entry, typed, reason, force=answers.force, unit=unit)

    answers = Answers()
    if opened.method.quantities[entry.name].is_fraction:
        # The sum is right again only once the other fractions are amended too.
        answers.settle(Concern.CONFLICT)
    await carry_out(opened, intention, gettext("Amending it"), answers)
    say(gettext("AMENDED {old} → {new}", old=was, new=stated(opened.method, entry.current)))
    await _offer_to_amend_repeats(opened, entry)


async def _offer_to_amend_repeats(opened: OpenSession, original: Entry) -> None:
    """Those that are left stay doubted."""
    if original.kind != "reading":
        return
    value = original.current["value"]
    stale = (doubt for doubt in opened.evaluation.doubts if doubt.name == STALE_REPEAT)
    doubts = [doubt for doubt in stale if doubt.expected == value]
    if not doubts:
        return
    new = stated(opened.method, original.current)
    choices = [
        Choice(gettext("Amend to {new} there too", new=new), True),
        Choice(gettext("Leave it doubted"), None),
    ]
    title = gettext("The old value was repeated in a later run")
    await ask(Decide(title, choices, [doubt.message for doubt in doubts]))

    def stage() -> None:
        for repeat in (doubt.entry for doubt in doubts if doubt.entry):
            draft = repeat_draft(opened.method.quantities[repeat.name], original.current)
            edits.amend_with(opened.session, repeat, draft, original.current["reason"])

    await write(opened, stage, gettext("Amending it"))
    runs = wording.runs_words(doubt.run or 0 for doubt in doubts)
    say(gettext("AMENDED to {new} in {runs} too", new=new, runs=runs))


def last_entry(opened: OpenSession, *, in_a_run: bool = False) -> Entry | None:
    """The last entry that was made and still stands."""
    state = opened.session.state
    events = reversed(state.run_readings if in_a_run else state.changes)
    made = (
        state.entries.get(event["seq"])
        for event in events
        if not {"amends", "moved"} & event.keys()
    )
    standing = (entry for entry in made if entry and not entry.withdrawn)
    return next((entry for entry in standing if not _is_being_taken(opened, entry)), None)


def _is_being_taken(opened: OpenSession, entry: Entry) -> bool:
    series = opened.sampler.series
    return bool(
        series and entry.scope == series.scope and entry.name in (q.name for q in series.quantities)
    )


async def void(opened: OpenSession, run: int) -> None:
    title = gettext("Void run {run}", run=run)
    if position := opened.session.state.position:
        choices = [
            Choice(gettext("For every meter"), False),
            Choice(gettext("For position {position} alone", position=position), True),
        ]
        alone = await ask(Choose(title, choices))
        opened = opened.at(position if alone else None)
    session = opened.session
    with session.trying():
        edits.void(session, run, "trial")
        raised = [d.entry for d in doubt_questions.handed_on(session, run) if d.entry]
    carried = listed(described(opened.method, entry.current) for entry in raised)
    explain = []
    if carried:
        explain.append(
            gettext(
                "Other runs go on using its {values}, until each is read again or amended.",
                values=carried,
            )
        )
    reason = await ask(Reason(title, _VOIDING, explain))
    await write(opened, partial(edits.void, session, run, reason), gettext("Voiding it"))
    say(_after_voiding(opened, run, carried), "warning" if carried else "ok")


def _after_voiding(opened: OpenSession, run: int, carried: str) -> str:
    if position := opened.session.state.position:
        said = [gettext("Run {run} is void for position {position}.", run=run, position=position)]
    else:
        said = [gettext("Run {run} is void.", run=run)]
    if carried:
        said.append(
            gettext("Still in use: {values}. Read again any that was wrong.", values=carried)
        )
    if (point := opened.position.point) is not None:
        place = place_words(opened.method, Scope(point))
        said.append(gettext("Work goes on at {place}", place=place))
    return joined(" ", said)


async def move(opened: OpenSession, run: int) -> None:
    present = opened.session.state.run_scopes[run].point
    choices = [Choice(label, label) for label in opened.points() if label != present]
    if present is not None and not opened.method.asks_point:
        choices.append(Choice(gettext("The runs that have no label"), ""))
    noun = lowered(opened.method.point_label)
    title = gettext("Move run {run} to which {noun}?", run=run, noun=noun)
    await move_to(opened, run, await ask(ChoosePoint(title, choices, opened)))


async def move_to(opened: OpenSession, run: int, point: str, reason: str = "") -> None:
    session = opened.session
    opened.sampler.refuse_while_timing()
    with session.trying():
        edits.move(session, run, point or None, "trial")
    place = (
        place_words(opened.method, Scope(point))
        if point
        else gettext("the runs that have no label")
    )
    if not reason:
        title = gettext("Move run {run} to {place}", run=run, place=place)
        reason = await ask(Reason(title, [gettext("entered under the wrong label")]))
    stage = partial(edits.move, session, run, point or None, reason)
    await write(opened, stage, gettext("Moving it"))
    moved = session.evaluator.run(session.state.run_scopes[run])
    if missing := wording.missing_words(opened.evaluation, moved):
        say(
            gettext(
                "Run {run} now belongs to {place}, and needs {missing}",
                run=run,
                place=place,
                missing=first_of(missing),
            )
        )
    else:
        say(gettext("Run {run} now belongs to {place}", run=run, place=place))


async def rename(opened: OpenSession) -> None:
    old = opened.scope.point
    opened.sampler.refuse_while_timing()
    if old:
        was = place_words(opened.method, Scope(old))
    else:
        was = gettext("the {noun} that has no label", noun=lowered(opened.method.point_label))
    title = gettext("Rename {point}", point=was)
    new = await ask(Question(title, partial(_tried, opened, old), suggestion=old or ""))
    title = gettext("Rename {point} to {label}", point=was, label=new)
    reason = await ask(Reason(title, [gettext("the label was wrong")]))
    await _rename(opened, old, new, reason)
    say(gettext("Renamed {point} to {label}", point=was, label=new))


async def name_the_first(opened: OpenSession, second: str) -> None:
    """Before a second point begins, so that the first's values stay with it."""
    method, evaluation = opened.method, opened.evaluation
    begun = opened.session.state.runs or evaluation.results
    # A run with no label may be a standard, which serves every point.
    if not begun or opened.points() or any(q.serves_all for q in method.declared):
        return
    opened.sampler.refuse_while_timing()
    title = gettext("The first {noun} has no name", noun=lowered(method.point_label))
    explain = gettext(
        "Name it before {label} begins. Enter alone leaves it without one.", label=second
    )

    def name(typed: str) -> str:
        return _tried(opened, None, typed) if typed else ""

    if first := await ask(Question(title, name, [explain])):
        await _rename(opened, None, first, gettext("named when a second one began"))


def _tried(opened: OpenSession, old: str | None, typed: str) -> str:
    with opened.session.trying():
        point_labels.rename(opened.session, old, typed, "trial", force=True)
    return typed


async def _rename(opened: OpenSession, old: str | None, new: str, reason: str) -> None:
    def intention(answers: Answers) -> None:
        point_labels.rename(opened.session, old, new, reason, force=answers.force)

    answers = Answers(frozenset({Concern.UNUSUAL, Concern.SEAL}))
    await carry_out(opened, intention, gettext("Renaming it"), answers)


async def adjust(opened: OpenSession) -> None:
    opened.sampler.refuse_while_timing()
    with opened.session.trying():
        edits.adjust(opened.session, "trial")
    explain = [
        gettext("The runs so far are kept as found. Every flow is then tested again, as left.")
    ]
    usual = [gettext("adjusted"), gettext("repaired")]
    reason = await ask(Reason(gettext("The meter was adjusted or repaired"), usual, explain))
    await write(opened, partial(edits.adjust, opened.session, reason), gettext("The adjustment"))
    opened.look_at(None)
    say(gettext("The runs so far are as found. Test every flow again"), "note")


async def take_off(opened: OpenSession) -> None:
    meter = opened.session
    with meter.trying():
        edits.take_off(meter, "trial")
    explain = [gettext("It gets no pass, and its record says why. The others go on.")]
    title = gettext("Take the meter at position {position} off", position=meter.state.position)
    reason = await ask(Reason(title, [gettext("its index is stuck"), gettext("it leaks")], explain))
    await write(opened, partial(edits.take_off, meter, reason), gettext("Taking it off"))
    say(gettext("The meter at position {position} is taken off", position=meter.state.position))


async def note(opened: OpenSession) -> None:
    words = await ask(Question(gettext("Note"), partial(parse_text, what=gettext("note"))))
    await write(opened, partial(edits.note, opened.session, words), gettext("The note"))
    say(gettext("Noted"))
