"""A comparison's participants, from whichever files were named."""

from collections.abc import Sequence
from pathlib import Path

from fieldtool.comparison.participants import Field, from_sessions
from fieldtool.session.session import Session


def load_field(files: Sequence[Path]) -> Field:
    return from_sessions([Session.read(file) for file in files])
