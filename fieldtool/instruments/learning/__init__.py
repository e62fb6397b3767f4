"""Teaching an instrument: from the lines that it sends and what its display shows, to a profile."""

from fieldtool.instruments.learning.lesson import POLL_WARNING, Lesson, learned_path
from fieldtool.instruments.learning.listener import Listener

__all__ = ["POLL_WARNING", "Lesson", "Listener", "learned_path"]
