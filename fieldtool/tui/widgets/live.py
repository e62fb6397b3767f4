"""An instrument's present value, in a line."""

from typing import TYPE_CHECKING

from fieldtool.entry.units import with_unit
from fieldtool.tui.widgets.lines import Line

if TYPE_CHECKING:
    from fieldtool.instruments.acquisition import Live

_TRENDS = {"rising": "↑", "falling": "↓", "steady": "→"}
_WIDTH = 21


def live_line(live: "Live") -> Line:
    """The value, its trend and age, and `ready` or what is wrong in a word or two."""
    value = "" if live.value is None else with_unit(f"{live.value:.7g}", live.unit)
    state = (str(live.fault), "warning") if live.fault else ("ready", "ok")
    if live.flags and not live.fault:
        state = (live.flags[0].split()[0].replace("outside", "off table"), "warning")
    shown = f"{value} {_TRENDS[live.trend]}" if value else ""
    # A long fault's word takes the room of the value, which is then of no use.
    shown = f"{shown:>{_WIDTH - max(7, len(state[0]))}}" * (len(shown + state[0]) <= _WIDTH + 1)
    return [(shown, "accent"), (f"{min(live.age, 999):3.0f} s ", "faint"), state]
