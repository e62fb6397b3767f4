"""The far end of a real pseudo-terminal, scripted byte by byte, and waiting on conditions."""

import os
import select
import threading

import pytest

from fieldtool.instruments.acquisition import Station
from fieldtool.instruments.profiles import load_profile
from fieldtool.instruments.profiles.weighings import parse_reply
from fieldtool.instruments.protocols.line_framing import Line
from fieldtool.instruments.rig import Binding, Instrument, Rig, Sensor
from tests.support import until


def live_when(station, unit, condition, quantity="x"):
    return until(lambda: condition(live := station.live(quantity, unit)) and live)


def ready(station, unit, quantity="x"):
    return live_when(station, unit, lambda live: live.ready, quantity)


def refused(station, unit, fault):
    return live_when(station, unit, lambda live: live.fault == fault)


def instrument(profile, port="nowhere", name="device", **settings):
    return Instrument(name, load_profile(profile), port, **{"interval": 0.02, **settings})


def station_for(device, **sensor):
    """A station whose quantity `x` is the instrument's first channel."""
    binding = Binding(Sensor(device.name, device.channels[0].name, **sensor), ("x",))
    return Station(Rig((device,), (binding,)))


def meaning(profile, text):
    return parse_reply(profile, [Line(line.encode("latin-1")) for line in text.split("\n")])


class Wire:
    """Answers each command with `respond(command)`: bytes, or bytes and pauses in turn."""

    def __init__(self, respond=lambda command: b""):
        tty = pytest.importorskip("tty")
        self.respond = respond
        self.commands = []
        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        self.port = os.ttyname(self._far)
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)

    def write(self, script):
        for step in [script] if isinstance(script, bytes) else script:
            if isinstance(step, bytes):
                os.write(self._near, step)
            else:
                self._stop.wait(step)

    def _serve(self):
        while not self._stop.is_set():
            if select.select([self._near], [], [], 0.02)[0]:
                self.commands.append(os.read(self._near, 4096))
                self.write(self.respond(self.commands[-1]))

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *error):
        self._stop.set()
        self._thread.join()
        os.close(self._near)
        os.close(self._far)
