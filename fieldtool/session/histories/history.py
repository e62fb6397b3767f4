"""The history of whatever some words find in a folder, with any tables of earlier years."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from fieldtool.messages import gettext
from fieldtool.methods import COMPARISON, NAMES
from fieldtool.session.audit.catalogue import catalogue
from fieldtool.session.histories.certificates import Due, falling_due
from fieldtool.session.histories.charts import (
    ControlChart,
    DriftAdvice,
    control_charts,
    drift_advice,
)
from fieldtool.session.histories.register import Filed, counted_once
from fieldtool.text import first_of

if TYPE_CHECKING:
    from fieldtool.session.histories.earlier_values import EarlierValues

_FILES_NAMED = 5


@dataclass(frozen=True)
class History:
    charts: Sequence[ControlChart]
    advice: Sequence[DriftAdvice]
    due: Sequence[Due]
    # Each file that is damaged, foreign or a rival of another, with the cause as a sentence.
    passed_over: Mapping[Path, str]
    notes: Sequence[str]
    baseline: date | None
    today: date
    tables: Sequence[Path] = ()


def found_by(files: Sequence[Filed], words: Sequence[str], filters: Mapping[str, str]) -> set[Path]:
    """As the catalogue finds them."""
    summaries = catalogue(each.summary for each in files)
    return {each.path for each in summaries if each.matches(words, filters)}


def history_of(
    files: Sequence[Filed],
    wanted: Collection[Path],
    today: date,
    *,
    item: tuple[str, ...] | None = None,
    tables: Sequence["EarlierValues"] = (),
    baseline: date | None = None,
) -> History:
    """Of the `wanted` among a folder's files; and only of one `item`, if its key is given."""
    found = [each for each in files if each.path in wanted]
    # Among all the files, since a later revision may name another item.
    counted, rivals = counted_once(files)
    passed_over = dict(_unusable(files))
    for path, other in rivals.items():
        if path in wanted or other in wanted:
            passed_over[path] = gettext(
                "{path} is another form of {other}, which was sealed later", path=path, other=other
            )
    sealed = [each for path in counted if path in wanted for each in counted[path].observations]
    notes = list(_not_followed(found, [each.source for each in sealed if not each.subject.item]))
    notes += _not_split(found, files)
    sealed = [
        each for each in sealed if each.subject.item and item in (None, each.subject.item_key)
    ]
    observations = list(sealed)
    for table in tables:
        rows, remarks = table.joined_to(sealed)
        observations += rows
        notes += remarks
    charts = control_charts(observations, baseline)
    due = falling_due((use for each in found for use in each.certificates), today)
    advice, paths = drift_advice(charts, today), [table.path for table in tables]
    return History(charts, advice, due, passed_over, notes, baseline, today, paths)


def _unusable(files: Sequence[Filed]) -> Iterator[tuple[Path, str]]:
    """Whatever the words are, since nothing shows what such a file was about."""
    for path, summary, *_ in files:
        if summary is None:
            yield path, gettext("{path} is not a session", path=path)
        elif summary.fault:
            yield path, summary.fault
        elif summary.method not in (*NAMES, COMPARISON):
            yield (
                path,
                gettext(
                    "{path} is of a method that this fieldtool lacks: {method}",
                    path=path,
                    method=summary.method,
                ),
            )


def _not_split(found: Sequence[Filed], files: Sequence[Filed]) -> Iterator[str]:
    at_hand = {each.summary.identity for each in files if each.summary}
    benches = [
        str(each.path)
        for each in found
        if each.is_a_sealed_bench and each.summary and at_hand.isdisjoint(each.summary.meters)
    ]
    if benches:
        yield gettext(
            "A bench counts through its meters' own sessions. Not split here: {files}.",
            files=first_of(benches, _FILES_NAMED),
        )


def _not_followed(found: Sequence[Filed], unnamed: Sequence[str]) -> Iterator[str]:
    drafts = [
        str(each.path)
        for each in found
        if each.summary and each.summary.method in NAMES and not each.summary.fault
        if not (each.sealed or each.is_a_sealed_bench)
    ]
    if drafts:
        yield gettext(
            "A session counts once it is sealed. Not sealed: {files}.",
            files=first_of(drafts, _FILES_NAMED),
        )
    if unnamed:
        files = first_of(list(dict.fromkeys(unnamed)), _FILES_NAMED)
        yield gettext(
            "A result is followed only if its item is named, and none is in {files}.", files=files
        )
