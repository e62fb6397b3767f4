"""The entry point. Each command imports what it needs only when it runs."""

import os
import sys

import click

from fieldtool import system
from fieldtool.cli import (
    archive,
    auditing,
    comparing,
    devices,
    importing,
    informing,
    laboratory_settings,
    reporting,
    screens,
    validating,
    writing,
)
from fieldtool.cli.options import example
from fieldtool.cli.output import on_terminal, show, tell
from fieldtool.cli.path_expansion import expand_paths_of
from fieldtool.errors import FieldtoolError, UnusualValueError
from fieldtool.version import VERSION


class _InOrder(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=_InOrder,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=example("fieldtool demo"),
)
@click.version_option(VERSION, prog_name="fieldtool")
@click.pass_context
def fieldtool(context: click.Context) -> None:
    """Field measurements for gas and ion metrology, with live uncertainty and an auditable record.

    With no command, it opens the start screen. Exit codes: 0 done; 1 a record is altered or
    damaged, or differs from its seal; 2 bad input.
    """
    if context.invoked_subcommand is None:
        if on_terminal():
            screens.start()
        else:
            show(context.get_help().split("\n"))


for _command in (
    screens.demo,
    screens.open_,
    writing.new,
    writing.add,
    importing.import_,
    writing.amend,
    writing.keep,
    writing.void,
    writing.move,
    writing.note,
    writing.seal,
    auditing.recompute,
    auditing.verify,
    auditing.replay,
    archive.list_,
    archive.salvage,
    comparing.compare,
    reporting.report,
    laboratory_settings.laboratory,
    informing.methods,
    devices.devices,
    validating.selftest,
):
    fieldtool.add_command(_command)


def main() -> None:
    system.prepare_output()
    if system.WINDOWS:
        expand_paths_of(fieldtool)
    try:
        fieldtool(prog_name="fieldtool", windows_expand_args=False)
    except UnusualValueError as error:
        tell(f"{error} (nothing was written; --force accepts it)")
        sys.exit(error.exit_code)
    except FieldtoolError as error:
        tell(str(error))
        sys.exit(error.exit_code)
    except Exception as error:
        if os.environ.get("FIELDTOOL_TRACEBACK"):
            raise
        tell(f"unexpected {type(error).__name__}: {error} (FIELDTOOL_TRACEBACK=1 shows where)")
        sys.exit(FieldtoolError.exit_code)
