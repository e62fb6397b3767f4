"""What an instrument said, and the words for why a value cannot be taken."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Self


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


@dataclass(frozen=True)
class Value:
    """A number as the instrument indicated it. `unit` is None where the reply has none."""

    channel: str
    value: float
    unit: str | None


@dataclass(frozen=True)
class Reply:
    """One answer, or the lack of one. Its values may be taken only if it has no fault."""

    raw: str = ""
    values: tuple[Value, ...] = ()
    fault: Fault | None = None
    detail: str = ""
    serial_number: str = ""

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

    def assuming(self, unit: str | None) -> Self:
        """This reply, with `unit` for each value that came without one."""
        if unit is None:
            return self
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
