"""What every page is: named actions, keys of its own, and lines to draw."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fieldtool.tui.drawing.lines import Line, text

if TYPE_CHECKING:
    from fieldtool.tui.desk import Desk

_KEY_NAMES = {
    "left": "←",
    "right": "→",
    "asterisk": "*",
    "plus": "+",
    "pageup": "PgUp",
    "pagedown": "PgDn",
}


@dataclass(frozen=True)
class Action:
    """The menu lists every action, so each has a route by arrows and Enter on any keyboard."""

    label: str
    run: Callable[[], object]
    key: str | None = None

    @property
    def key_name(self) -> str:
        return _KEY_NAMES.get(self.key or "") or (self.key or "").title()


class Page(ABC):
    def __init__(self, desk: "Desk") -> None:
        self.desk = desk

    @abstractmethod
    def draw(self, width: int, height: int) -> list[Line]: ...

    def heading(self) -> tuple[Line, Line]:
        """The two ends of the top bar."""
        return text(" fieldtool", "bar"), []

    def hint(self) -> Line:
        """The line under the page, while there is no message."""
        return []

    def help(self) -> Sequence[str]:
        return ()

    def actions(self) -> list[Action]:
        """What can be done here now."""
        return []

    def places(self) -> list[Action]:
        """The other pages."""
        return []

    def press(self, key: str, character: str | None) -> bool:
        """Take a key before any action does; False to pass it on."""
        return False

    def tick(self) -> bool:
        """Called a few times a second while the page is open. True if it should be drawn again."""
        return False

    def unsaved(self) -> str | None:
        """What leaving would lose."""
        return None

    def close(self) -> None:  # noqa: B027
        """Release whatever the page holds."""


def moved(index: int, key: str, count: int, page: int = 10) -> int | None:
    """Where a movement key takes a cursor among `count` rows; None for any other key."""
    steps = {"up": -1, "down": 1, "pageup": -page, "pagedown": page, "home": -count, "end": count}
    return max(0, min(count - 1, index + steps[key])) if key in steps else None
