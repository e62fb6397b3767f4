"""One channel of an instrument, with what its calibration certificate says."""

import re
from bisect import bisect_left
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any

from fieldtool.entry.numbers import parse_number
from fieldtool.entry.units import parse_any_unit
from fieldtool.errors import InputError
from fieldtool.instruments.setting_parsers import show_number
from fieldtool.messages import Reader, gettext, worded
from fieldtool.text import quoted
from fieldtool.uncertainty.sources import DIVISORS, Uncertainty

_FIGURE = r"[0-9.,]*[0-9](?:[eE][+-]?[0-9]+)?"
_UNCERTAINTY = re.compile(
    rf"(?P<form>U|u|±|limit)?[ =]*(?P<amount>{_FIGURE})"
    rf"(?:[,; ]+k[ =]*(?P<k>{_FIGURE})|[,; ]+(?P<distribution>{'|'.join(DIVISORS)}))?"
    rf"(?:[,; ]+dof[ =]*(?P<dof>{_FIGURE}))?"
    r"(?P<relative>[,; ]+relative)?"
)
_UKRAINIAN_WORDS = {"границя": "limit", "межа": "limit", "к": "k"}


@dataclass(frozen=True)
class Correction:
    """What is added to an indication: an `offset`, or `points` of (indication, correction)."""

    offset: float = 0.0
    points: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        if len(self.points) == 1 or (self.points and self.offset):
            raise InputError(
                gettext("a correction is one offset, or a table of two points or more")
            )
        if any(low[0] >= high[0] for low, high in pairwise(self.points)):
            raise InputError(gettext("the points of a table must rise, and none may come twice"))

    def covers(self, indication: float) -> bool:
        return not self.points or self.points[0][0] <= indication <= self.points[-1][0]

    def at(self, indication: float) -> float:
        """Linear between points. Beyond the table the nearest end holds: no slope is extended.

        >>> table = parse_correction("0: 0.5; 20: 0.25; 40: -0.25")
        >>> table.at(10), table.at(35), table.at(99)
        (0.375, -0.125, -0.25)
        """
        if not self.points:
            return self.offset
        index = bisect_left(self.points, indication, key=lambda point: point[0])
        if index == 0:
            return self.points[0][1]
        if index == len(self.points):
            return self.points[-1][1]
        (low, at_low), (high, at_high) = self.points[index - 1 : index + 1]
        return at_low + (at_high - at_low) * (indication - low) / (high - low)

    def __str__(self) -> str:
        table = "; ".join(": ".join(map(show_number, point)) for point in self.points)
        return table or show_number(self.offset)


def parse_correction(text: str) -> Correction:
    if ":" not in text:
        return Correction(parse_number(text))
    points = []
    for point in filter(str.strip, re.split(r"[;\n]", text)):
        if point.count(":") != 1:
            raise InputError(
                gettext(
                    "{text} is not like 20: 0.01; part points with ;", text=quoted(point.strip())
                )
            )
        indication, correction = map(parse_number, point.split(":"))
        points.append((indication, correction))
    return Correction(points=tuple(sorted(points)))


def _in_english(text: str) -> str:
    """An uncertainty's words can be typed as the Ukrainian screen shows them."""
    if text.isascii():
        return text.strip()
    words = {worded(name, Reader("uk")): name for name in DIVISORS} | _UKRAINIAN_WORDS
    return re.sub(r"(?<!°)\b[а-яії]+\b", lambda word: words.get(word[0], word[0]), text.strip())


def split_unit(text: str) -> tuple[str, str]:
    """An uncertainty as a certificate words it, into the rest and its unit, if it has one.

    >>> split_unit("U 0.2%, k 2"), split_unit("u 0.02 K"), split_unit("U 0.05 k 2")
    (('U 0.2, k 2', '%'), ('u 0.02', 'K'), ('U 0.05 k 2', ''))
    """
    text = _in_english(text)
    found = re.fullmatch(rf"(\D*{_FIGURE}) *([^\d\s.,;][^\s,;]*)(.*)", text)
    # A last K may be a coverage factor that lacks its number.
    if not found or _UNCERTAINTY.fullmatch(text) or re.fullmatch(r"U.*\d *[Kk]", found[0]):
        return text, ""
    return (found[1] + found[3], found[2]) if parse_any_unit(found[2]) else (text, "")


def parse_uncertainty(text: str) -> Uncertainty:
    """An uncertainty without its unit. A bare figure is refused, since it could be any form.

    >>> [parse_uncertainty(text).standard(0) for text in ("U 0,05, k 2", "u 0.02", "±1.5 normal")]
    [0.025, 0.02, 0.5]
    """
    match = _UNCERTAINTY.fullmatch(_in_english(text))
    refusal = InputError(
        gettext(
            "{text} is not like U 0.05, k 2 (expanded), u 0.02 (standard) or limit 0.1,"
            " rectangular",
            text=quoted(text),
        )
    )
    if not match:
        raise refusal
    stated: dict[str, Any] = {
        name: parse_number(match[name]) for name in ("amount", "k", "dof") if match[name]
    }
    match match["form"], match["k"], match["distribution"]:
        case "u", None, None:
            stated["form"] = "u"
        case ("U", _, None) | (None | "±", str(), None):
            stated["form"] = "expanded"
        case ("limit", None, distribution) | (None | "±", None, str(distribution)):
            stated |= {"form": "limit", "distribution": distribution or "rectangular"}
        case _:
            raise refusal
    try:
        return Uncertainty(relative=bool(match["relative"]), **stated)
    except ValueError:
        raise InputError(
            gettext("{text} needs k above 0 and dof of 1 or more", text=quoted(text))
        ) from None


def show_uncertainty(uncertainty: Uncertainty) -> str:
    stated = uncertainty.to_table()
    symbol = "U" if uncertainty.form == "expanded" else uncertainty.form
    parts = [f"{symbol} {show_number(uncertainty.amount)}"]
    if "k" in stated:
        parts.append(f"k {show_number(uncertainty.k)}")
    if "distribution" in stated:
        parts.append(stated["distribution"])
    if "dof" in stated:
        parts.append(f"dof {show_number(uncertainty.dof)}")
    if uncertainty.relative:
        parts.append("relative")
    return ", ".join(parts)


@dataclass(frozen=True)
class Sensor:
    """`unit` is that of a reply that has none. Every other figure comes with its own unit."""

    instrument: str
    channel: str
    unit: str | None = None
    certificate: str = ""
    issuer: str = ""
    due: date | None = None
    correction: Correction | None = None
    correction_unit: str | None = None
    uncertainty: Uncertainty | None = None
    uncertainty_unit: str | None = None
    # Stable means: within `tolerance`, from lowest to highest, over the last `window` seconds.
    tolerance: float | None = None
    tolerance_unit: str | None = None
    window: float = 5.0

    def __post_init__(self) -> None:
        if self.correction is not None and self.correction_unit is None:
            raise InputError(gettext("the correction needs its unit (1 for a plain number)"))
        if self.tolerance is not None and self.tolerance_unit is None:
            raise InputError(gettext("the tolerance needs its unit (1 for a plain number)"))
        if self.uncertainty and not self.uncertainty.relative and self.uncertainty_unit is None:
            raise InputError(gettext("the uncertainty needs its unit (1 for a plain number)"))

    @property
    def identity(self) -> str:
        """Unique in a rig, so that it can name one source of uncertainty."""
        return f"{self.instrument}/{self.channel}"
