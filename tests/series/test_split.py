"""A sealed bench becomes one session and one certificate for each meter."""

import random
import shutil
import signal
import subprocess
from datetime import timedelta

import pytest
from pypdf import PdfReader

from fieldtool import bundled
from fieldtool.record import writer
from fieldtool.record.state import Scope
from fieldtool.report.content.details import days_measured
from fieldtool.session.bench import swaps
from fieldtool.session.session import Session
from tests.methods.test_flow_against_gtc import indication, place, random_rig
from tests.report.reading import page_of
from tests.report.test_pdf import pages
from tests.series import rows
from tests.support import COMMAND, assignments, command, command_json, evaluated, until


@pytest.fixture
def bench(tmp_path):
    return rows.example_j(tmp_path / "day.toml")


def figures(document):
    return [(r["name"], r["point"], r["value"], r["U"]) for r in document["results"]]


def assert_each_is_its_position(bench, folder):
    for meter in evaluated(bench)["positions"]:
        own = evaluated(folder / f"{meter['item']}.toml")
        assert figures(own) == [pytest.approx(each) for each in figures(meter)]
        assert own["verdict"] == meter["verdict"]


def test_each_meter_stands_alone_sealed_and_cites_the_bench(bench):
    folder = rows.sealed_and_split(bench)
    assert_each_is_its_position(bench, folder)
    fingerprint = bench.read_text().rsplit('hash = "', 1)[1][:64]
    bench.unlink()
    for path in folder.iterdir():
        assert "sealed" in command("verify", path).stdout and fingerprint in path.read_text()


def test_a_bench_that_is_not_sealed_is_not_split(bench):
    refused = command("split", bench, "-o", bench.with_name("meters"), expect=None)
    assert refused.returncode and "seal it first" in refused.stderr


def test_a_certificate_is_one_page_with_nothing_of_another_meter(bench):
    laboratory = "laboratory=Regional gas metrology laboratory", "laboratory_address=1 Main Street"
    paper = "bell_volume.expanded=0.1%", "bell_volume.certificate=C-17", "bell_volume.issuer=NMI"
    command("add", bench, *laboratory, *paper, "site=Hall 2", "apparatus=Bell 1", "country=UA")
    command("note", bench, "Northern bakery will collect A-102 on Monday")
    command("add", bench, "--position", 3, "customer=Northern bakery")
    command("add", bench, "--position", 3, "customer=Gas network", "--reason", "wrong customer")
    folder = rows.sealed_and_split(bench, "--certificates")
    for item in ("A-101", "A-103"):
        (text,) = pages(pdf := folder / f"{item}.pdf")
        attached = b"".join(each for own in PdfReader(pdf).attachments.values() for each in own)
        everything = text + attached.decode() + (folder / f"{item}.toml").read_text()
        assert item in text and "Gas network" in text
        for others in {"A-101", "A-102", "A-103", "Northern bakery", "204.3", "101.21"} - {item}:
            assert others not in everything


def test_splitting_again_revises_only_the_meters_that_changed(bench):
    folder = rows.sealed_and_split(bench, "--certificates")
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    where = "--run", 1, "--position", 2
    command("amend", bench, *where, "meter_volume", 200.3, "--reason", "misread")
    rows.sealed_and_split(bench, "--certificates")
    changed = {p.name for p in folder.iterdir() if p.read_bytes() not in before.values()}
    assert changed == {"A-102.toml", "A-102.pdf"}
    assert before["A-102.pdf"] in [path.read_bytes() for path in folder.iterdir()]
    assert evaluated(folder / "A-102.toml")["revision"] == 2
    command("amend", bench, "--run", 2, "bell_volume", 100.1, "--reason", "misread")
    assert_each_is_its_position(bench, rows.sealed_and_split(bench))


@pytest.mark.parametrize("standard", ["reference-meter", "nozzle", "pvtt"])
def test_a_bench_on_any_standard_splits_into_its_positions(tmp_path, standard):
    rig = random_rig(rng := random.Random(standard), "meter", standard)
    shared = [{k: v for k, v in run.items() if not k.startswith("meter_")} for run in rig.runs]
    runs = [
        [each, *(place(rng, "meter") | indication(rng, "meter", 500) for _ in "ab")]
        for each in shared
    ]
    bench = rows.write(tmp_path / "b.toml", rig.setup, [{"item": "a"}, {"item": "b"}], runs)
    for point, values in rig.points.items():
        command("add", bench, "--point", point, "--force", *assignments(values))
    assert_each_is_its_position(bench, rows.sealed_and_split(bench))


def test_a_linked_calibration_is_found_from_the_meters_folder(tmp_path):
    shutil.copyfile(bundled.SESSIONS / "example-g.toml", tank := tmp_path / "tank.toml")
    command("seal", tank)
    setup = rows.SETUP | {"standard": "nozzle", "nozzle_calibration": tank, "meter_size": "G2.5"}
    nozzle = {"point": "Qmax", "nozzle_pressure": 300, "nozzle_temperature": 22.6, "duration": 100}
    read = {"meter_overpressure": 1, "meter_temperature": 21, "meter_volume": 119}
    bench = rows.write(
        tmp_path / "b.toml", setup, [{"item": "a"}, {"item": "b"}], [[nozzle, read, read]]
    )
    assert_each_is_its_position(bench, folder := rows.sealed_and_split(bench))
    command("amend", tank, "tank_volume", 680, "--reason", "a new certificate")
    command("seal", tank)
    assert "SUPERSEDED" in evaluated(folder / "a.toml")["notices"][0]
    command("relink", bench)
    assert_each_is_its_position(bench, rows.sealed_and_split(bench))
    assert evaluated(folder / "a.toml")["notices"] == []


def test_what_was_inferred_taken_off_and_adjusted_is_carried_over(tmp_path):
    bench = rows.row_of(tmp_path / "b.toml", [0.1, 1.9, 0.3, -0.2])
    command("take-off", bench, "--position", 3, "--reason", "index stuck")
    command("adjust", bench, "--position", 2, "--reason", "change wheels")
    folder = rows.sealed_and_split(bench, "--certificates")
    assert_each_is_its_position(bench, folder)
    assert "index stuck" in pages(folder / "SN-1003.pdf")[0]
    assert "inferred" in pages(folder / "SN-1003.pdf")[0]
    where = "--run", 1, "--position", 4
    command("amend", bench, *where, "meter_overpressure", 0.9, "--reason", "misread")
    assert_each_is_its_position(bench, rows.sealed_and_split(bench))


def test_a_leak_is_on_the_certificates_of_the_meters_behind_it(tmp_path):
    bench = rows.row_of(tmp_path / "b.toml", [0.3, 0.1, -2.1, -1.9], ["Qmax"])
    folder = rows.sealed_and_split(bench, "--certificates")
    texts = [" ".join(pages(path)) for path in sorted(folder.glob("*.pdf"))]
    assert ["look for a leak" in text for text in texts] == [False, False, True, True]


def test_a_corrected_customer_never_learns_of_the_wrong_one(bench):
    folder = rows.sealed_and_split(bench, "--certificates")
    issued = (folder / "A-102.pdf").read_bytes()
    command("amend", bench, "--position", 2, "customer", "South mill", "--reason", "not the bakery")
    for _ in range(2):
        rows.sealed_and_split(bench, "--certificates")
    everything = " ".join(pages(folder / "A-102.pdf")) + (folder / "A-102.toml").read_text()
    assert "South mill" in everything and "bakery" not in everything
    assert (folder / "A-102.pdf.withdrawn-1").read_bytes() == issued
    assert len([*folder.glob("A-102*")]) == 4


def test_a_corrected_item_leaves_no_certificate_under_the_wrong_name(bench):
    rows.sealed_and_split(bench, "--certificates")
    command("amend", bench, "--position", 2, "item", "B-2", "--reason", "misread")
    folder = rows.sealed_and_split(bench, "--certificates")
    assert not [*folder.glob("A-102*")]
    assert sorted(p.name for p in folder.glob("B-2*")) == ["B-2-r1.pdf", "B-2.pdf", "B-2.toml"]


def test_one_customer_s_address_and_a_reason_that_names_another_stay_out(tmp_path):
    bench = rows.row_of(tmp_path / "b.toml", [0.1, 0.2])
    command("add", bench, "customer=Gas network", "customer_address=1 Gasworks Road")
    command("add", bench, "--position", 2, "customer=Bakery")
    command("void", bench, 3, "--reason", "SN-1002 of the bakery jammed")
    first, second = (p.read_text() for p in sorted(rows.sealed_and_split(bench).iterdir()))
    assert "Gasworks" in first and "Gasworks" not in second
    assert "jammed" in second and "jammed" not in first


def test_an_uncertainty_from_a_run_that_a_meter_sat_out_still_serves_it(bench):
    command("adjust", bench, "--position", 2, "--reason", "change wheels")
    bell = [f"{name}={value}" for name, value in rows.standard("Qmax").items() if name != "point"]
    command("add", bench, "--point", "Qmax", "--run", 4, *bell, "bell_temperature.u=0.2")
    read = "meter_overpressure=1.1", "meter_temperature=20.3", "meter_volume=200"
    command("add", bench, "--run", 4, "--position", 2, *read)
    assert_each_is_its_position(bench, folder := rows.sealed_and_split(bench))
    assert evaluated(folder / "A-101.toml")["missing"] == []


def test_a_warning_of_the_row_goes_when_the_bench_no_longer_shows_it(tmp_path):
    bench = rows.row_of(tmp_path / "b.toml", [0.2, 0.1, -1.9, -2], ["Qmax"])
    last = rows.sealed_and_split(bench) / "SN-1004.toml"
    assert "look for a leak" in command("recompute", last).stdout
    for position in (1, 2):
        command(
            "amend", bench, "--run", 1, "--position", position, "meter_volume", 198, "--reason", "x"
        )
    rows.sealed_and_split(bench)
    assert "look for a leak" not in command("recompute", last).stdout


def test_a_detail_of_a_later_day_does_not_move_the_day_of_an_inferred_reading(
    tmp_path, monkeypatch
):
    bench = rows.row_of(tmp_path / "b.toml", [0.1, 0.2, 0.3])
    today = writer.now()
    monkeypatch.setattr(writer, "now", lambda: today + timedelta(days=9))
    command("add", bench, "customer=Gas network")
    part = Session.read(rows.sealed_and_split(bench) / "SN-1002.toml")
    assert {part.state.measured_on, *days_measured(part.state)} == {
        Session.read(bench).state.measured_on
    }


def test_a_doubt_that_is_kept_after_a_split_is_kept_in_the_meter_s_session(tmp_path):
    errors, swapped = [1.2, -1.0], [-1.0, 1.2]
    runs = [
        [rows.standard("Qmax"), *rows.readings_of_a_row("Qmax", e)]
        for e in [errors] * 3 + [swapped]
    ]
    bench = rows.write(tmp_path / "b.toml", rows.SETUP, [{"item": "a"}, {"item": "b"}], runs)
    part = rows.sealed_and_split(bench) / "a.toml"
    assert Session.read(part).evaluate().doubts
    command(
        "keep",
        bench,
        *{d.entry.seq for m in Session.read(bench).meters for d in m.evaluate().doubts},
    )
    rows.sealed_and_split(bench)
    assert not Session.read(part).evaluate().doubts


def test_a_file_is_named_by_its_item_whatever_that_holds(tmp_path):
    bench = rows.example_j(tmp_path / "day.toml", ("../№ 7/2026", "CON", "con"))
    folder = rows.sealed_and_split(bench)
    assert sorted(path.name for path in folder.iterdir()) == [
        "_CON.toml",
        "_con (2).toml",
        "_№ 7_2026.toml",
    ]


def test_the_register_counts_no_meter_twice(bench, tmp_path):
    folder = rows.sealed_and_split(bench)
    shutil.copy(bench, folder)
    command("split", bench, "-o", folder / "again")
    (point, *_) = command_json("history", folder, "A-101")["points"]
    assert point["n"] == 1
    listed = command("list", folder).stdout
    assert "3 meters: 2 pass, 1 fail" in listed
    assert any("A-102" in line and "fail; " in line for line in listed.splitlines())


def test_the_protocol_has_a_row_for_each_meter(bench):
    command("seal", bench)
    command("report", bench, "-o", out := bench.with_suffix(".pdf"))
    text = pages(out)[0]
    assert all(words in text for words in ("A-101", "A-102", "A-103", "1.93", "fail"))
    for ending in (".html", ".csv", ".xlsx"):
        command("report", bench, "-o", bench.with_suffix(ending))
    assert "A-103" in bench.with_suffix(".csv").read_text()


@pytest.mark.parametrize("files", [1, 4])
def test_a_kill_during_the_split_leaves_no_half_certificate(tmp_path, files):
    bench = rows.row_of(tmp_path / "b.toml", [0.1, 0.2, 0.3, 0.4])
    folder = tmp_path / "meters"
    arguments = "split", bench, "-o", folder, "--seal", "--certificates"
    with subprocess.Popen([*COMMAND, *arguments], stderr=subprocess.DEVNULL) as process:
        until(lambda: folder.exists() and len([*folder.iterdir()]) >= files)
        process.send_signal(signal.SIGKILL)
    assert all(len(pages(path)) == 1 for path in folder.glob("*.pdf"))
    assert all(evaluated(path)["verdict"] == "pass" for path in folder.glob("*.toml"))
    command(*arguments)
    assert len([*folder.glob("*.pdf")]) == len([*folder.glob("*.toml")]) == 4


def test_history_calls_a_sealed_bench_unsplit_and_never_unsealed(tmp_path):
    command("seal", bench := rows.row_of(tmp_path / "day.toml", [0.1, 0.2]))
    assert "Not split here" in " ".join(command_json("history", tmp_path)["notes"])
    command("split", bench, "-o", tmp_path / "meters")
    (note,) = command_json("history", tmp_path)["notes"]
    assert note.startswith("Too short a past")


def test_a_reading_that_was_exchanged_is_not_in_its_neighbours_file(tmp_path):
    with Session.resume(path := rows.example_j(tmp_path / "day.toml")) as bench, bench.writing():
        first, second = (
            m.state.own(Scope("Qmax", 1), "reading", "meter_volume") for m in bench.meters[:2]
        )
        swaps.exchange(bench, first[0], second[0])
    folder = rows.sealed_and_split(path)
    ours = (folder / "A-101.toml").read_text("utf-8")
    assert "value = 204.3" in ours and "were swapped" in ours and "199.9" not in ours


def test_the_protocol_says_which_meter_each_change_is_of(bench):
    command("amend", bench, "--position", 2, "--run", 1, "meter_volume", 204.2, "--reason", "slip")
    command("void", bench, 2, "--position", 1, "--reason", "a kink")
    command("take-off", bench, "--position", 3, "--reason", "stuck")
    text = page_of(bench).text
    assert "position 2: Meter volume, run 1" in text and "position 3: TAKEN OFF: stuck" in text
    assert "position 1: 2" in text and "a kink" in text


def test_serial_numbers_that_are_exchanged_after_a_split_each_begin_anew(bench):
    folder = rows.sealed_and_split(bench, "--certificates")
    for position, item in ((2, "A-103"), (3, "A-102")):
        command("amend", bench, "--position", position, "item", item, "--reason", "swapped")
    rows.sealed_and_split(bench, "--certificates")
    assert sorted(path.stem for path in folder.glob("*.pdf")) == ["A-101", "A-102", "A-103"]
    everything = " ".join(pages(folder / "A-103.pdf")) + (folder / "A-103.toml").read_text()
    assert "A-102" not in everything and evaluated(folder / "A-103.toml")["verdict"] == "fail"
