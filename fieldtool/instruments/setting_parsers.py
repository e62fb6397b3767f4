"""Small parsers for settings, whether typed in a form, given as an option or read from a file."""

import re
from collections.abc import Callable, Iterable
from typing import TypeVar

from fieldtool.entry.numbers import parse_number
from fieldtool.errors import InputError
from fieldtool.text import quoted

Word = TypeVar("Word", bound=str)

_ESCAPES = {"r": "\r", "n": "\n", "t": "\t", "e": "\x1b", "\\": "\\"}


def one_of(choices: Iterable[Word]) -> Callable[[str], Word]:
    by_folded = {choice.casefold(): choice for choice in choices}

    def parse(text: str) -> Word:
        if (choice := by_folded.get(text.strip().casefold())) is None:
            raise InputError(f"{quoted(text)} is not one of {', '.join(by_folded.values())}")
        return choice

    return parse


def parse_yes_or_no(text: str) -> bool:
    """A file may have TOML's own words for them."""
    return one_of(("yes", "no", "true", "false"))(text) in ("yes", "true")


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    """Decimal, or hexadecimal after 0x as Modbus manuals write it."""

    def parse(text: str) -> int:
        digits = text.strip().lower()
        if re.fullmatch(r"[0-9]{1,9}|0x[0-9a-f]{1,8}", digits):
            number = int(digits, 16 if "x" in digits else 10)
            if lowest <= number <= highest:
                return number
        raise InputError(f"{quoted(text)} is not a whole number from {lowest} to {highest}")

    return parse


def seconds(lowest: float, highest: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        number = parse_number(text.strip().removesuffix("s"))
        if not lowest <= number <= highest:
            raise InputError(f"{quoted(text)} is not from {lowest:g} to {highest:g} seconds")
        return number

    return parse


def show_number(number: float) -> str:
    """Every digit, so that saving a rig never rounds a certificate's figure."""
    return repr(float(number)).removesuffix(".0")


def parse_command(text: str) -> str:
    r"""A command with its control characters spelled out.

    >>> parse_command(r"\eP\x0d\n")
    '\x1bP\r\n'
    """

    def unescape(match: re.Match[str]) -> str:
        code = match[1]
        if len(code) == 3:
            return chr(int(code[1:], 16))
        if code not in _ESCAPES:
            raise InputError(rf"\{code} is not one of \r, \n, \t, \e, \\ and \x00 to \xff")
        return _ESCAPES[code]

    return sendable(re.sub(r"\\(x[0-9a-fA-F]{2}|.?)", unescape, text))


def show_command(command: str) -> str:
    return command.encode("unicode_escape").decode()


def sendable(command: str) -> str:
    if any(character > "\xff" for character in command):
        raise InputError(f"{quoted(command)} cannot be sent as bytes; check the keyboard layout")
    return command
