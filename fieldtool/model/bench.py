"""How a method takes a row of meters on one run of the standard."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from fieldtool.model.outcome import Check
from fieldtool.record.state import Scope
from fieldtool.uncertainty.sources import Uncertainty

MOST_POSITIONS = 20
# What each position read in one run, by the quantity's name.
Read = Mapping[int, Mapping[str, float]]


class Inference(NamedTuple):
    """A meter's pressure or temperature that was not read, but follows from others on its bench."""

    name: str
    value: float
    uncertainty: Uncertainty
    how: str


class RowError(NamedTuple):
    """A meter's error in one run, and its limits there, in %."""

    value: float
    lower: float | None = None
    upper: float | None = None


class RowFinding(NamedTuple):
    """A fault that only the whole row shows. It touches each meter from position `first` on."""

    cause: str
    size: float
    first: int


class BenchRules(NamedTuple):
    # What is entered for each position, and of those what the meter itself shows.
    of_a_meter: frozenset[str]
    indications: tuple[str, ...]
    # Given a position, and what the row read of `inferred_from`.
    infer: Callable[[int, Read], list[Inference]]
    inferred_from: frozenset[str]
    # Given each position's error in one run.
    row_finding: Callable[[Mapping[int, RowError]], RowFinding | None]
    row_warning: Callable[[RowFinding, Scope], Check]
