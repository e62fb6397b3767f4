"""What a meter must meet: from its class, from a laboratory's file, or from typed limits."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from fieldtool.messages import figure, unit_symbol
from fieldtool.methods.flow.meter_range import Range
from fieldtool.model.facts import Facts

_PLANNED_LABEL = re.compile(r"[\d.]+ (Qmin|Qt|Qmax|m³/h)")


@lru_cache(maxsize=256)
def label_words(label: str) -> str:
    """A planned flow's label has its reader's decimal mark and unit. Any other is a user's text."""
    return figure(unit_symbol(label)) if _PLANNED_LABEL.fullmatch(label) else label


class Flow(NamedTuple):
    """A share of one of the range's flows; or with none, so many m³/h."""

    share: float
    of: str = ""

    @property
    def label(self) -> str:
        if not self.of:
            return label_words(f"{self.share:g} m³/h")
        name = self.of.replace("q_", "Q")
        return name if self.share == 1 else label_words(f"{self.share:g} {name}")

    def at(self, flows: Range) -> float | None:
        whole = getattr(flows, self.of) if self.of else 1.0
        return None if whole is None else round(self.share * whole, 9)


LOWEST = Flow(0)


class Band(NamedTuple):
    """Limits in %, from a flow up to the next band's."""

    start: Flow
    lower: float
    upper: float


class LossLimit(NamedTuple):
    at: Flow
    # The largest q_max that it is for, and the limit in Pa.
    up_to: float
    limit: float


class FromFlow(NamedTuple):
    """A limit, in %, on the points from a flow up."""

    limit: float
    start: Flow


@dataclass(frozen=True)
class Requirements:
    title: str = ""
    source: str = ""
    # With none, the usual ones for the kind of meter.
    flows: tuple[Flow, ...] = ()
    # By a flow's label. Where none is stated, one run will do.
    runs: Mapping[str, int] = field(default_factory=dict)
    # A point counts as a test at a flow within this share of it. The default is our own.
    tolerance: float = 0.1
    bands: tuple[Band, ...] = ()
    # Added to each limit, for a meter that converts its volume to a base temperature.
    conversion_allowance: float = 0.0
    pressure_loss: tuple[LossLimit, ...] = ()
    weighted_mean_error: float | None = None
    weights: Mapping[str, float] = field(default_factory=dict)
    range_of_runs: FromFlow | None = None
    one_sign: FromFlow | None = None

    def lacking(self, flows: Range) -> list[str]:
        """The names of the range's flows that it needs, and that are not known."""
        needed = [*self.flows, *(band.start for band in self.bands)]
        needed += (each.at for each in self.pressure_loss)
        needed += (each.start for each in (self.range_of_runs, self.one_sign) if each)
        names = {flow.of for flow in needed} | (set() if self.flows else {"q_min", "q_max"})
        if any(each.up_to < math.inf for each in self.pressure_loss):
            names.add("q_max")
        return [name for name, flow in flows._asdict().items() if name in names and flow is None]

    def band_at(self, flows: Range, flow: float) -> Band | None:
        reached = []
        for band in self.bands:
            start = band.start.at(flows)
            if start is None:
                return None
            if flow >= start * (1 - 1e-9):
                reached.append((start, band))
        return max(reached, key=lambda each: each[0])[1] if reached else None

    def loss_limits(self, flows: Range) -> dict[Flow, float]:
        """At each flow, the first that fits the meter's size."""
        limits: dict[Flow, float] = {}
        for at, up_to, limit in self.pressure_loss:
            if (flows.q_max or math.inf) <= up_to:
                limits.setdefault(at, limit)
        return limits


NONE = Requirements()


@lru_cache(maxsize=4)
def of_class(accuracy_class: float) -> Requirements:
    """± the class from q_t up, and twice that below."""
    bands = (
        Band(LOWEST, -2 * accuracy_class, 2 * accuracy_class),
        Band(Flow(1, "q_t"), -accuracy_class, accuracy_class),
    )
    return Requirements(bands=bands)


def of_file(facts: Facts) -> Requirements:
    if not facts.has("requirements"):
        return NONE
    from fieldtool.methods.meter_requirements import parse

    return parse(facts.readings("requirements")[-1].current["content"])


def of_the_limits(facts: Facts) -> Requirements:
    """Those that give the error's limits: a file's if it has any, or else the class's."""
    stated = of_file(facts)
    if stated.bands or not facts.has("accuracy_class"):
        return stated
    return of_class(facts.value("accuracy_class"))


def load(name_or_path: str) -> dict[str, str]:
    from fieldtool.methods import meter_requirements

    return meter_requirements.load(name_or_path)
