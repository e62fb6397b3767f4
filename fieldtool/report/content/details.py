"""Who and what a report is about, and when, as the session recorded it."""

from datetime import date, datetime

from fieldtool.messages import gettext, joined
from fieldtool.methods.common import CALIBRATION_DATE, DETAILS
from fieldtool.model.typed_values import show
from fieldtool.record.state import MEASUREMENT_DATE, SESSION, State
from fieldtool.report import wording
from fieldtool.report.content.document import Letterhead
from fieldtool.session.setup.laboratory import find_logo
from fieldtool.version import VERSION

NO_LOGO = gettext("the session's logo is not on this computer, so the report has none")
SIGNATORIES = (gettext("Measured by"), gettext("Authorised by"))
QUANTITIES = {quantity.name: quantity for quantity in (*DETAILS, CALIBRATION_DATE)}


def statements(state: State, name: str) -> list[str]:
    """A detail may have been given for the whole session, or for each point or run."""
    found = []
    for scope in state.scopes:
        for entry in state.standing(scope, "reading", name):
            value = entry.current["value"]
            if name in QUANTITIES:
                value = show(QUANTITIES[name], value)
            found.append(value if scope == SESSION else wording.with_remark(value, str(scope)))
    return found


def stated(state: State, name: str) -> str:
    found = statements(state, name)
    # A user's own text stays plain, and so has no language.
    return found[0] if len(found) == 1 else joined("; ", found)


def issued_with(day: date) -> str:
    return gettext("{day}, with fieldtool {version}", day=day, version=VERSION)


def days_measured(state: State) -> tuple[date, date]:
    """The first and the last."""
    if state.standing(SESSION, "reading", MEASUREMENT_DATE) or not state.run_readings:
        return state.measured_on, state.measured_on
    days = {event["time"].date() for event in state.run_readings}
    return min(days), max(days)


def day_of_issue(state: State) -> date:
    """The seal's, so that a sealed session's report is the same whenever it is written."""
    day: date = (state.seal["time"] if state.seal else datetime.now().astimezone()).date()
    return day


def operators(state: State) -> list[str]:
    """Whoever reviews and seals need not have measured."""
    return list(dict.fromkeys(event["operator"] for event in (state.start, *state.changes)))


def logo_digest(state: State) -> str:
    named = state.standing(SESSION, "reading", "laboratory")
    return str(named[-1].current.get("logo", "")) if named else ""


def lacks_logo(state: State) -> bool:
    """Whether the session names a logo that this computer does not have."""
    return bool(digest := logo_digest(state)) and find_logo(digest) is None


def letterhead(state: State) -> Letterhead | None:
    name = stated(state, "laboratory")
    lines = [*statements(state, "laboratory_address"), *statements(state, "accreditation")]
    return Letterhead(name, lines, find_logo(logo_digest(state))) if name or lines else None
