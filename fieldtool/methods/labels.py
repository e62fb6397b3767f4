"""The label of a quantity or a result, for a message that has only its name."""

from collections.abc import Iterator

from fieldtool.methods import NAMES, load_method
from fieldtool.model.method import Method


def label_of(method: Method | None, name: str) -> str:
    """The method's own comes first. A linked session's warnings have another method's names."""
    for each in _methods(method):
        # A result may share its name with a reading of it, as pX does. Its label suits both.
        for result in (*each.results, *(overall.output for overall in each.overall)):
            if result.name == name:
                return result.label
        if name in each.quantities:
            return each.quantities[name].label
        for step in each.steps:
            if step.name == name:
                return step.label
    return name


def _methods(first: Method | None) -> Iterator[Method]:
    if first:
        yield first
    yield from map(load_method, NAMES)
