"""Ways to make sessions and run the command, for all the tests."""

import gc
import json
import subprocess
import sys
import time
from unittest.mock import patch

from click.testing import CliRunner

import fieldtool
from fieldtool.cli.main import main
from fieldtool.comparison.participants import gather
from fieldtool.record.state import SESSION
from fieldtool.session.comparisons.submissions import comparable, read_files
from fieldtool.session.entries import edits
from fieldtool.session.entries.drafts import assignment_drafts
from fieldtool.session.entries.selection import resolve_scope
from fieldtool.session.session import Session

COMMAND = [sys.executable, "-m", "fieldtool"]
# In seconds: long enough for a busy machine.
PATIENCE = 30

EXAMPLE_B_SETUP = {
    "meter_error": -0.4,
    "gross_factor": 1.0061,
    "net_factor": 1.0068,
    "gas_volume": 4,
    "condensate_mass": 60.5,
    "condensate_gas_volume": 40.5,
    "barometer_kind": "mercury",
    "barometer": 102.95,
    "barometer_temperature": 19.1,
    "barometer_height": 20,
    "gas_temperature": 18.2,
    "gas_pressure": 0.26,
}
EXAMPLE_B_RUNS = [
    {"water_mass": 3491, "inlet_temperature": 14.13, "outlet_temperature": 24.54},
    {"water_mass": 3514, "inlet_temperature": 14.28, "outlet_temperature": 24.65},
    {"water_mass": 3531, "inlet_temperature": 14.41, "outlet_temperature": 24.71},
]


def command(*arguments, expect=0):
    """Run `fieldtool` from its entry point in this process, and check any `expect`ed exit code."""
    words = ["fieldtool", *map(str, arguments)]
    with CliRunner().isolation() as (*streams, _), patch("sys.argv", words):
        try:
            main()
        except SystemExit as ending:
            code = ending.code or 0
        finally:
            # `import` turns it off for the rest of its process.
            gc.enable()
        sys.stdout.flush()
        sys.stderr.flush()
        stdout, stderr = (stream.getvalue().decode() for stream in streams)
    return _checked(subprocess.CompletedProcess(words, code, stdout, stderr), expect)


def command_process(*arguments, expect=0, **options):
    """As `command`, where a process of its own matters: for its limits, children or exit."""
    words = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(words, capture_output=True, encoding="utf-8", timeout=120, **options)
    return _checked(done, expect)


def _checked(done, expect):
    assert expect in (None, done.returncode), done.stderr
    assert "Traceback" not in done.stderr and "unexpected" not in done.stderr
    return done


def command_json(*arguments):
    return json.loads(command(*arguments, "--json").stdout)


def until(condition):
    """The first true result of `condition`."""
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.005)
    return result


def new_key(path, passphrase="", kind="ed25519"):
    """An OpenSSH key at `path`. Returns its public half, as a list of signers holds it."""
    subprocess.run(["ssh-keygen", "-q", "-t", kind, "-N", passphrase, "-f", path], check=True)
    return path.with_suffix(".pub").read_text()


def assignments(values):
    """NAME=VALUE texts; a list gives repeated readings."""
    return [
        f"{name}={each}"
        for name, value in values.items()
        for each in (value if isinstance(value, list) else [value])
    ]


def stage(session, values, run=None):
    values = dict(values)
    scope = resolve_scope(session, values.pop("point", None), run)
    drafts = assignment_drafts(session, assignments(values), force=True)
    return edits.enter_all(session, scope, drafts)


def make(path, method, setup, runs=(), points=None, origin=None):
    """Write a session file, without the cost of a process. A run may have a `point` key."""
    with Session.begin(path, method, "tester", origin) as session, session.writing():
        drafts = assignment_drafts(session, assignments(setup), force=True)
        edits.enter_all(session, SESSION, drafts)
        for point, values in (points or {}).items():
            stage(session, {"point": point, **values})
        for number, values in enumerate(runs, 1):
            stage(session, values, number)
    return path


def example_b(path):
    return make(path, "calorimeter", EXAMPLE_B_SETUP, EXAMPLE_B_RUNS)


def evaluated(path, **options):
    return fieldtool.evaluate(fieldtool.open_session(path), **options)


def result_of(document, name, point=None):
    (found,) = [r for r in document["results"] if (r["name"], r["point"]) == (name, point)]
    return found


def check_of(document, name):
    (found,) = [check for check in document["checks"] if check["name"] == name]
    return found


def table_field(*files, reference=""):
    """What a table of results gives to compare."""
    return comparable(gather(read_files(files, reference=reference)[1]))
