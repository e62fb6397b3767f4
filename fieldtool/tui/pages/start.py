"""The start page."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from itertools import count
from pathlib import Path

from fieldtool.methods import NAMES, load_method
from fieldtool.session.replay import Replay
from fieldtool.tui import opening
from fieldtool.tui.choosing import choose_file, sessions_here
from fieldtool.tui.desk import Desk
from fieldtool.tui.drawing.lines import Line, box, fit, text
from fieldtool.tui.job import new_file
from fieldtool.tui.page import Action, Page, moved
from fieldtool.tui.prompt import Prompt
from fieldtool.tui.workspace import Workspace
from fieldtool.version import VERSION


class StartPage(Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._index = 0
        self._choices = (
            (Action("New", partial(self._choose_method, self._ask_name)), "Start a session"),
            (Action("Resume", self._resume), "Carry on with a session"),
            (Action("Replay", self._replay), "Step through a record, read-only"),
            (Action("Compare", self._compare), "Sessions, or a table of results"),
            (
                Action("Demo", partial(self._choose_method, partial(opening.demo, desk))),
                "Try it on simulated instruments",
            ),
            (Action("Quit", desk.quit), ""),
        )

    def heading(self) -> tuple[Line, Line]:
        return text(f" fieldtool {VERSION}", "bar"), []

    def hint(self) -> Line:
        return text("A digit chooses; so do ↑ ↓ and Enter", "faint")

    def help(self) -> Sequence[str]:
        return (
            "# fieldtool",
            "It logs readings, corrects them, and shows the result and its U as you type.",
            "A session is one TOML file, in this folder unless you name another. Each value is on"
            " the disk before the screen shows it, and nothing is erased.",
            "New here? Choose Demo.",
        )

    def press(self, key: str, character: str | None) -> bool:
        if character and character in "123456":
            self._index = int(character) - 1
        elif (index := moved(self._index, key, len(self._choices))) is not None:
            self._index = index
            return True
        elif key != "enter":
            return False
        self._choices[self._index][0].run()
        return True

    def _choose_method(self, chosen: Callable[[str], object]) -> None:
        methods = map(load_method, NAMES)
        options = [Action(f"{m.title:<13} {m.summary}", partial(chosen, m.name)) for m in methods]
        self.desk.ask(Prompt("Method", options))

    def _ask_name(self, method: str) -> None:
        day = f"{method}-{datetime.now().astimezone():%Y-%m-%d}"
        names = (f"{day}{f'-{number}' * (number > 1)}.toml" for number in count(1))
        name = next(name for name in names if not Path(name).exists())

        def create(typed: str) -> None:
            opening.new(self.desk, method, new_file(typed, name))

        self.desk.ask(Prompt("File for the new session", on_text=create, suggestion=name))

    def _resume(self) -> None:
        choose_file(self.desk, "Resume", sessions_here(), partial(opening.resume, self.desk))

    def _replay(self) -> None:
        def replay(path: Path) -> None:
            Workspace.replaying(self.desk, Replay(path))

        choose_file(self.desk, "Replay", sessions_here(), replay)

    def _compare(self) -> None:
        from fieldtool.tui.pages.comparing import choose_participants

        choose_participants(self.desk)

    def draw(self, width: int, height: int) -> list[Line]:
        lines: list[Line] = [
            [],
            text("Gas and ion metrology in the field:", "value"),
            text("live uncertainty, and a record that an auditor can replay.", "faint"),
            [],
        ]
        inner = min(width - 4, 62)
        for index, (action, about) in enumerate(self._choices):
            style = "chosen" if index == self._index else ""
            line = [
                (f"{'›' if style else ' '} {index + 1}  ", style or "key"),
                (f"{action.label:<10}", style or "value"),
                (about, style or "faint"),
            ]
            lines.append(fit(line, inner, (" ", style)))
        card = box("fieldtool", [*lines, []], inner + 4, len(lines) + 3, edge="focus")
        margin = text(" " * ((width - inner - 4) // 2))
        return [*[[]] * min(3, max(0, height - len(card))), *(margin + line for line in card)]
