"""A station on real pseudo-terminals and sockets, through every fault of a port or a line."""

import os
import socket
import threading
from contextlib import suppress
from pathlib import Path

import pytest
import serial
import serial.rfc2217

from fieldtool.instruments.acquisition.instrument_reader import read_once
from fieldtool.instruments.ports import list_ports
from fieldtool.instruments.profiles import Mode, load_profile
from fieldtool.instruments.simulator import Simulator
from tests.instruments.bench import (
    Wire,
    instrument,
    live_when,
    ready,
    refused,
    station_for,
)
from tests.support import until

WEIGHT = b"ST,+00047.25  g\r\n"


def balance(serial_number):
    return lambda command: (
        b'I4 A "%s"\r\n' % serial_number if b"I4" in command else b"S S      47.25 g\r\n"
    )


@pytest.mark.parametrize("tcp", [False, True])
def test_unplugging_withdraws_the_value_and_the_return_is_noticed(tcp):
    with (
        Simulator(load_profile("vaisala-ptb"), serial_number="K42", tcp=tcp) as simulator,
        station_for(instrument("vaisala-ptb", simulator.port, simulated=True)) as station,
    ):
        before = ready(station, "kPa")
        simulator.unplug()
        assert refused(station, "kPa", "disconnected").value is None
        assert station.status("device").state == "disconnected"
        simulator.replug()
        after = ready(station, "kPa")
        notices = [(notice.kind, notice.identity) for notice in station.drain_notices()]
        assert notices == [("connected", "K42"), ("lost", "K42"), ("returned", "K42")]
        assert station.drain_notices() == []
    assert (after.value, after.serial_number, after.simulated) == (100.964, "K42", True)
    assert after.sample != before.sample
    assert not station.live("x", "kPa").ready
    assert station.live("unbound", "kPa") is None


def test_another_instrument_on_the_cable_is_refused_and_never_polled():
    with (
        Wire(balance(b"111")) as wire,
        station_for(instrument("mettler-sics", wire.port, timeout=0.3)) as station,
    ):
        ready(station, "g")
        wire.respond = lambda command: b""
        assert "check the power" in refused(station, "g", "silent").reason
        wire.respond = balance(b"222")
        assert "222, not 111" in refused(station, "g", "wrong instrument").reason
        assert wire.commands[-1] == b"I4\r\n"
        wire.respond = balance(b"111")
        assert ready(station, "g").value == 47.25


def test_a_serial_number_in_the_rig_is_checked_in_each_record():
    with (
        Simulator(load_profile("orion-star"), serial_number="X9") as simulator,
        station_for(instrument("orion-star", simulator.port, serial_number="X8")) as station,
    ):
        assert refused(station, "pX", "wrong instrument").value is None


@pytest.mark.parametrize(
    ("code", "stated", "pascals"),
    [
        (7, None, 133.322),
        (4, "kPa", 1000),
        (2, "hPa", 100),
        (2, "kPa", 100),
        (0, "torr", 133.322),
        (7, "hPa", None),
        (8, "hPa", None),
    ],
)
def test_a_stated_unit_must_be_the_one_that_the_instrument_reports(code, stated, pascals):
    def respond(command):
        return b"*0001UN=%d\r\n" % code if b"UN" in command else b"*00011.0000\r\n"

    with (
        Wire(respond) as wire,
        station_for(instrument("paroscientific", wire.port), unit=stated) as station,
    ):
        if pascals:
            assert ready(station, "Pa").value == pytest.approx(pascals, abs=5e-4)
        else:
            assert "hPa was stated" in refused(station, "Pa", "wrong dimension").reason


def test_a_missing_stability_mark_means_motion_once_the_mark_has_been_seen():
    def barometer(mark):
        return lambda command: b"1020.30 hPa %s\r\n" % mark

    with (
        Wire(barometer(b"  ")) as wire,
        station_for(instrument("vaisala-ptb", wire.port, ask_identity=False)) as station,
    ):
        ready(station, "hPa")
        wire.respond = barometer(b"OK")
        live_when(station, "hPa", lambda live: live.ready and "OK" in live.raw)
        wire.respond = barometer(b"  ")
        assert refused(station, "hPa", "unstable").value == 1020.3


def test_a_bad_reply_withdraws_a_good_value():
    with (
        Wire(lambda command: WEIGHT) as wire,
        station_for(instrument("and-standard", wire.port, timeout=0.2)) as station,
    ):
        for reply, fault, cause in [
            (b"OL,+99999.99  g\r\n", "out of range", "check the load"),
            (b"\xf8\x00\x9e\x1b\xfe\r\n", "garbled", "baud rate"),
            (b"7" * 5000 + b"\r\n", "garbled", "over 4 KB"),
            (b"ST,+000", "cut short", "check the cable"),
        ]:
            wire.respond = lambda command: WEIGHT
            ready(station, "g")
            wire.respond = lambda command, reply=reply: reply
            live = live_when(station, "g", lambda live, cause=cause: cause in live.reason)
            assert (live.fault, live.value) == (fault, None)
        traffic = station.traffic("device")
    assert all(line.text.isprintable() for line in traffic)
    assert ("sent", r"Q\r\n") in {(line.direction, line.text) for line in traffic}


def test_a_late_answer_is_not_taken_for_the_next():
    def respond(command):
        script = {1: b"", 2: [b":SENS:PRES 1.0\r\n", 0.05, b":SENS:PRES 2.0\r\n"]}
        return script.get(len(wire.commands), b":SENS:PRES 3.0\r\n")

    with (
        Wire(respond) as wire,
        station_for(instrument("druck-pace", wire.port, timeout=0.4), unit="kPa") as station,
    ):
        assert set(ready(station, "kPa").history) == {3}


def test_a_stream_joined_midway_loses_its_first_line():
    with Wire() as wire:
        done = threading.Event()

        def stream():
            wire.write(b"1013.")
            while not done.wait(0.02):
                wire.write(b"25\r\n1013.")

        thread = threading.Thread(target=stream)
        thread.start()
        reply = read_once(instrument("generic-line", wire.port), 20)
        done.set()
        thread.join()
    assert reply.values[0].value == 1013.25


def test_a_line_that_lost_a_digit_is_held_back():
    def respond(command):
        return b":SENS:PRES 113.25\r\n" if len(wire.commands) == 4 else b":SENS:PRES 1013.25\r\n"

    with (
        Wire(respond) as wire,
        station_for(instrument("druck-pace", wire.port), unit="hPa") as station,
    ):
        until(lambda: len(wire.commands) > 5)
        assert set(ready(station, "hPa").history) == {1013.25}


@pytest.mark.parametrize("mode", [Mode.STREAMING, Mode.PRINT])
def test_a_simulated_balance_that_sends_unasked(mode):
    with (
        Simulator(
            instrument("mettler-sics", mode=mode).effective, {"mass": lambda: 7}
        ) as simulator,
        station_for(instrument("mettler-sics", simulator.port, mode=mode)) as station,
    ):
        until(lambda: station.status("device").state == "connected")
        simulator.press_print()
        live = ready(station, "g")
    assert (live.value, live.serial_number) == (7, "SIM00003")


def test_a_print_key_value_is_one_sample_until_it_goes_stale():
    with (
        Wire() as wire,
        station_for(instrument("and-standard", wire.port, mode=Mode.PRINT, hold=1)) as station,
    ):
        live_when(station, "g", lambda live: "Print key" in live.reason)
        wire.write(WEIGHT)
        printed = live_when(station, "g", lambda live: live.value == 47.25)
        stale = refused(station, "g", "stale")
    assert stale.sample == printed.sample
    assert wire.commands == []


def test_echo_prompt_and_bare_cr_at_7e1_twice():
    with Wire(lambda command: command + b" 987.65 hPa\r>") as wire:
        for _ in range(2):
            assert read_once(instrument("vaisala-ptb", wire.port), 20).raw == " 987.65 hPa"


def test_a_busy_port():
    with Wire() as wire, serial.Serial(wire.port, exclusive=True):
        assert read_once(instrument("kern", wire.port), 1).message.startswith("busy: another")


def test_a_port_without_permission():
    with Wire() as wire:
        Path(wire.port).chmod(0)
        if os.access(wire.port, os.R_OK):
            pytest.skip("this user may open anything")
        assert "dialout" in read_once(instrument("kern", wire.port), 1).message


def test_a_port_that_is_missing_or_is_a_file(tmp_path):
    device = instrument("kern", str(tmp_path / "port"))
    assert "plug it in" in read_once(device, 1).message
    (tmp_path / "port").write_text("kept")
    assert read_once(device, 1).fault == "disconnected"
    assert (tmp_path / "port").read_text() == "kept"


def test_a_stable_name_is_preferred(tmp_path):
    with Wire() as wire:
        (tmp_path / "usb-Maker_A1-port0").symlink_to(wire.port)
        names = {port.device: port.name for port in list_ports(tmp_path)}
        assert names[wire.port] == str(tmp_path / "usb-Maker_A1-port0")


@pytest.mark.filterwarnings("ignore:set(Daemon|Name):DeprecationWarning")
def test_closing_does_not_wait_for_a_server_that_hangs():
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = f"rfc2217://127.0.0.1:{server.getsockname()[1]}?timeout=600"
        with station_for(instrument("kern", port)) as station:
            client, _ = server.accept()
            assert station.status("device").state == "connecting"
        with client:
            assert until(lambda: any(port in thread.name for thread in threading.enumerate()))


@pytest.mark.filterwarnings("ignore:set(Daemon|Name):DeprecationWarning")
def test_rfc2217_carries_the_port_settings_and_the_reading():
    line = serial.serial_for_url("loop://")

    def serve():
        client, _ = server.accept()
        with client, client.makefile("wb", buffering=0) as writer, suppress(OSError):
            manager = serial.rfc2217.PortManager(line, writer)
            while data := client.recv(1024):
                if b"Q" in b"".join(manager.filter(data)):
                    writer.write(b"".join(manager.escape(WEIGHT)))

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        port = f"rfc2217://127.0.0.1:{server.getsockname()[1]}?timeout=20"
        with station_for(instrument("and-standard", port)) as station:
            assert ready(station, "kg").value == 0.04725
    assert (line.baudrate, line.bytesize, line.parity) == (2400, 7, "E")
