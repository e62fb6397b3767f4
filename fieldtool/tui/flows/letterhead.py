"""The laboratory's settings: what heads its reports, and its languages."""

from collections.abc import Mapping
from functools import partial

from fieldtool.messages import gettext
from fieldtool.methods.common import LABORATORY_SETTINGS
from fieldtool.model.typed_values import parse_value
from fieldtool.session.setup import laboratory
from fieldtool.tui.dialogs.choice import Choice, Choose, Decide
from fieldtool.tui.dialogs.fields import Field, Fields
from fieldtool.tui.flows import languages
from fieldtool.tui.flows.writing import write
from fieldtool.tui.host import ask, say
from fieldtool.tui.open_session import OpenSession

# In place of the picture's path, which is not kept.
_AS_SET = gettext("as it is set")


def _check_logo(path: str) -> None:
    if path != _AS_SET:
        laboratory.read_picture(path)


# Under the dialog's title, these need no "laboratory".
_LABELS = {"name": gettext("Name"), "address": gettext("Address")}
_FIELDS = (
    *(
        Field(
            key,
            _LABELS.get(key, quantity.label),
            quantity.help,
            check=partial(parse_value, quantity),
        )
        for key, quantity in LABORATORY_SETTINGS.items()
    ),
    Field(
        "logo", gettext("Logo"), gettext("The path of a PNG or JPEG picture."), check=_check_logo
    ),
)


def _save(texts: Mapping[str, str]) -> bool:
    changes = {field.name: texts.get(field.name, "") for field in _FIELDS}
    if changes["logo"] == _AS_SET:
        del changes["logo"]
    laboratory.change_settings(changes)
    return True


async def _set_letterhead() -> None:
    texts = laboratory.read_settings()
    if "logo" in texts:
        texts["logo"] = _AS_SET
    explain = [
        gettext("Each new session on this computer records these, and its reports print them.")
    ]
    await ask(Fields(gettext("Laboratory"), _FIELDS, texts, _save, explain))
    say(gettext("Saved the laboratory's settings"))


async def _choose_a_setting() -> None:
    screen = languages.SCREEN_LANGUAGES[laboratory.read_settings().get("language", "")]
    reports = languages.REPORT_LANGUAGES[languages.usual_report_language()]
    choices = [
        Choice(gettext("The laboratory's name, address and logo"), _set_letterhead),
        Choice(gettext("The screen's language"), languages.set_screen_language, screen),
        Choice(gettext("The reports' language"), languages.set_report_language, reports),
    ]
    change = await ask(Choose(gettext("Settings"), choices, languages.about_the_translation()))
    await change()


async def set_laboratory(opened: OpenSession | None = None) -> None:
    """In a session, the letterhead, which it then records. On the start screen, any setting."""
    if opened is None:
        await _choose_a_setting()
        return
    await _set_letterhead()
    if not opened.writable:
        return
    if opened.session.state.seal:
        choices = [
            Choice(gettext("Leave it as it is"), None),
            Choice(gettext("Record them in it too"), True),
        ]
        await ask(
            Decide(
                gettext("This session is sealed"), choices, [gettext("A change needs a new seal.")]
            )
        )
    await write(
        opened, partial(laboratory.adopt_settings, opened.session), gettext("The laboratory")
    )
    say(gettext("Saved the laboratory's settings, and recorded them in this session"))
