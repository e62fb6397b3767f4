"""A plot as data, which the screen draws in characters and a report as a picture."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

from fieldtool.messages import gettext, shown
from fieldtool.model.outcome import Result, Run

_MOST_TICKS = 6


@dataclass(frozen=True)
class Plot:
    """Points about a line."""

    title: str
    x_label: str
    points: Sequence[tuple[float, float]]
    # The two ends of a straight line, and the half-width of a band about it.
    line: tuple[tuple[float, float], tuple[float, float]]
    band: float = 0.0
    _: KW_ONLY
    # The half-length of a bar through each point; points that have bars are joined as a curve.
    bars: Sequence[float] = ()
    # Lines that bound the points, each as its corners.
    limits: Sequence[Sequence[tuple[float, float]]] = ()
    # A name for each point. Points of one name are a curve, and the limits then a band's edges.
    marks: Sequence[str] = ()
    # For an axis that is not linear in what it shows: a label for each of some x.
    x_ticks: Mapping[float, str] = field(default_factory=dict)

    @property
    def x_range(self) -> tuple[float, float]:
        return _span([x for x, _ in (*self.points, *self.line)])

    @property
    def y_range(self) -> tuple[float, float]:
        edges = [y + side * self.band for _, y in self.line for side in (-1, 1)]
        bars = zip(self.points, self.bars or [0.0] * len(self.points), strict=True)
        edges += [y + side * bar for (_, y), bar in bars for side in (-1, 1)]
        return _span([*edges, *(y for limit in self.limits for _, y in limit)])

    def line_at(self, x: float) -> float:
        (x1, y1), (x2, y2) = self.line
        return y1 if x1 == x2 else y1 + (y2 - y1) * (x - x1) / (x2 - x1)


def _span(values: list[float]) -> tuple[float, float]:
    low, high = min(values), max(values)
    margin = 0.08 * (high - low) or 0.5
    return low - margin, high + margin


def logarithmic_ticks(low: float, high: float) -> dict[float, str]:
    """Round values in a range, each by its logarithm.

    >>> list(logarithmic_ticks(0.04, 6).values()), list(logarithmic_ticks(1.1, 1.9).values())
    (['0.1', '0.3', '1', '3'], ['1.1', '1.9'])
    """
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for multiples in ((1, 2, 5), (1, 3), (1,)):
        candidates = (multiple * 10.0**power for power in powers for multiple in multiples)
        values = [value for value in candidates if low <= value <= high]
        if len(values) <= _MOST_TICKS:
            break
    if len(values) < 2:
        values = [low, high]
    return {math.log10(value): shown(float(f"{value:.3g}"), "g") for value in values}


def by_run(result: Result, runs: Sequence[Run]) -> Plot | None:
    points = [(float(run.number), run.values[result.name]) for run in runs if run.number]
    if not points:
        return None
    title = gettext("{label} by run, with the mean ± U", label=result.output.label)
    ends = (points[0][0], result.value), (points[-1][0], result.value)
    return Plot(title, gettext("run"), points, ends, result.U)
