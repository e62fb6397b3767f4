"""A terminal's bytes become the same keys however they are cut up."""

import sys
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldtool.tui.keys import Splitter, understood

PIECES = [
    "1",
    ",",
    "\r",
    "\x1b[A",
    "\x1bOP",
    "\x1b[57412u",
    "\x1b[15~",
    "\x1b[200~1\t\x1b\n\x1b[201~",
]


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=8), st.lists(st.integers(0, 40), max_size=6))
def test_cuts_of_a_third_of_a_second_change_nothing(pieces, cuts):
    sent, splitter, found = "".join(pieces), Splitter(), []
    edges = sorted({0, len(sent), *(cut for cut in cuts if cut < len(sent))})
    for step, (start, end) in enumerate(pairwise(edges)):
        found += [*splitter.feed("", step / 3), *splitter.feed(sent[start:end], step / 3)]
    assert found == pieces


@pytest.mark.parametrize("after", ["\r", ".5", "\x7f", "\x1b[A", "1" * 50])
def test_an_escape_is_kept_whatever_follows_it_at_once(after):
    first, *rest = Splitter().feed("\x1b" + after, 0)
    assert (first, "".join(rest)) == ("\x1b", after)


def test_an_escape_alone_is_given_up_after_a_wait():
    splitter = Splitter()
    assert [[*splitter.feed(sent, now)] for sent, now in (("\x1b", 0), ("", 1))] == [[], ["\x1b"]]


@pytest.mark.skipif(sys.platform == "win32", reason="the POSIX driver")
@pytest.mark.parametrize("form", ["{0}", "\x1b[{1}u", "\x1b[{1};;{1}u"])
def test_every_character_arrives_as_itself_in_every_protocol(form):
    from fieldtool.tui.driver import events_of

    characters = [*map(chr, range(32, 127)), *"°³µ±−№юЯїß"]
    arrived = [
        key.character
        for character in characters
        for event in events_of(form.format(character, ord(character)))
        for key in understood(event)
    ]
    assert arrived == characters
