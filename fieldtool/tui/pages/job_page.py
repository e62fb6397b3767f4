"""What all the pages of an open session have in common."""

from abc import abstractmethod
from typing import TYPE_CHECKING

from fieldtool.tui.drawing.lines import Line
from fieldtool.tui.page import Action, Page

if TYPE_CHECKING:
    from fieldtool.tui.workspace import Workspace


class JobPage(Page):
    def __init__(self, workspace: "Workspace") -> None:
        super().__init__(workspace.job.desk)
        self.workspace, self.job, self.bench = workspace, workspace.job, workspace.bench

    def heading(self) -> tuple[Line, Line]:
        return self.job.heading()

    def places(self) -> list[Action]:
        return self.workspace.places()

    def own_actions(self) -> list[Action]:
        return []

    def escape(self) -> list[Action]:
        return [Action("Back", self.workspace.back_to_run, "escape")]

    def actions(self) -> list[Action]:
        return [*self.own_actions(), *self.workspace.actions(), *self.escape()]

    @abstractmethod
    def body(self, width: int, height: int) -> list[Line]: ...

    def draw(self, width: int, height: int) -> list[Line]:
        banner = self.workspace.banner(width)
        return self.body(width, height - len(banner)) + banner
