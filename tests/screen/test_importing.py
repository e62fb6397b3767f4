"""The questions that a table raises on the screen."""

import csv
from datetime import time
from pathlib import Path

import openpyxl

from fieldtool.session.session import Session
from fieldtool.tui.flows import opening
from tests.screen.driver import Driver, events_of, readings
from tests.support import command, evaluated, make

IMPORT = "<escape>import\n\n"


def test_unknown_columns_are_mapped_or_skipped(at_run_4):
    Path("runs.csv").write_text("Weight [kg];Weather;Inlet water\n3,5201;dry;14,3\n")
    assert 'What is column "Weight [kg]"?' in at_run_4.keys(IMPORT)
    assert 'What is column "Weather"?' in at_run_4.keys("water mass\n")
    assert "Ignored: Weather." in at_run_4.keys("\n")
    at_run_4.keys("\n")
    assert readings("water_mass")[-1] == 3520.1


def test_skipping_every_column_ends_with_the_cause(at_run_4):
    Path("runs.csv").write_text("Weather\ndry\n")
    at_run_4.keys(IMPORT + "\n")
    assert "no header names a known column" in at_run_4.prose
    assert "What is column" not in at_run_4.text


def test_a_sheet_is_chosen_and_a_typed_time_is_asked_about(folder):
    book = openpyxl.Workbook()
    for sheet, minute in ((book.active, 30), (book.create_sheet("Day 2"), 31)):
        sheet.append(["Duration", "Bell volume"])
        sheet.append([time(1, minute), 100])
    book.save("runs.xlsx")
    session = Session.resume(make(folder / "b.toml", "bell", {}, [{"humidity": 40}]))
    with Driver(begin=lambda _: opening.work_on(session)) as screen:
        assert "Which sheet?" in screen.keys("<escape>" + IMPORT)
        screen.keys("2\n")
        assert "was it typed as 1:31, for 91 s?" in screen.prose
        screen.keys("\n\n")
    assert readings("duration") == [91]


def test_a_loggers_rows_become_one_run_on_request(at_run_4):
    rows = "".join(f"{100 + number},14.{number % 3}\n" for number in range(101))
    Path("log.csv").write_text("No,Inlet water\n" + rows)
    assert "They are 101 runs" in at_run_4.keys(IMPORT)
    at_run_4.keys("2\n\n")
    assert [event["run"] for event in events_of("reading") if "file" in event] == [4] * 101


def test_a_csv_report_with_decimal_commas(at_run_4):
    assert "38,051" in at_run_4.keys("<escape>report\nb.csv\n")
    at_run_4.keys("2\n")
    at_run_4.wait_for("Wrote b.csv")
    rows = csv.DictReader(Path("b.csv").read_text("utf-8-sig").splitlines(), delimiter=";")
    assert [row["value"] for row in rows if row["name"] == "meter_error"] == ["-0,4"]


def test_the_preview_takes_the_users_word_on_a_column_and_on_the_header(at_run_4):
    Path("runs.csv").write_text("Inlet water;Outlet water\nWater mass, kg;Remark\n3,5201;14,3\n")
    assert "Is row 2 the header?" in at_run_4.keys(IMPORT)
    assert "the header in row 2" in at_run_4.keys("2\n")
    at_run_4.keys("h9\n")
    assert "row 9 holds no header" in at_run_4.prose and "Preview of" in at_run_4.text
    assert "Preview of" in at_run_4.keys("c<escape>")
    assert "Remark is read as Inlet water" in at_run_4.keys("c2\ninlet_temperature\n")
    at_run_4.keys("\n")
    assert (readings("water_mass")[-1], readings("inlet_temperature")[-1]) == (3520.1, 14.3)


def test_a_unit_that_is_not_understood_is_asked_for(at_run_4):
    Path("runs.csv").write_text("Water mass [kilos]\n3.5201\n")
    assert 'Which unit is column "Water mass [kilos]" in?' in at_run_4.keys(IMPORT)
    at_run_4.keys("kg\n\n")
    assert readings("water_mass")[-1] == 3520.1


def test_a_curves_columns_are_asked_about(folder):
    Path("curve.csv").write_text("Strom L/min,error,U\n100,0.2,0.1\n200,0.3,0.1\n")
    session = Session.resume(make(folder / "m.toml", "meter", {"standard": "reference-meter"}))
    with Driver(begin=lambda _: opening.work_on(session)) as screen:
        screen.app.screen.form.cursor = "reference_curve"
        assert 'What is column "Strom L/min"?' in screen.keys("curve.csv\n")
        screen.keys("flow\n")
    assert readings("reference_curve", "m.toml")[0].startswith("curve.csv, from 6 to 12 m³/h")


UKRAINIAN_TABLE = """\
Точка;Барометр, мм рт. ст.;Темп. барометра, °C;Вологість, %;Надл. тиск дзвона, кПа;\
Температура у дзвоні, °C;Надл. тиск лічильника, Па;Темп. у лічильнику, °C;Об'єм за дзвоном, л;\
Час, с;Об’єм за лічильником, дм3
Qmax;745,2;20,4;55;1,2;20,1;1100;20,2;100;60,2;100,62
0,2 Qmax;745,2;20,4;55;1,2;20,1;1180;20,2;100;300,4;100,91
Qmin;745,2;20,4;55;1,2;20,1;1190;20,2;10;900;9,88
"""


def test_a_table_of_several_flows_under_the_screen_s_own_labels_is_all_in_sight(folder):
    Path("flows.csv").write_text(UKRAINIAN_TABLE, "utf-8")
    command("new", "meter", "m.toml", "meter_size=G4", "barometer_kind=digital")
    with Driver(begin=lambda _: opening.work_on(Session.resume(Path("m.toml")))) as screen:
        screen.keys("<escape><f10>import\nflows.csv\n")
        shown = screen.text + screen.keys("<pagedown>") + screen.keys("<end>")
        assert all(figure in shown for figure in ("99.35", "300.4", "100.91")) and "…" not in shown
        assert "Keys" in screen.keys("<f1>")
        assert "Imported" in screen.keys("<escape>\n")
    assert [run["point"] for run in evaluated("m.toml")["runs"]] == ["Qmax", "0,2 Qmax", "Qmin"]
