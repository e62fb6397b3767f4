"""The command that states who issues the reports."""

from pathlib import Path

import click

from fieldtool.cli import options
from fieldtool.cli.changes import changing, resume
from fieldtool.cli.options import PATH, example
from fieldtool.cli.output import show, tell
from fieldtool.errors import InputError

_NOTHING = "nothing is set yet; begin with --name"


@click.command(
    epilog=example(
        'fieldtool laboratory --name "Gas laboratory" --country UA --logo logo.png',
        "fieldtool laboratory --language uk --report-language uk+en",
        "fieldtool laboratory --into begun-earlier.toml",
    )
)
@click.option("--name", metavar="TEXT", help="The laboratory's name.")
@click.option("--address", metavar="TEXT", help="Its postal address, on one line.")
@click.option("--country", metavar="CODE", help="Where it usually measures, as two letters.")
@click.option("--accreditation", metavar="TEXT", help="Printed under the address.")
@click.option("--logo", metavar="FILE", help="A PNG or JPEG picture.")
@click.option("--language", metavar="en|uk", help="The screen's. [default: the locale's]")
@click.option("--report-language", metavar="en|uk|uk+en", help="The reports'. [default: en]")
@click.option("--into", type=PATH, metavar="FILE", help="Record the settings in this session.")
@options.operator
def laboratory(into: Path | None, operator: str | None, **given: str | None) -> None:
    """Show or change the laboratory's settings.

    Each new session records them, and its reports print what it recorded. "" erases a setting.
    The two languages are this computer's own, and no session records them.
    """
    from fieldtool.session.setup import laboratory
    from fieldtool.text import columns

    if changes := {key: text for key, text in given.items() if text is not None}:
        laboratory.change_settings(changes)
    settings = laboratory.read_settings()
    if into and "name" not in settings:
        raise InputError(_NOTHING)
    if into:
        with changing(resume(into, operator)) as session:
            laboratory.adopt_settings(session)
    elif settings:
        show(columns([*settings.items(), ("file", str(laboratory.settings_path()))], "<<"))
    else:
        tell(_NOTHING)
