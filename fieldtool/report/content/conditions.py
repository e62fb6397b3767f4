"""The conditions that results hold for, and those under which they were measured."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from fieldtool.entry.lists import all_of
from fieldtool.entry.units import symbol, with_unit
from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.messages import gettext, joined, listed
from fieldtool.model.method import Method
from fieldtool.model.outcome import Result, Run
from fieldtool.model.quantity import Quantity
from fieldtool.record.events import Event
from fieldtool.report import wording
from fieldtool.report.content.document import NOT_STATED
from fieldtool.session.entries.as_typed import as_typed

_LONGEST_LIST = 1500  # characters


class Condition(NamedTuple):
    # Of its quantity or step, if it has one.
    name: str
    label: str
    lowest: float
    highest: float
    unit: str
    # Where that was in another unit.
    typed: str = ""

    def __str__(self) -> str:
        own = with_unit(extent(f"{self.lowest:.7g}", f"{self.highest:.7g}"), self.unit)
        return joined(
            " ", [self.label, wording.with_remark(self.typed, own) if self.typed else own]
        )


def extent(first: str, last: str) -> str:
    return first if first == last else gettext("{first} to {last}", first=first, last=last)


def reference_conditions(method: Method, result: Result) -> list[Condition]:
    if (reference := method.reference_conditions) is None:
        return []
    return [
        *(_over(method, name, [result.latest]) for name in reference.chosen),
        *(Condition("", label, value, value, unit) for label, value, unit in reference.fixed),
    ]


def particulars(evaluation: Evaluation) -> dict[str, str]:
    """By label, what the results are of, such as the ion; and where, if that differs."""
    counted = {run.facts.scope: run for r in evaluation.results for run in evaluation.counted(r)}
    found: dict[str, dict[str, list[Run]]] = {}
    for run in counted.values():
        for label, words in evaluation.method.presentation.particulars(run).items():
            found.setdefault(label, {}).setdefault(words, []).append(run)
    return {label: _placed(values) for label, values in found.items()}


def _placed(values: Mapping[str, Sequence[Run]]) -> str:
    """Each value with its points; or with its runs, where a point has several values."""
    if len(values) == 1:
        return next(iter(values))
    points = {
        words: list(dict.fromkeys(run.point or wording.NO_POINT for run in runs))
        for words, runs in values.items()
    }
    every = [point for each in points.values() for point in each]
    is_by_point = len(every) == len(set(every))
    placed = []
    for words, runs in values.items():
        numbers = [run.number for run in runs if run.number]
        if is_by_point or len(numbers) < len(runs):
            place = listed(points[words])
        else:
            place = wording.runs_words(numbers)
        placed.append(wording.with_remark(words or NOT_STATED, place))
    whole = joined("; ", placed)
    if len(whole) > _LONGEST_LIST:
        return gettext("{count} different ones, which the annex lists", count=len(values))
    return whole


def point_conditions(evaluation: Evaluation, result: Result) -> Iterator[Condition]:
    """What one result holds for, such as a meter's flow or a nozzle's throat: the runs' mean."""
    method, runs = evaluation.method, evaluation.counted(result)
    for name in method.presentation.holds_for.get(result.name, ()):
        if all(name in run.used for run in runs):
            yield _over(method, name, runs)
        elif values := [run.values[name] for run in runs if name in run.values]:
            yield _computed(method, name, [fmean(values)])


def measuring_conditions(method: Method, runs: Sequence[Run]) -> Iterator[Condition]:
    runs = [run for run in runs if not run.void]
    for name in method.presentation.conditions:
        read = [run for run in runs if name in run.used or run.facts.has(name)]
        computed = [run.values[name] for run in runs if name in run.values]
        if len(computed) > len(read):
            yield _computed(method, name, computed)
        elif read:
            yield _over(method, name, read)


def _computed(method: Method, name: str, values: Sequence[float]) -> Condition:
    """To the digits that the step is shown with."""
    step = next(step for step in method.steps if step.name == name)
    lowest, highest = float(step.show(min(values))), float(step.show(max(values)))
    return Condition(name, method.presentation.full_name(step), lowest, highest, step.unit)


def _over(method: Method, name: str, runs: Sequence[Run]) -> Condition:
    quantity = method.quantities[name]
    values = [run.facts.value(quantity.name) for run in runs]
    entries = dict.fromkeys(entry for run in runs for entry in run.facts.readings(quantity.name))
    readings = sorted((entry.current for entry in entries), key=lambda each: each["value"])
    by_unit: dict[str, list[str]] = {}
    for digits, unit in (as_typed(quantity, reading) for reading in readings):
        by_unit.setdefault(unit, []).append(digits)
    typed = [joined(" ", [extent(each[0], each[-1]), unit]) for unit, each in by_unit.items()]
    converted = by_unit.keys() - {symbol(quantity.unit or "")}
    words = all_of(typed) if converted else ""
    label = method.presentation.full_name(quantity)
    return Condition(name, label, min(values), max(values), quantity.unit or "", words)


def typed_otherwise(quantity: Quantity, reading: Event) -> str:
    """A reading as it was typed, unless that was in the quantity's own unit."""
    digits, unit = as_typed(quantity, reading)
    return "" if unit == symbol(quantity.unit or "") else joined(" ", [digits, unit])
