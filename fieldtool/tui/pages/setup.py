"""The setup page: what holds for the whole session."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from fieldtool.model.quantity import Quantity, Stage
from fieldtool.record.state import SESSION, Scope
from fieldtool.session import entering
from fieldtool.session.procedure import Procedure
from fieldtool.tui.choosing import choose_file, sessions_here
from fieldtool.tui.drawing.lines import Line, beside, box, text, wrap
from fieldtool.tui.form import Row
from fieldtool.tui.page import Action
from fieldtool.tui.pages.quantity_form import QuantityForm

if TYPE_CHECKING:
    from fieldtool.tui.workspace import Workspace

START = "(start)"


class SetupPage(QuantityForm):
    def __init__(self, workspace: "Workspace") -> None:
        super().__init__(workspace)
        missing = self.job.procedure.run.missing
        begun = len(self.job.session.state.changes) > 0
        needed = (q.name for q in self._asked() if q.name in missing and not q.preset)
        self.cursor = next(needed, START) if begun else None

    def _asked(self) -> list[Quantity]:
        """Those that Enter walks through: what the model would take, and a date."""
        run = self.job.procedure.run
        return [
            quantity
            for quantity in self.job.session.method.declared
            if (quantity.stage is Stage.SETUP or quantity.preset)
            and not quantity.group
            and (quantity.name in run.offered or quantity.is_date or run.facts.has(quantity.name))
        ]

    def rows(self) -> Sequence[Row]:
        procedure, method = self.job.procedure, self.job.session.method
        rare = [q for q in method.declared if q.stage is Stage.SETUP and q.group]
        label = "Go to the runs" if method.needs_runs else "Go to the readings"
        start = Row(START, label, press=partial(self.workspace.back_to_run, resume=True))
        return [
            *self.quantity_rows(self._asked(), procedure),
            start,
            *self.quantity_rows(rare, procedure),
        ]

    def home(self, quantity: Quantity, procedure: Procedure | None = None) -> Scope:
        return SESSION if quantity.preset else super().home(quantity, procedure)

    def hint(self) -> Line:
        quantity = self.quantity()
        if quantity and quantity.preset and not self.editor.text and self.editable():
            return text("Enter it here if it is the same in every run; else skip it", "faint")
        return super().hint()

    def own_actions(self) -> list[Action]:
        if not self.editable():
            return []
        return [*super().own_actions(), Action("From earlier session", self.choose_earlier, "f8")]

    def choose_earlier(self, *first: Action, then: Callable[[], object] = lambda: None) -> None:
        session = self.job.session

        def copied() -> None:
            self.cursor = START
            if name := session.apparatus:
                whose = f"The setup and certificates of {name} are copied"
                self.desk.say(
                    f"{whose}. On another apparatus, change them, and its name in F9", "note"
                )
            else:
                self.desk.say("The setup is copied. Check that it still holds here")
            then()

        def copy(earlier: Path) -> None:
            # What is already entered here stays.
            own = [entry.versions[0] for entry in session.state.entries.values()]
            self.job.write(partial(entering.copy_setup, session, earlier, but=own), copied)

        found = sessions_here(session.method.name, but=session.path)
        choose_file(self.desk, "Take the setup from", found, copy, *first)

    def escape(self) -> list[Action]:
        return [Action("Back", partial(self.workspace.back_to_run, resume=True), "escape")]

    def body(self, width: int, height: int) -> list[Line]:
        own = min(70, width - 30) if width >= 80 else width
        fields = self.field_lines(self.rows(), own - 4, height - 2)
        form = box("Setup", fields, own, height, corner=self.scroll.sign, edge="focus")
        quantity = self.quantity()
        about = (
            quantity.help
            if quantity
            else "Every value is saved as it is entered. F2 comes back here."
        )
        title = quantity.label if quantity else "Ready"
        lines = wrap(about, width - own - 4, "faint")
        for number, choice in enumerate(quantity.choices if quantity else (), 1):
            lines.insert(number - 1, [(f"{number} ", "key"), (choice, "value")])
        return beside(form, box(title, lines, width - own, height))
