"""What is on one bench: instruments, their sensors, and the quantities that they feed."""

from fieldtool.instruments.rig.bindings import Binding, Rig
from fieldtool.instruments.rig.instrument import Instrument
from fieldtool.instruments.rig.rig_file import list_rigs, load_rig, rig_folder, rig_path, save_rig
from fieldtool.instruments.rig.sensor import Correction, Sensor
from fieldtool.instruments.rig.settings import (
    SENSOR_SETTINGS,
    Setting,
    instrument_settings,
    parse_settings,
    parse_stated_unit,
    show_settings,
)

__all__ = [
    "SENSOR_SETTINGS",
    "Binding",
    "Correction",
    "Instrument",
    "Rig",
    "Sensor",
    "Setting",
    "instrument_settings",
    "list_rigs",
    "load_rig",
    "parse_settings",
    "parse_stated_unit",
    "rig_folder",
    "rig_path",
    "save_rig",
    "show_settings",
]
