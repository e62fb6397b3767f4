"""How a method is presented to a customer, who knows neither the program nor its short labels."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from fieldtool.model.outcome import Output, Run
from fieldtool.model.quantity import Quantity


class Presentation(NamedTuple):
    # What was determined: the report's subtitle.
    subject: str = ""
    # By the name of a result, a step or a quantity, where its label is too short to stand alone.
    full_names: Mapping[str, str] = {}
    # By the name of a result, what it is.
    definitions: Mapping[str, str] = {}
    # What a run was made on and with, by label. Empty text is reported as not stated.
    particulars: Callable[[Run], Mapping[str, str]] = lambda _: {}
    # By the name of a result, the quantities or steps without which it means nothing.
    holds_for: Mapping[str, tuple[str, ...]] = {}
    # The quantities or steps that give the conditions of the measurement.
    conditions: tuple[str, ...] = ()

    def full_name(self, of: Quantity | Output) -> str:
        return self.full_names.get(of.name, of.label)
