"""Monte Carlo behind the screen."""

import threading
from concurrent.futures import Future
from typing import TYPE_CHECKING

from fieldtool.model.outcome import Result
from fieldtool.record.events import Event
from fieldtool.session.session import Session
from fieldtool.tui.job import Job

if TYPE_CHECKING:
    from fieldtool.evaluation.monte_carlo import Simulations
    from fieldtool.uncertainty.trials import MonteCarlo

_TRIALS = 1_000_000


class Simulation:
    """Monte Carlo in the background, on a copy of the session that typing cannot change."""

    def __init__(self, job: Job) -> None:
        self._changes = job.session.state.changes[-1:]
        self._outcome: Future[Simulations] = Future()
        self._stop = threading.Event()
        self.announced = False
        job.closing.callback(self.cancel)
        copy = Session(job.session.path, job.session.header), job.session.state.events.copy()
        threading.Thread(target=self._work, args=copy, daemon=True).start()

    def _work(self, session: Session, events: list[Event]) -> None:
        try:
            session.follow(events)
            self._outcome.set_result(session.monte_carlo(_TRIALS, self._stop.is_set))
        except Exception as error:
            self._outcome.set_exception(error)

    def cancel(self) -> None:
        self._stop.set()

    def fits(self, job: Job) -> bool:
        return job.session.state.changes[-1:] == self._changes

    @property
    def done(self) -> bool:
        return self._outcome.done()

    def of(self, result: Result) -> "MonteCarlo | str":
        """The trials, or why there are none."""
        if not self.done:
            return f"Running {_TRIALS} trials. Entry goes on meanwhile."
        if error := self._outcome.exception():
            return str(error)
        return self._outcome.result().get((result.name, result.point), "It has no uncertainty.")
