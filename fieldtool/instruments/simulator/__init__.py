"""Simulated instruments, on pseudo-terminals or loopback TCP."""

from fieldtool.instruments.simulator.simulated_instrument import Simulator

__all__ = ["Simulator"]
