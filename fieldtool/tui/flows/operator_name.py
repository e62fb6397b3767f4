"""Ask who is measuring, once each time that the screen is opened."""

from fieldtool.errors import InputError
from fieldtool.session.session import Session
from fieldtool.system import login_name
from fieldtool.text import has_letters, quoted
from fieldtool.tui.dialogs.dialog import Question
from fieldtool.tui.host import ask, host


def _a_name(typed: str) -> str:
    if not has_letters(typed):
        raise InputError(f"a name has letters, so {quoted(typed)} is NOT ENTERED")
    return typed


async def ask_operator(likely: str | None = None) -> str:
    app, explain = host(), ["Each entry is recorded under this name, and the report gives it."]
    if app.operator is None:
        question = Question("Who is measuring?", _a_name, explain, likely or login_name())
        app.operator = await ask(question)
    return app.operator


def other_operator(session: Session) -> str | None:
    """Who last worked on an unfinished measurement, if nobody has said who works on it now."""
    state = session.state
    last = (state.changes or state.events)[-1]["operator"]
    settled = host().operator or state.seal or state.origin == "example"
    return None if settled or last == session.operator else str(last)
