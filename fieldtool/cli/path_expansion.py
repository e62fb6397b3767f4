"""What a POSIX shell does for a path, done here for Windows, whose shells do not.

Click would do it to every argument, and so turn the reason "~27 g spilt" into a folder's name.
"""

import glob
import os
import re
from pathlib import Path
from typing import Any

import click


def expand_paths_of(command: click.Command) -> None:
    """Make every path that a command or its subcommands take expand, and nothing else."""
    for parameter in command.params:
        if isinstance(parameter.type, click.Path):
            parameter.callback = _expand
    if isinstance(command, click.Group):
        for subcommand in command.commands.values():
            expand_paths_of(subcommand)


def _expand(context: click.Context, parameter: click.Parameter, value: Any) -> Any:
    if value is None:
        return None
    if isinstance(value, tuple):
        return tuple(match for path in value for match in _matches(path))
    first, *others = _matches(value)
    if others:
        raise click.BadParameter(f"{value} fits {len(others) + 1} files; name one")
    return first


def _matches(path: Path) -> list[Path]:
    if os.path.lexists(path):
        return [path]
    text = os.path.expandvars(path)
    if re.match(r"~($|[/\\])", text):
        text = str(Path(text).expanduser())
    # Path.glob takes no absolute pattern.
    return [Path(match) for match in sorted(glob.glob(text, recursive=True)) or [text]]  # noqa: PTH207
