"""Teach an instrument that no profile reads, and put it on the rig."""

from typing import Any

from fieldtool.errors import InputError
from fieldtool.instruments.learning import LESSON_SETTINGS, POLL_WARNING, Listener
from fieldtool.instruments.profiles import Profile
from fieldtool.instruments.rig import Instrument
from fieldtool.instruments.setting_parsers import show_command
from fieldtool.messages import gettext, recorded
from fieldtool.tui.dialogs.choice import Confirm
from fieldtool.tui.dialogs.display_values import DisplayValues
from fieldtool.tui.flows import rigs
from fieldtool.tui.flows.certificates import settings_dialog
from fieldtool.tui.host import ask, say
from fieldtool.tui.open_session import OpenSession


async def teach(opened: OpenSession, selected: Instrument | None) -> str:
    """Returns the name of the instrument. One that is already on the port takes the new profile."""
    rig, sampler = rigs.rig_of(opened), opened.sampler
    port = await rigs.choose_port(selected)
    old = next(iter(rig.by_port().get(port, ())), None)
    if old and old.profile.modbus:
        raise InputError(
            gettext(
                "{name} is Modbus on that port; set its register, as it has no lines", name=old.name
            )
        )
    texts, explain = {}, []
    if old:
        texts["poll"] = show_command(old.effective.poll)
        explain.append(
            gettext(
                "{name} will take the new profile, and keep its certificate."
                " If another instrument is on the port now, remove {name} first.",
                name=old.name,
            )
        )
    values = await ask(
        settings_dialog(gettext("Teach an instrument"), LESSON_SETTINGS, texts, dict, explain)
    )
    if poll := values.get("poll"):
        title = gettext("Send {command} to {port}?", command=show_command(poll), port=port)
        await ask(Confirm(title, [POLL_WARNING], no=gettext("No"), yes=gettext("Send it")))
    if old:
        # It holds the port.
        sampler.connect(rig.without(old))
    try:
        profile = await _learn(port, values)
    except BaseException:
        if old:
            sampler.connect(rig)
        raise
    taught = rig.with_taught(profile, port)
    rigs.change(opened, taught)
    say(
        gettext(
            "Saved the profile {name}: that layout only, in mode {mode}",
            name=profile.name,
            mode=recorded(profile.mode),
        )
    )
    return taught.by_port()[port][0].name


async def _learn(port: str, values: dict[str, Any]) -> Profile:
    with Listener(port, values.get("poll", ""), values.get("port_settings")) as listener:
        lesson = await ask(DisplayValues(values["name"], listener))
        return lesson.save(values["name"], listener.mode)
