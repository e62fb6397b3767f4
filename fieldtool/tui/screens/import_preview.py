"""Import a table, after a preview."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual.binding import Binding, BindingType

from fieldtool.entry.tables.choices import NO_CHOICES, Choices
from fieldtool.errors import InputError, UnusualValueError
from fieldtool.messages import gettext, joined, ngettext, pgettext
from fieldtool.record.state import Scope
from fieldtool.session.tables.plan import (
    AlreadyImportedError,
    MinutesError,
    Plan,
    plan_import,
    stage_import,
    vet_import,
)
from fieldtool.session.tables.previews import preview_lines
from fieldtool.tui.dialogs.choice import Choice, Choose, Confirm
from fieldtool.tui.dialogs.file import TABLE_ENDINGS, ChooseFile, files_here
from fieldtool.tui.flows.table_questions import read_with_answers, with_column, with_header
from fieldtool.tui.flows.writing import write
from fieldtool.tui.host import DeclinedError, ask, guarded, host, say
from fieldtool.tui.language import on_screen
from fieldtool.tui.open_session import OpenSession
from fieldtool.tui.screens.frame import FramedScreen, TextScreen, as_heading

# The box, its padding and its scrollbar.
_MARGINS = 7
_NO = gettext("Do not import")


class ImportPreview(TextScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "answer('import')", pgettext("key", "Import")),
        Binding("c", "answer('columns')", pgettext("key", "Columns")),
        Binding("h", "answer('header')", pgettext("key", "Header row")),
        Binding("f1", "help", pgettext("key", "Help")),
    ]

    def action_answer(self, answer: str) -> None:
        self.dismiss(answer)


async def import_table(opened: OpenSession, over: FramedScreen) -> None:
    path = await ask(ChooseFile(gettext("Import"), files_here(*TABLE_ENDINGS)))
    session = opened.session
    plan, options = await _settled(opened, path, NO_CHOICES)
    while (answer := await ask(_preview(plan, over))) != "import":
        # A change that is given up, or makes no table, leaves the preview as it was.
        with guarded(), suppress(DeclinedError):
            if answer == "header":
                choices = await with_header(options["choices"])
            else:
                choices = await _with_a_column(opened, plan, options["choices"])
            plan, options = await _settled(opened, path, choices)
    # A timed series may have added readings while the preview was open.
    previewed, plan = plan, plan_import(session, path, **options)
    if plan.preview != previewed.preview:
        raise InputError(
            gettext("the table or the session has changed since this preview; import anew")
        )
    await write(opened, partial(stage_import, session, plan), gettext("The import"))
    opened.look_at(None)
    host().show("run", resume=True)
    say(
        ngettext(
            "Imported {n} value from {file}",
            "Imported {n} values from {file}",
            plan.count,
            file=path.name,
        )
    )


def _preview(plan: Plan, over: FramedScreen) -> ImportPreview:
    title = ngettext(
        "Preview of {n} value from {file}: nothing is saved yet",
        "Preview of {n} values from {file}: nothing is saved yet",
        plan.count,
        file=plan.file,
    )
    warnings = [
        as_heading(gettext("Warning: {warning}.", warning=warning)) for warning in plan.warnings
    ]
    notes = [*warnings, *plan.notes]
    table = preview_lines(
        plan.placed, plan.remarks, labels=True, word=on_screen, width=host().size.width - _MARGINS
    )
    return ImportPreview(title, notes, over, table)


async def _with_a_column(opened: OpenSession, plan: Plan, choices: Choices) -> Choices:
    labels = _labels(opened)
    columns = [
        Choice(
            each.called,
            each.called,
            labels.get(each.key, each.key) if each.key else gettext("not read"),
        )
        for each in plan.columns
    ]
    column = await ask(Choose(gettext("Which column?"), columns))
    return await with_column(choices, column, plan.known, labels)


def _labels(opened: OpenSession) -> dict[str, str]:
    labels = {"run": gettext("Run"), "point": opened.method.point_label, "remark": gettext("Note")}
    return labels | {name: quantity.label for name, quantity in opened.method.quantities.items()}


async def _settled(
    opened: OpenSession, path: Path, choices: Choices
) -> tuple[Plan, dict[str, Any]]:
    """The plan once every question is answered, and the options that give it."""
    options: dict[str, Any] = {"point_in_hand": opened.scope.point, "force": False}
    options["choices"] = choices
    plan = await _planned(opened, path, options)
    if plan.logger_warning and await _is_one_run(plan):
        run = max(opened.session.state.runs, default=0) + 1
        options["scope"] = Scope(run=run)
        for column in plan.columns:
            if column.key == "run":
                options["choices"] = options["choices"].reading(column.called, None)
        plan = await _planned(opened, path, options)
    return plan, options


async def _planned(opened: OpenSession, path: Path, options: dict[str, Any]) -> Plan:
    """Each answer joins the `options`."""
    session, labels = opened.session, _labels(opened)
    while True:
        try:
            plan = await read_with_answers(partial(plan_import, session, path), options, labels)
            vet_import(session, plan, force=options["force"])
        except MinutesError as error:
            ways = [
                Choice(gettext("Minutes and seconds"), "minutes"),
                Choice(gettext("Hours and minutes"), "force"),
            ]
            options[await ask(Choose(path.name, ways, [str(error)]))] = True
        except UnusualValueError as error:
            await ask(
                Confirm(path.name, [str(error)], no=_NO, yes=gettext("Accept what is unusual"))
            )
            options["force"] = True
        except AlreadyImportedError as error:
            await ask(Confirm(path.name, [str(error)], no=_NO, yes=gettext("Import it again")))
            options["again"] = True
        else:
            return plan


async def _is_one_run(plan: Plan) -> bool:
    ways = [
        Choice[bool](_NO, None),
        Choice(gettext("They are the readings of one run"), True),
        Choice(ngettext("They are {n} run", "They are {n} runs", plan.runs), False),
    ]
    return await ask(
        Choose(gettext("Is it a logger's file?"), ways, [joined("", [plan.logger_warning, "."])])
    )
