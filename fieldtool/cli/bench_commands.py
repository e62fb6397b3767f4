"""The commands of a bench of meters."""

import sys
from pathlib import Path

import click

from fieldtool.cli import options
from fieldtool.cli.changes import changing, closing, resume
from fieldtool.cli.options import PATH, example
from fieldtool.cli.output import show, tell
from fieldtool.cli.report_command import language_option


@click.command(
    "take-off", epilog=example('fieldtool take-off day.toml --position 4 --reason "index stuck"')
)
@click.argument("file", type=PATH)
@options.position
@options.reason
@options.operator
def take_off(file: Path, position: int | None, reason: str, operator: str | None) -> None:
    """Take a meter off before the end. Its record says so, and the others go on."""
    from fieldtool.session.entries import edits

    with changing(resume(file, operator, position)) as session:
        edits.take_off(session, reason)


@click.command(epilog=example("fieldtool split day.toml -o meters --seal --certificates"))
@click.argument("file", type=PATH)
@click.option("-o", "--output", "folder", type=PATH, metavar="FOLDER", required=True)
@click.option("--seal", "sealing", is_flag=True, help="Seal the bench first, if it is not sealed.")
@click.option("--certificates", is_flag=True, help="Write each meter's PDF beside its session.")
@language_option
@options.operator
def split(
    file: Path,
    folder: Path,
    sealing: bool,
    certificates: bool,
    language: str | None,
    operator: str | None,
) -> None:
    """Write one sealed session for each meter of a sealed bench, named by its item.

    After an amendment, splitting again starts a new revision of just the meters that changed.
    """
    from fieldtool.report.certificates import write_certificate
    from fieldtool.report.formats.pdf import require_typst
    from fieldtool.session.audit import seals
    from fieldtool.session.bench.split import split as split_bench
    from fieldtool.session.session import Session
    from fieldtool.text import columns

    if certificates:
        require_typst()
    bench = Session.read(file, operator)
    if sealing and bench.is_bench and not bench.state.seal:
        with closing(resume(file, operator)) as bench, bench.writing():
            seals.seal(bench)
        for item in seals.still_open(bench):
            tell(item)
    rows = []
    parts, hidden = split_bench(bench, folder), not sys.stderr.isatty()
    with click.progressbar(
        parts, len(bench.meters), show_pos=True, file=sys.stderr, hidden=hidden
    ) as bar:
        for part in bar:
            if certificates:
                write_certificate(part, language=language)
            state, verdict = part.session.state, part.session.evaluate().verdict or ""
            standing = f"revision {state.revision}" + ("" if part.changed else ", unchanged")
            rows.append((str(part.meter.number), str(part.session.path), verdict, standing))
    show(columns(rows, "><<<"))
