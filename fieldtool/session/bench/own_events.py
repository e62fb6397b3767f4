"""The events of a bench that one meter's own session is made of."""

import re

from fieldtool.evaluation.verdict import SWAPPED
from fieldtool.messages import gettext
from fieldtool.model.quantity import Owner
from fieldtool.record.events import Draft, Event
from fieldtool.record.state import ASPECTS, Entry
from fieldtool.session.bench.swaps import EXCHANGED
from fieldtool.session.entries import edits
from fieldtool.session.session import Position, Session
from fieldtool.session.setup.links import as_seen_from, places_of
from fieldtool.text import caseless

# What only the bench has a use for.
_OF_THE_BENCH = ("positions", "bench_reading", "position")
# These say where in the bench's own files a value came from, and a name may be a customer's.
_LEFT_OUT = ("seq", "hash", "position", "copied_from", "row", "path")
_OF_A_CUSTOMER = ("customer_address", "sampling", "receipt_date")


class Copier:
    """Stages in a meter's own session the events of the bench that it lacks, in their order."""

    def __init__(self, part: Session, meter: Position) -> None:
        self._part, self._meter = part, meter
        # The part's seq of each event of the bench that it has.
        self._seqs = {e["bench_event"]: e["seq"] for e in part.state.events if "bench_event" in e}
        self._runs = self._runs_taken_part_in()

    def copy(self, *, is_new: bool) -> None:
        state = self._meter.state
        assert state.seal is not None
        if is_new:
            self._stage(state.start)
            where = {"kind": "reading", "name": "position", "value": float(self._meter.number)}
            self._part.stage(where | {"unit": "", "source": "bench"} | self._stamp(state.start))
        for event in state.events[1 : state.seal["seq"]]:
            if event["seq"] not in self._seqs and state.concerns(event) and self._is_wanted(event):
                self._stage(event)
        self._withdraw_what_no_longer_serves()
        self._infer()
        self._void_runs_sat_out()
        self._pass_doubts_on()

    def _runs_taken_part_in(self) -> set[int]:
        """With any others that may hand a reading of the room or an uncertainty on to them."""
        state, runs = self._meter.state, self._meter.evaluate().runs
        own = [
            run.number or 0
            for run in runs
            if "error" in run.values or any(e.position for e in state.standing_in(run.facts.scope))
        ]
        stating = (run for run, scope in state.run_scopes.items() if state.has_statements(scope))
        last = max([*own, *stating, *self._part.state.runs], default=0)
        return {run for run in state.runs if run <= last}

    def _is_wanted(self, event: Event) -> bool:
        kind, state = event["kind"], self._meter.state
        if "run" in event and event["run"] not in self._runs:
            return False
        if kind in (*ASPECTS, "amendment"):
            return self._is_wanted_version(state.entries[event["seq"]], event)
        if kind == "keep":
            return event["keeps"] in self._seqs and event["check"] != "item_twice"
        if kind in ("void", "move"):
            is_open = kind == "move" or event["run"] not in self._part.state.voids
            return is_open and event["run"] in self._part.state.run_scopes
        # A note for the whole bench is free text, which may speak of anyone.
        return kind in ("adjustment", "removal") or (kind == "note" and "position" in event)

    def _is_wanted_version(self, entry: Entry, event: Event) -> bool:
        if entry.name in _OF_THE_BENCH or self._is_overruled(entry):
            return False
        later = (version for version in entry.versions if version["seq"] > event["seq"])
        if any(version["reason"] == EXCHANGED for version in later):
            # It was the neighbour's reading. The bench's record keeps the exchange.
            return False
        if self._meter.method.quantities[entry.name].owner is not Owner.JOB:
            return True
        # A detail that was corrected may have named another customer.
        return event is entry.current and (
            not entry.withdrawn or self._own_entry(entry) is not None
        )

    def _is_overruled(self, entry: Entry) -> bool:
        """A shared entry, in whose place this meter has its own; or another customer's."""
        if entry.position:
            return False
        if entry.name in _OF_A_CUSTOMER:
            shared = self._meter.whole.state.stated_values("customer")
            if shared and self._meter.state.stated_values("customer") != shared:
                return True
        return bool(self._meter.state.own(entry.scope, entry.kind, entry.name))

    def _names_another(self, words: str) -> bool:
        """Whether free text has the item or the customer of another meter."""
        others = {name for meter in self._meter.whole.meters for name in _names_of(meter)}
        others -= _names_of(self._meter)
        return any(
            re.search(rf"(?<!\w){re.escape(name)}(?!\w)", caseless(words)) for name in others
        )

    def _own_entry(self, entry: Entry) -> Entry | None:
        """The part's copy of an entry of the bench."""
        seqs = (self._seqs.get(version["seq"]) for version in entry.versions)
        return next((self._part.state.entries[seq] for seq in seqs if seq), None)

    def _stamp(self, event: Event) -> Draft:
        events = self._part.state.events
        time = max(event["time"], events[-1]["time"]) if events else event["time"]
        return {"time": time, "operator": event["operator"]}

    def _stage(self, event: Event) -> None:
        draft = {key: value for key, value in event.items() if key not in _LEFT_OUT}
        draft |= self._stamp(event) | {"bench_event": event["seq"]}
        if event.get("source") == "import" and "digest" not in event:
            del draft["file"]
        free_text = "text" if event["kind"] == "note" else "reason"
        if self._names_another(event.get(free_text, "")):
            draft[free_text] = gettext(
                "this is in the bench's record, since it names another meter"
            )
        if "identity" in event:
            found = next((p for p in places_of(event, self._meter.path) if p.exists()), None)
            draft = as_seen_from(self._part, draft | {"path": found})
        if event["kind"] == "amendment":
            entry = self._meter.state.entries[event["seq"]]
            if copied := self._own_entry(entry):
                draft["amends"] = copied.versions[0]["seq"]
            else:
                why = EXCHANGED if event["reason"] == EXCHANGED else None
                draft |= {"kind": entry.kind, "amends": None, "reason": why}
        if event["kind"] == "keep":
            kept = self._seqs[event["keeps"]]
            # The part may have stated that value again since, to pass a doubt on.
            is_current = self._meter.state.entries[event["keeps"]].seq == event["keeps"]
            draft["keeps"] = self._part.state.entries[kept].seq if is_current else kept
        self._seqs[event["seq"]] = self._part.stage(draft)["seq"]

    def _amend(self, entry: Entry, draft: Draft, reason: str) -> None:
        assert self._meter.state.seal is not None
        edits.amend_with(self._part, entry, draft | self._stamp(self._meter.state.seal), reason)

    def _withdraw_what_no_longer_serves(self) -> None:
        for entry in dict.fromkeys(self._meter.state.entries.values()):
            copied = self._own_entry(entry)
            if copied and not copied.withdrawn and self._is_overruled(entry):
                self._amend(copied, {"withdrawn": True}, gettext("this meter was given its own"))
            elif copied and copied.withdrawn and not (entry.withdrawn or self._is_overruled(entry)):
                self._amend(
                    copied, edits.restated(entry), gettext("the bench's serves this meter again")
                )

    def _infer(self) -> None:
        part = self._part
        for run in self._meter.evaluate().runs:
            if run.number not in part.state.run_scopes:
                continue
            scope = part.state.run_scopes[run.number or 0]
            entries = (entry for found in run.facts.in_force.values() for entry in found)
            inferred = {entry.name: edits.restated(entry) for entry in entries if entry.is_inferred}
            for held in (entry for entry in part.state.standing_in(scope) if entry.is_inferred):
                now = inferred.pop(held.name, {"withdrawn": True})
                if now != edits.restated(held):
                    self._amend(held, now, gettext("the readings along the bench were corrected"))
            for draft in inferred.values():
                place = {"point": scope.point, "run": scope.run}
                part.stage(draft | place | self._stamp(part.state.events[-1]))

    def _void_runs_sat_out(self) -> None:
        state = self._part.state
        for run in self._meter.evaluate().runs:
            own = any(entry.position for entry in self._meter.state.standing_in(run.facts.scope))
            sat_out = run.number in self._meter.evaluate().sat_out and not own
            # A void run's uncertainties would no longer serve the others.
            is_needed = state.has_statements(run.facts.scope) if run.number in state.runs else True
            if sat_out and not is_needed and run.number not in state.voids:
                void = {
                    "kind": "void",
                    "run": run.number,
                    "reason": gettext("this meter took no part in it"),
                }
                self._part.stage(void | self._stamp(state.events[-1]))

    def _pass_doubts_on(self) -> None:
        """Only the bench can tell that two readings look swapped, so the reading says so."""
        doubted = {d.entry for d in self._meter.evaluate().doubts if d.name == SWAPPED}
        kept = {seq for seq, check in self._part.state.kept if check == SWAPPED}
        for entry in dict.fromkeys(self._meter.state.entries.values()):
            copied = self._own_entry(entry)
            if copied is None or copied.withdrawn or copied.seq in kept:
                continue
            if (entry in doubted) != ("doubt" in copied.current):
                finding = gettext("may have been swapped with its neighbour's on the bench")
                draft = edits.restated(copied) | {"doubt": finding if entry in doubted else None}
                self._amend(copied, draft, gettext("as it stands on the bench"))


def _names_of(meter: Position) -> set[str]:
    stated = (meter.state.stated_values(name) for name in ("item", "customer"))
    return {caseless(words) for values in stated for words in values}
