"""What differs on Windows and macOS. Elsewhere, the system's side of it is imitated."""

import errno
import getpass
import os
import subprocess
import sys

import pytest

from fieldtool import system
from fieldtool.record.reader import read_record
from tests.support import example_b

AS_ON_WINDOWS = """
import sys
from fieldtool import system
from fieldtool.cli.main import main
system.WINDOWS = True
sys.stdout.reconfigure(encoding="cp1251")
main()
"""


def on_windows(folder, *arguments):
    home = {"HOME": str(folder), "USERPROFILE": str(folder), "JOBS": str(folder)}
    words = [sys.executable, "-c", AS_ON_WINDOWS, *arguments]
    return subprocess.run(words, capture_output=True, cwd=folder, env=os.environ | home)


@pytest.mark.parametrize("text", ["~27 g spilt", "*", "$JOBS and %JOBS%"])
def test_text_stays_as_typed_while_the_path_expands(tmp_path, text):
    path = example_b(tmp_path / "b.toml")
    assert on_windows(tmp_path, "void", "~/b.toml", "1", "--reason", text).returncode == 0
    assert read_record(path).events[-1]["reason"] == text


def test_patterns_expand_and_piped_output_is_utf8(tmp_path):
    for name in ("a.toml", "b[1].toml", "b1.toml"):
        example_b(tmp_path / name)
    shown = on_windows(tmp_path, "recompute", "$JOBS/a*.toml", "b[1].toml").stdout.decode()
    assert "a.toml" in shown and "b[1].toml" in shown and "b1.toml" not in shown
    assert "MJ/m³" in shown
    assert b"fits 3 files" in on_windows(tmp_path, "note", "*.toml", "which?").stderr


def test_a_login_name_that_cannot_be_found(monkeypatch):
    for name in ("LOGNAME", "USER", "LNAME", "USERNAME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setitem(sys.modules, "pwd", None)
    with pytest.raises((ImportError, OSError)):
        getpass.getuser()
    assert system.login_name()


@pytest.mark.skipif(system.WINDOWS, reason="POSIX calls")
def test_a_share_that_lacks_a_call_is_still_written_but_a_failing_disk_is_not(
    tmp_path, monkeypatch
):
    def refuse(*arguments):
        raise OSError(number, os.strerror(number))

    synced = []
    monkeypatch.setattr("fcntl.F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr("fcntl.fcntl", refuse)
    monkeypatch.setattr("fcntl.flock", refuse)
    monkeypatch.setattr("os.fsync", synced.append)
    with (tmp_path / "file").open("wb") as file:
        number = errno.ENOTSUP
        system.sync_file(file.fileno())
        assert system.try_lock(file.fileno()) and synced == [file.fileno()]
        number = errno.EIO
        with pytest.raises(OSError, match=os.strerror(errno.EIO)):
            system.sync_file(file.fileno())
