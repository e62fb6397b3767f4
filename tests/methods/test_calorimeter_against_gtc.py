"""The calorimeter, its calibration and the composition method, on random sessions."""

import math
import random

import pytest
from GTC import uncertainty, ureal, value

from tests.methods import oracles, plans
from tests.methods.sheet import Sheet, View, assert_agrees, by_point, certificates, near, some
from tests.support import check_of, result_of


def measured(sheet, model, sources=None):
    return by_point(sheet.views(oracles.CALORIMETER, {} if sources is None else sources), model)


@pytest.mark.parametrize("seed", range(60))
def test_calorimeter(tmp_path, seed):
    rng = random.Random(seed)
    sheet = plans.random_calorimetry(rng, "calorimeter", rng.choice([(), ("A", "B", "C")]))
    sheet.setup |= {"gross_factor": near(rng, 1, 0.01), "net_factor": near(rng, 1, 0.01)}
    sheet.setup |= some(rng, {"metered_volume": 1200})
    sheet.setup |= certificates(rng, {"metered_volume": 3, "net_factor": 0.002})
    assert_agrees(sheet.evaluated(tmp_path), measured(sheet, oracles.calorimeter))


@pytest.mark.parametrize("seed", range(25))
def test_composition(tmp_path, seed):
    rng = random.Random(seed)
    setup = plans.random_gas(rng) | {
        "combustion_temperature": oracles.TEMPERATURES[seed % 5],
        "metering_temperature": oracles.TEMPERATURES[seed % 4],
    }
    expected = by_point([View(setup, {}, {})], oracles.composition)
    assert_agrees(Sheet("composition", setup).evaluated(tmp_path), expected)


def test_repeated_analyses_of_a_composition_have_a_type_a_part(tmp_path):
    runs = [{"x_methane": x, "x_ethane": round(100 - x, 2)} for x in (95.0, 95.1, 94.8)]
    sheet = Sheet("composition", {"x_methane.u": 0.03, "x_ethane.u": 0.02}, runs)
    assert_agrees(sheet.evaluated(tmp_path), measured(sheet, oracles.composition))


def test_measured_against_calculated(tmp_path):
    sheet = plans.calorimeter(plans.random_gas(random.Random(1)))
    document = sheet.evaluated(tmp_path)
    calculated = oracles.composition(View(sheet.setup, {}, {}))
    for (name, _), read in measured(sheet, oracles.calorimeter).items():
        assert_agrees(document, {(f"calculated_{name}", None): calculated[name]})
        gap = read - calculated[name]
        En = value(gap) / (2 * uncertainty(gap))
        assert f"En {En:+.2f}" in check_of(document, f"calculated_{name}")["message"]


def factors_of(sheet, sources):
    view = View(sheet.setup, {}, sources)
    if "reference_gross" in view:
        reference = {name: view(f"reference_{name}") for name in ("gross", "net")}
    else:
        reference = oracles.composition(view)
    means = measured(sheet, oracles.before_factors, sources)
    return {name: reference[name] / mean for (name, _), mean in means.items()}


@pytest.mark.parametrize("same", ["no", "yes"])
@pytest.mark.parametrize("seed", range(15))
def test_calibration_and_a_session_that_takes_its_factors(tmp_path, seed, same):
    rng = random.Random(seed)
    control = plans.random_calorimetry(rng, "calorimeter-calibration")
    if seed % 2:
        control.setup |= plans.random_gas(rng)
    else:
        control.setup |= {"reference_gross": 37.11, "reference_net": 33.43}
        control.setup |= certificates(rng, {"reference_gross": 0.03, "reference_net": 0.03}, 1)
    sources = {}
    factors = factors_of(control, sources)
    expected = {(f"{name}_factor", None): factor for name, factor in factors.items()}
    assert_agrees(control.evaluated(tmp_path), expected)

    # The same instruments have the same certificates; all that is read differs.
    job = plans.random_calorimetry(rng, "calorimeter")
    job.setup = {name: v for name, v in job.setup.items() if "." not in name}
    job.setup |= {
        name: v
        for name, v in control.setup.items()
        if "." in name and not name.startswith(("x_", "reference"))
    }
    job.setup |= {"calibration": control.write(tmp_path / "f.toml"), "same_instruments": same}
    if same == "no":
        factors = {name: ureal(f.x, f.u, f.df) for name, f in factors.items()}
    expected = measured(job, lambda x: oracles.calorimeter(x, factors), sources)
    assert_agrees(job.evaluated(tmp_path), expected)


def linked(folder, control, changes, runs=None):
    link = {"gross_factor": None, "net_factor": None}
    link["calibration"] = control.write(folder / "control.toml")
    return plans.calorimeter(link | changes, runs).evaluated(folder)


def test_the_control_gas_again_leaves_its_reference_and_two_type_a_parts(tmp_path):
    given = {"x_methane": None, "x_methane.u": None, "reference_gross": 38, "reference_net": 34.3}
    control = plans.calibration(given | {"reference_gross.u": 0.02, "reference_net.u": 0.02})
    document = linked(tmp_path, control, {"same_instruments": "yes"})
    for name, reference in (("gross", 38), ("net", 34.3)):
        result = result_of(document, name)
        assert result["value"] == pytest.approx(reference, rel=1e-12)
        assert result["u"] == pytest.approx(math.hypot(0.02, result["u_a"], result["u_a"]))
    assert "largely cancel" in check_of(document, "calibration_sources")["message"]


def biased_readings(gas):
    """What a calorimeter that loses 2 % of all heat reads, with a meter that is right."""
    true = {name: value(x) for name, x in oracles.composition(View(gas, {}, {})).items()}
    setup = {"K": 1, "meter_error": 0, "condensate_gas_volume": 40}
    setup["condensate_mass"] = 0.98 * (true["gross"] - true["net"]) * 40_000 / 2454
    water = 0.98 * true["gross"] * 4000 / (4.187 * 10)
    return true, setup, [{"water_mass": water + off, "temperature_rise": 10} for off in (-5, 0, 5)]


@pytest.mark.parametrize("same", ["no", "yes"])
def test_a_biased_calorimeter_calibrated_on_methane_recovers_another_gas(tmp_path, same):
    _, setup, runs = biased_readings({"x_methane": 100})
    control = plans.calibration(setup, runs)
    gas = {"x_methane": 88, "x_ethane": 9, "x_nitrogen": 3}
    true, setup, runs = biased_readings(gas)
    document = linked(tmp_path, control, setup | gas | {"same_instruments": same}, runs)
    assert document["runs"][0]["values"]["gross_factor"] == pytest.approx(1 / 0.98)
    for name in ("gross", "net"):
        assert result_of(document, name)["value"] == pytest.approx(true[name], rel=1e-10)
        assert check_of(document, f"calculated_{name}")["passed"]
    assert check_of(document, "calibration")["passed"]
