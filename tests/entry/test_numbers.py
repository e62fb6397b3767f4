from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldtool.entry.numbers import parse_duration, parse_number, split_number
from fieldtool.errors import InputError


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("0,5", 0.5),
        (".5", 0.5),
        ("5.", 5),
        ("+5", 5),
        ("−5", -5),
        ("- 0,25", -0.25),
        ("1 013.2", 1013.2),
        ("1\u00a0013,2", 1013.2),
        ("1\u202f013,2", 1013.2),
        ("1'013.2", 1013.2),
        ("1,013.2", 1013.2),
        ("1.013,2", 1013.2),
        ("3,378,700", 3378700),
        ("3.378.700", 3378700),
        ("0,125", 0.125),
        ("1013,250", 1013.25),
        ("3.500", 3.5),
        ("0.123 456", 0.123456),
        ("1,5E-3", 0.0015),
        ("2.5×10^3", 2500),
    ],
)
def test_spellings(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize(
    "text",
    [
        "",
        "-",
        "nan",
        "inf",
        "1e999",
        "1..2",
        "1,2,3",
        "12 34",
        "1_000",
        "0x10",
        "5-",
        "½",
        "9" * 99,
    ],
)
def test_refusals(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_a_comma_before_three_digits_needs_a_known_mark():
    with pytest.raises(InputError, match=r"could be 3\.500 or 3500"):
        parse_number("3,500")
    assert [parse_number("3,500", mark) for mark in ",."] == [3.5, 3500]
    assert [parse_number("3.500", mark) for mark in ",."] == [3500, 3.5]


def test_durations():
    assert parse_duration("1:31,02") == Decimal("91.02")
    assert parse_duration("1:02:03") == 3723
    assert [parse_duration(text) for text in ("1:61", "1:5", "91", "1:61:00")] == [None] * 4


@given(
    st.decimals(-(10**9), 10**9, places=4),
    st.sampled_from([(".", ""), (".", ","), (".", " "), (".", "'"), (",", "."), (",", "\u00a0")]),
)
def test_any_number_in_any_convention_reads_back(number, convention):
    mark, group = convention
    text = f"{number:,f}".translate({ord("."): mark, ord(","): group})
    assert split_number(text) == split_number(text, mark) == ([number], "")


@given(st.text() | st.text("0123456789.,' eE+-−:×^", max_size=14))
def test_any_text_is_read_or_refused(text):
    try:
        meanings, _ = split_number(text)
    except InputError:
        return
    assert 1 <= len(meanings) <= 2
    assert all(abs(meaning) < 1e120 for meaning in meanings)
