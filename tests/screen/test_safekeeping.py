"""The file changes under the screen; the second copy; and finding a session."""

import shutil
import signal
import threading
from pathlib import Path

import pytest

from fieldtool.record import second_copy, store
from fieldtool.record.reader import read_record
from fieldtool.tui.dialogs import session_choice
from tests.record.test_catalogue import read_with
from tests.record.trials import fork_of, move_over
from tests.screen.driver import readings
from tests.support import EXAMPLE_B_RUNS, EXAMPLE_B_SETUP, example_b, make
from tests.terminal import OPEN, Terminal

FILE = Path("b.toml")


@pytest.fixture(autouse=True)
def sooner(monkeypatch):
    monkeypatch.setattr(store, "_CHECK_EVERY", 0)
    monkeypatch.setattr(store, "_CONFIRM_AFTER", 0)
    monkeypatch.setattr(second_copy, "_LOOK_EVERY", 0.05)


def test_a_fork_copied_over_is_noticed_while_idle_and_kept(at_run_4):
    ours, fork = FILE.read_bytes(), fork_of(FILE)
    at_run_4.keys("14.")
    FILE.write_bytes(fork)
    top = at_run_4.wait_for("diverges at event 22").splitlines()[0]
    assert "NOT SAVED" in top
    assert "b.copy-2.toml" in at_run_4.keys("<ctrl+s>\n").splitlines()[0]
    assert FILE.read_bytes() == fork and Path("b.copy-2.toml").read_bytes() == ours
    at_run_4.keys("5\n")
    assert readings("inlet_temperature", "b.copy-2.toml")[-1] == 14.5


def test_an_entry_waits_until_the_file_is_written_again(at_run_4):
    FILE.unlink()
    at_run_4.keys("14.3\n")
    assert "was deleted" in at_run_4.prose
    assert "NOT ENTERED: 24.6" in at_run_4.keys("24.6\n")
    at_run_4.keys("\n")
    assert readings("inlet_temperature") == [14.13, 14.28, 14.41, 14.3]


def test_the_same_bytes_put_back_ask_nothing(at_run_4):
    move_over(FILE, FILE.read_bytes())
    assert "NOT SAVED" not in at_run_4.keys("14.3\n")
    assert readings("inlet_temperature")[-1] == 14.3


@pytest.mark.parametrize(
    ("answer", "kept_in"), [("\n", "b.toml"), ("2\nother\n", "other.toml"), ("3\n", None)]
)
def test_leaving_offers_to_write_it_again(at_run_4, answer, kept_in):
    content = FILE.read_bytes()
    FILE.unlink()
    assert "Write the whole session out again" in at_run_4.keys("<escape>close\n")
    assert "Resume" in at_run_4.keys(answer)
    assert {f.name: f.read_bytes() for f in Path().glob("*.toml")} == (
        {kept_in: content} if kept_in else {}
    )
    assert (f"{kept_in}: calorimeter" if kept_in else "NOT SAVED") in at_run_4.app.farewell[0]


@pytest.mark.parametrize("hang_up", [False, True])
def test_the_real_program_leaves_no_session_behind(folder, hang_up):
    older = example_b(FILE).read_bytes()
    with Terminal(*OPEN, FILE, cwd=folder) as terminal:
        terminal.wait_for("Inlet")
        terminal.type("14.3\n")
        terminal.wait_for(lambda _: len(read_record(FILE).events) == 23)
        # The event is in the file a moment before the program has finished writing it.
        terminal.wait_for("Saved Inlet")
        move_over(FILE, older)
        if hang_up:
            terminal.process.send_signal(signal.SIGHUP)
        else:
            terminal.press("ctrl+q")
            terminal.wait_for("older copy")
            terminal.press("enter")
        terminal.wait_for_exit()
    assert readings("inlet_temperature")[-1] == 14.3


def test_the_second_copy_is_chosen_and_its_state_shown(at_run_4):
    at_run_4.keys("<escape>second\nstick\n")
    assert "NO COPY" in at_run_4.wait_for("stick is not there").splitlines()[0]
    at_run_4.keys("14.3\n")
    Path("stick").mkdir()
    at_run_4.wait_for("copy ok")
    assert Path("stick/b.toml").read_bytes() == FILE.read_bytes()
    assert "copy" not in at_run_4.keys("<escape>second\n2\n").splitlines()[0]


def test_sessions_are_found_by_what_they_hold(screen):
    details = {"measurement_date": "2025-03-14", "customer": "Northern [b]Gas", "item": "Line 4"}
    Path("archive").mkdir()
    path = make(Path("one.toml"), "calorimeter", EXAMPLE_B_SETUP | details, EXAMPLE_B_RUNS)
    shutil.copy(read_with(path, "T-12", "C/77"), "archive/old.toml")
    example_b(Path("two.toml"))
    Path("rig.toml").write_text("format = 1\n")
    screen.keys("3\n")
    shown = screen.wait_for("2 of 2 sessions")
    for words in ("2025-03-14", "Calorimeter", "Line 4", "Northern [b]Gas", "38.05", "sealed"):
        assert words in shown
    assert "two.toml" not in screen.keys("t-12 north") and "one.toml" in screen.text
    screen.keys("<escape>3\narchive\n")
    screen.wait_for("sealed")
    assert "old.toml" in screen.keys("c/77\n").splitlines()[0]


def test_the_list_does_not_wait_for_what_the_files_hold(screen, monkeypatch):
    example_b(FILE)
    slow_disk = threading.Event()
    monkeypatch.setattr(session_choice, "summary_of", lambda _: slow_disk.wait(30) and None)
    assert "b.toml" in screen.keys("2\n") and "still reading" in screen.text
    assert "b.toml" in screen.keys("b\n\n").splitlines()[0]
    slow_disk.set()
