"""The figures that stand beside a result, and its plots, each worked by hand."""

import math
from pathlib import Path

import pytest
from scipy import stats

from fieldtool.errors import InputError
from fieldtool.evaluation.advice import advice
from fieldtool.evaluation.clusters import Level, clusters
from fieldtool.methods.flow import error_curve
from fieldtool.methods.flow.meter_range import Range
from fieldtool.methods.flow.traced_standards import parts_of, traced
from fieldtool.methods.ion.names import stated_charge
from fieldtool.methods.meter_requirements import parse
from fieldtool.session.entries import edits
from fieldtool.session.entries.selection import resolve_scope
from fieldtool.session.session import Session
from tests.methods import meters, plans
from tests.methods.sheet import Sheet

pytestmark = pytest.mark.usefixtures("in_a_folder")
# Nernst's slope for fluoride at 25 °C, in mV.
SLOPE = 0.1984 * 298.16


def evaluation_of(sheet):
    return sheet.staged().evaluate()


def flat(pairs):
    return [each for pair in pairs for each in pair]


def components(result):
    return {row.source.name: row.component for row in result.budget}


def test_a_meters_correction_factor_true_flow_and_true_pulse_factor():
    sheet = plans.meter({"meter_pulse_factor": 5000}, [{"meter_pulses": 520}])
    evaluation = evaluation_of(sheet)
    names = ("error", "flow", "meter_flow", "correction_factor", "true_pulse_factor")
    values = evaluation.runs[0].values
    assert [values[name] for name in names] == pytest.approx([4, 1.2, 1.248, 1 / 1.04, 5200])
    assert evaluation.results[0].remark == "correction factor 0.9615, true pulse factor 5200 /m³"
    by_volume = evaluation_of(plans.meter({"meter_pulse_factor": 5000}, plans.metered(50)))
    assert by_volume.results[0].remark == "correction factor 2.0000"


def test_the_true_flow_of_a_converting_meter_is_at_its_own_temperature():
    values = evaluation_of(plans.meter({"meter_base_temperature": 0}, plans.metered(95))).runs[0]
    expected = (95 * 293.15 / 273.15 - 100, 1.2)
    assert (values.values["error"], values.values["flow"]) == pytest.approx(expected)


def test_the_steps_of_a_bell_are_in_the_units_that_they_are_shown_in():
    line = {"line_volume": 20, "line_start_pressure": 100, "line_end_pressure": 103}
    line |= {"line_start_temperature": 20, "line_end_temperature": 20}
    setup = line | {"leak_volume": 2, "leak_duration": 600}
    values = evaluation_of(plans.meter(setup)).runs[0].values
    # Dry air has 1.1888 kg/m³ at 100 kPa and 20 °C. The line keeps 0.6 dm³ of it in 300 s.
    expected = {"bell_flow": 1.2, "leak_flow": 0.012, "stored_flow": 0.0072 * 1.1888}
    expected |= {"mass_flow": (1.2 - 0.012 - 0.0072) * 1.1888, "K": 0.99963, "R": 287.05}
    assert {name: values[name] for name in expected} == pytest.approx(expected, rel=6e-4)


def test_a_reference_meters_flow_is_as_it_indicates():
    values = evaluation_of(plans.on_reference(runs=plans.timed(180))).runs[0].values
    assert (values["reference_flow"], values["reference_error"]) == pytest.approx((20, 0.21))


def test_a_standards_drift_in_percent_moves_the_error_by_as_much():
    (result,) = evaluation_of(plans.meter({"standard_drift.u": 0.3}, plans.metered(104))).results
    assert components(result)["standard_drift"] == pytest.approx(-0.312)


def test_the_factors_drift_in_percent_moves_gross_and_net_by_as_much():
    for result in evaluation_of(plans.calorimeter({"factor_drift.u": 0.3})).results:
        assert components(result)["factor_drift"] == pytest.approx(0.003 * result.value)


def test_a_calorimeter_on_the_papers_constants():
    values = evaluation_of(plans.calorimeter({"barometer_height": 0})).runs[0].values
    # Mercury at 19.1 °C loses 0.3202 kPa, and water's vapour pressure at 18.2 °C is 2.0908 kPa.
    assert values["K"] == pytest.approx(293 * 100.7990 / (291.2 * 101.325), abs=2e-6)


@pytest.mark.parametrize(
    ("flow", "weight"), [(1.5, 0.25), (5.4, 0.9), (5.41, 0.4), (6, 0.4), (7, 0.4)]
)
def test_a_flow_weighs_as_its_share_of_q_max_up_to_nine_tenths(flow, weight):
    assert Range(0.04, 0.6, 6).weight(flow) == pytest.approx(weight)


def test_the_weighted_mean_carries_each_points_scatter_and_shared_sources():
    runs = [meters.run("Qmax", error) for error in (0.1, 0.4, 0.7)]
    runs += [meters.run("0.2 Qmax", error) for error in (0.8, 1.2)]
    mean = meters.judged(runs).result("weighted_mean_error")
    first, second = 2 / 3 * 0.3 / math.sqrt(3), 1 / 3 * 0.2
    assert (mean.value, mean.n, mean.u_a) == pytest.approx((0.6, 5, math.hypot(first, second)))
    rows = {row.source.name: row for row in mean.budget}
    dof = mean.u_a**4 / (first**4 / 2 + second**4)
    assert rows["type_a"].source.stated.dof == pytest.approx(dof)
    assert (rows["bell_volume"].u, rows["bell_volume"].component) == pytest.approx((0.05, -0.0503))
    assert mean.u == pytest.approx(math.hypot(mean.u_a, mean.u_b))


def test_the_curve_has_the_classs_limits_over_the_whole_range():
    plot = meters.judged(meters.at("0.2 Qmax", 0.7) + meters.at("own", -1, flow=0.3)).plot(None)
    assert flat((10**x, y) for x, y in plot.points) == pytest.approx([0.3, -1, 1.2, 0.7])
    assert flat((10**x, y) for x, y in plot.line) == pytest.approx([0.04, 0, 6, 0])
    for side, sign in zip(plot.limits, (-1, 1), strict=True):
        corners = sorted({(round(10**x, 6), sign * y) for x, y in side})
        assert corners == [(0.04, 3), (0.6, 1.5), (0.6, 3), (6, 1.5)]


def test_a_points_own_limits_are_drawn_half_way_to_the_next():
    bare = {"meter_size": None, "accuracy_class": None}
    points = {"a": {"upper_limit": 2}, "b": {"upper_limit": 1}}
    plot = meters.judged(meters.at("a", flow=2) + meters.at("b", flow=18), bare, points).plot(None)
    (upper,) = plot.limits
    assert flat((10**x, y) for x, y in upper) == pytest.approx([2, 2, 6, 2, 6, 1, 18, 1])


def test_a_lone_point_has_room_on_both_sides_and_no_limits():
    plot = evaluation_of(plans.meter()).plot(None)
    assert [10**x for x, _ in plot.line] == pytest.approx([1, 1.44])
    assert not plot.limits and "limits" not in plot.title


def test_runs_are_plotted_by_their_numbers_about_the_mean():
    sheet = plans.ion(runs=[{"pX": each} for each in (9, 3.01, 3.02, 3.06)])
    sheet.voids = (1,)
    evaluation = evaluation_of(sheet)
    (result,) = evaluation.results
    plot = evaluation.plot(result)
    assert flat(plot.points) == pytest.approx([2, 3.01, 3, 3.02, 4, 3.06])
    assert [*flat(plot.line), plot.band] == pytest.approx([2, 3.03, 4, 3.03, result.U])
    assert [x for x, _ in evaluation.plot(result, latest=2).points] == [3, 4]


def test_a_run_deviates_in_percent_of_the_mean_or_in_points_of_a_percentage():
    for sheet, deviation in (
        (plans.ion(runs=[{"pX": 3.9}, {"pX": 4.1}, {"temperature": 25}]), 2.5),
        (plans.meter(runs=[*plans.metered(103.9, 104.1), {"duration": 300}]), 0.1),
    ):
        evaluation = evaluation_of(sheet)
        low, high, unfinished = map(evaluation.results[0].deviation, evaluation.runs)
        assert (low, high) == pytest.approx((-deviation, deviation)) and unfinished is None


def test_the_advice_by_hand():
    # The scatter's u is 0.4, and the meter's 0.3; all else is a few hundredths.
    setup = {"coverage_factor": 2, "meter_volume.u": 0.3, "bell_volume.u": 0}
    setup |= {f"{p}_{q}.u": 0 for p in ("bell", "meter") for q in ("pressure", "temperature")}
    (result,) = evaluation_of(plans.meter(setup, plans.metered(99.6, 100.4))).results
    assert advice(result) == (
        "Scatter of runs is the largest source, at 64 % of the variance: halving it would take U"
        " from 1.0 to 0.72 %, and two more runs would take it to 0.82."
    )


@pytest.mark.parametrize(
    ("pX", "U", "words"),
    [
        (0.5, 0.02, "(0.316 ± 0.015) mol/L"),
        (0.99, 0.02, "(0.1023 ± 0.0047) mol/L"),
        (1.01, 0.02, "(97.7 ± 4.5) mmol/L"),
        (5, 0.043, "(10.00 ± 0.99) µmol/L"),
        (5, 0.044, "1e-05 mol/L, between 9.04e-06 and 1.11e-05"),
        (8, 0.02, "(10.00 ± 0.46) nmol/L"),
        (11, 0.02, "(10.00 ± 0.46) pmol/L"),
    ],
)
def test_an_activity_has_a_fitting_prefix_and_the_uncertainty_of_its_px(pX, U, words):
    exact = {f"{name}.u": 0 for name in ("standard_potential", "electrode", "temperature")}
    sheet = plans.ion(exact | {"pX.u": U / 2, "coverage_factor": 2}, [{"pX": pX}])
    evaluation = evaluation_of(sheet)
    assert evaluation.results[0].remark == f"activity {words}"
    assert evaluation.runs[0].values["activity"] == pytest.approx(10**-pX)


def calibrated(*runs, **setup):
    return evaluation_of(plans.ion({"standard_potential": None} | setup, [*runs]))


def test_the_calibration_plot_has_the_latest_line_and_its_standards():
    earlier, later = plans.standards((1, 9), (6, 99)), plans.standards((2, 220), (5, 394))
    evaluation = calibrated(*earlier, {"potential": 50}, *later, {"potential": 300})
    plot, values = evaluation.plot(None), evaluation.runs[-1].values
    assert flat(plot.points) == flat(plot.line) == pytest.approx([2, 220, 5, 394])
    assert "+58.00 per pX, 98.0 % of" in plot.title
    assert (values["standard_potential"], values["pX"]) == pytest.approx((104, 196 / 58))


def test_u0_is_the_potential_at_px_0_with_an_isopotential_point_too():
    runs = *plans.standards((2, 220), (5, 394)), {"potential": 300}
    values = calibrated(*runs, isopotential=7).runs[-1].values
    assert (values["standard_potential"], values["pX"]) == pytest.approx((104, 196 / 58))


@pytest.mark.parametrize(
    ("pairs", "lever"),
    [
        ([(3, 100 + 3 * SLOPE)], 1),
        # The sample lies a quarter of the way from the first to the second.
        ([(3, 100 + 3 * SLOPE), (7, 100 + 7 * SLOPE)], math.hypot(0.25, 0.75)),
    ],
)
@pytest.mark.parametrize("apart", [0, 0.01, 3])
def test_few_standards_are_as_noisy_as_the_sample_and_no_less_than_a_reading(pairs, lever, apart):
    samples = [{"potential": 100 + 4 * SLOPE + side * apart} for side in (-1, 0, 1)]
    (result,) = calibrated(*plans.standards(*pairs), *samples).results
    noise = max(0.2 / math.sqrt(3), apart * stats.t.ppf(0.975, 2) / 1.959964) / SLOPE
    assert components(result)["standards_noise"] == pytest.approx(noise * lever, rel=2e-3)


def test_a_meters_standard_is_as_noisy_as_its_reading():
    (result,) = calibrated({"standard_pX": 3, "pX": 3.1}, {"pX": 4.1}).results
    assert result.value == pytest.approx(4)
    assert components(result)["standards_noise"] == pytest.approx(0.005 / math.sqrt(3))


@pytest.mark.parametrize("place", range(4))
def test_a_standard_is_off_the_line_by_its_studentised_distance(place):
    pXs, read = [1, 2, 4, 7], [158, 216, 332, 506]
    read[place] += 3
    runs = calibrated(*plans.standards(*zip(pXs, read, strict=True))).runs
    # Its leverage among all four, whose mean is 3.5 and whose squares sum to 21.
    leverage = 1 / 4 + (pXs[place] - 3.5) ** 2 / 21
    found = {run.number: run.values["off_line"] for run in runs if "off_line" in run.values}
    assert found == {place + 1: pytest.approx(3 * math.sqrt(1 - leverage), abs=1e-6)}


@pytest.mark.parametrize(
    ("name", "charge"),
    [
        *[("Cu(I)", 1), ("Fe(III)", 3), ("Ca++", 2), ("SO4--", -2), ("Na+", 1), ("Cl-", -1)],
        *[("S2-", -2), ("I3-", -1), ("NH4+", 1), ("PO43-", -3), ("Al3+", 3), ("H3O+", 1)],
        *[("Fe+3", 3), ("[Fe(CN)6]4-", -4), ("CrO4^2-", -2), ("BF4-", -1), ("Ca0+", None)],
    ],
)
def test_an_ions_name_gives_its_charge(name, charge):
    assert stated_charge(name) == charge


def on_a_curve(flow, rows="2,0.1,0.2\n8,0.9,0.6\n32,-0.3,0.2\n"):
    Path("curve.csv").write_text(f"flow,error,u\n{rows}")
    setup = {"standard": "reference-meter", "reference_curve": "curve.csv", "humidity": 0}
    setup |= {f"{place}_pressure": 100 for place in ("reference", "meter")}
    setup |= {f"{place}_temperature": 20 for place in ("reference", "meter")}
    run = {"reference_volume": 100 * flow, "meter_volume": 100 * flow, "duration": 360}
    return evaluation_of(Sheet("meter", setup, [run]))


@pytest.mark.parametrize(
    ("flow", "error", "u", "outside"),
    [
        (1.999, 0.1, 0.2, True),
        (2, 0.1, 0.2, False),
        (8**0.5, 0.3, 0.3, False),
        (8, 0.9, 0.6, False),
        (16, 0.3, 0.4, False),
        (32, -0.3, 0.2, False),
        (32.01, -0.3, 0.2, True),
        (0.5, 0.1, 0.2, True),
    ],
)
def test_a_curves_error_and_its_u_are_straight_in_log_flow(flow, error, u, outside):
    evaluation = on_a_curve(flow)
    (result,) = evaluation.results
    assert (result.value, components(result)["reference_error"]) == pytest.approx((error, u))
    warned = [check.message for check in evaluation.checks if check.name == "curve_range"]
    assert ["from 2 to 32 m³/h" in message for message in warned] == [True] * outside


@pytest.mark.parametrize(
    ("wrong", "refused"),
    [
        *(({"flow": flow}, flow <= 0) for flow in (-1, 0, 0.5)),
        *(({"error": error}, abs(error) > 50) for error in (-50.1, 50, 50.1)),
        *(({"u": u}, u < 0) for u in (-0.1, 0)),
    ],
)
def test_a_curve_has_flows_above_zero_and_errors_within_half(wrong, refused):
    rows = [{"flow": 9, "error": 0, "u": 1}, {"flow": 2, "error": 0, "u": 1} | wrong]
    if refused:
        with pytest.raises(InputError, match="above zero"):
            error_curve.LINK.rows.arrange(rows)
    else:
        error_curve.LINK.rows.arrange(rows)
        assert error_curve.LINK.rows.summary(rows).endswith(" to 9 m³/h")


def test_between_two_points_each_standards_part_is_straight_too_and_the_rest_is_the_nearers():
    def row(flow, gas, **parts):
        standards = [{"key": key, "component": part} for key, part in parts.items()]
        return {"flow": flow, "error": 0, "u": 1, "gas": gas, "standards": standards}

    rows = [row(1, "air", bell=0.4, tank=0.8), row(16, "methane", bell=0.8)]
    near_the_first, near_the_second = (error_curve._interpolated(rows, at) for at in (2, 8))
    parts = {each["key"]: each["component"] for each in near_the_first["standards"]}
    assert parts == pytest.approx({"bell": 0.5, "tank": 0.6})
    assert (near_the_first["gas"], near_the_second["gas"]) == ("air", "methane")


def test_what_a_links_standards_leave_of_its_u_is_its_own():
    standards = {"bell": {"label": "", "component": -3}, "tank": {"label": "", "component": 4}}
    parts = parts_of({"fingerprint": "f" * 64}, standards, 13, "Nozzle")
    assert [part.share for part in parts] == pytest.approx([-3 / 13, 4 / 13, 12 / 13])


def groups(values, step, noise=0.0):
    levels = [Level(value, place, noise=noise) for place, value in enumerate(values)]
    return [[level.value for level in group] for group in clusters(levels, step)]


@pytest.mark.parametrize(
    ("values", "step", "noise", "apart"),
    [
        ((7, 7.3), 0.3, 0, None),
        ((7, 7.301), 0.3, 0, 7.301),
        # All scatter by 0.4, which allows a gap of 1; but never of over four steps.
        ((7, 7.4, 7.8, 8.79), 0.3, 0, None),
        ((7, 7.4, 7.8, 8.81), 0.3, 0, 8.81),
        ((7, 8, 9, 10.19), 0.3, 0, None),
        ((7, 8, 9, 10.21), 0.3, 0, 10.21),
        ((7, 9.9), 0.3, 0.6, None),
        ((7, 10.1), 0.3, 0.6, 10.1),
        ((9, 7, 7.1), 0.3, 0, 9),
        ((9, 7), 0.3, 0, 7),
    ],
)
def test_a_value_stands_apart_beyond_a_step(values, step, noise, apart):
    rest = [value for value in values if value != apart]
    assert groups(values, step, noise) == ([rest, [apart]] if apart else [rest])


def doubts(sheet):
    return [each for each in evaluation_of(sheet).doubts if each.name == "neighbours"]


@pytest.mark.parametrize(
    ("usual", "last", "doubted"),
    [("20.10", "20.39", 0), ("20.10", "20.41", 1), ("20", "21", 0), ("20", "22", 1)],
)
def test_a_reading_may_move_by_its_step_or_by_one_last_digit(usual, last, doubted):
    runs = [{"duration": 91.3, "bell_temperature": t} for t in (usual, usual, last)]
    found = doubts(plans.bell({"bell_temperature": None}, runs))
    assert [(each.run, each.expected) for each in found] == [(3, float(usual))] * doubted


@pytest.mark.parametrize(("last", "doubted"), [(14.27, 0), (14.29, 1), (13.97, 1)])
def test_a_series_has_a_finer_step(last, doubted):
    run = {"inlet_temperature": [14.13, 14.13, 14.13, last]}
    assert [each.expected for each in doubts(plans.calorimeter(runs=[run]))] == [14.13] * doubted


def test_a_doubt_shows_the_four_nearest_runs_in_their_order():
    durations = [91.31, 91.32, 91.33, 91.34, 19.35, 91.36, 91.37, 91.38]
    (doubt,) = doubts(plans.bell(runs=plans.timed(*durations)))
    assert doubt.message.endswith("91.33, 91.34, 91.36, 91.37 s in run 3, run 4, run 6, run 7")
    assert doubt.expected == pytest.approx(91.35)


def test_an_index_is_expected_at_its_start_plus_the_usual_rise():
    ends = [(500, 600.5), (700, 800.5), (900, 1009.5)]
    (doubt,) = doubts(plans.meter(runs=[{"meter_start": a, "meter_end": b} for a, b in ends]))
    assert doubt.expected == 1000.5 and "is 109.5, which stands apart from 100.5" in doubt.message


@pytest.mark.parametrize(
    ("volume", "duration", "doubted"),
    [
        # Half of each leaves μ as it was, to within its step of 0.5 %.
        (250, 45.65 * 1.004, set()),
        (250, 45.65 * 1.006, {"bell_volume", "duration"}),
        # A change of 0.3 % is borne out only if the result has moved by under half of that.
        (501.5, 91.3 * 1.002, set()),
        (501.5, 91.3 * 1.0009, {"bell_volume"}),
    ],
)
def test_a_change_is_real_if_it_leaves_the_result_as_it_was(volume, duration, doubted):
    runs = [*plans.timed(91.3, 91.3), {"bell_volume": volume, "duration": round(duration, 3)}]
    assert {each.entry.name for each in doubts(plans.bell(runs=runs))} == doubted


def test_each_slip_of_a_long_session_is_doubted_once():
    slips = [3, 8, 12, 17, 20, 24, 29, 36]
    runs = plans.timed(*(40 + run if run in slips else 91.32 for run in range(1, 38)))
    checks = evaluation_of(plans.bell(runs=runs)).doubts
    assert [check.run for check in checks if check.name == "neighbours"] == slips


@pytest.mark.parametrize(
    ("text", "lowest", "highest"),
    [
        ("tolerance = {}", 0.5, 25),
        ("conversion_allowance = {}", 0, 10),
        ("runs = {}", 1, 100),
        ("pressure_loss = [{{ limit = {} }}]", 1, 1e6),
        ("weighted_mean_error = {{ limit = {} }}", 0.001, 100),
        ("weighted_mean_error = {{ limit = 1, weights = {} }}", 0.001, 1000),
        ("one_sign = {{ limit = {} }}", 0.001, 100),
    ],
)
def test_a_file_takes_each_number_in_the_range_that_its_refusal_names(text, lowest, highest):
    def parsed(number):
        return parse(f'title = "T"\nflows = ["Qmax"]\n{text.format(number)}')

    assert parsed(lowest) != parsed(highest)
    for number in (lowest - 0.0005, highest + 0.5):
        with pytest.raises(InputError, match="must be a number from"):
            parsed(number)


def test_a_files_flows_are_shares_of_the_range_or_in_cubic_metres_an_hour():
    stated = parse('title = "T"\nflows = ["0.5 Qmax", "2 Qmin", "qt", 0.25]')
    found = {flow.label: flow.at(Range(0.04, 0.6, 6)) for flow in stated.flows}
    assert found == {"0.5 Qmax": 3, "2 Qmin": 0.08, "Qt": 0.6, "0.25 m³/h": 0.25}
    assert (stated.tolerance, stated.conversion_allowance) == (0.1, 0)
    assert stated.lacking(Range(None, None, 6)) == ["q_min", "q_t"]


def test_each_reading_brings_its_own_sensors_error_to_its_share_of_the_mean():
    session = plans.ion(runs=[]).staged()
    for sensor, u in (("A", 0.6), ("B", 0.9), ("B", 0.9)):
        reading = {"kind": "reading", "name": "potential", "value": 278.0, "sensor": sensor}
        reading["uncertainty"] = {"form": "u", "amount": u}
        edits.enter(session, resolve_scope(session, None, 1), reading)
    found = components(session.evaluate().results[0])
    assert (found["A"], found["B"]) == pytest.approx((0.2 / SLOPE, 0.6 / SLOPE))


def test_a_barometers_correction_goes_only_to_the_readings_that_lack_one():
    setup = {"barometer_kind": "digital", "barometer_height": 0, "barometer_correction": 0.3}
    session = plans.calorimeter(setup, [{"barometer": [100, 100]}]).staged()
    reading = {"kind": "reading", "name": "barometer", "value": 100.3, "correction": 0.3}
    edits.enter(session, resolve_scope(session, None, 1), reading)
    assert session.evaluate().runs[0].values["atmospheric_pressure"] == pytest.approx(100.3)


def test_a_sources_u_in_the_budget_is_the_mean_of_the_runs():
    runs = [{"meter_volume": volume, "bell_volume": volume} for volume in (100, 200, 600)]
    (result,) = evaluation_of(plans.meter({"bell_volume.u": "0.1%"}, runs)).results
    (row,) = [row for row in result.budget if row.source.name == "bell_volume"]
    assert (row.u, row.component) == pytest.approx((0.3, -0.1))


@pytest.mark.parametrize(
    ("stated", "used", "doubted"),
    [(None, 5000, 0), (5000, 5000, 0), (5240, 5000, 1), (4760, 5000, 1), (5260, 5260, 1)],
)
def test_a_pulse_factor_within_five_percent_of_its_curves_gives_way_to_it(stated, used, doubted):
    curve = plans.meter({"meter_pulse_factor": 5000}, [{"meter_pulses": 500}]).write(Path("c.toml"))
    setup = {"standard": "reference-meter", "reference_curve": curve, "bell_volume": None}
    setup |= {"reference_pressure": 100, "reference_temperature": 20}
    setup |= {"reference_pulse_factor": stated, "bell_pressure": None, "bell_temperature": None}
    evaluation = evaluation_of(plans.meter(setup, [{"reference_pulses": 500, "meter_volume": 100}]))
    assert evaluation.results[0].value == pytest.approx(used / 50 - 100)
    assert [each.name for each in evaluation.doubts].count("linked_pulse_factor") == doubted


@pytest.mark.parametrize(("gas", "kappa"), [("air", 1.4), ("methane", 1.31)])
def test_a_narrow_pipe_raises_the_stagnation_pressure(gas, kappa):
    values = evaluation_of(plans.bell({"gas": gas, "pipe_diameter": 59.6})).runs[0].values
    # For a small Mach number, p0 / p is 1 + κ Ma² / 2.
    mach = 0.01 * (2 / (kappa + 1)) ** ((kappa + 1) / (2 * kappa - 2))
    assert values["stagnation_pressure"] / 100.35 - 1 == pytest.approx(kappa * mach**2 / 2, 1e-4)


def test_a_nozzle_that_fills_a_tank_works_against_its_end_pressure():
    values = evaluation_of(plans.on_tank()).runs[0].values
    assert values["pressure_ratio"] == pytest.approx(99.8 / 300)


def test_over_forty_doubts_are_counted_and_the_open_ones_listed_first():
    runs = plans.metered(*[120] * 43)
    evaluation = evaluation_of(plans.meter(runs=runs))
    names = [check.name for check in evaluation.checks]
    assert (names.count("large_error"), len(evaluation.doubts)) == (40, 43)
    assert evaluation.checks[-1].message.startswith("3 more entries are doubted")


def test_doubts_of_one_series_share_a_line():
    run = {"inlet_temperature": [14.13, 14.12, 14.14, 15.5, 15.6]}
    (check,) = [c for c in evaluation_of(plans.calorimeter(runs=[run])).checks if c.entry]
    assert "15.5 °C" in check.message and f"likewise 15.6 ({check.entry.seq + 1})" in check.message


def test_a_run_that_stands_apart_is_given_beside_the_others_median():
    evaluation = evaluation_of(plans.ion(runs=[{"pX": pX} for pX in (3, 3.01, 3.02, 3.08)]))
    (check,) = [check for check in evaluation.checks if check.name == "run_apart"]
    assert check.message == "run 4: pX 3.0800 stands apart from the others' 3.0100"
    close = evaluation_of(plans.ion(runs=[{"pX": pX} for pX in (3, 3.01, 3.02, 3.06)]))
    assert "run_apart" not in [check.name for check in close.checks]


def test_a_check_names_its_first_run_unless_every_run_says_the_same():
    def choked(*outlets):
        runs = [{"duration": 91.3, "outlet_pressure": outlet} for outlet in outlets]
        checks = evaluation_of(plans.bell({"outlet_pressure": None}, runs)).checks
        return next(check.message for check in checks if check.name == "choked")

    assert choked(60, 60).startswith("not choked")
    assert choked(40, 60, 40).startswith("run 2: not choked")
    assert choked(40, 60, 61, 60).startswith("run 2 and 2 more: not choked")
    assert choked(60, 61).startswith("run 1 and 1 more: not choked")


@pytest.mark.parametrize(
    ("U", "statement"),
    [(0.14, "35.03 ± 0.14"), (0.16, "35.05 ± 0.16"), (0.99, "35.05 ± 0.99"), (1.1, "35.0 ± 1.1")],
)
def test_the_calorimeters_own_rounding_holds_while_u_is_from_0_15_to_1(U, statement):
    exact = {"K": 1, "meter_error": 0, "gross_factor": 1, "water_heat_capacity": 4}
    exact |= {f"{name}.u": 0 for name in (*exact, "gas_volume", "temperature_rise")}
    setup = exact | {"water_mass.u": 50 * U, "coverage_factor": 2}
    run = {"water_mass": 3503.1, "temperature_rise": 10}
    assert statement in evaluation_of(plans.calorimeter(setup, [run])).results[0].statement


def test_monte_carlo_of_a_weighted_mean_and_of_a_reciprocal_is_about_the_result():
    fixed = {"bell_volume.expanded": "1%"}
    mean = Session.read(meters.meter(meters.at("Qmax", 0.3) + meters.at("0.2 Qmax", 1.2), fixed))
    factor = plans.calibration().staged()
    for session, name in ((mean, "weighted_mean_error"), (factor, "gross_factor")):
        result, trials = session.evaluate().result(name), session.monte_carlo(20_000)[name, None]
        assert (trials.low + trials.high) / 2 == pytest.approx(result.value, abs=result.u / 10)
        assert trials.high - trials.low == pytest.approx(2 * result.U, rel=0.1)


def test_a_typed_standard_is_known_by_its_serial_number_or_else_its_value():
    def keys(changes):
        (mu,) = evaluation_of(plans.on_tank(changes)).results
        return {each["key"] for each in traced(mu.budget, mu.latest.facts)}

    assert keys({}) == {"tank_volume 677.0", "throat_diameter 1.6"}
    assert "tank_volume C-7" in keys({"tank_volume.certificate": "C-7"})
    assert "tank_volume 42" in keys({"tank_volume.certificate": "C-7", "tank_volume.serial": "42"})
