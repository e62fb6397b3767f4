"""What one run knows: for each quantity, the entries in force and the errors that they carry."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import wraps
from typing import Any, NamedTuple, TypeVar

from fieldtool.messages import gettext, listed, lowered, recorded
from fieldtool.model.quantity import Quantity
from fieldtool.record.events import Event
from fieldtool.record.state import Entry, EntryIndex, Scope
from fieldtool.uncertainty.sources import Source, Uncertainty

T = TypeVar("T")
Entries = tuple[list[Entry] | None, ...]
# By a reading's `source`, the origin of an uncertainty that came with it; else a certificate.
_ORIGINS = {"calibration": "calibration", "stopwatch": "default"}


class Nearness(IntEnum):
    """How near to a run a reading was entered."""

    NOT_ENTERED = 0
    ELSEWHERE = 1
    AT_ITS_POINT = 2
    OWN = 3


class Error(NamedTuple):
    """A source's part in a value: its own u, and the signed `component` that the value gets."""

    source: Source
    u: float
    component: float


class Defaults(NamedTuple):
    """What a session recorded at its start, which no later release can change."""

    # Of the method. The model and the lookup keep an earlier revision's figures.
    revision: int
    values: Mapping[str, float | str]
    uncertainties: Mapping[str, Uncertainty]

    @classmethod
    def of(cls, start: Event) -> "Defaults":
        tables = start["defaults"].items()
        return cls(
            start["revision"],
            {name: table["value"] for name, table in tables if "value" in table},
            {
                name: Uncertainty.from_table(table["uncertainty"])
                for name, table in tables
                if "uncertainty" in table
            },
        )


@dataclass(frozen=True, eq=False)
class Facts:
    """The entries that one run uses, with the defaults of its session."""

    scope: Scope
    quantities: Mapping[str, Quantity]
    defaults: Defaults
    # The standing entries that this run uses, wherever they were made.
    in_force: EntryIndex
    # What the run before it read for itself, which shows how the technician is working.
    habit: frozenset[str]
    # The session's `void` events, by run.
    voids: Mapping[int, Event]
    # Whether the item was adjusted before this run.
    adjusted: bool = False
    # See `once_per_run`.
    derived: dict[object, Any] = field(default_factory=dict, init=False, compare=False, repr=False)

    @property
    def revision(self) -> int:
        return self.defaults.revision

    def supposing(self, name: str, value: float) -> "Facts":
        """The same run, had a quantity been read as `value`."""
        entry = self.readings(name)[0]
        supposed = Entry(entry.scope, [entry.versions[0] | {"value": value}])
        return replace(self, in_force=self.in_force | {("reading", name): [supposed]})

    def last_entry(self) -> Entry | None:
        """The run's last own entry: the one that completed it, if it is complete."""
        entries = (entry for found in self.in_force.values() for entry in found)
        own = (entry for entry in entries if entry.scope == self.scope and not entry.is_inferred)
        return max(own, key=lambda entry: entry.seq, default=None)

    def readings(self, name: str) -> list[Entry]:
        return self.in_force.get(("reading", name), [])

    def entries(self, name: str) -> Entries:
        """All that a quantity's value and errors depend on, besides the defaults."""
        found = self.in_force.get
        return found(("reading", name)), found(("uncertainty", name)), found(("sensor", name))

    def has(self, name: str) -> bool:
        return ("reading", name) in self.in_force

    def value(self, name: str) -> Any:
        """The mean of the readings in force, else the default, else None."""
        readings = self.in_force.get(("reading", name))
        if not readings:
            return self.defaults.values.get(name)
        if len(readings) == 1:
            return readings[0].current["value"]
        return sum(entry.current["value"] for entry in readings) / len(readings)

    def nearness(self, name: str) -> Nearness:
        readings = self.readings(name)
        if not readings:
            return Nearness.NOT_ENTERED
        scope = readings[0].scope
        if scope == self.scope:
            return Nearness.OWN
        return Nearness.ELSEWHERE if scope.point is None else Nearness.AT_ITS_POINT

    def is_own(self, name: str) -> bool:
        """Whether the quantity was read in this run itself."""
        readings = self.readings(name)
        return bool(readings) and readings[0].scope == self.scope

    def statement(self, kind: str, name: str) -> Entry | None:
        """The `uncertainty`, `sensor` or `certificate` entry in force for a quantity."""
        entries = self.in_force.get((kind, name))
        return entries[-1] if entries else None

    def certificate(self, name: str) -> dict[str, str]:
        """The certificate behind typed values. A later run's holds only with its uncertainty."""
        entry, stated = self.statement("certificate", name), self.statement("uncertainty", name)
        if entry is None:
            return {}
        is_later = (entry.scope.run or 0) > (self.scope.run or 0)
        if is_later and stated and stated.scope != entry.scope:
            return {}
        return dict(entry.current["traceability"])

    def errors(self, name: str) -> list[Error]:
        """The errors of a quantity's value. Each reading brings its own sensor's, to its share."""
        readings = self.readings(name)
        events = [entry.current for entry in readings]
        if any("sensor" in event or "uncertainty" in event for event in events):
            found = [self.error_of(name, event["value"], event) for event in events]
            return [e._replace(component=e.u / len(found)) for e in found if e]
        inferred = [self._of_inference(entry) for entry in readings if entry.is_inferred]
        return self.errors_at(name, self.value(name)) + inferred

    def _of_inference(self, entry: Entry) -> Error:
        quantity = self.quantities[entry.name]
        stated = Uncertainty.from_table(entry.current["inference"])
        name, label = f"{entry.name}, inferred", gettext("{label}, inferred", label=quantity.label)
        u = stated.standard(entry.current["value"])
        return Error(Source(name, label, quantity.unit or "", stated, "method", entry.name), u, u)

    def errors_at(self, name: str, value: float) -> list[Error]:
        """The error that a reading of `value` would have, from its certificate or default."""
        error = self.error_of(name, value, {})
        return [error] if error else []

    def error_of(self, name: str, value: float, reading: Event) -> Error | None:
        """One reading's error: by its own uncertainty, else the stated one, else the default."""
        origin = "certificate"
        stated: Uncertainty | None
        if "uncertainty" in reading:
            stated = Uncertainty.from_table(reading["uncertainty"])
            origin = _ORIGINS.get(reading.get("source", ""), origin)
        elif certificate := self.statement("uncertainty", name):
            stated = Uncertainty.from_table(certificate.current["uncertainty"])
        else:
            stated, origin = self.defaults.uncertainties.get(name), "default"
        u = stated.standard(value) if stated else 0.0
        if stated is None or not u:
            return None
        quantity, declared = self.quantities[name], self.statement("sensor", name)
        sensor = reading.get("sensor")
        if declared and not sensor:
            sensor = declared.current["sensor"]
        if not declared and self._is_far_from_its_other_end(quantity, reading, stated, origin):
            source = f"{sensor}, {name}" if sensor else name
            label = listed([sensor, lowered(quantity.label)]) if sensor else quantity.label
        elif sensor:
            source = label = sensor
        else:
            source, label = quantity.source or name, quantity.source_label
        return Error(Source(source, label, quantity.unit or "", stated, origin, name), u, u)

    def _is_far_from_its_other_end(
        self, quantity: Quantity, reading: Event, stated: Uncertainty, origin: str
    ) -> bool:
        """Whether one source behind both ends would cancel, although nobody said that it may."""
        ties = quantity.ties
        other = ties.other_end or ties.tare_of or ties.counts_from
        if self.revision < 3 or other is None or stated.relative:
            return False
        if "sensor" in reading:
            return any(e.current.get("sensor") == reading["sensor"] for e in self.readings(other))
        # Left to its default, a thermometer has one offset over the few kelvin of a run.
        return bool(quantity.source) and (origin != "default" or quantity.unit != "degC")

    def errors_by_origin(self, name: str) -> list[Error]:
        """As `errors`, but a value from a linked session keeps that session's sources apart."""
        readings = self.readings(name)
        if not readings or "shared" not in readings[-1].current:
            return self.errors(name)
        reading, quantity = readings[-1].current, self.quantities[name]
        rest = Uncertainty.from_table(reading["unshared"])
        label = gettext("{label}, less what is shared", label=quantity.label)
        own = Source(name, label, quantity.unit or "", rest, "calibration", name)
        errors = [Error(own, rest.amount, rest.amount)] if rest.amount else []
        for source, table in reading["shared"].items():
            stated = Uncertainty.from_table(table["uncertainty"])
            label = recorded(table["label"])
            shared = Source(
                source, label, table["unit"], stated, table["origin"], table["quantity"]
            )
            errors.append(Error(shared, table["u"], table["component"]))
        return errors

    def uncorrected_share(self, name: str) -> float:
        """The share of a quantity's readings that no instrument has already corrected."""
        readings = self.readings(name)
        corrected = sum("correction" in entry.current for entry in readings)
        return 1 - corrected / len(readings) if readings else 1.0


def once_per_run(derive: Callable[[Facts], T]) -> Callable[[Facts], T]:
    """For what follows from a run's facts alone, and is asked for many times."""

    @wraps(derive)
    def kept(facts: Facts) -> T:
        if derive not in facts.derived:
            facts.derived[derive] = derive(facts)
        found: T = facts.derived[derive]
        return found

    return kept
