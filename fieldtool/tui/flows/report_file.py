"""Which kind of report to write, where, and in which language."""

from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from fieldtool.messages import gettext
from fieldtool.session.session import Session
from fieldtool.tui.dialogs.choice import Choice, Choose, ChooseOrType
from fieldtool.tui.dialogs.file import typed_path
from fieldtool.tui.flows.languages import (
    REPORT_LANGUAGES,
    ask_report_language,
    usual_report_language,
)
from fieldtool.tui.flows.table_questions import wants_decimal_comma
from fieldtool.tui.host import ask

if TYPE_CHECKING:
    from fieldtool.report.replaced_file import IssuedReport


class Destination(NamedTuple):
    path: Path
    annex: bool = True
    decimal_comma: bool = False


# The answer of the row that asks for another language.
_OTHER_LANGUAGE = Destination(Path())


def _kinds(beside: Path, *, of_a_session: bool) -> list[Choice[Destination]]:
    """Each kind of report, under the name of `beside`."""

    def choice(ending: str, note: str, *, annex: bool = True) -> Choice[Destination]:
        path = beside.with_name(beside.stem + ending)
        return Choice(path.name, Destination(path, annex), note)

    pages = [".pdf", ".html"] if find_spec("typst") else [".html", ".pdf"]
    choices = [choice(ending, gettext("to print")) for ending in pages]
    if of_a_session:
        choices.insert(1, choice(f"-customer{pages[0]}", gettext("without the annex"), annex=False))
        choices.append(choice(".xml", gettext("a digital certificate, DCC")))
    choices += [
        choice(".xlsx", gettext("for a spreadsheet")),
        choice(".csv", gettext("for scripts")),
    ]
    return choices


async def _ask_file(choices: Sequence[Choice[Destination]], language: str) -> Destination:
    def typed_name(typed: str) -> Destination:
        return Destination(typed_path(typed))

    explain = [
        gettext("Language: {language}.", language=REPORT_LANGUAGES[language]),
        gettext("Or type a name with one of these endings."),
    ]
    chosen = await ask(ChooseOrType(gettext("Write the report"), choices, typed_name, explain))
    if chosen is _OTHER_LANGUAGE:
        return chosen
    return chosen._replace(decimal_comma=await wants_decimal_comma(chosen.path))


async def ask_report(beside: Path, *, of_a_session: bool) -> tuple[Destination, str]:
    """The file, and its language: the settings', unless another is chosen for this one report."""
    choices = _kinds(beside, of_a_session=of_a_session)
    choices.append(Choice(gettext("In another language…"), _OTHER_LANGUAGE))
    language = usual_report_language()
    while (chosen := await _ask_file(choices, language)) is _OTHER_LANGUAGE:
        language = await ask_report_language(language)
    return chosen, language


async def ask_what_to_keep(read: Callable[[], Session], out: Path) -> "IssuedReport | None":
    """The report of another revision that `out` holds, unless it is to be overwritten."""
    from fieldtool.report.replaced_file import is_taken, issued_report

    issued = issued_report(read(), out) if is_taken(out) else None
    if issued is None:
        return None
    choices = [
        Choice(gettext("Keep it as {file}", file=issued.kept_as.name), True),
        Choice(gettext("Overwrite it"), False),
    ]
    title = gettext(
        "{file} holds the report of revision {revision}", file=out.name, revision=issued.revision
    )
    return issued if await ask(Choose(title, choices)) else None
