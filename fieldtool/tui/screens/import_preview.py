"""Import a table, after a preview."""

from functools import partial
from typing import Any, ClassVar

from textual.binding import Binding, BindingType

from fieldtool.errors import InputError, UnknownColumnError, UnusualValueError
from fieldtool.record.state import Scope
from fieldtool.session import entering
from fieldtool.session.importing.plan import AlreadyImportedError, plan_import, stage_import
from fieldtool.session.procedure import resuming_scope
from fieldtool.text import counted
from fieldtool.tui.dialogs.choice import Confirm
from fieldtool.tui.dialogs.file import TABLE_ENDINGS, ChooseFile, files_here
from fieldtool.tui.flows.writing import OnDoubt, write
from fieldtool.tui.host import ask, host, say
from fieldtool.tui.open_session import OpenSession
from fieldtool.tui.screens.frame import FramedScreen, TextScreen


class ImportPreview(TextScreen):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "accept", "Import")]

    def action_accept(self) -> None:
        self.dismiss(True)


async def import_table(opened: OpenSession, over: FramedScreen) -> None:
    path = await ask(ChooseFile("Import", files_here(*TABLE_ENDINGS)))
    session, scope = opened.session, Scope(opened.scope.point)
    options: dict[str, Any] = {"scope": scope, "ignore": (), "force": False}
    while True:
        try:
            plan = plan_import(session, path, **options)
            with session.trying(), entering.vetting(session, force=options["force"]):
                stage_import(session, plan)
            break
        except UnknownColumnError as error:
            options["ignore"] += (error.column,)
            objection, cure = str(error), "Skip that column"
        except UnusualValueError as error:
            options["force"], objection, cure = True, str(error), "Accept what is unusual"
        except AlreadyImportedError as error:
            options["again"], objection, cure = True, str(error), "Import it again"
        await ask(Confirm(path.name, [objection], no="Do not import", yes=cure))
    values = counted(plan.count, "value")
    title = f"Preview of {values} from {path.name}: nothing is saved yet"
    await ask(ImportPreview(title, plan.notes, over, plan.preview[len(plan.notes) :]))
    # A timed series may have added readings while the preview was open.
    previewed, plan = plan, plan_import(session, path, **options)
    if plan.preview != previewed.preview:
        raise InputError("the table or the session has changed since this preview; import anew")
    await write(opened, partial(stage_import, session, plan), "The import", OnDoubt.WARN)
    opened.scope = resuming_scope(session)
    host().show("run", resume=True)
    say(f"Imported {values} from {path.name}")
