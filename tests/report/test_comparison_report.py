import pytest

from fieldtool.comparison.compare import compare
from fieldtool.comparison.participants import Field, Measurand, Participant
from fieldtool.report.saving import save_comparison
from tests.report.reading import Page, example_d, having, page_of, read_sheet, seal

PCB_28 = {
    "IRMM": (34.30, 1.03),
    "KRISS": (32.90, 0.69),
    "NARL": (34.53, 0.83),
    "NIST": (32.42, 0.29),
    "NMIJ": (31.90, 0.40),
    "NRC": (35.80, 0.38),
}


def saved(out, results, reference="weighted"):
    participants = [Participant(name, *result) for name, result in results.items()]
    field = Field([Measurand("value", "PCB 28", None, "ng/g", participants)], [])
    save_comparison(compare(field, reference), [], out)
    return out


def test_a_table_of_results(tmp_path):
    page = Page(saved(tmp_path / "pcb.html", PCB_28))
    assert "Reference 33.30 ng/g, u 0.18; chi-squared 68.22" in page.text
    # d = 35.80 − 33.299566, and U_d = 2 sqrt(0.38² − 0.183927²).
    parts = ["0.38", "0.00", "0.00", "0.38"]
    assert page.rows_of("6") == [["NRC", "35.80", *parts, "2.50", "0.67", "+3.76", "fail"]]
    # 32.42 − 31.90, over 2 sqrt(0.29² + 0.40²).
    assert page.rows_of("4 − 5") == [["0.52", "0.99", "+0.53"]]
    assert page.fields["Verdict's rule"].startswith("fail where |En| > 1")
    assert "inconsistent" in page.text and "DRAFT" not in page.source


def test_the_plot_puts_each_d_where_its_axis_says(tmp_path):
    page = Page(saved(tmp_path / "pcb.html", PCB_28))
    labels = dict(zip(page.texts("text"), page.attributes("text"), strict=True))
    zero, two = (float(labels[words]["x"]) for words in ("0", "2"))
    plotted = [2 * (float(dot["cx"]) - zero) / (two - zero) for dot in page.attributes("circle")]
    assert plotted == pytest.approx([value - 33.299566 for value, _ in PCB_28.values()], abs=1e-3)


def test_with_no_reference_value_there_are_still_the_pairs(tmp_path):
    page = Page(saved(tmp_path / "two.html", {"A": (1, 0.1), "B": (2, 0.1)}, "consistent-subset"))
    assert "No reference value" in page.text and not page.attributes("svg")
    assert page.rows_of("1 − 2") == [["-1.00", "0.28", "-3.54"]]


def test_many_participants_are_all_plotted_and_all_pairs_are_in_the_csv(tmp_path):
    results = {f"Laboratory {number}": (number / 100, 0.2) for number in range(50)}
    page = Page(saved(tmp_path / "many.html", results))
    assert len(page.attributes("circle")) == 50 and "of 1225 pairs" in page.text
    assert len(having(read_sheet(saved(tmp_path / "many.csv", results)), record="pair")) == 1225


def test_the_csv_has_the_figures_unrounded(tmp_path):
    sheet = read_sheet(saved(tmp_path / "pcb.csv", PCB_28))
    (reference,) = having(sheet, record="reference")
    figures = [float(reference[column]) for column in ("value", "u", "chi2")]
    assert figures == pytest.approx([33.299566, 0.183927, 68.2154], rel=3e-6)
    (nist,) = having(sheet, record="participant", participant="NIST")
    assert float(nist["d"]) == pytest.approx(32.42 - 33.299566, abs=1e-6)


def test_each_session_is_given_with_its_standing(tmp_path):
    first = example_d(tmp_path / "a.toml", laboratory="East")
    second = example_d(tmp_path / "b.toml", 1.005, "simulated", laboratory="West")
    fingerprint = seal(first)
    page = page_of(first, second)
    assert page.rows_of("East")[0][2:] == ["revision 1", fingerprint]
    assert page.rows_of("West")[0][2:] == ["revision 1, DRAFT, SIMULATED", "not sealed"]
    assert "DRAFT" in page.style and "SIMULATED" in page.style
    # Example D's 0.99104, less the same over 1.005.
    assert page.rows_of("1 − 2")[0][0] == "0.0049"
