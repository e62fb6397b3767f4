import shutil

import pytest

from fieldtool import bundled
from tests.screen.driver import Driver


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FIELDTOOL_TRACEBACK", "1")
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr("tempfile.tempdir", None)
    return tmp_path


@pytest.fixture
def examples(folder):
    shutil.copytree(bundled.SESSIONS, folder, dirs_exist_ok=True)


@pytest.fixture
def screen(folder):
    driver = Driver()
    yield driver
    driver.desk.close()
