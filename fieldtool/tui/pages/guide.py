"""A method's side procedure, such as a leak test."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fieldtool.entry.units import with_unit
from fieldtool.model.method import Guide
from fieldtool.tui.drawing.lines import Line, box, text, wrap
from fieldtool.tui.form import Row
from fieldtool.tui.pages.quantity_form import QuantityForm

if TYPE_CHECKING:
    from fieldtool.tui.workspace import Workspace


class GuidePage(QuantityForm):
    def __init__(self, workspace: "Workspace", guide: Guide) -> None:
        super().__init__(workspace)
        self._guide = guide

    def rows(self) -> Sequence[Row]:
        quantities, procedure = self.job.session.method.quantities, self.job.procedure
        fields = [self.quantity_row(quantities[name], procedure) for name in self._guide.quantities]
        return [*fields, Row("(done)", "Back to the run", press=self.workspace.back_to_run)]

    def body(self, width: int, height: int) -> list[Line]:
        guide, inner = self._guide, min(width - 4, 76)
        steps = [f"{number}. {words}" for number, words in enumerate(guide.instructions, 1)]
        lines = [line for step in steps for line in wrap(step, inner, indent=3)]
        rows = self.rows()
        lines += [[], *self.field_lines(rows, min(inner, 50), len(rows)), []]
        outcome = self.job.session.method.quantities[guide.outcome]
        with self.previewing():
            run = self.job.procedure.run
            if all(name in run.used for name in guide.quantities) and outcome.name in run.values:
                value = with_unit(f"{run.values[outcome.name]:.4g}", outcome.unit or "")
                lines.append([*text(f"{outcome.label}  "), (value, "value")])
        return box(guide.title, lines, width, height, edge="focus")
