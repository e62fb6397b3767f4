"""Sign and check a fingerprint with OpenSSH's `ssh-keygen -Y`."""

import subprocess
import tempfile
from pathlib import Path

from fieldtool.errors import InputError

_NAMESPACE = ("-n", "fieldtool")


def _keygen(*arguments: str | Path, message: str = "") -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(
            ["ssh-keygen", "-Y", *arguments],
            input=message,
            capture_output=True,
            text=True,
            errors="replace",
            check=False,
        )
    except OSError as error:
        raise InputError(f"cannot run OpenSSH's ssh-keygen: {error.strerror}") from None


def sign(fingerprint: str, key: Path) -> str:
    done = _keygen("sign", "-f", key.expanduser().absolute(), *_NAMESPACE, message=fingerprint)
    if done.returncode:
        cause = done.stderr.strip().rpartition("\n")[2]
        raise InputError(f"cannot sign with {key}: {cause}")
    return done.stdout


def signer(fingerprint: str, signature: str, signers: Path) -> str | None:
    """Who, of those in an allowed-signers file, made `signature`; None if none of them did."""
    if not signers.is_file():
        raise InputError(f"cannot read the signers file {signers}")
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder, "signature")
        saved.write_text(signature, encoding="utf-8")
        files = ("-f", signers.absolute(), "-s", saved)
        for name in _keygen("find-principals", *files).stdout.splitlines():
            if not _keygen(
                "verify", *files, "-I", name, *_NAMESPACE, message=fingerprint
            ).returncode:
                return name
    return None
