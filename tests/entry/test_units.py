import pint
import pytest

from fieldtool.entry.units import UNITS, convert, parse_unit
from fieldtool.errors import InputError

# pint's own kcal is the thermochemical one.
IN_PINT = {
    "kcal": "kilointernational_calorie",
    "kcal/m^3": "kilointernational_calorie/m^3",
    "kcal/kg": "kilointernational_calorie/kg",
    "mol %": "percent",
    "in": "inch",
    "ppb": "nmol/mol",
}


@pytest.fixture(scope="module")
def registry():
    return pint.UnitRegistry()


def test_every_conversion_agrees_with_pint(registry):
    units = [unit for unit in UNITS.values() if unit.dimension != "ion activity"]
    for source in units:
        amount = registry.Quantity(12.5, IN_PINT.get(source.name, source.name))
        for target in (unit for unit in units if unit.dimension == source.dimension):
            expected = amount.to(IN_PINT.get(target.name, target.name)).magnitude
            found = convert(12.5, source.name, target.name)
            assert found == pytest.approx(expected, rel=1e-12), (source.name, target.name)


def test_a_difference_takes_no_offset():
    assert convert(0.02, "degC", "K", difference=True) == 0.02
    assert convert(18, "degF", "K", difference=True) == 10


@pytest.mark.parametrize(
    ("unit", "spellings"),
    [
        ("kPa", "кПа|KPA|kpa"),
        ("hPa", "гПа"),
        ("mbar", "mb"),
        ("mmHg", "мм рт. ст.|мм рт.ст|mm Hg"),
        ("mmH2O", "мм вод. ст.|mmH₂O"),
        ("degC", "°C|°С|C|℃|ºC"),
        ("g", "г|gr|G"),
        ("kg", "кг"),
        ("dm^3", "л|дм³|l|dm3"),
        ("m^3/h", "м³/год|м3/ч|m3/h"),
        ("s", "с"),
        ("min", "хв"),
        ("mV", "мВ|mv"),
    ],
)
def test_spellings(unit, spellings):
    assert {parse_unit(text, like=unit) for text in spellings.split("|")} == {unit}


@pytest.mark.parametrize(
    ("text", "cause"),
    [("mpa", "could be MPa or mPa"), ("kg", "unit of mass"), ("pebble", "not a known unit")],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_unit(text, like="kPa")
