"""Hold a session against a comparison or another session, for a live En.

`on_site` is imported late, so that a session with no counterpart shows sooner.
"""

from contextlib import suppress
from functools import partial
from pathlib import Path

from fieldtool.errors import FieldtoolError
from fieldtool.messages import gettext
from fieldtool.methods import COMPARISON, compared_with
from fieldtool.record.reader import read_record
from fieldtool.session.session import Session
from fieldtool.tui.dialogs.file import ChooseFile, sessions_here
from fieldtool.tui.flows.writing import write
from fieldtool.tui.host import ask, say
from fieldtool.tui.open_session import OpenSession


def comparisons_here(session: Session) -> list[Path]:
    """The comparisons in this folder that the session could take part in."""
    kinds, found = compared_with(session.method), []
    for path in sessions_here(COMPARISON):
        with suppress(FieldtoolError):
            held = read_record(path).events
            if any(e["kind"] == "participant" and e.get("method") in kinds for e in held):
                found.append(path)
    return found


async def choose(opened: OpenSession) -> None:
    from fieldtool.session.comparisons import on_site

    session = opened.session
    found = sessions_here(*compared_with(session.method), COMPARISON, but=session.path)
    other = Session.read(await ask(ChooseFile(gettext("Compare with"), found)))
    counterparts = on_site.Counterparts(session, other)
    if opened.writable:
        await write(opened, partial(on_site.follow, session, other), gettext("The choice"))
    if on_site.is_blind(other):
        opened.counterparts = None
        say(gettext("{name} is a blind comparison, so no En shows", name=counterparts.name), "note")
    else:
        opened.counterparts = counterparts
        say(gettext("The En against {name} now shows with the result", name=counterparts.name))


async def hide(opened: OpenSession) -> None:
    from fieldtool.session.comparisons import on_site

    if opened.writable and opened.counterparts:
        other = opened.counterparts.other
        await write(
            opened,
            partial(on_site.follow, opened.session, other, blind=True),
            gettext("The choice"),
        )
    opened.counterparts = None
    say(gettext("No En shows from now on"))


def recall(opened: OpenSession) -> None:
    """Take up the counterpart that the record names. A file that is gone stops no work."""
    if not opened.session.state.against:
        return
    from fieldtool.session.comparisons import on_site

    try:
        opened.counterparts = on_site.Counterparts.followed_by(opened.session)
    except FieldtoolError as error:
        say(gettext("No En: {problem}", problem=error), "warning")
