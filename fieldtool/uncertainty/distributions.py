"""Student's t and chi-squared.

Every result needs a t quantile, and importing scipy for it would double the time to launch.
The tests hold both functions to scipy's.
"""

import math
from statistics import NormalDist

_SERIES_FROM = 2000


def coverage_factor(dof: float, probability: float) -> float:
    """The k for which ±k covers `probability` of Student's t, at any `dof` from 1.

    >>> round(coverage_factor(16, 0.99), 2), round(coverage_factor(math.inf, 0.95), 3)
    (2.92, 1.96)
    """
    z = -NormalDist().inv_cdf((1 - probability) / 2)
    if dof >= _SERIES_FROM:
        # Abramowitz and Stegun 26.7.5.
        terms = (
            z,
            (z**3 + z) / 4,
            (5 * z**5 + 16 * z**3 + 3 * z) / 96,
            (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        )
        return sum(term * dof**-power for power, term in enumerate(terms))
    # The tail is convex and z lies below the root, so Newton's steps rise to it without passing it.
    k = z
    for _ in range(200):
        density = _t_density(k, dof)
        step = (_t_tails(k, dof, density) - (1 - probability)) / (2 * density)
        k += step
        if step < 1e-10 * k:
            break
    return k


def coverage_probability(dof: float, k: float) -> float:
    """The share of Student's t that ±k covers.

    >>> round(coverage_probability(math.inf, 2), 4), round(coverage_probability(16, 2.92), 3)
    (0.9545, 0.99)
    """
    if dof >= _SERIES_FROM:
        return 2 * NormalDist().cdf(k * (1 - (1 + k * k) / (4 * dof))) - 1
    return 1 - _t_tails(k, dof, _t_density(k, dof))


def _t_density(t: float, dof: float) -> float:
    scale = math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2) - math.log(dof * math.pi) / 2
    return math.exp(scale - (dof + 1) / 2 * math.log1p(t * t / dof))


def _t_tails(t: float, dof: float, density: float) -> float:
    """Both tails beyond ±t, by the hypergeometric series of the incomplete beta (DLMF 8.17.8)."""
    x = t * t / (dof + t * t)
    if x < 0.5:
        return 1 - 2 * t * density * _series((dof + 1) / 2, 1.5, x)
    return 2 * t * density / dof * _series((dof + 1) / 2, dof / 2 + 1, 1 - x)


def _series(top: float, bottom: float, x: float) -> float:
    total = term = 1.0
    while term > 1e-17 * total:
        term *= x * top / bottom
        total += term
        top, bottom = top + 1, bottom + 1
    return total


def chi_squared_tail(chi2: float, dof: int) -> float:
    """The chance of `chi2` or more (Abramowitz and Stegun 26.4.4 and 26.4.5).

    >>> round(chi_squared_tail(11.07, 5), 3)
    0.05
    """
    half = chi2 / 2
    if half <= 0:
        return 1.0
    powers = (step + dof % 2 / 2 for step in range(dof // 2))
    terms = (math.exp(p * math.log(half) - half - math.lgamma(p + 1)) for p in powers)
    return min(1.0, sum(terms, math.erfc(math.sqrt(half)) if dof % 2 else 0.0))
