"""Options and help that several commands share."""

from pathlib import Path

import click

# No checks here: the core's own messages name the cause better.
PATH = click.Path(path_type=Path, readable=False)

operator = click.option("--operator", metavar="NAME", help="Who does this. [default: login name]")
force = click.option("--force", is_flag=True, help="Accept a value that is unusual.")
reason = click.option("--reason", metavar="TEXT", required=True, help="Why; it is recorded.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON, for scripts.")
reference = click.option(
    "--reference",
    metavar="HOW",
    default="weighted",
    show_default=True,
    help="weighted, consistent-subset, dersimonian-laird, or a participant's name.",
)
transfer_u = click.option(
    "--transfer-u", metavar="U", help="The travelling standard's instability, in the unit or in %."
)
ignore = click.option(
    "--ignore", metavar="COLUMN", multiple=True, help="Skip this column, by header or by letter."
)
reynolds = click.option(
    "--reynolds", "adjust", is_flag=True, help="Bells: correct each μ to one Reynolds number."
)


def example(*lines: str) -> str:
    """An epilog. Click leaves a paragraph that starts with \\b as it is."""
    return "\b\nExample:\n" + "\n".join(f"  {line}" for line in lines)
