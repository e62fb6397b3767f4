"""The entry point. Each command imports what it needs only when it runs."""

import os
import sys

import click

from fieldtool import system
from fieldtool.cli import (
    archive_commands,
    audit_commands,
    compare_command,
    device_commands,
    import_command,
    laboratory_command,
    methods_command,
    report_command,
    screen_commands,
    selftest_command,
    write_commands,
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
            screen_commands.start()
        else:
            show(context.get_help().split("\n"))


for _command in (
    screen_commands.demo,
    screen_commands.open_,
    write_commands.new,
    write_commands.add,
    import_command.import_,
    write_commands.amend,
    write_commands.keep,
    write_commands.void,
    write_commands.move,
    write_commands.note,
    write_commands.seal,
    audit_commands.recompute,
    audit_commands.verify,
    audit_commands.replay,
    archive_commands.list_,
    archive_commands.salvage,
    compare_command.compare,
    report_command.report,
    laboratory_command.laboratory,
    methods_command.methods,
    device_commands.devices,
    selftest_command.selftest,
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
