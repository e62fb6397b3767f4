"""A run's series as a grid, with the previous run's beside it."""

from dataclasses import dataclass

from textual import events
from textual.message import Message

from fieldtool.record.state import Entry
from fieldtool.session.run_sheet import RunSheet
from fieldtool.tui.widgets.lines import Line, fit, text
from fieldtool.tui.widgets.panel import Panel

_NUMBER_WIDTH = 2


class Readings(Panel):
    """Its heads are in its title, which leaves room for ten pairs."""

    @dataclass
    class Chosen(Message):
        entry: Entry

    _sheet: RunSheet | None = None
    _first_row, _cell_width = 0, 1

    def show(self, sheet: RunSheet) -> None:
        self._sheet = sheet
        names = ", ".join(quantity.label.split()[0] for quantity in sheet.series)
        self.entitle(names + "".join(f" │ run {run.number}" for run in sheet.runs[1:]))
        self.paint(lambda width, height: self._grid(sheet, width, height))

    def _grid(self, sheet: RunSheet, width: int, height: int) -> list[Line]:
        count = len(sheet.series)
        self._cell_width = cell_width = min(10, (width - _NUMBER_WIDTH) // (2 * count))
        own = max(len(column) for column in sheet.columns[:count])
        self._first_row = max(0, own - height)
        lines = []
        for row in range(self._first_row, min(sheet.length, self._first_row + height)):
            line = text(f"{row + 1:>{_NUMBER_WIDTH}}", "faint")
            for place, column in enumerate(sheet.columns):
                cell = column[row] if row < len(column) else None
                style = (
                    "warning" if cell and cell.doubted else "value" if place < count else "faint"
                )
                line += fit(text(f"{cell.marked if cell else '':>{cell_width}}", style), cell_width)
            lines.append(line)
        return lines

    def on_click(self, event: events.Click) -> None:
        at = event.get_content_offset(self)
        if at is None or self._sheet is None or at.x < _NUMBER_WIDTH:
            return
        place, row = (at.x - _NUMBER_WIDTH) // self._cell_width, at.y + self._first_row
        for column in self._sheet.columns[place : place + 1]:
            for cell in column[row : row + 1]:
                self.post_message(self.Chosen(cell.entry))
