"""A bench of meters on the screen."""

import signal
from pathlib import Path

import pytest

from fieldtool.instruments.profiles import load_profile
from fieldtool.instruments.simulator import Simulator
from fieldtool.record.state import SESSION
from fieldtool.session.audit.seals import entered_once
from fieldtool.session.entries import edits
from fieldtool.session.entries.drafts import assignment_drafts
from fieldtool.session.session import Session
from fieldtool.tui.flows import amendments, opening
from tests.report.test_pdf import pages
from tests.screen.driver import Driver, events_of, new
from tests.series import rows
from tests.support import evaluated, result_of
from tests.terminal import OPEN, Terminal

# From the start screen to the first serial number: three G4 meters, read by volume or by index.
SETUP = "\n\nG4\n1.5\n\n3\n\n\n\n\n"
BY_VOLUME, BY_INDEX = (new(8, "b") + f"3\n{way}\n{SETUP}" for way in (1, 2))
NAMES = "A-101\nA-102\nA-103\n"
ROOM = "99.1\n0\n"
QMAX = "1.2\n20.4\n200\n120\n1.09\n20.3\n0.74\n20.1\n"


def placed(name):
    found = (event for event in events_of("reading") if event["name"] == name)
    return [(event.get("run"), event.get("position"), event["value"]) for event in found]


def verdicts(path="b.toml"):
    return [meter["verdict"] for meter in evaluated(path)["positions"]]


@pytest.fixture
def tested(folder):
    """Three meters, the second beyond its limits, at all three flows."""
    session = Session.resume(rows.row_of(folder / "b.toml", [0.1, 1.9, -0.4]))
    with Driver(begin=lambda _: opening.work_on(session)) as driver:
        yield driver


def test_a_job_goes_from_its_serial_numbers_to_its_certificates_and_the_next_bench(screen):
    shown = screen.keys(BY_VOLUME + NAMES + ROOM + QMAX + "199.9\n204.3\n")
    assert "-0.13 %" in shown and "+1.93 % FAIL" in shown and screen.cursor.startswith(" 3 A-103")
    assert "NEXT TEST FLOW: 0.2 Qmax" in screen.keys("200.6\n")
    screen.keys("1.2\n20.4\n100\n300\n1.16\n20.3\n1.06\n20.1\n100.58\n101.21\n100.3\n")
    screen.keys("1.2\n20.4\n10\n900\n1.19\n20.3\n1.15\n20.1\n9.87\n9.93\n9.9\n")
    assert "3 meters: 2 pass, 1 fail" in screen.keys("<f9>")
    screen.keys("<f8>\n\n")
    screen.wait_for("Wrote 3 certificates")
    assert {path.stem for path in Path("b-meters").glob("*.pdf")} == {"A-101", "A-102", "A-103"}
    screen.keys("<down>\n4\n\n")
    assert screen.cursor.startswith(" 1 ") and "─ Item ─" in screen.text
    following = screen.opened.session
    assert [meter.item for meter in following.meters] == [""] * 4
    assert following.state.stated_values("meter_size") == ["G4"] and not following.state.runs


def test_a_ukrainian_screen_writes_ukrainian_certificates(folder, monkeypatch):
    monkeypatch.setenv("FIELDTOOL_LANGUAGE", "uk")
    session = Session.resume(rows.row_of(folder / "b.toml", [0.1, 0.2]))
    with Driver(begin=lambda _: opening.work_on(session)) as screen:
        screen.keys("<f9><f8>\n\n")
        screen.wait_for("Записано 2 протоколи")
    assert "Висновок: придатний" in pages("b-meters/SN-1001.pdf")[0]


def test_a_runs_end_index_is_offered_as_the_next_ones_start(screen):
    screen.keys(BY_INDEX + NAMES + "1000\n2000\n3000\n" + ROOM + QMAX + "1199.9\n2201\n3200.6\n")
    assert "Enter alone takes" in screen.keys("<down><up>")
    screen.keys("1200.5\n\n")
    assert placed("meter_start")[3:] == [(2, 1, 1200.5), (2, 2, 2201), (2, 3, 3200.6)]
    assert screen.cursor.startswith("Bell overpressure")


def test_serial_numbers_are_pasted_and_one_that_stands_twice_is_questioned(screen):
    screen.keys(BY_VOLUME)
    assert "stands at position 1 too" in screen.paste("A-101\n7=[b]\nA-101\n")
    assert placed("item") == [(None, 1, "A-101"), (None, 2, "7=[b]")] and "7=[b]" in screen.text


def test_a_value_typed_by_name_goes_to_whom_it_is_about(screen):
    screen.keys(BY_VOLUME + NAMES + ROOM + QMAX + "199.9\n")
    screen.keys("meter_base_temperature=15\nleak_flow=0.0001\n")
    assert placed("meter_base_temperature") == [(None, 2, 15)]
    assert [position for _, position, _ in placed("leak_flow")] == [None]
    assert screen.cursor.startswith(" 2 ")


def test_a_slip_is_questioned_at_its_position_and_at_the_standard(tested):
    tested.keys(
        "<f10>another\nQmax\n1.2\n20.4\n200\n120\n1.2\n20.4\n1.1\n20.4\n200.2\n203.9\n199.4\n"
    )
    tested.keys("<f10>another\nQmax\n1.2\n")
    assert "F8 keeps it" in tested.keys("24.0\n")
    tested.keys("<escape>20.4\n200\n120\n1.2\n20.4\n1.1\n20.4\n")
    assert "F8 keeps it" in tested.keys("220.2\n") and len(placed("meter_volume")) == 12


def test_swapped_neighbours_are_recognised_and_exchanged(tested):
    run = "<f10>another\nQmax\n1.2\n20.4\n200\n120\n1.2\n20.4\n1.1\n20.4\n"
    tested.keys(run + "203.9\n")
    tested.keys("<f8>" if "F8 keeps it" in tested.text else "")
    assert "positions 1 and 2 look swapped" in tested.keys("200.2\n")
    tested.keys("2\n199.4\n")
    first, second, _ = (result_of(m, "error", "Qmax") for m in evaluated("b.toml")["positions"])
    assert (first["value"], second["value"]) == pytest.approx((0.1, 1.9), abs=0.01)


def test_a_meter_is_taken_off_and_the_others_go_on(screen):
    screen.keys(BY_VOLUME + NAMES + ROOM + QMAX + "199.9\n<f10>take the meter\n\n")
    assert "taken off" in screen.text and screen.cursor.startswith(" 3 ")
    screen.keys("200.6\n1.2\n20.4\n100\n300\n1.16\n20.3\n1.06\n20.1\n100.58\n100.3\n")
    assert placed("meter_volume")[2:] == [(2, 1, 100.58), (2, 3, 100.3)]
    assert "Run 3 · Qmin" in screen.text


def test_an_adjusted_meter_is_run_again_alone(tested):
    tested.keys("<pagedown><down><f10>was adjusted\n\n")
    for _ in rows.FLOWS:
        point = tested.opened.scope.point
        volume, duration, _ = rows.FLOWS[point]
        tested.keys(f"1.2\n20.4\n{volume}\n{duration}\n1.2\n20.4\n{volume}\n")
    assert [position for _, position, _ in placed("meter_volume")[9:]] == [2, 2, 2]
    assert verdicts() == ["pass"] * 3 and "None is left" in tested.text


def test_the_runs_and_the_budget_are_those_of_the_meter_under_the_cursor(tested):
    assert "Position 2, SN-1002" in tested.keys("<pagedown><down><f4>")
    tested.keys("<f3><f8>2\n\n")
    assert [(e["run"], e["position"]) for e in events_of("void")] == [(3, 2)]


def test_a_channel_is_bound_to_a_position(screen):
    screen.keys(BY_VOLUME + NAMES + ROOM + "1.2\n20.4\n200\n120\n1.09\n")
    with Simulator(load_profile("fluke-readout"), {"temperature": lambda: 20.25}) as simulator:
        screen.keys(f"<f5><f8>{simulator.port}\nfluke-readout\n<f8>\nmeter temp\nposition 2\n<f8>")
        screen.wait_for(" s ready")
        assert "Meter temperature 2" in screen.text
        screen.keys("<escape>*2\n")
    assert placed("meter_temperature") == [(1, 2, 20.25)] and screen.cursor.startswith(" 1 ")


def test_a_session_becomes_a_bench_when_it_is_given_positions(screen):
    screen.keys(new(7, "b") + "<escape>positions=20\n")
    assert "Bench · b.toml" in screen.text
    screen.keys("".join(f"SN-{number}\n" for number in range(1, 20)))
    assert screen.cursor.startswith("20 ")


def test_a_bench_is_replayed_from_its_first_event(folder):
    rows.example_j(folder / "j.toml")
    with Driver() as screen:
        screen.keys("3\nj.toml\n<home>")
        assert "A-102" not in screen.text
        assert "FAIL" in screen.keys("<end>") and "A-102" in screen.text


def test_the_demo_s_first_entry_gives_a_verdict(screen):
    screen.call(opening.demo, "bench")
    assert "SIMULATED" in screen.text and screen.text.count(" pass") == 1
    assert screen.keys(screen.text.split("Type ")[1].split()[0] + "\n").count(" pass") == 2
    screen.wait_for(lambda _: screen.opened.at(4).live(screen.app.screen.quantity).ready)
    screen.keys("<f7>")
    assert screen.opened.session.state.events[-1]["position"] == 4


def test_a_kill_during_entry_loses_nothing_that_was_acknowledged(folder):
    path = rows.row_of(folder / "b.toml", [0.1, 0.2, 0.3], ["Qmax"])
    with Terminal(*OPEN, path) as terminal:
        terminal.wait_for("Run 2")
        terminal.type("1.2\r20.4\r100\r300\r1.2\r20.4\r1.18\r20.4\r100.1\r100.2\r")
        terminal.wait_for("100.2 dm³, for position 2")
        terminal.process.send_signal(signal.SIGKILL)
    with Driver(begin=lambda _: opening.work_on(Session.resume(path))) as screen:
        assert placed("meter_volume")[3:] == [(2, 1, 100.1), (2, 2, 100.2)]
        assert screen.cursor.startswith(" 3 ") and "Run 2" in screen.text


def mistyped_end(screen):
    """Position 3 ends at 3200.5 dm³, and then passes 102.6 of the bell's 100: it must fail."""
    screen.keys(
        BY_INDEX + NAMES + "1000\n2000\n3000\n" + ROOM + QMAX + "1199.5\n2200.8\n3202.5\n\n"
    )
    screen.keys("1.2\n20.4\n100\n300\n1.16\n20.3\n1.06\n20.1\n1300\n2301.5\n3303.1\n\n")
    screen.keys("1.2\n20.4\n10\n900\n1.19\n20.3\n1.15\n20.1\n1309.9\n2311.4\n3313\n")
    assert verdicts() == ["pass"] * 3
    screen.keys("<pagedown><down><down><f3><home>\n")
    while not screen.cursor.startswith(" 3"):
        screen.keys("<down>")
    while "─ Index at end" not in screen.text:
        screen.keys("<pagedown>")
    assert "repeats the Index at end of run 1" in screen.keys("<left>3200.5\n\n")


def test_a_start_that_repeated_a_mistyped_end_is_amended_with_it(screen):
    mistyped_end(screen)
    screen.keys("\n")
    assert verdicts() == ["pass", "pass", "fail"]
    error = result_of(evaluated("b.toml")["positions"][2], "error", "0.2 Qmax")
    assert error["value"] == pytest.approx(2.6, abs=0.1)


def test_a_start_that_is_left_as_it_was_repeated_gives_no_pass(screen):
    mistyped_end(screen)
    screen.keys("<escape>")
    assert verdicts() == ["pass", "pass", "inconclusive"]


def test_an_enter_too_many_moves_no_reading_and_no_name_to_a_neighbour(screen):
    screen.keys(BY_VOLUME + "A-101\n\nA-102\nA-103\n" + ROOM + QMAX.replace("20.4\n", "20.4\n\n"))
    assert "This is still needed" in screen.keys("200.5\n\n")
    screen.keys("200.9\n204\n")
    assert placed("meter_volume") == [(1, 1, 200.5), (1, 2, 200.9), (1, 3, 204)]
    assert [value for _, _, value in placed("item")] == ["A-101", "A-102", "A-103"]
    assert placed("bell_volume") == [(1, None, 200)]


def test_enter_alone_leaves_the_names_for_later_while_there_is_none(screen):
    screen.keys(BY_VOLUME + "\n")
    assert screen.cursor.startswith("Barometer")


def test_an_enter_after_the_last_flow_begins_no_run_unasked(screen):
    mistyped_end(screen)
    screen.keys("\n<escape>")
    assert "Every meter has its runs" in screen.keys("\n")
    screen.keys("\n")
    assert screen.opened.session.state.runs == [1, 2, 3]


def test_left_on_a_meter_that_the_cursor_was_taken_to_amends_that_meter(tested):
    assert "in run 3, at position 2" in tested.keys("<pagedown><down><left>")
    assert "in run 3, position 2" in tested.keys("10.1\n")


def test_after_a_double_scan_f7_offers_the_next_number_first(screen):
    screen.keys(BY_VOLUME + "S1\nS1\n")
    screen.keys("S2\n")
    screen.keys("S3\n")
    screen.keys("<f7>\n\n")
    assert placed("item") == [(None, 1, "S1"), (None, 2, "S2"), (None, 3, "S3")]


def test_after_one_meter_s_retest_each_run_shows_what_was_its_own(tested):
    tested.keys("<pagedown><down><f10>was adjusted\n\n")
    tested.keys("1.2\n20.4\n200\n120\n1.0\n20.2\n200.4\n")
    assert "+0.07 %" in tested.text
    assert "took no part" in tested.keys("<pagedown><f3>")
    assert "+1.90 %" in tested.keys("<home>\n") and "+0.07 %" not in tested.text
    once = entered_once(tested.opened.session)
    assert {entry.scope.run for entry in once if entry.name == "bell_volume"} == {1, 2, 3, 4}


def swapped_in_the_first_run(screen):
    """Position 2 errs by about -1.2 %, and position 3 by +3 %."""
    screen.keys(BY_VOLUME + NAMES + ROOM + QMAX + "200.2\n206.6\n198\n")
    screen.keys("1.2\n20.4\n100\n300\n1.16\n20.3\n1.06\n20.1\n100.1\n98.8\n103\n")
    assert "in run 1" in screen.text and "in run 2" in screen.text


def test_an_enter_that_was_typed_ahead_exchanges_nothing(screen):
    swapped_in_the_first_run(screen)
    assert "F8 keeps it" in screen.keys("\n") and not events_of("amendment")


def test_with_two_runs_the_earlier_one_can_be_the_one_that_is_exchanged(screen):
    swapped_in_the_first_run(screen)
    screen.keys("3\n")
    assert [(e["run"], e["position"], e["value"]) for e in events_of("amendment")] == [
        (1, 2, 198),
        (1, 3, 206.6),
    ]
    assert placed("meter_volume")[-1] == (2, 3, 103) and verdicts()[1:] == ["incomplete", "fail"]


def test_customers_typed_down_the_row_include_the_meter_that_was_taken_off(screen):
    assert "takes a stuck meter off" in screen.keys(BY_VOLUME + NAMES + ROOM + QMAX + "199.9\n0\n")
    screen.keys("<escape><f10>take the meter\n\n<up><up><pagedown><pagedown>North\nMiddle\nSouth\n")
    assert placed("customer") == [(None, 1, "North"), (None, 2, "Middle"), (None, 3, "South")]


def test_the_seal_reads_each_meter_s_readings_back(screen):
    mistyped_end(screen)
    screen.keys("\n<escape><f9><f8>")
    shown = screen.text + screen.keys("<pagedown>") + screen.keys("<pagedown>")
    assert "2 A-102: 2000 dm³; 2200.8 dm³; 2301.5 dm³; 2311.4 dm³" in shown


def test_a_row_follows_what_its_neighbours_readings_make_of_it(screen):
    screen.keys(BY_VOLUME + NAMES + ROOM + "1.2\n20.4\n200\n120\n1.09\n20.3\n")
    assert "~" not in screen.text
    # Halfway between 1.09 and 0.75 kPa.
    assert "~0.92" in screen.keys("0.75\n<pageup>")
    screen.keys("<left>0.85\n\n<up><up>")
    assert "~0.97" in screen.text and "~0.92" not in screen.text


def test_amending_an_uncertainty_offers_nothing_for_a_start_whose_end_was_withdrawn(screen):
    mistyped_end(screen)
    screen.keys("<escape><escape>")
    meter = screen.opened.session.at(3)
    with meter.writing():
        (end,) = meter.state.own(meter.state.run_scopes[1], "reading", "meter_end")
        edits.withdraw(meter, end, "misread")
        drafts = assignment_drafts(meter, ["meter_start.u=0.02"], force=False)
        edits.enter_all(meter, SESSION, drafts)
    assert any("since withdrawn" in doubt.message for doubt in meter.evaluate().doubts)
    (stated,) = (e for e in meter.state.entries.values() if e.kind == "uncertainty")
    screen.call(screen.app.start, amendments.mend(screen.opened, stated))
    shown = screen.keys("0.03\n\n")
    assert "AMENDED" in shown and "was repeated" not in shown
