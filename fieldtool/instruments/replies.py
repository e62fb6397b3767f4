"""What an instrument said, and the words for why a value cannot be taken."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Self

from fieldtool.entry.units import convert, convertible, symbol


class Fault(StrEnum):
    DISCONNECTED = "disconnected"
    BUSY = "busy"
    NO_PERMISSION = "no permission"
    SILENT = "silent"
    WRONG_INSTRUMENT = "wrong instrument"
    CUT_SHORT = "cut short"
    GARBLED = "garbled"
    NO_READING = "no reading"
    OUT_OF_RANGE = "out of range"
    WRONG_DIMENSION = "wrong dimension"
    NO_UNIT = "no unit stated"
    UNSTABLE = "unstable"
    UNCONFIRMED = "unconfirmed"
    STALE = "stale"
    WAITING = "waiting"


# The instrument itself is gone, and not just one of its replies.
LOSSES = frozenset(
    {Fault.DISCONNECTED, Fault.BUSY, Fault.NO_PERMISSION, Fault.SILENT, Fault.WRONG_INSTRUMENT}
)
# Bytes came, but nothing shows that they are from the instrument that the profile describes.
NOISES = frozenset({Fault.CUT_SHORT, Fault.GARBLED})
# No quantity is this large: SCPI sends 9.9E37 for an overload and 9.91E37 for "not a number".
NO_MEASUREMENT = 1e30


@dataclass(frozen=True)
class Value:
    """A number as the instrument indicated it. `unit` is None where the reply has none."""

    channel: str
    value: float
    unit: str | None


def same_size(unit: str, other: str) -> bool:
    """Whether two names are of one unit, as mbar and hPa are."""
    return unit == other or (convertible(unit, other) and convert(1, unit, other) == 1)


@dataclass(frozen=True)
class UnitSetting:
    """The `code` that an instrument gave when asked for its unit, and the codes that are known."""

    code: str
    units: Mapping[str, str]
    # Whether a stated unit that differs is refused. Otherwise the instrument's own is used.
    strict: bool = False

    @property
    def unit(self) -> str | None:
        return self.units.get(self.code)

    def contradicts(self, stated: str) -> bool:
        if self.unit is None:
            return any(same_size(stated, unit) for unit in self.units.values())
        return not same_size(stated, self.unit)


@dataclass(frozen=True)
class Reply:
    """One answer, or the lack of one. Its values may be taken only if it has no fault."""

    raw: str = ""
    values: tuple[Value, ...] = ()
    fault: Fault | None = None
    detail: str = ""
    serial_number: str = ""
    # Why each channel that has no value has none, where the instrument says.
    absent: Mapping[str, str] = field(default_factory=dict)
    # None unless a balance marked its mass as net or as gross.
    net: bool | None = None
    marked_stable: bool = False
    unit_setting: UnitSetting | None = None
    # Of the port that it came through.
    simulated: bool = False
    cautions: tuple[str, ...] = ()

    @property
    def status(self) -> str:
        if self.fault is None:
            return "ok"
        return "unstable" if self.fault is Fault.UNSTABLE else "error"

    @property
    def message(self) -> str:
        return f"{self.fault}: {self.detail}" if self.fault else ""

    @property
    def recognised(self) -> bool:
        """Whether this shows an instrument that speaks the profile's protocol."""
        return self.fault not in LOSSES and self.fault not in NOISES

    def set_to(self, setting: UnitSetting | None) -> Self:
        """This reply, in the unit that the instrument says it is set to."""
        return replace(self.assuming(setting.unit), unit_setting=setting) if setting else self

    def assuming(self, unit: str | None) -> Self:
        """This reply, with a stated `unit` for each value that came without one."""
        if unit is None or not self.values:
            return self
        if (setting := self.unit_setting) and setting.contradicts(unit):
            actual = symbol(setting.unit) if setting.unit else f"its unit {setting.code}"
            detail = f"it is set to {actual}, but {symbol(unit)} was stated; correct one of them"
            if setting.unit and not setting.strict:
                return replace(self, cautions=(*self.cautions, detail))
            return replace(self, values=(), fault=Fault.WRONG_DIMENSION, detail=detail)
        values = (replace(v, unit=unit) if v.unit is None else v for v in self.values)
        return replace(self, values=tuple(values))


class FaultError(Exception):
    """Ends an exchange or a check early. It never leaves this package."""

    def __init__(self, fault: Fault, detail: str) -> None:
        super().__init__(f"{fault}: {detail}")
        self.fault = fault
        self.detail = detail

    def reply(self, raw: str = "") -> Reply:
        return Reply(raw, fault=self.fault, detail=self.detail)
