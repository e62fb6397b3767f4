"""A quantity, declared once. Forms, import, help, budgets and reports all derive from this."""

import math
import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from enum import Enum
from functools import cached_property
from typing import Any, NamedTuple

from fieldtool.messages import recorded
from fieldtool.model.link import Link
from fieldtool.uncertainty.sources import Uncertainty


class Owner(Enum):
    """What a quantity belongs to. Where it is placed, holds and is copied follows from that."""

    # The standard and its certificates: from where it is entered on, and copied to the next job.
    RIG = "rig"
    # What is set up for this job alone, such as a leak test: from where it is entered on.
    MOUNTING = "mounting"
    # The meter under test: for the whole session, and copied.
    ITEM = "item"
    # The report's details: for the whole session, and never copied.
    JOB = "job"
    # Each point has its own, such as a diameter, so one that serves several is doubted.
    POINT = "point"
    # A point's own, or stated once for all of them, such as a limit.
    ANY_POINT = "any point"
    # The latest reading holds, at whichever point it was taken.
    ROOM = "room"
    RUN = "run"


class Stage(Enum):
    """When the form asks for a quantity. A command may give any quantity in any scope."""

    SETUP = "setup"
    POINT = "point"
    RUN = "run"
    CLOSING = "closing"


_STAGES = {
    Owner.POINT: Stage.POINT,
    Owner.ANY_POINT: Stage.POINT,
    Owner.ROOM: Stage.RUN,
    Owner.RUN: Stage.RUN,
    Owner.JOB: Stage.CLOSING,
}


@dataclass(frozen=True)
class Spread:
    """The furthest that a good value lies from its nearest neighbour."""

    # From run to run: so much in its unit, or so many percent of it, whichever is more.
    amount: float = 0.0
    _: KW_ONLY
    percent: float = 0.0
    # Between the repeated readings of one run, where that is less.
    series: float = math.inf
    # It follows the room or the weather, so readings far apart in time may differ more.
    drifts: bool = False
    # It depends on how long the run was, so it is judged only once the run has a result.
    extent: bool = False

    def at(self, value: float) -> float:
        return max(self.amount, abs(value) * self.percent / 100)


class Ties(NamedTuple):
    """How a quantity stands to another, which each of these names."""

    # An index: it is held against its neighbours by its rise from that earlier reading.
    counts_from: str | None = None
    # The result rests on its difference from that reading. Over such a span, one instrument's
    # absolute uncertainty is no pure offset, and so must not cancel.
    other_end: str | None = None
    # The mass that this is subtracted from.
    tare_of: str | None = None
    # It is measured together with that quantity, as a condensate's gas volume is with its mass.
    measured_with: str | None = None
    # It describes the value of that quantity, and no longer holds once that changes.
    goes_with: str | None = None


class Copying(NamedTuple):
    """When a value that was copied from an earlier session is no longer to be used."""

    # A copy of it lapses once one of these is stated otherwise, as a flow's does with the size.
    rests_on: tuple[str, ...] = ()
    # Other ways to say the same. Once this is stated, their copies give way.
    replaces: tuple[str, ...] = ()
    # Where only some of its values describe the item, whether the one in a run's `Facts` does.
    only_if: Callable[[Any], bool] | None = None


@dataclass(frozen=True, eq=False)
class Quantity:
    """What it is, what it may be, what it belongs to, and how the form asks for it."""

    name: str
    label: str
    # None for text, a choice, a date or a link; empty for a pure number.
    unit: str | None = None
    _: KW_ONLY
    help: str
    example: str
    owner: Owner = Owner.RIG
    # Where that is not when its owner's quantities usually are.
    asked_at: Stage | None = None
    aliases: tuple[str, ...] = ()

    # Outside `possible` a value is refused; outside `usual` it needs a confirmation.
    possible: tuple[float, float] = (-math.inf, math.inf)
    usual: tuple[float, float] | None = None
    allowed: tuple[float, ...] = ()
    choices: tuple[str, ...] = ()
    is_date: bool = False
    # For text of a set form: gives its one spelling, or raises InputError.
    parse: Callable[[str], str] | None = None
    link: Link | None = None
    # For a file that is copied into the session: gives the entry's `value` and `content`.
    load: Callable[[str], dict[str, str]] | None = None
    # A temperature difference, which converts between scales with no offset.
    difference: bool = False
    # One component's share of a gas. A table's fractions stay together, as one analysis.
    is_fraction: bool = False
    # A reading further than this from its neighbours is doubted.
    spread: Spread | None = None
    ties: Ties = Ties()  # noqa: RUF009
    copying: Copying = Copying()  # noqa: RUF009

    default: float | str | None = None
    # What a run's `Facts` make it, as a meter's size does its range. The form passes over it then.
    implied: Callable[[Any], float | None] | None = None
    # A default that depends on the computer. A session records it at its start, as any other.
    found_here: Callable[[], str] | None = None
    uncertainty: Uncertainty | None = None
    # Where one instrument reads several quantities, the name of their one source.
    source: str | None = None
    # False for what describes the whole result: entered with a run, it goes to its point.
    per_run: bool = True
    # Repeated readings in a run are averaged; the form asks for `repeats` of them.
    averaged: bool = False
    repeats: int = 1
    # A run that has it serves every point, and needs none of its own.
    serves_all: bool = False

    # The heading of a rarely needed quantity, which the form lists apart.
    group: str | None = None
    # Setup offers to fix it for every run.
    preset: bool = False
    # The form asks for it although it is optional.
    prompted: bool = False

    @property
    def numeric(self) -> bool:
        return self.unit is not None

    @cached_property
    def source_label(self) -> str:
        """Of its error in a budget."""
        return recorded(self.source.replace("_", " ").capitalize()) if self.source else self.label

    @cached_property
    def numbered(self) -> dict[str, str]:
        """Its choices by number: their own if each has one, so 4 is G4 and not the fourth."""
        own = [re.sub(r"^\D+", "", choice) for choice in self.choices]
        numbers = own if all(own) else map(str, range(1, len(own) + 1))
        return dict(zip(numbers, self.choices, strict=True))

    @cached_property
    def stage(self) -> Stage:
        return self.asked_at or _STAGES.get(self.owner, Stage.SETUP)

    @cached_property
    def condition(self) -> bool:
        """It is read in a run, and holds until it is read again."""
        return self.stage is Stage.RUN and self.owner is not Owner.RUN

    @cached_property
    def stands_in(self) -> bool:
        """It takes the place of what a run's readings would give, as a typed K does."""
        return self.owner is Owner.RUN and self.stage is not Stage.RUN

    @cached_property
    def of_a_point(self) -> bool:
        return self.owner in (Owner.POINT, Owner.ANY_POINT)

    @cached_property
    def closes_point(self) -> bool:
        """It is measured once for all of a point's runs, as a condensate is."""
        return self.of_a_point and self.stage is Stage.CLOSING

    @cached_property
    def is_copied(self) -> bool:
        """Whether a new session takes its value from an earlier one. What was measured is not."""
        if self.of_a_point:
            return not (self.closes_point or self.condition or self.is_fraction)
        return self.preset or self.owner in (Owner.RIG, Owner.ITEM)

    @cached_property
    def measured_in_runs(self) -> bool:
        """Read as the runs go, and not meant to be given once for all of them."""
        return self.stage is Stage.RUN and not self.preset
