"""Ask for a file: the likely ones in this folder as a list, any other by its name."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from functools import partial
from itertools import islice
from pathlib import Path

from fieldtool.errors import InputError
from fieldtool.record.reader import read_header
from fieldtool.tui.desk import Desk
from fieldtool.tui.job import typed_path
from fieldtool.tui.page import Action
from fieldtool.tui.prompt import Prompt

TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx")
_MOST_LISTED = 50


def files_here(*endings: str) -> list[Path]:
    """The newest first."""
    dated = []
    with suppress(OSError):
        for path in Path().iterdir():
            if path.suffix.lower() in endings and path.is_file():
                dated.append((path.stat().st_mtime, path))
    return [path for _, path in sorted(dated, reverse=True)]


def _sessions() -> Iterator[tuple[Path, str]]:
    for path in files_here(".toml"):
        with suppress(InputError):
            yield path, read_header(path)["method"]


def sessions_here(method: str | None = None, but: Path | None = None) -> list[Path]:
    found = (path for path, its in _sessions() if method in (None, its) and path != but)
    return list(islice(found, _MOST_LISTED))


def file_label(path: Path) -> str:
    try:
        changed = datetime.fromtimestamp(path.stat().st_mtime).astimezone()
    except OSError:
        return str(path)
    return f"{changed:%Y-%m-%d %H:%M}  {path}"


def choose_file(
    desk: Desk,
    title: str,
    files: Sequence[Path],
    chosen: Callable[[Path], object],
    *first: Action,
) -> None:
    options = [*first, *(Action(file_label(path), partial(chosen, path)) for path in files)]
    explain = ["Choose one, or type a file's name." if options else "Type the file's name."]
    desk.ask(Prompt(title, options, on_text=lambda name: chosen(typed_path(name)), explain=explain))
