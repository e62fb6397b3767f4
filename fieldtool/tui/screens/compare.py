"""The comparison screen: the whole verdict, then each point."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual.binding import Binding, BindingType

from fieldtool.comparison.compare import REFERENCES, ComparedPoint, Comparison, compare
from fieldtool.comparison.loading import load_field
from fieldtool.comparison.participants import Field
from fieldtool.report import comparison_text as words
from fieldtool.session.session import Session
from fieldtool.text import columns, counted
from fieldtool.tui.dialogs.choice import Choice, Choose
from fieldtool.tui.dialogs.dialog import Question
from fieldtool.tui.dialogs.file import (
    NO_FILE,
    TABLE_ENDINGS,
    ChooseFile,
    files_here,
    sessions_here,
    typed_path,
)
from fieldtool.tui.flows.table_questions import read_with_answers, wants_decimal_comma
from fieldtool.tui.host import ask, flow, in_background, say
from fieldtool.tui.screens.frame import FramedScreen, TextScreen
from fieldtool.tui.widgets.bars import PLACES
from fieldtool.tui.widgets.lines import Line, elided, fit, text, wrap

_VERDICTS = {"fail": "fail", "inconclusive": "warning", "pass": "ok"}


async def choose_comparison(over: FramedScreen) -> "CompareScreen":
    files = await _choose_participants()
    return CompareScreen(files, over, await read_with_answers(partial(load_field, files), {}))


async def _choose_participants() -> list[Path]:
    """Sessions are added one at a time; a table is compared at once."""
    chosen: list[Path] = []
    found, explain = [*sessions_here(), *files_here(*TABLE_ENDINGS)], "A session, or a table."
    while True:
        enough = f"Compare these {len(chosen)}" if chosen[1:] else ""
        path = await ask(ChooseFile("Compare", found, [explain], instead=enough))
        if path is NO_FILE or (not chosen and path.suffix.lower() in TABLE_ENDINGS):
            return chosen or [path]
        chosen.append(path)
        found = [p for p in sessions_here(Session.read(path).method.name) if p not in chosen]
        explain = f"Chosen: {', '.join(path.name for path in chosen)}."


def _verdict(comparison: Comparison, width: int) -> list[Line]:
    lines, points = [], comparison.points
    for verdict in ("fail", "inconclusive"):
        found = [
            f"{row.name} ({point.measurand.label})"
            for point in points
            for row in point.participants
            if row.verdict == verdict
        ]
        if found:
            lines += wrap(f"{verdict.upper()}: {'; '.join(found)}", width, _VERDICTS[verdict], 2)
    if undecided := [point.measurand.label for point in points if not point.reference]:
        lines += wrap(f"NO REFERENCE VALUE: {'; '.join(undecided)}", width, "warning", 2)
    return lines or [text(f"PASS: every participant, at {counted(len(points), 'point')}", "ok")]


class CompareScreen(TextScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f1", "help", "Help", group=PLACES),
        Binding("f2", "choose_reference", "Reference"),
        Binding("f3", "ask_transfer", "Transfer u"),
        Binding("f4", "adjust(True)", "Correct Re"),
        Binding("f4", "adjust(False)", "As measured"),
        Binding("f9", "report", "Report"),
    ]

    def __init__(
        self, files: Sequence[Path], over: FramedScreen, field: Field | None = None
    ) -> None:
        self._files, self._field = files, field or load_field(files)
        self._settings: dict[str, Any] = {"adjust": False}
        self._comparison = compare(self._field)
        super().__init__("Comparison", (), over)

    def _compare_with(self, **changes: Any) -> bool:
        self._comparison = compare(self._field, **self._settings | changes)
        self._settings |= changes
        self.view.paint(self.text_lines)
        return True

    def heading(self) -> tuple[str, Sequence[tuple[str, bool]]]:
        origins = [(origin.upper(), True) for origin in sorted(self._field.origins)]
        return f"Compare · {', '.join(file.name for file in self._files)}", origins

    def help_text(self) -> Sequence[str]:
        return (
            "# Comparing",
            "d is a participant's value less the reference value, U_d its expanded uncertainty at"
            " k = 2, and En = d / U_d. A bar that crosses the upright line has |En| ≤ 1.",
            f"The verdict is {self._comparison.rule}.",
            "The reference is the weighted mean, that of the largest consistent subset, the"
            " DerSimonian-Laird mean, or one participant's value.",
        )

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action != "adjust":
            return True
        return bool(self._field.rules.adjust) and parameters != (self._settings["adjust"],)

    def action_adjust(self, adjust: bool) -> None:
        self._compare_with(adjust=adjust)

    @flow
    async def action_choose_reference(self) -> None:
        names = dict.fromkeys(p.name for m in self._field.measurands for p in m.participants)
        choices = [Choice(how, how) for how in (*REFERENCES, *names)]
        self._compare_with(reference=await ask(Choose("Reference value", choices)))

    @flow
    async def action_ask_transfer(self) -> None:
        explain = ["The travelling standard's instability, in the result's unit or %; or nothing."]
        await ask(Question("Transfer u", lambda u: self._compare_with(transfer_u=u), explain))

    @flow
    async def action_report(self) -> None:
        def save() -> None:
            from fieldtool.report.saving import save_comparison

            table = self._files[0] if len(self._files) == 1 else None
            sessions = [] if table else [Session.read(file) for file in self._files]
            save_comparison(
                self._comparison, sessions, out, table=table, decimal_comma=decimal_comma
            )

        title = "Write the report, as .html, .xlsx or .csv"
        out = await ask(Question(title, typed_path, suggestion="comparison.html"))
        decimal_comma = await wants_decimal_comma(out)
        await in_background(save)
        say(f"Wrote {out}")

    def text_lines(self, width: int) -> list[Line]:
        comparison = self._comparison
        lines = [*_verdict(comparison, width), []]
        lines += [line for point in comparison.points for line in self._point(point, width)]
        notes = (*comparison.notes, f"Verdict: {comparison.rule}.")
        return lines + [line for note in notes for line in wrap(note, width, "faint", indent=2)]

    def _point(self, point: ComparedPoint, width: int) -> list[Line]:
        rows = point.participants
        styles = [_VERDICTS.get(row.verdict or "", "") for row in rows]
        cells = [words.PARTICIPANT_HEADS, *map(words.participant_cells, rows)]
        figures = columns((row[1:] for row in cells), ">>>>><")
        names = min(max(len(row[0]) for row in cells), width - max(map(len, figures)) - 1)
        lines = wrap(words.title(point, self._comparison), width, "title", indent=2)
        for row, numbers, style in zip(cells, figures, ["faint", *styles], strict=True):
            name = text(elided(row[0], names), "faint" * (style == "faint"))
            lines.append([*fit(name, names), (f" {numbers}", style)])
        if point.reference:
            bars = words.interval_bars(rows, min(80, width - names - 1))
            lines += [[], text(f"{'':{names}} d ± U_d", "faint")]
            for participant, bar, style in zip(rows, bars, styles, strict=True):
                name = text(elided(participant.name, names))
                lines.append([*fit(name, names), (f" {bar}", style)])
        lines += [
            [],
            *(line for note in point.notes for line in wrap(note, width, "note", indent=2)),
        ]
        return [
            *lines,
            [],
            *(fit(text(line), width) for line in words.pair_lines(point, width)),
            [],
        ]
