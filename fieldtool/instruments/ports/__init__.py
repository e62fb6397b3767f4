"""Bytes in and out: finding, naming, setting and opening a port."""

from fieldtool.instruments.ports.serial_ports import PortSettings, list_ports, parse_port

__all__ = ["PortSettings", "list_ports", "parse_port"]
