"""A nozzle as the standard, with its μ and diameter from the session that calibrated it."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean

from fieldtool.messages import gettext, listed
from fieldtool.methods.flow import traced_standards
from fieldtool.methods.flow.working_gas import WorkingGas
from fieldtool.model.dependence import Dependence, departures
from fieldtool.model.facts import Facts
from fieldtool.model.inputs import Inputs
from fieldtool.model.link import Link, Row, Rows
from fieldtool.model.outcome import Check, Result, Run, Status
from fieldtool.real import Real, nominal
from fieldtool.text import quoted, same_text
from fieldtool.uncertainty.budget import combined, effective_dof
from fieldtool.uncertainty.sources import Source, standard

GAS = Dependence("gas", gettext("gas"))
# Two compositions are one gas if their R agree so well.
COMPOSITION = Dependence("R", gettext("gas constant"), "J/(kg K)", 1.01)
_DEPENDS_ON = (
    GAS,
    COMPOSITION,
    # On the toroidal curve, this change in Re moves μ by up to 0.09 %.
    Dependence("reynolds", gettext("Reynolds number"), "", 1.1),
    Dependence("pipe_diameter", gettext("pipe diameter"), "mm"),
)
_OWN_PART = gettext("Nozzle")


def gas_in_use(name: str, R: float, then: Row) -> dict[str, float | str]:
    """The gas, as it is held against a calibration's. R tells only two compositions apart."""
    both_composed = name == then.get("gas") == "composition"
    return {"gas": name, "R": R} if both_composed else {"gas": name}


def calibrated(x: Inputs, gas: WorkingGas) -> tuple[Real, float, float | None]:
    """μ, the throat's diameter, and the pipe's if the calibration had one.

    μ took up the diameter's error, and on the same gas those of C and K; so they cancel.
    """
    rows = x.rows("nozzle_calibration")
    label = x.setting("nozzle_label") if x.has("nozzle_label") or len(rows) > 1 else None
    row = _row_for(x.facts)
    if row is None:
        if label:
            labels = listed(each["label"] or gettext("one with no label") for each in rows)
            message = gettext(
                "the calibration has no nozzle {label}, only {labels}",
                label=quoted(label),
                labels=labels,
            )
            x.refuse("calibrated_nozzle", message)
        return math.nan, math.nan, None
    same = not any(departures(_DEPENDS_ON, row, gas_in_use(gas.name, nominal(gas.R), row)))
    gas.cancelled = ("K", "C") if same else ()
    stated = standard(row["u_on_gas"] if same else row["u"], row["dof"])
    name = "discharge_coefficient"
    link = x.facts.readings("nozzle_calibration")[-1].current
    parts = traced_standards.parts_of(link, traced_standards.by_key(row), stated.amount, _OWN_PART)
    label = x.facts.quantities[name].label
    source = Source(name, label, "", stated, "calibration", name, parts=parts)
    x.findings += traced_standards.check_unused_uncertainty(x, name, "nozzle_calibration")
    return x.uncertain(row["mu"], source), row["diameter"], row.get("pipe_diameter") or None


def check_calibrated(run: Run) -> Iterator[Check]:
    row = _row_for(run.facts) if "nozzle_calibration" in run.used else None
    if row is None or "reynolds" not in run.values:
        return
    now: Row = {
        **gas_in_use(run.used["gas"], run.values["R"], row),
        "reynolds": run.values["reynolds"],
        "pipe_diameter": run.used.get("pipe_diameter"),
    }
    for departure in departures(_DEPENDS_ON, row, now):
        message = gettext("the nozzle has {departure}", departure=departure)
        yield Check("calibrated_nozzle", Status.WARNING, message)
    if run.facts.value("throat_diameter") not in (None, row["diameter"]):
        message = gettext(
            "the calibration's diameter of {diameter:g} mm is used, not the one entered",
            diameter=row["diameter"],
        )
        yield Check("calibrated_nozzle", Status.WARNING, message)


def _row_for(facts: Facts) -> Row | None:
    rows: list[Row] = facts.readings("nozzle_calibration")[-1].current["rows"]
    label = facts.value("nozzle_label")
    if label is None:
        return None if len(rows) > 1 else rows[0]
    return next((row for row in rows if same_text(row["label"], label)), None)


def _from_result(mu: Result, runs: Sequence[Run]) -> Row:
    kept = [row for row in mu.budget if row.source.quantity != "throat_diameter"]
    on_gas = [row for row in kept if row.source.quantity not in ("K", "C")]
    return {
        "label": mu.point or "",
        "mu": mu.value,
        "u": combined(kept),
        "u_on_gas": combined(on_gas),
        "dof": max(1.0, min(effective_dof(on_gas), 1e6)),
        "diameter": fmean(run.used["throat_diameter"] for run in runs),
        "standards": traced_standards.traced(kept, mu.latest.facts),
    }


def _described(rows: Sequence[Row]) -> str:
    nozzles = (
        row["label"] or gettext("a {diameter:g} mm nozzle", diameter=row["diameter"])
        for row in rows
    )
    return gettext("with {nozzles}", nozzles=listed(nozzles))


_FIELDS = {
    **dict.fromkeys(("label", "gas"), str),
    **dict.fromkeys(("mu", "u", "u_on_gas", "dof", "diameter", "R", "reynolds"), float),
}
LINK = Link(
    ("nozzle", "bell"), rows=Rows("mu", _FIELDS, _from_result, _described), depends_on=_DEPENDS_ON
)
