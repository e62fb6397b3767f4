"""What is promised to scripts: the API, the help, and what a command loads."""

import subprocess
import sys

import click
import pytest

import fieldtool
from fieldtool import bundled
from fieldtool.cli.main import fieldtool as top
from tests.support import command, command_json, command_process

EXAMPLE = bundled.SESSIONS / "example-b.toml"


def all_commands(group):
    yield group
    for each in getattr(group, "commands", {}).values():
        yield from all_commands(each)


@pytest.mark.parametrize("each", list(all_commands(top)), ids=lambda each: each.name)
def test_every_help_has_an_example(each):
    _, _, example = each.get_help(click.Context(each)).partition("Example:")
    assert "fieldtool " in example


def test_each_command_is_listed_under_its_own_name():
    assert [each.name for each in top.commands.values()] == list(top.commands)


def loaded_by(*arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "fieldtool", *map(str, arguments)],
        capture_output=True,
        text=True,
        check=True,
    )
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


@pytest.mark.parametrize("arguments", [["--help"], ["recompute", EXAMPLE]])
def test_headless_work_loads_nothing_heavy(arguments):
    loaded = loaded_by(*arguments)
    assert "click" in loaded
    assert not loaded & {"textual", "pint", "numpy", "scipy", "jinja2", "openpyxl", "serial"}


def test_the_api_gives_what_the_commands_print():
    bells = [bundled.SESSIONS / f"bell-{number}.toml" for number in "123"]
    assert fieldtool.evaluate(fieldtool.open_session(str(EXAMPLE))) == command_json(
        "recompute", EXAMPLE
    )
    compared = fieldtool.compare(map(fieldtool.open_session, bells), transfer_u="0.01 %")
    assert compared == command_json("compare", *bells, "--transfer-u", "0.01 %")
    with pytest.raises(fieldtool.InputError):
        fieldtool.open_session(__file__)


@pytest.mark.parametrize("at", [None, 3])
def test_the_api_opens_no_part_of_an_altered_session(tmp_path, at):
    altered = tmp_path / "altered.toml"
    altered.write_text(EXAMPLE.read_text("utf-8").replace("3514.0", "3541.0"), "utf-8")
    with pytest.raises(fieldtool.RecordError, match="event 17 was changed"):
        fieldtool.open_session(altered, at=at)


def test_the_screen_is_refused_without_a_terminal():
    assert "terminal" in command_process("demo", expect=2).stderr
    assert "Usage" in command_process().stdout


def test_methods_lists_quantities_with_their_defaults():
    assert "calorimeter-calibration" in command("methods").stdout
    lines = command("methods", "calorimeter").stdout.splitlines()
    assert any(line.startswith("latent_heat") and "2454 J/g, ± 25" in line for line in lines)


@pytest.mark.parametrize("example", sorted(bundled.SESSIONS.glob("*.toml")), ids=lambda p: p.stem)
def test_every_example_can_be_sealed_after_a_change(example, tmp_path):
    path = tmp_path / example.name
    path.write_bytes(example.read_bytes())
    command("add", path, "checked_by=a second technician")
    assert "Entered only once" in command("seal", path).stdout
    assert fieldtool.open_session(path).state.seal
