"""The command that writes reports."""

from pathlib import Path

import click

from fieldtool.cli import options
from fieldtool.cli.options import PATH, example
from fieldtool.cli.output import tell
from fieldtool.errors import InputError, RecordError


@click.command(
    epilog=example(
        "fieldtool report job.toml -o job.pdf --no-annex",
        "fieldtool report job.toml -o job.xml",
        "fieldtool report job.toml -o readings.xlsx",
        "fieldtool report bell-a.toml bell-b.toml -o comparison.pdf",
    )
)
@click.argument("files", metavar="FILE...", type=PATH, nargs=-1, required=True)
@click.option(
    "-o",
    "--output",
    "out",
    type=PATH,
    metavar="OUT",
    required=True,
    help="A .pdf, .html, .xml, .xlsx or .csv file.",
)
@click.option("--no-annex", is_flag=True, help="Only the customer's pages.")
@click.option("--decimal-comma", is_flag=True, help="A CSV with semicolons and decimal commas.")
@click.option(
    "--monte-carlo",
    "trials",
    type=click.IntRange(0, 100_000_000),
    metavar="TRIALS",
    help="0 for none. [default: 200000, or fewer for a very large session]",
)
@options.reference
@options.transfer_u
@options.reynolds
@options.sheet
@options.ignore
def report(
    files: tuple[Path, ...],
    out: Path,
    no_annex: bool,
    decimal_comma: bool,
    trials: int | None,
    reference: str,
    transfer_u: str | None,
    adjust: bool,
    sheet: str | None,
    ignore: tuple[str, ...],
) -> None:
    """Write a report to print (.pdf, .html), or for a spreadsheet (.xlsx, .csv).

    A .xml is the Digital Calibration Certificate of a sealed session.
    Several sessions, or one table of results, give a comparison. An unsealed session prints as a
    draft, and an altered one gets no report.
    """
    from fieldtool.comparison.compare import compare
    from fieldtool.comparison.loading import load_field
    from fieldtool.comparison.participants import from_sessions
    from fieldtool.record.reader import NotASessionError
    from fieldtool.report.details import NO_LOGO, lacks_logo
    from fieldtool.report.saving import WITH_ANNEX, save_comparison, save_report
    from fieldtool.session.sealing import differences_from_seal
    from fieldtool.session.session import Session

    try:
        sessions, table = [Session.read(file) for file in files], None
    except NotASessionError:
        # Either a table, or a mistake that load_field will name.
        sessions, table = [], files[0]

    if len(sessions) == 1:
        if reference != "weighted" or transfer_u or adjust:
            raise InputError("--reference, --transfer-u and --reynolds need several sessions")
        save_report(sessions, out, trials=trials, decimal_comma=decimal_comma, annex=not no_annex)
        if out.suffix.lower() in WITH_ANNEX and lacks_logo(sessions[0].state):
            tell(NO_LOGO)
    else:
        if trials or no_annex:
            raise InputError("--monte-carlo and --no-annex are for the report of one session")
        with options.naming_table_options():
            field = (
                load_field(files, ignore, sheet, reference) if table else from_sessions(sessions)
            )
        comparison = compare(field, reference, transfer_u, adjust=adjust)
        save_comparison(comparison, sessions, out, table=table, decimal_comma=decimal_comma)

    tell(f"wrote {out}{'' if all(s.state.seal for s in sessions) else ', as a draft'}")
    for session in sessions:
        if session.torn_notice:
            tell(f"{session.path}: {session.torn_notice}")
        if session.state.seal and (differences := differences_from_seal(session)):
            raise RecordError(f"{session.path}: {differences[0]}; the report says so")
