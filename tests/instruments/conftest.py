import pytest


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    """Keep the developer's own profiles and rigs out of the tests."""
    for name in ("devices", "rigs"):
        (tmp_path / name).mkdir()
        monkeypatch.setenv(f"FIELDTOOL_{name.upper()}", str(tmp_path / name))
