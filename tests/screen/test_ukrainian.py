"""Every screen and dialog at 80x24: no English in Ukrainian, and no figure or unit cut."""

import getpass
import re
from contextlib import contextmanager
from pathlib import Path

import pytest

from fieldtool.instruments.rig.sensor import parse_uncertainty, split_unit
from fieldtool.methods import BENCH, COMPARISON, NAMES, load_method
from fieldtool.session.audit.replay import Replay
from fieldtool.session.session import Session
from fieldtool.tui import language
from fieldtool.tui.flows import opening
from fieldtool.tui.flows.languages import about_the_translation
from fieldtool.tui.flows.rigs import rig_of
from fieldtool.tui.language import on_screen
from fieldtool.tui.open_session import OpenSession
from fieldtool.tui.screens import field_text
from fieldtool.tui.screens.form_screen import FormScreen
from fieldtool.tui.widgets.lines import fit
from fieldtool.tui.widgets.lists import TextView
from tests.history.archive import STEADY, yearly
from tests.screen.driver import Driver
from tests.series import rows
from tests.support import command

KEYS = "Enter Esc Ctrl Shift Tab Backspace Del Home End PgUp PgDn NAME VALUE"
SYMBOLS = "Qmax Qmin max min sqrt exp cos ppm psv"
NAMED = (
    "fieldtool English TOML PDF HTML DCC XML CSV csv xlsx html pdf xml PNG JPEG SSH USB ISO IEC GUM"
)
STANDARDS = "OIML JCGM AGA GERG CIPM PVTt NIST IAPWS MID Modbus"
ALLOWED = set(" ".join([KEYS, SYMBOLS, NAMED, STANDARDS]).split())
# A file, a command, and what is shown as syntax to be typed.
LITERAL = re.compile(
    r"(eec|ua)-[a-z-]+|utf-8|socket://\S+|rfc2217://\S+|"
    r"\S*[\w-]\.[a-z]{2,4}\b|\S*/\S*/\S+|`[^`]*`|[\w.]+=\S*|\b[0-9a-f]{12,}\b"
)
WORD = re.compile(r"[A-Za-z]{3,}")
SHORTENED = re.compile(r"\w*…\w*")
NAME_IN_HELP = re.compile(r"(?<=\()[a-z_]+\) *│?$")
INTERNAL_NAME = re.compile(r"\b[a-z]{2,}_[a-z_]{2,}\b")
# A cut in a figure, straight after one, or in the word that follows one.
CUT = re.compile(r"(?<![\w-])\d[\d.,]*( ?[^\s│─]{1,8})?…|\d \S*/\S* \S{0,2}…")
# Where an event holds what a user or an instrument wrote.
OWN_TEXT = ("point", "operator", "sensor", "reason", "traceability", "results", "file")


class Walk:
    """Notes what is wrong with each screen that it comes to."""

    def __init__(self, screen):
        self.screen, self.faults, self.data = screen, {}, {getpass.getuser()}

    def keys(self, *scripts):
        for script in scripts:
            self.look(self.screen.keys(script))

    def look(self, shown):
        view = self.screen.app.screen
        lines = shown.splitlines()
        for reader in view.query(TextView):
            lines += ("".join(on_screen(words) for words, _ in line) for line in reader._lines)
        if isinstance(view, FormScreen):
            form, width = view.form, view.form.scrollable_content_region.width - 1
            rows = [fit(form.row_line(index, width), width) for index in range(len(form.redraw()))]
            lines += ("".join(words for words, _ in row) for row in rows)
        self.check(lines)
        for keys in shown.splitlines()[-2:]:
            if "…" in keys and language.language() == "uk":
                self.faults["keys that do not fit"] = keys

    def check(self, lines):
        self._learn_the_data()
        for line in lines:
            if cut := CUT.search(line):
                self.faults[f"cut at {cut[0]}"] = line
            words = LITERAL.sub("", SHORTENED.sub("", NAME_IN_HELP.sub("", line)))
            wrong = set(INTERNAL_NAME.findall(words))
            if language.language() == "uk":
                wrong |= set(WORD.findall(words)) - ALLOWED - self.data
            if wrong:
                self.faults.setdefault(" ".join(sorted(wrong)), line)

    def _learn_the_data(self):
        opened = self.screen.opened
        if opened is None:
            return
        own = []
        for event in opened.session.state.events:
            own += (event.get(key, "") for key in OWN_TEXT)
            quantity = opened.method.quantities.get(event.get("name"))
            if quantity is None:
                own.append(event.get("name", ""))
            elif not (quantity.choices or quantity.link):
                own.append(event.get("value", ""))
        if opened.counterparts:
            own.append(opened.counterparts.title)
        if station := opened.sampler.station:
            for each in rig_of(opened).instruments:
                own += [each.name, each.profile.name, *(channel.name for channel in each.channels)]
                own += (line.text for line in station.traffic(each.name))
        self.data.update(WORD.findall(str(own)))

    def menu(self):
        """Open what each entry of the menu that has no key opens, and back out of it."""
        app = self.screen.app
        home = app.screen
        for entry in [each for each in home.commands() if not each.key]:
            if entry.action not in ("app.close_session", "hide_counterparts"):
                self.look(self.screen.call(app.run_action, entry.action, home))
                while app.screen is not home:
                    self.screen.keys("<escape>")


@contextmanager
def walking(begin=lambda app: app.open(None)):
    with Driver(begin=begin) as screen:
        walk = Walk(screen)
        walk.look(screen.text)
        yield walk
    found = dict.fromkeys(f"{what}: {line.strip()}" for what, line in walk.faults.items())
    if found:
        pytest.fail("\n".join(found), pytrace=False)


@pytest.fixture(autouse=True)
def ukrainian(folder, monkeypatch):
    monkeypatch.setenv("FIELDTOOL_LANGUAGE", "uk")
    yield
    language.speak("en")


@pytest.mark.parametrize("method", [*NAMES, BENCH])
def test_every_screen_of_a_demo(method):
    with walking(lambda _: opening.demo(method)) as walk:
        for spoken in ("uk", "en"):
            language.speak(spoken)
            walk.keys("<down>", "<f2>", "<f3>", "<f4>", "<f9>", "<escape>")
        language.speak("uk")
        walk.keys("<f5>", "<f6>")


@pytest.mark.parametrize("method", NAMES)
@pytest.mark.parametrize("spoken", ["en", "uk"])
def test_the_help_of_a_field_has_no_internal_name_and_no_english(method, spoken):
    language.speak(spoken)
    language.label_by(load_method(method))
    opened = OpenSession(Session.begin(Path("b.toml"), method))
    with opened.closing:
        faults = set()
        for quantity in opened.method.declared:
            for paragraph in map(on_screen, field_text.help_text(opened, quantity)):
                words = LITERAL.sub("", paragraph.replace(f"({quantity.name})", ""))
                wrong = set(INTERNAL_NAME.findall(words))
                if spoken == "uk":
                    wrong |= set(WORD.findall(words.replace(quantity.example, ""))) - ALLOWED
                if wrong:
                    faults.add(f"{sorted(wrong)}: {paragraph}")
    assert not faults, "\n".join(faults)


def test_the_start_screen_and_its_dialogs():
    with walking() as walk:
        # Settings says this in both languages.
        walk.data.update(WORD.findall(" ".join(about_the_translation())))
        walk.keys("<f1>", "<escape><escape>", "<escape>1\n", "1\n", "<escape>")
        walk.keys("2\n", "<escape>4\n", "<escape>5\n", "<escape>6\n", "\n")


def test_the_dialogs_of_a_session():
    with walking(lambda _: opening.demo("calorimeter")) as walk:
        # The name that is suggested for a rig's file.
        walk.data.add("calorimeter")
        walk.keys("<f1>", "<escape><escape>", "<escape>")
        walk.menu()
        walk.keys("99999999\n", "<escape><right>", "<escape><ctrl+z>", "<escape><f2><f8>")
        walk.keys("<escape><f5><f8>", "<escape>t", "<escape><f12>", "<escape><down>\n")
        walk.keys("<escape><f3><f7>", "<escape><f8>", "<escape><f9><f12>", "<escape><f8>")


def test_a_comparison_and_its_dialogs():
    with walking(lambda _: opening.demo(COMPARISON)) as walk:
        walk.keys("<f1>", *(f"<escape><f{number}>" for number in (2, 3, 5, 7, 8, 9, 6)))
        language.speak("en")
        walk.screen.call(opening.demo, COMPARISON)
        walk.keys("<down>")


def test_a_replay_and_an_import_preview(examples):
    with walking(lambda _: opening.replay(Replay(Path("example-b.toml")))) as walk:
        walk.keys("<right><right>", "<end>", "*", "<escape>+", "<escape><f6>")
        Path("runs.csv").write_text("inlet_temperature,water_mass\n14.3,3520.1\n")
        walk.screen.call(opening.demo, "calorimeter")
        walk.screen.call(walk.screen.app.run_action, "import_table", walk.screen.app.screen)
        walk.keys("runs\n")
        assert "3520,1" in walk.screen.text


def test_a_history():
    yearly((*STEADY, 30))
    with walking() as walk:
        # The item's name in the archive.
        walk.data.add("Nozzle")
        walk.keys("7\n", "\n", "<f1>", "<escape><f2>")


def test_a_terminal_that_is_not_utf_8_stays_english(monkeypatch):
    monkeypatch.setenv("LC_ALL", "C")
    with Driver() as screen:
        assert "Start a session" in screen.text


def test_plain_characters_leave_cyrillic_readable(screen):
    shown = screen.keys("<escape>прості\n")
    assert "Почати сеанс" in shown and "╭" not in shown


@pytest.mark.parametrize(("typed", "label"), [("Qмін", "Qmin"), ("0,2 qмакс", "0.2 Qmax")])
def test_a_planned_flow_is_typed_as_the_screen_and_the_layout_have_it(typed, label):
    command("new", "meter", "m.toml", "meter_size=G4", "barometer_kind=digital")
    with Driver(begin=lambda _: opening.work_on(Session.resume(Path("m.toml")))) as screen:
        assert label.replace(".", ",") in screen.keys(f"<escape><home>{typed}\n")
        assert screen.opened.scope.point == label and "0.2" not in screen.keys("<home>")


@pytest.mark.parametrize(
    ("typed", "u"),
    [
        ("межа 0,3 %; рівномірний", 0.3 / 3**0.5),
        ("U 0,1 %; к 2", 0.05),
        ("± 0,3 %; нормальний", 0.1),
    ],
)
def test_an_uncertainty_is_typed_in_ukrainian(typed, u):
    rest, unit = split_unit(typed)
    assert (parse_uncertainty(rest).standard(0), unit) == (pytest.approx(u), "%")


def test_the_last_words_of_a_bench_are_ukrainian(folder):
    session = Session.resume(rows.row_of(folder / "b.toml", [0.1, 1.9]))
    with Driver(begin=lambda _: opening.work_on(session)) as screen:
        screen.call(screen.app.close_session)
        words = LITERAL.sub("", "\n".join(screen.app.farewell))
    assert set(WORD.findall(words)) <= {*ALLOWED, "meter"} and not re.search(r"\d\.\d", words)
