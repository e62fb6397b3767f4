"""Whole reports, and components as analysts write them. The analyses are made up."""

import pytest

from fieldtool.errors import InputError
from fieldtool.record.state import SESSION

GAS = {"x_methane": 96.5, "x_nitrogen": 3.5}


@pytest.mark.parametrize(
    ("table", "note"),
    [
        (
            "Report, stream 2\nStream,2\n\nComponent,Area,Un-Normalized,Normalized\n"
            "Methane,9000,96.02,96.5\nNitrogen,300,3.48,3.5\nTotal,,99.5,100\n\nGross BTU,1040,,\n",
            'taken from "Normalized", and not from "Un-Normalized"',
        ),
        (
            "RT,Area,Amount [mol %],Name\n0.5,12,3.5,N2\n0.7,1,,\n0.9,520,96.5,CH4\n,Sum,100,\n",
            "Row 3 is an unnamed peak",
        ),
        (
            "Время, мин;Компонент;Концентрация;Ед. изм.\n1;азот;3,5;мол.%\n2;метан;96,5;мол.%\n",
            "Other columns are not read: Время, мин.",
        ),
        ("Component;Mass %;Mol %\nMethane;94,0;96,5\nNitrogen;6,0;3,5\n", 'not from "Mass %"'),
        ("Component,Mol%\nMethane,96.5\nN2,3.5\nUnknown,0.002\n", "Row 4 is an unnamed peak"),
    ],
)
def test_reports(job, table, note):
    importing = job("composition")
    assert importing.take(table) == {None: GAS}
    assert note in " ".join(importing.plan.notes)


@pytest.mark.parametrize(
    ("quantity", "names"),
    [
        ("isobutane", "ibutane|i-Butane|Butane (iso)|Butane, iso|і-бутан|ізо-бутан|i-С4Н10|iC4"),
        ("isobutane", "C4H10 (iso)|Isobutane (C4H10)|2-methylpropane|и-бутан|Butane (iC4)"),
        ("n_butane", "Normal Butane|н-С4Н10|Butane (n)|n-Butane (nC4)|бутан"),
        ("neopentane", "Pentane (neo)|нео-пентан|neo-C5H12|2,2-Dimethylpropane"),
        ("n_hexane", "гексани|Hexanes Plus|С6+|C6+ (hexanes)|гексани та вищі"),
        ("ethylene", "C2=|Ethene|етилен"),
        ("carbon_dioxide", "СО2|CarbonDioxide|Вуглекислий газ|Carbon dioxide, CO2|CO₂"),
        ("oxygen", "O2+Ar|Oxygen/Argon|кисень + аргон"),
        ("hydrogen", "Н2"),
    ],
)
def test_names(job, quantity, names):
    for name in names.split("|"):
        for table in (f"component;mol %\n{name};2,5\n", f"Methane;{name}\n97,5;2,5\n"):
            assert job("composition").take(table)[None][f"x_{quantity}"] == 2.5, table


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("component,mol %\nH2S (ppm),0.8", {"x_hydrogen_sulphide": 0.00008}),
        ("component,value,unit\nHe,0.9,ppm\nN2,2,mol %", {"x_helium": 0.00009, "x_nitrogen": 2}),
        ("component,value,Einheit\nHe,0.9,ppm", {"x_helium": 0.00009}),
        (
            "component,mol %\nC6+ (50/30/20),0.5",
            {"x_n_hexane": 0.25, "x_n_heptane": 0.15, "x_n_octane": 0.1},
        ),
    ],
)
def test_what_qualifies_a_number(job, rows, expected):
    assert job("composition").take(rows + "\n") == {None: expected}


def test_a_column_of_units_cannot_be_ignored(job):
    found = job("composition").take("component,value,unit\nHe,0.9,ppm\n", ignore=["unit"])
    assert found == {None: {"x_helium": 0.00009}}


@pytest.mark.parametrize(
    ("table", "value", "u"),
    [
        ("component;mol %\nO2;<0,003\n", 0, 0.003 / 3**0.5),
        ("component;mol %\nO2 (ppm);<30\n", 0, 0.003 / 3**0.5),
        ("component;mol %\nO2;0,50 ± 0,02\n", 0.5, 0.01),
        ("component;mol %;U, % rel\nO2;0,5;4\n", 0.5, 0.01),
        ("component;mol %;U, %\nO2;0,5;0,02\n", 0.5, 0.01),
        ("component;mol %;u\nO2 (ppm);50,0;2,0\n", 0.005, 0.0002),
    ],
)
def test_uncertainties(job, table, value, u):
    importing = job("composition")
    assert importing.take(table) == {None: {"x_oxygen": value}}
    (error,) = importing.session.evaluator.run(SESSION).facts.errors("x_oxygen")
    assert error.u == pytest.approx(u)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("C4H10,2.5\n", "could be n-butane or isobutane"),
        ("methane,97.5\nC4=,2.5\n", "could be 1-butene or"),
        ("Methane (C2),100\n", '"c2" names another component'),
        ("n-Butane (iso),100\n", "another"),
        ("Methane (wet),100\n", '"wet" is not understood'),
        ("methane,97\nN2+O2,3\n", "not a known component"),
        ("methane,99.5\nC6+ (40/30),0.5\n", "no shares"),
        ("Component;Mass fraction\n;%\nMethane;100\n", "mass basis"),
        (";Volume\nComponent;%\nMethane;100\n", "volume basis"),
        ("Склад газу, % об.\nКомпонент;Вміст\nметан;100\n", "volume basis"),
        ("Component,Amount [wt %]\nMethane,100\n", "mass basis"),
        ("Mass %\nMethane;Ethane\n95;5\n", "mass basis"),
        ("Results in ppm\nComponent;Amount\nHe;5\n", 'a title says "Results in ppm"'),
        ("Component,Amount,Basis\nMethane,100,mass\n", "mass basis"),
        ("Component,Amount,Unit\nMethane,100,vol %\n", "volume basis"),
        ("Component,mol %\nH2S (ppmv),3\n", "volume basis"),
        ("Component,Amount,Unit\nHe,3,ppm\nNe,2,\n", "it has no unit"),
        ("Methane,95.01,94.97\nEthane,4.99,5.03\n", "a second analysis"),
        ("Component,mol %\nMethane,99.5\n,0.5\n", "0.5 mol % has no name"),
        ("Component,mol %,Uncert. (abs)\nMethane,100,0.1\n", "is unknown"),
    ],
)
def test_refusals(job, table, cause):
    with pytest.raises(InputError, match=cause):
        job("composition").take(table)
