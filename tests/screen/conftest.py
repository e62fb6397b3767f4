import shutil

import pytest

from fieldtool import bundled
from fieldtool.session.session import Session
from fieldtool.tui.flows import opening
from tests.screen.driver import Driver
from tests.support import example_b


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FIELDTOOL_TRACEBACK", "1")
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr("tempfile.tempdir", None)
    return tmp_path


@pytest.fixture
def examples(folder):
    shutil.copytree(bundled.SESSIONS, folder, dirs_exist_ok=True)


@pytest.fixture
def screen(folder):
    with Driver() as driver:
        yield driver


@pytest.fixture
def at_run_4(folder):
    """Example B, open on the run after its three."""
    session = Session.resume(example_b(folder / "b.toml"))
    with Driver(begin=lambda _: opening.work_on(session)) as driver:
        yield driver
