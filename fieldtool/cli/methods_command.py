"""The command that lists the methods and their quantities."""

import click

from fieldtool.cli.options import example
from fieldtool.cli.output import show


@click.command(epilog=example("fieldtool methods calorimeter"))
@click.argument("method", required=False)
def methods(method: str | None) -> None:
    """List the methods, or one's quantities, units and defaults."""
    from fieldtool.methods import NAMES, load_method
    from fieldtool.report.session_text import method_text
    from fieldtool.text import columns

    if method:
        show(method_text(load_method(method)))
    else:
        show(columns(((name, load_method(name).summary) for name in NAMES), "<<"))
