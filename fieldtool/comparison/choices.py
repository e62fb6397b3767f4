"""The pilot's choices, and what they mean for a field of participants."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from statistics import fmean

from fieldtool.comparison.participants import Field, Measurand
from fieldtool.entry.numbers import split_number, two_meanings
from fieldtool.entry.units import UNITS, convert, parse_unit, symbol
from fieldtool.errors import InputError
from fieldtool.text import nearest, quoted

REFERENCES = ("weighted", "consistent-subset", "dersimonian-laird")


def participant_named(text: str, names: Sequence[str], role: str, also: Sequence[str] = ()) -> str:
    """One of `names` or `also`. A laboratory alone, or a file without its ending, may do."""
    wanted, known = text.strip().casefold(), (*also, *names)
    found = [name for name in known if name.casefold() == wanted]
    found = found or [
        name
        for name in names
        if wanted in (*name.casefold().split(", "), name.casefold().removesuffix(".toml"))
    ]
    if not found and role == "reference":
        # Release 0.1 told one participant's visits apart by their files, as in "Lab (a.toml)".
        visitor = re.sub(r" \([^()]*\.toml\)$", "", wanted)
        found = [name for name in names if name.casefold() == visitor]
    if len(found) > 1:
        raise InputError(f"{role} {quoted(text)} could be {' or '.join(found[:8])}")
    if not found:
        hint = nearest(text, known) or f": {'; '.join(names[:8])}"
        choices = f"{', '.join(also)} or a participant" if also else "a participant"
        raise InputError(f"{role} {quoted(text)} is not {choices}{hint}")
    return found[0]


def exclusions(field: Field, stated: Mapping[str, str], reference: str) -> dict[str, str]:
    """The full name of each that is left out of the reference value, with the reason."""
    names = field.names
    excluded = {participant_named(text, names, "the excluded"): why for text, why in stated.items()}
    if excluded and len(names) - len(excluded) < 2:
        raise InputError(
            "a reference value needs two participants or more, so not all but one can be excluded"
        )
    if reference in excluded:
        raise InputError(f"{reference} is the reference, and so cannot be excluded")
    return excluded


def transfers(text: str | None, measurands: Sequence[Measurand]) -> list[float | None]:
    """Each measurand's transfer u; None where its unit is another. A bare one is in the first's."""
    if not text:
        return [0.0] * len(measurands)
    meanings, unit = split_number(text)
    if len(meanings) > 1:
        raise InputError(f"the transfer u {two_meanings(text, meanings)}")
    amount = float(meanings[0])
    if amount < 0:
        raise InputError("the transfer u cannot be negative")
    if unit == "%":
        # A result that is itself in % takes it in percentage points.
        return [
            amount if m.unit == "%" else amount / 100 * abs(fmean(p.value for p in m.participants))
            for m in measurands
        ]
    found = [_converted(amount, unit or measurands[0].unit, m.unit) for m in measurands]
    if measurands and all(transfer is None for transfer in found):
        own = f"in {symbol(measurands[0].unit)}" if measurands[0].unit else "as a bare number"
        raise InputError(f"give the transfer u {own} or in %, not in {quoted(unit)}")
    return found


def _converted(amount: float, written: str, unit: str) -> float | None:
    if written == unit:
        return amount
    if written and unit in UNITS:
        with suppress(InputError):
            return convert(amount, parse_unit(written, like=unit), unit, difference=True)
    return None
