"""Run the manual: each page's blocks in order, in a folder of its own.

A `text` block is output of the block before it. A `toml` or `csv` block is the file last named.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

import fieldtool
from fieldtool import bundled
from tests.support import command_json
from tests.terminal import Terminal

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.M | re.S)
# The README's commands install the tool, and are run by CI. The benchmark is too long.
NOT_RUN_HERE = ("python3 -m venv", "python -m tests.bench")


class Reader:
    def __init__(self, folder, terminals):
        self.folder, self.terminals, self.port = folder, terminals, None
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        self.settings = {"PATH": path, "TMPDIR": str(folder)}

    def run(self, *command):
        done = subprocess.run(
            command, cwd=self.folder, env=os.environ | self.settings, capture_output=True, text=True
        )
        assert done.returncode == 0, (command, done.stderr)
        return done.stdout + done.stderr

    def start(self, line):
        terminal = Terminal(
            f"exec {line}", command=["sh", "-c"], cwd=self.folder, env=self.settings
        )
        return self.terminals.enter_context(terminal)

    def type(self, line):
        if line.startswith(NOT_RUN_HERE):
            return ""
        if re.match(r"fieldtool($| demo| open)", line):
            terminal = self.start(line)
            terminal.wait_for("F1 Help")
            terminal.quit()
            return ""
        if "devices simulate" in line:
            terminal = self.start(line)
            terminal.wait_for("This is a simulated")
            self.port = terminal.received.split()[0].decode()
            return ""
        return self.run("sh", "-c", line.replace("/dev/ttyUSB0", str(self.port)))


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES[1:] if BLOCK.search(page.read_text("utf-8"))],
    ids=lambda page: page.name,
)
def test_its_commands_work(page, tmp_path):
    shutil.copytree(bundled.SESSIONS, tmp_path / "sessions")
    text, output = page.read_text("utf-8"), ""
    with ExitStack() as terminals:
        reader = Reader(tmp_path, terminals)
        for block in BLOCK.finditer(text):
            language, content = block.groups()
            if language == "sh":
                for line in content.replace("\\\n", "").splitlines():
                    output = reader.type(line)
            elif language == "python":
                output = reader.run(sys.executable, "-c", content)
            elif language == "text":
                assert [line for line in content.splitlines() if line not in output] == [], output
            else:
                name = re.findall(rf"`([\w-]+\.{language})`", text[: block.start()])[-1]
                (tmp_path / name).write_text(content, "utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_its_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
        assert anchor in ("", *(heading.lower().replace(" ", "-") for heading in headings))


def test_every_json_key_and_public_name_is_listed():
    documents = [
        command_json("recompute", bundled.SESSIONS / "example-b.toml", "--monte-carlo", 100),
        command_json("compare", *bundled.SESSIONS.glob("bell-*.toml")),
    ]
    for run in documents[0]["runs"]:
        run["values"] = None
    keys = {*re.findall(r'"(\w+)":', json.dumps(documents)), *fieldtool.__all__}
    assert keys <= set(re.findall(r"\w+", (ROOT / "docs" / "commands.md").read_text("utf-8")))
