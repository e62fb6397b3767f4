"""The command that compares, and keeps a comparison as a record."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fieldtool.cli import options
from fieldtool.cli.changes import closing
from fieldtool.cli.options import PATH, example
from fieldtool.cli.output import show, tell, tell_unsealed
from fieldtool.cli.relation_options import relation_options, relations
from fieldtool.entry.tables.choices import Choices
from fieldtool.errors import InputError

if TYPE_CHECKING:
    from fieldtool.comparison.submission import Submission
    from fieldtool.session.comparisons.pilot import Change
    from fieldtool.session.session import Session


@click.command(
    epilog=example(
        "fieldtool compare bell-a.toml bell-b.toml --transfer-u 0.02%",
        "fieldtool compare results.csv --reference consistent-subset",
        "fieldtool compare pilot.toml --save circuit.toml",
        "fieldtool compare site-2.toml --save circuit.toml",
        'fieldtool compare --save circuit.toml --exclude "Site 2" --reason "it found a fault"',
        'fieldtool compare results.csv --traceable "Site 3=Pilot"',
    )
)
@click.argument("files", metavar="FILE...", type=PATH, nargs=-1)
@options.reference
@options.transfer_u
@options.reynolds
@options.exclude
@relation_options
@click.option(
    "--save", type=PATH, metavar="OUT", help="Keep it as a record, or add to that record."
)
@click.option("--pilot", metavar="NAME", help="Who runs it. [default: the first participant]")
@click.option("--include", metavar="NAME", multiple=True, help="Take an excluded one back.")
@click.option(
    "--replace",
    metavar="NAME",
    help="The participant, or file, that FILE or a later visit replaces.",
)
@click.option("--reason", metavar="TEXT", help="Why a saved comparison is changed; it is recorded.")
@options.operator
@options.table_choices
@options.as_json
def compare(
    files: tuple[Path, ...],
    reference: str | None,
    transfer_u: str | None,
    adjust: bool,
    exclude: tuple[str, ...],
    traceable: tuple[str, ...],
    same: tuple[str, ...],
    independent: tuple[str, ...],
    save: Path | None,
    pilot: str | None,
    include: tuple[str, ...],
    replace: str | None,
    reason: str | None,
    operator: str | None,
    table_choices: Choices,
    as_json: bool,
) -> None:
    """Compare sessions, or a table of laboratories' results.

    A table has the columns participant, value, and u or U. U is at k = 2 unless a column gives k.
    A saved comparison may be among the files. It is changed by --save, or by a --reason.
    """
    from fieldtool.report.comparison_text import comparison_text
    from fieldtool.report.json_form import comparison_json, json_line
    from fieldtool.session.comparisons.pilot import Change, comparison_of, drawn_up
    from fieldtool.session.comparisons.submissions import read_files

    if not (files or save):
        raise click.UsageError("name the files to compare")
    sessions, rows = read_files(files, table_choices, reference or "")
    choices = {"pilot": pilot, "reference": reference, "transfer_u": transfer_u}
    choices["reynolds"] = "yes" if adjust else None
    related = relations(traceable, same, independent)
    change = Change(choices, exclude, include, replace, reason, related)
    records = [session for session in sessions if session.is_comparison]
    if save is None and records and reason:
        save = records[0].path
    if save is None:
        comparison = comparison_of(drawn_up(sessions, rows, change))
    else:
        comparison = comparison_of(_saved(save, sessions, rows, change, operator))
    show([json_line(comparison_json(comparison))] if as_json else comparison_text(comparison))
    for caution in comparison.cautions:
        tell(f"warning: {caution.doubt} {caution.by_command}".strip())


def _saved(
    out: Path,
    sessions: Sequence["Session"],
    rows: Sequence["Submission"],
    change: "Change",
    operator: str | None,
) -> "Session":
    from fieldtool.methods import COMPARISON
    from fieldtool.record.reader import NotASessionError, read_header
    from fieldtool.session.comparisons.pilot import ReasonNeededError, apply
    from fieldtool.session.session import Session
    from fieldtool.session.setup.laboratory import adopt_settings

    first = not out.exists()
    try:
        is_record = first or read_header(out)["method"] == COMPARISON
    except NotASessionError:
        is_record = False
    if not is_record:
        raise InputError(f"{out} already exists and is no comparison, and is never overwritten")
    record = Session.begin(out, COMPARISON, operator) if first else Session.resume(out, operator)
    saved, was_sealed = len(record.state.events), record.state.seal is not None
    others = [session for session in sessions if session.identity != record.identity]
    with closing(record):
        try:
            with record.writing():
                if first:
                    adopt_settings(record)
                warnings = apply(record, others, rows, change, first=first)
        except ReasonNeededError as error:
            raise InputError(f"{error}: give --reason") from None
    if first:
        tell(f"wrote {out}")
    elif len(record.state.events) > saved:
        tell(f"added to {out}")
    else:
        tell(f"nothing is new for {out}")
    for warning in warnings:
        tell(f"warning: {warning}")
    if was_sealed and not record.state.seal:
        tell_unsealed(record.state.revision)
    return record
