import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_folders(tmp_path_factory, monkeypatch):
    """Keep the tests out of the user's own profiles, rigs, laboratory and second copies."""
    home = tmp_path_factory.mktemp("config")
    monkeypatch.setenv("FIELDTOOL_DEVICES", str(home / "devices"))
    monkeypatch.delenv("FIELDTOOL_COPY", raising=False)
    monkeypatch.setenv("FIELDTOOL_LABORATORY", str(home / "laboratory"))
    monkeypatch.setenv("FIELDTOOL_RIGS", str(home / "rigs"))
