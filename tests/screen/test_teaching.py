"""Teaching an instrument on the Instruments screen."""

import pytest

from fieldtool.instruments.profiles.profile_file import profile_names
from tests.instruments.bench import Wire
from tests.screen.driver import events_of


@pytest.fixture
def balance(folder, monkeypatch):
    """It answers Kern's poll, in a layout that no profile has."""
    monkeypatch.setenv("FIELDTOOL_DEVICES", str(folder / "devices"))
    with Wire(lambda command: b"[b]W:%9.1f g\r\n" % wire.load) as wire:
        wire.load = 250
        yield wire


def test_a_refused_instrument_is_taught_and_keeps_its_certificate(balance, at_run_4):
    screen = at_run_4
    screen.keys(f"14.2\n24.6\n\n<f5><f8>{balance.port}\nkern\n<f8>\nwater m\n\n\nC-17\n<f8>")
    screen.wait_for("garbled")
    assert "Send w to" in screen.keys("t\nold-balance<f8>")
    screen.keys("2\n")
    screen.wait_for("|[b]W:    250.0 g|")
    assert "not in what arrived" in screen.keys("205\n")
    assert "Found 250.0" in screen.keys("250,0 g\n")
    balance.load = 3491
    screen.wait_for("3491.0 g|")
    assert "Saved the profile old-balance" in screen.keys("3491\n\n")
    screen.keys("<escape>")
    screen.wait_for(" s ready")
    assert "show 3491 g?" in screen.keys("<f7>")
    screen.keys("2\n")
    taken = events_of("reading")[-1]
    assert (taken["name"], taken["value"]) == ("water_mass", 3491)
    assert (taken["instrument"]["profile"], taken["instrument"]["certificate"]) == (
        "old-balance",
        "C-17",
    )
    assert set(b"".join(balance.commands)) == set(b"w")


def test_backing_out_sends_nothing_and_saves_nothing(balance, at_run_4):
    at_run_4.keys(f"<f5>t{balance.port}\nmine\nT<f8>\n")
    assert "Teach mine" in at_run_4.keys(f"t{balance.port}\nmine<f8>")
    at_run_4.wait_for("nothing has come yet")
    at_run_4.keys("<escape>")
    assert balance.commands == [] and "mine" not in profile_names()
