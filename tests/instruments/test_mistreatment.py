"""Replies that are cut, joined and delayed at random never give a value that was not sent."""

import itertools
import random
from contextlib import ExitStack

from hypothesis import given, seed, settings
from hypothesis import strategies as st

from fieldtool.instruments.profiles import Mode
from fieldtool.instruments.protocols.line_framing import Framer
from tests.instruments.bench import Wire, instrument, station_for
from tests.support import until

TIMEOUT = 0.1
# Bare numbers are the hard case: nearly any piece of one is a number too.
LAYOUTS = {
    "generic-line": "{:.2f}\r\n",
    "druck-pace": ":SENS:PRES {:.2f}\r\n",
    "and-standard": "ST,+{:08.2f}  g\r\n",
    "kern": "{:12.2f} g  \r\n",
    "ohaus": "{:11.2f} g\r\n",
}


@seed(4)
@settings(max_examples=150, deadline=None, database=None)
@given(st.lists(st.tuples(st.integers(1, 12), st.booleans()), max_size=40), st.integers(0, 8))
def test_the_framer_passes_only_whole_lines(steps, joined_at):
    sent = [b"%d.25" % number for number in range(1000, 1060)]
    stream = b"\r\n".join(sent)[joined_at:]
    framer, whole = Framer(), []
    framer.distrust()
    for size, timed_out in steps:
        whole += [line.data for line in framer.feed(stream[:size]) if line.whole]
        stream = stream[size:]
        if timed_out:
            framer.abandon()
    assert set(whole) <= set(sent)
    assert whole == sorted(set(whole))


class Unreliable:
    """Its nth reading is 1000.25 + n. Every sixth is mistreated."""

    def __init__(self, layout, chance):
        self.count = 0
        self._layout = layout
        self._chance = chance
        self._kinds = itertools.cycle(chance.sample(range(4), 4))

    def __call__(self, command):
        self.count += 1
        line = self._layout.format(1000.25 + self.count).encode()
        cut = self._chance.randrange(1, len(line) - 2)
        if self.count % 6:
            return [line[:cut], self._chance.uniform(0, 0.005), line[cut:]]
        return [
            [line[:cut], 1.5 * TIMEOUT, line[cut:]],
            [1.5 * TIMEOUT, line],
            [line[:cut]],
            [line[:cut] + line + line],
        ][next(self._kinds)]


def test_a_station_never_offers_a_wrong_value():
    taken = {name: set() for name in LAYOUTS}
    with ExitStack() as stack:
        benches = {}
        for name, layout in LAYOUTS.items():
            far_end = Unreliable(layout, random.Random(name))
            wire = stack.enter_context(Wire(far_end))
            device = instrument(name, wire.port, mode=Mode.POLLED, poll="R\n", timeout=TIMEOUT)
            benches[name] = far_end, stack.enter_context(station_for(device, unit="g"))

        def watch():
            for name, (_, station) in benches.items():
                if (live := station.live("x", "g")).ready:
                    taken[name].add(live.value)
            return all(end.count > 36 and taken[name] for name, (end, _) in benches.items())

        until(watch)
    for name, (far_end, _) in benches.items():
        assert taken[name] <= {1000.25 + n for n in range(1, far_end.count + 1)}, name
