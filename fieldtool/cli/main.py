"""The entry point. A command is imported only when it runs, and imports what it needs then."""

import os
import sys
from collections import UserDict
from importlib import import_module
from typing import Any

import click

from fieldtool import system
from fieldtool.cli.options import example
from fieldtool.cli.output import on_terminal, show, tell
from fieldtool.errors import FieldtoolError, UnusualValueError
from fieldtool.version import VERSION

# In the order of the help.
_COMMANDS = {
    "demo": "screen_commands.demo",
    "open": "screen_commands.open_",
    "new": "write_commands.new",
    "add": "write_commands.add",
    "import": "import_command.import_",
    "amend": "write_commands.amend",
    "keep": "write_commands.keep",
    "void": "write_commands.void",
    "move": "write_commands.move",
    "rename": "write_commands.rename",
    "adjust": "write_commands.adjust",
    "relink": "write_commands.relink",
    "note": "write_commands.note",
    "seal": "write_commands.seal",
    "take-off": "bench_commands.take_off",
    "split": "bench_commands.split",
    "recompute": "audit_commands.recompute",
    "verify": "audit_commands.verify",
    "replay": "audit_commands.replay",
    "list": "archive_commands.list_",
    "history": "history_command.history",
    "salvage": "archive_commands.salvage",
    "compare": "compare_command.compare",
    "report": "report_command.report",
    "laboratory": "laboratory_command.laboratory",
    "methods": "methods_command.methods",
    "requirements": "methods_command.requirements",
    "devices": "device_commands.devices",
    "selftest": "selftest_command.selftest",
}


class _ImportedOnUse(UserDict[str, Any]):
    def __getitem__(self, name: str) -> Any:
        module, function = self.data[name].split(".")
        return getattr(import_module(f"fieldtool.cli.{module}"), function)


class _InOrder(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=_InOrder,
    commands=_ImportedOnUse(_COMMANDS),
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
            from fieldtool.cli.screen_commands import start

            start()
        else:
            show(context.get_help().split("\n"))


def main() -> None:
    system.prepare_output()
    if system.WINDOWS:
        from fieldtool.cli.path_expansion import expand_paths_of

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
