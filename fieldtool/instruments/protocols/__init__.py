"""Bytes cut into messages: lines of text, and Modbus frames."""
