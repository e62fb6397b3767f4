"""The session's file while it is on the screen: what if it changes, and its second copy."""

from pathlib import Path

from fieldtool.messages import gettext
from fieldtool.record.second_copy import set_usual_copy_folder
from fieldtool.record.store import Store
from fieldtool.tui.dialogs.choice import Choice, ChooseOrType, Decide
from fieldtool.tui.dialogs.dialog import Question
from fieldtool.tui.dialogs.file import new_file, typed_path
from fieldtool.tui.host import ask, guarded, host, refuse, say
from fieldtool.tui.labels import with_full_stop
from fieldtool.tui.open_session import OpenSession

_AGAIN = Choice(gettext("Write the whole session out again"), "again")
_ELSEWHERE = Choice(gettext("Write it to another file or folder"), "elsewhere")
_ABANDON = Choice(gettext("Leave, and lose what the file lacks"), "abandon")


def watch(opened: OpenSession) -> bool:
    """True if the top line has changed. It asks nothing, since a reading may be half typed."""
    store = opened.session.store
    if store is None:
        return False
    was_sound = store.known_fault is None
    store.watch()
    if was_sound and store.known_fault:
        refuse(
            gettext(
                "NOT SAVED: {problem}. Ctrl+S writes the whole session out again",
                problem=store.known_fault,
            )
        )
    elif not host().said and store.second_copy and (news := store.second_copy.news()):
        say(gettext("Note: {note}", note=news), "warning")
    before, opened.shown_statuses = opened.shown_statuses, opened.statuses()
    return before != opened.shown_statuses


async def secure_file(opened: OpenSession, *, leaving: bool = False) -> None:
    """Returns once the file holds the whole session, or the user leaves without it."""
    store = opened.session.store
    while store and (fault := store.fault()):
        explain = [
            with_full_stop(fault),
            gettext("The whole session is still in memory. No other work is overwritten."),
        ]
        choices = [_AGAIN, _ELSEWHERE, _ABANDON] if leaving else [_AGAIN, _ELSEWHERE]
        answer = await ask(Decide(gettext("NOT SAVED"), choices, explain))
        if answer == _ABANDON.value:
            opened.abandoned = True
            return
        if answer == _ELSEWHERE.value:
            await ask(Question(gettext("File or folder"), lambda typed: _move(store, typed)))
        else:
            with guarded():
                store.write_again()
        if not store.fault():
            say(gettext("The whole session is saved in {path}", path=store.path))


def _move(store: Store, typed: str) -> bool:
    store.move_to(new_file(typed, store.path.name))
    return True


async def choose_copy(store: Store) -> None:
    explain = [
        gettext(
            "Type a folder, such as on a USB stick. Each entry is also saved there, for this"
            " session and the next, until you quit. FIELDTOOL_COPY=FOLDER does so from the start."
        )
    ]
    choices: list[Choice[Path | bool]] = [Choice(gettext("Leave it as it is"), None)]
    if copy := store.second_copy:
        state = store.copy_warning or gettext("{path} is up to date", path=copy.state.path)
        explain.insert(0, gettext("Now: {state}.", state=state))
        choices.append(Choice(gettext("Keep no second copy"), False))
    dialog: ChooseOrType[Path | bool] = ChooseOrType(
        gettext("Second copy"), choices, typed_path, explain
    )
    answer: Path | bool = await ask(dialog)
    folder = answer if isinstance(answer, Path) else None
    store.copy_to(folder)
    set_usual_copy_folder(folder)
