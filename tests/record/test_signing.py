"""Signatures, with the real ssh-keygen."""

import shutil
import sys
from datetime import UTC, datetime, timedelta

import pytest

from fieldtool.record import signing
from tests.support import command_process, example_b, new_key

pytestmark = pytest.mark.skipif(not shutil.which("ssh-keygen"), reason="needs OpenSSH")
FINGERPRINT = "ab" * 32


def key_in(folder, passphrase=""):
    key = folder / "key"
    return key, new_key(key, passphrase)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_files_as_windows_writes_them(tmp_path, encoding):
    key, public = key_in(tmp_path)
    signers = tmp_path / "signers"
    signers.write_text(f"технік {public}", encoding, newline="\r\n")
    signature = signing.sign(FINGERPRINT, key).replace("\n", "\r\n")
    assert signing.signer(FINGERPRINT, signature, signers, datetime.now(UTC)) == "технік"


def test_a_retired_key_holds_for_what_it_signed_before(tmp_path):
    key, public = key_in(tmp_path)
    signers = tmp_path / "signers"
    signers.write_text(f'technician valid-before="20240601" {public}')
    signature, retired = signing.sign(FINGERPRINT, key), datetime(2024, 6, 1).astimezone()
    hour = timedelta(hours=1)
    assert signing.signer(FINGERPRINT, signature, signers, retired - hour) == "technician"
    with pytest.raises(signing.SignatureError, match="expired"):
        signing.signer(FINGERPRINT, signature, signers, retired + hour)


def test_a_refusal_gives_ssh_keygen_s_reason(tmp_path):
    key, public = key_in(tmp_path)
    path, signers = example_b(tmp_path / "b.toml"), tmp_path / "signers"
    signers.write_text(f'technician valid-before="20200101" {public}')
    command_process("seal", path, "--key", key)
    message = command_process("verify", path, "--signers", signers, expect=1).stderr
    assert f"{signers}:1: key has expired" in message


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_passphrase_is_asked_for_with_a_display_and_no_askpass(tmp_path):
    from tests.terminal import Terminal

    key, _ = key_in(tmp_path, "secret")
    path = example_b(tmp_path / "b.toml")
    desktop = {"DISPLAY": ":99", "SSH_ASKPASS": str(tmp_path / "absent"), "SSH_AUTH_SOCK": ""}
    with Terminal("seal", path, "--key", key, env=desktop) as terminal:
        terminal.wait_for("passphrase")
        terminal.type("secret\r")
        assert terminal.process.wait(30) == 0
    assert "BEGIN SSH SIGNATURE" in path.read_text("utf-8")
