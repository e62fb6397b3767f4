"""The import command."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from fieldtool.cli import options
from fieldtool.cli.changes import changing, resume
from fieldtool.cli.options import PATH, example
from fieldtool.cli.output import show, tell
from fieldtool.entry.tables.choices import Choices
from fieldtool.errors import InputError


@click.command(
    "import",
    epilog=example(
        "fieldtool import --blank calorimeter > runs.csv",
        "fieldtool import job.toml runs.csv --dry-run",
        "fieldtool import job.toml chromatograph.xlsx --point sample-2 --ignore Area",
    ),
)
@click.argument("file", type=PATH)
@click.argument("table", type=PATH, required=False)
@click.option("--point", metavar="LABEL", help="The nozzle or sample that the table belongs to.")
@click.option("--run", type=int, metavar="N", help="The one run that the table belongs to.")
@options.position
@options.table_choices
@click.option("--minutes", is_flag=True, help="Read a spreadsheet's 1:31:00 as 1 min 31 s.")
@click.option("--dry-run", is_flag=True, help="Show what would be entered, and write nothing.")
@click.option("--again", is_flag=True, help="Import a table that the session has taken before.")
@click.option("--blank", is_flag=True, help="Print a table to fill in, for FILE or for a method.")
@options.operator
@options.force
def import_(
    file: Path,
    table: Path | None,
    point: str | None,
    run: int | None,
    position: int | None,
    table_choices: Choices,
    minutes: bool,
    dry_run: bool,
    again: bool,
    blank: bool,
    operator: str | None,
    force: bool,
) -> None:
    """Take runs, or a gas composition, from a CSV, TSV, xlsx, ods or xls table.

    A table of runs has a row or a column a run. Its headers are names or labels, with an optional
    unit as in "water_mass [kg]". A composition has a row a component: its name, its mol % and
    optionally u.
    """
    from fieldtool.session.entries.selection import resolve_scope
    from fieldtool.session.session import Session
    from fieldtool.session.tables.plan import is_evaluated, plan_import, stage_import, vet_import

    if blank == (table is not None):
        raise click.UsageError("give either a TABLE or --blank")
    if table is None:
        show(_blank(file))
        return
    # A long table makes millions of objects and no garbage, and looking for some is slow.
    gc.disable()
    with Session.read(file) if dry_run else resume(file, operator) as session, _naming_options():
        scope = resolve_scope(session, point, run)
        plan = plan_import(
            session.at(position),
            table,
            scope=scope,
            choices=table_choices,
            minutes=minutes,
            force=force,
            again=again,
        )
        if plan.logger_warning:
            cure = "--run N --ignore run" if plan.numbered else "--run N"
            tell(f"warning: {plan.logger_warning} ({cure} takes them as one run)")
        for warning in plan.warnings:
            tell(f"warning: {warning}")
        if dry_run:
            show(plan.preview)
            vet_import(session, plan, force=force)
            return
        for note in plan.notes:
            tell(note)
        evaluated = is_evaluated(session, plan)
        if not evaluated:
            vet_import(session, plan, force=force)
        with changing(session.at(position), force=force, evaluated=evaluated):
            stage_import(session, plan)
    values = "1 value" if plan.count == 1 else f"{plan.count} values"
    tell(f"imported {values} from {table}")
    if not evaluated:
        tell(f"too many runs to evaluate now; for results and checks: fieldtool recompute {file}")


def _blank(file: Path) -> list[str]:
    """For a session, or for a new one of the method that `file` names."""
    from fieldtool.methods import NAMES
    from fieldtool.session.session import Session
    from fieldtool.session.tables.previews import blank_table

    named = str(file) in NAMES or not (file.suffix or file.exists())
    return blank_table(Session.begin(file, str(file)) if named else Session.read(file))


@contextmanager
def _naming_options() -> Iterator[None]:
    """The core says what is wrong; the command adds which of its options would help."""
    from fieldtool.session.tables.plan import AlreadyImportedError, MinutesError

    try:
        yield
    except MinutesError as error:
        raise InputError(f"{error} (--minutes reads it so, and --force as it stands)") from None
    except AlreadyImportedError as error:
        raise InputError(f"{error} (--again imports it once more)") from None
