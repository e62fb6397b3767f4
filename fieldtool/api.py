"""The public functions. They give what the commands print as JSON, so there is one contract."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fieldtool.errors import RecordError

if TYPE_CHECKING:
    from fieldtool.session.session import Session


def open_session(path: str | PathLike[str], *, at: int | None = None) -> "Session":
    """Read and check a session file, whole or as it stood just after event `at`.

    The object is for `evaluate` and `compare`; its attributes are not public. Raises InputError
    for a file that is no session, and RecordError for one that is altered or damaged.
    """
    from fieldtool.session.replay import Replay
    from fieldtool.session.session import Session

    if at is None:
        return Session.read(Path(path))
    replay = Replay(Path(path))
    if replay.damage:
        raise RecordError(f"{path}: {replay.damage}")
    replay.go_to(at)
    return replay.session


def evaluate(session: "Session", *, monte_carlo: int | None = None) -> dict[str, Any]:
    """The runs, results and checks, as `fieldtool recompute --json` gives them."""
    from fieldtool.report.json_form import session_json

    return session_json(session, None if monte_carlo is None else session.monte_carlo(monte_carlo))


def compare(
    sessions: Iterable["Session"],
    *,
    reference: str = "weighted",
    transfer_u: float | str | None = None,
) -> dict[str, Any]:
    """A comparison, as `fieldtool compare --json` gives it. `transfer_u` may be like "0.02 %"."""
    from fieldtool.comparison.compare import compare
    from fieldtool.comparison.participants import from_sessions
    from fieldtool.report.json_form import comparison_json

    transfer = None if transfer_u is None else str(transfer_u)
    return comparison_json(compare(from_sessions(list(sessions)), reference, transfer))
