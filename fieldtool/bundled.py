"""Where the shipped device profiles and example sessions are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries both folders inside the package; a checkout has them beside it.
_ROOT = _PACKAGE if (_PACKAGE / "devices").is_dir() else _PACKAGE.parent

DEVICES = _ROOT / "devices"
SESSIONS = _ROOT / "sessions"
