"""A form for the settings of an instrument or a sensor, made from their declarations."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from fieldtool.instruments.rig import Setting, parse_settings
from fieldtool.tui.drawing.lines import Line, box, text, wrap
from fieldtool.tui.editor import Editor
from fieldtool.tui.form import Form, Row
from fieldtool.tui.page import Action
from fieldtool.tui.pages.job_page import JobPage

if TYPE_CHECKING:
    from fieldtool.tui.workspace import Workspace

_APPLY = "(apply)"


class SettingsPage(JobPage, Form):
    """Nothing changes until `apply` takes all the values at once."""

    def __init__(
        self,
        workspace: "Workspace",
        title: str,
        settings: Sequence[Setting],
        texts: Mapping[str, str],
        apply: Callable[[dict[str, Any]], object],
    ) -> None:
        super().__init__(workspace)
        self._title, self._apply = title, apply
        self._settings = {setting.name: setting for setting in settings}
        self._given, self._texts = dict(texts), dict(texts)

    def rows(self) -> Sequence[Row]:
        rows = []
        for name, setting in self._settings.items():
            own = self._texts.get(name, "")
            rows.append(
                Row(
                    name,
                    setting.label,
                    text(own, "value") if own else text(setting.default, "faint"),
                )
            )
        return [*rows, Row(_APPLY, "Apply", press=self._finish)]

    def submit(self, key: str, typed: str, *, force: bool) -> None:
        parse_settings([self._settings[key]], {key: typed})
        self._texts[key] = typed
        self.accepted()
        self.move("down")

    def _finish(self) -> None:
        self._apply(parse_settings(list(self._settings.values()), self._texts))
        self.desk.back()

    def unsaved(self) -> str | None:
        changed = self._texts != self._given
        return super().unsaved() or (
            "The settings are not applied: F8 applies them." if changed else None
        )

    def actions(self) -> list[Action]:
        key = self.row().key or ""
        actions = [Action("Apply", self._finish, "f8")]
        if current := self._texts.get(key):
            actions.append(
                Action("Edit", lambda: setattr(self, "editor", Editor(current, kept=True)), "left")
            )
            actions.append(Action("Erase", lambda: self._texts.pop(key), "delete"))
        return self.typing_actions() or [*actions, Action("Cancel", self.desk.back, "escape")]

    def help(self) -> Sequence[str]:
        return [words for s in self._settings.values() for words in (f"# {s.label}", f"  {s.help}")]

    def body(self, width: int, height: int) -> list[Line]:
        setting = self._settings.get(self.row().key or "")
        about = f"{setting.help} {', '.join(setting.choices)}" if setting else ""
        fields = self.field_lines(self.rows(), width - 4, height - 7)
        form = box(self._title, fields, width, height - 5, corner=self.scroll.sign, edge="focus")
        return form + box(
            setting.label if setting else "", wrap(about, width - 4, "faint"), width, 5
        )
