"""The quantities of the ion method, in the order of the procedure."""

from fieldtool.messages import gettext
from fieldtool.model.quantity import Owner, Quantity, Spread, Stage, Ties
from fieldtool.uncertainty.sources import Uncertainty, limit, standard


def _further_source(name: str, label: str, unit: str, u: float, help: str) -> Quantity:
    """An error with no value of its own."""
    return Quantity(
        name, label, unit, default=0.0, uncertainty=standard(u), allowed=(0,), difference=True,
        group=gettext("Further sources"), example="0", help=help,
    )  # fmt: skip


# fmt: off
QUANTITIES = (
    Quantity(
        "ion", gettext("Ion"), example="F",
        help=gettext(
            "With its charge, as Ca2+ or SO4 2-, or else enter that. F, NO3, K and NH4 need none."
        ),
    ),
    Quantity(
        "charge", gettext("Charge"), "", allowed=(-4, -3, -2, -1, 1, 2, 3, 4), example="-2",
        ties=Ties(goes_with="ion"),
        help=gettext(
            "With its sign: pX = charge (U0 − potential) / (0.1984 (273.16 + temperature))."
        ),
    ),
    Quantity(
        "standard_potential", gettext("Standard potential"), "mV",
        uncertainty=Uncertainty("expanded", 2.0, k=2.1),
        possible=(-5000, 5000), usual=(-1000, 1000), example="100", owner=Owner.RUN,
        asked_at=Stage.SETUP, ties=Ties(goes_with="ion"),
        help=gettext("U0, the potential at pX 0. Leave it empty to fit it from standards."),
    ),
    Quantity(
        "isopotential", gettext("Isopotential point"), "pX",
        possible=(-20, 30), usual=(-3, 14), example="7",
        aliases=("isopotential_pX", "isopotential_point"), group=gettext("Electrode"),
        ties=Ties(goes_with="ion"),
        help=gettext(
            "Optional. The pX at which the electrode's potential does not change with temperature."
            " It corrects a sample that is warmer or colder than its standards."
        ),
    ),
    Quantity(
        "standard_pX", gettext("Standard's pX"), "pX", uncertainty=limit(0.005),
        possible=(-3, 20), usual=(0, 14), example="3", owner=Owner.RUN, prompted=True,
        serves_all=True,
        help=gettext(
            "Makes this run a calibration standard; leave it empty for a sample. One standard"
            " fixes U0, two fix the slope too, and three or more are fitted by least squares."
        ),
    ),
    Quantity(
        "temperature", gettext("Temperature"), "degC", uncertainty=limit(0.1),
        possible=(-30, 150), usual=(0, 60), example="25",
        owner=Owner.ANY_POINT, asked_at=Stage.RUN, averaged=True, spread=Spread(1, drifts=True),
        help=gettext(
            "Of the solution. Nernst's slope is 0.1984 mV/K · (273.16 + temperature) / charge."
        ),
    ),
    Quantity(
        "potential", gettext("Potential"), "mV", uncertainty=limit(0.2),
        possible=(-5000, 5000), usual=(-1000, 1000), example="278.2",
        owner=Owner.RUN, averaged=True, spread=Spread(0.8),
        help=gettext("pX = charge (U0 − potential) / (0.1984 (273.16 + temperature))."),
    ),
    Quantity(
        "counts", gettext("Counts"), "", possible=(1, 1e12), usual=(1e4, 1e10), example="3378700",
        owner=Owner.RUN, averaged=True, spread=Spread(percent=0.3),
        help=gettext(
            "From the converter: potential = <reference_voltage> · <clock_frequency> ·"
            " <time_constant> / (gain · counts)."
        ),
    ),
    Quantity(
        "pX", gettext("Meter's pX"), "pX", uncertainty=limit(0.005),
        possible=(-3, 20), usual=(0, 14), example="3.01", owner=Owner.RUN, averaged=True,
        spread=Spread(0.02),
        help=gettext(
            "As a meter shows it. It still carries the uncertainty of U0, over the slope."
        ),
    ),
    Quantity(
        "reference_voltage", gettext("Reference voltage"), "V", default=10.0,
        uncertainty=limit(0.002),
        possible=(0.001, 1000), usual=(1, 20), example="10", group=gettext("Converter"),
        help=gettext("The voltage-to-frequency converter's."),
    ),
    Quantity(
        "clock_frequency", gettext("Clock frequency"), "MHz", default=20.0,
        possible=(1e-6, 1e5), usual=(0.1, 500), example="20", group=gettext("Converter"),
        help=gettext("Of the clock whose ticks are counted."),
    ),
    Quantity(
        "time_constant", gettext("Time constant"), "ms", default=47.0,
        possible=(1e-6, 1e6), usual=(0.1, 1000), example="47", group=gettext("Converter"),
        help=gettext("The converter's RC."),
    ),
    Quantity(
        "gain", gettext("Gain"), "", default=10.0,
        possible=(1e-3, 1e6), usual=(1, 1000), example="10", group=gettext("Converter"),
        help=gettext("Of the amplifier before the converter."),
    ),
    _further_source(
        "electrode", gettext("Electrode"), "pX", 0.001, gettext("The electrode's own error.")
    ),
    _further_source(
        "converter_nonlinearity", gettext("Nonlinearity"), "pX", 3.5e-6,
        gettext("The converter's, with counts."),
    ),
    _further_source(
        "amplifier_drift", gettext("Amplifier drift"), "K", 0.00289,
        gettext("It acts as an error in temperature."),
    ),
)
# fmt: on
