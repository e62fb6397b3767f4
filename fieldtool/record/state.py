"""What the events of a session add up to. Each step can be undone, for replay and preview."""

from bisect import bisect_left, insort
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from fieldtool.messages import gettext
from fieldtool.record.events import Event

# The event kinds that state something about a quantity, and the key that holds what they state.
ASPECTS = {
    "reading": "value",
    "uncertainty": "uncertainty",
    "sensor": "sensor",
    "certificate": "traceability",
}


class Scope(NamedTuple):
    """Where an entry applies: one run, one point, or with neither the whole session."""

    point: str | None = None
    run: int | None = None

    def __str__(self) -> str:
        if self.run is not None:
            return gettext("run {run}", run=self.run)
        if self.point is not None:
            return gettext("point {label}", label=self.point)
        return gettext("the session")


SESSION = Scope()
MEASUREMENT_DATE = "measurement_date"
# The kinds that can move a result, and so end a seal.
_CHANGES = {*ASPECTS, "amendment", "void", "move", "keep"}
_CHANGES |= {"adjustment", "removal"}
_CHANGES |= {"participant", "exclusion", "relation", "withdrawal"}


@dataclass(slots=True, eq=False)
class Entry:
    """One statement about a quantity: the event that made it, then each amendment of it."""

    scope: Scope
    versions: list[Event]

    @property
    def current(self) -> Event:
        return self.versions[-1]

    @property
    def seq(self) -> int:
        """Of the event that holds what it states now."""
        return int(self.versions[-1]["seq"])

    @property
    def kind(self) -> str:
        return str(self.versions[0]["kind"])

    @property
    def name(self) -> str:
        return str(self.versions[0]["name"])

    @property
    def position(self) -> int | None:
        """On a bench, of the meter that it is for. With none, it serves them all."""
        return self.versions[0].get("position")

    @property
    def is_inferred(self) -> bool:
        """It follows from the readings of other meters on a bench."""
        return "inference" in self.versions[-1]

    @property
    def is_copy(self) -> bool:
        """It was taken from an earlier session, and nobody has stated it since."""
        return "copied_from" in self.versions[-1]

    @property
    def withdrawn(self) -> bool:
        return "withdrawn" in self.versions[-1]


# A scope's entries, by event kind and quantity name.
EntryIndex = dict[tuple[str, str], list[Entry]]


@dataclass
class State:
    """Of a bench, it is the state of one `position`, or with none of what they all share."""

    position: int | None = None
    # See `Method.point_words`.
    point_words: Callable[[str], str] = str
    events: list[Event] = field(default_factory=list)
    scopes: dict[Scope, EntryIndex] = field(default_factory=dict)
    # In order of their numbers.
    runs: list[int] = field(default_factory=list)
    run_scopes: dict[int, Scope] = field(default_factory=dict)
    # The seq of each run's first entry, whichever position that was for.
    run_starts: dict[int, int] = field(default_factory=dict)
    voids: dict[int, Event] = field(default_factory=dict)
    # By the seq of the value that was kept, and the check that doubted it.
    kept: dict[tuple[int, str], Event] = field(default_factory=dict)
    # By the seq of each move, where its run was before.
    moved_from: dict[int, Scope] = field(default_factory=dict)
    # By the seq of the entry's first event, and of each amendment.
    entries: dict[int, Entry] = field(default_factory=dict)
    # Events that others need to find without a search.
    seals: list[Event] = field(default_factory=list)
    changes: list[Event] = field(default_factory=list)
    run_readings: list[Event] = field(default_factory=list)
    run_amendments: list[Event] = field(default_factory=list)
    clock_faults: list[Event] = field(default_factory=list)
    simulated_events: list[Event] = field(default_factory=list)
    against: list[Event] = field(default_factory=list)
    # The item was adjusted or repaired; it was taken off before the end.
    adjustments: list[Event] = field(default_factory=list)
    removals: list[Event] = field(default_factory=list)

    @property
    def start(self) -> Event:
        return self.events[0]

    @property
    def measured_on(self) -> date:
        """As stated, or the day of the last reading in a run: no later note ages a calibration."""
        if stated := self.standing(SESSION, "reading", MEASUREMENT_DATE):
            return date.fromisoformat(stated[-1].current["value"])
        latest = self.run_readings[-1] if self.run_readings else self.start
        day: date = latest["time"].date()
        return day

    @property
    def origin(self) -> str | None:
        """`simulated` or `example`, for a session that is no real measurement."""
        return "simulated" if self.simulated_events else self.start.get("origin")

    @property
    def seal(self) -> Event | None:
        """The seal in force: the last one, unless something has changed since."""
        if not self.seals or (self.changes and self.changes[-1]["seq"] > self.seals[-1]["seq"]):
            return None
        return self.seals[-1]

    @property
    def fingerprint(self) -> str:
        """The seal's in force. Without one, the last hash stands for it."""
        return str((self.seal or self.events[-1])["hash"])

    @property
    def revision(self) -> int:
        return len(self.seals) + (self.seal is None)

    @property
    def removal(self) -> Event | None:
        return self.removals[-1] if self.removals else None

    def concerns(self, event: Event) -> bool:
        return event.get("position", self.position) == self.position

    def adjustments_before(self, run: int | None) -> int:
        """Runs are averaged only with those of the same count."""
        return sum(event["after_run"] < (run or 0) for event in self.adjustments)

    @property
    def points(self) -> list[str]:
        """Without those that were renamed."""
        named = (s.point for s in self.scopes if s.point is not None and not self._was_renamed(s))
        return list(dict.fromkeys(named))

    def _was_renamed(self, scope: Scope) -> bool:
        if scope.run or self.standing_in(scope):
            return False
        return any("moved_to" in e.current for found in self.scopes[scope].values() for e in found)

    @property
    def points_in_use(self) -> list[str]:
        """Without those of which everything was withdrawn or moved."""
        used = (s.point for s in self.scopes if s.point and (s.run or self.standing_in(s)))
        return list(dict.fromkeys(used))

    def standing(self, scope: Scope, kind: str, name: str) -> list[Entry]:
        """The entries made in `scope` itself that have not been withdrawn.

        A position's own take the place of those that serve all.
        """
        entries = self.scopes.get(scope, {}).get((kind, name), ())
        standing = [entry for entry in entries if not entry.withdrawn]
        if self.position is None:
            return standing
        return [entry for entry in standing if entry.position] or standing

    def own(self, scope: Scope, kind: str, name: str) -> list[Entry]:
        """Those of `standing` that a new entry here would join or replace."""
        return [e for e in self.standing(scope, kind, name) if e.position == self.position]

    def standing_in(self, scope: Scope) -> list[Entry]:
        """All that was entered in `scope` itself and has not been withdrawn."""
        return [entry for key in self.scopes.get(scope, ()) for entry in self.standing(scope, *key)]

    def stated_values(self, name: str) -> list[str]:
        """A detail's different values, whether given for the session, a point or a run."""
        entries = (e for scope in self.scopes for e in self.standing(scope, "reading", name))
        return list(dict.fromkeys(entry.current["value"] for entry in entries))

    def has_statements(self, scope: Scope) -> bool:
        """Whether anything but a reading was ever entered in `scope`."""
        return any(kind != "reading" for kind, _ in self.scopes[scope])

    def objection(self, event: Event) -> str | None:
        """Why `event` cannot follow the events so far, if it cannot."""
        kind = event["kind"]
        if (kind == "start") != (not self.events):
            return gettext("a session has one start, as its first event")
        if kind in ("amendment", "keep"):
            seq = event["amends" if kind == "amendment" else "keeps"]
            entry = self.entries.get(seq)
            if entry is None or entry.name != event["name"]:
                return gettext("event {seq} is no entry of {name}", seq=seq, name=event["name"])
            if kind == "amendment" and not {"withdrawn", ASPECTS[entry.kind]} & event.keys():
                return gettext("it has no {key}", key=ASPECTS[entry.kind])
            if kind == "keep" and (seq, event["check"]) in self.kept:
                return gettext("event {seq} is already kept", seq=seq)
        if kind in ("void", "move") and event["run"] not in self.run_scopes:
            return gettext("run {run} does not exist", run=event["run"])
        if kind == "void" and event["run"] in self.voids:
            return gettext("run {run} is already void", run=event["run"])
        if "supersedes" in event and not self._is_participant(event["supersedes"]):
            return gettext(
                "event {seq} is no participant that still takes part", seq=event["supersedes"]
            )
        return None

    def _is_participant(self, seq: int) -> bool:
        joined = [event for event in self.changes if event["kind"] == "participant"]
        return any(e["seq"] == seq for e in joined) and all(
            e.get("supersedes") != seq for e in joined
        )

    def apply(self, event: Event) -> None:
        for index in self._indexes(event):
            index.append(event)
        self.events.append(event)
        kind = event["kind"]
        if kind in ASPECTS and "run" in event:
            self._begin_run(event)
        if not self.concerns(event):
            self._keep_track(event)
        elif kind in ASPECTS:
            entry = self._entered(event)
            self.scopes.setdefault(entry.scope, {}).setdefault((kind, entry.name), []).append(entry)
        elif kind == "amendment":
            self._amend(event)
        elif kind == "void":
            self.voids.setdefault(event["run"], event)
        elif kind == "keep":
            self.kept.setdefault((event["keeps"], event["check"]), event)
        elif kind == "move":
            self.moved_from[event["seq"]] = self.run_scopes[event["run"]]
            self._move(event["run"], self._point_of(event))

    def _point_of(self, event: Event) -> str | None:
        return self.point_words(event["point"]) if "point" in event else None

    def _entered(self, event: Event) -> Entry:
        scope = self.run_scopes[event["run"]] if "run" in event else Scope(self._point_of(event))
        entry = self.entries[event["seq"]] = Entry(scope, [event])
        return entry

    def _amend(self, event: Event) -> None:
        entry = self.entries[event["seq"]] = self.entries[event["amends"]]
        entry.versions.append(event)

    def _keep_track(self, event: Event) -> None:
        """The whole bench can tell of every position's entries, although it uses none."""
        if self.position is None and event["kind"] in ASPECTS:
            self._entered(event)
        elif self.position is None and event["kind"] == "amendment":
            self._amend(event)

    def revert(self) -> Event:
        """Undo the last event, and return it."""
        event = self.events.pop()
        for index in self._indexes(event):
            index.pop()
        kind, run = event["kind"], event.get("run", 0)
        entry = self.entries.pop(event["seq"], None)
        if entry and kind == "amendment":
            entry.versions.pop()
        elif entry and self.concerns(event):
            self._remove(entry)
        elif kind == "void" and self.voids.get(run) is event:
            del self.voids[run]
        elif kind == "keep" and self.kept.get(key := (event["keeps"], event["check"])) is event:
            del self.kept[key]
        elif kind == "move":
            self._move(run, self.moved_from.pop(event["seq"]).point)
        if self.run_starts.get(run) == event["seq"]:
            del self.scopes[self.run_scopes.pop(run)], self.run_starts[run]
            del self.runs[bisect_left(self.runs, run)]
        return event

    def _indexes(self, event: Event) -> list[list[Event]]:
        """The lists that `event` joins when it follows the events so far."""
        kind = event["kind"]
        indexes = []
        if kind in _CHANGES:
            indexes.append(self.changes)
        if kind == "against":
            indexes.append(self.against)
        if kind == "adjustment" and self.concerns(event):
            indexes.append(self.adjustments)
        if kind == "removal" and self.concerns(event):
            indexes.append(self.removals)
        if kind == "reading" and "run" in event and "inference" not in event:
            indexes.append(self.run_readings)
        if kind == "amendment" and "run" in event and self.concerns(event):
            indexes.append(self.run_amendments)
        if kind == "seal":
            indexes.append(self.seals)
        if event.get("simulated"):
            indexes.append(self.simulated_events)
        if self.events and event["time"] < self.events[-1]["time"]:
            indexes.append(self.clock_faults)
        return indexes

    def _begin_run(self, event: Event) -> None:
        if (run := event["run"]) not in self.run_scopes:
            scope = self.run_scopes[run] = Scope(self._point_of(event), run)
            self.scopes[scope], self.run_starts[run] = {}, event["seq"]
            insort(self.runs, run)

    def _move(self, run: int, point: str | None) -> None:
        old, new = self.run_scopes[run], Scope(point, run)
        self.run_scopes[run] = new
        # Rebuilt, so that the run keeps its place in the order.
        self.scopes = {new if scope == old else scope: s for scope, s in self.scopes.items()}
        for entry in (entry for entry in self.entries.values() if entry.scope == old):
            entry.scope = new

    def _remove(self, entry: Entry) -> None:
        index, key = self.scopes[entry.scope], (entry.kind, entry.name)
        index[key].pop()
        if not index[key]:
            del index[key]
        if not index and entry.scope.run is None:
            del self.scopes[entry.scope]
