"""pyserial sends parity, but passes on a byte whose parity is wrong. This turns the check on."""

import sys

import serial

from fieldtool.instruments.ports.escapes import Unescaper

if sys.platform == "win32":
    import ctypes

    from serial import win32

    from fieldtool.instruments.ports.escapes import BAD_PARITY

    def check_parity(port: serial.Serial) -> tuple[bool, Unescaper | None]:
        """Whether bad bytes now arrive as BAD_PARITY, and what must be undone for that."""
        handle, state = port._port_handle, win32.DCB()  # type: ignore[attr-defined]
        if not win32.GetCommState(handle, ctypes.byref(state)):
            return False, None
        state.fParity, state.fErrorChar, state.ErrorChar = 1, 1, BAD_PARITY
        win32.SetCommState(handle, ctypes.byref(state))
        win32.GetCommState(handle, ctypes.byref(state))
        return bool(state.Parity and state.fErrorChar), None

else:
    import termios
    from contextlib import suppress

    from fieldtool.instruments.ports.escapes import parity_marks

    def check_parity(port: serial.Serial) -> tuple[bool, Unescaper | None]:
        """Whether bad bytes now arrive as BAD_PARITY, and what must be undone for that."""
        inputs, *others = termios.tcgetattr(port)
        inputs &= ~(termios.IGNPAR | termios.BRKINT)
        with suppress(termios.error):
            marking = inputs | termios.INPCK | termios.PARMRK
            termios.tcsetattr(port, termios.TCSANOW, [marking, *others])
        # Read back, since a driver drops in silence what it cannot do.
        inputs, _, control, *_ = termios.tcgetattr(port)
        checked = bool(inputs & termios.INPCK and control & termios.PARENB)
        return checked, parity_marks() if inputs & termios.PARMRK else None
