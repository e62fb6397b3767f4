"""A simulated instrument, reached through the same pyserial path as a real one."""

import threading
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Self

from fieldtool.errors import InputError
from fieldtool.instruments.profiles.profile import Mode, Profile
from fieldtool.instruments.simulator.endpoints import open_endpoint
from fieldtool.instruments.simulator.responders import LineResponder, ModbusResponder, Sources

_TICK = 0.05


class Simulator:
    """Runs from when it is made until `close`.

    `values` gives a function for each channel; any other keeps the value of the profile's example.
    They are in the unit that the instrument sends, unless `units` names another for a channel.
    For an instrument with settings of its own, pass its `effective` profile.
    `port` is one to serve on again, as an earlier simulator named it, or a TCP port's number.
    """

    def __init__(
        self,
        profile: Profile,
        values: Sources | None = None,
        *,
        units: Mapping[str, str] | None = None,
        example: str = "",
        serial_number: str = "",
        tcp: bool = False,
        port: str = "",
    ) -> None:
        self._profile = replace(profile, examples=(example,) if example else profile.examples)
        self._responder: LineResponder | ModbusResponder
        if profile.modbus:
            self._responder = ModbusResponder()
            self.attach(profile, values, units=units)
        else:
            self._responder = LineResponder(self._profile, values or {}, units or {}, serial_number)
        self._stop = threading.Event()
        self._print_key = threading.Event()
        self._thread: threading.Thread | None = None
        self._endpoint = open_endpoint(tcp, port)
        self.port = self._endpoint.port
        self._start()

    def attach(
        self,
        profile: Profile,
        values: Sources | None = None,
        *,
        units: Mapping[str, str] | None = None,
    ) -> None:
        """Put another Modbus instrument on this port."""
        if not (profile.modbus and isinstance(self._responder, ModbusResponder)):
            raise InputError("only Modbus instruments can share a port")
        self._responder.attach(profile, values or {}, units or {})

    def press_print(self) -> None:
        self._print_key.set()

    def unplug(self) -> None:
        if self._thread:
            self._stop.set()
            self._thread.join()
            self._thread = None
            self._endpoint.unplug()

    def replug(self) -> None:
        if not self._thread:
            self._endpoint.plug()
            self._start()

    def close(self) -> None:
        self.unplug()
        self._endpoint.remove()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _start(self) -> None:
        self._stop.clear()
        self._thread = threading.Thread(target=self._run, name="simulator", daemon=True)
        self._thread.start()

    def _run(self) -> None:
        streaming = self._profile.mode is Mode.STREAMING
        due = time.monotonic()
        while not self._stop.is_set():
            wait = min(_TICK, max(0, due - time.monotonic())) if streaming else _TICK
            if said := self._responder.answer(self._endpoint.receive(wait)):
                self._endpoint.send(said)
            unasked = self._print_key.is_set() or (streaming and time.monotonic() >= due)
            if unasked and isinstance(self._responder, LineResponder):
                self._print_key.clear()
                due = time.monotonic() + self._profile.interval
                self._endpoint.send(self._responder.reading())
