from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldtool.entry.dates import parse_date
from fieldtool.errors import InputError


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-14",
        "2026/3/14",
        "20260314",
        "2026-03-14T09:30:00",
        "14.03.2026",
        "14.03.26",
        "14/03/2026",
        "3/14/2026 9:30",
        "14 Mar 2026",
        "14-Mar-26",
        "March 14th, 2026",
        "14 березня 2026 р.",
        "14 марта 2026",
    ],
)
def test_spellings(text):
    assert parse_date(text) == date(2026, 3, 14)


def test_two_meanings_are_both_named():
    with pytest.raises(InputError, match="could be 2026-03-04 or 2026-04-03"):
        parse_date("03/04/2026")


@pytest.mark.parametrize("text", ["", "soon", "2026-02-30", "March 2026", "46095", "1826-03-14"])
def test_refusals(text):
    with pytest.raises(InputError, match="not a date"):
        parse_date(text)


@given(st.text() | st.text("0123456789./- mar", max_size=14))
def test_any_text_is_read_or_refused(text):
    with suppress(InputError):
        assert 1950 <= parse_date(text).year < 2200
