"""The units that the tool accepts, their spellings, and exact conversion between them.

The list is closed on purpose. A general unit library reads `mb` as millibarn and `C` as coulomb,
and takes longer to load than the whole screen. The tests check each factor against pint.
"""

import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from fieldtool.errors import InputError
from fieldtool.text import quoted


@dataclass(frozen=True)
class Unit:
    """`name` is what files and JSON hold; `symbol` is what people see."""

    name: str
    symbol: str
    dimension: str
    factor: Fraction
    offset: Fraction
    spellings: tuple[str, ...]


def _unit(
    dimension: str, name: str, factor: str, spellings: str = "", symbol: str = "", offset: str = "0"
) -> Unit:
    numerator, _, denominator = factor.partition("/")
    size = Fraction(numerator) / Fraction(denominator or 1)
    symbol = symbol or name.replace("^3", "³")
    return Unit(name, symbol, dimension, size, Fraction(offset), (name, symbol, *spellings.split()))


UNITS = {
    unit.name: unit
    for unit in (
        _unit("number", "", "1"),
        _unit("pressure", "Pa", "1", "Па"),
        _unit("pressure", "mPa", "1e-3"),
        _unit("pressure", "hPa", "100", "гПа"),
        _unit("pressure", "kPa", "1000", "кПа"),
        _unit("pressure", "MPa", "1e6", "МПа"),
        _unit("pressure", "mbar", "100", "mb мбар"),
        _unit("pressure", "bar", "1e5", "бар"),
        _unit("pressure", "atm", "101325", "атм"),
        _unit("pressure", "mmHg", "133.322387415", "ммртст"),
        _unit("pressure", "torr", "101325/760", "торр"),
        _unit("pressure", "inHg", "3386.388640341"),
        _unit("pressure", "mmH2O", "9.80665", "mmWC mmWG ммводст"),
        _unit("pressure", "inH2O", "249.08891", "inWC"),
        _unit("pressure", "psi", "4.4482216152605/0.00064516", "psia"),
        _unit("temperature", "degC", "1", "C 'C oC celsius °С С градС", "°C", offset="273.15"),
        _unit("temperature", "K", "1", "kelvin К"),
        _unit("temperature", "mK", "1e-3", "мК"),
        _unit("temperature", "degF", "5/9", "F 'F fahrenheit", "°F", offset="459.67"),
        _unit("mass", "mg", "1e-3", "мг"),
        _unit("mass", "g", "1", "gr gram grams г гр"),
        _unit("mass", "kg", "1000", "кг"),
        _unit("mass", "lb", "453.59237"),
        _unit("mass", "oz", "28.349523125"),
        _unit("volume", "cm^3", "1e-3", "mL см3 мл"),
        _unit("volume", "dm^3", "1", "L litre liter litres liters дм3 л"),
        _unit("volume", "m^3", "1000", "м3"),
        _unit("volume", "ft^3", "28.316846592"),
        _unit("flow", "m^3/h", "1", "m3/hr м3/год м3/ч"),
        _unit("flow", "m^3/min", "60", "м3/хв м3/мин"),
        _unit("flow", "m^3/s", "3600", "м3/с"),
        _unit("flow", "dm^3/h", "1e-3", "L/h дм3/год дм3/ч л/год л/ч"),
        _unit("flow", "dm^3/min", "0.06", "L/min дм3/хв дм3/мин л/хв л/мин"),
        _unit("flow", "dm^3/s", "3.6", "L/s дм3/с л/с"),
        _unit("time", "us", "1e-6", "мкс", "µs"),
        _unit("time", "ms", "1e-3", "мс"),
        _unit("time", "s", "1", "sec с сек"),
        _unit("time", "min", "60", "хв мин"),
        _unit("time", "h", "3600", "hr год ч"),
        _unit("length", "um", "1e-6", "мкм", "µm"),
        _unit("length", "mm", "1e-3", "мм"),
        _unit("length", "cm", "1e-2", "см"),
        _unit("length", "m", "1", "м"),
        _unit("length", "km", "1000", "км"),
        _unit("length", "in", "0.0254", "inch"),
        _unit("length", "ft", "0.3048"),
        _unit("angle", "deg", "1", "град", "°"),
        _unit("voltage", "uV", "1e-6", "мкВ", "µV"),
        _unit("voltage", "mV", "1e-3", "мВ"),
        _unit("voltage", "V", "1", "В"),
        _unit("frequency", "Hz", "1", "Гц"),
        _unit("frequency", "kHz", "1e3", "кГц"),
        _unit("frequency", "MHz", "1e6", "МГц"),
        _unit("resistance", "ohm", "1", "Ом", "Ω"),
        _unit("fraction", "%", "1", "%RH percent"),
        _unit("fraction", "mol %", "1", "%mol мол% %мол моль%"),
        _unit("fraction", "mol/mol", "100"),
        _unit("fraction", "ppm", "1e-4"),
        _unit("ion activity", "pX", "1"),
        _unit("ion activity", "pH", "1", "рН"),
        _unit("calorific value", "MJ/m^3", "1", "МДж/м3"),
        _unit("calorific value", "kJ/m^3", "1e-3", "кДж/м3"),
        # Gas tables use the International Table calorie, not the thermochemical 4.184 J.
        _unit("calorific value", "kcal/m^3", "4.1868e-3", "ккал/м3"),
        _unit("calorific value", "kWh/m^3", "3.6", "кВтгод/м3 кВтч/м3"),
        _unit("energy", "MJ", "1", "МДж"),
        _unit("energy", "kcal", "4.1868e-3", "ккал"),
        _unit("energy", "kWh", "3.6", "кВтгод кВтч"),
        _unit("specific energy", "J/g", "1", "kJ/kg Дж/г кДж/кг"),
        _unit("specific energy", "kcal/kg", "4.1868", "cal/g ккал/кг"),
        _unit("specific heat", "J/(g K)", "1000", "kJ/(kgK) J/g/K Дж/(гК) кДж/(кгК)"),
        _unit("specific heat", "J/(kg K)", "1", "J/kg/K Дж/(кгК)"),
        _unit("expansion", "1/K", "1", "1/°C /K K-1 1/К 1/°С"),
        _unit("pulses per volume", "1/m^3", "1", "imp/m3 m-3 1/м3 імп/м3 имп/м3"),
        _unit("pulses per volume", "1/dm^3", "1000", "1/L imp/L imp/dm3 імп/л имп/л"),
        _unit("density", "kg/m^3", "1", "кг/м3"),
        _unit("pressure per kelvin", "Pa/K", "1", "Pa/°C Pa/C Па/К Па/°С"),
        _unit("pressure per kelvin", "hPa/K", "100", "hPa/°C mbar/K гПа/К"),
        _unit("pressure per kelvin", "kPa/K", "1000", "kPa/°C кПа/К"),
        _unit("pressure per kelvin", "mmHg/K", "133.322387415", "mmHg/°C"),
    )
}

_IGNORED = str.maketrans("", "", " \t.^*·⋅")


def _bare(spelling: str) -> str:
    # NFKC turns ³ into 3 and ℃ into °C, but would turn the look-alike º into an o.
    signs = spelling.replace("º", "°").replace("˚", "°")
    return unicodedata.normalize("NFKC", signs).translate(_IGNORED)


def _by_spelling() -> dict[str, list[tuple[str, Unit]]]:
    index: dict[str, list[tuple[str, Unit]]] = {}
    for unit in UNITS.values():
        for spelling in set(map(_bare, unit.spellings)):
            index.setdefault(spelling.casefold(), []).append((spelling, unit))
    return index


_SPELLINGS = _by_spelling()


def is_unit(text: str, *, any_case: bool = True) -> bool:
    spelling = _bare(text)
    found = _SPELLINGS.get(spelling.casefold(), []) if spelling else []
    return any(any_case or written == spelling for written, _ in found)


def parse_unit(text: str, like: str | None = None) -> str:
    """The name of the unit that `text` spells, which must be convertible to `like` if given.

    >>> parse_unit("мм рт. ст."), parse_unit("C", like="K"), parse_unit("M3/H")
    ('mmHg', 'degC', 'm^3/h')
    """
    spelling = _bare(text)
    found = _SPELLINGS.get(spelling.casefold())
    if not found:
        raise InputError(f"{quoted(text)} is not a known unit")
    fitting = [pair for pair in found if like is None or convertible(pair[1].name, like)]
    if like is not None and not fitting:
        wanted = UNITS[like].dimension if like else "a plain number"
        raise InputError(f"{quoted(text)} is a unit of {found[0][1].dimension}, not of {wanted}")
    exact = {unit.name for written, unit in fitting if written == spelling}
    names = sorted(exact or {unit.name for _, unit in fitting})
    if len(names) > 1:
        raise InputError(f"{quoted(text)} could be {' or '.join(map(symbol, names))}")
    return names[0]


def dimension(unit: str) -> str:
    """What a unit from `parse_unit` measures, such as "pressure"."""
    return UNITS[unit].dimension


def convertible(unit: str, other: str) -> bool:
    return unit in UNITS and other in UNITS and UNITS[unit].dimension == UNITS[other].dimension


def convert(value: float | Decimal, unit: str, to: str, *, difference: bool = False) -> float:
    """Convert in exact arithmetic, so that 1.2346 kg is 1234.6 g to the last digit.

    A `difference`, such as a rise or a tolerance, takes no offset between temperature scales.

    >>> convert(68, "degF", "degC"), convert(0.02, "degC", "K", difference=True)
    (20.0, 0.02)
    """
    if unit == to:
        return float(value)
    if not convertible(unit, to):
        raise InputError(f"{symbol(unit) or 'a plain number'} cannot be converted to {symbol(to)}")
    source, target = UNITS[unit], UNITS[to]
    exact = Fraction(str(value))
    if difference:
        return float(exact * source.factor / target.factor)
    return float((exact + source.offset) * source.factor / target.factor - target.offset)


def symbol(unit: str) -> str:
    return UNITS[unit].symbol if unit in UNITS else unit


def with_unit(number: float | str, unit: str) -> str:
    """A number and its unit's symbol, with all the digits that a person could have typed."""
    digits = number if isinstance(number, str) else f"{number:.10g}"
    return f"{digits} {symbol(unit)}".rstrip()
