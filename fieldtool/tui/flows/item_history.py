"""Ask whose history is to be shown, from which folder and tables, and against which baseline."""

from collections.abc import Sequence
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from fieldtool.entry.dates import parse_date
from fieldtool.errors import InputError
from fieldtool.messages import gettext, listed, ngettext, recorded, shown
from fieldtool.record.reader import toml_files
from fieldtool.session.histories.charts import ControlChart
from fieldtool.session.histories.earlier_values import EarlierValues, read_earlier_values
from fieldtool.session.histories.history import History, history_of
from fieldtool.session.histories.register import Filed, read_filed
from fieldtool.tui.dialogs.choice import Choice, Filter
from fieldtool.tui.dialogs.dialog import Question
from fieldtool.tui.dialogs.file import TABLE_ENDINGS, ChooseFile, files_here, typed_path
from fieldtool.tui.flows.table_questions import read_with_answers
from fieldtool.tui.host import ask

_ANOTHER_FOLDER, _A_TABLE = "folder", "table"


class Enquiry(NamedTuple):
    files: Sequence[Filed] = ()
    wanted: frozenset[Path] = frozenset()
    # One item's key. A session may hold several, as it may nozzles.
    item: tuple[str, ...] | None = None
    tables: Sequence[EarlierValues] = ()
    baseline: date | None = None

    def history(self) -> History:
        today = datetime.now().astimezone().date()
        return history_of(
            self.files,
            self.wanted,
            today,
            item=self.item,
            tables=self.tables,
            baseline=self.baseline,
        )


async def choose_item() -> Enquiry:
    """Among the sessions here, or in and under a folder that is then asked for."""
    paths = sorted(files_here(".toml"))
    while True:
        files = [*map(read_filed, paths)]
        whole = Enquiry(files, frozenset(each.path for each in files)).history()
        by_item: dict[tuple[str, ...], list[ControlChart]] = {}
        for chart in sorted(whole.charts, key=lambda chart: -len(chart.values)):
            by_item.setdefault(chart.subject.item_key, []).append(chart)
        choices: list[Choice[Enquiry | str]] = [_choice(files, each) for each in by_item.values()]
        choices += [
            Choice(gettext("Another folder, with all under it"), _ANOTHER_FOLDER),
            Choice(gettext("A table alone"), _A_TABLE),
        ]
        explain = (
            [] if by_item else [gettext("This folder has no sealed session that names its item.")]
        )
        answer: Enquiry | str = await ask(
            Filter(gettext("History of"), choices, [*explain, *whole.notes])
        )
        if isinstance(answer, Enquiry):
            return answer
        if answer == _A_TABLE:
            return await with_table(Enquiry())
        paths = toml_files(
            await ask(Question(gettext("Folder of sealed sessions"), _existing_folder))
        )


def _existing_folder(typed: str) -> Path:
    if not (folder := typed_path(typed)).is_dir():
        raise InputError(gettext("there is no folder {folder}", folder=folder))
    return folder


def _choice(files: Sequence[Filed], charts: Sequence[ControlChart]) -> Choice[Enquiry | str]:
    subject = charts[0].subject
    paths = frozenset(Path(each.observation.source) for chart in charts for each in chart.values)
    sessions = ngettext("{n} session", "{n} sessions", len(paths))
    remarks = [sessions, subject.settings, recorded(subject.origin or "")]
    if any(chart.values[-1].is_out for chart in charts):
        remarks.insert(0, gettext("OUT OF LINE"))
    enquiry = Enquiry(files, paths, subject.item_key)
    return Choice(subject.item, enquiry, listed(remarks))


async def with_table(enquiry: Enquiry) -> Enquiry:
    explain = [gettext("It has the columns date and value, and perhaps point, and u or U.")]
    path = await ask(
        ChooseFile(gettext("Table of earlier values"), files_here(*TABLE_ENDINGS), explain)
    )
    table = await read_with_answers(partial(read_earlier_values, path), {})
    return enquiry._replace(tables=[*(each for each in enquiry.tables if each.path != path), table])


async def with_baseline(enquiry: Enquiry) -> Enquiry:
    def dated(typed: str) -> Enquiry:
        return enquiry._replace(baseline=parse_date(typed) if typed else None)

    explain = [gettext("Its last day. With none, each value is held against all those before it.")]
    present = shown(enquiry.baseline) if enquiry.baseline else ""
    return await ask(Question(gettext("Baseline"), dated, explain, present))
