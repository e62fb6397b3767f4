import codecs

import pytest

from tests.report.reading import corrected_example_b, having, sheet_of
from tests.support import example_b


def test_readings_and_results_are_numbers(tmp_path):
    sheet = sheet_of(example_b(tmp_path / "b.toml"))
    assert (tmp_path / "b.csv").read_bytes().startswith(codecs.BOM_UTF8 + b"record,")
    (error,) = having(sheet, record="reading", name="meter_error")
    assert (error["value"], error["unit"], error["operator"]) == ("-0.4", "%", "tester")
    by_run = [float(row["value"]) for row in having(sheet, record="run_result", name="gross")]
    assert by_run == pytest.approx([37.992880, 38.096243, 38.022142], abs=1e-6)
    (gross,) = having(sheet, record="result", name="gross", status="draft")
    assert [float(gross["value"]), float(gross["U"])] == pytest.approx([38.037088, 0.57093], 1e-5)


def test_amendments_and_voids_are_shown(tmp_path):
    corrected_example_b(tmp_path / "b.toml")
    sheet = sheet_of(tmp_path / "b.toml")
    masses = having(sheet, name="water_mass")
    assert [(row["record"], row["run"], row["value"], row["status"]) for row in masses] == [
        ("reading", "1", "3491.0", "superseded"),
        ("reading", "2", "3514.0", "current"),
        ("reading", "3", "3531.0", "void"),
        ("amendment", "1", "3497.0", "current"),
    ]
    assert "misread the balance" in masses[-1]["text"]
    assert "water was spilt" in having(sheet, record="void", run="3")[0]["text"]
    assert {row["status"] for row in having(sheet, record="run_result", run="3")} == {"void"}
