"""The instruments page: each instrument's state, its channels, and its raw traffic."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from fieldtool.instruments.profiles import Channel
from fieldtool.instruments.rig import Binding, Instrument
from fieldtool.tui import panels
from fieldtool.tui.drawing.lines import Line, box, fit, text, wrap
from fieldtool.tui.page import Action
from fieldtool.tui.pages.listing import ListPage
from fieldtool.tui.prompt import Prompt
from fieldtool.tui.rigging import Rigging

if TYPE_CHECKING:
    from fieldtool.instruments.acquisition import Live
    from fieldtool.tui.workspace import Workspace


class InstrumentsPage(ListPage):
    def __init__(self, workspace: "Workspace") -> None:
        super().__init__(workspace)
        self._rigging = Rigging(workspace)

    def _items(self) -> list[tuple[Instrument, Channel | None]]:
        instruments = self._rigging.rig.instruments
        return [(each, channel) for each in instruments for channel in (None, *each.channels)]

    def count(self) -> int:
        return len(self._items())

    def help(self) -> Sequence[str]:
        return (
            "# Instruments",
            "F8 adds one: choose its port and its profile. Its replies then show under Traffic.",
            "Enter on a channel binds it to a quantity, and asks for its certificate. The"
            " correction is applied to each reading taken, and the uncertainty joins the budget.",
            "F12 saves all this as a rig, which each new session then offers.",
            "Only commands that read are ever sent. No profile has been tried on real hardware.",
        )

    def own_actions(self) -> list[Action]:
        rigging, items = self._rigging, self._items()
        actions = [
            Action("Add", rigging.add_instrument, "f8"),
            Action("Load rig", rigging.load, "f7"),
        ]
        if not items:
            return actions
        instrument, channel = items[self.index]
        actions.append(Action("Save rig", rigging.save, "f12"))
        if channel is None:
            edit = Action("Settings", partial(rigging.edit_instrument, instrument), "enter")
            return [
                edit,
                *actions,
                Action("Remove", partial(rigging.remove_instrument, instrument), "delete"),
            ]
        choose = partial(rigging.choose_quantity, instrument, channel)
        binding = rigging.binding(instrument, channel)
        if binding is None:
            return [Action("Bind", choose, "enter"), *actions]
        options = [
            Action("Certificate, correction and stability", partial(rigging.edit_sensor, binding)),
            Action("Feed another quantity too", choose),
            Action("Take the corrections from a table", partial(rigging.load_corrections, binding)),
            Action("Unbind", partial(rigging.rebind, binding, None)),
        ]
        return [
            Action(
                "Change", partial(self.desk.ask, Prompt(binding.sensor.identity, options)), "enter"
            ),
            *actions,
        ]

    def _live(self, binding: Binding | None) -> "Live | None":
        quantities = self.job.session.method.quantities
        fed = (
            [quantities[name] for name in binding.quantities if name in quantities]
            if binding
            else []
        )
        return self.bench.live(fed[0]) if fed else None

    def item_line(self, index: int, width: int) -> Line:
        instrument, channel = self._items()[index]
        if channel is None:
            assert self.bench.station is not None
            state = self.bench.station.status(instrument.name).state
            port = "a simulator" if instrument.simulated else instrument.port
            return [
                *fit(text(instrument.name, "value"), 16),
                *fit(text(f" {instrument.profile.name} on {port}", "faint"), min(60, width - 32)),
                (f" {state}", "ok" if state == "connected" else "warning"),
            ]
        binding = self._rigging.binding(instrument, channel)
        fed = (
            f"→ {', '.join(binding.quantities)}" if binding and binding.quantities else "not bound"
        )
        live = self._live(binding)
        line = [
            *fit(text(f"  {channel.name}"), 16),
            *fit(text(f" {fed}", "note" if live else "faint"), min(41, width - 51)),
        ]
        return line + (panels.live_line(live) if live else [])

    def _trouble(self, instrument: Instrument, channel: Channel | None) -> str:
        assert self.bench.station is not None
        status = self.bench.station.status(instrument.name)
        live = channel and self._live(self._rigging.binding(instrument, channel))
        if live and (live.reason or live.flags):
            return "; ".join(filter(None, (live.reason, *live.flags)))
        return "" if status.state == "connected" else status.message

    def body(self, width: int, height: int) -> list[Line]:
        bench, items = self.bench, self._items()
        if not (items and bench.station):
            words = "No instruments yet, so values are typed. F8 adds one; F7 loads a rig."
            return box("Instruments", wrap(words, width - 4, "faint"), width, height, edge="focus")
        top = min(len(items) + 2, height * 3 // 5)
        title = f"Instruments · {bench.rig_name or 'rig'}{'' if bench.rig_saved else ', not saved'}"
        rows = self.item_lines(width - 4, top - 2)
        instrument, channel = items[self.index]
        trouble = self._trouble(instrument, channel)
        lines = wrap(trouble, width - 4, "warning") if trouble else []
        room = max(1, height - top - 2 - len(lines))
        for line in bench.station.traffic(instrument.name)[-room:]:
            sent = line.direction == "sent"
            lines.append(
                [
                    (f"{line.time:%H:%M:%S} {'→' if sent else '←'} ", "faint"),
                    (line.text, "faint" if sent else ""),
                ]
            )
        listing = box(title, rows, width, top, corner=self.scroll.sign, edge="focus")
        return listing + box(f"Traffic of {instrument.name}", lines, width, height - top)
