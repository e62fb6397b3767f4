"""A reference example, and how what the tool obtains is held against it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from fieldtool.physics.gas import equation_of_state_installed


@dataclass(frozen=True)
class Finding:
    name: str
    # As its source prints it.
    expected: str
    tolerance: float
    # NaN if the tool gave no such figure.
    obtained: float

    @property
    def met(self) -> bool:
        return abs(self.obtained - float(self.expected)) <= self.tolerance


@dataclass(frozen=True)
class Case:
    title: str
    source: str
    # Given a free path for a session file, it returns the tool's figures by name.
    obtain: Callable[[Path], Mapping[str, float]]
    # "2.47" must be met to half a unit of its last digit; "2.47 ± 0.01" states its own tolerance.
    expected: Mapping[str, str]
    needs_gerg: bool = False

    @property
    def skipped(self) -> bool:
        return self.needs_gerg and not equation_of_state_installed()

    def run(self) -> list[Finding]:
        with TemporaryDirectory(prefix="fieldtool-selftest-") as folder:
            obtained = self.obtain(Path(folder) / "example.toml")
        return [
            Finding(name, *_with_tolerance(text), obtained.get(name, math.nan))
            for name, text in self.expected.items()
        ]


def last_digit(figure: str) -> int:
    """The power of ten of its last printed digit."""
    return int(Decimal(figure).as_tuple().exponent)


def _with_tolerance(text: str) -> tuple[str, float]:
    figure, _, stated = text.partition(" ± ")
    return figure, float(stated) if stated else 10.0 ** last_digit(figure) / 2
