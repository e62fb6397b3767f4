"""new, add, amend, void and note, as real processes."""

import pytest

from fieldtool.record.reader import read_record
from fieldtool.session.session import Session
from tests.support import (
    EXAMPLE_B_RUNS,
    EXAMPLE_B_SETUP,
    assignments,
    command,
    command_json,
    command_process,
    evaluated,
    example_b,
    result_of,
)


@pytest.fixture
def path(tmp_path):
    return example_b(tmp_path / "b.toml")


def test_example_b_from_new_to_recompute(tmp_path):
    path = tmp_path / "b.toml"
    command_process(
        "new", "calorimeter", path, *assignments(EXAMPLE_B_SETUP), "--operator", "Оператор"
    )
    for number, run in enumerate(EXAMPLE_B_RUNS, 1):
        first, *rest = assignments(run)
        command_process("add", path, first, "--run", number, *rest)
    document = command_json("recompute", path)
    gross = result_of(document, "gross")
    assert gross["statement"] == "(38.05 ± 0.57) MJ/m³"
    assert (gross["unit"], gross["n"], gross["monte_carlo"]) == ("MJ/m^3", 3, None)
    assert gross["U"] == pytest.approx(0.57093, abs=5e-6)
    assert document["runs"][0]["values"]["K"] == pytest.approx(1.0033415, abs=5e-8)
    assert read_record(path).events[0]["operator"] == "Оператор"
    # 38.037088 and 0.57093 MJ/m³, at 4186.8 J a kilocalorie.
    assert "(9090 ± 140) kcal/m³" in command("recompute", path, "--unit", "kcal/m3").stdout


def test_a_point_is_found_in_any_letter_case_and_the_date_is_the_sessions(path):
    command("add", path, "--point", "A", "--run", 4, "water_mass=3500")
    command(
        "add", path, "--point", "a", "--run", 5, "water_mass=3500", "measurement_date=2021-03-04"
    )
    state = Session.read(path).state
    assert (state.points, state.measured_on.isoformat()) == (["A"], "2021-03-04")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            "add --run 4 inlet_temperature=14 water_mass=abc",
            ["water_mass", "not a number", "3500 g"],
        ),
        ("add --run 4 water_mass=-5", ["impossible"]),
        ("add --run 4 barometer=760", ["unusual", "mmHg", "--force"]),
        ("add --run 4 water_mass=3kPa", ["pressure", "mass"]),
        ("add --run 4 water_mas=3500", ["did you mean water_mass"]),
        ("add --run 4 water_mass=3500 water_mass=3501", ["twice"]),
        ("add --run 0 water_mass=3500", ["run 0"]),
        ("add --run 1 --point A water_tare=1", ["run 1 belongs"]),
        ("add water_mass", ["NAME=VALUE"]),
        ("add water_mass.k=2", ["u, expanded and limit"]),
        ("add water_mass.u=-1", ["negative"]),
        ("add water_mass.sigma=1", ["after the dot"]),
        ("amend 99 3500 --reason x", ["no event 99"]),
        ("amend 1 3500 --reason x", ["no value to amend"]),
        ("amend 14 3500", ["--reason"]),
        ("amend 14 3500 --reason=", ["reason is empty"]),
        ("void 9 --reason x", ["no run 9"]),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(path, arguments, words):
    before, (name, *rest) = path.read_bytes(), arguments.split()
    done = command(name, path, *rest, expect=2)
    assert all(word in done.stderr for word in words), done.stderr
    assert path.read_bytes() == before and not done.stdout


def test_new_never_overwrites_and_leaves_nothing_after_a_refusal(path):
    before = path.read_bytes()
    assert "already exists" in command("new", "bell", path, expect=2).stderr
    command("new", "bell", path.with_name("c.toml"), "humidity=120", expect=2)
    assert "did you mean bell" in command("new", "bel", path.with_name("c.toml"), expect=2).stderr
    assert list(path.parent.iterdir()) == [path] and path.read_bytes() == before


def test_a_reading_keeps_its_text_and_holds_the_default_unit(path):
    command("add", path, "--run", 4, "barometer=772,2 mmHg", "water_mass=3,5 кг")
    barometer, water = read_record(path).events[-2:]
    assert barometer["value"] == pytest.approx(772.2 * 0.133322387415)
    assert (barometer["unit"], barometer["text"], water["value"]) == ("kPa", "772,2 mmHg", 3500)


def test_an_unusual_value_is_taken_with_force(path):
    command("add", path, "--run", 4, "barometer=760", "--force")
    assert read_record(path).events[-1]["value"] == 760


def test_amend_void_and_withdraw_change_the_result_and_erase_nothing(path):
    command("amend", path, 2, "-0,5", "--reason", "certificate misread")
    assert evaluated(path)["runs"][0]["values"]["meter_factor"] == pytest.approx(1.005)
    command("amend", path, 23, "-0.4", "--reason", "it was right")
    command("void", path, 2, "--reason", "spilt")
    assert result_of(evaluated(path), "gross")["value"] == pytest.approx(
        (37.992880 + 38.022142) / 2, abs=1e-6
    )
    assert "void" in command("add", path, "--run", 2, "water_tare=1", expect=2).stderr
    command("amend", path, 20, "--withdraw", "--reason", "wrong vessel")
    document = evaluated(path)
    assert document["runs"][2]["missing"] == ["water_mass"]
    assert result_of(document, "gross")["value"] == pytest.approx(37.992880, abs=5e-7)
    assert read_record(path).events[19]["value"] == 3531


def test_a_second_temperature_is_averaged_and_a_second_mass_amends(path):
    done = command("add", path, "--run", 1, "inlet_temperature=14.15", "water_mass=3500")
    values = evaluated(path)["runs"][0]["values"]
    assert (values["inlet_temperature"], values["water_mass"]) == (pytest.approx(14.14), 3500)
    assert "amends" in done.stderr and read_record(path).events[-1]["amends"] == 14


def test_a_new_session_takes_the_setup_and_nothing_measured(path):
    command("add", path, "gas_volume.expanded=0.2%", "customer=First", "laboratory=Ours")
    second = path.with_name("second.toml")
    command("new", "calorimeter", second, "--from", path, "meter_error=0.1")
    stated = {(e["kind"], e["name"]): e.get("value") for e in read_record(second).events[1:]}
    assert stated["reading", "meter_error"] == 0.1 and stated["reading", "laboratory"] == "Ours"
    assert ("uncertainty", "gas_volume") in stated
    assert not {name for _, name in stated} & {
        "barometer",
        "condensate_mass",
        "customer",
        "water_mass",
    }


def test_a_sum_far_from_100_is_refused(tmp_path):
    done = command("new", "composition", tmp_path / "c.toml", "x_ch4=0.95", "x_n2=0.05", expect=2)
    assert "fractions of 1" in done.stderr and not list(tmp_path.iterdir())


def test_a_second_writer_is_refused(path):
    with Session.resume(path):
        assert "another fieldtool" in command_process("note", path, "x", expect=2).stderr
        assert command_json("recompute", path)["results"]


def test_text_cannot_steer_the_terminal(path):
    written = command("note", path, "-a \x1b[2J[/] \x9b1m\nnext", "--operator", "\x1b]0;x\x07")
    for done in (written, command("replay", path), command("replay", path, "--at", 23, "--json")):
        assert all(line.isprintable() for line in done.stdout.split("\n"))
    assert r"-a \x1b[2J[/] \x9b1m\nnext" in written.stdout
