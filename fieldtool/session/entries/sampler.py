"""A session's instruments at work: live values, samples, the timed series and the stopwatch."""

import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from fieldtool.errors import InputError, StorageError
from fieldtool.messages import gettext
from fieldtool.model.quantity import Quantity
from fieldtool.record.events import Draft
from fieldtool.record.state import Scope
from fieldtool.session.entries import edits, taken_readings
from fieldtool.session.entries.procedure import Procedure
from fieldtool.session.session import Session

if TYPE_CHECKING:
    from fieldtool.instruments.acquisition import Live, Notice, Station
    from fieldtool.instruments.rig import Rig


class Sample(NamedTuple):
    draft: Draft
    live: "Live"
    # The name that the rig binds: a quantity's, or on a bench one such as `meter_pulses@3`.
    bound: str


Samples = Mapping[Quantity, Sample]


@dataclass
class Series:
    """Readings that are taken by the clock."""

    scope: Scope
    quantities: Sequence[Quantity]
    interval: float
    due: float = field(default_factory=time.monotonic)
    waiting_for: str = ""


@dataclass(frozen=True)
class Stopwatch:
    """A duration that is being timed by hand."""

    quantity: Quantity
    scope: Scope
    started: float = field(default_factory=time.monotonic)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started


class Sampler:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.station: Station | None = None
        self.rig_name, self.rig_saved = "", True
        self._rig_path: Path | None = None
        self.series: Series | None = None
        self.stopwatch: Stopwatch | None = None
        self._taken: dict[str, int] = {}
        self._unlogged: list[Draft] = []

    def connect(self, rig: "Rig") -> None:
        from fieldtool.instruments.acquisition import Station

        self.disconnect()
        self.station = Station(rig)
        self.station.start()

    def connect_saved(self, name_or_path: str) -> None:
        from fieldtool.instruments.rig import load_rig, rig_path

        path = rig_path(name_or_path)
        self.connect(load_rig(path))
        self.saved_as(path)

    def take_over(self, other: "Sampler") -> None:
        """Another session's rig. A demo's simulators end with their demo."""
        if other.station and not any(each.simulated for each in other.station.rig.instruments):
            other.disconnect()
            self.connect(other.station.rig)
            if other._rig_path:
                self.saved_as(other._rig_path)
            self.rig_saved = other.rig_saved

    def reconnect(self) -> None:
        """The rig that the session last used, but only from the user's own folder of rigs."""
        events = reversed(self._session.state.events)
        if name := next((event["rig"] for event in events if "rig" in event), None):
            from fieldtool.instruments.rig import list_rigs

            for path in list_rigs():
                if path.stem == name:
                    self.connect_saved(str(path))

    def saved_as(self, path: Path) -> None:
        name = path.stem
        self.rig_name, self.rig_saved, self._rig_path = name, True, path
        self._unlogged.append({"kind": "instrument", "name": "rig", "text": name, "rig": name})

    def refuse_while_timing(self) -> None:
        """For a change that the readings still to come would undo, or miss."""
        if self.stopwatch or self.series:
            raise InputError(gettext("the stopwatch or a timed series is running; Space stops it"))

    def disconnect(self) -> None:
        if self.station:
            self.station.close()

    def log_notices(self) -> list["Notice"]:
        """Record the connections and losses since the last call. Any that the disk refuses stay."""
        notices = self.station.drain_notices() if self.station else []
        self._unlogged += map(taken_readings.notice_draft, notices)
        if self._unlogged:
            with self._session.writing():
                for draft in self._unlogged:
                    self._session.stage(draft)
            self._unlogged.clear()
        return notices

    def bound(self, quantity: Quantity, position: int | None = None) -> str:
        """A position's own channel; or else the quantity's, which may be moved along the row."""
        own = f"{quantity.name}@{position}"
        return own if position and self.station and self.station.rig.sensor(own) else quantity.name

    def live(self, quantity: Quantity, position: int | None = None) -> "Live | None":
        if self.station is None or quantity.unit is None:
            return None
        return self.station.live(
            self.bound(quantity, position),
            quantity.unit,
            difference=quantity.difference,
            possible=quantity.possible,
        )

    def sample(self, quantity: Quantity, position: int | None = None) -> Sample:
        """The present reading. Raises InputError if it is not ready, or is already taken."""
        live, bound = self.live(quantity, position), self.bound(quantity, position)
        if live is None:
            raise InputError(
                gettext("no instrument feeds {label}; F5 binds one", label=quantity.label)
            )
        if self._taken.get(bound) == live.sample and live.ready:
            raise InputError(
                gettext(
                    "{label}: that reply is already taken; wait for the next", label=quantity.label
                )
            )
        return Sample(taken_readings.instrument_reading(quantity, live), live, bound)

    def usual_sample(self, quantity: Quantity, position: int | None = None) -> Sample:
        """For where nobody is asked to confirm an unusual value."""
        sample = self.sample(quantity, position)
        if doubt := taken_readings.doubt_about(quantity, sample.draft):
            raise InputError(doubt)
        return sample

    def due_samples(self, procedure: Procedure, at: Quantity | None) -> tuple[Samples, list[str]]:
        """All that are due and ready with the cursor `at` a field, and why any others are not."""
        due = [quantity for quantity in procedure.due(at) if self.live(quantity)]
        samples, refusals = {}, []
        for quantity in due:
            try:
                samples[quantity] = self.usual_sample(quantity)
            except InputError as error:
                refusals.append(str(error))
        # Half a pair would put the two means at different times.
        if any(quantity in due and quantity not in samples for quantity in procedure.series):
            samples = {q: sample for q, sample in samples.items() if q not in procedure.series}
        return samples, refusals

    def series_samples(self) -> Samples:
        """The timed series' next readings, if it is time and they are ready."""
        series = self.series
        if series is None or time.monotonic() < series.due:
            return {}
        due = self.left_to_read(series)
        if not due:
            self.series = None
        try:
            samples = {quantity: self.usual_sample(quantity) for quantity in due}
        except InputError as error:
            series.waiting_for = str(error)
            return {}
        series.due, series.waiting_for = time.monotonic() + series.interval, ""
        return samples

    def left_to_read(self, series: Series) -> list[Quantity]:
        """Those that are furthest behind; none once the series is complete or its run is void."""
        procedure = Procedure.of(self._session, series.scope)
        fewest = min(map(procedure.count, series.quantities))
        behind = [q for q in series.quantities if procedure.count(q) == fewest < q.repeats]
        return [] if procedure.run.void else behind

    def is_unconfirmed(self, live: "Live") -> bool:
        return self.station is not None and live.sensor in self.station.rig.unconfirmed

    def confirm(self, live: "Live") -> None:
        """A saved rig is saved again, so that tomorrow's session does not ask."""
        from fieldtool.instruments.rig import load_rig, save_rig

        assert self.station is not None
        before = self.station.rig
        self.station.confirm(live.sensor)
        if self.rig_saved and self._rig_path:
            self.rig_saved = False
            with suppress(InputError, StorageError):
                # Unless someone has changed the file meanwhile.
                if load_rig(self._rig_path) == before:
                    save_rig(self.station.rig, self._rig_path)
                    self.rig_saved = True

    def stage(self, scope: Scope, samples: Samples) -> None:
        for sample in samples.values():
            edits.enter(self._session, scope, sample.draft)

    def mark_taken(self, samples: Samples) -> None:
        self._taken |= {sample.bound: sample.live.sample for sample in samples.values()}
