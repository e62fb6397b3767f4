"""Quantities and checks that several methods have."""

from dataclasses import replace
from typing import Any

from fieldtool.entry.countries import parse_country
from fieldtool.messages import gettext, ngettext
from fieldtool.model.outcome import Check, Status
from fieldtool.model.quantity import Owner, Quantity, Stage, Ties
from fieldtool.record.state import MEASUREMENT_DATE

_FEWEST_RUNS = 3


def _detail(name: str, label: str, help: str, example: str) -> Quantity:
    return Quantity(name, label, help=help, example=example, owner=Owner.JOB, per_run=False)


CALIBRATION_DATE = Quantity(
    "calibration_date", gettext("Rig calibrated on"), is_date=True, asked_at=Stage.CLOSING,
    per_run=False, example="2026-03-14",
    help=gettext("When the apparatus was last calibrated."),
)  # fmt: skip


def _further(name: str, label: str, help: str, example: str, **more: Any) -> Quantity:
    return replace(_detail(name, label, help, example), group=gettext("Further details"), **more)


def _of_the_rig(detail: Quantity) -> Quantity:
    return replace(detail, owner=Owner.RIG, asked_at=Stage.CLOSING)


# What a laboratory states once, by the key of each setting.
LABORATORY_SETTINGS = {
    "name": _of_the_rig(
        _detail(
            "laboratory", gettext("Laboratory"), gettext("Who measures."), gettext("Gas laboratory")
        )
    ),
    "address": _of_the_rig(
        _further(
            "laboratory_address",
            gettext("Laboratory's address"),
            gettext("Its postal address, on one line."),
            gettext("1 Main Street, Lviv"),
            ties=Ties(goes_with="laboratory"),
        )
    ),
    "accreditation": _of_the_rig(
        _further(
            "accreditation",
            gettext("Accreditation"),
            gettext("What its reports say of its accreditation."),
            gettext("Accredited as no. 1234"),
            ties=Ties(goes_with="laboratory"),
        )
    ),
    "country": _of_the_rig(
        _further(
            "country",
            gettext("Country"),
            gettext("Where the measurement is made, as two letters."),
            "UA",
            parse=parse_country,
        )
    ),
}

DETAILS = (
    LABORATORY_SETTINGS["name"],
    _of_the_rig(
        _detail(
            "apparatus",
            gettext("Apparatus"),
            gettext("The apparatus, with its serial number."),
            gettext("Unit 2"),
        )
    ),
    _detail(
        "site",
        gettext("Site"),
        gettext("Where the measurement is made."),
        gettext("Metering station 4"),
    ),
    _detail(
        "customer",
        gettext("Customer"),
        gettext("Whom the report is for."),
        gettext("Gas network operator"),
    ),
    _detail(
        "item",
        gettext("Item"),
        gettext("What is measured, and its identification."),
        gettext("Sample 12"),
    ),
    _detail(
        "checked_by",
        gettext("Checked by"),
        gettext("Who authorises the report."),
        gettext("Head of laboratory"),
    ),
    _further(
        "customer_address",
        gettext("Customer's address"),
        gettext("Their postal address, on one line."),
        gettext("2 Station Road, Lviv"),
        ties=Ties(goes_with="customer"),
    ),
    _further(
        "sampling",
        gettext("Sampling"),
        gettext("Who took the sample; when, where and how."),
        gettext("By the owner"),
    ),
    _further(
        "receipt_date",
        gettext("Date of receipt"),
        gettext("When the item was received."),
        "2026-03-12",
        is_date=True,
    ),
    *(quantity for quantity in LABORATORY_SETTINGS.values() if quantity.group),
    Quantity(
        MEASUREMENT_DATE,
        gettext("Measurement date"),
        is_date=True,
        owner=Owner.JOB,
        per_run=False,
        group=gettext("If the readings were entered later"),
        example="2026-03-14",
        help=gettext(
            "For a paper form or a table. Otherwise the day of the last reading is taken."
        ),
    ),
)

COVERAGE = (
    Quantity(
        "coverage_probability", gettext("Coverage probability"), "%", default=95.0,
        possible=(50, 99.99), group=gettext("Coverage"), per_run=False, example="95",
        help=gettext("k is Student's t for this probability, at the effective degrees of freedom."),
    ),
    Quantity(
        "coverage_factor", gettext("Coverage factor"), "", possible=(1, 10), usual=(1, 4),
        group=gettext("Coverage"), per_run=False, example="2",
        help=gettext("Fixes k, whatever the degrees of freedom."),
    ),
)  # fmt: skip

NO_OR_YES = (gettext("no"), gettext("yes"))

COMMON = (CALIBRATION_DATE, *DETAILS, *COVERAGE)

CALORIFIC_UNITS = ("kcal/m^3", "kWh/m^3")


def enough_runs(n: int, advised: int = _FEWEST_RUNS) -> Check:
    runs = ngettext("{n} run", "{n} runs", n)
    if n < _FEWEST_RUNS:
        message = gettext("{runs}; at least {fewest} are needed", runs=runs, fewest=_FEWEST_RUNS)
        return Check("runs", Status.FAIL, message, pending=True)
    if n < advised:
        return Check(
            "runs",
            Status.NOTE,
            gettext("{runs}; {advised} are advised", runs=runs, advised=advised),
        )
    return Check("runs", Status.OK, runs)
