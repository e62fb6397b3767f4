"""A report in Ukrainian, and in Ukrainian and English at once."""

import html
import re
import shutil
from collections import Counter
from pathlib import Path

import pytest
from lxml import etree
from openpyxl import load_workbook
from pypdf import PdfReader

from fieldtool import bundled
from fieldtool.errors import InputError
from fieldtool.messages import figure, gettext, shown
from fieldtool.methods import NAMES
from fieldtool.report.audience import audience_of
from fieldtool.session.setup import laboratory
from tests.history import archive
from tests.methods import test_chain as chain
from tests.report.reading import Page, corrected_example_b, page_of, saved
from tests.report.schematron import Schematron
from tests.report.test_dcc import PTB, exported, found, with_ptb_s_files
from tests.report.test_pdf import pages
from tests.series import rows
from tests.support import command

pytestmark = pytest.mark.usefixtures("in_a_folder")
OF_EACH_METHOD = (
    "example-b",
    "calibration",
    "composition",
    "example-d",
    "example-f",
    "example-h",
    "ion-standards",
)


@pytest.fixture
def shipped(tmp_path):
    return lambda name: shutil.copyfile(bundled.SESSIONS / f"{name}.toml", tmp_path / "job.toml")


def decimals(page, mark):
    """Those of its tables and charts. A date has two points, and so is none."""
    text = " ".join([*page.texts("td"), *page.texts("text")])
    return Counter(re.findall(rf"(?<![\d.])(\d+)[{mark}](\d+)(?!\.?\d|e\d)", text))


@pytest.mark.parametrize("name", OF_EACH_METHOD)
def test_a_session_gives_the_same_figures_in_each_language(shipped, name):
    path = shipped(name)
    english, ukrainian = (page_of(path, language=each) for each in ("en", "uk"))
    assert decimals(english, ".") == decimals(ukrainian, ",.")
    # A point's label, such as 0.2 Qmax, is a user's text.
    assert not re.search(r"\d\.\d+(?![\d.]| ?Q)", " ".join(ukrainian.texts("td")))


def test_only_the_mark_of_a_figure_changes_and_two_languages_give_it_once():
    for language in ("uk", "uk+en"):
        label = audience_of(language, None).label
        assert [label(figure("0.99876")), label(shown(38.5, ".2f"))] == ["0,99876", "38,50"]
    assert audience_of("uk+en", None).paragraph(gettext("Annex")) == "Додаток\nAnnex"


def test_both_languages_are_in_one_document(shipped):
    page = page_of(shipped("example-b"), language="uk+en")
    assert page.attributes("html") == [{"lang": "uk"}]
    assert page.texts("h1") == ["Протокол вимірювань / Measurement report", "Додаток / Annex"]
    assert "(38,05 ± 0,57) МДж/м³ / (38.05 ± 0.57) MJ/m³" in page.texts("td")
    assert '"Сторінка " counter(page) " з " counter(pages)' in page.style


def test_the_settings_give_the_language_unless_the_command_does(shipped, tmp_path):
    path, out = shipped("example-e"), tmp_path / "job.html"
    laboratory.change_settings({"report_language": "uk"})
    for flags, language in (((), "uk"), (("--language", "en"), "en")):
        command("report", path, "-o", out, "--monte-carlo", 0, *flags)
        assert Page(out).attributes("html") == [{"lang": language}]
    with pytest.raises(InputError, match="must be one of en, uk, uk"):
        saved(".html", path, language="de")


def test_a_csv_never_changes_and_a_workbook_keeps_its_numbers(tmp_path):
    corrected_example_b(path := tmp_path / "job.toml")
    tables, numbers = set(), []
    for language in laboratory.REPORT_LANGUAGES:
        tables.add(saved(".csv", path, language=language).read_bytes())
        book = load_workbook(saved(".xlsx", path, language=language))
        cells = (cell for sheet in book for row in sheet.values for cell in row)
        numbers.append([cell for cell in cells if isinstance(cell, int | float)])
    assert len(tables) == 1 and numbers[0] == numbers[1] == numbers[2] != []
    assert "значення / value" in next(book["Результати · Results"].values)


@pytest.mark.parametrize("language", ["uk", "uk+en"])
def test_a_dcc_gives_each_text_in_each_language_but_a_user_s_in_none(shipped, language):
    exported(path := shipped("example-h"))
    certificate, languages = (
        etree.parse(saved(".xml", path, language=language)),
        language.split("+"),
    )
    assert found(certificate, "//dcc:usedLangCodeISO639_1/text()") == languages
    for text in found(certificate, "//dcc:declaration[../@refType] | //dcc:result/dcc:name"):
        assert found(text, "dcc:content/@lang") == languages
    assert not found(certificate, "//dcc:customer/dcc:name/*/@lang")


@with_ptb_s_files
def test_a_dcc_in_two_languages_meets_the_schema_and_the_rules(shipped):
    exported(path := shipped("example-h"))
    certificate = etree.parse(saved(".xml", path, language="uk+en"))
    etree.XMLSchema(file=PTB / "v3.3.0" / "dcc.xsd").assertValid(certificate)
    assert not list(Schematron(PTB / "dcc.sch").complaints(certificate))


def test_a_meter_s_certificate_is_one_page_in_ukrainian_too(tmp_path):
    bench = rows.example_j(tmp_path / "day.toml")
    own = (
        "laboratory=Регіональна лабораторія газової метрології",
        "laboratory_address=вул. Головна, 1",
    )
    paper = "bell_volume.expanded=0.1%", "bell_volume.certificate=C-17", "bell_volume.issuer=НМІ"
    command("add", bench, *own, *paper, "site=Зала 2", "apparatus=Дзвін 1", "country=UA")
    pdf = rows.sealed_and_split(bench, "--certificates", "--language", "uk") / "A-101.pdf"
    (text,) = pages(pdf)
    assert "Сторінка 1 з 1" in text and PdfReader(pdf).root_object["/Lang"] == "uk"


# A word or a quantity's name; but not a symbol such as u_base, nor a file such as job.toml.
_WORD = r"(?<![\w./-])[A-Za-z][a-z]{2,}(?:_[a-z]+)*(?![\w-]|\.\w)"
_USERS_TEXT = (
    r'(?m)^(?:operator|reason|point|item) = (.*)|^kind = "note"\n(?:.+\n)*?text = (.*)'
    r'|^kind = "participant"\n(?:.+\n)*?name = (.*)'
    r'|^name = "(?:item|customer|site|apparatus|laboratory|pilot|sampling)"\n(?:.+\n)*?value = (.*)'
)
_SYMBOLS = {"fieldtool", "Qmax", "Qmin", "Qnom", "max", "min", "sqrt", *NAMES}


def english_in(page, *records):
    """Each text with a Latin word that is no symbol and none of the users' own."""
    own = set(_SYMBOLS)
    for record in records:
        for text in re.findall(_USERS_TEXT, record.read_text("utf-8")):
            own.update(re.findall(_WORD, "".join(text)))
    source = re.sub(r'<(p|span) class="hash">.*?</\1>', "", page.source)
    texts = map(html.unescape, re.findall(r">([^<>]+)<", source.partition("<body>")[2]))
    return list(dict.fromkeys(text for text in texts if set(re.findall(_WORD, text)) - own))


@pytest.mark.parametrize("name", [*OF_EACH_METHOD, "circuit/comparison"])
def test_a_ukrainian_page_has_no_english(shipped, name):
    path = shipped(name)
    assert english_in(page_of(path, language="uk", trials=100), path) == []


def test_a_ukrainian_page_of_a_revision_has_no_english(tmp_path):
    corrected_example_b(path := tmp_path / "job.toml")
    assert english_in(page_of(path, language="uk"), path) == []


def test_a_ukrainian_page_of_a_bench_has_no_english(tmp_path):
    path = rows.example_j(tmp_path / "day.toml")
    assert english_in(page_of(path, language="uk"), path) == []


def test_a_ukrainian_page_of_a_history_has_no_english(tmp_path):
    archive.yearly((*archive.STEADY, 40), item="Сопло 17")
    command("history", "-o", out := tmp_path / "past.html", "--language", "uk")
    assert english_in(Page(out), tmp_path / "2015.toml") == []


def test_a_ukrainian_page_says_what_each_kind_of_link_was_taken_from(in_a_folder):
    chain.on_nozzle("reference.toml", chain.nozzle())
    command("amend", "reference.toml", "humidity", "1", "--reason", "вологе")
    Path("curve.csv").write_text("flow,error,U\n1,0.1,0.2\n50,0.2,0.2\n")
    for path, words in (
        (Path("reference.toml"), "nozzle.toml, відбиток "),
        (chain.on_curve("a.toml"), "reference.toml, не запечатано, останній хеш "),
        (chain.on_curve("b.toml", "curve.csv"), "curve.csv, від 1 до 50 м³/год."),
    ):
        text = page_of(path, language="uk").text
        assert words in text
        assert not re.search("fingerprint|unsealed|from ", text)


def test_a_planned_flow_has_the_decimal_comma_but_a_user_s_label_stays(tmp_path):
    folder = rows.sealed_and_split(rows.example_j(tmp_path / "day.toml"))
    text = page_of(path := folder / "A-101.toml", language="uk").text
    assert "0,2 Qmax" in text and "0.2 Qmax" not in text
    command("rename", path, "Line 2.5", "--from", "Qmax", "--reason", "так", "--force")
    assert "Line 2.5" in page_of(path, language="uk").text
