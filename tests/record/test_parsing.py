"""The quick reading of our own layout gives what a whole TOML parser gives."""

import tomllib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldtool.record.parsing import parse

FROZEN = sorted((Path(__file__).parent / "format-1").glob("*.toml"))


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.stem)
def test_stored_sessions(path):
    text = path.read_text("utf-8")
    assert repr(parse(text)) == repr(tomllib.loads(text))


LINES = st.sampled_from(
    [
        *("", "[[event]]", "\n[[event]]", "[event.a]", "[other]", "# a = 1", "event = 1", "]"),
        *("a = 1", "a = 01", "a = -0.0", "b = 1.", "b = 1.5", "b = 1e-05", "b = ١", "ä = 1"),
        *(
            'c = "x"',
            'c = "x" # y',
            r'c = "\""',
            'c = "\x01"',
            'c = """',
            '"""',
            "c = [",
            "c.d = 1",
        ),
        *(f'hash = "{"a" * 64}"', f'hash = "{"a" * 64}" x', "hash = 1"),
        *("t = 2026-03-14 09:30:00-02:30", "t = 2026-02-30 09:30:00+00:00", "d = { a = 1 }"),
    ]
)


@settings(max_examples=400)
@given(
    st.lists(st.lists(LINES, max_size=3), min_size=2, max_size=3),
    st.sampled_from([[], [f'hash = "{"b" * 64}"']]),
)
def test_odd_lines(blocks, last):
    text = "\n\n[[event]]\n".join("\n".join(lines + last) for lines in blocks) + "\n"
    try:
        expected = tomllib.loads(text)
    except ValueError:
        assert isinstance(parse(text), str)
    else:
        assert parse(text) == expected


@pytest.mark.parametrize(
    "odd",
    ["defaults = 1", "defaults.K = 2", 'c = """', "defaults.t = 2026-03-14", "defaults.a = ["],
)
@pytest.mark.parametrize("place", [0, 1, 2, 3])
def test_odd_lines_among_the_defaults(odd, place):
    lines = ["seq = 1", "defaults.K = { value = 1.0 }", 'hash = "x"']
    lines.insert(place, odd)
    text = "format = 1\n\n[[event]]\n" + "\n".join(lines) + "\n"
    try:
        expected = tomllib.loads(text)
    except ValueError:
        assert isinstance(parse(text), str)
    else:
        assert parse(text) == expected


def test_two_sessions_share_no_table():
    text = FROZEN[0].read_text("utf-8")
    parse(text)["event"][0]["defaults"].popitem()[1].clear()
    assert parse(text) == tomllib.loads(text)
