"""`fieldtool devices`: list profiles and ports; read, teach or simulate an instrument."""

import json
import signal
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import click

from fieldtool.cli.learn_command import learn
from fieldtool.errors import InputError
from fieldtool.text import quoted, visible

if TYPE_CHECKING:
    from fieldtool.instruments.replies import Reply
    from fieldtool.instruments.rig import Instrument

Command = Callable[..., Any]

_PRINT_KEY_SECONDS = 3
# Each is a setting of an instrument, and is parsed as one.
_SETTING_OPTIONS = (
    ("--mode", "MODE", "polled, streaming, or print for the Print key."),
    ("--interval", "SECONDS", "Time between streamed lines."),
    ("--pattern", "PATTERN", "generic-line: the whole line, with {value} and {unit}."),
    ("--poll", "COMMAND", r"generic-line, alicat: a command that reads, such as 'READ?\r\n'."),
    ("--address", "N", "Modbus: the instrument's address."),
    ("--function", "3|4", "Modbus: 3 for holding registers, 4 for input registers."),
    ("--register", "N", "Modbus: the first register, counted from 0."),
    ("--type", "TYPE", "Modbus: int16, uint16, int32, uint32, float32 or float64."),
    ("--byte-order", "ORDER", "Modbus: ABCD, CDAB, BADC or DCBA."),
    ("--scale", "FACTOR", "Modbus: what the number is multiplied by."),
    ("--status-register", "N", "Modbus: a register that holds 0 while the value is good."),
    ("--decimals-register", "N", "Modbus: a register that holds the number of decimals."),
)


def _example(*lines: str) -> str:
    return "\b\nExample:\n" + "\n".join(f"  fieldtool devices {line}" for line in lines)


def _setting_options(command: Command) -> Command:
    for flag, metavar, text in reversed(_SETTING_OPTIONS):
        command = click.option(flag, metavar=metavar, help=text)(command)
    return command


def _instrument(profile_name: str, port: str, options: Mapping[str, str | None]) -> "Instrument":
    from fieldtool.instruments.profiles import load_profile
    from fieldtool.instruments.rig import Instrument, instrument_settings, parse_settings

    profile = load_profile(profile_name)
    settings = instrument_settings(profile)
    texts = {name: text for name, text in options.items() if text is not None}
    for name in texts:
        if all(setting.name != name for setting in settings):
            raise InputError(f"--{name.replace('_', '-')} does not apply to {profile.name}")
    values = parse_settings(settings, {**texts, "name": profile.name, "port": port})
    return Instrument(profile=profile, **values)


def _print_table(rows: list[tuple[str, ...]]) -> None:
    rows = [tuple(map(visible, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())


@click.group(epilog=_example("read mettler-sics /dev/ttyUSB0"))
def devices() -> None:
    """List, read, teach and simulate serial instruments."""


devices.add_command(learn)


@devices.command("list", epilog=_example("list"))
def list_command() -> None:
    """List the instrument profiles, shipped and your own."""
    from fieldtool.instruments.profiles import list_profiles, profile_folder

    profiles = list_profiles(lambda error: click.echo(visible(f"Skipped {error}"), err=True))
    rows = [(profile.name, str(profile.port_settings), profile.title) for profile in profiles]
    _print_table([("Profile", "Port", "Instrument"), *rows])
    click.echo("No shipped profile has been tried on hardware.", err=True)
    click.echo(visible(f"Your own profiles go in {profile_folder()}"), err=True)


@devices.command(epilog=_example("ports"))
def ports() -> None:
    """List this computer's serial ports, by their most stable names."""
    from fieldtool.instruments.ports import list_ports

    rows = [(port.name, port.device, port.serial_number, port.description) for port in list_ports()]
    if rows:
        _print_table([("Port", "Device", "USB serial number", "Description"), *rows])
    else:
        click.echo("No serial ports were found; plug in the adapter.", err=True)


@devices.command(
    epilog=_example(
        "read vaisala-ptb /dev/ttyUSB0 --port-settings '9600 8N1'",
        "read modbus-rtu COM3 --address 240 --byte-order CDAB --json",
    )
)
@click.argument("profile")
@click.argument("port")
@click.option("--json", "as_json", is_flag=True, help="Print one line of JSON.")
@click.option("--port-settings", metavar="TEXT", help="Such as '4800 7E1'.")
@click.option("--timeout", metavar="SECONDS", help="How long to wait for a reply.")
@click.option("--unit", metavar="UNIT", help="The unit of a reply that has none.")
@_setting_options
def read(profile: str, port: str, as_json: bool, unit: str | None, **options: str | None) -> None:
    """Take one reading, in the instrument's own unit.

    PROFILE is a name or a .toml file. PORT is a device, socket://HOST:PORT or
    rfc2217://HOST:PORT. The exit status is 0 only for a good, stable reading.
    """
    from dataclasses import asdict

    from fieldtool.entry.units import with_unit
    from fieldtool.instruments.acquisition.instrument_reader import patience, read_once
    from fieldtool.instruments.rig import parse_stated_unit
    from fieldtool.instruments.setting_parsers import show_number

    instrument = _instrument(profile, port, options)
    stated_unit = parse_stated_unit(unit) if unit else None
    if instrument.effective.mode == "print":
        click.echo("Press the instrument's Print key.", err=True)
    reply = read_once(instrument, instrument.timeout or patience(instrument))
    reply = _with_stated_unit(reply, instrument, stated_unit)
    for note in (*reply.cautions, *(f"{name}: {why}" for name, why in reply.absent.items())):
        if reply.values:
            click.echo(visible(f"Note: {note}"), err=True)
    if as_json:
        summary = {"status": reply.status, "raw": reply.raw, "message": reply.message}
        net = {} if reply.net is None else {"net": reply.net}
        click.echo(json.dumps({**summary, "values": list(map(asdict, reply.values)), **net}))
    else:
        mark = " (unstable)" if reply.fault else ""
        for value in reply.values:
            number = with_unit(show_number(value.value), value.unit or "")
            click.echo(visible(f"{value.channel} {number}{mark}"))
    if reply.fault:
        raise InputError(visible(reply.message))


def _with_stated_unit(reply: "Reply", instrument: "Instrument", unit: str | None) -> "Reply":
    """Among channels of several kinds, the unit is only for those that it can measure."""
    from dataclasses import replace

    from fieldtool.entry.units import dimension

    stated = reply.assuming(unit)
    if unit is None or len(instrument.channels) == 1:
        return stated
    suited = {c.name for c in instrument.channels if c.dimension in (None, dimension(unit))}
    pairs = zip(stated.values, reply.values, strict=False)
    return replace(
        stated, values=tuple(new if new.channel in suited else old for new, old in pairs)
    )


@devices.command(
    epilog=_example("simulate mettler-sics --value mass=3531.2", "simulate kern --port 5025")
)
@click.argument("profile")
@click.option("--value", "values", multiple=True, metavar="CHANNEL=NUMBER", help="What to send.")
@click.option("--example", default="", metavar="LINE", help="A reply to model the others on.")
@click.option("--tcp", is_flag=True, help="Serve on loopback TCP, not a pseudo-terminal.")
@click.option(
    "--port", default="", help="Serve here: the port of an earlier run, a path or a TCP number."
)
@_setting_options
def simulate(
    profile: str, values: tuple[str, ...], example: str, tcp: bool, port: str, **options: str | None
) -> None:
    """Act as an instrument until stopped, and print the port to read it on."""
    from fieldtool.instruments.simulator import Simulator

    effective = _instrument(profile, "simulated", options).effective
    sources = dict(map(_constant, values))
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        Simulator(effective, sources, example=example, tcp=tcp, port=port) as simulator,
    ):
        click.echo(simulator.port)
        click.echo(visible(f"This is a simulated {effective.name}. Ctrl+C stops it."), err=True)
        while True:
            time.sleep(_PRINT_KEY_SECONDS)
            if effective.mode == "print":
                simulator.press_print()


def _constant(assignment: str) -> tuple[str, Callable[[], float]]:
    from fieldtool.entry.numbers import parse_number

    channel, equals, text = assignment.partition("=")
    if not equals:
        raise InputError(f"{quoted(assignment)} is not like mass=3531.2")
    number = parse_number(text)
    return channel.strip(), lambda: number
