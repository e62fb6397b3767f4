"""A comparison's notes, curves and small sums, on figures that can be worked by hand."""

import math
from dataclasses import replace
from datetime import date

import pytest

from fieldtool.comparison.choices import participant_named, transfers
from fieldtool.comparison.circuit import Circuit, Relation, sealed_figures
from fieldtool.comparison.compare import compare, outsized_transfer
from fieldtool.comparison.compared_point import Equivalence, runs_to_settle
from fieldtool.comparison.curves import curve_plots, drift_plots
from fieldtool.comparison.participants import gather, participant_names
from fieldtool.comparison.shared_errors import with_scatter, without_common, without_shared
from fieldtool.comparison.submission import Submission
from fieldtool.errors import InputError
from fieldtool.methods.flow import equivalence
from fieldtool.model.figure import Entrant, Figure, Part
from fieldtool.report.content.comparison_report import comparison_document
from fieldtool.selftest.procedures import field_of
from tests.methods import plans
from tests.support import table_field


def figure(value, u=0.1, point=None, conditions=None, **more):
    parts = {"own": Part(u)}
    return Figure("error", "Error", point, "%", value, parts, conditions=conditions or {}, **more)


def visit(name, *figures, date="2026-03-01", **more):
    return Submission(name, f"{name} {date}.toml", figures, method="meter", date=date, **more)


def curve(*pairs, u=0.1):
    return [figure(error, u, f"Q{flow:g}", {"flow": float(flow)}) for flow, error in pairs]


def entrant(name, own, *others):
    return Entrant(name, own.value, own.u_base, own, [own, *others])


def ran_at(flow, *others, nominal=10.0):
    own = figure(0.5, conditions={"flow": flow, "nominal_flow": nominal})
    return list(equivalence.explain_meters([entrant("A", own, *curve(*others))], None))


def test_a_flow_that_is_off_is_judged_by_the_slope_on_the_side_of_the_nominal_flow():
    # From 10.4 down to 2.6 the error rises by 1.4, and 10.4 is ln 1.04 / ln 4 of that way from 10.
    assert ran_at(10.4, (11.5, 9), (2.6, 1.9), (1, -7), (10.1, 30)) == [
        "A ran +4.0 % off 10 m³/h; the slope of its curve makes -0.040 % of that, uncorrected."
    ]
    # From 9.6 up to 38.4 it rises by 2: 2 ln 0.96 / ln 4.
    assert ran_at(9.6, (8.5, 9), (38.4, 2.5), (90, -7)) == [
        "A ran -4.0 % off 10 m³/h; the slope of its curve makes -0.059 % of that, uncorrected."
    ]
    # With none on that side, the nearest by ratio: 0.5 ln 1.04 / ln 2.
    assert "makes +0.028 %" in ran_at(10.4, (80, 7), (20.8, 1))[0]


def test_a_flow_is_off_from_one_percent_and_a_slope_needs_another_flow():
    assert ran_at(10.09) == ran_at(9.91) == []
    assert ran_at(10.2, (10.6, 3)) == [
        "A ran +2.0 % off 10 m³/h; one point gives no slope to judge that by."
    ]
    assert "makes" in ran_at(10.2, (10.8, 3))[0]


def test_with_no_nominal_flow_each_is_held_to_the_mean_of_all():
    flows = {"A": 9.7, "B": 10.0, "C": 10.3}
    field = [entrant(name, figure(0, conditions={"flow": at})) for name, at in flows.items()]
    notes = [note.split(";")[0] for note in equivalence.explain_meters(field, None)]
    assert notes == ["A ran -3.0 % off 10 m³/h", "C ran +3.0 % off 10 m³/h"]


@pytest.mark.parametrize(
    ("factors", "warned"), [((400.0, 400.0), False), ((400.0, None), False), ((400.0, 401.0), True)]
)
def test_different_pulse_factors_are_warned_of(factors, warned):
    field = [entrant("A", figure(0, conditions={"meter_pulse_factor": each})) for each in factors]
    assert len(list(equivalence.explain_meters(field, None))) == warned


def nozzles(*numbers, u=0.001):
    return [entrant("A", figure(0.98, u, conditions={"reynolds": float(n)})) for n in numbers]


def test_a_nozzle_tells_each_standards_error_in_volume():
    field = [entrant("A", figure(0.792, s=0.00198)), entrant("B", figure(0.804))]
    first, second, last = equivalence.explain_nozzles(field, 0.8)
    assert first.startswith("A reports 1.000 % less") and first.endswith("s is 0.250 %.")
    assert second.startswith("B reports 0.500 % more") and second.endswith("from one run.")
    assert last.startswith("Two standards alone")
    assert not list(equivalence.explain_nozzles([*field, field[0]], None))


def test_reynolds_numbers_matter_from_a_fifth_of_the_smallest_u():
    # 2.72 (1/200 − 1/250) is 0.00272.
    (note,) = equivalence.explain_nozzles(nozzles(62_500, 40_000, 50_000, u=0.0135), None)
    assert "from 40000 to 62500, which alone moves μ by about 0.272 %; --reynolds" in note
    assert not list(equivalence.explain_nozzles(nozzles(62_500, 40_000, 50_000, u=0.0137), None))
    assert not list(equivalence.explain_nozzles(nozzles(62_500, 0, 50_000), None))


@pytest.mark.parametrize(("lowest", "reaches"), [(21_000, True), (20_999, False)])
def test_the_toroidal_curve_starts_at_21000(lowest, reaches):
    field = nozzles(lowest, 40_000, 50_000)
    assert ("--reynolds" in next(equivalence.explain_nozzles(field, None))) == reaches
    if not reaches:
        with pytest.raises(InputError, match="ran at 20999"):
            equivalence.to_common_reynolds([each.figure for each in field])


def test_each_nozzle_is_brought_to_the_mean_reynolds_number():
    field = nozzles(40_000, 40_000, 107_500)
    shifts, note = equivalence.to_common_reynolds([each.figure for each in field])
    assert shifts == pytest.approx([0.00272, 0.00272, 2.72 * (107_500**-0.5 - 1 / 250)])
    assert "Reynolds number 62500" in note


@pytest.mark.parametrize(
    ("changes", "common"),
    [
        ({}, "GERG-2008 for air"),
        ({"equation_of_state": "fit"}, "the fit for air"),
        ({"gas": "composition", "x_ethane": 100}, "GERG-2008 for a gas of about 30 kg/kmol"),
        ({"K": 0.9996}, ""),
        ({"C": 0.685}, ""),
    ],
)
def test_only_a_computed_property_can_be_common_to_two_laboratories(changes, common):
    pytest.importorskip("pyaga8")
    sheet = plans.bell(dict.fromkeys("KCR") | {"humidity": 0} | changes, plans.timed(91))
    assert equivalence.NOZZLES.common["K"](sheet.staged().evaluate().runs) == common


def two_curves():
    """Both have u 0.1, so the reference is their mean, with u 0.1 / √2."""
    first, second = curve((10, 0.5), (1, -0.3), (100, 0.2)), curve((10, 0.7), (1, -0.5), (100, 0.2))
    return compare(gather([visit("A", *first), visit("B", *second)]))


def test_the_curves_lie_over_the_reference_band_as_they_are_and_less_it():
    plain, less = curve_plots(two_curves())
    band, reference = 0.2 / math.sqrt(2), [-0.4, 0.6, 0.2]
    assert [x for x, _ in plain.points] == [0, 0, 1, 1, 2, 2] and plain.marks == ["1", "2"] * 3
    assert [y for _, y in plain.points] == [-0.3, -0.5, 0.5, 0.7, 0.2, 0.2]
    assert [y for _, y in less.points] == pytest.approx([0.1, -0.1, -0.1, 0.1, 0, 0])
    for plot, centres in ((plain, reference), (less, [0, 0, 0])):
        upper, lower = ([y for _, y in edge] for edge in plot.limits)
        assert upper == pytest.approx([centre + band for centre in centres])
        assert lower == pytest.approx([centre - band for centre in centres])
        assert plot.line == ((0, 0), (2, 0))
        assert list(plot.x_ticks.values()) == ["1", "3", "10", "30", "100"]


@pytest.mark.parametrize(("flows", "plots"), [((5,), 0), ((4, 25), 2)])
def test_a_curve_needs_two_flows(flows, plots):
    own = curve(*((flow, 0) for flow in flows))
    found = curve_plots(compare(gather([visit("A", *own), visit("B", *own)])))
    assert [list(plot.x_ticks.values()) for plot in found] == [["5", "10", "20"]] * plots


def circuit_with_a_repeat():
    days = {"2026-03-01": 0.1, "2026-04-01": 0.22, "2026-05-01": 0.13}
    pilot = [visit("A", figure(value), date=day) for day, value in days.items()]
    return compare(gather([*pilot, visit("B", figure(0.3, u_repeat=0.04), date="2026-03-15")]))


def test_the_drift_is_drawn_by_visit_about_its_mean():
    (plot,) = drift_plots(circuit_with_a_repeat())
    assert plot.points == [(1, 0.1), (2, 0.22), (3, 0.13)]
    assert [*plot.line[0], *plot.line[1]] == pytest.approx([1, 0.15, 3, 0.15])
    assert plot.band == pytest.approx(0.12 / math.sqrt(12))
    assert plot.x_ticks == {1: "2026-03-01", 2: "2026-04-01", 3: "2026-05-01"}


def test_one_apparatus_alone_has_its_visits_in_one_plot():
    visits = [visit("A", figure(value), date=f"2026-0{n}-01") for n, value in ((1, 0.1), (2, 0.3))]
    (plot,) = drift_plots(compare(gather(visits)))
    assert plot.points == [(1, 0.1), (2, 0.3)] and "at A," in plot.title
    assert plot.line[0] == pytest.approx((1, 0.2))


def test_visits_of_one_day_and_one_file_name_are_numbered():
    names = gather([visit("A", figure(0.1)), visit("A", figure(0.2))]).names
    assert names == ["A (visit 1)", "A (visit 2)"]


def test_two_that_are_alike_are_told_apart_by_as_little_as_will_do():
    def names(*files):
        return participant_names([Submission("", file, [], repeats=False) for file in files])

    assert names("x/a.toml", "y/b.toml") == ["a.toml", "b.toml"]
    assert names("x/a.toml", "y/a.toml") == ["x/a.toml", "y/a.toml"]
    assert names("a.toml", "a.toml") == ["a.toml 1", "a.toml 2"]


def sections_of(comparison):
    return dict(comparison_document(comparison, [], date(2026, 6, 1)).sections)


def cells(table):
    return [[getattr(cell, "words", cell) for cell in row.cells] for row in table.rows]


def test_the_report_gives_each_part_of_each_u_and_the_drift():
    sections = sections_of(circuit_with_a_repeat())
    reference, participants, _, pairs = sections["Error"]
    # The drift of 0.0346 is the transfer u. The u are then 0.1058 and 0.1131.
    assert [row[:6] for row in cells(participants)] == [
        ["1", "A", "0.15", "0.10", "0.00", "0.03"],
        ["2", "B", "0.30", "0.10", "0.04", "0.03"],
    ]
    assert reference.words.startswith("Reference") and participants.caption.endswith(", in %")
    assert cells(pairs) == [["1 − 2", "-0.15", "0.31", "-0.48"]]
    values = "0.100 on 2026-03-01; 0.220 on 2026-04-01; 0.130 on 2026-05-01"
    assert cells(sections["Drift"][0]) == [["Error", "A", values, "0.035"]]


@pytest.mark.parametrize(("value", "style"), [(0.99, ""), (1.01, "fail"), (-1.01, "fail")])
def test_a_pair_is_marked_beyond_an_en_of_one(value, style):
    field = gather([visit("A", figure(0, 0.3)), visit("B", figure(value, 0.4))])
    sections = sections_of(compare(field))
    assert sections["Error"][-1].rows[0].cells[-1].style == style
    assert "the drift is not known" in sections["Drift"][0].words


def test_the_report_says_once_what_all_share_and_lists_what_varies():
    visits = [
        visit(name, *(figure(0, 0.1, p, {"q_max": 25.0, "flow": q}) for p, q in flows.items()))
        for name, flows in {"A": {"hi": 25.01234, "lo": 2.5}, "B": {"hi": 24.9, "lo": 2.6}}.items()
    ]
    shared, varying = sections_of(compare(gather(visits)))["Travelling standard and sites"]
    assert shared.pairs == [("Qmax", "25 m³/h")] and varying.head[3:] == ("Flow, m³/h",)
    assert [[row[0], row[1], row[3]] for row in cells(varying)] == [
        *(["hi", "A", "25.012"], ["hi", "B", "24.9"], ["lo", "A", "2.5"], ["lo", "B", "2.6"])
    ]


def test_a_seal_holds_the_reference_with_twice_its_u_and_each_d():
    found = sealed_figures(compare(field_of({"a": (10, 0.3), "b": (12, 0.4)})))
    # The weights are 0.64 and 0.36, and u is 0.24.
    assert [each["value"] for each in found] == pytest.approx([10.72, -0.72, 1.28])
    assert [each["U"] for each in found] == pytest.approx([0.48, 0.36, 0.64])
    assert [each.get("outcome") for each in found] == [None, "fail", "fail"]


@pytest.mark.parametrize(("other", "verdict"), [(0.99, "pass"), (1, "pass"), (1.01, "fail")])
def test_against_a_named_reference_only_the_others_decide_the_verdict(other, verdict):
    assert compare(field_of({"a": (0, 0.3), "b": (other, 0.4)}), "a").verdict == verdict


@pytest.mark.parametrize(("value", "inconsistent"), [(0.97, False), (0.99, True)])
def test_two_results_are_inconsistent_from_1_96_times_the_u_of_their_difference(
    value, inconsistent
):
    (point,) = compare(field_of({"a": (0, 0.3), "b": (value, 0.4)})).points
    assert point.inconsistent == bool(point.notes) == (point.subset is not None) == inconsistent


def test_names_that_are_one_apparatus_lead_to_the_one_that_is_kept():
    said = {"b": ("same", "c"), "x": ("same", "y"), "c": ("same", "a"), "d": ("same", "b")}
    said |= {"t": ("traceable", "a"), "i": ("independent",)}
    circuit = Circuit({}, relations={name: Relation(*how) for name, how in said.items()})
    assert circuit.same == {"b": "a", "c": "a", "d": "a", "x": "y"}


@pytest.mark.parametrize(
    ("s", "n", "transfer", "runs"),
    [(1.5, 3, 0, 7), (1.5, 3, 0.4, 12), (1.5, 3, 0.61, None), (1.5, 7, 0, None)],
)
def test_so_many_runs_bring_the_scatter_within_twice_the_base(s, n, transfer, runs):
    # s² / n + transfer² must not be over 0.36.
    u_repeat = s / math.sqrt(n)
    u = math.hypot(0.3, u_repeat, transfer)
    assert runs_to_settle(Equivalence("a", 0, u, True, s, u_base=0.3, u_repeat=u_repeat)) == runs


@pytest.mark.parametrize(("transfer", "times"), [("3.9", None), ("4.8", 12), ("48 %", None)])
def test_a_transfer_u_is_doubted_from_ten_times_the_largest_u(transfer, times):
    points = compare(field_of({"a": (10, 0.3), "b": (10, 0.4)}), transfer_u=transfer).points
    words = outsized_transfer(transfer, points)
    assert (words and words.split(" times")[0]) == (times and f"the transfer u is {times}")


def test_a_transfer_u_in_percent_is_of_the_mean_whatever_its_sign():
    measurands = field_of({"a": (-190, 1), "b": (-210, 1)}).measurands
    assert [transfers(text, measurands) for text in ("3 %", "0", "")] == [[6], [0], [0]]
    with pytest.raises(InputError, match="negative"):
        transfers("-0.5", measurands)
    with pytest.raises(InputError, match="as a bare number or in %"):
        transfers("3 kPa", measurands)


def test_a_laboratory_names_its_apparatus_only_if_it_has_one():
    names = ["North, bell", "North, tank", "South, bell", "east.toml"]
    assert [participant_named(t, names, "x") for t in ("south", "East", "tank")] == [
        *("South, bell", "east.toml", "North, tank")
    ]
    with pytest.raises(InputError, match="could be North, bell or North, tank"):
        participant_named("north", names, "x")


def test_all_but_two_can_be_excluded():
    field = field_of(dict.fromkeys("abcde", (1, 1)))
    assert compare(field, exclude=dict.fromkeys("abc", "")).points[0].reference.members == {3, 4}
    with pytest.raises(InputError, match="not all but one"):
        compare(field, exclude=dict.fromkeys("abcd", ""))


def sharing(own, common, u_repeat=0.0, of="a table"):
    return replace(figure(0, u_repeat=u_repeat), parts={"own": Part(own), "K": Part(common, of)})


@pytest.mark.parametrize(
    ("second", "bases"),
    [
        # Only so much cancels as both have, and nothing where the signs differ.
        (sharing(0.3, 0.8), [0.3, 0.5]),
        (sharing(0.3, -0.4), [0.5, 0.5]),
        (sharing(0.3, 0.4, of="another table"), [0.5, 0.5]),
        (sharing(0.3, 0), [0.5, 0.3]),
        # Nobody is left with no u at all.
        (sharing(0.003, 0.4), [0.5, math.hypot(0.003, 0.4)]),
        (sharing(0.005, 0.4), [0.3, 0.005]),
        (sharing(0.003, 0.4, u_repeat=0.1), [0.3, 0.003]),
    ],
)
def test_what_is_common_leaves_each_u(second, bases):
    found, notes = without_common([sharing(0.3, 0.4), second])
    assert found == pytest.approx(bases) and len(notes) == (bases[0] == 0.3)


def test_between_visits_of_one_apparatus_only_the_scatter_and_what_differs_are_left():
    first, second = replace(sharing(0.3, -0.4, 0.1), s=0.6, n=36), replace(sharing(0.3, -0.7), n=9)
    figures = with_scatter([first, second])
    assert [each.u_repeat for each in figures] == pytest.approx([0.1, 0.2])
    assert without_shared(figures)[0] == pytest.approx([0, 0.3])


def table(tmp_path, text):
    (tmp_path / "t.csv").write_text(text, "utf-8")
    return table_field(tmp_path / "t.csv")


@pytest.mark.parametrize(
    ("repeat", "transfer", "base"), [(3, 4, 12), (5, "", 12), ("", 5, 12), ("", "", 13)]
)
def test_a_tables_base_u_is_what_its_other_parts_leave(tmp_path, repeat, transfer, base):
    head = "participant,value,u,u_repeat,u_transfer"
    field = table(tmp_path, f"{head}\nA,100,13,{repeat},{transfer}\nB,101,2,1,1\n")
    assert field.measurands[0].participants[0].u_base == pytest.approx(base)


@pytest.mark.parametrize(
    ("row", "words"),
    [("5,,3,4", "leaves nothing"), ("4,,3,4", "leaves nothing"), ("15,12,3,4", "do not add up")],
)
def test_parts_that_cannot_make_their_u_are_refused(tmp_path, row, words):
    head = "participant,value,u,u_base,u_repeat,u_transfer"
    with pytest.raises(InputError, match=words):
        table(tmp_path, f"{head}\nB,101,14,12,3,4\nA,100,{row}\n")


def test_visits_are_told_apart_by_their_days_and_a_row_is_found_by_its_whole_name():
    days = ["2026-01-01", "2026-02-01"]
    field = gather([visit("A", figure(0.1), date=day) for day in days])
    assert field.names == [f"A ({day})" for day in days]
    (point,) = compare(field_of({"b": (1, 1), "a": (2, 1)})).points
    assert point.row("a").value == 2 and point.row("") is None
