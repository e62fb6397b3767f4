"""Timing, and a measured figure beside its target."""

import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Figure:
    what: str
    value: float
    target: float
    unit: str
    detail: str = ""
    # The target is then a floor.
    at_least: bool = False

    @property
    def met(self):
        return self.value >= self.target if self.at_least else self.value <= self.target

    def __str__(self):
        verdict = "ok  " if self.met else "MISS"
        bound = "least" if self.at_least else "most"
        figures = f"{self.value:.3g} {self.unit}, at {bound} {self.target:g}"
        return f"{verdict} {self.what}: {figures}" + (f" ({self.detail})" if self.detail else "")


def ratio(what, ours, theirs, target, unit="s"):
    return Figure(what, ours / theirs, target, "times", f"{ours:.3g} and {theirs:.3g} {unit}")


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(*measurements, repeats):
    """Each one's median. They take turns, so that a busy moment falls on all alike."""
    rounds = [[measurement() for measurement in measurements] for _ in range(repeats)]
    return [statistics.median(column) for column in zip(*rounds, strict=True)]


def timed(*works, repeats):
    return medians(*(lambda work=work: seconds(work) for work in works), repeats=repeats)


def percentile_95(values):
    return statistics.quantiles(values, n=20)[-1]


def run(*command):
    """Run a whole process; return its seconds and its peak memory in MB."""
    start, peak = time.perf_counter(), 0.0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([*map(str, command)], **quiet) as process:
        # Sampled, because the peak that wait4 reports starts from this process's own.
        while process.poll() is None:
            peak = max(peak, memory(process.pid, "VmHWM"))
            time.sleep(0.002)
    assert process.returncode == 0, command
    return time.perf_counter() - start, peak


def memory(pid, field):
    """One field of a process's status, in MB; 0 once it has ended."""
    status = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next((int(line.split()[1]) / 1024 for line in status if line.startswith(field)), 0)
