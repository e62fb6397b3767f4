"""The order in which a bench's run is read: the standard once, then down the row of meters."""

from dataclasses import dataclass
from typing import NamedTuple

from fieldtool.model.method import Method
from fieldtool.model.outcome import Run
from fieldtool.model.quantity import Owner, Quantity
from fieldtool.record.state import MEASUREMENT_DATE, SESSION, Entry, Scope
from fieldtool.session.entries.procedure import Procedure
from fieldtool.session.session import Position, Session

# What is entered for a meter once, and not in each run.
DETAILS = ("item", "customer")
_READ_AS = {"volume": "meter_volume", "index": "meter_end", "pulses": "meter_pulses"}
_STATE = (("meter_overpressure", "meter_pressure"), ("meter_temperature",))


class Cell(NamedTuple):
    """A field of the standard, or with a position of one meter."""

    name: str
    position: int | None = None

    @property
    def key(self) -> str:
        """As a form and a rig name it."""
        return self.name if self.position is None else f"{self.name}@{self.position}"

    @classmethod
    def of(cls, key: str) -> "Cell":
        name, _, position = key.partition("@")
        return cls(name, int(position)) if position.isdecimal() else cls(key)


def is_a_meters(method: Method, quantity: Quantity) -> bool:
    """Whether a value that stands beside one meter is about it alone, and not about the bench."""
    assert method.bench is not None
    if quantity.name in ("positions", "bench_reading", MEASUREMENT_DATE):
        return False
    return quantity.name in method.bench.of_a_meter or quantity.owner in (Owner.ITEM, Owner.JOB)


@dataclass(frozen=True)
class BenchRun:
    bench: Session
    scope: Scope
    shared: Procedure
    # The meters that take part.
    meters: list[Position]
    indication: str
    # What Enter walks through, in order.
    path: list[Cell]

    @classmethod
    def of(cls, bench: Session, scope: Scope) -> "BenchRun":
        assert bench.method.bench is not None
        shared, of_a_meter = Procedure.of(bench, scope), bench.method.bench.of_a_meter
        meters, indication = _taking_part(bench, shared.run), _indication(bench, shared.run)

        def column(name: str) -> list[Cell]:
            return [Cell(name, meter.number) for meter in meters]

        path = column("meter_start") if indication == "meter_end" else []
        path += [Cell(q.name) for q in shared.path if q.name not in of_a_meter]
        path += _state_cells(bench, shared.run, meters)
        path += column("pressure_loss") if "pressure_loss" in shared.run.missing else []
        return cls(bench, scope, shared, meters, indication, path + column(indication))

    def quantity(self, cell: Cell) -> Quantity:
        return self.bench.method.quantities[cell.name]

    def entries(self, cell: Cell) -> list[Entry]:
        scope = SESSION if cell.name in DETAILS else self.scope
        return self.bench.at(cell.position).state.own(scope, "reading", cell.name)

    def is_filled(self, cell: Cell) -> bool:
        if cell.position is None:
            return self.shared.count(self.quantity(cell)) > 0
        return bool(self.entries(cell))

    def is_needed(self, cell: Cell) -> bool:
        if cell.position is None:
            return cell.name in self.shared.run.missing
        return not self.entries(cell)

    @property
    def unfinished(self) -> bool:
        """One whose meters were all taken off or voided has nothing left to read."""
        return bool(self.meters) and any(map(self.is_needed, self.path))

    @property
    def is_due(self) -> bool:
        """Whether some meter lacks a run at its flow."""
        return bool(_due(self.bench, self.shared.run, self.meters))

    def past(self, cell: Cell | None) -> Cell | None:
        """The next empty cell; after the last, any that is still needed."""
        start = self.path.index(cell) + 1 if cell in self.path else 0
        later = (each for each in self.path[start:] if not self.is_filled(each))
        return next(later, None) or next(filter(self.is_needed, self.path), None)

    def resume_at(self) -> Cell | None:
        filled = [cell for cell in self.path if cell.position and self.is_filled(cell)]
        last = max(filled, key=lambda cell: self.entries(cell)[-1].versions[0]["seq"], default=None)
        return self.past(last)

    @property
    def columns(self) -> list[str]:
        """What can be entered for each meter."""
        names = list(DETAILS)
        if self.indication == "meter_end":
            names.append("meter_start")
        pressures = (cell.name for cell in self.path if cell.name in _STATE[0])
        names += [next(pressures, _STATE[0][0]), "meter_temperature", "pressure_loss"]
        return [*names, self.indication]

    @property
    def readings(self) -> list[str]:
        return [name for name in self.columns if name not in DETAILS]

    def due(self, at: Cell | None) -> list[Cell]:
        """What instruments could read now. A counter shows the last run's until it is reached."""
        reached = self.path[: self.path.index(at) + 1] if at in self.path else []
        readable = (Cell(name, m.number) for name in self.readings for m in self.meters)
        return [
            cell
            for cell in dict.fromkeys([*self.path, *readable])
            if not self.is_filled(cell)
            and (any(each.name == cell.name for each in reached) or not self._counts_up(cell))
        ]

    def _counts_up(self, cell: Cell) -> bool:
        spread = self.quantity(cell).spread
        return cell.name in ("meter_start", self.indication) or bool(spread and spread.extent)

    def in_place_of(self, cell: Cell) -> list[Entry]:
        """For a meter's empty cell: what is offered, shared or inferred."""
        assert cell.position is not None
        if cell.name == "meter_start":
            end = self.last_end(cell.position)
            return [end] if end else []
        if cell.name == self.indication:
            return []
        return list(self.bench.at(cell.position).evaluator.facts(self.scope).readings(cell.name))

    def offered_starts(self, cell: Cell) -> list[int]:
        """The positions from an empty start's down, whose last ends can be their starts."""
        if cell.name != "meter_start" or cell not in self.path:
            return []
        below = (each for each in self.path[self.path.index(cell) :] if each.name == cell.name)
        empty = (each.position for each in below if each.position and not self.is_filled(each))
        offered = [position for position in empty if self.last_end(position)]
        return offered if cell.position in offered else []

    def last_end(self, position: int) -> Entry | None:
        """The index at which a meter's last run ended, which is offered as this one's start."""
        state = self.bench.at(position).state
        for number in (run for run in reversed(state.runs) if run < (self.scope.run or 0)):
            if ends := state.own(state.run_scopes[number], "reading", "meter_end"):
                return ends[-1]
        return None


def _taking_part(bench: Session, run: Run) -> list[Position]:
    """Those that lacked runs at this flow as it began; all of them, if none did.

    What came later can take a meter out of the run, but puts none in, so no run opens again.
    """
    scope, began = run.facts.scope, _began(bench, run)
    mounted = [m for m in bench.meters if not any(e["seq"] < began for e in m.state.removals)]
    due = _due(bench, run, mounted) or mounted
    return [
        meter
        for meter in mounted
        if (meter in due or any(entry.position for entry in meter.state.standing_in(scope)))
        and not (meter.state.removal or scope.run in meter.state.voids)
    ]


def _began(bench: Session, run: Run) -> int:
    return bench.state.run_starts.get(run.number or 0, len(bench.state.events) + 1)


def _due(bench: Session, run: Run, meters: list[Position]) -> list[Position]:
    assert bench.method.plan is not None
    wanted, began = bench.method.plan.runs_wanted(run.facts), _began(bench, run)
    return [meter for meter in meters if _runs_made(meter, run.facts.scope, began) < wanted]


def _runs_made(meter: Session, scope: Scope, began: int) -> int:
    """Those that counted at a run's point before event `began`."""
    state, runs = meter.state, meter.so_far().runs
    as_found = max((e["after_run"] for e in state.adjustments if e["seq"] < began), default=0)
    void = {run for run, event in state.voids.items() if event["seq"] < began}
    whole = (run.number or 0 for run in runs if run.point == scope.point and "error" in run.values)
    return sum(as_found < number < (scope.run or 0) and number not in void for number in whole)


def _indication(bench: Session, run: Run) -> str:
    """As the setup says; or else as the last meter was read."""
    if run.facts.has("bench_reading"):
        return _READ_AS[run.facts.value("bench_reading")]
    for event in reversed(bench.state.run_readings):
        if event["name"] in (*_READ_AS.values(), "meter_start"):
            return "meter_end" if event["name"] == "meter_start" else str(event["name"])
    return "meter_pulses" if run.facts.has("meter_pulse_factor") else "meter_volume"


def _state_cells(bench: Session, run: Run, meters: list[Position]) -> list[Cell]:
    """At the two ends of the row, and at any meter that had its own in the run before."""
    state, scope, cells = bench.state, run.facts.scope, []
    earlier = [number for number in state.runs if number < (scope.run or 0)]
    before = state.run_scopes[earlier[-1]] if earlier else None
    for meter in meters:
        for ways in _STATE:
            if any(map(run.facts.has, ways)):
                continue
            read = [
                n for at in (scope, before) if at for n in ways if meter.state.own(at, "reading", n)
            ]
            is_an_end = meter in (meters[0], meters[-1])
            if read or (is_an_end and not any(map(meter.evaluator.facts(scope).has, ways))):
                asked = (name for name in ways if name in run.missing)
                cells.append(Cell(read[0] if read else next(asked, ways[0]), meter.number))
    return cells
