"""Teaching an instrument: from the lines that it sends and what its display shows, to a profile."""

from fieldtool.instruments.learning.lesson import Lesson, learned_path
from fieldtool.instruments.learning.lesson_settings import LESSON_SETTINGS, POLL_WARNING
from fieldtool.instruments.learning.listener import Listener

__all__ = ["LESSON_SETTINGS", "POLL_WARNING", "Lesson", "Listener", "learned_path"]
