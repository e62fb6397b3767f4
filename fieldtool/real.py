"""The number type of every formula.

One formula serves a plain float, an `Estimate` that carries its sensitivities, and a numpy array
of Monte Carlo trials. It may use arithmetic and the functions here, and decides only on `nominal`.
"""

import math
from typing import Any, TypeAlias

# A union of the three would need a cast at nearly every operator.
Real: TypeAlias = Any


def _library(x: Real) -> Any:
    # Arrays and estimates name their own library, so a first-order evaluation loads no numpy.
    return math if isinstance(x, float | int) else x.__array_namespace__()


def exp(x: Real) -> Real:
    return _library(x).exp(x)


def cos(x: Real) -> Real:
    return _library(x).cos(x)


def sqrt(x: Real) -> Real:
    return _library(x).sqrt(x)


def nominal(x: Real) -> float:
    """The value with no error in any source. A batch of trials keeps it as its first element."""
    return float(x[0] if getattr(x, "ndim", 0) else x)


def known(*values: Real) -> bool:
    """False if any depends on a missing input, which a formula sees as NaN."""
    return not any(math.isnan(nominal(x)) for x in values)
