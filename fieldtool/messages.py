"""Whole sentences with named arguments, put into words where they are shown.

A `Message` is a string: the English that a command prints, and that a record or JSON holds. It also
keeps what it was made from, so that `worded` can give it to any `Reader`. Slicing it, adding to it
or putting it in an f-string leaves only that English, so messages are combined by the functions
here.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path
from typing import Any, NamedTuple, Self

LANGUAGES = ("en", "uk")
CATALOGUES = Path(__file__).with_name("locale")
# A quantity's name in a template, such as <q_min>.
NAME = re.compile(r"<(\w+)>")
UNIT_PART = re.compile(r"[A-Za-zµΩ]+(?:2O)?")
_DECIMAL_POINT = re.compile(r"(?<=\d)\.(?=\d)")
_KEPT = (str, int, float, Decimal, date)
_DECIMAL_COMMA = re.compile(r"\d,\d")


class Reader(NamedTuple):
    language: str = "en"
    # The label of a quantity or a result, by its name. A command's reader gets the name itself.
    label: Callable[[str], str] | None = None
    on_screen: bool = False


_OF_A_COMMAND = Reader()


class Message(str):
    __slots__ = ("_parts", "_say", "_worded")
    _say: Callable[..., str]
    _parts: tuple[Any, ...]
    _worded: tuple[Reader, str] | None

    def __new__(cls, say: Callable[..., str], *parts: Any) -> Self:
        """`say(reader, *parts)` gives its words. It must be a module's own function, to pickle."""
        self = super().__new__(cls, say(_OF_A_COMMAND, *parts))
        self._say, self._parts, self._worded = say, parts, None
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self._say, *self._parts)

    def __str__(self) -> str:
        # So that the `str` of an error is still the message that it was raised with.
        return self


def worded(text: str, reader: Reader) -> str:
    """Plain text, such as a user's, stays as it is."""
    if not isinstance(text, Message):
        return text
    if reader is _OF_A_COMMAND:
        return str.__str__(text)
    kept = text._worded
    if kept is None or kept[0] is not reader:
        kept = text._worded = reader, text._say(reader, *text._parts)
    return kept[1]


def is_installed(language: str) -> bool:
    """A catalogue is compiled as the package is installed, so a bare clone has none."""
    return language == "en" or (CATALOGUES / f"{language}.mo").is_file()


@cache
def _catalogue(language: str) -> NullTranslations:
    if language == "en" or not is_installed(language):
        return NullTranslations()
    with (CATALOGUES / f"{language}.mo").open("rb") as file:
        return GNUTranslations(file)


def gettext(template: str, /, **arguments: object) -> str:
    """Numbers and dates among the arguments are written as the reader's language writes them.

    >>> message = gettext("enter <q_min>, such as {flow:g}", flow=0.04)
    >>> message, worded(message, Reader("en", {"q_min": "Qmin"}.__getitem__))
    ('enter q_min, such as 0.04', 'enter Qmin, such as 0.04')
    """
    return Message(_sentence, None, template, _fixed(arguments))


def pgettext(context: str, template: str, /, **arguments: object) -> str:
    """For English that has two meanings, or that needs another gender elsewhere."""
    return Message(_sentence, context, template, _fixed(arguments))


def ngettext(singular: str, plural: str, count: int, /, **arguments: object) -> str:
    """The templates have the count as `{n}`."""
    return Message(_counted, singular, plural, _fixed(arguments) | {"n": count})


def _fixed(arguments: dict[str, object]) -> dict[str, object]:
    """An error, a path or a scope is kept as its text, which cannot change before it is shown."""
    for name, value in arguments.items():
        if not isinstance(value, _KEPT):
            arguments[name] = str(value)
    return arguments


def _sentence(reader: Reader, context: str | None, template: str, values: Mapping[str, Any]) -> str:
    if reader.language != "en":
        catalogue = _catalogue(reader.language)
        template = catalogue.pgettext(context, template) if context else catalogue.gettext(template)
    return _filled(reader, template, values)


def _counted(reader: Reader, singular: str, plural: str, values: Mapping[str, Any]) -> str:
    template = _catalogue(reader.language).ngettext(singular, plural, values["n"])
    return _filled(reader, template, values)


def _filled(reader: Reader, template: str, values: Mapping[str, Any]) -> str:
    if "<" in template:
        template = NAME.sub(lambda found: _name(reader, found[1]), template)
    if not values:
        return template
    if reader is _OF_A_COMMAND:
        return template.format_map(values)
    return template.format_map({name: _Argument(reader, value) for name, value in values.items()})


class _Argument(NamedTuple):
    reader: Reader
    value: object

    def __format__(self, spec: str) -> str:
        return _shown(self.reader, self.value, spec)


def shown(value: object, spec: str = "") -> str:
    """A number or a date by itself, with a format as in an f-string."""
    return Message(_shown, value, spec)


def _shown(reader: Reader, value: object, spec: str) -> str:
    if isinstance(value, int | float | Decimal):
        return _figure(reader, format(value, spec))
    if not isinstance(value, date):
        return format(worded(str(value), reader), spec)
    if reader.language == "en":
        return format(value, spec)
    usual = "%Y-%m-%d %H:%M:%S %z" if isinstance(value, datetime) else "%Y-%m-%d"
    return format(value, (spec or usual).replace("%Y-%m-%d", "%d.%m.%Y")).rstrip()


def figure(digits: str) -> str:
    """Figures that are already rounded. Only their decimal mark changes, and no digit."""
    return Message(_figure, digits)


def _figure(reader: Reader, digits: str) -> str:
    digits = worded(digits, reader)
    return digits if reader.language == "en" else _DECIMAL_POINT.sub(",", digits)


def unit_symbol(symbol: str) -> str:
    return Message(_unit_symbol, symbol)


def _unit_symbol(reader: Reader, symbol: str) -> str:
    if reader.language == "en":
        return symbol
    catalogue = _catalogue(reader.language)
    return UNIT_PART.sub(lambda part: catalogue.pgettext("unit", part[0]), symbol)


def named(name: str) -> str:
    """A quantity or a result: by its name in a command, and by its label anywhere else."""
    return Message(_name, name)


def _name(reader: Reader, name: str) -> str:
    return worded(reader.label(name), reader) if reader.label else name


def formula(*lines: str) -> str:
    """Symbols, figures and <names>, which need no translation. A label stands in brackets.

    >>> line = formula("<flow> = 3.6 V / t")
    >>> line, worded(line, Reader("uk", {"flow": "Витрата"}.__getitem__))
    ('flow = 3.6 V / t', '[Витрата] = 3,6 V / t')
    """
    return Message(_formula, "\n".join(lines))


def _formula(reader: Reader, text: str) -> str:
    form = "[{}]" if reader.label else "{}"
    return NAME.sub(lambda name: form.format(_name(reader, name[1]).strip()), _figure(reader, text))


def recorded(words: str, context: str | None = None) -> str:
    """The tool's own words as a file holds them, such as a choice, a verdict or a usual reason."""
    return words if isinstance(words, Message) else Message(_recorded, context, words)


def _recorded(reader: Reader, context: str | None, words: str) -> str:
    catalogue = _catalogue(reader.language)
    if not words:
        return words
    return catalogue.pgettext(context, words) if context else catalogue.gettext(words)


def as_recorded(words: str, *sentences: str) -> str:
    """A record holds a sentence only in English. If it is one of `sentences`, which are made anew
    from the event's other keys, then it can be said in any language."""
    return next((each for each in sentences if each == words), None) or recorded(words)


def joined(separator: str, parts: Iterable[str | None]) -> str:
    """Of sentences, clauses or figures that each stand alone. Empty ones are left out."""
    return Message(_joined, separator, tuple(part for part in parts if part))


def _joined(reader: Reader, separator: str, parts: tuple[str, ...]) -> str:
    words = [each for part in parts if (each := worded(part, reader))]
    if separator == ", " and reader.language != "en" and any(map(_DECIMAL_COMMA.search, words)):
        separator = "; "
    return separator.join(words)


def listed(items: Iterable[str | None]) -> str:
    """With commas; or with semicolons, where a figure has a decimal comma."""
    return joined(", ", items)


def capitalised(words: str) -> str:
    return Message(_capitalised, words)


def _capitalised(reader: Reader, words: str) -> str:
    text = worded(words, reader)
    return text[:1].upper() + text[1:]


def lowered(label: str) -> str:
    """A label inside a sentence."""
    return Message(_lowered, label)


def _lowered(reader: Reader, label: str) -> str:
    return worded(label, reader).lower()


def in_capitals(words: str) -> str:
    return Message(_in_capitals, words)


def _in_capitals(reader: Reader, words: str) -> str:
    return worded(words, reader).upper()


def to_a_command(words: str, to_others: str) -> str:
    """For a record's English that cannot be made anew, and what the screen and pages say for it."""
    return Message(_to_a_command, words, to_others)


def _to_a_command(reader: Reader, words: str, to_others: str) -> str:
    return worded(words if reader == _OF_A_COMMAND else to_others, reader)


def off_screen(words: str, on_screen: str = "") -> str:
    """What only a command or a page needs, such as an event's number; and the screen's words."""
    return Message(_off_screen, words, on_screen)


def _off_screen(reader: Reader, words: str, on_screen: str) -> str:
    return worded(on_screen if reader.on_screen else words, reader)
