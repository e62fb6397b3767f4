"""Ukrainian and Russian headers, by the name of the quantity that each stands for."""
# ruff: noqa: E501

import re
from collections.abc import Iterable, Iterator

from fieldtool.messages import Reader, worded
from fieldtool.model.method import Method
from fieldtool.text import folded

# Each line is a name, its Ukrainian headers and its Russian ones.
_QUANTITIES = """
run | дослід, номер досліду, № досліду, № з/п, цикл, вимірювання | опыт, номер опыта, № опыта, № п/п, измерение
point | точка, проба, зразок, сопло | точка, проба, образец, сопло
laboratory | лабораторія | лаборатория
apparatus | установка, прилад | установка, прибор
site | місце, місце вимірювання | место, место измерения
customer | замовник | заказчик
item | об'єкт, об'єкт вимірювання, заводський номер | объект, объект измерения, заводской номер
position | позиція, місце на стенді | позиция, место на стенде
positions | кількість позицій | число позиций
bench_reading | що зчитують | что считывают
requirements | вимоги | требования
pressure_loss | втрата тиску | потеря давления
meter_base_temperature | температура зведення | температура приведения
standard_drift | дрейф еталона | дрейф эталона
factor_drift | дрейф коефіцієнтів | дрейф коэффициентов
checked_by | перевірив | проверил
laboratory_address | адреса лабораторії | адрес лаборатории
accreditation | акредитація | аккредитация
customer_address | адреса замовника | адрес заказчика
country | країна | страна
sampling | відбір проб, відбір проби | отбор проб, отбор пробы
receipt_date | дата отримання, дата надходження | дата получения, дата поступления
measurement_date | дата вимірювання | дата измерения
calibration_date | дата калібрування | дата калибровки
coverage_probability | довірча ймовірність, рівень довіри | доверительная вероятность
coverage_factor | коефіцієнт охоплення | коэффициент охвата
barometer | барометр, атмосферний тиск, барометричний тиск, показ барометра | атмосферное давление, барометрическое давление, показание барометра
barometer_kind | тип барометра | тип барометра
barometer_correction | поправка барометра | поправка барометра
barometer_coefficient | температурний коефіцієнт барометра | температурный коэффициент барометра
barometer_height | висота барометра | высота барометра
barometer_temperature | температура барометра | температура барометра
latitude | широта | широта
altitude | висота над рівнем моря | высота над уровнем моря
gross_factor | коефіцієнт для вищої теплоти згоряння | коэффициент для высшей теплоты сгорания
net_factor | коефіцієнт для нижчої теплоти згоряння | коэффициент для низшей теплоты сгорания
meter_error | похибка лічильника, похибка лічильника газу | погрешность счётчика, погрешность газового счётчика
gas_temperature | температура газу | температура газа
gas_pressure | тиск газу, надлишковий тиск газу | давление газа, избыточное давление газа
inlet_temperature | температура води на вході, температура на вході, вода на вході | температура воды на входе, температура на входе, вода на входе
outlet_temperature | температура води на виході, температура на виході, вода на виході | температура воды на выходе, температура на выходе, вода на выходе
temperature_rise | різниця температур, приріст температури | разность температур, прирост температуры
gas_volume | об'єм газу, об'єм спаленого газу | объём газа, объём сожжённого газа
water_tare | тара, маса тари, маса посудини | масса тары, масса сосуда
water_mass | маса води | масса воды
condensate_mass | конденсат, маса конденсату | масса конденсата
condensate_gas_volume | об'єм газу для конденсату | объём газа для конденсата
condensate_tare | тара конденсату | тара конденсата
water_heat_capacity | теплоємність води, питома теплоємність води | теплоёмкость воды, удельная теплоёмкость воды
latent_heat | теплота конденсації, теплота пароутворення | теплота конденсации, теплота парообразования
calibration | файл калібрування | файл калибровки
same_instruments | ті самі прилади | те же приборы
metered_volume | облікований об'єм | учтённый объём
reference_gross | еталонна вища теплота згоряння | эталонная высшая теплота сгорания
reference_net | еталонна нижча теплота згоряння | эталонная низшая теплота сгорания
combustion_temperature | температура згоряння | температура сгорания
metering_temperature | температура вимірювання | температура измерения
gas | газ, робоче середовище | рабочая среда
humidity | вологість, відносна вологість | влажность, относительная влажность
humidity_allowance | допуск на вологість | допуск на влажность
throat_diameter | діаметр горловини, діаметр горловини сопла, діаметр сопла | диаметр горловины, диаметр горловины сопла, диаметр сопла
pipe_diameter | діаметр труби, діаметр трубопроводу | диаметр трубы, диаметр трубопровода
back_pressure_limit | критичне відношення тисків | критическое отношение давлений
outlet_pressure | тиск на виході, тиск за соплом | давление на выходе, давление за соплом
duration | тривалість, час вимірювання, інтервал часу | длительность, продолжительность, время измерения, интервал времени
bell_volume | об'єм дзвона, контрольний об'єм | объём колокола, контрольный объём
bell_flow | витрата дзвона, об'ємна витрата дзвона | расход колокола, объёмный расход колокола
bell_expansion | коефіцієнт розширення дзвона | коэффициент расширения колокола
leak_flow | витік, витрата витоку | утечка, расход утечки
leak_duration | тривалість перевірки герметичності | длительность проверки герметичности
leak_volume | об'єм витоку | объём утечки
K | коефіцієнт K | коэффициент K
C | функція критичної витрати | функция критического расхода
R | питома газова стала, газова стала | удельная газовая постоянная, газовая постоянная
standard | еталон | эталон
equation_of_state | рівняння стану | уравнение состояния
meter_kind | тип лічильника | тип счётчика
tank_volume | об'єм резервуара | объём резервуара
tank_settling | неусталеність температури в резервуарі | неустановившаяся температура в резервуаре
line_volume | об'єм трубопроводу | объём трубопровода
item_position | розташування об'єкта | расположение объекта
discharge_coefficient | коефіцієнт витрати | коэффициент расхода
nozzle_calibration | файл калібрування сопла | файл калибровки сопла
nozzle_label | позначення сопла | обозначение сопла
meter_start | початковий показ, початковий показ лічильника | начальное показание, начальное показание счётчика
meter_end | кінцевий показ, кінцевий показ лічильника | конечное показание, конечное показание счётчика
meter_humidity | вологість у лічильнику | влажность в счётчике
meter_size | типорозмір, типорозмір лічильника | типоразмер, типоразмер счётчика
nominal_flow | номінальна витрата, задана витрата | номинальный расход, заданный расход
q_max | максимальна витрата | максимальный расход
q_t | перехідна витрата | переходный расход
q_min | мінімальна витрата | минимальный расход
accuracy_class | клас точності | класс точности
lower_limit | нижня границя похибки | нижний предел погрешности
upper_limit | верхня границя похибки | верхний предел погрешности
decision_rule | правило прийняття рішення | правило принятия решения
ion | іон | ион
charge | заряд, заряд іона | заряд иона
standard_potential | стандартний потенціал | стандартный потенциал
isopotential | ізопотенціальна точка | изопотенциальная точка
standard_pX | pX еталона, pX стандартного розчину | pX эталона, pX стандартного раствора
temperature | температура, температура розчину | температура раствора
potential | потенціал, ЕРС | потенциал, ЭДС
counts | кількість імпульсів | число импульсов, количество импульсов
pX | pX приладу, показ іономіра | pX прибора, показание иономера
reference_voltage | опорна напруга | опорное напряжение
clock_frequency | тактова частота | тактовая частота
time_constant | стала часу | постоянная времени
gain | коефіцієнт підсилення | коэффициент усиления
electrode | похибка електрода | погрешность электрода
converter_nonlinearity | нелінійність, нелінійність перетворювача | нелинейность, нелинейность преобразователя
amplifier_drift | дрейф підсилювача | дрейф усилителя
"""
# Any of these goes with any of the places or meters below, as in `bell_temperature`.
_CONDITIONS = """
pressure | абсолютний тиск | абсолютное давление
overpressure | надлишковий тиск | избыточное давление
temperature | температура, температура газу | температура, температура газа
"""
_PLACES = """
bell | у дзвоні, в дзвоні, під дзвоном | в колоколе, под колоколом
nozzle | перед соплом, на вході сопла | перед соплом, на входе сопла
meter | у лічильнику, в лічильнику, на лічильнику | в счётчике, на счётчике
reference | в еталонному лічильнику | в эталонном счётчике
tank_start | у резервуарі на початку | в резервуаре в начале
tank_end | у резервуарі в кінці | в резервуаре в конце
line_start | у трубопроводі на початку | в трубопроводе в начале
line_end | у трубопроводі в кінці | в трубопроводе в конце
"""
_INDICATIONS = """
volume | об'єм | объём
pulses | імпульси, кількість імпульсів | импульсы, число импульсов
pulse_factor | коефіцієнт перетворення | коэффициент преобразования
duration | час лічби | время счёта
error | похибка | погрешность
curve | крива похибок | кривая погрешностей
"""
_METERS = """
meter | лічильника | счётчика
reference | еталонного лічильника | эталонного счётчика
"""
_NUMBERED = re.compile(r"reference([2-9])(_.*)")


def _entries(block: str) -> Iterator[tuple[str, list[list[str]]]]:
    for line in block.strip().splitlines():
        name, *languages = line.split(" | ")
        yield name, [headers.split(", ") for headers in languages]


def _headers() -> dict[str, list[str]]:
    headers = {name: [*ukrainian, *russian] for name, (ukrainian, russian) in _entries(_QUANTITIES)}
    for measured, owners in ((_CONDITIONS, _PLACES), (_INDICATIONS, _METERS)):
        for what, firsts in _entries(measured):
            for owner, seconds in _entries(owners):
                languages = zip(firsts, seconds, strict=True)
                phrases = (f"{a} {b}" for one, other in languages for a in one for b in other)
                headers.setdefault(f"{owner}_{what}", []).extend(phrases)
    return headers


def spelling(header: str) -> str:
    """Without regard to case, spacing, punctuation, the apostrophe or the dots of ё."""
    return folded(re.sub("['’ʼ`]", "", header)).replace("ё", "е")


def glossary(names: Iterable[str]) -> dict[str, str]:
    """From the `spelling` of each header to its name, for these names."""
    headers = _headers()
    found: dict[str, str] = {}
    for name in names:
        numbered = _NUMBERED.fullmatch(name)
        base, number = (f"reference{numbered[2]}", numbered[1]) if numbered else (name, "")
        found |= {spelling(f"{header} {number}"): name for header in headers.get(base, ())}
    return found


def by_ukrainian_label(method: Method, header: str) -> str | None:
    """The quantity that the Ukrainian screen calls so, if there is just one."""
    wanted, reader = spelling(header), Reader("uk")
    others = (quantity for quantity in method.declared if not quantity.is_fraction)
    names = [q.name for q in others if spelling(worded(q.label, reader)) == wanted]
    return names[0] if len(names) == 1 else None
