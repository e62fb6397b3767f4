"""seal, verify, recompute and replay, as real processes."""

import json
import shutil

import pytest

import fieldtool
from fieldtool.record.events import chain_hash
from fieldtool.record.layout import event_text, header_text
from fieldtool.record.reader import read_record
from tests.support import (
    command,
    command_json,
    command_process,
    evaluated,
    example_b,
    new_key,
    result_of,
)

needs_ssh = pytest.mark.skipif(not shutil.which("ssh-keygen"), reason="needs OpenSSH")


@pytest.fixture
def path(tmp_path):
    return example_b(tmp_path / "b.toml")


def seal(path, *options):
    return command("seal", path, *options).stdout.split()[-1]


def forge(path, seq, **changes):
    """Change an event and work out every hash again, as someone who has read the manual could."""
    record = read_record(path)
    record.events[seq - 1] |= changes
    previous = chain_hash("", record.header)
    for event in record.events:
        previous = event["hash"] = chain_hash(previous, event)
    path.write_text(header_text(record.header) + "".join(map(event_text, record.events)), "utf-8")


def cut_last_event(path):
    path.write_text(path.read_text("utf-8").rpartition("[[event]]")[0], "utf-8")


def test_a_seal_lists_what_is_open_and_records_the_results(path):
    command("add", path, "--run", 4, "inlet_temperature=14")
    shown = command("seal", path).stdout
    sealed = read_record(path).events[-1]
    assert "missing: water_mass, from run 4" in shown and "no calibration date" in shown
    assert sealed["hash"] in shown and sealed["version"] == fieldtool.__version__
    assert sealed["results"][0]["value"] == pytest.approx(38.037088, abs=5e-7)
    command("note", path, "a note is no change")
    assert seal(path) == sealed["hash"] == evaluated(path)["fingerprint"]


def test_an_amendment_after_a_seal_makes_a_revision_that_names_the_old_one(path):
    first = seal(path)
    assert "revision 2" in command("amend", path, 14, 3419, "--reason", "swapped").stderr
    assert "gross was sealed as 38.037088" in command("recompute", path, expect=1).stderr
    second = seal(path)
    assert read_record(path).events[-1]["replaces"] == first != second
    assert command_json("recompute", path)["revision"] == 2
    assert "does not cover" in command("verify", path, "--fingerprint", first).stdout


def test_an_edit_is_named_and_gives_no_result(path):
    path.write_text(path.read_text("utf-8").replace("3514.0", "3541.0"), "utf-8")
    for name in ("verify", "recompute"):
        done = command(name, path, expect=1)
        assert "event 17 was changed" in done.stderr and not done.stdout
    replayed = command("replay", path, expect=1).stdout
    assert "water_mass 3491" in replayed and "3541" not in replayed


@pytest.mark.parametrize("tamper", [lambda path: forge(path, 14, value=3419.0), cut_last_event])
def test_only_the_fingerprint_catches_a_rewritten_chain_or_a_cut_end(path, tamper):
    fingerprint = seal(path)
    command("verify", path, "--fingerprint", fingerprint[:16].upper())
    tamper(path)
    command("verify", path)
    command("verify", path, "--fingerprint", fingerprint, expect=1)


def test_a_short_fingerprint_proves_nothing_and_is_refused(path):
    assert "16" in command("verify", path, "--fingerprint", seal(path)[:4], expect=2).stderr


def test_recompute_shows_a_difference_from_the_seal(path):
    seal(path)
    forge(path, 14, value=3419.0)
    done = command("recompute", path, "--json", expect=1)
    assert len(json.loads(done.stdout)["differences_from_seal"]) == 2


def test_a_torn_end_is_reported_and_the_rest_opens(path):
    path.write_bytes(path.read_bytes() + b"\n[[event]]\nseq = 23\nvalue = 35")
    assert "cut short" in command("recompute", path).stderr
    assert "cut short" in command("verify", path, expect=1).stderr


def new_signer(folder, name):
    (folder / f"{name}.signers").write_text(f"{name} {new_key(folder / name)}")
    return folder / name, folder / f"{name}.signers"


@needs_ssh
@pytest.mark.parametrize(
    "tamper",
    [
        lambda path: forge(path, 14, value=3419.0),
        cut_last_event,
        lambda path: command("add", path, "--run", 1, "water_mass=3419"),
    ],
)
def test_a_signature_covers_the_record_and_nothing_else(path, tamper):
    key, signers = new_signer(path.parent, "technician")
    seal(path, "--key", key)
    assert "signed by technician" in command("verify", path, "--signers", signers).stdout
    tamper(path)
    command("verify", path, "--signers", signers, expect=1)


@needs_ssh
def test_a_stranger_s_key_and_a_missing_key(path):
    before = path.read_bytes()
    command("seal", path, "--key", path.with_name("absent"), expect=2)
    assert path.read_bytes() == before
    seal(path, "--key", new_signer(path.parent, "stranger")[0])
    signers = new_signer(path.parent, "technician")[1]
    assert "not signed by anyone" in command("verify", path, "--signers", signers, expect=1).stderr


def test_a_folder_is_recomputed_in_order_past_its_bad_files(path):
    folder = path.parent / "archive" / "2026"
    folder.mkdir(parents=True)
    names = [str(shutil.copy(path, folder / f"{number:02}.toml")) for number in range(30)]
    (folder / "03.toml").write_text("nonsense")
    (folder / "07.toml").write_text(path.read_text("utf-8").replace("3514.0", "1.0"), "utf-8")
    done = command_process("recompute", folder.parent, "--json", expect=1)
    del names[7], names[3]
    assert [json.loads(line)["file"] for line in done.stdout.splitlines()] == names
    assert "03.toml is not a session" in done.stderr and "07.toml: event 17" in done.stderr


def test_replay_gives_the_state_at_any_event(path):
    assert not command_json("replay", path, "--at", 15)["results"]
    after_one_run = command_json("replay", path, "--at", 16)
    assert result_of(after_one_run, "gross")["value"] == pytest.approx(37.992880, abs=5e-7)
    assert after_one_run["event"]["name"] == "outlet_temperature"
    assert (
        after_one_run["results"]
        == fieldtool.evaluate(fieldtool.open_session(path, at=16))["results"]
    )
    command("replay", path, "--at", 23, expect=2)


def test_the_timeline_says_who_changed_what_and_how_the_result_moved(path):
    command("amend", path, 14, 3419, "--reason", "digits swapped", "--operator", "checker")
    lines = command("replay", path).stdout.splitlines()
    (at,) = [index for index, line in enumerate(lines) if "AMENDED" in line]
    assert all(words in lines[at] for words in ("checker", "3491 g → 3419 g", "digits swapped"))
    # Run 1 falls by 72 parts in 3491, and the mean by a third of that.
    assert f"Gross 38.037 → {38.037088 - 37.992880 * 72 / 3491 / 3:.3f}" in lines[at + 1]
