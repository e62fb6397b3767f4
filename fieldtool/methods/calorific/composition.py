"""Calorific value, density and Wobbe index from a gas's composition, after ISO 6976:2016."""

from functools import cache

from fieldtool.messages import formula, gettext
from fieldtool.methods import common, fractions
from fieldtool.methods.calorific import presentation
from fieldtool.model.figure import ComparisonRules, Condition
from fieldtool.model.history_rules import HistoryRules
from fieldtool.model.inputs import Inputs
from fieldtool.model.method import Method, ReferenceConditions
from fieldtool.model.outcome import Output
from fieldtool.model.quantity import Quantity, Spread
from fieldtool.physics import components
from fieldtool.physics.components import Component
from fieldtool.real import Real, sqrt


def properties(x: Inputs, combustion: float, metering: float) -> dict[str, Real]:
    """The real gas at 101.325 kPa, for tabulated temperatures of combustion and metering in °C."""
    gas, table = fractions.mole_fractions(x), _Table(x, combustion, metering)

    summation = sum(part * table.summation_factor(c) for c, part in gas.items())
    Z = 1 - summation * summation
    molar_volume = Z * table.gas_constant * components.kelvin(metering) / 101.325

    molar_gross = sum(part * table.gross(c) for c, part in gas.items())
    water_formed = sum(part * (c.atoms.get("H", 0) / 2) for c, part in gas.items())
    molar_net = molar_gross - table.vaporisation * water_formed
    molar_mass = sum(part * table.molar_mass(c) for c, part in gas.items())

    gross = molar_gross / molar_volume
    relative_density = molar_mass / table.air_molar_mass * table.air_compression / Z
    return {
        "Z": Z,
        "molar_volume": molar_volume,
        "molar_mass": molar_mass,
        "molar_gross": molar_gross,
        "molar_net": molar_net,
        "gross": gross,
        "net": molar_net / molar_volume,
        "density": molar_mass / molar_volume,
        "relative_density": relative_density,
        "wobbe_gross": gross / sqrt(relative_density),
    }


def calculated_values(x: Inputs) -> tuple[Real, Real]:
    """Gross and net at 20 °C, as a calorimeter's results are."""
    values = properties(x, combustion=20.0, metering=20.0)
    return values["gross"], values["net"]


def model(x: Inputs) -> dict[str, Real]:
    return properties(x, x.setting("combustion_temperature"), x.setting("metering_temperature"))


# The model runs for every run and every batch of trials, so each label is made once.
@cache
def _label_of_s(component: Component) -> str:
    return gettext("s of {component}", component=component.name)


@cache
def _label_of_gross(component: Component) -> str:
    return gettext("Hg of {component}", component=component.name)


@cache
def _label_of_weight(element: str) -> str:
    return gettext("Atomic weight of {element}", element=element)


class _Table:
    """The standard's figures, each a source of its own."""

    def __init__(self, x: Inputs, combustion: float, metering: float) -> None:
        self._figure, self._combustion, self._metering = x.constant, combustion, metering
        self.gas_constant = x.constant(
            "R", gettext("Gas constant"), "J/(mol K)", *components.GAS_CONSTANT
        )
        self.vaporisation = x.constant(
            "L",
            gettext("Vaporisation of water"),
            "kJ/mol",
            *components.VAPORISATION_ENTHALPY[combustion],
        )
        self.air_molar_mass = x.constant(
            "M_air", gettext("Molar mass of air"), "kg/kmol", *components.AIR_MOLAR_MASS
        )
        self.air_compression = x.constant(
            "Z_air", gettext("Z of air"), "", *components.AIR_COMPRESSION[metering]
        )

    def summation_factor(self, c: Component) -> Real:
        value = c.summation_factor[self._metering]
        return self._figure(f"s {c.name}", _label_of_s(c), "", value, c.u_summation_factor)

    def gross(self, c: Component) -> Real:
        value = c.gross[self._combustion]
        return self._figure(f"Hg {c.name}", _label_of_gross(c), "kJ/mol", value, c.u_gross)

    def molar_mass(self, c: Component) -> Real:
        """Molar masses are correlated through the atomic weights that they share."""
        return c.molar_mass + sum(count * self._atom(element) for element, count in c.atoms.items())

    def _atom(self, element: str) -> Real:
        u = components.ATOMIC_WEIGHT_UNCERTAINTY[element]
        return self._figure(f"A {element}", _label_of_weight(element), "kg/kmol", 0.0, u)


# fmt: off
_TEMPERATURES = (
    Quantity(
        "combustion_temperature", gettext("Combustion temperature"), "degC", default=20.0,
        allowed=components.COMBUSTION_TEMPERATURES, example="20",
        help=gettext("Chooses the column of Hg and L. 15.55 means exactly 60 °F."),
    ),
    Quantity(
        "metering_temperature", gettext("Metering temperature"), "degC", default=20.0,
        allowed=components.METERING_TEMPERATURES, example="20",
        help=gettext(
            "The T of V = Z R T / 101.325, and the column of s. 15.55 means exactly 60 °F."
        ),
    ),
)
# fmt: on

METHOD = Method(
    name="composition",
    title=gettext("Composition"),
    summary=gettext("Calorific value calculated from a gas's composition"),
    basis=gettext(
        "Calculation from composition, after ISO 6976:2016, for the real gas at 101.325 kPa. The"
        " fractions as stated are taken as independent."
    ),
    formula=formula(
        "Z = 1 − (Σ x s)²",
        "V = Z R T / 101.325",
        "<gross> = Σ x Hg / V",
        "<net> = (Σ x Hg − L Σ x n_H / 2) / V",
        "<density> = Σ x M / V",
        "<relative_density> = (Σ x M / M_a) (Z_a / Z)",
        "<wobbe_gross> = <gross> / sqrt(<relative_density>)",
    ),
    revision=3,
    declared=(*_TEMPERATURES, *fractions.quantities(), *common.COMMON),
    model=model,
    steps=(
        Output("Z", "Z", "", ".6f"),
        Output("molar_volume", gettext("Molar volume"), "dm³/mol", ".4f"),
        Output("molar_mass", gettext("Molar mass"), "kg/kmol", ".4f"),
        Output("molar_gross", gettext("Molar gross"), "kJ/mol", ".3f"),
        Output("molar_net", gettext("Molar net"), "kJ/mol", ".3f"),
    ),
    results=(
        Output(
            "gross",
            gettext("Gross"),
            "MJ/m^3",
            ".4f",
            spread=Spread(percent=0.5),
            other_units=common.CALORIFIC_UNITS,
        ),
        Output("net", gettext("Net"), "MJ/m^3", ".4f", other_units=common.CALORIFIC_UNITS),
        Output("density", gettext("Density"), "kg/m^3", ".5f"),
        Output("relative_density", gettext("Relative density"), "", ".5f"),
        Output(
            "wobbe_gross", gettext("Wobbe"), "MJ/m^3", ".4f", other_units=common.CALORIFIC_UNITS
        ),
    ),
    rules=fractions.RULES,
    check_run=fractions.check_fractions,
    check_point=lambda _: (),
    reference_conditions=ReferenceConditions(
        gettext("real gas"),
        ((gettext("Pressure"), 101.325, "kPa"),),
        ("combustion_temperature", "metering_temperature"),
    ),
    presentation=presentation.COMPOSITION,
    point_label=gettext("Sample"),
    needs_runs=False,
    history=HistoryRules(defined_by=tuple(quantity.name for quantity in _TEMPERATURES)),
    comparison=ComparisonRules(
        travels=("item", *(quantity.name for quantity in _TEMPERATURES)),
        conditions=tuple(Condition(q.name, q.label, "degC") for q in _TEMPERATURES),
        identical=tuple(quantity.name for quantity in _TEMPERATURES),
    ),
)
