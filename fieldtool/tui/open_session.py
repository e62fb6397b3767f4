"""One session on the screen: where the technician is in it, and what is at work on it."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.messages import gettext, in_capitals, pgettext, recorded
from fieldtool.model.method import Method
from fieldtool.model.outcome import Check, Result
from fieldtool.model.quantity import Quantity
from fieldtool.record.events import Event
from fieldtool.record.losses import salvaged_from
from fieldtool.record.second_copy import CopyState
from fieldtool.record.state import Scope
from fieldtool.session.entries.as_typed import FieldUnits
from fieldtool.session.entries.position import working_position
from fieldtool.session.entries.procedure import Procedure
from fieldtool.session.entries.sampler import Sampler
from fieldtool.session.entries.selection import point_named
from fieldtool.session.session import Session
from fieldtool.text import label_key

if TYPE_CHECKING:
    from fieldtool.evaluation.monte_carlo import Simulations
    from fieldtool.instruments.acquisition import Live
    from fieldtool.session.audit.playback import Playback
    from fieldtool.session.comparisons.on_site import Counterparts


class OpenSession:
    def __init__(self, session: Session, playback: "Playback | None" = None) -> None:
        self.session, self.playback = session, playback
        self.position = working_position(session)
        # Another run that the screen shows meanwhile.
        self._looked_at: int | None = None
        # The run screen's, for when the run that it shows becomes another.
        self.on_another_run: Callable[[], None] = lambda: None
        # Nobody has said who is at work, and the login's name may be another's.
        self.operator_is_unknown = False
        self.sampler = Sampler(session)
        # The unit that each field was last typed in, and the one that results are shown in.
        self.units = FieldUnits(session.method, session.state.events)
        self.result_unit: str | None = None
        self.counterparts: Counterparts | None = None
        # The last change that Monte Carlo was started on, and its trials or why there are none.
        self.trials: tuple[Event, Simulations | str] | None = None
        # That a calibration which it rests on has been corrected.
        self.superseded: list[str] = []
        self.shown_statuses: list[tuple[str, bool]] = []
        # The user chose to leave, although the file no longer holds the session.
        self.abandoned = False
        self.closing = ExitStack()
        self.closing.callback(session.close)
        self.closing.callback(self.sampler.disconnect)
        self._procedure: tuple[Evaluation, Procedure] | None = None
        self._meters: dict[int, OpenMeter] = {}
        self.follow_replay()
        self.look_for_corrections()

    @property
    def whole(self) -> "OpenSession":
        return self

    def at(self, position: int | None) -> "OpenSession":
        """One meter of a bench. With None, the whole."""
        if position is None:
            return self.whole
        if position not in self._meters:
            self._meters[position] = OpenMeter(self.whole, self.session.at(position))
        return self._meters[position]

    def doubts(self) -> list[tuple["OpenSession", Check]]:
        """Each with where it is seen: on a bench, at any of the meters."""
        views = [*(self.at(meter.number) for meter in self.whole.session.meters), self.whole]
        return [(view, doubt) for view in views for doubt in view.session.so_far().doubts]

    def live(self, quantity: Quantity) -> "Live | None":
        return self.sampler.live(quantity, self.session.state.position)

    def look_for_corrections(self) -> None:
        if any("fingerprint" in event for event in self.session.state.changes):
            from fieldtool.session.audit.superseded import superseded_notices

            self.superseded = superseded_notices(self.session)

    @property
    def scope(self) -> Scope:
        """Of the run on the screen: where a typed value goes."""
        return self.session.state.run_scopes.get(self._looked_at or 0, self.position)

    @property
    def is_looking_back(self) -> bool:
        return self.scope != self.position and not self.playback

    def look_at(self, run: int | None) -> None:
        """With None, go back to the working position."""
        self._looked_at = None if run == self.position.run else run
        self.on_another_run()

    def follow(self, events: Sequence[Event]) -> None:
        """Take in what was just written."""
        self.units.follow(events)
        if any("fingerprint" in event or event["kind"] != "reading" for event in events):
            self.look_for_corrections()
        self.position = working_position(self.session)
        self.look_at(self._looked_at)

    def follow_replay(self) -> None:
        """Show the run that the replay's event is in, or else the latest."""
        if self.playback:
            runs = self.session.state.runs
            self.position = working_position(self.session)
            self._looked_at = self.playback.replay.event.get("run", runs[-1] if runs else None)

    @property
    def method(self) -> Method:
        return self.session.method

    @property
    def writable(self) -> bool:
        return self.session.writable

    @property
    def evaluation(self) -> Evaluation:
        return self.session.evaluate()

    @property
    def procedure(self) -> Procedure:
        """Asked for many times in each drawing, so it is kept until something changes."""
        evaluation, kept = self.evaluation, self._procedure
        if kept is None or kept[0] is not evaluation or kept[1].run.facts.scope != self.scope:
            kept = self._procedure = evaluation, Procedure.of(self.session, self.scope)
        return kept[1]

    def results(self) -> list[Result]:
        """Those of the point in hand."""
        return [r for r in self.evaluation.results if r.point == self.scope.point and not r.parts]

    def points(self) -> list[str]:
        """Those that are still to be measured, then the others."""
        return list(dict.fromkeys([*self.evaluation.unmeasured, *self.session.state.points_in_use]))

    def point_named(self, typed: str) -> str:
        """One of the `points` may be typed as the Ukrainian screen and its layout have it."""
        label = point_named(self.session, typed)
        alike = (known for known in self.points() if _loosely(known) == _loosely(label))
        return label if label in self.points() else next(alike, label)

    def statuses(self) -> list[tuple[str, bool]]:
        """For the top line: each one's words, and whether it is an alarm."""
        state, statuses = self.session.state, []
        if self.playback and self.playback.replay.damage:
            statuses.append((gettext("ALTERED"), True))
        if state.origin:
            statuses.append((in_capitals(recorded(state.origin)), True))
        if self.superseded:
            statuses.append((gettext("SUPERSEDED"), True))
        if self.evaluation.sealed_verdict:
            statuses.append((gettext("VERDICT DIFFERS"), True))
        if salvaged_from(state.events):
            statuses.append((gettext("SALVAGED"), True))
        if state.clock_faults:
            statuses.append((gettext("CLOCK WENT BACK"), True))
        if state.seal:
            statuses.append((pgettext("status", "sealed"), False))
        elif state.seals:
            statuses.append((gettext("draft revision {revision}", revision=state.revision), False))
        store = self.session.store
        if store is None:
            return [*statuses, (gettext("read-only"), False)]
        if store.second_copy:
            statuses.append(_copy_status(store.second_copy.state))
        if store.known_fault:
            return [*statuses, (gettext("NOT SAVED"), True)]
        return [*statuses, (gettext("saved {time:%H:%M:%S}", time=state.events[-1]["time"]), False)]


class OpenMeter(OpenSession):
    """One meter of an open bench. All but its own entries and results are the bench's."""

    _whole: OpenSession

    def __init__(self, whole: OpenSession, meter: Session) -> None:
        vars(self).update(_whole=whole, session=meter, _procedure=None, trials=None)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._whole, name)

    def __setattr__(self, name: str, value: object) -> None:
        if name in vars(self):
            vars(self)[name] = value
        else:
            setattr(self._whole, name, value)

    @property
    def whole(self) -> OpenSession:
        return self._whole


def _loosely(label: str) -> str:
    return label_key(label).replace(",", ".").replace("макс", "max").replace("мін", "min")


def _copy_status(copy: CopyState) -> tuple[str, bool]:
    if copy.failure:
        return gettext("NO COPY"), True
    if copy.behind:
        return gettext("copy {count} behind", count=copy.behind), False
    return gettext("copy ok"), False
