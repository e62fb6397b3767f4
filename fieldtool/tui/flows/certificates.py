"""Certificates, in one form: for a typed quantity, and for an instrument's sensor."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

from fieldtool.entry.units import symbol
from fieldtool.errors import InputError
from fieldtool.instruments.rig import SENSOR_SETTINGS, Setting, parse_settings
from fieldtool.messages import gettext, joined, listed
from fieldtool.model.certificate import CERTIFICATE_PARTS, completed
from fieldtool.model.quantity import Quantity
from fieldtool.record.events import Draft
from fieldtool.report import uncertainty_wording
from fieldtool.session.entries.drafts import certificate_draft, sensor_draft, uncertainty_draft
from fieldtool.tui.dialogs.fields import Field, Fields
from fieldtool.tui.flows.readings import enter
from fieldtool.tui.host import ask, say
from fieldtool.tui.labels import stated
from fieldtool.tui.open_session import OpenSession
from fieldtool.uncertainty.sources import Uncertainty

T = TypeVar("T")
_ON_PAPER = (
    *(setting for setting in SENSOR_SETTINGS if setting.name in CERTIFICATE_PARTS),
    Setting("serial", gettext("Serial number"), gettext("Of the instrument, as on its plate.")),
)
_UNCERTAINTY = tuple(s for s in SENSOR_SETTINGS if s.name.startswith("uncertainty"))
# Both forms begin alike.
OF_A_SENSOR = tuple(dict.fromkeys((*_UNCERTAINTY, *_ON_PAPER[:-1], *SENSOR_SETTINGS)))
_OF_A_TYPED_QUANTITY = (
    *_UNCERTAINTY,
    *_ON_PAPER,
    Setting(
        "sensor",
        gettext("Shared sensor"),
        gettext("Quantities given the same sensor's name share one error."),
    ),
)


def settings_dialog(
    title: str,
    settings: Sequence[Setting],
    texts: Mapping[str, str],
    build: Callable[[dict[str, Any]], T],
    explain: Sequence[str] = (),
) -> Fields[T]:
    """`build` is given the parsed values, and may raise InputError."""
    fields = [
        Field(s.name, s.label, joined(" ", [s.help, listed(s.choices)]), s.default, s.read)
        for s in settings
    ]
    return Fields(
        title, fields, texts, lambda typed: build(parse_settings(settings, typed)), explain
    )


def _drafts(
    opened: OpenSession, quantity: Quantity, values: Mapping[str, Any], force: bool
) -> list[Draft]:
    drafts = []
    if "uncertainty" in values:
        given: Uncertainty = values["uncertainty"]
        unit = "%" if given.relative else symbol(values.get("uncertainty_unit", ""))
        table = given.to_table()
        parts = {given.form: f"{given.amount!r} {unit}"}
        parts |= {part: str(table[part]) for part in ("k", "distribution", "dof") if part in table}
        drafts.append(uncertainty_draft(quantity, parts, force=force))
    elif "uncertainty_unit" in values:
        raise InputError(gettext("the uncertainty has a unit, but no figure"))
    paper = {setting.name: str(values.get(setting.name, "")) for setting in _ON_PAPER}
    if completed({}, paper) != opened.procedure.run.facts.certificate(quantity.name):
        drafts.append(certificate_draft(quantity, paper))
    if "sensor" in values:
        drafts.append(sensor_draft(opened.method, quantity, values["sensor"]))
    return drafts


async def certify_typed(opened: OpenSession, quantity: Quantity) -> None:
    facts = opened.procedure.run.facts

    def checked(values: dict[str, Any]) -> dict[str, Any]:
        _drafts(opened, quantity, values, force=True)
        return values

    sentences = [
        gettext("Now: {state}.", state=uncertainty_wording.uncertainty_in_force(facts, quantity))
    ]
    if quantity.unit:
        sentences.append(
            gettext("With no unit, a figure is in {unit}.", unit=symbol(quantity.unit))
        )
    explain = [joined(" ", sentences)]
    title = gettext("Certificate of {name}", name=quantity.label)
    texts = facts.certificate(quantity.name)
    values = await ask(settings_dialog(title, _OF_A_TYPED_QUANTITY, texts, checked, explain))
    drafts = _drafts(opened, quantity, values, force=True)
    if not drafts:
        return
    await enter(opened, opened.procedure, opened.scope, partial(_drafts, opened, quantity, values))
    saved = joined("; ", (stated(opened.method, draft) for draft in drafts))
    what = joined(" ", [quantity.label, saved])
    if any("uncertainty" in entry.current for entry in facts.readings(quantity.name)):
        say(
            gettext(
                "Saved {what}, for typed values; a reading that came with its own keeps that",
                what=what,
            )
        )
    else:
        say(gettext("Saved {what}", what=what))
