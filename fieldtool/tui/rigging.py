"""The questions that change a rig: add an instrument, bind a channel, save and load."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fieldtool.entry.corrections import read_corrections
from fieldtool.entry.units import UNITS, symbol
from fieldtool.errors import InputError
from fieldtool.instruments import rig as rigs
from fieldtool.instruments.ports import list_ports, parse_port
from fieldtool.instruments.profiles import Channel, Profile, list_profiles
from fieldtool.instruments.rig import (
    SENSOR_SETTINGS,
    Binding,
    Correction,
    Instrument,
    Rig,
    Sensor,
    instrument_settings,
    show_settings,
)
from fieldtool.model.quantity import Quantity, Stage
from fieldtool.tui.choosing import TABLE_ENDINGS, choose_file, files_here
from fieldtool.tui.page import Action
from fieldtool.tui.pages.settings import SettingsPage
from fieldtool.tui.prompt import Prompt

if TYPE_CHECKING:
    from fieldtool.tui.workspace import Workspace


class Rigging:
    def __init__(self, workspace: "Workspace") -> None:
        self._workspace, self._bench, self._desk = workspace, workspace.bench, workspace.job.desk

    @property
    def rig(self) -> Rig:
        return self._bench.station.rig if self._bench.station else Rig()

    def binding(self, instrument: Instrument, channel: Channel) -> Binding | None:
        wanted = instrument.name, channel.name
        return next(
            (b for b in self.rig.bindings if (b.sensor.instrument, b.sensor.channel) == wanted),
            None,
        )

    def _change(self, instruments: Sequence[Instrument], bindings: Sequence[Binding]) -> None:
        self._bench.connect(Rig(tuple(instruments), tuple(bindings)))
        self._bench.rig_saved = not instruments

    def add_instrument(self) -> None:
        ports = list_ports()
        options = [
            Action(f"{port.name}  {port.description}", partial(self._choose_profile, port.name))
            for port in ports
        ]
        found = "Choose a port, or type" if ports else "No serial port was found. Type"
        explain = [f"{found} a device's name, socket://HOST:PORT or rfc2217://HOST:PORT."]
        self._desk.ask(Prompt("Port", options, on_text=self._choose_profile, explain=explain))

    def _choose_profile(self, port: str) -> None:
        port = parse_port(port)
        broken: list[InputError] = []
        options = [
            Action(f"{profile.name:<15} {profile.title}", partial(self._describe, profile, port))
            for profile in list_profiles(broken.append)
        ]
        self._desk.ask(
            Prompt("Profile: a number, or part of a name", options, explain=list(map(str, broken)))
        )

    def _describe(self, profile: Profile, port: str) -> None:
        taken = {instrument.name for instrument in self.rig.instruments}
        names = (profile.name + f"-{number}" * (number > 1) for number in count(1))
        name = next(name for name in names if name not in taken)

        def apply(values: dict[str, Any]) -> None:
            self._change(
                [*self.rig.instruments, Instrument(profile=profile, **values)], self.rig.bindings
            )

        texts = {"name": name, "port": port}
        self._desk.open(
            SettingsPage(self._workspace, profile.title, instrument_settings(profile), texts, apply)
        )

    def edit_instrument(self, old: Instrument) -> None:
        settings = instrument_settings(old.profile)

        def apply(values: dict[str, Any]) -> None:
            new = Instrument(profile=old.profile, simulated=old.simulated, **values)
            self._change(
                [new if each is old else each for each in self.rig.instruments],
                [
                    replace(b, sensor=replace(b.sensor, instrument=new.name))
                    if b.sensor.instrument == old.name
                    else b
                    for b in self.rig.bindings
                ],
            )

        self._desk.open(
            SettingsPage(
                self._workspace, old.profile.title, settings, show_settings(settings, old), apply
            )
        )

    def remove_instrument(self, old: Instrument) -> None:
        def remove() -> None:
            self._change(
                [each for each in self.rig.instruments if each is not old],
                [binding for binding in self.rig.bindings if binding.sensor.instrument != old.name],
            )

        self._desk.ask(
            Prompt(
                f"Remove {old.name} from the rig?",
                [Action("No", lambda: None), Action("Yes", remove)],
            )
        )

    def rebind(self, old: Binding | None, new: Binding | None) -> None:
        """A quantity has one sensor, so any other that fed it lets it go."""
        claimed = set(new.quantities if new else ())
        others = [
            replace(b, quantities=tuple(name for name in b.quantities if name not in claimed))
            for b in self.rig.bindings
            if b != old
        ]
        self._change(self.rig.instruments, [*others, *([new] if new else [])])

    def choose_quantity(self, instrument: Instrument, channel: Channel) -> None:
        old = self.binding(instrument, channel)

        def bind(quantity: Quantity) -> None:
            if old:
                self.rebind(old, replace(old, quantities=(*old.quantities, quantity.name)))
                return
            new = Binding(Sensor(instrument.name, channel.name), (quantity.name,))
            self.rebind(None, new)
            self.edit_sensor(new)

        def fits(quantity: Quantity) -> bool:
            if quantity.unit is None or quantity.stage not in (Stage.RUN, Stage.CLOSING):
                return False
            fed = old.quantities if old else ()
            return quantity.name not in fed and channel.dimension in (
                None,
                UNITS[quantity.unit].dimension,
            )

        options = [
            Action(
                f"{quantity.label}, {symbol(quantity.unit or '')}".rstrip(", "),
                partial(bind, quantity),
            )
            for quantity in filter(fits, self._workspace.job.session.method.declared)
        ]
        if not options:
            raise InputError(f"this method reads no other {channel.dimension}")
        self._desk.ask(Prompt(f"{instrument.name}/{channel.name} feeds", options))

    def edit_sensor(self, old: Binding) -> None:
        def apply(values: dict[str, Any]) -> None:
            sensor = Sensor(old.sensor.instrument, old.sensor.channel, **values)
            self.rebind(old, replace(old, sensor=sensor))

        texts = show_settings(SENSOR_SETTINGS, old.sensor)
        title = f"Certificate of {old.sensor.identity}"
        self._desk.open(SettingsPage(self._workspace, title, SENSOR_SETTINGS, texts, apply))

    def load_corrections(self, old: Binding) -> None:
        def load(path: Path) -> None:
            table = read_corrections(path)
            unit = old.sensor.correction_unit if table.unit is None else table.unit
            if unit is None:
                raise InputError(f"{path} names no unit; put it in the headers, as correction [K]")
            sensor = replace(
                old.sensor, correction=Correction(points=table.points), correction_unit=unit
            )
            self.rebind(old, replace(old, sensor=sensor))
            self._desk.say(
                " ".join([f"Took {len(table.points)} corrections in {symbol(unit)}.", *table.notes])
            )

        choose_file(self._desk, "Table of corrections", files_here(*TABLE_ENDINGS), load)

    def save(self) -> None:
        def write(path: Path) -> None:
            rigs.save_rig(self.rig, path)
            self._bench.saved_as(path.stem)
            self._desk.say(f"Saved {path}")

        def named(name: str) -> None:
            path = rigs.rig_path(name)
            if path.exists() and path.stem != self._bench.rig_name:
                rigs.load_rig(path)
                options = [Action("No", lambda: None), Action("Yes", partial(write, path))]
                self._desk.ask(Prompt(f"Replace the rig {path.stem}?", options))
            else:
                write(path)

        suggestion = self._bench.rig_name or self._workspace.job.session.method.name
        self._desk.ask(Prompt("Save the rig as", on_text=named, suggestion=suggestion))

    def load(self) -> None:
        connect = self._bench.connect_saved
        options = [Action(path.stem, partial(connect, str(path))) for path in rigs.list_rigs()]
        explain = ["Choose a saved rig, or type a rig file's name."]
        self._desk.ask(Prompt("Rig", options, on_text=connect, explain=explain))
