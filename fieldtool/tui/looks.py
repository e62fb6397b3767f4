"""The two themes, and plain characters for a terminal that has no others."""

import os
import sys
from dataclasses import dataclass, field

from rich.style import Style

# Colours of the 256-colour palette, whose escape codes are half as long as true colour's.
# Foreground, then background if it is not the paper's, then attributes.
_DARK = {
    "": "color(252) on color(234)",
    "value": "color(231) bold",
    "faint": "color(246)",
    "edge": "color(240)",
    "focus": "color(74)",
    "title": "color(117) bold",
    "accent": "color(81)",
    "ok": "color(114)",
    "note": "color(152)",
    "warning": "color(221) bold",
    "fail": "color(210) bold",
    "chosen": "color(231) on color(24) bold",
    "bar": "color(231) on color(24)",
    "flag": "color(16) on color(221) bold",
    "key": "color(117) bold",
    "caret": "color(231) reverse",
}
_SUNLIGHT = {
    "": "color(16) on color(231)",
    "value": "bold",
    "faint": "color(236)",
    "edge": "color(16)",
    "focus": "color(18) bold",
    "title": "color(18) bold",
    "accent": "color(18) bold",
    "ok": "color(22) bold",
    "note": "color(18)",
    "warning": "color(88) bold",
    "fail": "color(231) on color(124) bold",
    "chosen": "color(231) on color(16) bold",
    "bar": "color(231) on color(16) bold",
    "flag": "color(16) on color(226) bold",
    "key": "color(18) bold",
    "caret": "reverse",
}
_PALETTES = {
    sunlight: {name: Style.parse(theme[""]) + Style.parse(style) for name, style in theme.items()}
    for sunlight, theme in ((False, _DARK), (True, _SUNLIGHT))
}

# Every replacement is as wide as what it replaces, so that the layout holds.
_PHRASES = ((" ± ", "+/-"), ("± ", "+-"), ("μ ", "mu"), (" μ", "mu"), (" → ", "-> "))
_CHARACTERS = str.maketrans(
    "╭╮╰╯┼─│├┤●╌█▏▇▆▅▄▃▂▁›…·←→↑↓−–°³²µμ±≤τκβρπφΣΩ",
    "+++++-|[]o-#|###=:..>~.<>^v--o32uu~<tkbrpfSO",
)


def _terminal_is_plain() -> bool:
    locale = os.environ.get("LC_ALL") or os.environ.get("LANG")
    return locale in ("C", "POSIX") or "utf" not in (sys.stdout.encoding or "utf").lower()


@dataclass
class Looks:
    sunlight: bool = field(default_factory=lambda: os.environ.get("FIELDTOOL_THEME") == "sunlight")
    plain: bool = field(default_factory=_terminal_is_plain)

    def style(self, name: str) -> Style:
        return _PALETTES[self.sunlight][name]

    def spell(self, words: str) -> str:
        if not self.plain or words.isascii():
            return words
        for phrase, plain in _PHRASES:
            words = words.replace(phrase, plain)
        return words.translate(_CHARACTERS)
