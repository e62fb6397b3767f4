"""What a table's reader or writer cannot settle alone, asked of the user."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from fieldtool.errors import SeveralSheetsError, UnknownColumnError
from fieldtool.text import quoted
from fieldtool.tui.dialogs.choice import Choice, Choose, Filter
from fieldtool.tui.host import ask

T = TypeVar("T")
_SKIP = ""


async def read_with_answers(
    read: Callable[..., T], options: dict[str, Any], labels: Mapping[str, str] | None = None
) -> T:
    """`read(**options)`, once they say which sheet to read and what each unknown column is.

    With `labels`, by name, a column may be mapped; without, it can only be skipped.
    """
    while True:
        try:
            return read(**options)
        except SeveralSheetsError as error:
            sheets = [Choice(title, title) for title in error.sheets]
            options["sheet"] = await ask(Choose("Which sheet?", sheets))
        except UnknownColumnError as error:
            if set(error.columns) & {*options.get("ignore", ()), *options.get("mapping", ())}:
                # The answers did not make a table of it, as when every column is skipped.
                raise
            for column in error.columns:
                if name := await _name_of(column, error, labels):
                    options["mapping"] = options.get("mapping", {}) | {column: name}
                else:
                    options["ignore"] = (*options.get("ignore", ()), column)


async def _name_of(column: str, error: UnknownColumnError, labels: Mapping[str, str] | None) -> str:
    choices = [Choice("Skip this column", _SKIP)]
    if labels is not None:
        choices += (
            Choice(labels.get(name, name), name, name * (name in labels), [name])
            for name in error.known
        )
    return await ask(Filter(f"What is column {quoted(column)}?", choices, [str(error)]))


async def wants_decimal_comma(out: Path) -> bool:
    if out.suffix.lower() != ".csv":
        return False
    choices = [
        Choice("38.051, between commas", False, "for scripts"),
        Choice("38,051, between semicolons", True, "for most of Europe"),
    ]
    return await ask(Choose("Numbers in the CSV", choices))
