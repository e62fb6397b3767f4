import pytest

from fieldtool.instruments.profiles import profile_folder
from fieldtool.instruments.rig import rig_folder


@pytest.fixture(autouse=True)
def empty_folders(own_folders):
    profile_folder().mkdir()
    rig_folder().mkdir()
