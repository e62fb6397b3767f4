"""The thread of one port: it opens the port, reads its instruments in turn, and reconnects."""

import threading
import time
from collections import deque
from contextlib import closing, suppress
from dataclasses import replace

from fieldtool.instruments.acquisition.drivers import Driver, start_driver
from fieldtool.instruments.acquisition.monitor import Monitor, Sample
from fieldtool.instruments.ports.connection import Connection, StoppedError
from fieldtool.instruments.profiles.profile import Mode, Profile
from fieldtool.instruments.replies import LOSSES, Fault, FaultError, Reply
from fieldtool.instruments.rig.instrument import Instrument

_RETRY = 0.5
_SILENCES_BEFORE_REOPENING = 5
_REMEMBERED_LENGTHS = 8


def read_once(instrument: Instrument, wait: float) -> Reply:
    """Open the port, take one reply within `wait` seconds, and close it."""
    profile = instrument.effective
    try:
        connection = Connection(instrument.port, profile.port_settings, threading.Event())
        with closing(connection):
            driver = start_driver(connection, profile, lambda direction, text: None, set())
            reply = driver.next_reply(wait)
            if reply.values:
                # The value stands even if the port goes before it tells the unit.
                with suppress(FaultError):
                    return reply.assuming(_ask_unit(driver, profile))
            return reply
    except FaultError as error:
        return error.reply()


def patience(instrument: Instrument) -> float:
    """How long to wait for one reply before calling the instrument silent."""
    profile = instrument.effective
    return profile.timeout + (0 if profile.mode is Mode.POLLED else instrument.lifetime)


def _ask_unit(driver: Driver, profile: Profile) -> str | None:
    code = driver.ask(profile.unit_query) if profile.unit_query else None
    return profile.units.get(code or "")


class PortThread(threading.Thread):
    """A daemon, because a TCP connect cannot be interrupted and must not hold up an exit."""

    def __init__(self, monitors: list[Monitor], stop: threading.Event) -> None:
        self._instrument = monitors[0].instrument
        super().__init__(name=f"port {self._instrument.port}", daemon=True)
        self._readers = [_Reader(monitor) for monitor in monitors]
        self._stopping = stop
        self._overdue: set[int] = set()

    def run(self) -> None:
        port, settings = self._instrument.port, self._instrument.effective.port_settings
        while not self._stopping.is_set():
            try:
                with closing(Connection(port, settings, self._stopping)) as connection:
                    self._serve(connection)
            except StoppedError:
                return
            except Exception as error:
                self._withdraw(error)
            self._stopping.wait(_RETRY)

    def _serve(self, connection: Connection) -> None:
        try:
            for reader in self._readers:
                reader.begin(connection, self._overdue)
            while not self._presumed_dead():
                reader = min(self._readers, key=lambda reader: reader.due)
                if self._stopping.wait(max(0, reader.due - time.monotonic())):
                    return
                reader.read()
        except FaultError as error:
            # Here and not only in `run`, because closing a port can take seconds.
            self._withdraw(error)

    def _presumed_dead(self) -> bool:
        """A network peer that loses power never closes its connection: it only falls silent."""
        silences = min(reader.silences for reader in self._readers)
        return "://" in self._instrument.port and silences >= _SILENCES_BEFORE_REOPENING

    def _withdraw(self, error: Exception) -> None:
        if not isinstance(error, FaultError):
            # Drivers raise more than pyserial documents, and a dead thread would never reconnect.
            error = FaultError(Fault.DISCONNECTED, f"the port failed ({error!r}); plug it in again")
        for reader in self._readers:
            reader.monitor.publish(Sample(error.reply()))


class _Reader:
    """One instrument's turn on the port, with the checks that span several replies."""

    _driver: Driver

    def __init__(self, monitor: Monitor) -> None:
        self.monitor = monitor
        self.due = 0.0
        self.silences = 0
        self._profile = monitor.instrument.effective
        self._introduced = False
        self._answers_identity = False
        self._unit: str | None = None
        self._lengths: deque[int] = deque(maxlen=_REMEMBERED_LENGTHS)

    def begin(self, connection: Connection, overdue: set[int]) -> None:
        self._driver = start_driver(connection, self._profile, self.monitor.log, overdue)
        self._forget()
        if not self.silences or self._profile.mode is Mode.PRINT:
            self._await_reply()
        self.due, self.silences = 0.0, 0

    def read(self) -> None:
        started = time.monotonic()
        try:
            sample = self._next_sample()
        except FaultError as error:
            if error.fault not in (Fault.SILENT, Fault.WRONG_INSTRUMENT):
                raise
            sample = Sample(error.reply())
        fault = sample.reply.fault
        self.silences = self.silences + 1 if fault is Fault.SILENT else 0
        if fault is Fault.SILENT and self._profile.mode is Mode.PRINT:
            return
        self.monitor.publish(sample)
        polled = self._profile.mode is Mode.POLLED
        self.due = started + self._profile.interval if polled else 0
        if fault in LOSSES:
            # Cables get swapped on the far side of an adapter too.
            self._forget()
            if polled:
                self.due = time.monotonic() + _RETRY

    def _await_reply(self) -> None:
        printing = self._profile.mode is Mode.PRINT
        detail = "press the instrument's Print key" if printing else "no reply yet"
        self.monitor.publish(Sample(Reply(fault=Fault.WAITING, detail=detail)))

    def _forget(self) -> None:
        self._introduced = False
        self._lengths.clear()

    def _next_sample(self) -> Sample:
        if not self._introduced and self._answers_identity and self._profile.mode is Mode.POLLED:
            # Before any poll: one maker's "read" is another's "tare".
            self._introduce()
        sample = Sample(self._driver.next_reply(patience(self.monitor.instrument)))
        if sample.reply.recognised and not self._introduced:
            self._introduce()
        if sample.reply.serial_number:
            self._check_identity(sample.reply.serial_number)
        return replace(sample, reply=self._confirmed(sample.reply.assuming(self._unit)))

    def _introduce(self) -> None:
        if self._profile.identity:
            if reported := self._driver.ask(self._profile.identity):
                self._answers_identity = True
                self._check_identity(reported)
            elif self._answers_identity:
                # One that sends unasked has just been heard, so it cannot be merely switched off.
                raise FaultError(
                    Fault.SILENT if self._profile.mode is Mode.POLLED else Fault.WRONG_INSTRUMENT,
                    "it does not give its serial number as it did before;"
                    " check the power, the cable, and that it is the same instrument",
                )
        self._unit = _ask_unit(self._driver, self._profile)
        self._introduced = True

    def _check_identity(self, reported: str) -> None:
        expected = self.monitor.instrument.serial_number or self.monitor.identity or reported
        if reported.casefold().lstrip("0") != expected.casefold().lstrip("0"):
            raise FaultError(
                Fault.WRONG_INSTRUMENT,
                f"it reports serial number {reported}, not {expected};"
                " check the cables, or correct the serial number in the rig",
            )
        self.monitor.identity = reported

    def _confirmed(self, reply: Reply) -> Reply:
        """Hold back a line of a new length: one that lost or gained a digit can still parse."""
        if reply.fault or self._profile.modbus or self._profile.mode is Mode.PRINT:
            return reply
        known = len(reply.raw) in self._lengths
        self._lengths.append(len(reply.raw))
        if known:
            return reply
        detail = "the reply has a new length; waiting for another like it"
        return Reply(reply.raw, fault=Fault.UNCONFIRMED, detail=detail)
