"""The engine against GTC, scipy and the GUM's examples."""

import math
import random
import statistics
from decimal import Decimal

import GTC
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fieldtool import real
from fieldtool.selftest import procedures
from fieldtool.uncertainty import rounding
from fieldtool.uncertainty.distributions import chi_squared_tail, coverage_factor
from fieldtool.uncertainty.estimate import Estimate
from fieldtool.uncertainty.scatter import Scatter, grubbs_limit
from fieldtool.uncertainty.sources import Source, limit, standard
from fieldtool.uncertainty.trials import Sampler, summarise


@pytest.mark.parametrize("probability", [0.5, 0.6827, 0.9, 0.95, 0.9545, 0.99, 0.9973, 0.9999])
def test_coverage_factor(probability):
    dofs = [*range(1, 31), *(1.1**power for power in range(200)), 1999.99, 2000, math.inf]
    expected = stats.t.isf((1 - probability) / 2, dofs)
    assert [coverage_factor(dof, probability) for dof in dofs] == pytest.approx(expected, rel=1e-8)


def test_chi_squared_tail():
    for dof in (*range(1, 62), 200, 499):
        values = [0, 1e-12, 0.1, dof / 2, dof, 2 * dof, dof + 300, 1200, 1e9]
        expected = pytest.approx(stats.chi2.sf(values, dof), rel=1e-11, abs=1e-300)
        assert [chi_squared_tail(chi2, dof) for chi2 in values] == expected


@pytest.mark.parametrize("n", [3, 4, 5, 10, 30, 1000, 10_000])
def test_grubbs_limit(n):
    # n G² / (n − 1)² of any one run follows a beta distribution.
    expected = (n - 1) * math.sqrt(stats.beta.isf(0.05 / n, 0.5, n / 2 - 1) / n)
    assert grubbs_limit(n) == pytest.approx(expected, rel=1e-8)


def every_operation(a, b, functions):
    mixed = (a + b) * (a - 2) / (b + 1.5) - 3 / a + (4 - b) * 2 + (1 + -a) / 7 + 0.5 * b**3.5
    return mixed + functions.exp(a / b) * functions.cos(a * b) - functions.sqrt(a + b)


@given(st.floats(0.5, 5), st.floats(0.5, 5))
def test_an_estimate_has_the_sensitivities_of_gtc(a, b):
    found = every_operation(Estimate(a, {"a": 0.1}), Estimate(b, {"b": 0.2}), real)
    inputs = {"a": GTC.ureal(a, 0.1), "b": GTC.ureal(b, 0.2)}
    expected = every_operation(*inputs.values(), GTC)
    components = {name: GTC.reporting.u_component(expected, x) for name, x in inputs.items()}
    assert found.value == pytest.approx(expected.x, rel=1e-12)
    assert found.components == pytest.approx(components, rel=1e-10)
    assert every_operation(np.array([a]), np.array([b]), real)[0] == pytest.approx(expected.x)


def test_the_gum_examples_to_the_digits_that_gtc_gives():
    found = procedures.end_gauge() | procedures.thermometer()
    expected = {"u, nm": 31.663879, "degrees of freedom": 16.751856, "k for 99 % at 16": 2.9207816}
    expected |= {"b(20 °C)": -0.17120379, "b(20 °C): u": 0.0028775978, "slope": 0.0021826977}
    expected |= {"slope: u": 0.00066793877, "correlation": -0.9304296, "b(30 °C): u": 0.0041385958}
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=5e-8)


def test_scatter_keeps_its_digits_where_runs_nearly_agree():
    rng, scatter = random.Random(0), Scatter()
    values = [1e6 + rng.gauss(0, 1e-3) for _ in range(200)]
    for value in values:
        scatter = scatter.plus(value)
    assert scatter.s == pytest.approx(statistics.stdev(values), rel=1e-6)
    assert Scatter().plus(1.0).s is None


@pytest.mark.parametrize(
    ("value", "expanded", "stated"),
    [
        (38.037088, 0.57093, "38.04 ± 0.57"),
        (1.005, 0.125, "1.01 ± 0.13"),
        (-1.005, 0.145, "-1.01 ± 0.15"),
        (0.99104, 0.0996, "0.99 ± 0.10"),
        (0.99104, 0.0994, "0.991 ± 0.099"),
        (123.456, 9.95, "123 ± 10"),
        (41279.7, 688.6, "41280 ± 690"),
        (-0.0004, 0.31, "0.00 ± 0.31"),
        (2.0, 3e-9, "2.0000000000 ± 0.0000000030"),
        (2.5, 0.0, "2.5 ± 0"),
    ],
)
def test_statement(value, expanded, stated):
    assert rounding.statement(value, expanded, "") == stated


@given(st.floats(-1e6, 1e6), st.floats(1e-6, 1e6))
def test_a_statement_has_two_digits_of_u_and_the_value_to_that_place(value, expanded):
    shown, bound = map(Decimal, rounding.statement(value, expanded, "").split(" ± "))
    place = Decimal(10) ** (bound.adjusted() - 1)
    assert bound % place == shown % place == 0
    # Half a place, and the fourteenth digit, beyond which binary noise is dropped first.
    for stated, exact in ((shown, Decimal(value)), (bound, Decimal(expanded))):
        assert abs(stated - exact) <= place / 2 + abs(exact) * Decimal("5e-14")


def draws(stated, name="x", ensemble=None, sampler=None):
    if sampler is None:
        sampler = Sampler("seed")
        sampler.start_batch(50_000)
    return sampler.errors(Source(name, name, "", stated, "default", ensemble=ensemble))[1:]


@pytest.mark.parametrize(
    ("stated", "distribution"),
    [
        (limit(1), stats.uniform(-math.sqrt(3), 2 * math.sqrt(3))),
        (limit(1, "triangular"), stats.triang(0.5, -math.sqrt(6), 2 * math.sqrt(6))),
        (limit(1, "normal"), stats.norm()),
        (standard(1, 2), stats.t(2)),
        (standard(1, 7), stats.t(7)),
    ],
)
def test_each_source_is_drawn_from_its_own_distribution(stated, distribution):
    assert stats.kstest(draws(stated), distribution.cdf).pvalue > 0.001


def test_the_parts_of_one_fit_add_up_to_one_t_distribution():
    sampler = Sampler("seed")
    sampler.start_batch(50_000)
    level, slope = (draws(standard(1, 2), name, "fit", sampler) for name in ("level", "slope"))
    assert stats.kstest((level + slope) / math.sqrt(2), stats.t(2).cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("factor", "agrees"), [(0.93, False), (0.97, True), (1.04, True), (1.07, False)]
)
def test_an_interval_holds_to_five_percent_of_u(factor, agrees):
    quantiles = stats.norm.ppf((np.arange(100_000) + 0.5) / 100_000).astype(np.float32)
    summary = summarise(quantiles, 10, 1.96 * factor, 0.95, finite_variance=True)
    assert (summary.low, summary.high, summary.u) == pytest.approx((8.04, 11.96, 1), abs=1e-3)
    assert summary.agrees is agrees
