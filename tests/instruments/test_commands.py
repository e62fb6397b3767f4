"""`fieldtool devices`."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from fieldtool.cli.device_commands import devices
from fieldtool.errors import InputError
from tests.instruments.bench import Wire
from tests.support import PATIENCE


def run(*arguments):
    return CliRunner().invoke(devices, arguments)


def read(profile, reply, *options):
    with Wire(lambda command: reply) as wire:
        return run("read", profile, wire.port, "--timeout", "20", *options)


@pytest.mark.parametrize(("options", "unit"), [((), None), (("--unit", "кПа"), "kPa")])
def test_a_bare_number_as_json(options, unit):
    result = read("druck-pace", b":SENS:PRES 0.26\r\n", "--json", *options)
    assert result.exit_code == 0
    assert json.loads(result.stdout) == {
        "status": "ok",
        "raw": ":SENS:PRES 0.26",
        "message": "",
        "values": [{"channel": "pressure", "value": 0.26, "unit": unit}],
    }


@pytest.mark.parametrize(
    ("reply", "status"), [(b"S D      47.25 g\r\n", "unstable"), (b"\x1b[2J\r\n", "error")]
)
def test_anything_but_a_good_reading_fails(reply, status):
    result = read("mettler-sics", reply, "--json")
    assert json.loads(result.stdout)["status"] == status
    assert isinstance(result.exception, InputError)
    assert "\x1b" not in result.stdout + str(result.exception)


def test_a_pattern_and_a_poll():
    result = read("generic-line", b"14.4;24.7C\n", "--pattern", "{a};{b}{unit}", "--poll", r"R\n")
    assert result.stdout == "a 14.4 °C\nb 24.7 °C\n"


def test_an_option_of_another_profile_is_refused():
    assert "--register does not apply" in str(run("read", "kern", "x", "--register", "1").exception)


def test_list_ports_and_help():
    assert "vaisala-ptb     4800 7E1" in run("list").stdout
    assert run("ports").exit_code == 0
    assert all("Example:" in run(name, "--help").stdout for name in devices.commands)


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_simulate_serves_until_a_signal(ending):
    program = "from fieldtool.cli.device_commands import devices; devices()"
    command = [sys.executable, "-c", program, "simulate", "kern", "--value", "mass=3531,2"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            port = process.stdout.readline().decode().strip()
            assert run("read", "kern", port, "--timeout", "20").stdout == "mass 3531.2 g\n"
        finally:
            process.send_signal(getattr(signal, ending))
        assert b"simulated" in process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 0
    assert not Path(port).parent.exists()
