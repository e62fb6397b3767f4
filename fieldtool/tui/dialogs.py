"""The questions that change a session: amend, state an uncertainty, void, note."""

from collections.abc import Callable, Sequence
from functools import partial

from fieldtool.entry.units import symbol
from fieldtool.errors import InputError, UnusualValueError
from fieldtool.model.quantity import Quantity, Stage
from fieldtool.record.events import Draft
from fieldtool.record.state import SESSION, Entry, Scope
from fieldtool.report import wording
from fieldtool.session import entering
from fieldtool.tui.job import Job
from fieldtool.tui.page import Action
from fieldtool.tui.prompt import Prompt


def confirm(job: Job, doubt: str, proceed: Callable[[], object]) -> None:
    options = [Action("Leave it out", lambda: None), Action("Keep it", proceed)]
    job.desk.ask(Prompt("Unusual", options, explain=[doubt]))
    job.desk.refuse("Not entered yet", "warning")


def _forcing(job: Job, attempt: Callable[[bool], object]) -> None:
    try:
        attempt(False)
    except UnusualValueError as doubt:
        confirm(job, str(doubt), partial(attempt, True))


def enter_drafts(
    job: Job, scope: Scope, drafts: Sequence[Draft], then: Callable[[], object]
) -> None:
    """Write statements, asking why first if one replaces an earlier one."""
    session = job.session
    if scope.run in session.state.voids:
        raise InputError(f"run {scope.run} is void; F8 starts the next")
    what = ", ".join(f"{d['name']} {wording.stated(session.method, _present(d))}" for d in drafts)

    def write(reason: str | None = None) -> None:
        job.write(partial(entering.enter_all, session, scope, drafts, reason), then, what)

    replaced = [entry for draft in drafts if (entry := entering.replaced_by(session, scope, draft))]
    if replaced:
        job.with_reason(
            f"Replace {wording.stated(session.method, replaced[0].current)} by {what}", write
        )
    else:
        write()


def _present(draft: Draft) -> Draft:
    return {key: value for key, value in draft.items() if value is not None}


def _timed(job: Job, entry: Entry) -> str:
    return f"{entry.current['time']:%H:%M:%S}  {wording.stated(job.session.method, entry.current)}"


def amend(job: Job, entries: Sequence[Entry]) -> None:
    """Choose one of a field's entries if it has several, then its new value, then the reason."""
    session = job.session
    if not entries:
        raise InputError("there is nothing to amend here")
    if entries[1:]:
        options = [
            Action(
                _timed(job, entry),
                partial(amend, job, [entry]),
            )
            for entry in entries
        ]
        job.desk.ask(Prompt("Amend which reading?", options, chosen=len(options) - 1))
        return
    (entry,) = entries
    was = f"{entry.name} {wording.stated(session.method, entry.current)} in {entry.scope}"

    def because(stage: Callable[[str], object]) -> None:
        def done() -> None:
            job.desk.say(wording.describe(session.method, session.state, entry.current))

        # Tried first, so that a bad value is refused before the reason is asked for.
        with session.trying():
            stage("trial")
            becomes = wording.stated(session.method, entry.current)
        job.with_reason(
            f"Amend {was} → {becomes}", lambda reason: job.write(partial(stage, reason), done)
        )

    def new_value(typed: str, force: bool) -> None:
        because(partial(entering.amend, session, entry, typed, force=force))

    def answer(typed: str) -> None:
        if typed.strip():
            _forcing(job, partial(new_value, typed))
        else:
            because(partial(entering.withdraw, session, entry))

    explain = ["Type the right value. Enter alone withdraws the entry, with no new value."]
    job.desk.ask(Prompt(f"Amend {was}", on_text=answer, explain=explain))


def state_uncertainty(job: Job, quantity: Quantity) -> None:
    """A certificate's uncertainty, in the form that the certificate gives it."""
    facts = job.procedure.run.facts
    title = f"Uncertainty of {quantity.label}"

    def save(kind: str, draft: Draft) -> None:
        in_force = facts.statement(kind, quantity.name)
        scope = Scope(job.scope.point) if quantity.stage is Stage.POINT else SESSION
        said = f"{quantity.name}: {wording.stated(job.session.method, draft)}"
        if any("uncertainty" in entry.current for entry in facts.readings(quantity.name)):
            said += ", for typed values; a reading that came with its own keeps that"
        scope = in_force.scope if in_force and in_force.scope != SESSION else scope
        enter_drafts(job, scope, [draft], partial(job.desk.say, said))

    def state(parts: dict[str, str], force: bool) -> None:
        save("uncertainty", entering.uncertainty_draft(quantity, parts, force=force))

    def ask_k(amount: str) -> None:
        def answer(k: str) -> None:
            _forcing(job, partial(state, {"expanded": amount, "k": k}))

        entering.uncertainty_draft(quantity, {"expanded": amount}, force=True)
        job.desk.ask(Prompt(f"{title}: its k", on_text=answer, suggestion="2"))

    def ask_amount(form: str, **more: str) -> None:
        def answer(amount: str) -> None:
            _forcing(job, partial(state, {form: amount, **more}))

        unit = symbol(quantity.unit or "")
        relative = "" if "%" in unit else ", or with % for a share of the value"
        explain = [f"In {unit}{relative}." if unit else f"A plain number{relative}."]
        on_text = ask_k if form == "expanded" else answer
        job.desk.ask(Prompt(f"{title}: {form}", on_text=on_text, explain=explain))

    def name_sensor(name: str) -> None:
        save("sensor", entering.sensor_draft(job.session.method, quantity, name))

    def ask_sensor() -> None:
        explain = ["Quantities that are given the same sensor's name share one error."]
        job.desk.ask(Prompt(f"Sensor of {quantity.label}", on_text=name_sensor, explain=explain))

    options = [
        Action("Expanded uncertainty U, with its k", partial(ask_amount, "expanded")),
        Action("Standard uncertainty u", partial(ask_amount, "u")),
        Action("Limit, rectangular", partial(ask_amount, "limit")),
        Action("Limit, triangular", partial(ask_amount, "limit", distribution="triangular")),
        Action("Limit, normal (3 sigma)", partial(ask_amount, "limit", distribution="normal")),
        Action("One sensor for this and another quantity", ask_sensor),
    ]
    job.desk.ask(
        Prompt(title, options, explain=[f"Now: {wording.uncertainty_in_force(facts, quantity)}"])
    )


def void(job: Job, run: int, then: Callable[[], object] = lambda: None) -> None:
    def done() -> None:
        then()
        job.desk.say(f"Run {run} is void. The conditions read in it still carry forward")

    with job.session.trying():
        entering.void(job.session, run, "trial")
    job.with_reason(
        f"Void run {run}",
        lambda reason: job.write(partial(entering.void, job.session, run, reason), done),
        ("conditions were not steady", "fault in the apparatus", "error in the procedure"),
    )


def note(job: Job) -> None:
    def save(words: str) -> None:
        job.write(partial(entering.note, job.session, words), partial(job.desk.say, "Noted"), words)

    job.desk.ask(Prompt("Note", on_text=save))
