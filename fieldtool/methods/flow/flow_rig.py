"""What every flow method declares and checks, whatever its standard and its item."""

from collections.abc import Iterator, Sequence

from fieldtool.messages import gettext, listed, named, pgettext, recorded
from fieldtool.methods import atmosphere, common, fractions
from fieldtool.methods.flow import places, standard_quantities, working_gas
from fieldtool.methods.flow.standards import REFERENCES
from fieldtool.model.doubt import doubt
from fieldtool.model.method import Guide
from fieldtool.model.outcome import Check, Output, Result, Run, Status
from fieldtool.model.quantity import Owner, Quantity, Spread, Stage
from fieldtool.physics import critical_flow
from fieldtool.record.state import Entry
from fieldtool.uncertainty.sources import limit

# By quantity, the warning that its uncertainty is a default and not from a certificate.
_CERTIFIED = {
    **dict.fromkeys(
        ("bell_flow", "bell_volume"),
        gettext("U rests on a default 0.2179 %: enter this bell's own certificate"),
    ),
    **dict.fromkeys(
        (f"{name}_error" for name in REFERENCES),
        gettext("U rests on a default ±0.3 %: enter this reference meter's own certificate"),
    ),
    "tank_volume": gettext("U rests on a default 0.1 %: enter this tank's own certificate"),
    "discharge_coefficient": gettext(
        "U rests on a default 0.3 %: enter this nozzle's own certificate"
    ),
}
# What the certificate of a standard itself is entered with.
_OF_A_REFERENCE = ("curve", "volume", "pulses", "pulse_factor")
STANDARDS = frozenset((
    *_CERTIFIED, "nozzle_calibration", "throat_diameter",
    *(f"{name}_{part}" for name in REFERENCES for part in _OF_A_REFERENCE),
))  # fmt: skip
_OWN_PREFIXES = {
    "bell": ("bell_",),
    "reference-meter": ("reference",),
    "pvtt": ("tank_",),
    "nozzle": ("discharge_", "nozzle_calibration"),
}
_STANDARD_WORDS = {
    "bell": gettext("bell"),
    "reference-meter": gettext("reference-meter"),
    "pvtt": gettext("pvtt"),
    "nozzle": gettext("nozzle"),
}
# In kPa: more than two gauges differ by. From the ratio on, the nozzle may be filling the bell.
_GAUGES_APART, _FILLS_A_BELL = 0.3, 1.1


def check_run(run: Run) -> Iterator[Check]:
    yield from atmosphere.check_barometer(run)
    yield from working_gas.check_gas(run)
    yield from _doubt_inlet(run)
    yield from _check_other_standards(run)


def _check_other_standards(run: Run) -> Iterator[Check]:
    standard = run.facts.value("standard") or "bell"
    others = tuple(p for name, own in _OWN_PREFIXES.items() if name != standard for p in own)
    entered = (name for kind, name in run.facts.in_force if kind == "reading")
    if idle := [n for n in entered if n.startswith(others) or (n == "K" and standard != "bell")]:
        message = gettext(
            "not used, because the standard is {standard}: {names}",
            standard=recorded(standard),
            names=listed(map(named, idle)),
        )
        yield Check("other_standard", Status.WARNING, message)


def _doubt_inlet(run: Run) -> Iterator[Check]:
    facts = run.facts
    pipes, throats = facts.readings("pipe_diameter"), facts.readings("throat_diameter")
    if pipes and throats:
        throat = facts.value("throat_diameter")
        if throat > critical_flow.LARGEST_DIAMETER_RATIO * facts.value("pipe_diameter"):
            finding = gettext("is too narrow for a throat of {throat:g} mm", throat=throat)
            yield doubt(facts, "pipe", pipes[-1], finding, throats[-1])
    bell, nozzle = (run.values.get(f"{place}_pressure") for place in ("bell", "nozzle"))
    if bell and nozzle and bell + _GAUGES_APART < nozzle < _FILLS_A_BELL * bell:
        in_bell, at_nozzle = (_pressure_read(run, place) for place in ("bell", "nozzle"))
        finding = gettext(
            "puts the bell {difference:.2f} kPa below the nozzle that it drives",
            difference=nozzle - bell,
        )
        yield doubt(facts, "pressure_rise", in_bell, finding, at_nozzle)


def _pressure_read(run: Run, place: str) -> Entry:
    gauge = f"{place}_overpressure"
    return run.facts.readings(gauge if gauge in run.used else f"{place}_pressure")[-1]


def check_certificates(result: Result, *, general: bool = False) -> Iterator[Check]:
    defaults = (row.source.quantity for row in result.budget if row.source.origin == "default")
    for message, quantity in {_CERTIFIED[q]: q for q in defaults if q in _CERTIFIED}.items():
        is_bell = quantity in ("bell_flow", "bell_volume")
        name = "bell_certificate" if is_bell else "standard_certificate"
        yield Check(name, Status.WARNING, message, general=general)


def standard_choice(*standards: str) -> Quantity:
    return Quantity(
        "standard", gettext("Standard"), choices=tuple(_STANDARD_WORDS[name] for name in standards),
        default="bell", example="pvtt",
        help=gettext(
            "What gives the mass flow. The form then shows only that standard's quantities."
        ),
    )  # fmt: skip


_REFERENCE_METERS = [standard_quantities.reference_meter(number) for number in (1, 2, 3, 4)]
REFERENCE_SETUP = [quantity for setup, _ in _REFERENCE_METERS for quantity in setup]
REFERENCE_RUN = [quantity for _, in_a_run in _REFERENCE_METERS for quantity in in_a_run]

# fmt: off
GAS = Quantity(
    "gas", gettext("Gas"),
    choices=(gettext("air"), gettext("nitrogen"), gettext("methane"), gettext("composition")),
    default="air", example="air",
    help=gettext("Z, C and R are computed for it. With composition, enter the mole fractions too."),
)
AMBIENT = (
    *atmosphere.QUANTITIES,
    Quantity(
        "humidity", gettext("Humidity"), "%", uncertainty=limit(3), possible=(0, 100), example="45",
        owner=Owner.ROOM, averaged=True, spread=Spread(5, drifts=True),
        help=gettext(
            "Relative, at the standard. It must be stated for air; 0 means dry, and exact. The"
            " mole fraction of water is h f psv / p (CIPM-2007)."
        ),
    ),
)
THROAT = (
    Quantity(
        "throat_diameter", gettext("Throat diameter"), "mm",
        uncertainty=limit(0.01, "triangular", relative=True), possible=(0.001, 1000),
        usual=(0.1, 100), example="5.96", owner=Owner.POINT,
        help=gettext(
            "From the nozzle's certificate: F = π d² / 4. Its error cancels in a comparison."
        ),
    ),
    Quantity(
        "pipe_diameter", gettext("Pipe diameter"), "mm", possible=(0.01, 1e4), usual=(2, 1000),
        example="50", owner=Owner.ANY_POINT,
        help=gettext(
            "Optional. Turns the static pressure and temperature before the nozzle into stagnation"
            " values: p0 = p j^(κ / (κ − 1)), with j = 1 + (κ − 1) Ma² / 2."
        ),
    ),
    Quantity(
        "back_pressure_limit", gettext("Back-pressure limit"), "", default=0.5, possible=(0.01, 1),
        example="0.75", owner=Owner.ANY_POINT,
        help=gettext(
            "From the nozzle's certificate: it is choked while outlet / nozzle pressure is less."
        ),
    ),
)
NOZZLE_PLACE = places.quantities("nozzle", "1.95 105.275 19.9")
OUTLET = Quantity(
    "outlet_pressure", gettext("Outlet pressure"), "kPa", possible=(0, 1e5), usual=(0, 1e4),
    example="40", owner=Owner.RUN, averaged=True, prompted=True, spread=Spread(8, percent=10),
    help=gettext("Optional. Absolute, behind the nozzle. It shows that the nozzle is choked."),
)
_PROPERTIES = (
    Quantity(
        "K", "K", "", uncertainty=limit(0.05, relative=True), possible=(0.1, 2), usual=(0.95, 1.01),
        example="0.9996", group=gettext("Gas properties"), owner=Owner.RUN, asked_at=Stage.SETUP,
        help=gettext(
            "The compressibility factor in a bell, computed unless it is entered. Its uncertainty"
            " is that of every computed Z."
        ),
    ),
    Quantity(
        "C", "C", "", uncertainty=limit(0.005, relative=True), possible=(0.1, 2), usual=(0.6, 0.75),
        example="0.6853", group=gettext("Gas properties"), owner=Owner.RUN, asked_at=Stage.SETUP,
        help=gettext(
            "The critical flow function, ρ w sqrt(R T0) / p0. Computed unless it is entered."
        ),
    ),
    Quantity(
        "R", "R", "J/(kg K)", possible=(10, 5000), usual=(180, 600), example="287.08",
        group=gettext("Gas properties"), owner=Owner.RUN, asked_at=Stage.SETUP,
        help=gettext("The specific gas constant. Computed unless it is entered."),
    ),
    Quantity(
        "humidity_allowance", gettext("Humidity allowance"), "%", default=0.0,
        uncertainty=limit(20), allowed=(0,), example="0", group=gettext("Gas properties"),
        help=gettext(
            "Measured humidity effects depart from theory. Its uncertainty is that share of the"
            " humidity correction."
        ),
    ),
    Quantity(
        "equation_of_state", gettext("Equation of state"),
        choices=(gettext("gerg-2008"), gettext("fit")), found_here=working_gas.equation_here,
        example="gerg-2008", group=gettext("Gas properties"), owner=Owner.MOUNTING,
        help=gettext(
            "GERG-2008 where its library is installed. Else a fit, for air and nitrogen from 5 to"
            " 40 °C and up to 200 kPa. A session keeps the one that it began with."
        ),
    ),
)
# fmt: on

CLOSING: Sequence[Quantity] = (
    *standard_quantities.LEAK,
    standard_quantities.DRIFT,
    standard_quantities.BELL_EXPANSION,
    *standard_quantities.LINE_SETUP,
    *_PROPERTIES,
    *common.COMMON,
    *fractions.quantities(optional=True),
)

LEAK_TEST = Guide(
    gettext("Leak test"),
    (
        gettext("Put the rig under pressure, close its outlet, and let the temperature settle."),
        gettext("Note the standard's scale, and start the stopwatch with Space."),
        gettext(
            "After ten minutes or more, stop it with Space and note the scale again. Below 0.04"
            " m³/h it needs longer: 22 minutes for a G1.6."
        ),
        gettext("Enter the volume lost. The leak is subtracted from every run's flow."),
    ),
    ("leak_duration", "leak_volume"),
    "leak_flow",
)

BELL_STEPS = (
    *atmosphere.STEPS,
    Output("bell_pressure", gettext("In the bell"), "kPa", ".3f"),
    Output("nozzle_pressure", gettext("At the nozzle"), "kPa", ".3f"),
    Output("stagnation_pressure", gettext("  stagnation"), "kPa", ".3f"),
    Output("bell_flow", gettext("Flow"), "m^3/h", ".4f"),
    Output("leak_flow", gettext("  less leak"), "m^3/h", ".4f"),
    Output("stored_flow", gettext("  stored in line"), "kg/h", "z.4f"),
    Output("K", "K", "", ".5f"),
    Output("C", "C", "", ".5f"),
    Output("R", "R", "J/(kg K)", ".3f"),
    Output("reynolds", "Re", "", ".0f"),
)


def _reference_steps() -> Iterator[Output]:
    for number, name in enumerate(REFERENCES, 1):
        if number == 1:
            label = pgettext("meter", "Reference")
        else:
            label = pgettext("meter", "Reference {number}", number=number)
        yield Output(f"{name}_flow", label, "m^3/h", ".4f")
        yield Output(f"{name}_error", gettext("  its error"), "%", "+z.3f")


_AT_LEAK = [step.name for step in BELL_STEPS].index("leak_flow")
STEPS = (
    *BELL_STEPS[:_AT_LEAK],
    *_reference_steps(),
    *BELL_STEPS[_AT_LEAK:],
    Output("mass_flow", gettext("Mass flow"), "kg/h", "#.6g"),
)

RULES = {
    **atmosphere.RULES,
    **working_gas.RULES,
    "choked": gettext("The outlet pressure over the nozzle pressure is under the nozzle's limit."),
    "pipe": gettext("The throat is at most 0.7 of the pipe's diameter."),
    "pressure_rise": gettext("The pressure does not rise from the bell to the nozzle."),
    "leak": gettext("The leak, and the gas stored in the line, are less than the flow."),
    "bell_certificate": gettext("The bell's uncertainty is from its own certificate."),
    "standard_certificate": gettext("The standard's uncertainty is from its own certificate."),
    "other_standard": gettext("Only the quantities of the chosen standard are entered."),
    "curve_range": gettext("A reference meter runs within the flows of its curve."),
    "curve_conditions": gettext(
        "A curve is used on the gas of its calibration, and within a factor of 2 of its pressure."
    ),
    "linked_pulse_factor": gettext("A curve is used with the pulse factor that it was found with."),
    "linked_uncertainty": gettext(
        "A figure that is taken from a file keeps that file's uncertainty."
    ),
    "leak_test": gettext(
        "The leak test is so long that its scale reading matters little at this flow."
    ),
    "tank": gettext("A tank's content changes by 0.5 % or more."),
    "item_position": gettext("An item that fills a tank is upstream of it."),
}
