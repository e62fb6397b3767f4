"""One line of text being typed."""

from fieldtool.model.typed import LONGEST_TEXT
from fieldtool.tui.drawing.lines import Line, fit


class Editor:
    """A `suggestion` stands until the first character replaces it, or a movement keeps it."""

    def __init__(self, suggestion: str = "", *, kept: bool = False) -> None:
        self.text, self._caret = suggestion, len(suggestion)
        self._suggested = bool(suggestion) and not kept

    def clear(self) -> None:
        self.text, self._caret, self._suggested = "", 0, False

    def press(self, key: str, character: str | None) -> bool:
        """False for a key that is not the editor's; an empty one takes only characters."""
        if character is None and not self.text:
            return False
        before, after = self.text[: self._caret], self.text[self._caret :]
        match key:
            case _ if character is not None:
                before = "" if self._suggested else before
                before += character if len(self.text) < LONGEST_TEXT else ""
            case "backspace" | "ctrl+h":
                before = before[:-1]
            case "delete":
                after = after[1:]
            case "ctrl+u":
                before = after = ""
            case "left":
                before, after = before[:-1], before[-1:] + after
            case "right":
                before, after = before + after[:1], after[1:]
            case "home":
                before, after = "", self.text
            case "end":
                before, after = self.text, ""
            case _:
                return False
        self.text, self._caret, self._suggested = before + after, len(before), False
        return True

    def line(self, width: int) -> Line:
        """Scrolled so that the caret shows."""
        start = max(0, self._caret - width + 2)
        before = self.text[start : self._caret]
        before = "…" + before[1:] if start else before
        under, after = self.text[self._caret : self._caret + 1], self.text[self._caret + 1 :]
        style = "accent" if self._suggested else "value"
        return fit([(before, style), (under or " ", "caret"), (after, style)], width)
