"""First-order propagation (GUM 5.1), by differentiating the model as it runs."""

from __future__ import annotations

import math


class Estimate:
    """A value with its signed uncertainty components, one for each source that it depends on.

    A source that enters a formula twice adds to one component, so it correlates by itself.

    >>> barometer = Estimate(100.0, {"barometer": 0.5})
    >>> ((barometer + 2) - (barometer + 1)).components
    {'barometer': 0.0}
    """

    __slots__ = ("components", "value")

    def __init__(self, value: float, components: dict[str, float]) -> None:
        self.value = value
        self.components = components

    @property
    def u(self) -> float:
        return math.hypot(*self.components.values())

    def __float__(self) -> float:
        return self.value

    def __array_namespace__(self) -> type[Estimate]:
        return Estimate

    def _chain(self, value: float, slope: float) -> Estimate:
        # A copy is quick, and a sum, the commonest step, needs no more.
        components = self.components.copy()
        if slope != 1:
            for name in components:
                components[name] *= slope
        return Estimate(value, components)

    def _join(self, value: float, slope: float, other: Estimate, other_slope: float) -> Estimate:
        joined = self._chain(value, slope)
        components = joined.components
        for name, part in other.components.items():
            components[name] = components.get(name, 0.0) + other_slope * part
        return joined

    def __add__(self, other: Estimate | float) -> Estimate:
        if isinstance(other, Estimate):
            return self._join(self.value + other.value, 1.0, other, 1.0)
        return Estimate(self.value + other, self.components)

    def __sub__(self, other: Estimate | float) -> Estimate:
        if isinstance(other, Estimate):
            return self._join(self.value - other.value, 1.0, other, -1.0)
        return Estimate(self.value - other, self.components)

    def __mul__(self, other: Estimate | float) -> Estimate:
        if isinstance(other, Estimate):
            return self._join(self.value * other.value, other.value, other, self.value)
        return self._chain(self.value * other, other)

    def __truediv__(self, other: Estimate | float) -> Estimate:
        if isinstance(other, Estimate):
            ratio = self.value / other.value
            return self._join(ratio, 1 / other.value, other, -ratio / other.value)
        return self._chain(self.value / other, 1 / other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: float) -> Estimate:
        return self._chain(other - self.value, -1.0)

    def __rtruediv__(self, other: float) -> Estimate:
        ratio = other / self.value
        return self._chain(ratio, -ratio / self.value)

    def __neg__(self) -> Estimate:
        return self._chain(-self.value, -1.0)

    def __pow__(self, exponent: float) -> Estimate:
        slope = exponent * math.pow(self.value, exponent - 1)
        return self._chain(math.pow(self.value, exponent), slope)

    def sqrt(self) -> Estimate:
        return self**0.5

    def exp(self) -> Estimate:
        value = math.exp(self.value)
        return self._chain(value, value)

    def cos(self) -> Estimate:
        return self._chain(math.cos(self.value), -math.sin(self.value))


def as_estimate(x: Estimate | float) -> Estimate:
    return x if isinstance(x, Estimate) else Estimate(x, {})
