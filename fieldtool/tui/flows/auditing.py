"""Seal a session, write its report, verify it, and check its interval by Monte Carlo."""

import threading
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from fieldtool.errors import FieldtoolError
from fieldtool.messages import gettext, joined, listed, pgettext
from fieldtool.model.method import Method
from fieldtool.record.state import SESSION, Entry
from fieldtool.report import session_text, verdict_wording
from fieldtool.session.audit import seals
from fieldtool.session.session import Session
from fieldtool.tui.dialogs.choice import Choice, Decide
from fieldtool.tui.dialogs.dialog import Question
from fieldtool.tui.dialogs.file import ChooseFile
from fieldtool.tui.flows.amendments import mend_one_listed
from fieldtool.tui.flows.identity import identify, identity_line
from fieldtool.tui.flows.report_file import ask_report, ask_what_to_keep
from fieldtool.tui.flows.writing import write
from fieldtool.tui.host import ask, host, in_background, say
from fieldtool.tui.labels import described, place_words, stated
from fieldtool.tui.open_session import OpenSession

TRIALS = 1_000_000


def _as_read_back(method: Method, entry: Entry) -> str:
    what, remarks = described(method, entry.current), []
    if entry.scope != SESSION:
        remarks.append(place_words(method, entry.scope))
    if "copied_from" in entry.current:
        remarks.append(gettext("copied"))
    return gettext("{what} ({remarks})", what=what, remarks=listed(remarks)) if remarks else what


def _read_back_lines(opened: OpenSession) -> Iterator[str]:
    """A meter's own values are on a line of their own, in the order of their entry."""
    method, once = opened.method, seals.entered_once(opened.session)
    if shared := [entry for entry in once if not entry.position]:
        values = joined("; ", (_as_read_back(method, entry) for entry in shared))
        yield gettext("Entered only once, so check against your notes: {values}", values=values)
    for meter in opened.session.meters:
        own = (entry for entry in once if entry.position == meter.number and entry.scope.run)
        in_order = sorted(own, key=lambda entry: (entry.scope.run, entry.versions[0]["seq"]))
        if values := joined("; ", (stated(method, entry.current) for entry in in_order)):
            yield joined(": ", [f"{meter.number} {meter.item}".strip(), values])


def _standing(opened: OpenSession) -> list[str]:
    from fieldtool.report.control_chart_words import sealing_lines
    from fieldtool.session.histories.own_past import against_own_past

    evaluation = opened.evaluation
    if opened.session.is_bench:
        from fieldtool.report.bench_text import verdict_tally

        return [verdict_tally(opened.session)]
    return [
        *sealing_lines(against_own_past(opened.session)),
        *verdict_wording.verdict_sentences(evaluation),
        *(
            joined(" ", [r.title, r.statement, verdict_wording.conformity_words(r)])
            for r in evaluation.results
        ),
        *session_text.verdict_lines(opened.session),
    ]


def _before_sealing(opened: OpenSession) -> list[str]:
    session = opened.session
    lines = [*opened.superseded, identity_line(session), *_standing(opened)]
    if still_open := seals.still_open(session):
        lines += still_open
    elif not session.is_comparison:
        lines.append(gettext("Nothing is missing, and every check passes."))
    return [*lines, *_read_back_lines(opened)]


async def seal(opened: OpenSession) -> None:
    opened.sampler.refuse_while_timing()
    opened.look_for_corrections()
    session, answer = opened.session, ""
    not_yet: Choice[str] = Choice(gettext("Not yet"), None)
    choices = [
        Choice(pgettext("action", "Seal"), "seal"),
        Choice(gettext("Seal, and sign with an SSH key"), "sign"),
        not_yet,
        Choice(gettext("Change who and what this is"), "identify"),
    ]
    if not session.is_comparison:
        choices.append(Choice(gettext("Amend a value that was entered once"), "amend"))
    while answer not in ("seal", "sign"):
        lacking = any(each.evaluate().missing for each in session.items)
        chosen = choices.index(not_yet) if lacking else 0
        title = gettext("Seal revision {revision}", revision=session.state.revision)
        answer = await ask(Decide(title, choices, _before_sealing(opened), chosen))
        if answer == "identify":
            await identify(opened)
        elif answer == "amend":
            await mend_one_listed(opened, gettext("Entered once"), seals.entered_once(session))
    stage: Callable[[], object] = partial(seals.seal, session)
    if answer == "sign":
        keys = sorted(key.with_suffix("") for key in Path("~/.ssh").expanduser().glob("*.pub"))
        key = await ask(ChooseFile(gettext("Sign with"), keys))
        stage = partial(_on_the_terminal, partial(seals.seal, session, key))
    await write(opened, stage, gettext("The seal"))
    if answer == "sign":
        say(gettext("Sealed and signed. Keep the fingerprint apart from the file"))
    else:
        say(gettext("Sealed. Keep the fingerprint apart from the file"))


def _on_the_terminal(work: Callable[[], object]) -> None:
    """For work that runs ssh-keygen, which may ask for a passphrase."""
    failure = None
    with host().suspend():
        try:
            work()
        except FieldtoolError as error:
            # Textual takes the terminal back only if the block ends normally.
            failure = error
    if failure:
        raise failure


def snapshot(opened: OpenSession) -> Callable[[], Session]:
    """What makes, in another thread, a copy that typing cannot change."""
    session, events = opened.session, opened.session.state.events.copy()

    def copy() -> Session:
        other = Session(session.path, session.header, session.operator)
        other.follow(events)
        return other.at(session.state.position)

    return copy


async def write_report(opened: OpenSession) -> None:
    """Of the whole record, wherever a replay stands. Entry goes on meanwhile."""
    path = opened.session.path

    def save() -> str:
        from fieldtool.report.content.details import NO_LOGO, lacks_logo
        from fieldtool.report.replaced_file import keeping
        from fieldtool.report.saving import WITH_ANNEX, save_report

        session = copy()
        with keeping(issued):
            save_report(session, out, decimal_comma=decimal_comma, annex=annex, language=language)
        if session.state.seal:
            said = [gettext("Wrote {path}", path=out)]
        else:
            said = [gettext("Wrote {path}, as a draft", path=out)]
        if out.suffix.lower() in WITH_ANNEX and lacks_logo(session.state):
            said.append(NO_LOGO)
        if issued:
            said.append(
                gettext(
                    "revision {revision}'s report is kept as {file}",
                    revision=issued.revision,
                    file=issued.kept_as.name,
                )
            )
        return joined("; ", said)

    (out, annex, decimal_comma), language = await ask_report(
        path, of_a_session=not (opened.session.is_comparison or opened.session.is_bench)
    )
    # Reading it again refuses a record that is altered.
    copy = snapshot(opened) if opened.writable else partial(Session.read, path)
    issued = await ask_what_to_keep(copy, out)
    say(gettext("Writing {path}…", path=out), "note")
    say(await in_background(save))


async def verify(opened: OpenSession) -> list[str]:
    from fieldtool.session.audit import verification

    def check(typed: str) -> list[str]:
        fingerprint = verification.parse_fingerprint(typed) if typed else None
        lines = verification.verify(opened.session.path, fingerprint)
        if fingerprint:
            return lines
        return [
            *lines,
            gettext("with no fingerprint, a rewritten chain or a lost end would not show"),
        ]

    explain = [
        gettext("Type the fingerprint that was kept apart from the file, or its first 16 digits."),
        gettext("Enter alone checks only the chain."),
    ]
    return await ask(Question(gettext("Verify the record"), check, explain))


async def monte_carlo(opened: OpenSession) -> None:
    change, copy, closed = opened.session.state.changes[-1], snapshot(opened), threading.Event()
    opened.closing.callback(closed.set)
    words = gettext("Running {trials} trials. Entry goes on meanwhile.", trials=TRIALS)
    running = opened.trials = change, words

    def abandoned() -> bool:
        return closed.is_set() or opened.trials is not running or not app.is_running

    app = host()
    try:
        outcome = change, await in_background(lambda: copy().monte_carlo(TRIALS, abandoned))
    except Exception as error:
        if not abandoned():
            opened.trials = change, str(error)
    else:
        if not abandoned():
            opened.trials = outcome
