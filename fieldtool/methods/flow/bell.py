"""A nozzle on a bell prover near the room's pressure, after Serediuk and Kozut (2009)."""

from dataclasses import replace

from fieldtool.messages import formula, gettext, joined
from fieldtool.methods.flow import flow_rig, nozzle, standard_quantities, standards
from fieldtool.methods.flow.places import Places
from fieldtool.model.inputs import Inputs
from fieldtool.real import Real


def model(x: Inputs) -> dict[str, Real]:
    places = Places(x)
    # This method has always taken any state of the gas, so there a check only warns.
    return nozzle.discharge(x, places, standards.bell(x, places, refuses=False))


_USUAL = {
    "nozzle_overpressure": (-10, 15),
    "nozzle_pressure": (70, 200),
    "outlet_pressure": (0, 200),
}
*_BELL_PRESSURES, _BELL_TEMPERATURE = standard_quantities.BELL_PLACE
*_NOZZLE_PRESSURES, _NOZZLE_TEMPERATURE = flow_rig.NOZZLE_PLACE
_READ = (
    *_BELL_PRESSURES,
    *_NOZZLE_PRESSURES,
    _BELL_TEMPERATURE,
    _NOZZLE_TEMPERATURE,
    flow_rig.OUTLET,
)

METHOD = replace(
    nozzle.METHOD,
    name="bell",
    title=gettext("Bell prover"),
    summary=gettext("Discharge coefficient of a critical nozzle on a bell"),
    basis=gettext(
        "Discharge coefficient of a critical nozzle on a bell prover, after O. Serediuk and Ya."
        " Kozut (2009). Gas properties are from GERG-2008 unless they were entered."
    ),
    formula=joined(
        "\n",
        [
            formula(
                "q = <bell_flow> − <leak_flow>",
                "F = π d² / 4",
                "μ = q / (sqrt(R) K F C) · (p_b / p_n) · sqrt(T_n) / T_b",
            ),
            gettext("b is in the bell, and n before the nozzle"),
        ],
    ),
    declared=(
        flow_rig.GAS,
        *flow_rig.THROAT,
        *flow_rig.AMBIENT,
        *(replace(quantity, usual=_USUAL.get(quantity.name, quantity.usual)) for quantity in _READ),
        standard_quantities.BELL_VOLUME,
        standard_quantities.DURATION,
        standard_quantities.BELL_FLOW,
        *(q for q in flow_rig.CLOSING if q not in standard_quantities.LINE_SETUP),
    ),
    model=model,
    steps=tuple(step for step in flow_rig.BELL_STEPS if step.name != "stored_flow"),
)
