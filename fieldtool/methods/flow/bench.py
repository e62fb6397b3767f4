"""A row of meters in series: the state of the gas along it, and what its errors point at."""

from collections.abc import Iterator, Mapping
from statistics import fmean, median

from fieldtool.messages import gettext, named, recorded
from fieldtool.model.bench import MOST_POSITIONS, BenchRules, Inference, Read, RowError, RowFinding
from fieldtool.model.doubt import doubt
from fieldtool.model.outcome import Check, Run, Status
from fieldtool.model.quantity import Owner, Quantity
from fieldtool.record.state import Scope
from fieldtool.uncertainty.sources import limit

INDICATIONS = ("meter_volume", "meter_pulses", "meter_end")
_PRESSURES = ("meter_overpressure", "meter_pressure")
# These allowances are our own. The pipes between the meters lose some pressure too.
_OF_THE_LOSSES = 0.1
# In K, and in kPa.
_LEAST_DOUBT = {"meter_temperature": 0.1, **dict.fromkeys(_PRESSURES, 0.01)}
# In points of error: a step along the row that good meters seldom make by chance.
_STEP = 1.5
# In points of error, in place of half the limit.
_WITH_NO_LIMIT = 1.0
_FEWEST_FOR_A_FINDING = 3
# In kPa.
_FAR_FROM_THE_BELL = 10.0
_BY_LOSSES = gettext("from the losses before it")
_EVENLY = gettext("evenly between two readings along the bench")

_GROUP = gettext("A bench of meters")
# fmt: off
QUANTITIES = (
    Quantity(
        "positions", gettext("Positions"), "", allowed=tuple(range(2, MOST_POSITIONS + 1)),
        per_run=False, example="12", group=_GROUP,
        help=gettext(
            "Makes this session a bench of so many meters in series, numbered along the flow."
        ),
    ),
    Quantity(
        "bench_reading", gettext("Read from each"), per_run=False, example="index", group=_GROUP,
        choices=(gettext("volume"), gettext("index"), gettext("pulses")),
        help=gettext(
            "What the screen asks of each meter in a run. An index is read at its start and end."
        ),
    ),
    Quantity(
        "position", gettext("Position on the bench"), "", owner=Owner.JOB, per_run=False,
        allowed=tuple(range(1, MOST_POSITIONS + 1)), example="3", group=gettext("Further details"),
        help=gettext("Where the meter stood, if it was tested in a row of others."),
    ),
)
# fmt: on


def infer(position: int, read: Read) -> list[Inference]:
    own, found = read.get(position, {}), []
    if not any(name in own for name in _PRESSURES):
        ways = (way(name, position, read) for way in (_by_losses, _between) for name in _PRESSURES)
        found.append(next(filter(None, ways), None))
    if "meter_temperature" not in own:
        found.append(_between("meter_temperature", position, read))
    return [each for each in found if each]


def _by_losses(name: str, position: int, read: Read) -> Inference | None:
    """From the nearest pressure upstream, less the loss of each meter on the way."""
    lost = 0.0
    for upstream in range(position - 1, 0, -1):
        if "pressure_loss" not in read.get(upstream, {}):
            return None
        lost += read[upstream]["pressure_loss"] / 1000
        if name in read[upstream]:
            allowance = limit(round(max(_LEAST_DOUBT[name], _OF_THE_LOSSES * lost), 6))
            return Inference(name, read[upstream][name] - lost, allowance, _BY_LOSSES)
    return None


def _between(name: str, position: int, read: Read) -> Inference | None:
    """Evenly between the nearest that were read. It may be off by one meter's whole step."""
    known = [number for number, values in read.items() if name in values]
    first = max((number for number in known if number < position), default=None)
    last = min((number for number in known if number > position), default=None)
    if first is None or last is None:
        return None
    step = (read[last][name] - read[first][name]) / (last - first)
    allowance = limit(round(max(_LEAST_DOUBT[name], abs(step)), 6))
    value = read[first][name] + step * (position - first)
    return Inference(name, value, allowance, _EVENLY)


def check_run(run: Run) -> Iterator[Check]:
    facts = run.facts
    for name in (name for name in run.used if name in _LEAST_DOUBT):
        for entry in (entry for entry in facts.readings(name) if entry.is_inferred):
            how = recorded(entry.current["text"])
            message = gettext("{name} is inferred, {how}", name=named(name), how=how)
            yield Check("inferred", Status.NOTE, message)
    for name in (*INDICATIONS, "item") if facts.has("positions") else ():
        if any(entry.position is None for entry in facts.readings(name)):
            message = gettext(
                "one {name} would serve every meter of the bench; give it with its position",
                name=named(name),
            )
            yield Check("position", Status.FAIL, message, refuses=True, general=True)
    yield from _doubt_pressure(run)


def _doubt_pressure(run: Run) -> Iterator[Check]:
    """No meter behind a bell loses as much as a misplaced point, or the wrong field, would say."""
    if "meter_overpressure" in run.used and "bell_overpressure" in run.used:
        facts, bell = run.facts, run.used["bell_overpressure"]
        if abs(run.used["meter_overpressure"] - bell) > _FAR_FROM_THE_BELL:
            finding = gettext("is far from the bell's {pressure:g} kPa", pressure=bell)
            own, bells = (facts.readings(f"{at}_overpressure")[-1] for at in ("meter", "bell"))
            yield doubt(facts, "far_from_bell", own, finding, bells)


def row_finding(errors: Mapping[int, RowError]) -> RowFinding | None:
    """What the errors of one run point at."""
    if len(errors) < _FEWEST_FOR_A_FINDING:
        return None
    return _alike(errors) or _step(errors)


def _alike(errors: Mapping[int, RowError]) -> RowFinding | None:
    """All beyond half of their limit on one side, and closer to each other than to zero.

    One meter in five may be left out, since it may have a fault of its own.
    """
    middle = median(error.value for error in errors.values())
    nearest = sorted(errors.values(), key=lambda error: abs(error.value - middle))
    alike = nearest[: len(nearest) - len(nearest) // 5]
    values = [error.value for error in alike]
    mean = fmean(values)

    def half_the_limit(error: RowError) -> float:
        bound = error.upper if mean > 0 else error.lower
        return abs(bound) / 2 if bound else _WITH_NO_LIMIT

    if max(values) - min(values) >= abs(mean):
        return None
    if all(abs(error.value) > half_the_limit(error) for error in alike):
        return RowFinding("standard", round(mean, 1), min(errors))
    return None


def _step(errors: Mapping[int, RowError]) -> RowFinding | None:
    """Gas that leaks out is not counted by any meter after that place."""
    positions = sorted(errors)
    values = [errors[position].value for position in positions]
    for place in range(1, len(values) - 1):
        before, after = values[:place], values[place:]
        gap = min(before) - max(after)
        # One meter that reads high is no sign of a leak behind it.
        if gap > _STEP and fmean(after) < -_STEP and gap > max(after) - min(after):
            return RowFinding("leak", round(fmean(before) - fmean(after), 1), positions[place])
    return None


def row_warning(finding: RowFinding, run: Scope) -> Check:
    if finding.cause == "leak":
        message = gettext(
            "all the meters from position {position} on read about {size:.1f} % lower in run {run}:"
            " look for a leak just before it",
            position=finding.first,
            size=finding.size,
            run=run.run,
        )
    else:
        message = gettext(
            "the meters err alike in run {run}, by about {size:+.1f} %:"
            " check the standard and its readings",
            size=finding.size,
            run=run.run,
        )
    return Check("row", Status.WARNING, message, run.point, run=run.run)


RULES = {
    "inferred": gettext(
        "A pressure or temperature that is inferred along a bench has its own uncertainty."
    ),
    "position": gettext("On a bench, each meter has its own name and its own readings."),
    "row": gettext("The errors along a bench show no fault of the standard, and no leak."),
    "far_from_bell": gettext("A meter's overpressure is within 10 kPa of the bell's."),
}
_OF_A_METER = frozenset((
    *INDICATIONS, *_PRESSURES, "meter_temperature", "meter_start", "meter_duration",
    "pressure_loss", "item",
))  # fmt: skip
_INFERRED_FROM = frozenset((*_LEAST_DOUBT, "pressure_loss"))
BENCH = BenchRules(_OF_A_METER, INDICATIONS, infer, _INFERRED_FROM, row_finding, row_warning)
