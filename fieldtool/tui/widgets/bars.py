"""The top line and the footer."""

from collections.abc import Sequence

from textual import events
from textual.binding import Binding

from fieldtool.messages import gettext, pgettext
from fieldtool.tui.host import host
from fieldtool.tui.language import on_screen
from fieldtool.tui.widgets.lines import Line, length, spread, text, wrap
from fieldtool.tui.widgets.panel import Panel

# The keys that lead to other screens have the last line to themselves.
PLACES = Binding.Group("Screens")
_SMALLEST = (60, 18)
_MOST_MESSAGE_LINES = 5
# Of the keys that work, those that matter most come first, in case not all fit.
_ORDER = ("enter", "f2", "f3", "f4", "f7", "asterisk", "space", "f8", "f12", "left", "right")
_KEY_NAMES = {
    "escape": "Esc",
    "left": "←",
    "right": "→",
    "asterisk": "*",
    "plus": "+",
    "pagedown": "PgDn",
    "delete": "Del",
    "space": pgettext("key", "Space"),
}


def key_name(binding: Binding) -> str:
    return on_screen(_KEY_NAMES.get(binding.key) or binding.key.title())


def _key_item(binding: Binding, gap: str) -> Line:
    description = on_screen(binding.description)
    return [(f" {key_name(binding)}", "title"), (f" {description}{gap}", "faint")]


class TopLine(Panel):
    def show(self, title: str, statuses: Sequence[tuple[str, bool]]) -> None:
        right = [(f" {on_screen(words)} ", "flag" if alarm else "bar") for words, alarm in statuses]
        left = text(f" {on_screen(title)} ", "bar")
        self.paint(lambda width, _: [spread(left, right, width, (" ", "bar"))])


class Footer(Panel):
    """The message or a hint, then the keys that work now. Unlike the stock footer, it marks any
    that do not fit, and changes with no new layout."""

    def __init__(self) -> None:
        super().__init__()
        self._height = 3
        # Each key's line, counted from the end, and its columns.
        self._targets: list[tuple[int, range, str]] = []

    def show(
        self, hint: Line, notice: tuple[str, str] | None = None, *, quiet: bool = False
    ) -> None:
        """A `notice` stays, whatever is said meanwhile. A screen under a dialog is `quiet`."""
        width, height = self.app.size
        messages = [] if quiet else [*filter(None, dict.fromkeys((notice, host().said)))]
        if width < _SMALLEST[0] or height < _SMALLEST[1]:
            words = gettext(
                "Nothing is lost, but enlarge the window to 80x24: it is {width}x{height}",
                width=width,
                height=height,
            )
            messages = [(words, "")]
        wrapped = [line for words, style in messages for line in wrap(words, width - 2, style)]
        lines = wrapped[:_MOST_MESSAGE_LINES] or [hint]
        if self._height != len(lines) + 2:
            self.styles.height = self._height = len(lines) + 2
        shown = [each.binding for each in self.screen.active_bindings.values() if each.binding.show]
        self.paint(
            lambda width, _: [*(text(" ") + line for line in lines), *self._keys(shown, width)]
        )

    def _keys(self, bindings: Sequence[Binding], width: int) -> list[Line]:
        self._targets.clear()
        escapes = [binding for binding in bindings if binding.key == "escape"]
        places = sorted((b for b in bindings if b.group is PLACES), key=key_name)
        own = [b for b in bindings if b.key != "escape" and b.group is not PLACES]
        own.sort(key=lambda b: _ORDER.index(b.key) if b.key in _ORDER else len(_ORDER))
        room = width - sum(length(_key_item(binding, " ")) for binding in escapes)
        first = spread(self._line(own, 2, 0, room), self._line(escapes, 2, room, width), width)
        return [first, self._line(places, 1, 0, width)]

    def _line(self, bindings: Sequence[Binding], row: int, start: int, end: int) -> Line:
        """Whole keys only, closer together if need be, and a sign where the menu has more."""
        items = [_key_item(binding, " ") for binding in bindings]
        if sum(map(length, items)) > end - start:
            items = [_key_item(binding, "") for binding in bindings]
        line: Line = []
        columns = range(start, start)
        for binding, item in zip(bindings, items, strict=True):
            columns = range(columns.stop, columns.stop + length(item))
            last_column = end if binding is bindings[-1] else end - len("…")
            if columns.stop > last_column:
                return [*line, ("…", "faint")]
            self._targets.append((row, columns, binding.key))
            line += item
        return line

    def on_click(self, event: events.Click) -> None:
        for row, columns, key in self._targets:
            if event.y == self.size.height - row and event.x in columns:
                self.app.simulate_key(key)
