"""A comparison's plots: the travelling standard's drift, and each laboratory's curve."""

import math
from collections.abc import Iterator
from statistics import fmean

from fieldtool.comparison.compare import Comparison
from fieldtool.comparison.compared_point import ComparedPoint
from fieldtool.comparison.participants import Participant
from fieldtool.entry.units import symbol
from fieldtool.messages import gettext
from fieldtool.model.plot import Plot, logarithmic_ticks


def repeaters(point: ComparedPoint, comparison: Comparison) -> list[Participant]:
    """Those who measured more than once; in a check of stability, all the visits as one."""
    participants = point.measurand.participants
    if comparison.field.checks_stability:
        visits = [visit for participant in participants for visit in participant.visits]
        name = visits[0].submission.name
        return [Participant(name, fmean(v.figure.value for v in visits), 0.0, visits=visits)]
    return [participant for participant in participants if len(participant.visits) > 1]


def drift_plots(comparison: Comparison) -> Iterator[Plot]:
    for point in comparison.points:
        for participant in repeaters(point, comparison):
            visits, mean = list(enumerate(participant.visits, 1)), participant.value
            yield Plot(
                gettext(
                    "{label} at {name}, with the mean ± u_drift",
                    label=point.measurand.label,
                    name=participant.name,
                ),
                gettext("visit"),
                [(float(number), visit.figure.value) for number, visit in visits],
                ((1.0, mean), (float(len(visits)), mean)),
                point.u_drift,
                x_ticks={float(number): visit.submission.day for number, visit in visits},
            )


def curve_plots(comparison: Comparison) -> list[Plot]:
    """Each participant's curve over the reference band: as it is, and less the reference value."""
    against = comparison.field.rules.curve_against
    if not against:
        return []
    placed = []
    for point in comparison.points:
        figures = (p.visits[0].figure for p in point.measurand.participants)
        at = [x for each in figures if (x := each.number(against))]
        if point.reference and at:
            placed.append((math.log10(fmean(at)), point, point.reference))
    placed.sort(key=lambda each: each[0])
    if len({x for x, *_ in placed}) < 2:
        return []
    names, low, high = comparison.field.names, placed[0][0], placed[-1][0]

    def plot(title: str, *, less_reference: bool) -> Plot:
        values, upper, lower, marks = [], [], [], []
        for x, point, reference in placed:
            zero = reference.value if less_reference else 0.0
            values += [(x, row.value - zero) for row in point.participants]
            marks += [str(names.index(row.name) + 1) for row in point.participants]
            upper.append((x, reference.value - zero + 2 * reference.u))
            lower.append((x, reference.value - zero - 2 * reference.u))
        return Plot(
            title,
            symbol("m^3/h"),
            values,
            ((low, 0.0), (high, 0.0)),
            limits=[upper, lower],
            x_ticks=logarithmic_ticks(10**low, 10**high),
            marks=marks,
        )

    errors = gettext("Error in %, by participant's number, over the reference ± 2 u")
    differences = gettext("d in %, by participant's number, over the reference ± 2 u")
    return [plot(errors, less_reference=False), plot(differences, less_reference=True)]
