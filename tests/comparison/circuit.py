"""A simulated circuit: one drifting meter, and five laboratories on three kinds of standard.

Each laboratory's errors are drawn once, from the distributions that its session states. The meter
then reads what the second model says that it truly would.
"""

import random
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import fieldtool
from fieldtool.session.session import Session
from tests.methods import flow_oracles
from tests.methods.simulation import Drawn
from tests.support import stage

METER = {"item": "Rotary meter 4471", "q_max": 25, "q_min": 2.5}
# By each point's label: its flow in m³/h, and the meter's error there in % when it sets out.
CURVE = {"Qmax": (25, -0.21), "0.4 Qmax": (10, 0.18), "Qmin": (2.5, 0.32)}
# In %, from the first visit to the last.
DRIFT = 0.06
_VOLUME, _SCATTER = 500, 0.01


@dataclass(frozen=True)
class Rig:
    laboratory: str
    apparatus: str
    setup: dict
    conditions: dict


def bell(number, U):
    setup = {"standard": "bell", "bell_volume": _VOLUME, "bell_volume.expanded": f"{U}%"}
    conditions = {"bell_overpressure": 2.0, "bell_temperature": 20.1}
    return Rig(f"Laboratory {number}", "bell", setup | {"bell_volume.k": 2}, conditions)


def _reference_meter(number, U):
    setup = {"standard": "reference-meter", "reference_volume": _VOLUME, "reference_error": 0.1}
    setup |= {"reference_error.expanded": U, "reference_error.k": 2}
    conditions = {"reference_overpressure": 2.1, "reference_temperature": 20.3}
    return Rig(f"Laboratory {number}", "reference meter", setup, conditions)


_TANK_SETUP = {"standard": "pvtt", "tank_volume": 1000, "tank_volume.u": "0.035%"}
_TANK = {"tank_start_pressure": 2, "tank_end_pressure": 52.2}
_TANK |= {"tank_start_temperature": 20.4, "tank_end_temperature": 20.6}
RIGS = (
    bell(1, 0.08),
    _reference_meter(2, 0.2),
    Rig("Laboratory 3", "tank", _TANK_SETUP, _TANK),
    bell(4, 0.12),
    _reference_meter(5, 0.25),
)
ROUTE = (*RIGS, RIGS[0])
_ROOM = {"barometer_kind": "digital", "barometer": 98.4, "humidity": 0}
_AT_METER = {"meter_overpressure": 1.9, "meter_temperature": 19.9}


def visits(rng, biases=None, runs=3, curve=CURVE, route=ROUTE):
    """Each visit's setup, points and runs. `biases` are in %, by laboratory."""
    errors = {rig.laboratory: {} for rig in route}
    for week, rig in enumerate(route):
        setup = _ROOM | METER | rig.setup
        shift = DRIFT * week / (len(route) - 1) + (biases or {}).get(rig.laboratory, 0)
        read = []
        for point, (flow, error) in curve.items():
            run = rig.conditions | _AT_METER | {"duration": round(3.6 * _VOLUME / flow, 2)}
            nominal = setup | run | {"meter_volume": _VOLUME}
            truly = Drawn(nominal, flow_oracles.DEFAULTS, rng, errors[rig.laboratory])
            volume = _VOLUME * (100 + error + shift) / (100 + flow_oracles.meter(truly)["error"])
            for _ in range(runs):
                shown = f"{rng.gauss(volume, volume * _SCATTER / 100):.2f}"
                read.append({"point": point, **run, "meter_volume": shown})
        names = {"laboratory": rig.laboratory, "apparatus": rig.apparatus}
        points = {point: {"nominal_flow": flow} for point, (flow, _) in curve.items()}
        yield (
            setup | names | {"measurement_date": str(date(2026, 3, 10) + timedelta(7 * week))},
            points,
            read,
        )


def sessions(rng, biases=None, folder=Path(), **options):
    """Staged, and not written."""
    for number, (setup, points, runs) in enumerate(visits(rng, biases, **options), 1):
        path = folder / f"visit-{number}.toml"
        session = Session.begin(path, "meter", "simulation", "simulated")
        stage(session, setup)
        for point, values in points.items():
            stage(session, {"point": point, **values})
        for run, values in enumerate(runs, 1):
            stage(session, values, run)
        yield session


def _compared(rng, biases=None, **options):
    return fieldtool.compare(sessions(rng, biases, **options))["points"]


def unbiased_verdicts(rng, **options):
    return [row["verdict"] for point in _compared(rng, **options) for row in point["participants"]]


@cache
def _expanded(laboratory):
    """The largest U that a laboratory states for a point."""
    place = [rig.laboratory for rig in RIGS].index(laboratory)
    session = [*sessions(random.Random(0))][place]
    return max(result.U for result in session.evaluate().results)


def finds_bias(rng, rig):
    """Whether a laboratory that is off by three times its U fails at every point."""
    points = _compared(rng, {rig.laboratory: rng.choice((-3, 3)) * _expanded(rig.laboratory)})
    return all(point["participants"][RIGS.index(rig)]["verdict"] == "fail" for point in points)
