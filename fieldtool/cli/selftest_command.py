"""The command that validates the installed copy."""

import sys

import click

from fieldtool.cli.options import example
from fieldtool.cli.output import show


@click.command(epilog=example("fieldtool selftest > validation.txt"))
def selftest() -> None:
    """Run the reference examples on this installation.

    It shows each expected figure beside the one obtained, with the tolerance and the source, and
    exits 1 on any miss. File the output as the record of the software's validation.
    """
    from fieldtool.selftest.expected_figures import CASES
    from fieldtool.selftest.transcript import transcript

    lines, passed = transcript(CASES)
    show(lines)
    if not passed:
        sys.exit(1)
