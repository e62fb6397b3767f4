"""The command that compares."""

from pathlib import Path

import click

from fieldtool.cli import options
from fieldtool.cli.options import PATH, example
from fieldtool.cli.output import show


@click.command(
    epilog=example(
        "fieldtool compare bell-a.toml bell-b.toml --transfer-u 0.02%",
        "fieldtool compare results.csv --reference consistent-subset",
    )
)
@click.argument("files", metavar="(FILE FILE... | TABLE)", type=PATH, nargs=-1, required=True)
@options.reference
@options.transfer_u
@options.reynolds
@options.sheet
@options.ignore
@options.as_json
def compare(
    files: tuple[Path, ...],
    reference: str,
    transfer_u: str | None,
    adjust: bool,
    sheet: str | None,
    ignore: tuple[str, ...],
    as_json: bool,
) -> None:
    """Compare sessions, or a table of laboratories' results.

    A table has the columns participant, value, and u or U. U is at k = 2 unless a column gives k.
    """
    from fieldtool.comparison.compare import compare
    from fieldtool.comparison.loading import load_field
    from fieldtool.report.comparison_text import comparison_text
    from fieldtool.report.json_form import comparison_json, json_line

    with options.naming_table_options():
        field = load_field(files, ignore, sheet, reference)
    comparison = compare(field, reference, transfer_u, adjust=adjust)
    show([json_line(comparison_json(comparison))] if as_json else comparison_text(comparison))
