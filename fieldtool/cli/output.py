"""Results go to standard output and messages to standard error; neither can steer a terminal."""

import sys
from collections.abc import Iterable

from fieldtool.text import visible


def show(lines: Iterable[str]) -> None:
    sys.stdout.writelines(f"{visible(line)}\n" for line in lines)
    sys.stdout.flush()


def tell(message: str) -> None:
    print(f"fieldtool: {visible(message)}", file=sys.stderr)


def tell_unsealed(revision: int) -> None:
    tell(f"this starts revision {revision}, which needs a seal of its own")


def on_terminal() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stdout))
