"""What a pilot is asked: who takes part in a comparison, and by which choices."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from fieldtool.comparison.choices import REFERENCES
from fieldtool.comparison.circuit import INDEPENDENT, SAME, TRACEABLE, Circuit, Relation
from fieldtool.comparison.compare import Comparison, outsized_transfer
from fieldtool.comparison.submission import Submission
from fieldtool.errors import InputError
from fieldtool.messages import figure, gettext, listed, recorded
from fieldtool.methods import NAMES, compared_with, load_method
from fieldtool.model.typed_values import shown_date
from fieldtool.session.comparisons import pilot
from fieldtool.session.comparisons.pilot import Change, ReasonNeededError
from fieldtool.session.comparisons.submissions import read_files
from fieldtool.session.session import Session
from fieldtool.session.setup.laboratory import adopt_settings
from fieldtool.tui.dialogs.amendment import Reason
from fieldtool.tui.dialogs.choice import Choice, Choose, Decide
from fieldtool.tui.dialogs.dialog import Question
from fieldtool.tui.dialogs.file import (
    NO_FILE,
    TABLE_ENDINGS,
    ChooseFile,
    files_here,
    new_file,
    sessions_here,
)
from fieldtool.tui.flows.report_file import ask_report
from fieldtool.tui.flows.table_questions import read_with_answers
from fieldtool.tui.flows.writing import confirm_unusual, write
from fieldtool.tui.host import ask, host, in_background, say
from fieldtool.tui.open_session import OpenSession

_TO_EXCLUDE = (gettext("it did not follow the protocol"), gettext("the participant found a fault"))
_TO_RELATE = (gettext("the participant says so"), gettext("its certificate says so"))
_TO_CHANGE = (
    gettext("the participant sent a correction"),
    gettext("the participant found a fault"),
)


def _enough(chosen: Sequence[Path]) -> str:
    """The row that ends the choosing, once there is something to compare."""
    if len(chosen) > 1:
        return gettext("Compare these {count}", count=len(chosen))
    return gettext("Start with this one alone") if chosen else ""


async def choose_files() -> list[Path]:
    """Sessions are added one at a time; a table or a saved comparison is taken at once."""
    chosen: list[Path] = []
    found = [*sessions_here(), *files_here(*TABLE_ENDINGS)]
    explain = gettext("A session, a table of results, or a saved comparison.")
    while True:
        path = await ask(ChooseFile(gettext("Compare"), found, [explain], _enough(chosen)))
        if path is NO_FILE or (not chosen and path.suffix.lower() in TABLE_ENDINGS):
            return chosen or [path]
        chosen.append(path)
        session = Session.read(path)
        if session.is_comparison:
            return chosen
        found = [p for p in sessions_here(*compared_with(session.method)) if p not in chosen]
        explain = gettext("Chosen: {files}.", files=listed(path.name for path in chosen))


async def read(files: Sequence[Path]) -> tuple[list[Session], list[Submission]]:
    return await read_with_answers(partial(read_files, files), {})


async def change(
    opened: OpenSession,
    asked: Change,
    sessions: Sequence[Session] = (),
    rows: Sequence[Submission] = (),
) -> None:
    """To a record, with a reason if it needs one; or to a comparison that is only on the screen."""
    record = opened.session

    def stage(asked: Change) -> None:
        for warning in pilot.apply(record, sessions, rows, asked, first=record.store is None):
            say(warning, "warning")

    if record.store is None:
        with record.drafting():
            stage(asked)
        return
    try:
        await write(opened, partial(stage, asked), gettext("This change"))
    except ReasonNeededError as error:
        reason = await ask(Reason(error.action, _usual_reasons(asked)))
        explained = replace(asked, reason=reason)
        await write(opened, partial(stage, explained), gettext("This change"))


def _usual_reasons(asked: Change) -> Sequence[str]:
    if asked.exclude:
        return _TO_EXCLUDE
    if asked.relations:
        return _TO_RELATE
    return _TO_CHANGE


async def choose_reference(opened: OpenSession) -> None:
    names = Circuit.of(opened.session.state).so_far().field.names
    choices = [Choice(recorded(how), how) for how in REFERENCES]
    choices += [Choice(name, name) for name in names]
    how = await ask(Choose(gettext("Reference value"), choices))
    await change(opened, Change({"reference": how}))


async def ask_transfer(opened: OpenSession) -> None:
    circuit = Circuit.of(opened.session.state)

    def fitting(typed: str) -> tuple[str, str | None]:
        return typed, outsized_transfer(typed, replace(circuit, transfer_u=typed).compared().points)

    explain = [
        gettext("The travelling standard's instability, in the result's unit or %; or nothing.")
    ]
    present = figure(circuit.transfer_u or "")
    typed, doubt = await ask(Question(gettext("Transfer u"), fitting, explain, present))
    if doubt:
        await confirm_unusual(doubt)
    await change(opened, Change({"transfer_u": typed}))


async def manage_participants(opened: OpenSession) -> None:
    circuit = Circuit.of(opened.session.state)
    comparison = circuit.so_far()
    names = comparison.field.names
    standing = dict.fromkeys(circuit.excluded, gettext("left out"))
    for name, source in comparison.sources.items():
        standing[name] = gettext("traceable to {name}", name=source)
    for name, other in comparison.field.merged.items():
        standing[name] = gettext("the same as {name}", name=other)
    rows = [Choice(n, n, standing.get(n, "")) for n in (*names, *comparison.field.merged)]
    name = await ask(
        Choose(gettext("Participants"), [Choice(gettext("Add one, or a repeat"), ""), *rows])
    )
    if not name:
        await _join(opened, circuit, gettext("Add"), Change())
        return
    action = await ask(Choose(name, _actions(name, comparison)))
    if action == "exclude":
        await change(opened, Change(exclude=[name]))
    elif action == "include":
        await change(opened, Change(include=[name]))
    elif action == "replace":
        visit = await _choose_visit(name, comparison)
        title = gettext("Replace {name} by", name=name)
        await _join(opened, circuit, title, Change(instead_of=visit))
    elif action == "withdraw":
        await change(opened, Change(instead_of=name))
    elif action == INDEPENDENT:
        await change(opened, Change(relations=[(name, Relation(INDEPENDENT))]))
    else:
        if action == TRACEABLE:
            title = gettext("{name} is traceable to", name=name)
        else:
            title = gettext("{name} is the same as", name=name)
        other = await ask(Choose(title, [Choice(each, each) for each in names if each != name]))
        await change(opened, Change(relations=[(name, Relation(action, other))]))


def _actions(name: str, comparison: Comparison) -> list[Choice[str]]:
    independent = Choice(gettext("It is independent of the others"), INDEPENDENT)
    if name in comparison.field.merged:
        return [independent]
    actions = [Choice(gettext("Leave it out of the reference value"), "exclude")]
    if name in comparison.excluded:
        actions = [Choice(gettext("Take it back into the reference value"), "include")]
    actions.append(Choice(gettext("Replace its results"), "replace"))
    if len(_visits(name, comparison)) > 1:
        actions.append(Choice(gettext("Let its last visit replace the earlier"), "withdraw"))
    if len(comparison.field.names) > 1 and not comparison.field.checks_stability:
        actions.append(Choice(gettext("It is traceable to another participant"), TRACEABLE))
        actions += [Choice(gettext("It is the same apparatus as another"), SAME), independent]
    return actions


def _visits(name: str, comparison: Comparison) -> list[Submission]:
    return [visit for whose, visit in comparison.field.submissions if whose == name]


async def _choose_visit(name: str, comparison: Comparison) -> str:
    """One of a participant's visits, as `Change.instead_of` names it."""
    visits = [
        Choice(
            shown_date(visit.date),
            visit.file if visit.method else visit.dated_name,
            visit.file_name,
        )
        for visit in _visits(name, comparison)
    ]
    if len(visits) == 1 and visits[0].value:
        return visits[0].value
    return await ask(Choose(gettext("Which visit of {name}", name=name), visits))


async def ask_about_lookalikes(opened: OpenSession) -> None:
    """The answer is its own reason."""
    while pairs := Circuit.of(opened.session.state).so_far().lookalikes:
        earlier, later = pairs[0]
        explain = [
            gettext("Is {later} the same apparatus as {earlier}?", later=later, earlier=earlier)
        ]
        choices = [
            Choice(gettext("Not known yet: both vote, with a warning"), None),
            Choice(gettext("Yes: it votes once, and shows the drift"), Relation(SAME, earlier)),
            Choice(gettext("No: they are independent, and both vote"), Relation(INDEPENDENT)),
        ]
        relation = await ask(Decide(gettext("One apparatus under two names?"), choices, explain))
        asked = Change(
            relations=[(later, relation)], reason=gettext("asked, since the names are alike")
        )
        await change(opened, asked)


async def _join(opened: OpenSession, circuit: Circuit, title: str, asked: Change) -> None:
    methods = [each.method for each in circuit.submissions.values()]
    found = files_here(*TABLE_ENDINGS)
    if not methods:
        found += sessions_here(*NAMES)
    elif methods[0]:
        found = sessions_here(*compared_with(load_method(methods[0])))
    path = await ask(ChooseFile(title, found))
    before = len(opened.session.state.events)
    await change(opened, asked, *await read([path]))
    if len(opened.session.state.events) == before:
        raise InputError(gettext("the comparison holds all of {path} already", path=path))
    await ask_about_lookalikes(opened)


async def keep(opened: OpenSession) -> None:
    def create(typed: str) -> bool:
        with opened.session.drafting():
            adopt_settings(opened.session)
            opened.session.carry_on_at(new_file(typed, "comparison.toml"))
        return True

    explain = [gettext("It can then be added to, sealed, verified and replayed, as a session can.")]
    await ask(
        Question(gettext("File for the comparison's record"), create, explain, "comparison.toml")
    )
    host().open(opened)
    say(gettext("Saved as {path}", path=opened.session.path))


async def write_report(opened: OpenSession, sessions: Sequence[Session]) -> None:
    """Of a comparison that is only on the screen, of these `sessions` or else of a table."""
    from fieldtool.report.saving import save_comparison

    comparison = pilot.comparison_of(opened.session)
    (out, _, comma), language = await ask_report(opened.session.path, of_a_session=False)
    await in_background(
        partial(save_comparison, comparison, sessions, out, decimal_comma=comma, language=language)
    )
    say(gettext("Wrote {path}", path=out))
