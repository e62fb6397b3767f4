"""A comparison's plots: the travelling standard's drift, and each laboratory's curve."""

import math
from collections.abc import Iterator
from statistics import fmean

from fieldtool.comparison.compare import ComparedPoint, Comparison
from fieldtool.comparison.participants import Participant
from fieldtool.model.plot import Plot, logarithmic_ticks


def repeaters(point: ComparedPoint, comparison: Comparison) -> list[Participant]:
    """Those who measured more than once; in a check of stability, all the visits as one."""
    participants = point.measurand.participants
    if comparison.field.checks_stability:
        visits = [visit for participant in participants for visit in participant.visits]
        name = visits[0].submission.name
        return [Participant(name, fmean(v.figure.value for v in visits), 0.0, visits=visits)]
    return [participant for participant in participants if participant.visits[1:]]


def drift_plots(comparison: Comparison) -> Iterator[Plot]:
    for point in comparison.points:
        for participant in repeaters(point, comparison):
            visits, mean = list(enumerate(participant.visits, 1)), participant.value
            yield Plot(
                f"{point.measurand.label} at {participant.name}, with the mean ± u_drift",
                "visit",
                [(float(number), visit.figure.value) for number, visit in visits],
                ((1.0, mean), (float(len(visits)), mean)),
                point.u_drift,
                x_ticks={float(number): visit.submission.date for number, visit in visits},
            )


def curve_plots(comparison: Comparison) -> list[Plot]:
    """Each participant's curve over the reference band: as it is, and less the reference value."""
    against = comparison.field.rules.curve_against
    placed = []
    for point in comparison.points if against else ():
        figures = (p.visits[0].figure for p in point.measurand.participants)
        if point.reference and (at := [x for f in figures if (x := f.number(against or ""))]):
            placed.append((math.log10(fmean(at)), point, point.reference))
    placed.sort(key=lambda each: each[0])
    if len({x for x, *_ in placed}) < 2:
        return []
    names, low, high = comparison.field.names, placed[0][0], placed[-1][0]

    def plot(title: str, less: int) -> Plot:
        return Plot(
            f"{title}, over the reference ± 2 u",
            "m³/h",
            [
                (x, row.value - less * y.value)
                for x, point, y in placed
                for row in point.participants
            ],
            ((low, 0.0), (high, 0.0)),
            limits=[[(x, (1 - less) * y.value + k * y.u) for x, _, y in placed] for k in (2, -2)],
            x_ticks=logarithmic_ticks(10**low, 10**high),
            marks=[
                str(names.index(row.name) + 1) for _, at, _ in placed for row in at.participants
            ],
        )

    return [
        plot("Error in %, by participant's number", 0),
        plot("d in %, by participant's number", 1),
    ]
