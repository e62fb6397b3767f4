"""Change the rig: add an instrument, bind a channel, save and load."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from fieldtool.entry.tables.correction_table import read_corrections
from fieldtool.entry.units import dimension, symbol
from fieldtool.errors import InputError
from fieldtool.instruments import rig as rigs
from fieldtool.instruments.ports import list_ports, parse_port
from fieldtool.instruments.profiles import Channel, list_profiles
from fieldtool.instruments.rig import Binding, Correction, Instrument, Rig, Sensor
from fieldtool.messages import gettext, joined, ngettext, pgettext, recorded
from fieldtool.model.quantity import Quantity, Stage
from fieldtool.tui.dialogs.choice import Choice, Choose, ChooseOrType, Confirm, Filter
from fieldtool.tui.dialogs.dialog import Question
from fieldtool.tui.dialogs.file import TABLE_ENDINGS, ChooseFile, files_here
from fieldtool.tui.flows.certificates import OF_A_SENSOR, certify_typed, settings_dialog
from fieldtool.tui.flows.table_questions import read_with_answers
from fieldtool.tui.host import ask, say
from fieldtool.tui.open_session import OpenSession


def rig_of(opened: OpenSession) -> Rig:
    station = opened.sampler.station
    return station.rig if station else Rig()


def binding_of(opened: OpenSession, instrument: Instrument, channel: Channel) -> Binding | None:
    wanted, bindings = (instrument.name, channel.name), rig_of(opened).bindings
    return next((b for b in bindings if (b.sensor.instrument, b.sensor.channel) == wanted), None)


def change(opened: OpenSession, rig: Rig) -> None:
    opened.sampler.connect(rig.succeeding(rig_of(opened)))
    opened.sampler.rig_saved = not rig.instruments


async def choose_port(first: Instrument | None = None) -> str:
    ports = [Choice(port.name, port.name, port.description) for port in list_ports()]
    if first:
        others = (port for port in ports if port.value != first.port)
        ports = [Choice(first.port, first.port, first.name), *others]
    if ports:
        explain = gettext(
            "Choose a port, or type a device's name, socket://HOST:PORT or rfc2217://HOST:PORT."
        )
    else:
        explain = gettext(
            "No serial port was found."
            " Type a device's name, socket://HOST:PORT or rfc2217://HOST:PORT."
        )
    return await ask(ChooseOrType(gettext("Port"), ports, parse_port, [explain]))


async def add_instrument(opened: OpenSession) -> None:
    port, rig = await choose_port(), rig_of(opened)
    broken: list[InputError] = []
    choices = [
        Choice(joined(" ", [f"{each.name:<15}", recorded(each.title)]), each, aliases=[each.name])
        for each in list_profiles(broken.append)
    ]
    profile = await ask(Filter(gettext("Profile"), choices, list(map(str, broken))))
    texts = {"name": rig.unused_name(profile.name), "port": port}

    def build(values: dict[str, Any]) -> Rig:
        return Rig((*rig.instruments, Instrument(profile=profile, **values)), rig.bindings)

    settings = rigs.instrument_settings(profile)
    change(opened, await ask(settings_dialog(recorded(profile.title), settings, texts, build)))


async def edit_instrument(opened: OpenSession, old: Instrument) -> None:
    rig, settings = rig_of(opened), rigs.instrument_settings(old.profile)

    def build(values: dict[str, Any]) -> Rig:
        new = Instrument(profile=old.profile, simulated=old.simulated, **values)
        return Rig(
            tuple(new if each is old else each for each in rig.instruments),
            tuple(
                replace(b, sensor=replace(b.sensor, instrument=new.name))
                if b.sensor.instrument == old.name
                else b
                for b in rig.bindings
            ),
        )

    texts = rigs.show_settings(settings, old)
    change(opened, await ask(settings_dialog(recorded(old.profile.title), settings, texts, build)))


async def remove_instrument(opened: OpenSession, old: Instrument) -> None:
    title = gettext("Remove {name} from the rig?", name=old.name)
    await ask(Confirm(title, no=gettext("No"), yes=gettext("Yes")))
    change(opened, rig_of(opened).without(old))


def _rebound(opened: OpenSession, old: Binding | None, new: Binding | None) -> Rig:
    """A quantity has one sensor, so any other that fed it lets it go."""
    rig, claimed = rig_of(opened), set(new.quantities if new else ())
    others = [
        replace(b, quantities=tuple(name for name in b.quantities if name not in claimed))
        for b in rig.bindings
        if b != old
    ]
    return Rig(rig.instruments, (*others, *([new] if new else [])))


def _could_feed(opened: OpenSession, channel: Channel, but: Sequence[str]) -> list[Quantity]:
    """The quantities of the channel's kind; first those that a run needs and nothing feeds yet."""
    run, rig = opened.procedure.run, rig_of(opened)
    kinds = {
        quantity: dimension(quantity.unit)
        for quantity in opened.method.declared
        if quantity.unit is not None and quantity.stage in (Stage.RUN, Stage.CLOSING)
    }
    # A readout that can also show ohms declares no dimension, but its channel's name tells.
    kind = channel.dimension or (channel.name if channel.name in kinds.values() else None)
    return sorted(
        (q for q, its in kinds.items() if kind in (None, its) and q.name not in but),
        key=lambda q: (
            rig.sensor(q.name) is not None,
            q.name not in (*run.missing, *run.used),
            q.condition,
        ),
    )


async def bind(opened: OpenSession, instrument: Instrument, channel: Channel) -> None:
    old = binding_of(opened, instrument, channel)
    quantities = _could_feed(opened, channel, old.quantities if old else ())
    if not quantities:
        kind = recorded(channel.dimension or channel.name)
        raise InputError(gettext("this method reads no other {kind}", kind=kind))
    choices = [Choice(q.label, q.name, symbol(q.unit or "")) for q in quantities]
    title = gettext("{sensor} feeds", sensor=f"{instrument.name}/{channel.name}")
    name = await ask(Filter(title, choices))
    bench, meters = opened.method.bench, opened.session.meters
    if bench and meters and name in bench.of_a_meter:
        places = [
            Choice(gettext("Position {position}", position=meter.number), f"{name}@{meter.number}")
            for meter in meters
        ]
        name = await ask(
            Filter(
                gettext("Of which meter?"), [*places, Choice(gettext("Each in turn, by F7"), name)]
            )
        )
    if old:
        change(opened, _rebound(opened, old, replace(old, quantities=(*old.quantities, name))))
    else:
        new = Binding(Sensor(instrument.name, channel.name), (name,), unconfirmed=True)
        change(opened, _rebound(opened, None, new))
        await _certify_sensor(opened, new)


async def change_binding(
    opened: OpenSession, instrument: Instrument, channel: Channel, binding: Binding
) -> None:
    choices = [
        Choice(gettext("Certificate, correction and stability"), "certificate"),
        Choice(gettext("Feed another quantity too"), "feed"),
        Choice(gettext("Take the corrections from a table"), "table"),
        Choice(gettext("Unbind"), "unbind"),
    ]
    match await ask(Choose(binding.sensor.identity, choices)):
        case "certificate":
            await _certify_sensor(opened, binding)
        case "feed":
            await bind(opened, instrument, channel)
        case "table":
            await _load_corrections(opened, binding)
        case "unbind":
            change(opened, _rebound(opened, binding, None))


async def _certify_sensor(opened: OpenSession, old: Binding) -> None:
    def build(values: dict[str, Any]) -> Rig:
        sensor = Sensor(old.sensor.instrument, old.sensor.channel, **values)
        return _rebound(opened, old, replace(old, sensor=sensor))

    title = gettext("Certificate of {name}", name=old.sensor.identity)
    texts = rigs.show_settings(OF_A_SENSOR, old.sensor)
    change(opened, await ask(settings_dialog(title, OF_A_SENSOR, texts, build)))


async def certify(opened: OpenSession, quantity: Quantity) -> None:
    """A quantity that an instrument feeds can be typed too, and then has another certificate."""
    for binding in (b for b in rig_of(opened).bindings if quantity.name in b.quantities):
        sensor = binding.sensor.identity
        choices = [
            Choice(gettext("Of {sensor}, for what is taken from it", sensor=sensor), True),
            Choice(gettext("Of the values that are typed"), False),
        ]
        if await ask(
            Choose(gettext("Which certificate of {label}?", label=quantity.label), choices)
        ):
            await _certify_sensor(opened, binding)
            return
    await certify_typed(opened.whole, quantity)


async def _load_corrections(opened: OpenSession, old: Binding) -> None:
    path = await ask(ChooseFile(gettext("Table of corrections"), files_here(*TABLE_ENDINGS)))
    table = await read_with_answers(partial(read_corrections, path), {})
    unit = old.sensor.correction_unit if table.unit is None else table.unit
    if unit is None:
        raise InputError(
            gettext("{path} names no unit; put it in the headers, as correction [K]", path=path)
        )
    sensor = replace(old.sensor, correction=Correction(points=table.points), correction_unit=unit)
    change(opened, _rebound(opened, old, replace(old, sensor=sensor)))
    took = ngettext(
        "Took {n} correction in {unit}.",
        "Took {n} corrections in {unit}.",
        len(table.points),
        unit=symbol(unit),
    )
    say(joined(" ", [took, *table.notes]))


async def save(opened: OpenSession) -> None:
    sampler = opened.sampler
    suggestion = sampler.rig_name or opened.method.name
    path = await ask(Question(gettext("Save the rig as"), rigs.rig_path, suggestion=suggestion))
    if path.exists() and path.stem != sampler.rig_name:
        rigs.load_rig(path)
        title = gettext("Replace the rig {name}?", name=path.stem)
        await ask(Confirm(title, no=gettext("No"), yes=gettext("Yes")))
    rigs.save_rig(rig_of(opened), path)
    sampler.saved_as(path)
    say(gettext("Saved {what}", what=path))


async def load(opened: OpenSession) -> None:
    if not opened.sampler.rig_saved:
        await ask(
            Confirm(
                gettext("The rig is not saved"),
                no=pgettext("rig", "Keep it"),
                yes=gettext("Load another all the same"),
            )
        )
    choices = [Choice(path.stem, str(path)) for path in rigs.list_rigs()]
    explain = [gettext("Choose a saved rig, or type a rig file's name.")]
    opened.sampler.connect_saved(await ask(ChooseOrType(gettext("Rig"), choices, str, explain)))
