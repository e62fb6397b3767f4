"""The quantities of each standard, and of the line between it and the item."""

from dataclasses import replace
from typing import NamedTuple

from fieldtool.messages import gettext, named
from fieldtool.methods.flow import calibrated_nozzle, error_curve, places
from fieldtool.methods.flow.standards import REFERENCES
from fieldtool.model.quantity import Copying, Owner, Quantity, Spread, Stage
from fieldtool.uncertainty.sources import limit

_NATIONAL_BELL = limit(0.2179, "normal", relative=True)
# What gives a planned test flow its value.
RANGE = ("meter_size", "q_max", "q_min")
_TIME = Spread(0.1, percent=0.1, drifts=True, extent=True)


class MeterLabels(NamedTuple):
    pulse_factor: str
    volume: str
    pulses: str
    duration: str


# fmt: off
DURATION = Quantity(
    "duration", gettext("Duration"), "s", uncertainty=limit(0.1), possible=(0.01, 1e6),
    usual=(5, 7200), example="91.02", owner=Owner.RUN, spread=_TIME,
    help=gettext("Of the run, in seconds or as 1:31.02. A volume or a mass over it is the flow."),
)

_GAUGE, _ABSOLUTE, _TEMPERATURE = places.quantities("bell")
# Its liquid seal holds no more.
BELL_PLACE = replace(_GAUGE, usual=(-1, 15)), replace(_ABSOLUTE, usual=(70, 200)), _TEMPERATURE
BELL_VOLUME = Quantity(
    "bell_volume", gettext("Bell volume"), "dm^3", uncertainty=_NATIONAL_BELL,
    possible=(0.001, 1e7), usual=(5, 2e4), example="500", owner=Owner.RUN, preset=True,
    spread=Spread(percent=0.1, extent=True),
    help=gettext(
        "Delivered in the duration: q = <bell_volume> / <duration>. The default uncertainty is the"
        " paper's: enter this bell's own certificate."
    ),
)
BELL_FLOW = Quantity(
    "bell_flow", gettext("Bell flow"), "m^3/h", uncertainty=_NATIONAL_BELL, possible=(1e-6, 1e6),
    usual=(0.005, 2500), example="19.98", owner=Owner.RUN, spread=Spread(percent=0.11, drifts=True),
    help=gettext(
        "In place of the volume and the duration. The default uncertainty is the paper's: enter"
        " this bell's own certificate."
    ),
)
BELL_EXPANSION = Quantity(
    "bell_expansion", gettext("Bell expansion"), "1/K", possible=(0, 1e-3), usual=(1e-5, 1e-4),
    example="48e-6", group=gettext("Bell"),
    help=gettext(
        "Optional, by volume: the bell's is multiplied by 1 + <bell_expansion> · (t − 20 °C)."
    ),
)

DRIFT = Quantity(
    "standard_drift", gettext("Standard's drift"), "%", allowed=(0,), example="0",
    group=gettext("Drift"),
    help=gettext(
        "Optional. How far the standard may have moved since its calibration. It has only an"
        " uncertainty, as in standard_drift.u=0.05, and `fieldtool history` gives the figure."
    ),
)

TANK_SETUP = (
    Quantity(
        "tank_volume", gettext("Tank volume"), "dm^3",
        uncertainty=limit(0.1, "normal", relative=True), possible=(0.001, 1e8), usual=(1, 2e5),
        example="677",
        help=gettext(
            "Mass flow = <tank_volume> · |ρ_end − ρ_start| / <duration>, filling or emptying."
        ),
    ),
    Quantity(
        "tank_settling", gettext("Tank settling"), "K", default=0.0, uncertainty=limit(0.1),
        difference=True, possible=(-20, 20), usual=(-2, 2), example="0", group=gettext("Tank"),
        help=gettext("Added to the end temperature, for a gas that has not quite settled."),
    ),
)
TANK_RUN = places.before_and_after("tank", "-99 0.10 23.0", "0.7 99.80 23.1")

NOZZLE_SETUP = Quantity(
    "nozzle_calibration", gettext("Nozzle calibration"), link=calibrated_nozzle.LINK,
    example="nozzles.toml", group=gettext("From a file"),
    copying=Copying(replaces=("discharge_coefficient", "throat_diameter", "pipe_diameter")),
    help=gettext(
        "A nozzle or bell session, from which each nozzle's μ and diameter are copied. The"
        " diameter's error then cancels, and on the same gas so do those of C and K."
    ),
)
NOZZLE_POINT = (
    Quantity(
        "nozzle_label", gettext("Nozzle label"), owner=Owner.ANY_POINT, example="N1",
        help=gettext("Which of the calibration's nozzles sets this flow."),
    ),
    Quantity(
        "discharge_coefficient", gettext("Discharge coefficient"), "",
        uncertainty=limit(0.3, "normal", relative=True), possible=(0.1, 1.5), usual=(0.85, 1.0),
        example="0.9864", owner=Owner.ANY_POINT,
        help=gettext("From the nozzle's certificate: mass flow = μ F C p0 / sqrt(R T0)."),
    ),
)

LINE_SETUP = (
    Quantity(
        "line_volume", gettext("Line volume"), "dm^3",
        uncertainty=limit(1, "normal", relative=True), possible=(0, 1e8), usual=(0, 1e5),
        example="12", group=gettext("Line"),
        help=gettext(
            "Optional. The pipe between the standard and the item, which stores <line_volume> ·"
            " (ρ_end − ρ_start) / <duration>."
        ),
    ),
    Quantity(
        "item_position", gettext("Item position"),
        choices=(gettext("downstream"), gettext("upstream")), default="downstream",
        example="upstream", group=gettext("Line"),
        help=gettext(
            "Of the standard. Stored gas never reached an item downstream, and has passed one"
            " upstream. A tank that fills has the item upstream."
        ),
    ),
)
LINE_RUN = places.before_and_after("line", "0.2 99.3 20.2", "0.2 99.3 20.3")

LEAK = (
    Quantity(
        "leak_flow", gettext("Leak flow"), "m^3/h", default=0.0,
        uncertainty=limit(20, relative=True), possible=(-100, 100), usual=(-0.1, 0.5),
        example="0.002", group=gettext("Leak"), owner=Owner.MOUNTING,
        help=gettext(
            "What the standard measures and the item does not, at the standard's conditions."
            " Negative for gas lost after an item upstream."
        ),
    ),
    Quantity(
        "leak_duration", gettext("Leak test time"), "s", uncertainty=limit(0.1),
        possible=(0.01, 1e6), usual=(30, 1e5), example="600", group=gettext("Leak"),
        owner=Owner.MOUNTING,
        help=gettext("<leak_flow> = <leak_volume> / <leak_duration>."),
    ),
    Quantity(
        "leak_volume", gettext("Volume lost"), "dm^3", uncertainty=limit(0.02),
        possible=(-1e4, 1e4), usual=(-5, 50), example="0.3", group=gettext("Leak"),
        owner=Owner.MOUNTING,
        help=gettext("In the leak test: <leak_flow> = <leak_volume> / <leak_duration>."),
    ),
)


def pulse_factor(name: str, labels: MeterLabels) -> Quantity:
    return Quantity(
        f"{name}_pulse_factor", labels.pulse_factor, "1/m^3", possible=(1e-6, 1e10),
        usual=(0.1, 1e7), example="400",
        help=gettext("Optional. Pulses for each m³ indicated; with it, the runs ask for pulses."),
    )


def indication(name: str, labels: MeterLabels) -> tuple[Quantity, Quantity, Quantity]:
    """A meter's volume, its pulses, and its counter's own time."""
    return (
        Quantity(
            f"{name}_volume", labels.volume, "dm^3", uncertainty=limit(0.02), possible=(0.001, 1e9),
            usual=(1, 1e7), example="1000", owner=Owner.RUN,
            spread=Spread(0.04, percent=0.1, extent=True),
            help=gettext("As the meter indicates it, over the run."),
        ),
        Quantity(
            f"{name}_pulses", labels.pulses, "", uncertainty=limit(1), possible=(1, 1e12),
            example="14243", owner=Owner.RUN, spread=Spread(2, percent=0.1, extent=True),
            help=gettext(
                "In place of the volume, which is {pulses} / {pulse_factor}.",
                pulses=named(f"{name}_pulses"), pulse_factor=named(f"{name}_pulse_factor"),
            ),
        ),
        replace(
            DURATION, name=f"{name}_duration", label=labels.duration, example="100.5035",
            help=gettext(
                "Optional. The counter's own time for whole pulses, in place of the run's."
            ),
        ),
    )


def _reference_labels(number: int) -> tuple[str, str, MeterLabels]:
    """Of its error, of its curve, and of what any meter has. The first meter has no number."""
    if number == 1:
        return gettext("Reference error"), gettext("Reference curve"), MeterLabels(
            gettext("Reference pulse factor"),
            gettext("Reference volume"),
            gettext("Reference pulses"),
            gettext("Reference duration"),
        )
    return (
        gettext("Reference {number} error", number=number),
        gettext("Reference {number} curve", number=number),
        MeterLabels(
            gettext("Reference {number} pulse factor", number=number),
            gettext("Reference {number} volume", number=number),
            gettext("Reference {number} pulses", number=number),
            gettext("Reference {number} duration", number=number),
        ),
    )


def reference_meter(number: int) -> tuple[list[Quantity], list[Quantity]]:
    """Its setup, and what each run reads of it."""
    name = REFERENCES[number - 1]
    error_label, curve_label, labels = _reference_labels(number)
    setup = [
        Quantity(
            f"{name}_error", error_label, "%", uncertainty=limit(0.3), possible=(-50, 50),
            usual=(-3, 3), example="0.21", owner=Owner.ANY_POINT, asked_at=Stage.SETUP,
            copying=Copying(rests_on=RANGE, replaces=(f"{name}_curve",)),
            help=gettext("Signed, from its certificate: the true flow is Q / (1 + error / 100)."),
        ),
        Quantity(
            f"{name}_curve", curve_label, link=error_curve.LINK, example="certificate.csv",
            group=gettext("From a file"), copying=Copying(replaces=(f"{name}_error",)),
            help=gettext(
                "In place of one error: a table of flow, error and U, or a meter session. It is"
                " copied into this session, and read at the indicated flow."
            ),
        ),
        pulse_factor(name, labels),
    ]
    volume, pulses, duration = indication(name, labels)
    if number > 1:
        further = gettext("Further reference meters")
        setup = [replace(quantity, group=further) for quantity in setup]
        volume = replace(
            volume, possible=(0, 1e9), usual=(0, 1e7),
            help=gettext("As indicated; 0 where it is shut off."),
        )
        pulses = replace(pulses, possible=(0, 1e12))
    place = places.quantities(name, "-0.15 98.95 20.3")
    return setup, [*place, replace(volume, preset=number == 1), pulses, duration]
# fmt: on
