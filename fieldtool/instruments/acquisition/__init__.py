"""A rig at work: polling its ports, and judging whether each value may be taken."""

from fieldtool.instruments.acquisition.live_value import Live
from fieldtool.instruments.acquisition.monitor import Notice
from fieldtool.instruments.acquisition.station import Station

__all__ = ["Live", "Notice", "Station"]
