"""How well an input is known, and the sources of error that inputs share."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from fieldtool.messages import figure, gettext, joined, listed, recorded, shown

# Each distribution's limit, in standard deviations.
DIVISORS = {
    gettext("rectangular"): math.sqrt(3),
    gettext("triangular"): math.sqrt(6),
    gettext("normal"): 3.0,
}
# Where a source's figure can come from. A file holds these words, and `recorded` shows them.
ORIGINS = (
    gettext("default"),
    gettext("certificate"),
    gettext("method"),
    gettext("calibration"),
    gettext("table"),
    gettext("runs"),
)


@dataclass(frozen=True)
class Uncertainty:
    """An uncertainty as a certificate states it.

    `form` is `u` (standard), `expanded` (with `k`) or `limit` (with `distribution`). The `amount`
    is in the quantity's unit, or in percent of the value if `relative`.
    """

    form: str
    amount: float
    relative: bool = False
    k: float = 2.0
    distribution: str = "normal"
    dof: float = math.inf

    def __post_init__(self) -> None:
        if self.form not in ("u", "expanded", "limit") or self.distribution not in DIVISORS:
            raise ValueError("unknown form of uncertainty")
        if not (0 <= self.amount < math.inf and 0 < self.k < math.inf and self.dof >= 1):
            raise ValueError("an uncertainty out of range")

    def standard(self, value: float) -> float:
        """The standard uncertainty of a reading of `value`."""
        amount = self.amount * abs(value) / 100 if self.relative else self.amount
        if self.form == "limit":
            return amount / DIVISORS[self.distribution]
        return amount / self.k if self.form == "expanded" else amount

    def describe(self, unit_symbol: str) -> str:
        amount = joined(" ", [shown(self.amount, ".4g"), "%" if self.relative else unit_symbol])
        if self.form == "limit":
            return listed([joined(" ", ["±", amount]), recorded(self.distribution)])
        if self.form == "expanded":
            return listed([joined(" ", ["U", amount]), figure(f"k {self.k:g}")])
        return joined(" ", ["u", amount])

    def to_table(self) -> dict[str, Any]:
        """The fields that apply, for a TOML file."""
        table = vars(self)
        applies = {
            "relative": self.relative,
            "k": self.form == "expanded",
            "distribution": self.form == "limit",
            "dof": self.dof < math.inf,
        }
        return {key: value for key, value in table.items() if applies.get(key, True)}

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> Self:
        """Raises TypeError or ValueError for a table that `to_table` could not have made."""
        return cls(**table)


def limit(
    amount: float, distribution: str = "rectangular", *, relative: bool = False
) -> Uncertainty:
    return Uncertainty("limit", float(amount), relative, distribution=distribution)


def standard(amount: float, dof: float = math.inf) -> Uncertainty:
    return Uncertainty("u", float(amount), dof=dof)


class Source(NamedTuple):
    """One error, common to every run and every place in a model that it enters."""

    name: str
    label: str
    unit: str
    stated: Uncertainty
    # One of `ORIGINS`.
    origin: str
    # The quantity that it is the error of, if any; for a shared sensor, the first of them.
    quantity: str | None = None
    # Names the one variance estimate behind several sources, such as a fit's residuals.
    ensemble: str | None = None
    # For a calibration: the standards further up its chain, which another link may share.
    parts: tuple["Part", ...] = ()


class Part(NamedTuple):
    """A standard's share of a source's u, by a key that is the same in every session."""

    key: str
    label: str
    share: float
