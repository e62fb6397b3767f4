"""A least-squares straight line (GUM H.3)."""

from collections.abc import Sequence
from dataclasses import dataclass

from fieldtool.real import Real, sqrt


@dataclass(frozen=True)
class Line:
    """Held about the centre of its points, where the errors of level and slope are uncorrelated."""

    centre: Real
    level: Real
    slope: Real

    def at(self, x: Real) -> Real:
        return self.level + self.slope * (x - self.centre)

    def inverse(self, y: Real) -> Real:
        return self.centre + (y - self.level) / self.slope


def fit_line(xs: Sequence[Real], ys: Sequence[Real]) -> Line:
    """Whatever uncertainty the points carry passes through into the line."""
    centre, level = sum(xs) / len(xs), sum(ys) / len(ys)
    covariance = sum((x - centre) * (y - level) for x, y in zip(xs, ys, strict=True))
    return Line(centre, level, covariance / sum((x - centre) * (x - centre) for x in xs))


def residual_uncertainties(xs: Sequence[float], ys: Sequence[float]) -> tuple[float, float]:
    """u of the level and of the slope from the residuals, with n − 2 degrees of freedom."""
    line = fit_line(xs, ys)
    variance = sum((y - line.at(x)) ** 2 for x, y in zip(xs, ys, strict=True)) / (len(xs) - 2)
    return sqrt(variance / len(xs)), sqrt(variance / sum((x - line.centre) ** 2 for x in xs))
