"""What a table's reader or writer cannot settle alone, asked of the user."""

from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from fieldtool.entry.tables.choices import NO_CHOICES, Choices, header_choice
from fieldtool.errors import (
    ColumnUnitError,
    HeaderRowError,
    InputError,
    SeveralSheetsError,
    UnknownColumnError,
)
from fieldtool.messages import gettext
from fieldtool.text import quoted
from fieldtool.tui.dialogs.choice import Choice, Choose, Confirm, Filter
from fieldtool.tui.dialogs.dialog import Question
from fieldtool.tui.host import ask

T = TypeVar("T")
# No column's name could be either.
_SKIP, _OTHER_HEADER = "-", "^"


async def read_with_answers(
    read: Callable[..., T], options: dict[str, Any], labels: Mapping[str, str] | None = None
) -> T:
    """`read(**options)`, once the user's `choices` among them make a table of the file.

    `labels` are the words for the names that a column may be given.
    """
    asked: set[tuple[str, str]] = set()
    while True:
        choices = options.setdefault("choices", NO_CHOICES)
        try:
            return read(**options)
        except (SeveralSheetsError, UnknownColumnError, ColumnUnitError, HeaderRowError) as error:
            question = str(error), choices.header or ""
            if question in asked:
                # The answers did not make a table of it, as when every column is skipped.
                raise
            asked.add(question)
            options["choices"] = await _answered(error, choices, labels or {})


async def _answered(error: InputError, choices: Choices, labels: Mapping[str, str]) -> Choices:
    explain = [str(error)]
    match error:
        case SeveralSheetsError():
            sheets = [Choice(title, title) for title in error.sheets]
            return choices._replace(sheet=await ask(Choose(gettext("Which sheet?"), sheets)))
        case HeaderRowError():
            title = gettext("Is row {row} the header?", row=error.row)
            await ask(Confirm(title, explain, no=gettext("No"), yes=gettext("Yes")))
            return Choices(sheet=choices.sheet, header=str(error.row))
        case ColumnUnitError():
            title = gettext("Which unit is column {column} in?", column=quoted(error.column))
            unit = await ask(Question(title, str.strip, explain))
            return choices.reading(error.column, f"{error.name} [{unit}]")
        case UnknownColumnError():
            header = choices.header
            for column in error.columns:
                choices = await with_column(choices, column, error.known, labels, explain)
                if choices.header != header:
                    break
    return choices


async def with_column(
    choices: Choices,
    column: str,
    known: Collection[str],
    labels: Mapping[str, str],
    explain: Sequence[str] = (),
) -> Choices:
    offered = [
        Choice(gettext("Skip this column"), _SKIP),
        Choice(gettext("This is not the header"), _OTHER_HEADER),
    ]
    offered += (Choice(labels.get(name, name), name, "", [name]) for name in known)
    title = gettext("What is column {column}?", column=quoted(column))
    name = await ask(Filter(title, offered, explain))
    if name == _OTHER_HEADER:
        return await with_header(choices)
    return choices.reading(column, None if name == _SKIP else name)


async def with_header(choices: Choices) -> Choices:
    """What was said of the columns is dropped, since it named them by the earlier header."""
    explain = [
        gettext("Type its number, or 0 if there is none. For names down a column, type its letter.")
    ]
    header = await ask(Question(gettext("Which row is the header?"), header_choice, explain))
    return Choices(sheet=choices.sheet, header=header)


async def wants_decimal_comma(out: Path) -> bool:
    if out.suffix.lower() != ".csv":
        return False
    choices = [
        Choice(gettext("38.051, between commas"), False, gettext("for scripts")),
        Choice(gettext("38,051, between semicolons"), True, gettext("for most of Europe")),
    ]
    return await ask(Choose(gettext("Numbers in the CSV"), choices))
