"""Rig files, and the settings from which forms are made."""

from dataclasses import fields
from datetime import date

import pytest

from fieldtool.errors import InputError, StorageError
from fieldtool.instruments.ports import PortSettings
from fieldtool.instruments.profiles import Mode, load_profile
from fieldtool.instruments.rig import (
    SENSOR_SETTINGS,
    Binding,
    Correction,
    Instrument,
    Rig,
    Sensor,
    instrument_settings,
    list_rigs,
    load_rig,
    parse_settings,
    rig_folder,
    save_rig,
)
from fieldtool.uncertainty.sources import Uncertainty
from tests.instruments.bench import instrument

RIG = """
[[instrument]]
name = "readout"
profile = "generic-line"
port = "COM3"
pattern = "{inlet},{outlet}"

[[binding]]
instrument = "readout"
channel = "inlet"
quantities = ["a", "b"]
due = 2027-03-14
correction = -0.125
correction_unit = "°C"
"""


def load(text):
    path = rig_folder() / "bench.toml"
    path.write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    return load_rig(path)


def test_a_rig_written_in_a_windows_editor():
    expected = Sensor(
        "readout",
        "inlet",
        due=date(2027, 3, 14),
        correction=Correction(-0.125),
        correction_unit="degC",
    )
    assert load(RIG).bindings == (Binding(expected, ("a", "b")),)


def test_everything_survives_saving():
    readout = instrument(
        "generic-line",
        "socket://127.0.0.1:4001",
        "термометр",
        port_settings=PortSettings(1200, 7, "O", 2, "rtscts"),
        mode=Mode.POLLED,
        pattern=r" {inlet}\t{outlet} ",
        poll="\x1bR\\\r\n",
        hold=12.5,
        serial_number="0042",
        simulated=True,
    )
    probe = instrument("modbus-rtu", register=0, type="int16", scale=0.001, function=4, address=9)
    sensor = Sensor(
        "термометр",
        "outlet",
        unit="",
        certificate="UA 17/26",
        due=date(2027, 1, 2),
        correction=Correction(points=((-10, 0.012345678912345), (1000.125, -1e-7))),
        correction_unit="mK",
        uncertainty=Uncertainty("expanded", 0.025, relative=True, k=2.13, dof=19),
        tolerance=0,
        tolerance_unit="K",
        window=8,
    )
    rig = Rig((readout, probe), (Binding(sensor, ("outlet_water",)),))
    save_rig(rig, rig_folder() / "bench.toml")
    assert [load_rig(path) for path in list_rigs()] == [rig]


def test_a_failed_save_leaves_nothing_behind():
    (rig_folder() / "taken.toml").mkdir()
    with pytest.raises(StorageError, match="cannot save"):
        save_rig(Rig(), rig_folder() / "taken.toml")
    assert [path.name for path in rig_folder().iterdir()] == ["taken.toml"]


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("[[instrument]]", "format = 7\n[[instrument]]", "format 7 is newer"),
        (RIG, "", "empty"),
        ("correction =", "corection =", "binding 1: .*did you mean correction"),
        ('correction_unit = "°C"', "", "needs its unit"),
        ("-0.125", "nan", "not a number"),
        ("-0.125", '"0: 1; 0: 2"', "none may come twice"),
        ('"inlet"', '"value"', "it has inlet, outlet"),
        ('"b"', '"a"', "a is bound twice"),
        ('instrument = "readout"', 'instrument = "redout"', "did you mean readout"),
        ("COM3", "spy://COM3", "not like socket://"),
        ("COM3", "socket://host", "not like socket://"),
        ('port = "COM3"', "", "port is missing"),
        ('port = "COM3"', 'port = "COM3"\nmode = "polled"', "needs a poll"),
        ('port = "COM3"', 'port = "COM3"\naddress = 3', 'unknown key "address"'),
    ],
)
def test_a_broken_rig_is_explained(old, new, complaint):
    with pytest.raises(InputError, match=f"bench.toml: .*{complaint}"):
        load(RIG.replace(old, new))


@pytest.mark.parametrize(
    ("profile", "settings", "complaint"),
    [
        ("kern", {}, "only Modbus"),
        ("modbus-rtu", {}, "read address 1, function 3, register 0"),
        ("modbus-rtu", {"address": 2, "port_settings": PortSettings(300)}, "same port settings"),
    ],
)
def test_what_cannot_share_a_port(profile, settings, complaint):
    with pytest.raises(InputError, match=complaint):
        Rig((instrument("modbus-rtu"), instrument(profile, name="other", **settings)))


def test_every_field_has_a_setting():
    profiles = map(load_profile, ("generic-line", "fluke-readout", "modbus-rtu"))
    settings = {setting.name for profile in profiles for setting in instrument_settings(profile)}
    assert {field.name for field in fields(Instrument)} - settings == {"profile", "simulated"}
    assert [field.name for field in fields(Sensor)][2:] == [s.name for s in SENSOR_SETTINGS]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("correction", "20: 0,01; 0: 0,02;", Correction(points=((0, 0.02), (20, 0.01)))),
        ("uncertainty", "0,05 k=2,5", Uncertainty("expanded", 0.05, k=2.5)),
        ("uncertainty", "U 0.05", Uncertainty("expanded", 0.05, k=2)),
        ("uncertainty", "u 0.02, dof 9", Uncertainty("u", 0.02, dof=9)),
        ("uncertainty", "limit 0.1", Uncertainty("limit", 0.1, distribution="rectangular")),
        ("uncertainty", "±0.1 triangular", Uncertainty("limit", 0.1, distribution="triangular")),
    ],
)
def test_typed_settings(name, text, expected):
    assert parse_settings(SENSOR_SETTINGS, {name: text}) == {name: expected}


@pytest.mark.parametrize("text", ["0.05", "±0.05", "u 0.05, k 2", "U 0.05 K", "U -1", "U 1, k 0"])
def test_an_uncertainty_that_could_be_misread_is_refused(text):
    with pytest.raises(InputError):
        parse_settings(SENSOR_SETTINGS, {"uncertainty": text})


@pytest.mark.parametrize(
    ("settings", "sensor", "asks_again"),
    [
        ({"name": "renamed", "interval": 3}, {"certificate": "C-1"}, False),
        ({"port": "another"}, {}, True),
        ({"scale": 0.1}, {}, True),
        ({"address": 2}, {}, True),
        ({}, {"unit": "kPa"}, True),
    ],
)
def test_a_channel_that_is_read_differently_is_confirmed_again(settings, sensor, asks_again):
    def rig(settings, sensor):
        device = instrument("modbus-rtu", **settings)
        return Rig((device,), (Binding(Sensor(device.name, "value", **sensor), ("x",)),))

    assert bool(rig(settings, sensor).succeeding(rig({}, {})).unconfirmed) is asks_again
