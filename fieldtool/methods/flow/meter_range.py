"""A meter's range: from its size, or as it is typed. Flows are in m³/h."""

from collections.abc import Iterator
from typing import NamedTuple

from fieldtool.messages import gettext, joined, listed, named, shown
from fieldtool.model.facts import Facts, once_per_run
from fieldtool.model.outcome import Check, Status

# A diaphragm meter's q_max and q_min, by the former EEC rules as Czech decree 336/2000 has them.
SIZES = {
    "G1.6": (2.5, 0.016), "G2.5": (4, 0.025), "G4": (6, 0.04), "G6": (10, 0.06), "G10": (16, 0.1),
    "G16": (25, 0.16), "G25": (40, 0.25), "G40": (65, 0.4), "G65": (100, 0.65), "G100": (160, 1),
    "G160": (250, 1.6), "G250": (400, 2.5), "G400": (650, 4), "G650": (1000, 6.5),
}  # fmt: skip
# A run is at its flow within this share of it.
FLOW_TOLERANCE = 0.05
# Above this share of q_max, an error has this weight.
_TOP_SHARE, _TOP_WEIGHT = 0.9, 0.4


class Range(NamedTuple):
    q_min: float | None
    q_t: float | None
    q_max: float | None

    @staticmethod
    @once_per_run
    def of(facts: Facts) -> "Range":
        """What is typed takes the place of the size's."""
        size = facts.value("meter_size")
        q_max, q_min = SIZES.get(size, (None, None))
        q_max = facts.value("q_max") or q_max
        q_t = facts.value("q_t") or (q_max / 10 if size and q_max else None)
        return Range(facts.value("q_min") or q_min, q_t, q_max)

    def holds(self, flow: float) -> bool:
        low, high = self.q_min or flow, self.q_max or flow
        return low * (1 - FLOW_TOLERANCE) <= flow <= high * (1 + FLOW_TOLERANCE)

    def weight(self, flow: float) -> float | None:
        """In the weighted mean error, after OIML R 137-1:2006."""
        if not self.q_max:
            return None
        share = flow / self.q_max
        return _TOP_WEIGHT if share > _TOP_SHARE * (1 + 1e-9) else share


def is_at(flow: float, nominal: float, within: float = FLOW_TOLERANCE) -> bool:
    return abs(flow / nominal - 1) <= within * (1 + 1e-9)


def check_range(facts: Facts) -> Iterator[Check]:
    size, q_max = facts.value("meter_size"), facts.value("q_max")
    if size and q_max and not is_at(q_max, SIZES[size][0]):
        message = gettext(
            "a {size} has a <q_max> of {own:g} m³/h, and not {typed:g}; withdraw one, since the"
            " size also gives <q_t> and the test flows",
            size=size,
            own=SIZES[size][0],
            typed=q_max,
        )
        yield Check("meter_size", Status.WARNING, message, general=True)
    stated = {name: flow for name, flow in Range.of(facts)._asdict().items() if flow}
    flows = list(stated.values())
    is_empty = len(flows) > 1 and flows[0] == flows[-1] and "q_t" not in stated
    if flows != sorted(flows) or is_empty:
        found = (joined(" ", [named(name), shown(flow, "g")]) for name, flow in stated.items())
        message = gettext(
            "the range is out of order, with {flows} m³/h; <q_t> lies from <q_min> up to <q_max>",
            flows=listed(found),
        )
        yield Check("meter_range", Status.FAIL, message, refuses=True, general=True)
