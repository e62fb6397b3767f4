"""What a comparison of discharge coefficients says about the bells."""

import math
from collections.abc import Iterator, Sequence

from fieldtool.errors import InputError
from fieldtool.model.method import Entrant
from fieldtool.model.outcome import Result
from fieldtool.physics.critical_flow import TOROIDAL_FROM_REYNOLDS, toroidal_discharge

# A Reynolds effect matters from this share of the smallest participant's u.
_MATTERS = 0.2


def rests_on_default(mu: Result) -> bool:
    return any(
        row.source.quantity in ("bell_flow", "bell_volume") and row.source.origin == "default"
        for row in mu.budget
    )


def explain(bells: Sequence[Entrant], reference: float | None) -> Iterator[str]:
    if reference:
        yield from (_in_volume(bell, reference) for bell in bells)
    if len(bells) == 2:
        yield "Two bells alone show a difference, and not which of them is wrong."
    if on_default := [bell.name for bell in bells if rests_on_default(bell.result)]:
        yield (
            f"Warning: for {', '.join(on_default)}, the verdict rests on the paper's default of"
            " 0.2179 %, which describes no other bell. Enter each bell's own certificate."
        )
    yield from _reynolds_note(bells)


def _in_volume(bell: Entrant, reference: float) -> str:
    systematic, s = 100 * (bell.value / reference - 1), bell.result.s
    random = "unknown from one run" if s is None else f"{100 * s / bell.value:.3f} %"
    return (
        f"{bell.name} reports {abs(systematic):.3f} % {'less' if systematic < 0 else 'more'}"
        f" volume than the reference would (systematic part); its random part s is {random}."
    )


def _reynolds_numbers(bells: Sequence[Entrant]) -> list[float]:
    return [bell.mean("reynolds") or 0.0 for bell in bells]


def _reynolds_note(bells: Sequence[Entrant]) -> Iterator[str]:
    numbers = _reynolds_numbers(bells)
    low, high = min(numbers), max(numbers)
    if low <= 0 or any(bell.value != bell.result.value for bell in bells):
        return
    effect = toroidal_discharge(high) - toroidal_discharge(low)
    if effect > _MATTERS * min(bell.u for bell in bells):
        offer = "--reynolds corrects for it along the toroidal curve"
        if low < TOROIDAL_FROM_REYNOLDS:
            offer = "the toroidal curve does not reach so low, so there is no correction"
        yield (
            f"Reynolds numbers run from {low:.0f} to {high:.0f}, which alone moves μ by about"
            f" {100 * effect:.3f} %; {offer}."
        )


def to_common_reynolds(bells: Sequence[Entrant]) -> tuple[list[float], str]:
    numbers = _reynolds_numbers(bells)
    if min(numbers) < TOROIDAL_FROM_REYNOLDS:
        raise InputError(
            f"the toroidal curve starts at Re 21000, and one bell ran at {min(numbers):.0f}"
        )
    common = math.fsum(numbers) / len(numbers)
    shifts = [toroidal_discharge(common) - toroidal_discharge(number) for number in numbers]
    return shifts, f"Each μ is corrected to Reynolds number {common:.0f} along the toroidal curve."
