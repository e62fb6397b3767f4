"""Which kind of report to write, and where."""

from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from fieldtool.tui.dialogs.choice import Choice, ChooseOrType
from fieldtool.tui.dialogs.file import typed_path
from fieldtool.tui.flows.table_questions import wants_decimal_comma
from fieldtool.tui.host import ask


class Destination(NamedTuple):
    path: Path
    annex: bool = True
    decimal_comma: bool = False


async def ask_destination(beside: Path, *, of_a_session: bool) -> Destination:
    """Each kind is offered under the name of `beside`. Any other name can be typed."""

    def choice(ending: str, note: str, *, annex: bool = True) -> Choice[Destination]:
        path = beside.with_name(beside.stem + ending)
        return Choice(path.name, Destination(path, annex), note)

    pages = [".pdf", ".html"] if find_spec("typst") else [".html", ".pdf"]
    choices = [choice(ending, "to print") for ending in pages]
    if of_a_session:
        choices.insert(1, choice(f"-customer{pages[0]}", "without the annex", annex=False))
        choices.append(choice(".xml", "a digital certificate, DCC"))
    choices += [choice(".xlsx", "for a spreadsheet"), choice(".csv", "for scripts")]
    explain = ["Or type a name with one of these endings."]
    chosen = await ask(
        ChooseOrType("Write the report", choices, lambda t: Destination(typed_path(t)), explain)
    )
    return chosen._replace(decimal_comma=await wants_decimal_comma(chosen.path))
