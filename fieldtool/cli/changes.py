"""How a command opens a session, writes a change to it, and shows what came of that."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from fieldtool.cli.output import show, tell, tell_unsealed
from fieldtool.errors import InputError

if TYPE_CHECKING:
    from fieldtool.model.outcome import Check
    from fieldtool.session.session import Session

_EVENTS_LISTED, _DOUBTS_LISTED = 100, 10


@contextmanager
def closing(session: "Session") -> Iterator["Session"]:
    """Closing waits for the second copy, so what was written is shown inside."""
    with session:
        yield session
    if session.torn_notice:
        tell(f"{session.path}: {session.torn_notice}")
    if session.store and (warning := session.store.copy_warning):
        tell(warning)


@contextmanager
def changing(
    session: "Session", *, force: bool = True, evaluated: bool = True
) -> Iterator["Session"]:
    """Write what is staged inside, then show how it was read and where the session stands.

    Unless it is to be `evaluated`, it is neither questioned nor shown.
    """
    from fieldtool.session.entries.questions import Answers, questioned

    state = session.state
    saved, was_sealed = len(state.events), state.seal is not None
    with closing(session):
        before = _checks(session) if evaluated else None
        answers = Answers.of_a_command(force=force or not evaluated)
        with session.writing(), questioned(session, answers):
            yield session
        if before is not None:
            _show_change(session, saved, before)
        if was_sealed and not state.seal:
            tell_unsealed(state.revision)


def _checks(session: "Session") -> list["Check"]:
    """With each open doubt."""
    if not session.whole.is_bench:
        return [*session.evaluate().checks, *session.evaluate().doubts]
    from fieldtool.session.bench.standing import open_checks

    return list(open_checks(session.whole))


def _show_change(session: "Session", saved: int, before: list["Check"]) -> None:
    from fieldtool.model.outcome import Status
    from fieldtool.report import bench_text, event_wording, session_text
    from fieldtool.session.audit.superseded import superseded_notices
    from fieldtool.text import columns

    state, evaluation = session.state, session.evaluate()
    settled = {check.entry for check in before if not check.passed}
    written = state.events[saved:]
    if len(written) <= _EVENTS_LISTED:
        rows = [
            (
                str(event["seq"]),
                event_wording.place(event),
                event_wording.describe(session.method, state, event),
            )
            for event in written
        ]
        show(columns(rows, "><<"))
    for notice in superseded_notices(session):
        tell(notice)
    if session.is_bench:
        show(bench_text.table_lines(session))
    else:
        show(session_text.result_lines(evaluation) + session_text.missing_line(evaluation))
    if session.whole.is_bench:
        checks = doubts = _checks(session)
    else:
        checks, doubts = list(evaluation.checks), list(evaluation.doubts)
    for check in checks:
        if check.status is not Status.OK and check not in before:
            tell(f"{check.status.value}: {check.located}")
    doubted = [check.entry for check in doubts if check.entry and check.entry not in settled]
    if doubted:
        seqs = " ".join(dict.fromkeys(str(entry.seq) for entry in doubted[:_DOUBTS_LISTED]))
        tell(f"if it is a slip, amend it; if it is right: fieldtool keep {session.path} {seqs}")


def resume(file: Path, operator: str | None, position: int | None = None) -> "Session":
    from fieldtool.session.session import Session

    session = Session.resume(file, operator)
    try:
        return session.at(position)
    except InputError:
        session.close()
        raise
