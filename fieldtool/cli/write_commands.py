"""The commands that write to a session. Each does all of its work or none."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from fieldtool.cli import options
from fieldtool.cli.changes import changing, closing, resume
from fieldtool.cli.options import PATH, example
from fieldtool.cli.output import show, tell
from fieldtool.entry.tables.choices import Choices
from fieldtool.errors import InputError

if TYPE_CHECKING:
    pass


@click.command(
    epilog=example('fieldtool new calorimeter job.toml meter_error=-0.4 barometer="772,2 mmHg"')
)
@click.argument("method")
@click.argument("file", type=PATH)
@click.argument("assignments", metavar="[NAME=VALUE]...", nargs=-1)
@click.option(
    "--from",
    "earlier",
    type=PATH,
    multiple=True,
    help="Take the setup from an earlier session, or the travelling standard from a comparison.",
)
@click.option("--blind", is_flag=True, help="Show no En against that comparison.")
@click.option(
    "--mark",
    type=click.Choice(["example", "simulated"]),
    help="Say on every screen and report that it is no real measurement.",
)
@options.table_choices
@options.operator
@options.force
def new(
    method: str,
    file: Path,
    assignments: tuple[str, ...],
    earlier: tuple[Path, ...],
    blind: bool,
    mark: str | None,
    table_choices: Choices,
    operator: str | None,
    force: bool,
) -> None:
    """Create a session. It never overwrites a file."""
    from fieldtool.record.state import SESSION
    from fieldtool.session.entries import edits
    from fieldtool.session.entries.drafts import assignment_drafts
    from fieldtool.session.session import Session
    from fieldtool.session.setup.copied_setup import another_apparatus, copy_setup
    from fieldtool.session.setup.laboratory import settings_drafts

    with changing(Session.begin(file, method, operator, mark), force=force) as session:
        drafts = assignment_drafts(session, assignments, force=force, choices=table_choices)
        drafts += settings_drafts(but=drafts)
        lenders = [Session.read(path) for path in earlier]
        for lender in lenders:
            for words in copy_setup(session, lender, but=drafts, blind=blind):
                tell(f"note: {words}")
        if blind and not session.state.against:
            raise click.UsageError("--blind needs --from with a comparison")
        edits.enter_all(session, SESSION, drafts, lapse=False)
        for lender in lenders:
            if not lender.is_comparison and (name := another_apparatus(session, lender)):
                tell(f"warning: {name} gets the setup of {lender.path}, another apparatus")


@click.command(
    epilog=example(
        "fieldtool add job.toml --run 1 water_mass=3491 inlet_temperature=14.13",
        "fieldtool add job.toml gas_volume.expanded=0.2% gas_volume.k=2",
    )
)
@click.argument("file", type=PATH)
@click.argument("assignments", metavar="NAME=VALUE...", nargs=-1, required=True)
@click.option("--point", metavar="LABEL", help="The nozzle or sample that the values belong to.")
@click.option("--run", type=int, metavar="N", help="The run. With neither, the whole session.")
@options.position
@click.option("--reason", metavar="TEXT", help="Why, where a value corrects an earlier one.")
@options.table_choices
@options.operator
@options.force
def add(
    file: Path,
    assignments: tuple[str, ...],
    point: str | None,
    run: int | None,
    position: int | None,
    reason: str | None,
    table_choices: Choices,
    operator: str | None,
    force: bool,
) -> None:
    """Add readings and uncertainties.

    A value is a number with an optional unit. Its uncertainty is NAME.u=, NAME.expanded= with
    NAME.k=, or NAME.limit= with NAME.distribution=. Two with one NAME.sensor= share an error.
    NAME.certificate=, NAME.issuer=, NAME.serial= and NAME.due= say what it is traceable to.
    """
    from fieldtool.session.entries import edits
    from fieldtool.session.entries.drafts import assignment_drafts
    from fieldtool.session.entries.selection import point_named, resolve_scope

    with changing(resume(file, operator, position), force=force) as session:
        point = point and point_named(session, point)
        scope = resolve_scope(session, point, run)
        drafts = assignment_drafts(session, assignments, force=force, choices=table_choices)
        events = edits.enter_all(session, scope, drafts, reason)
    for event in events:
        if event["kind"] == "amendment":
            tell(f"{event['name']} already had a value in {scope}, so this amends it")


@click.command(
    # So that a negative value is not taken for an option.
    context_settings={"ignore_unknown_options": True},
    epilog=example(
        'fieldtool amend job.toml --run 2 water_mass 3514 --reason "digits swapped"',
        'fieldtool amend job.toml 14 --withdraw --reason "read twice"',
    ),
)
@click.argument("file", type=PATH)
@click.argument("entry")
@click.argument("value", required=False)
@click.option("--point", metavar="LABEL", help="The point whose entry is named.")
@click.option("--run", type=int, metavar="N", help="The run. With neither, the session's.")
@options.position
@click.option("--withdraw", is_flag=True, help="Take the entry out of use, with no new value.")
@options.reason
@options.operator
@options.force
def amend(
    file: Path,
    entry: str,
    value: str | None,
    point: str | None,
    run: int | None,
    position: int | None,
    withdraw: bool,
    reason: str,
    operator: str | None,
    force: bool,
) -> None:
    """Correct an entry. The old value stays in the record.

    ENTRY is a quantity's name, such as water_mass or gas_volume.u, or the number of the event
    that made it. `fieldtool replay FILE | less` lists the events.
    """
    from fieldtool.record.state import Scope
    from fieldtool.session.entries import edits
    from fieldtool.session.entries.selection import (
        concerned_by,
        entry_named,
        find_entry,
        point_named,
    )

    if withdraw == (value is not None):
        raise click.UsageError("give either a VALUE or --withdraw")
    seq = _as_number(entry)
    if seq is not None and (point, run, position) != (None, None, None):
        raise click.UsageError("--run, --point and --position go with a name, not with a number")
    with resume(file, operator, position) as opened:
        meant = opened if seq is None else concerned_by(opened, seq)
        with changing(meant, force=force) as session:
            if seq is None:
                label = point and point_named(session, point)
                scope = session.state.run_scopes.get(run or 0, Scope(label, run))
                if label not in (None, scope.point):
                    raise InputError(f"run {run} does not belong to point {label}")
                found = entry_named(session, scope, entry)
            else:
                found = find_entry(session, seq)
            if value is None:
                edits.withdraw(session, found, reason)
            else:
                edits.amend(session, found, value, reason, force=force)


def _as_number(text: str) -> int | None:
    try:
        return int(text)
    except ValueError:
        return None


@click.command(epilog=example('fieldtool void job.toml 2 --reason "water spilt"'))
@click.argument("file", type=PATH)
@click.argument("run", type=int)
@options.position
@options.reason
@options.operator
def void(file: Path, run: int, position: int | None, reason: str, operator: str | None) -> None:
    """Leave a run out of the results.

    The conditions read in it still carry forward, with a warning until each is amended or kept.
    """
    from fieldtool.session.entries import doubt_questions, edits

    with changing(resume(file, operator, position)) as session:
        edits.void(session, run, reason)
    doubts = doubt_questions.handed_on(session, run)
    names = dict.fromkeys(doubt.entry.name for doubt in doubts if doubt.entry)
    if names:
        tell(f"later runs still use the {', '.join(names)} of run {run}: read again, amend or keep")


@click.command(epilog=example('fieldtool move job.toml 4 N2 --reason "the nozzle was changed"'))
@click.argument("file", type=PATH)
@click.argument("run", type=int)
@click.argument("point", required=False)
@click.option("--point", "named", metavar="LABEL", help="The same as POINT.")
@options.reason
@options.operator
def move(
    file: Path, run: int, point: str | None, named: str | None, reason: str, operator: str | None
) -> None:
    """Put a run under another nozzle, sample or test flow."""
    from fieldtool.session.entries import edits

    if (point is None) == (named is None):
        raise click.UsageError("name one POINT to move the run to")
    with changing(resume(file, operator)) as session:
        edits.move(session, run, named if point is None else point, reason)


@click.command(epilog=example('fieldtool rename job.toml North --from Nrth --reason "mistyped"'))
@click.argument("file", type=PATH)
@click.argument("label")
@click.option("--from", "old", metavar="LABEL", help="Its label so far. [default: none]")
@options.reason
@options.operator
@options.force
def rename(
    file: Path, label: str, old: str | None, reason: str, operator: str | None, force: bool
) -> None:
    """Give a nozzle, sample or test flow another label."""
    from fieldtool.session.entries import point_labels

    with changing(resume(file, operator)) as session:
        point_labels.rename(session, old, label, reason, force=force)


@click.command(epilog=example('fieldtool adjust g4.toml --reason "change wheels replaced"'))
@click.argument("file", type=PATH)
@options.position
@options.reason
@options.operator
def adjust(file: Path, position: int | None, reason: str, operator: str | None) -> None:
    """Record that the meter was adjusted or repaired.

    The runs so far are as found, and later ones as left. They are never averaged. The results
    and the verdict are as left, which needs every flow again.
    """
    from fieldtool.session.entries import edits

    with changing(resume(file, operator, position)) as session:
        edits.adjust(session, reason)


@click.command(epilog=example("fieldtool relink g4.toml"))
@click.argument("file", type=PATH)
@click.option("--reason", metavar="TEXT", help="Why; it is recorded.")
@options.operator
def relink(file: Path, reason: str | None, operator: str | None) -> None:
    """Take the latest sealed revision of each calibration that has been corrected.

    In a sealed session, that starts the next revision.
    """
    from fieldtool.session.audit import superseded

    with changing(resume(file, operator)) as session:
        superseded.relink(session, reason)


@click.command(epilog=example('fieldtool keep job.toml 17 --reason "read twice, and it is right"'))
@click.argument("file", type=PATH)
@click.argument("seqs", metavar="SEQ...", type=int, nargs=-1, required=True)
@click.option("--reason", metavar="TEXT", help="Why; it is recorded.")
@options.operator
def keep(file: Path, seqs: tuple[int, ...], reason: str | None, operator: str | None) -> None:
    """Record that a doubted entry is right as it stands."""
    from fieldtool.session.entries import doubt_questions

    with changing(resume(file, operator)) as session:
        for seq in dict.fromkeys(seqs):
            doubt_questions.keep_entry(session, seq, reason)


@click.command(
    context_settings={"ignore_unknown_options": True},
    epilog=example('fieldtool note job.toml "Door opened during run 3"'),
)
@click.argument("file", type=PATH)
@click.argument("text")
@options.position
@options.operator
def note(file: Path, text: str, position: int | None, operator: str | None) -> None:
    """Add a note to the record."""
    from fieldtool.session.entries import edits

    with changing(resume(file, operator, position)) as session:
        edits.note(session, text)


@click.command(epilog=example("fieldtool seal job.toml --key ~/.ssh/id_ed25519"))
@click.argument("file", type=PATH)
@click.option("--key", type=PATH, metavar="SSH_KEY", help="Sign the seal with this SSH key.")
@options.operator
def seal(file: Path, key: Path | None, operator: str | None) -> None:
    """Record the results, and show the fingerprint.

    It reads back the values that were entered only once. If one is wrong, amend it and seal again.
    """
    from fieldtool.report.bench_text import table_lines
    from fieldtool.report.session_text import read_back_lines, result_lines, verdict_lines
    from fieldtool.session.audit import seals
    from fieldtool.session.audit.notices import first_notices

    with closing(resume(file, operator)) as session:
        with session.writing():
            evaluation = session.evaluate()
            sealed = seals.seal(session, key)
        show([*first_notices(session), *read_back_lines(session)])
        results = table_lines(session) if session.is_bench else result_lines(evaluation)
        show([*seals.still_open(session), *results, *verdict_lines(session)])
        signed = " and signed" if key else ""
        show([f"Revision {sealed['revision']} is sealed{signed}.", f"Fingerprint {sealed['hash']}"])
