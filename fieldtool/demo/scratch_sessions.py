"""Set a demo up: a session that is part-way through, and simulators on real ports."""

import random
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any

import tomli

from fieldtool import bundled
from fieldtool.instruments.profiles import load_profile
from fieldtool.instruments.rig import (
    SENSOR_SETTINGS,
    Binding,
    Instrument,
    Rig,
    Sensor,
    parse_settings,
)
from fieldtool.instruments.simulator import Simulator
from fieldtool.session.comparisons.on_site import Counterparts
from fieldtool.session.entries import edits
from fieldtool.session.entries.drafts import assignment_drafts
from fieldtool.session.entries.selection import resolve_scope
from fieldtool.session.session import Session

Table = dict[str, Any]


class Demo:
    def __init__(self, method: str) -> None:
        script = tomli.loads(files(__package__).joinpath(f"{method}.toml").read_text("utf-8"))
        self.session = _scratch_session(script.get("method", method), script["entries"])
        other = script.get("counterpart")
        self.counterparts = (
            Counterparts(self.session, Session.read(bundled.SESSIONS / other)) if other else None
        )
        # The simulated apparatus gives each run its own values.
        self.current_run: Callable[[], int | None] = lambda: None
        self._simulators = ExitStack()
        tables = script.get("instrument", [])
        self.rig = Rig(
            tuple(map(self._simulate, tables)),
            tuple(_binding(table, channel) for table in tables for channel in table["channel"]),
        )

    def _simulate(self, table: Table) -> Instrument:
        profile, channels = load_profile(table["profile"]), table["channel"]
        values = {channel["name"]: partial(self._value, channel) for channel in channels}
        units = {channel["name"]: channel["in"] for channel in channels}
        simulator = self._simulators.enter_context(Simulator(profile, values, units=units))
        return Instrument(table["name"], profile, simulator.port, interval=0.5, simulated=True)

    def _value(self, channel: Table) -> float:
        values, run = channel["values"], self.current_run() or 0
        return random.gauss(values[run % len(values)], channel.get("noise", 0))

    def close(self) -> None:
        self._simulators.close()


def _scratch_path() -> Path:
    return Path(tempfile.mkdtemp(prefix="fieldtool-demo-"), "demo.toml")


def scratch_circuit() -> Session:
    record = Session.read(bundled.SESSIONS / "circuit" / "comparison.toml")
    record.carry_on_at(_scratch_path(), scratch=True)
    return record


def _scratch_session(method: str, entries: list[Table]) -> Session:
    session = Session.begin(_scratch_path(), method, origin="simulated", scratch=True)
    last_month = datetime.now(UTC).date() - timedelta(days=30)
    with session.writing():
        for entry in entries:
            scope = resolve_scope(session, entry.get("point"), entry.get("run"))
            values = entry["values"].format(last_month=last_month).split()
            drafts = assignment_drafts(session, values, force=False)
            edits.enter_all(session.at(entry.get("position")), scope, drafts)
    return session


def _binding(instrument: Table, channel: Table) -> Binding:
    settings = parse_settings(SENSOR_SETTINGS, channel.get("sensor", {}))
    return Binding(Sensor(instrument["name"], channel["name"], **settings), (channel["feeds"],))
