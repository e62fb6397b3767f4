"""A job's instruments at work: live values, taking them, the timed series and the stopwatch."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fieldtool.errors import InputError, StorageError
from fieldtool.model.quantity import Quantity
from fieldtool.record.events import Draft
from fieldtool.record.state import Scope
from fieldtool.session import entering, taking
from fieldtool.session.procedure import Procedure
from fieldtool.tui.job import Job

if TYPE_CHECKING:
    from fieldtool.instruments.acquisition import Live, Station
    from fieldtool.instruments.rig import Rig


@dataclass
class Series:
    scope: Scope
    quantities: Sequence[Quantity]
    interval: float
    due: float
    waiting_for: str = ""


@dataclass(frozen=True)
class Stopwatch:
    quantity: Quantity
    scope: Scope
    started: float

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started


class Bench:
    def __init__(self, job: Job) -> None:
        self._job = job
        self.station: Station | None = None
        self.rig_name = ""
        self.rig_saved = True
        self.series: Series | None = None
        self.stopwatch: Stopwatch | None = None
        self._taken: dict[str, int] = {}
        self._unlogged: list[Draft] = []
        job.closing.callback(self._disconnect)

    def connect(self, rig: "Rig") -> None:
        from fieldtool.instruments.acquisition import Station

        self._disconnect()
        self.station = Station(rig)
        self.station.start()

    def connect_saved(self, name_or_path: str) -> None:
        from fieldtool.instruments.rig import load_rig, rig_path

        path = rig_path(name_or_path)
        self.connect(load_rig(path))
        self.saved_as(path.stem)

    def saved_as(self, name: str) -> None:
        self.rig_name, self.rig_saved = name, True
        self._unlogged.append({"kind": "instrument", "name": "rig", "text": name, "rig": name})

    def _disconnect(self) -> None:
        if self.station:
            self.station.close()

    def live(self, quantity: Quantity) -> "Live | None":
        if self.station is None or quantity.unit is None:
            return None
        return self.station.live(
            quantity.name, quantity.unit, difference=quantity.difference, possible=quantity.possible
        )

    def sample(self, quantity: Quantity) -> tuple[Draft, int]:
        """The present reading, and its number for `mark_taken`. Raises InputError if not ready."""
        live = self.live(quantity)
        if live is None:
            raise InputError(f"no instrument feeds {quantity.label}; F5 binds one")
        if self._taken.get(quantity.name) == live.sample and live.ready:
            raise InputError(f"{quantity.label}: that reply is already taken; wait for the next")
        return taking.instrument_reading(quantity, live), live.sample

    def mark_taken(self, quantity: Quantity, number: int) -> None:
        self._taken[quantity.name] = number

    def usual_sample(self, quantity: Quantity) -> tuple[Draft, int]:
        """As `sample`, for where nobody is asked to confirm an unusual value."""
        draft, number = self.sample(quantity)
        if doubt := taking.doubt_about(quantity, draft):
            raise InputError(doubt)
        return draft, number

    def take(self, scope: Scope, samples: dict[Quantity, tuple[Draft, int]]) -> None:
        """Stage them together."""
        for quantity, (draft, number) in samples.items():
            entering.enter(self._job.session, scope, draft)
            self.mark_taken(quantity, number)

    def tick(self) -> bool:
        if self.station:
            self._log_notices(self.station)
        if self.series and time.monotonic() >= self.series.due:
            self._advance(self.series)
        return bool(self.station or self.stopwatch)

    def _log_notices(self, station: "Station") -> None:
        session, desk = self._job.session, self._job.desk
        for notice in station.drain_notices():
            self._unlogged.append(taking.notice_draft(notice))
            if notice.kind == "lost":
                desk.say(f"{notice.instrument} is lost: {notice.message}", "warning")
            elif notice.kind == "returned":
                desk.say(f"{notice.instrument} is back")
        if self._unlogged:
            try:
                with session.writing():
                    for draft in self._unlogged:
                        session.stage(draft)
            except StorageError as error:
                # They stay queued; the next reading offers another place to write.
                desk.say(str(error), "fail")
            else:
                self._unlogged.clear()

    def _advance(self, series: Series) -> None:
        job = self._job
        procedure = Procedure.of(job.session, series.scope)
        fewest = min(map(procedure.count, series.quantities))
        due = [q for q in series.quantities if procedure.count(q) == fewest < q.repeats]
        if not due or procedure.run.void:
            self.series = None
            return
        try:
            samples = {quantity: self.usual_sample(quantity) for quantity in due}
        except InputError as error:
            series.waiting_for = str(error)
            return

        def go_on() -> None:
            series.due, series.waiting_for = time.monotonic() + series.interval, ""
            if fewest + 1 < due[0].repeats:
                self.series = series
            else:
                job.desk.say(f"The series is complete: {fewest + 1} of each")

        # Paused, in case the write fails and has to wait for an answer.
        self.series = None
        job.write(lambda: self.take(series.scope, samples), go_on, "The series' last reading")
