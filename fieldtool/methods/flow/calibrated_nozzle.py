"""A nozzle as the standard, with its μ and diameter from the session that calibrated it."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean

from fieldtool.methods.flow.working_gas import WorkingGas
from fieldtool.model.facts import Facts
from fieldtool.model.inputs import Inputs
from fieldtool.model.outcome import Check, Result, Run, Status
from fieldtool.model.quantity import Link, Row, Rows
from fieldtool.real import Real, nominal
from fieldtool.text import quoted, same_text
from fieldtool.uncertainty.budget import combined, effective_dof
from fieldtool.uncertainty.sources import Source, standard

# On the toroidal curve, this change in Re moves μ by up to 0.09 %.
_REYNOLDS_TOLERANCE = 0.1
# Two compositions are one gas if their R agree so well.
_SAME_R = 0.01


def coefficient_and_diameter(x: Inputs, gas: WorkingGas) -> tuple[Real, float]:
    """μ took up the diameter's error, and on the same gas those of C and K; so they cancel."""
    rows = x.rows("nozzle_calibration")
    label = x.setting("nozzle_label") if x.has("nozzle_label") or rows[1:] else None
    row = _row_for(x.facts)
    if row is None:
        named = ", ".join(each["label"] or "one with no label" for each in rows)
        if label:
            x.refuse(
                "calibrated_nozzle", f"the calibration has no nozzle {quoted(label)}, only {named}"
            )
        return math.nan, math.nan
    same = _is_same_gas(row, gas.name, nominal(gas.R))
    gas.cancelled = ("K", "C") if same else ()
    stated = standard(row["u_on_gas"] if same else row["u"], row["dof"])
    name = "discharge_coefficient"
    source = Source(name, x.facts.quantities[name].label, "", stated, "calibration", name)
    return x.uncertain(row["mu"], source), row["diameter"]


def check_calibrated(run: Run) -> Iterator[Check]:
    row = _row_for(run.facts) if "nozzle_calibration" in run.used else None
    if row is None or "reynolds" not in run.values:
        return
    if not _is_same_gas(row, run.used["gas"], run.values["R"]):
        message = (
            f"the nozzle was calibrated on another gas ({row['gas']}), for which U does not allow"
        )
        yield Check("calibrated_nozzle", Status.WARNING, message)
    if abs(run.values["reynolds"] / row["reynolds"] - 1) > _REYNOLDS_TOLERANCE:
        message = (
            f"the Reynolds number is {run.values['reynolds']:.2g}, and the nozzle was calibrated at"
            f" {row['reynolds']:.2g}"
        )
        yield Check("calibrated_nozzle", Status.WARNING, message)
    if run.facts.value("throat_diameter") not in (None, row["diameter"]):
        message = (
            f"the calibration's diameter of {row['diameter']:g} mm is used, not the one entered"
        )
        yield Check("calibrated_nozzle", Status.WARNING, message)


def _row_for(facts: Facts) -> Row | None:
    rows: list[Row] = facts.readings("nozzle_calibration")[-1].current["rows"]
    label = facts.value("nozzle_label")
    if label is None:
        return None if rows[1:] else rows[0]
    return next((row for row in rows if same_text(row["label"], label)), None)


def _is_same_gas(row: Row, name: str, R: float) -> bool:
    return row["gas"] == name and (name != "composition" or abs(R / row["R"] - 1) <= _SAME_R)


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
        "gas": runs[0].used["gas"],
        "R": fmean(run.values["R"] for run in runs),
        "reynolds": fmean(run.values["reynolds"] for run in runs),
    }


def _described(rows: list[Row]) -> str:
    return "with " + ", ".join(row["label"] or f"a {row['diameter']:g} mm nozzle" for row in rows)


_FIELDS = {
    **dict.fromkeys(("label", "gas"), str),
    **dict.fromkeys(("mu", "u", "u_on_gas", "dof", "diameter", "R", "reynolds"), float),
}
LINK = Link(("nozzle", "bell"), rows=Rows("mu", _FIELDS, _from_result, _described))
