"""Options and help that several commands share."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from fieldtool.errors import InputError, SeveralSheetsError, UnknownColumnError

# No checks here: the core's own messages name the cause better.
PATH = click.Path(path_type=Path, readable=False)

operator = click.option("--operator", metavar="NAME", help="Who does this. [default: login name]")
force = click.option("--force", is_flag=True, help="Accept a value that is unusual.")
reason = click.option("--reason", metavar="TEXT", required=True, help="Why; it is recorded.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON, for scripts.")
reference = click.option(
    "--reference",
    metavar="HOW",
    help="weighted (the default), consistent-subset, dersimonian-laird, or a participant's name.",
)
exclude = click.option(
    "--exclude", metavar="NAME", multiple=True, help="Leave it out of the reference value."
)
transfer_u = click.option(
    "--transfer-u", metavar="U", help="The travelling standard's instability, in the unit or in %."
)
ignore = click.option(
    "--ignore", metavar="COLUMN", multiple=True, help="Skip this column, by header or by letter."
)
sheet = click.option("--sheet", metavar="NAME", help="A workbook's sheet, by its name or number.")
reynolds = click.option(
    "--reynolds", "adjust", is_flag=True, help="Bells: correct each μ to one Reynolds number."
)


@contextmanager
def naming_table_options(*, can_map: bool = False) -> Iterator[None]:
    """The reader says what is wrong with a table; the command adds which option would help."""
    try:
        yield
    except UnknownColumnError as error:
        skipping = " ".join(f"--ignore {shlex.quote(column)}" for column in error.columns)
        mapping = f", and --map {shlex.quote(error.column + '=NAME')} reads one" * can_map
        them = "them" if error.columns[1:] else "it"
        raise InputError(f"{error} ({skipping} skips {them}{mapping})") from None
    except SeveralSheetsError as error:
        raise InputError(f"{error} (--sheet {shlex.quote(error.sheets[0])} reads one)") from None


def example(*lines: str) -> str:
    """An epilog. Click leaves a paragraph that starts with \\b as it is."""
    return "\b\nExample:\n" + "\n".join(f"  {line}" for line in lines)
