"""Import a table from the screen, after a preview."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from fieldtool.entry.reading import UnknownColumnError
from fieldtool.errors import InputError, UnusualValueError
from fieldtool.record.state import Scope
from fieldtool.session import entering
from fieldtool.session.importing.plan import AlreadyImportedError, Plan, plan_import, stage_import
from fieldtool.session.procedure import resuming_scope
from fieldtool.text import counted
from fieldtool.tui.choosing import TABLE_ENDINGS, choose_file, files_here
from fieldtool.tui.page import Action
from fieldtool.tui.pages.reading import ReadingPage
from fieldtool.tui.prompt import Prompt

if TYPE_CHECKING:
    from fieldtool.tui.workspace import Workspace


def choose_table(workspace: "Workspace", scope: Scope) -> None:
    def chosen(path: Path) -> None:
        _Import(workspace, path, scope).preview()

    choose_file(workspace.job.desk, "Import", files_here(*TABLE_ENDINGS), chosen)


@dataclass(frozen=True)
class _Import:
    workspace: "Workspace"
    path: Path
    scope: Scope
    ignore: tuple[str, ...] = ()
    force: bool = False
    again: bool = False

    def _plan(self) -> Plan:
        session = self.workspace.job.session
        return plan_import(
            session,
            self.path,
            scope=self.scope,
            ignore=self.ignore,
            force=self.force,
            again=self.again,
        )

    def preview(self) -> None:
        session = self.workspace.job.session
        try:
            plan = self._plan()
            with session.trying(), entering.vetting(session, force=self.force):
                stage_import(session, plan)
        except UnknownColumnError as error:
            self._offer(
                error, "Skip that column", replace(self, ignore=(*self.ignore, error.column))
            )
        except UnusualValueError as error:
            self._offer(error, "Accept what is unusual", replace(self, force=True))
        except AlreadyImportedError as error:
            self._offer(error, "Import it again", replace(self, again=True))
        else:
            desk, title = (
                self.workspace.job.desk,
                f"Preview of {self.path.name}: nothing is saved yet",
            )
            go = Action(
                f"Import {counted(plan.count, 'value')}", partial(self._write, plan), "enter"
            )
            desk.open(
                ReadingPage(desk, title, plan.notes, go, table=plan.preview[len(plan.notes) :])
            )

    def _offer(self, error: InputError, label: str, changed: "_Import") -> None:
        options = [Action("Do not import", lambda: None), Action(label, changed.preview)]
        self.workspace.job.desk.ask(Prompt(self.path.name, options, explain=[str(error)]))

    def _write(self, previewed: Plan) -> None:
        job = self.workspace.job
        # A timed series may have added readings while the preview was open.
        plan = self._plan()
        if plan.preview != previewed.preview:
            raise InputError("the table or the session has changed since this preview; import anew")

        def done() -> None:
            job.scope = resuming_scope(job.session)
            self.workspace.back_to_run(resume=True)
            job.desk.say(f"Imported {counted(plan.count, 'value')} from {self.path.name}")

        job.write(partial(stage_import, job.session, plan), done, "The import")
