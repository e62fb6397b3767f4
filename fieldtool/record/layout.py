"""How events are laid out as TOML: one key a line, and the hash last."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import tomli_w


def file_content(header: Mapping[str, Any], events: Iterable[Mapping[str, Any]]) -> bytes:
    return (header_text(header) + "".join(map(event_text, events))).encode()


def header_text(header: Mapping[str, Any]) -> str:
    warning = "# A fieldtool session. Any edit breaks its hash chain: use `fieldtool amend`.\n"
    return warning + "".join(_lines(header))


def event_text(event: Mapping[str, Any]) -> str:
    return "\n[[event]]\n" + "".join(_lines(event))


def _lines(table: Mapping[str, Any]) -> list[str]:
    # No sub-tables: they would come after the hash, and a cut write could then pass for whole.
    lines = []
    for key, value in table.items():
        if isinstance(value, dict) and any(isinstance(item, dict) for item in value.values()):
            lines += [f"{key}.{_key(name)} = {_inline(item)}\n" for name, item in value.items()]
        elif isinstance(value, list) and value:
            lines += [f"{key} = [\n", *(f"  {_inline(item)},\n" for item in value), "]\n"]
        else:
            lines.append(f"{key} = {_inline(value)}\n")
    return lines


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _inline(name)


def _inline(value: Any) -> str:
    # Most values need no escaping, and a large import writes many of them.
    if type(value) in (int, float):
        return repr(value)
    if isinstance(value, str) and value.isprintable() and '"' not in value and "\\" not in value:
        return f'"{value}"'
    if isinstance(value, dict):
        pairs = ", ".join(f"{_key(key)} = {_inline(item)}" for key, item in value.items())
        return f"{{ {pairs} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    text = tomli_w.dumps({"v": value}).removeprefix("v = ").removesuffix("\n")
    if text.isprintable():
        return text
    # TOML allows these raw, but they could steer the terminal of whoever prints the file.
    return "".join(
        character if character.isprintable() else _escape(character) for character in text
    )


def _escape(character: str) -> str:
    code = ord(character)
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"


def encoded(text: str, encoding: str, newline: str) -> bytes:
    """`text` in a file's own encoding and line ends. What a code page lacks is escaped."""
    if encoding.startswith("cp"):
        text = "".join(c if c.encode(encoding, "ignore") else _escape(c) for c in text)
    return text.replace("\n", newline).encode(encoding)
