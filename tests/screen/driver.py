"""Key in and read the screen without a terminal: the same desk, with real files and ports."""

import re
import time

from fieldtool.tui.launch import new_desk


class Driver:
    def __init__(self, size=(80, 24)):
        self.desk, self.size = new_desk(), size

    def keys(self, script):
        """Characters, `\\n` for Enter, and `<f4>` for a named key. Each is then drawn."""
        names = {"\n": "enter", " ": "space", "*": "asterisk", "+": "plus"}
        for named, character in re.findall(r"<([a-z0-9+]+)>|(.|\n)", script):
            printable = character if character.isprintable() else ""
            self.desk.press(named or names.get(character, character), printable or None)
            self.desk.frame(*self.size)
        return self.text

    @property
    def text(self):
        lines = self.desk.frame(*self.size)
        return "\n".join("".join(words for words, _ in line) for line in lines)

    @property
    def cursor(self):
        """The text of the line that the cursor is on."""
        return re.findall(r"›([^│]*)", self.text)[0]

    def wait_for(self, wanted, timeout=30):
        found = wanted if callable(wanted) else lambda text: wanted in text
        deadline = time.monotonic() + timeout
        while not found(self.text):
            assert time.monotonic() < deadline, self.text
            time.sleep(0.02)
            self.desk.tick()
        return self.text


# From the start page: Example B's setup, its first run's conditions, and its three runs.
B_SETUP = "11b\n1.0061\n1,0068\n-0.4\n1\n\n20\n\n4\n\n\n"
B_CONDITIONS = "102.95\n19.1\n18.2\n0.26\n"
B_RUNS = "14.13\n24.54\n\n3491\n14.28\n24.65\n\n3514\n14.41\n24.71\n\n3531\n"
