import pytest

from fieldtool.errors import InputError
from fieldtool.record.state import Scope

GAS = {"x_methane": 95.5, "x_carbon_dioxide": 4.25, "x_n_hexane": 0.25}
BARE = "methane,95.5\ncarbon dioxide,4.25\nn-hexane,0.25\n"


@pytest.mark.parametrize(
    "table",
    [
        BARE,
        "Component,mol %\n" + BARE + "Total,100\n",
        "Analysis 12\nCH₄;95,5\nCO2;4,25\nC6+;0,25\nhelium;n.d.\n",
        "Name\tMole fraction, mol/mol\nMethane (C1)\t0.955\nx_co2\t0.0425\nHexanes+\t0.0025\n",
        "component,mol/mol\nC1,0.955\nCO2,0.0425\nC6,0.0025\nSum,1\n",
        "x_ch4,CO2 [%],C6+\n95.5,4.25,0.25\n",
    ],
)
@pytest.mark.parametrize("method", ["composition", "calorimeter", "bell"])
def test_forms(job, method, table):
    assert job(method).take(table) == {None: GAS}


def test_into_a_point_or_a_run(job):
    assert job("composition").take(BARE, scope=Scope("A")) == {"A": GAS}
    assert job("composition").take(BARE, scope=Scope(run=3)) == {3: GAS}


def test_several_analyses_of_one_gas_are_whole_runs(job):
    found = job("composition").take("methane,nitrogen\n99,1\n99,1\n")
    assert found == {run: {"x_methane": 99, "x_nitrogen": 1} for run in (1, 2)}


@pytest.mark.parametrize(
    "table",
    [
        "methane,99.9,0.03\n",
        "component,mol/mol,u\nmethane,0.999,0.0003\n",
        "component,mol %,U\nmethane,99.9,0.06\n",
        "component,mol %,U (k=3)\nmethane,99.9,0.09\n",
    ],
)
def test_uncertainties(job, table):
    importing = job("composition")
    importing.take(table)
    (error,) = importing.session.evaluator.run(Scope()).facts.errors("x_methane")
    assert error.u == pytest.approx(0.03)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("methan,95.5\nCO2,4.5\n", "row 1, column A.* not a known component; did you mean Methane"),
        (BARE + "C6+,0.25\n", "n-hexane is in row 3 too"),
        ("Component,mass %\n" + BARE, '"mass %" is on a mass basis'),
        ("Stoff,Gew.-%\n" + BARE, '"Stoff", is unknown'),
        ("methane,99.5\nTotal,100\n", "the total is 100 mol %, and the rows sum to 99.5"),
        ("methane,98,5\nethane,1,5\n", "did decimal commas split"),
        ("methane,99.9\nhelium,>0.001\n", "not a number"),
    ],
)
def test_refusals(job, table, cause):
    with pytest.raises(InputError, match=cause):
        job("composition").take(table)


def test_two_compositions_are_never_blended(job):
    with pytest.raises(InputError, match="x_helium of the session would count in point A"):
        job("composition", x_helium=0.1).take(BARE, scope=Scope("A"))
    importing = job("composition")
    importing.take(BARE, scope=Scope("A"))
    with pytest.raises(InputError, match="x_helium of the session would count in point A"):
        importing.take("methane,99.9\nhelium,0.1\n")
