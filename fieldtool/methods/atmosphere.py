"""From a barometer's reading to the atmospheric pressure at the apparatus."""

from collections.abc import Iterator

from fieldtool.messages import gettext
from fieldtool.model.doubt import doubt
from fieldtool.model.inputs import Inputs
from fieldtool.model.outcome import Check, Output, Run, Status
from fieldtool.model.quantity import Owner, Quantity, Spread, Ties
from fieldtool.physics import barometer
from fieldtool.real import Real
from fieldtool.uncertainty.sources import limit


def corrected(x: Inputs, *, least_height: float = 0.0) -> dict[str, Real]:
    """Each correction on its own. The air column counts only beyond `least_height` metres."""
    kind = x.setting("barometer_kind")
    reading = x["barometer"]
    # An instrument with a correction of its own has already had this one.
    certificate = x["barometer_correction"] * x.facts.uncorrected_share("barometer")
    steps = {"barometer": reading, "certificate_correction": certificate}
    pressure = reading + certificate
    if kind is None:
        # Every kind has one, so the form shows it from the start, and no field moves.
        x.has("barometer_height")
        return steps | {"atmospheric_pressure": float("nan")}

    needed = kind != "digital" or x.has("barometer_temperature")
    temperature = x["barometer_temperature"] if needed else 20.0

    def correct(step: str, correction: Real) -> Real:
        steps[step] = correction
        return pressure + correction

    if kind == "mercury":
        expansion = barometer.mercury_temperature_correction(pressure, temperature)
        pressure = correct("temperature_correction", expansion)
        if x.has("latitude"):
            gravity = barometer.local_gravity(x["latitude"], x.optional("altitude"))
            pressure = correct(
                "gravity_correction", barometer.gravity_correction(pressure, gravity)
            )
    elif kind == "aneroid":
        pressure = correct(
            "temperature_correction", x["barometer_coefficient"] * temperature / 1000
        )
    if not least_height or abs(x.setting("barometer_height")) > least_height:
        column = barometer.height_correction(pressure, x["barometer_height"], temperature)
        pressure = correct("height_correction", column)
    return steps | {"atmospheric_pressure": pressure}


def check_barometer(run: Run) -> Iterator[Check]:
    facts, kind = run.facts, run.used.get("barometer_kind", "digital")
    for reading in facts.readings("barometer") if kind != "digital" else ():
        if reading.current.get("source") == "instrument":
            finding = gettext(
                "adds a correction to a serial barometer's reading; should it be digital?"
            )
            stated = facts.readings("barometer_kind")[0]
            yield doubt(facts, "serial_barometer", stated, finding, reading)
    if "atmospheric_pressure" not in run.values:
        return
    if kind == "mercury" and "gravity_correction" not in run.values:
        message = gettext(
            "enter the latitude: gravity moves a mercury barometer's reading by up to 0.3 %"
        )
        yield Check("latitude", Status.NOTE, message, general=True)
    height = run.used["barometer_height"]
    if height and "height_correction" not in run.values:
        message = gettext(
            "the barometer's height of {height:g} m is within 10 m, and is not corrected for",
            height=height,
        )
        yield Check("barometer_height", Status.NOTE, message)
    if run.used["barometer_correction"] and run.facts.uncorrected_share("barometer") < 1:
        message = gettext(
            "the instrument's own correction was applied, so <barometer_correction> was not"
        )
        yield Check("barometer_correction", Status.NOTE, message)


RULES = {
    "latitude": gettext("A mercury column is corrected to local gravity."),
    "serial_barometer": gettext(
        "A barometer that is read by cable gets no mercury or aneroid correction."
    ),
    "barometer_height": gettext("The calorimeter method corrects for height only beyond 10 m."),
    "barometer_correction": gettext("A certificate's correction is applied once."),
}

STEPS = (
    Output("barometer", gettext("Barometer"), "kPa", ".3f"),
    Output("certificate_correction", gettext("  certificate"), "kPa", "+z.3f"),
    Output("temperature_correction", gettext("  temperature"), "kPa", "+z.3f"),
    Output("gravity_correction", gettext("  gravity"), "kPa", "+z.3f"),
    Output("height_correction", gettext("  height"), "kPa", "+z.3f"),
    Output("atmospheric_pressure", gettext("Atmosphere"), "kPa", ".3f"),
)

# fmt: off
QUANTITIES = (
    Quantity(
        "barometer_kind", gettext("Barometer kind"), example="mercury",
        choices=(gettext("mercury"), gettext("aneroid"), gettext("digital")),
        help=gettext(
            "Decides the temperature correction. Mercury on a brass scale loses p t 1.634e-4 / (1"
            " + 1.818e-4 t). An aneroid gains its coefficient times t. A digital barometer has"
            " none."
        ),
    ),
    Quantity(
        "barometer_correction", gettext("Barometer correction"), "kPa", default=0.0,
        possible=(-10, 10), usual=(-1, 1), example="0.225",
        ties=Ties(goes_with="barometer_kind"),
        help=gettext(
            "From the barometer's certificate: p = <barometer> + <barometer_correction>. It is not"
            " added to a reading that an instrument's own correction was applied to."
        ),
    ),
    Quantity(
        "barometer_coefficient", gettext("Barometer coefficient"), "Pa/K",
        possible=(-1000, 1000), usual=(-50, 50), example="-10",
        ties=Ties(goes_with="barometer_kind"),
        help=gettext(
            "An aneroid's temperature coefficient, from its certificate. It adds coefficient · t,"
            " with t in °C."
        ),
    ),
    Quantity(
        "barometer_height", gettext("Barometer height"), "m", default=0.0,
        possible=(-1000, 1000), usual=(-100, 100), example="20",
        help=gettext(
            "Above the apparatus; negative below. It adds p · 9.80665 · h / (287.05 (273.15 + t))."
        ),
    ),
    Quantity(
        "latitude", gettext("Latitude"), "deg", possible=(-90, 90), example="49.8",
        help=gettext(
            "Optional. Multiplies a mercury reading by g / 9.80665, where g = 9.80620 (1 −"
            " 0.0026442 cos 2φ − 0.0000058 cos² 2φ) − 3.086e-6 · altitude."
        ),
    ),
    Quantity(
        "altitude", gettext("Altitude"), "m", possible=(-500, 9000), usual=(-100, 3000),
        example="296",
        help=gettext(
            "Optional. Above sea level, for local gravity; it counts only with a latitude."
        ),
    ),
    Quantity(
        "barometer", gettext("Barometer"), "kPa", uncertainty=limit(0.015),
        possible=(10, 2000), usual=(80, 110), example="102.95",
        owner=Owner.ROOM, averaged=True, spread=Spread(0.25, drifts=True),
        help=gettext(
            "As read, before any correction. Its corrections give <atmospheric_pressure>."
        ),
    ),
    Quantity(
        "barometer_temperature", gettext("Barometer temperature"), "degC", uncertainty=limit(0.5),
        possible=(-60, 350), usual=(-10, 45), example="19.1",
        owner=Owner.ROOM, averaged=True, spread=Spread(1.5, drifts=True),
        help=gettext(
            "The t of the temperature and height corrections. A digital barometer needs none: 20"
            " °C is then taken for the air column."
        ),
    ),
)
# fmt: on
