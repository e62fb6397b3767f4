"""The comparison page."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from fieldtool.comparison.compare import REFERENCES, ComparedPoint, compare
from fieldtool.comparison.loading import load_field
from fieldtool.report import comparison_text as words
from fieldtool.session.session import Session
from fieldtool.text import columns
from fieldtool.tui.choosing import TABLE_ENDINGS, file_label, files_here, sessions_here
from fieldtool.tui.desk import Desk
from fieldtool.tui.drawing.lines import Line, elided, fit, text, wrap
from fieldtool.tui.job import typed_path
from fieldtool.tui.page import Action
from fieldtool.tui.pages.reading import ReadingPage
from fieldtool.tui.prompt import Prompt

_VERDICTS = {"pass": "ok", "fail": "fail", "inconclusive": "warning"}


def choose_participants(desk: Desk, chosen: Sequence[Path] = ()) -> None:
    """Sessions are added one at a time; a table is compared at once."""

    def add(path: Path) -> None:
        if not chosen and path.suffix.lower() in TABLE_ENDINGS:
            desk.open(ComparePage(desk, [path]))
        else:
            Session.read(path)
            choose_participants(desk, [*chosen, path])

    if chosen:
        found = [
            path
            for path in sessions_here(Session.read(chosen[0]).method.name)
            if path not in chosen
        ]
    else:
        found = [*sessions_here(), *files_here(*TABLE_ENDINGS)]
    go = [Action(f"Compare these {len(chosen)}", lambda: desk.open(ComparePage(desk, chosen)))]
    options = go * (len(chosen) > 1) + [
        Action(file_label(path), partial(add, path)) for path in found
    ]
    explain = (
        f"Chosen: {', '.join(path.name for path in chosen)}."
        if chosen
        else "A session, or a table of results."
    )
    desk.ask(
        Prompt(
            "Compare",
            options,
            on_text=lambda name: add(typed_path(name)),
            explain=[f"{explain} Choose a file, or type its name."],
        )
    )


class ComparePage(ReadingPage):
    def __init__(self, desk: Desk, files: Sequence[Path]) -> None:
        super().__init__(desk, "Comparison", ())
        self._files, self._field = files, load_field(files)
        self._settings: dict[str, Any] = {}
        self._comparison = compare(self._field)

    def _set(self, **changes: Any) -> None:
        self._comparison = compare(self._field, **self._settings | changes)
        self._settings |= changes

    def heading(self) -> tuple[Line, Line]:
        flags = [(f" {origin.upper()} ", "flag") for origin in sorted(self._field.origins)]
        return text(f" Compare · {', '.join(file.name for file in self._files)} ", "bar"), flags

    def help(self) -> Sequence[str]:
        return (
            "# Comparing",
            "d is a participant's value less the reference value, U_d its expanded uncertainty at"
            " k = 2, and En = d / U_d. A bar that crosses the upright line has |En| ≤ 1.",
            f"The verdict is {self._comparison.rule}.",
            "The reference is the weighted mean, that of the largest consistent subset, the"
            " DerSimonian-Laird mean, or one participant's value.",
        )

    def actions(self) -> list[Action]:
        adjusted = self._settings.get("adjust", False)
        adjust = Action(
            "As measured" if adjusted else "Correct Re",
            partial(self._set, adjust=not adjusted),
            "f4",
        )
        return [
            Action("Reference", self._ask_reference, "f2"),
            Action("Transfer u", self._ask_transfer, "f3"),
            *([adjust] if self._field.rules.adjust else []),
            Action("Report", self._ask_report, "f9"),
            *super().actions(),
        ]

    def _ask_reference(self) -> None:
        names = dict.fromkeys(p.name for m in self._field.measurands for p in m.participants)
        options = [Action(how, partial(self._set, reference=how)) for how in (*REFERENCES, *names)]
        self.desk.ask(Prompt("Reference value", options))

    def _ask_transfer(self) -> None:
        explain = [
            "The travelling standard's instability, in the result's unit or in %. Empty for none."
        ]
        self.desk.ask(
            Prompt("Transfer u", on_text=lambda u: self._set(transfer_u=u.strip()), explain=explain)
        )

    def _ask_report(self) -> None:
        def save(typed: str) -> None:
            from fieldtool.report.saving import save_comparison

            table = self._files[0] if len(self._files) == 1 else None
            sessions = [] if table else [Session.read(file) for file in self._files]
            save_comparison(self._comparison, sessions, out := typed_path(typed), table=table)
            self.desk.say(f"Wrote {out}")

        self.desk.ask(
            Prompt("Write the report, as .html or .csv", on_text=save, suggestion="comparison.html")
        )

    def lines(self, width: int) -> list[Line]:
        comparison = self._comparison
        lines = [line for point in comparison.points for line in self._point(point, width)]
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
        return [*lines, [], *(text(line) for line in words.pair_lines(point, width)), []]
