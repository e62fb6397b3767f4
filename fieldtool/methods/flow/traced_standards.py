"""Which standards a calibration's uncertainty rests on, so that two that share one can tell."""

import math
import re
from collections.abc import Iterator, Sequence

from fieldtool.messages import gettext, named, recorded
from fieldtool.model.facts import Facts
from fieldtool.model.inputs import Inputs
from fieldtool.model.link import Row
from fieldtool.model.outcome import Check, Status
from fieldtool.record.events import Event
from fieldtool.uncertainty.budget import BudgetRow
from fieldtool.uncertainty.sources import Part, Source

# A standard that has no certificate's number is known by this value of it.
_BY_VALUE = (
    *("tank_volume", "discharge_coefficient", "throat_diameter"),
    *(f"reference{number}_error" for number in ("", 2, 3, 4)),
)
_OF_A_BELL = ("bell_volume", "bell_flow")


def traced(budget: Sequence[BudgetRow], facts: Facts) -> list[Row]:
    """For a link's row: each standard's signed component of the result's u."""
    found: dict[str, Row] = {}
    for row in budget:
        for key, label, share in row.source.parts or _typed(row.source, facts):
            each = found.setdefault(key, {"key": key, "label": label, "component": 0.0})
            each["component"] += share * row.component
    return list(found.values())


def _typed(source: Source, facts: Facts) -> tuple[Part, ...]:
    """Bells that nothing tells apart are taken as one, which is the cautious side."""
    name = source.quantity
    if name not in (*_BY_VALUE, *_OF_A_BELL):
        return ()
    certificate = facts.certificate(name)
    known_by = certificate.get("serial") or certificate.get("certificate")
    known_by = known_by or facts.value("apparatus" if name in _OF_A_BELL else name) or ""
    # A reference meter is the same standard under whichever number it is entered.
    kind = "bell" if name in _OF_A_BELL else re.sub(r"\d", "", name)
    return (Part(f"{kind} {known_by}".strip(), source.label, 1.0),)


def parts_of(link: Event, components: dict[str, Row], u: float, label: str) -> tuple[Part, ...]:
    """A linked figure's standards, and the rest of its u, which is that calibration's own."""
    if not u:
        return ()
    parts = [
        Part(key, recorded(each["label"]), each["component"] / u)
        for key, each in components.items()
    ]
    rest = math.sqrt(max(0.0, 1 - sum(part.share**2 for part in parts)))
    own = link.get("identity") or link.get("fingerprint") or link.get("digest", "")
    return (*parts, Part(own[:16], label, rest))


def by_key(row: Row) -> dict[str, Row]:
    return {each["key"]: each for each in row.get("standards", ())}


def check_unused_uncertainty(x: Inputs, name: str, link: str) -> Iterator[Check]:
    if stated := x.facts.statement("uncertainty", name):
        message = gettext(
            "the uncertainty stated for {name} has no effect: {link} brings its own",
            name=named(name),
            link=named(link),
        )
        status = Status.NOTE if stated.is_copy else Status.WARNING
        yield Check("linked_uncertainty", status, message, general=True, about=stated)
