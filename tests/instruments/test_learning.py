"""A layout that is taught reads its own lines rightly, and no other line wrongly."""

import random
from decimal import Decimal

import pytest
from click.testing import CliRunner

from fieldtool.bundled import DEVICES
from fieldtool.cli.device_commands import devices
from fieldtool.errors import InputError
from fieldtool.instruments.acquisition.instrument_reader import read_once
from fieldtool.instruments.learning import Lesson, Listener, learned_path
from fieldtool.instruments.learning.listener import Capture
from fieldtool.instruments.ports import PortSettings
from fieldtool.instruments.profiles import Mode, load_profile, profile_folder
from fieldtool.instruments.profiles.parser import parse_line
from fieldtool.instruments.profiles.profile_file import profile_from
from fieldtool.instruments.protocols.line_framing import Line
from fieldtool.instruments.simulator import Simulator
from fieldtool.instruments.simulator.responders import LineResponder
from tests.instruments.bench import Wire, instrument, meaning
from tests.instruments.published import PUBLISHED
from tests.support import until

SHIPPED = {path.stem: load_profile(path) for path in sorted(DEVICES.glob("*.toml"))}
CHANNELS = [(name, c.name) for name, p in SHIPPED.items() if not p.modbus for c in p.channels]


def capture(text):
    return Capture(tuple(Line(line.encode("latin-1")) for line in text.split("\n")), PortSettings())


def taught(*pairs):
    lesson = Lesson()
    for text, typed in pairs:
        lesson.add(capture(text), typed)
    table = lesson.table("taught", Mode.PRINT)
    del table["format"]
    return profile_from(table, "taught", "taught")


def read(profile, text):
    return [value.value for value in meaning(profile, text).values]


def line_of(profile, values):
    sources = {name: lambda value=value: value for name, value in values.items()}
    return Line(LineResponder(profile, sources, {}, "").reading().rstrip(b"\r\n"))


@pytest.mark.parametrize(("name", "channel"), CHANNELS)
def test_every_shipped_layout_is_learned_and_misreads_no_published_line(name, channel):
    shipped, chance = SHIPPED[name], random.Random(name + channel)

    def sample(lowest):
        """A line in which every channel is new, and what the display shows of the taught one."""
        values = {
            c.name: chance.randint(lowest, chance.choice((999, 9999))) / 10
            for c in shipped.channels
        }
        return line_of(shipped, values), values[channel]

    for seed in range(8):
        lesson = Lesson()
        while lesson.lacking or len(lesson) < 2 + seed % 2:
            line, shown = sample(lowest=1)
            try:
                lesson.add(Capture((line,), PortSettings()), str(shown))
            except InputError as error:
                assert "already known" in str(error)
        assert len(lesson) <= 3
        learned = lesson.save(f"taught-{seed}", Mode.PRINT)
        for line, shown in (sample(lowest=-999) for _ in range(15)):
            assert [value.value for value in parse_line(learned, line).values] == [shown], line
        for owner, text, right in PUBLISHED:
            for value in meaning(learned, text).values:
                # Of a line with several values, the table has the first.
                others = {v.channel: v.value for v in meaning(SHIPPED[owner], text).values}
                assert right is not None and value.value == others.get(channel, right), text


def test_a_taught_balance_refuses_whatever_is_not_its_plain_reading():
    profile = taught(("N     +   250.04 g  ", "250.04"), ("N     +    12.50 g  ", "12,5 g"))
    reply = meaning(profile, "N     -  3491.20 g  ")
    assert (reply.values[0].value, reply.values[0].unit, reply.net) == (-3491.2, "g", True)
    for text in (
        "G     +   250.04 g  ",
        "N     +   250.04    ",
        "N     +   250.04 kg ",
        "N     +   25.04 g  ",
        "N     +   2500.04 g  ",
        "N     +   25 .04 g  ",
        "N     +    25004 g  ",
        "+   250.04 g  ",
    ):
        assert not read(profile, text), text


@pytest.mark.parametrize(
    ("layout", "shown", "later", "expected"),
    [
        ("19.12.26 23:59:58 T={} C", ("20.1", "9.5"), "20.12.26 00:00:03 T=-1.5 C", [-1.5]),
        ("1;{};OK", ("20.1", "9.5"), "2;20.1;OK", []),
        ("1;{};OK", ("20.1", "9.5"), "1;20.1;ER", []),
        ("W {} kg", ("3,491", "0,850"), "W 12,005 kg", [12.005]),
        ("7,{},0", ("1200", "85"), "7,930,0", [930]),
        ("{{x}}[{}]", ("1.5", "2.5"), "{x}[3.5]", [3.5]),
    ],
)
def test_other_layouts(layout, shown, later, expected):
    assert read(taught(*((layout.format(value), value) for value in shown)), later) == expected


def test_a_stream_that_was_still_changing_is_refused_at_once():
    with pytest.raises(InputError, match="cannot be told apart"):
        Lesson().add(capture("21:39:39 W: 250.04 g\n21:39:40 W: 12.50 g"), "12.50")


def test_a_display_may_show_fewer_digits():
    profile = taught(("*00011009.6412", "1009.64 hPa"), ("*0001998.0088", "998.01"))
    assert read(profile, "*00011013.2500") == [1013.25]


def test_gross_and_net_must_be_seen_to_differ():
    def printout(gross, tare):
        return f"G {gross:8.1f} g\nT {tare:8.1f} g\nN {gross - tare:8.1f} g"

    lesson = Lesson()
    for gross in (100, 200):
        lesson.add(capture(printout(gross, 0)), str(gross))
    assert "set a tare" in lesson.lacking
    lesson.add(capture(printout(300, 50)), "250")
    lesson.save("printer", Mode.PRINT)
    with Wire(lambda command: printout(4341, 850).encode() + b"\n") as wire:
        reply = read_once(instrument("printer", wire.port, poll="P\n"), 20)
    assert (reply.values[0].value, reply.net) == (3491, True)


@pytest.mark.parametrize(
    ("text", "typed", "complaint"),
    [
        ("ST,+00250.04  g", "250.04", "already known"),
        ("ST,+01013.25  g", "13.25", "not in what arrived"),
        ("ST,-00012.50  g", "12.50", "not in what arrived"),
        ("US,+00012.50  g", "12.50", "laid out unlike"),
        ("ST,+00012.50  g", "12.50 kg", "cannot both be its unit"),
        ("ST,+00012.50  g\nST,+00099.00  g", "12.50", "cannot be told apart"),
        ("ST,+00012.50  g", "twelve", "not a number"),
    ],
)
def test_a_value_that_would_mislead_is_not_taken(text, typed, complaint):
    lesson = Lesson()
    lesson.add(capture("ST,+00250.04  g"), "250.04")
    with pytest.raises(InputError, match=complaint):
        lesson.add(capture(text), typed)
    assert len(lesson) == 1


@pytest.mark.parametrize("name", ["kern", "KERN", "../up", ""])
def test_no_profile_is_replaced(name):
    with pytest.raises(InputError, match="name"):
        learned_path(name)


def test_the_port_settings_are_found_by_listening_and_nothing_is_sent():
    termios = pytest.importorskip("termios")
    odd = bytes(b | (b.bit_count() + 1) % 2 << 7 for b in b"+   250.04 g  \r\n")

    def stream():
        """A pseudo-terminal keeps the baud rate, but strips no parity bit."""
        right = termios.tcgetattr(wire._far)[4] == termios.B2400
        seven = "7O1" in listener.status
        wire.write([(b"+   250.04 g  \r\n" if seven else odd) if right else b"\xf8\x80\x1e", 0.4])
        return listener.capture

    with Wire() as wire, Listener(wire.port) as listener:
        assert str(until(stream).port_settings) == "2400 7O1"
    assert wire.commands == []


def learn(port, typed, *options):
    return CliRunner().invoke(devices, ["learn", "mine", port, *options], input=typed)


def test_the_command_teaches_a_polled_instrument_with_an_echo_and_a_prompt():
    values = iter((1009.64, 998.5))
    with Simulator(SHIPPED["vaisala-ptb"], {"pressure": lambda: next(values, 1020.3)}) as simulator:
        result = learn(simulator.port, "y\n1009.64\n998,5 hPa\n\n", "--poll", r"SEND\r")
        assert result.exit_code == 0, result.stderr
        assert "|P= 1009.64 hPa|" in result.stderr
        assert result.stdout.strip() == str(profile_folder() / "mine.toml")
        shown = CliRunner().invoke(devices, ["read", "mine", simulator.port, "--timeout", "20"])
    assert shown.stdout == "pressure 1020.3 hPa\n"
    assert [Decimal(line.split()[1]) for line in load_profile("mine").examples] == [
        Decimal("1009.64"),
        Decimal("998.5"),
    ]


def test_a_poll_that_is_not_confirmed_is_not_sent():
    with Wire() as wire:
        result = learn(wire.port, "\n", "--poll", r"T\r")
    assert "nothing was sent" in str(result.exception) and wire.commands == []
