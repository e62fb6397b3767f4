"""A plot as data, which the screen draws in characters and a report as a picture."""

from collections.abc import Sequence
from dataclasses import dataclass

from fieldtool.model.outcome import Result, Run


@dataclass(frozen=True)
class Plot:
    title: str
    x_label: str
    points: Sequence[tuple[float, float]]
    # The two ends of a straight line, and the half-width of a band about it.
    line: tuple[tuple[float, float], tuple[float, float]]
    band: float = 0.0

    @property
    def x_range(self) -> tuple[float, float]:
        return _span([x for x, _ in (*self.points, *self.line)])

    @property
    def y_range(self) -> tuple[float, float]:
        edges = [y + side * self.band for _, y in self.line for side in (-1, 1)]
        return _span([*edges, *(y for _, y in self.points)])

    def line_at(self, x: float) -> float:
        (x1, y1), (x2, y2) = self.line
        return y1 if x1 == x2 else y1 + (y2 - y1) * (x - x1) / (x2 - x1)


def _span(values: list[float]) -> tuple[float, float]:
    low, high = min(values), max(values)
    margin = 0.08 * (high - low) or 0.5
    return low - margin, high + margin


def by_run(result: Result, runs: Sequence[Run]) -> Plot | None:
    points = [(float(run.number), run.values[result.name]) for run in runs if run.number]
    if not points:
        return None
    title = f"{result.output.label} by run, with the mean ± U"
    ends = (points[0][0], result.value), (points[-1][0], result.value)
    return Plot(title, "run", points, ends, result.U)
