"""The pages of one open session, and the actions that all of them have."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from fieldtool.entry.units import symbol
from fieldtool.errors import InputError
from fieldtool.model.quantity import Stage
from fieldtool.record.events import Event
from fieldtool.record.state import SESSION, Scope
from fieldtool.session.procedure import resuming_scope
from fieldtool.session.replay import Replay
from fieldtool.session.session import Session
from fieldtool.tui import audit, dialogs
from fieldtool.tui.bench import Bench
from fieldtool.tui.choosing import choose_file, sessions_here
from fieldtool.tui.desk import Desk
from fieldtool.tui.drawing.lines import Line
from fieldtool.tui.job import Job
from fieldtool.tui.page import Action, Page
from fieldtool.tui.pages.budget import BudgetPage
from fieldtool.tui.pages.finish import FinishPage
from fieldtool.tui.pages.guide import GuidePage
from fieldtool.tui.pages.log import LogPage
from fieldtool.tui.pages.run import RunPage
from fieldtool.tui.pages.runs import RunsPage
from fieldtool.tui.pages.setup import SetupPage
from fieldtool.tui.player import Player
from fieldtool.tui.prompt import Prompt
from fieldtool.tui.simulation import Simulation


class Workspace:
    """The run page stays open beneath the others, so that a half-typed value waits there."""

    def __init__(self, desk: Desk, session: Session) -> None:
        self.job = Job(desk, session)
        self.bench = Bench(self.job)
        self.simulation: Simulation | None = None
        self._desk, self._under = desk, desk.page
        self._player: Player | None = None
        self._shown: str | None = None
        self._run_page = RunPage(self)
        desk.open(self._run_page)
        if session.torn_notice:
            desk.say(f"Note: {session.torn_notice}", "warning")

    @classmethod
    def replaying(cls, desk: Desk, replay: Replay, *, live: bool = False) -> None:
        workspace = cls(desk, replay.session)
        workspace._player = Player(workspace.job, replay, workspace._show_event, live=live)
        workspace._player.go_to(len(replay.events) if live else 1)

    def _show_event(self, event: Event) -> None:
        job, state = self.job, self.job.session.state
        if "run" in event:
            job.scope = state.run_scopes[event["run"]]
        elif state.runs:
            job.scope = state.run_scopes[state.runs[-1]]
        else:
            job.scope = resuming_scope(job.session)
        self._run_page.cursor = event.get("name", self._run_page.cursor)

    def show_setup_if_needed(self) -> None:
        session, missing = self.job.session, self.job.procedure.run.missing
        needed = any(session.method.quantities[name].stage is Stage.SETUP for name in missing)
        if needed or not (session.state.runs or self.job.evaluation.results):
            self._show("Setup", SetupPage)

    def places(self) -> list[Action]:
        pages: list[tuple[str, Callable[[Workspace], Page], str]] = [
            ("Setup", SetupPage, "f2"),
            ("Runs", RunsPage, "f3"),
            ("Budget", BudgetPage, "f4"),
            *([("Instruments", _instruments_page, "f5")] if self.job.writable else []),
            ("Log", LogPage, "f6"),
            ("Finish", FinishPage, "f9"),
        ]
        return [Action(name, partial(self._show, name, make), key) for name, make, key in pages]

    def _show(self, name: str, make: Callable[["Workspace"], Page]) -> None:
        """A page's own key, pressed again, goes back to the run."""
        again = self._shown == name
        self.back_to_run(resume=self._shown == "Setup")
        if not again:
            self._shown = name
            self._desk.open(make(self))

    def back_to_run(self, *, resume: bool = False) -> None:
        over = self._desk.pages[self._desk.pages.index(self._run_page) + 1 :]
        if loss := next(filter(None, (page.unsaved() for page in over)), None):
            raise InputError(f"{loss} Enter saves it, and Esc drops it")
        self._desk.back(to=self._run_page)
        self._shown = None
        if resume and not self._run_page.editor.text:
            self._run_page.resume()

    def actions(self) -> list[Action]:
        job, method = self.job, self.job.session.method
        actions = self._player.actions() if self._player else []
        if job.writable:
            actions.append(Action("Add a note", partial(dialogs.note, job)))
            actions += (
                Action(
                    guide.title, partial(self._show, guide.title, partial(GuidePage, guide=guide))
                )
                for guide in method.guides
            )
            actions.append(Action(f"Another {method.point_label.lower()}", self._ask_point))
            actions.append(Action("Import a table", self._import))
        actions.append(Action("Compare with another session", self._choose_rival))
        if job.rival:
            actions.append(Action("Show the comparison", partial(self._compare, job.rival)))
        actions.append(Action("Write the report", partial(audit.write_report, job)))
        actions.append(Action("Verify the record", partial(audit.verify, job)))
        if units := method.results[0].other_units:
            options = [
                Action(symbol(unit), partial(setattr, job, "unit", unit))
                for unit in (method.results[0].unit, *units)
            ]
            ask = partial(self._desk.ask, Prompt("Show results in", options))
            actions.append(Action("Show results in another unit", ask))
        close = partial(self._desk.leave, partial(self._desk.back, to=self._under))
        return [*actions, Action("Close the session", close)]

    def _ask_point(self) -> None:
        session = self.job.session
        unlabelled = any(scope.point is None for scope in session.state.run_scopes.values())

        def start(label: str) -> None:
            self.back_to_run()
            self._run_page.start_point(None if unlabelled and not label.strip() else label)

        so_far = [f"So far: {', '.join(points)}"] if (points := session.state.points) else []
        if unlabelled:
            so_far.append("Enter alone returns to the runs that have no label.")
        self._desk.ask(
            Prompt(f"{session.method.point_label}: its label", on_text=start, explain=so_far)
        )

    def _import(self) -> None:
        from fieldtool.tui.pages.importing import choose_table

        point = self.job.scope.point
        choose_table(self, SESSION if point is None else Scope(point))

    def _choose_rival(self) -> None:
        session = self.job.session

        def load(path: Path) -> None:
            rival = Session.read(path)
            if rival.method is not session.method or rival.identity == session.identity:
                raise InputError(f"{path} is not another {session.method.name} session")
            self.job.rival = rival
            self._desk.say(f"The En against {path.name} now shows with the result")

        found = sessions_here(session.method.name, but=session.path)
        choose_file(self._desk, "Compare with", found, load)

    def _compare(self, rival: Session) -> None:
        from fieldtool.tui.pages.comparing import ComparePage

        self._desk.open(ComparePage(self._desk, [self.job.session.path, rival.path]))

    def banner(self, width: int) -> list[Line]:
        return self._player.banner(width) if self._player else []

    def tick(self) -> bool:
        finished = False
        if self.simulation and self.simulation.done and not self.simulation.announced:
            finished = self.simulation.announced = True
        return any([self.bench.tick(), bool(self._player and self._player.tick()), finished])

    def unsaved(self) -> str | None:
        if self.bench.stopwatch or self.bench.series:
            return "The stopwatch or a timed series is running."
        return None if self.bench.rig_saved else "The rig has changed. F5 has Save the rig."


def _instruments_page(workspace: Workspace) -> Page:
    # Imported late: a session with no instruments need not wait for pyserial.
    from fieldtool.tui.pages.instruments import InstrumentsPage

    return InstrumentsPage(workspace)
