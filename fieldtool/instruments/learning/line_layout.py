"""A line's layout, worked out from a few lines in which the value is known.

Whatever the lines have in common must be there in every later line. Only what is plainly data may
change: the value, other decimal numbers, dates, times, and whole numbers that were seen to change.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from fieldtool.instruments.learning.display import Display
from fieldtool.instruments.profiles.patterns import UNIT_WORD
from fieldtool.instruments.profiles.weighings import DATE_OR_TIME

_TOKEN = re.compile(
    rf"(?P<date> *(?:{DATE_OR_TIME}))(?![0-9])"
    r"|(?P<decimal> *(?:[+-] *)?[0-9]*\.[0-9]+(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<whole>[0-9]+)|(?P<blank> +)|.",
    re.DOTALL,
)
# At every place where a number can start. A balance may part the sign, and bracket a last digit.
_NUMBER = re.compile(
    r"(?=(?P<digits>(?:[0-9]+(?:[.,][0-9]+)?|\.[0-9]+)(?:\[[0-9]\])?(?:[eE][+-]?[0-9]{1,3})?))"
)
_MARGIN = re.compile(r" *(?:[+-] *)?$")
_UNIT_AFTER = re.compile(rf"[ ,;]*({UNIT_WORD})")
_ANY_DECIMAL = r" *(?:[+-] *)?[0-9]*+\.[0-9]++(?:[eE][+-]?[0-9]++)?"


@dataclass(frozen=True)
class Field:
    """A number in a line, with its sign and the blanks in front."""

    before: str
    text: str
    after: str

    @property
    def line(self) -> str:
        return self.before + self.text + self.after

    @property
    def number(self) -> Decimal:
        return Decimal(re.sub(r"[][ ]", "", self.text).replace(",", "."))

    @property
    def shape(self) -> tuple[object, ...]:
        """Equal for two fields that hold the same place in the same kind of line."""
        return shape_of(self.before), "," in self.text, shape_of(self.after)

    @property
    def word_after(self) -> str:
        return match[1] if (match := _UNIT_AFTER.match(self.after)) else ""


def fields_in(line: str) -> Iterator[Field]:
    """Each way to see a number in a line. A comma may be a decimal mark, or part two numbers."""
    for match in _NUMBER.finditer(line):
        start, digits = match.start(), match["digits"]
        if not _can_start(line[:start], digits):
            continue
        margin = _MARGIN.search(line[:start])
        assert margin, "every part of the pattern is optional"
        for text in dict.fromkeys((digits, digits.partition(",")[0])):
            end = start + len(text)
            if not re.match(r"\.[0-9]", line[end:]):
                yield Field(line[: margin.start()], line[margin.start() : end], line[end:])


def _can_start(before: str, digits: str) -> bool:
    if re.search(r"\.[0-9]*$|[0-9]\[$|[0-9][eE][+-]?[0-9]*$", before):
        return False
    if not before[-1:].isdigit():
        return True
    # The value may touch an address, as in *00011009.6412. Zeros after a sign are padding.
    address = re.search(r"(?<![-+0-9 ,])0[0-9]*[1-9]$", before)
    return bool(address and re.match(r"(?:0|[1-9][0-9]*)\.", digits))


def fields_showing(display: Display, lines: Sequence[str]) -> list[Field]:
    """The fields that the display may be of: those with its very digits, if there are any."""
    fields = [field for line in lines for field in fields_in(line) if display.shows(field.number)]
    equal = [field for field in fields if field.number == display.number]
    # "12,0" may be twelve, or twelve and zero; a display of "12" says which.
    parted = [f for f in equal if "," not in f.text or f.number.same_quantum(display.number)]
    return parted or equal or fields


def shape_of(text: str) -> tuple[str, ...]:
    """Its letters and signs, with only the kind of each number."""
    return tuple(token.lastgroup or token[0] for token in _TOKEN.finditer(text))


def pattern_of(fields: Sequence[Field], channel: str) -> str:
    """The pattern of lines whose fields have one shape.

    >>> print(pattern_of([Field("W:", " 9.5", " g"), Field("W:", " 12.0", " g")], "mass"))
    W:(?P<mass> +(?:[+-] *)?[0-9]++\\.[0-9]{1}) g
    """
    before = common_pattern([field.before for field in fields])
    after = common_pattern([field.after for field in fields])
    return f"{before}(?P<{channel}>{_number_pattern([field.text for field in fields])}){after}"


def common_pattern(texts: Sequence[str]) -> str:
    """The pattern of texts that have one shape."""
    parts = []
    for tokens in zip(*map(_TOKEN.finditer, texts), strict=True):
        kind, first = tokens[0].lastgroup, tokens[0][0]
        if kind == "decimal":
            parts.append(_ANY_DECIMAL)
        elif kind == "date":
            parts.append(" *" + re.sub("[0-9]+", "[0-9]++", _literal(first.strip())))
        elif all(token[0] == first for token in tokens):
            parts.append(_literal(first))
        else:
            parts.append(" +" if kind == "blank" else "[0-9]++")
    return "".join(parts)


def _literal(text: str) -> str:
    return re.sub(r"[][\\.^$*+?(){}|]", r"\\\g<0>", text)


def _number_pattern(texts: Sequence[str]) -> str:
    """A padded field keeps its width, and any other its decimals, so that a lost digit shows."""
    widths = set(map(len, texts))
    padded = any(re.match(r"[ +-]*0[0-9]|[+-]? {2}| [+-]| *[+-] ", text) for text in texts)
    fixed = padded and len(widths) == 1
    mark = "," if "," in texts[0] else r"\."
    places = {len(next(iter(re.findall("[.,]([0-9]+)", text)), "")) for text in texts}
    if places == {0}:
        decimals = ""
    elif 0 in places:
        decimals = f"(?:{mark}[0-9]++)?"
    else:
        decimals = mark + ("[0-9]++" if fixed or len(places) > 1 else f"[0-9]{{{min(places)}}}")
    whole = "[0-9]*+" if any(re.match(r"[ +-]*\.", text) for text in texts) else "[0-9]++"
    bracket = r"(?:\[[0-9]\])?" if any("[" in text for text in texts) else ""
    exponent = "[eE][+-]?[0-9]++" if any(re.search("[eE]", text) for text in texts) else ""
    if exponent and not all(re.search("[eE]", text) for text in texts):
        exponent = f"(?:{exponent})?"
    digits = whole + decimals + bracket + exponent
    if fixed:
        width = min(widths)
        # The look-ahead holds it to the form of a number, and the rest to its width.
        own = "-+ 0-9.," + ("eE" if exponent else "") + (r"\[\]" if bracket else "")
        last = r"[0-9\]]" if bracket else "[0-9]"
        return f"(?= *(?:[+-] *)?{digits})[{own}]{{{width - 1}}}{last}"
    blanks = [text.startswith(" ") for text in texts]
    margin = " +" if all(blanks) else " *" if any(blanks) else ""
    signed = all(re.match(" *[+-]", text) for text in texts) and any("+" in t for t in texts)
    return margin + ("[+-] *" if signed else "(?:[+-] *)?") + digits
