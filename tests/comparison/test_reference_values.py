"""Reference values, degrees of equivalence and verdicts, on published and random data."""

import math
import random
from itertools import combinations

import numpy as np
import pytest
from GTC import ureal
from scipy import stats

from fieldtool.comparison.compare import compare
from fieldtool.errors import InputError
from fieldtool.selftest.procedures import PCB_28, field_of

# CCQM-K30, lead in wine, in mg/kg; from the R package metRology.
LEAD = {
    "INMETRO": (1.62, 0.044), "KRISS": (2.893, 0.020657277), "NMIJ": (2.936, 0.0125),
    "IRMM": (2.94, 0.0165), "PTB": (2.96, 0.033333333), "NMIA": (2.98, 0.10050251),
    "LGC": (3, 0.05), "CSIR": (3.001, 0.068), "NIM": (3.07, 0.085), "LNE": (3.13, 0.06),
    "INM": (7.71, 0.99),
}  # fmt: skip
published = pytest.mark.parametrize("results", [PCB_28, LEAD], ids=["PCB 28", "CCQM-K30"])


def compared(results, *options):
    return compare(field_of(results), *options).points[0]


def members(point):
    return {row.name for row in point.participants if row.in_reference}


def chi2_of(results, names):
    x, u = np.array([results[name] for name in names], dtype=float).T
    return np.sum(((x - np.average(x, weights=u**-2)) / u) ** 2)


def by_brute_force(results):
    for size in range(len(results), 1, -1):
        best = min(combinations(results, size), key=lambda names: chi2_of(results, names))
        if stats.chi2.sf(chi2_of(results, best), size - 1) >= 0.05:
            return set(best)
    return set()


def assert_equivalences(point, results, inside, extra=0.0):
    """GTC finds for itself how each participant correlates with the mean."""
    x = {name: ureal(value, math.hypot(u, extra)) for name, (value, u) in results.items()}
    mean = sum(x[name] / x[name].v for name in inside) / sum(1 / x[name].v for name in inside)
    assert (point.reference.value, point.reference.u) == pytest.approx((mean.x, mean.u))
    for row in point.participants:
        if inside != {row.name}:
            d = x[row.name] - mean
            assert (row.d, row.U_d, row.En) == pytest.approx((d.x, 2 * d.u, d.x / (2 * d.u)))
            assert (row.verdict == "fail") == (abs(d.x) > 2 * d.u)


@published
def test_weighted_mean(results):
    point, chi2 = compared(results), chi2_of(results, results)
    assert_equivalences(point, results, set(results))
    assert point.reference.chi2 == pytest.approx(chi2)
    assert point.reference.p == pytest.approx(
        stats.chi2.sf(chi2, len(results) - 1), rel=1e-11, abs=0
    )
    assert "inconsistent" in point.notes[0]


@published
def test_consistent_subset(results):
    point = compared(results, "consistent-subset")
    assert_equivalences(point, results, by_brute_force(results))


def test_the_consistent_subset_of_pcb_28_drops_two():
    assert set(PCB_28) - members(compared(PCB_28, "consistent-subset")) == {"NARL", "NRC"}


@published
def test_dersimonian_laird(results):
    w = np.array([u**-2 for _, u in results.values()])
    tau2 = (chi2_of(results, results) - len(w) + 1) / (w.sum() - (w**2).sum() / w.sum())
    point = compared(results, "dersimonian-laird")
    assert_equivalences(point, results, set(results), math.sqrt(tau2))


def test_results_that_agree_have_no_dark_uncertainty():
    assert compared({"a": (1, 1), "b": (1.1, 2)}, "dersimonian-laird").reference.tau == 0


@published
@pytest.mark.parametrize("name", ["nmij", "NMIJ (visit.toml)"])
def test_a_named_reference_has_no_verdict_of_its_own(results, name):
    point = compared(results, name)
    assert_equivalences(point, results, {"NMIJ"})
    assert [(row.En, row.verdict) for row in point.participants if row.in_reference] == [
        (None, None)
    ]


@pytest.mark.parametrize(("transfer", "amount"), [("0.5", 0.5), ("1 %", 0.3364166667)])
def test_the_transfer_u_joins_every_u(transfer, amount):
    assert_equivalences(compared(PCB_28, "weighted", transfer), PCB_28, set(PCB_28), amount)


def test_the_three_verdicts():
    results = {"a": (0, 1), "at twice": (0, 0.5), "over twice": (0, 0.49), "off": (4, 0.1)}
    verdicts = [row.verdict for row in compared(results, "a", "1").participants]
    assert verdicts == [None, "pass", "inconclusive", "fail"]


def test_pairs():
    (pair,) = compared({"a": (10, 0.3), "b": (10.5, 0.4)}).pairs
    assert (pair.first, pair.d, pair.U_d, pair.En) == ("a", -0.5, 1, -0.5)


def test_the_consistent_subset_is_that_of_brute_force():
    rng = random.Random(0)
    for _ in range(120):
        spread, count = rng.choice([1, 3, 10]), rng.randint(2, 8)
        results = {str(n): (rng.gauss(0, spread), 10 ** rng.uniform(-1, 0.5)) for n in range(count)}
        assert members(compared(results, "consistent-subset")) == by_brute_force(results)


def test_the_consistent_subset_where_results_coincide():
    rng = random.Random(1)
    for _ in range(120):
        results = {str(n): (rng.randrange(0, 12, 2), rng.choice([1, 2])) for n in range(6)}
        found, best = members(compared(results, "consistent-subset")), by_brute_force(results)
        assert len(found) == len(best)
        assert chi2_of(results, found) == pytest.approx(chi2_of(results, best))


def test_where_no_two_agree_there_is_no_reference():
    point = compared({"a": (0, 1), "b": (10, 1), "c": (20, 1)}, "consistent-subset")
    assert point.reference is None and "No two" in point.notes[0]
    assert {row.verdict for row in point.participants} == {None}


@pytest.mark.parametrize(
    ("results", "options", "words"),
    [
        (PCB_28 | {"NRC": (35.8, 0)}, (), "NRC has a u of 0"),
        (PCB_28 | {"NRC": (35.8, -1)}, ("weighted", "2"), "NRC has a u of -1"),
        (PCB_28, ("weighted", "-1"), "negative"),
        (PCB_28, ("median",), "not weighted"),
        (LEAD, ("IN",), "not weighted"),
        ({str(n): (n, 1) for n in range(61)}, ("consistent-subset",), "limit of 60"),
    ],
)
def test_bad_input(results, options, words):
    with pytest.raises(InputError, match=words):
        compared(results, *options)
