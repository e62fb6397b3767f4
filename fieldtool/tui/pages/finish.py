"""The finish page: the last values, the report's details, what is still open, and the seal."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from fieldtool.model.quantity import Stage
from fieldtool.report import plain, wording
from fieldtool.session import sealing
from fieldtool.tui import audit, panels
from fieldtool.tui.choosing import choose_file
from fieldtool.tui.drawing.lines import Line, beside, box, text, wrap
from fieldtool.tui.form import Row
from fieldtool.tui.page import Action
from fieldtool.tui.pages.quantity_form import QuantityForm
from fieldtool.tui.pages.reading import ReadingPage
from fieldtool.tui.prompt import Prompt

if TYPE_CHECKING:
    from fieldtool.tui.workspace import Workspace

_SEAL, _REPORT = "(seal)", "(report)"


class FinishPage(QuantityForm):
    def __init__(self, workspace: "Workspace") -> None:
        super().__init__(workspace)
        empty = (row.key for row in self.rows() if row.key and not row.value)
        finished = self.job.session.state.seal or not self.editable()
        self.cursor = _REPORT if finished else next(empty)

    def rows(self) -> Sequence[Row]:
        procedure = self.job.procedure
        closing = [q for q in self.job.session.method.declared if q.stage is Stage.CLOSING]
        return [
            *self.quantity_rows((q for q in closing if not q.group), procedure),
            *([Row(_SEAL, "Seal", press=self._ask_seal)] if self.editable() else []),
            Row(_REPORT, "Write the report", press=partial(audit.write_report, self.job)),
            *self.quantity_rows((q for q in closing if q.group), procedure),
        ]

    def own_actions(self) -> list[Action]:
        seal = [Action("Seal", self._ask_seal, "f8")] if self.editable() else []
        return [
            *super().own_actions(),
            *seal,
            Action("Checks", self._show_checks, "f12"),
        ]

    def _show_checks(self) -> None:
        evaluation = self.job.evaluation
        words = list(plain.missing_line(evaluation))
        for check in panels.by_gravity(evaluation.checks):
            words += [
                f"# {wording.MARKS[check.status]} {check.located}",
                f"  {evaluation.rule(check)}",
            ]
        self.desk.open(ReadingPage(self.desk, "Checks, with their rules", words))

    def _ask_seal(self) -> None:
        evaluation = self.job.evaluation
        still_open = sealing.open_items(evaluation)
        options = [
            Action("Seal", self._seal),
            Action("Seal, and sign with an SSH key", self._choose_key),
            Action("Not yet", lambda: None),
        ]
        explain = [
            *(still_open or ["Nothing is missing, and every check passes."]),
            *plain.result_lines(evaluation),
        ]
        title = f"Seal revision {self.job.session.state.revision}"
        self.desk.ask(
            Prompt(title, options, explain=explain, chosen=2 if evaluation.missing else 0)
        )

    def _choose_key(self) -> None:
        keys = sorted(key.with_suffix("") for key in Path("~/.ssh").expanduser().glob("*.pub"))
        choose_file(self.desk, "Sign with", keys, self._seal)

    def _seal(self, key: Path | None = None) -> None:
        session = self.job.session

        def stage() -> None:
            if key is None:
                sealing.seal(session)
                return
            # ssh-keygen may ask for a passphrase.
            self.desk.lend_terminal(partial(sealing.seal, session, key))

        def done() -> None:
            self.cursor = _REPORT
            self.desk.say(
                f"Sealed{' and signed' if key else ''}. Keep the fingerprint apart from the file"
            )

        self.job.write(stage, done, "The seal")

    def _status(self, width: int) -> list[Line]:
        evaluation = self.job.evaluation
        lines = (
            panels.result_lines(self.job, self.job.procedure.run, width)
            if self.job.results()
            else []
        )
        if missing := wording.missing_words(evaluation):
            lines += wrap(f"Missing: {', '.join(missing)}", width, "warning", indent=2)
        return [*lines, [], *panels.check_lines(evaluation.checks, width)]

    def body(self, width: int, height: int) -> list[Line]:
        seal, own = self.job.session.state.seal, max(46, width // 2)
        stamp = []
        if seal:
            stamp = box(
                f"Fingerprint of revision {seal['revision']}",
                [text(seal["hash"], "value")],
                width,
                3,
            )
        height -= len(stamp)
        fields = self.field_lines(self.rows(), own - 4, height - 2)
        form = box("Finish", fields, own, height, corner=self.scroll.sign, edge="focus")
        with self.previewing():
            return (
                beside(
                    form, box("Where it stands", self._status(width - own - 4), width - own, height)
                )
                + stamp
            )
