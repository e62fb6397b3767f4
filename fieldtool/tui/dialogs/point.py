"""Ask which nozzle, sample or test flow is meant."""

from collections.abc import Sequence

from fieldtool.text import has_letters
from fieldtool.tui.dialogs.choice import Choice, ChooseOrType
from fieldtool.tui.open_session import OpenSession


class ChoosePoint(ChooseOrType[str]):
    """Where labels are numbers, or could be, rows have none: sample 2 is not the second row."""

    def __init__(self, title: str, choices: Sequence[Choice[str]], opened: OpenSession) -> None:
        labels = opened.points()
        self._numbered = bool(labels) and all(map(has_letters, labels))
        super().__init__(title, choices, opened.point_named)

    def number_of(self, choice: Choice[str]) -> str:
        return super().number_of(choice) if self._numbered else ""
