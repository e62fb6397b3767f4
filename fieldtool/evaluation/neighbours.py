"""Hold each reading against the others of its series, and against the point's other runs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from fieldtool.entry.units import symbol, with_unit
from fieldtool.evaluation.clusters import Level, clusters, middle
from fieldtool.evaluation.misreadings import is_borrowed
from fieldtool.evaluation.run import Computed
from fieldtool.messages import gettext, joined, listed, named, off_screen, shown
from fieldtool.model.doubt import doubt
from fieldtool.model.facts import Facts
from fieldtool.model.method import Method
from fieldtool.model.outcome import Check, Run, Status, in_run
from fieldtool.model.quantity import Quantity, Spread

# A run is held against at least so many on each side, so that a long session costs no more.
_REACH = 4
_SHOWN = 4
# The shares of a result's spread from which a reading matters to it, and has any effect at all.
_MATTERS, _NO_EFFECT = 0.2, 0.02


@dataclass(frozen=True, eq=False)
class _Seen:
    """A run, as its neighbours see it."""

    computed: Computed

    @cached_property
    def scattered(self) -> frozenset[str]:
        """The quantities whose repeated readings are not all within a step of each other."""
        return frozenset(_scattered(self.run))

    @property
    def run(self) -> Run:
        return self.computed.run


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """A point's latest unvoided runs, and what was found among the earlier ones."""

    method: Method
    recent: tuple[_Seen, ...] = ()
    # The first so many of `recent` are judged already, and serve only as neighbours.
    judged: int = 0
    earlier: tuple[Check, ...] = ()

    def plus(self, computed: Computed) -> "Neighbourhood":
        recent = (*self.recent, _Seen(computed))
        grown = Neighbourhood(self.method, recent, self.judged, self.earlier)
        if len(recent) < 4 * _REACH:
            return grown
        found = (*self.earlier, *grown._judge(range(self.judged, 3 * _REACH)))
        return Neighbourhood(self.method, recent[2 * _REACH :], _REACH, found)

    @cached_property
    def findings(self) -> tuple[Check, ...]:
        return (*self.earlier, *self._judge(range(self.judged, len(self.recent))))

    def _judge(self, places: range) -> list[Check]:
        found = []
        for name in dict.fromkeys(name for seen in self.recent for name in seen.run.used):
            quantity = self.method.quantities[name]
            if quantity.spread and not self._plainly_steady(name, quantity.spread):
                readings = self._readings_apart(quantity, quantity.spread)
                found += [check for place, check in readings if place in places]
        doubted = {check.run for check in found}
        for place, check in self._results_apart():
            if place in places:
                found.append(replace(check, status=Status.NOTE) if check.run in doubted else check)
        return found

    def _plainly_steady(self, name: str, spread: Spread) -> bool:
        runs = (seen.run for seen in self.recent if name in seen.run.used)
        values = [run.used[name] - _origin(run.facts, name) for run in runs]
        low, high = min(values), max(values)
        return high - low <= spread.at(low) and not any(name in s.scattered for s in self.recent)

    def _readings_apart(self, quantity: Quantity, spread: Spread) -> Iterator[tuple[int, Check]]:
        series = self._series(quantity, spread)
        levels = []
        for place, groups in series.items():
            others = [each[0] for other, each in series.items() if other != place]
            if len(groups) > 1 and others:
                # Where the columns have swapped early, the right readings are the fewer.
                around = middle([Level(middle(group), 0) for group in others])
                near = [g for g in groups if abs(middle(g) - around) <= 4 * spread.at(around)]
                groups = sorted(groups, key=lambda group: group not in near)
            main, *apart = groups
            for stray in (stray for group in apart for stray in group):
                nearest = _nearest(main, stray)
                finding = gettext(
                    "stands apart from its series: {values}", values=_values(nearest, quantity.unit)
                )
                yield from self._doubts(place, stray, finding, middle(nearest))
            if quantity.condition or not _serves_all(self.recent[place].run):
                entries = [entry for level in main for entry in level.entries]
                levels.append(Level(middle(main), place, entries, main[0].noise))
        if not levels:
            return
        main, *apart = clusters(levels, spread.at(middle(levels)), drifts=spread.drifts)
        for stray in (stray for group in apart for stray in group):
            nearest = _nearest(main, stray)
            # Where every run has its own length, any other can bear this one out.
            places = {level.place for level in (levels if spread.extent else main)} - {stray.place}
            if not self._borne_out(quantity, stray, middle(nearest), places):
                facts = self.recent[stray.place].run.facts
                finding = _apart_from_other_runs(facts, quantity, stray, nearest)
                yield from self._doubts(
                    stray.place, stray, finding, middle(nearest), at_once=not spread.extent
                )

    def _series(self, quantity: Quantity, spread: Spread) -> dict[int, list[list[Level]]]:
        """Each run's readings in their clusters. Readings that several runs use count once."""
        series, taken = {}, set()
        for place, seen in enumerate(self.recent):
            facts = seen.run.facts
            entries = facts.readings(quantity.name)
            ready = quantity.name in seen.run.used and (not spread.extent or self._has_result(seen))
            if entries and ready and entries[0] not in taken:
                taken.add(entries[0])
                noise, origin = _noise(facts, quantity), _origin(facts, quantity.name)
                values = enumerate((entry.current["value"] - origin, entry) for entry in entries)
                levels = [Level(value, index, [entry], noise) for index, (value, entry) in values]
                series[place] = clusters(levels, min(spread.series, spread.at(middle(levels))))
        return series

    def _doubts(
        self, place: int, level: Level, finding: str, usual: float, *, at_once: bool = True
    ) -> Iterator[tuple[int, Check]]:
        """Unless `at_once`, the reading that completed the run is what raises them."""
        facts = self.recent[place].run.facts
        last = None if at_once else facts.last_entry()
        # The room as it was read at another point is no slip here: the weather may have changed.
        for entry in (entry for entry in level.entries if not is_borrowed(facts, entry)):
            found = doubt(facts, "neighbours", entry, finding, last)
            yield place, replace(found, expected=usual + _origin(facts, entry.name))

    def _has_result(self, seen: _Seen) -> bool:
        return self.method.judged is not None and self.method.judged.name in seen.run.values

    def _results(self) -> list[Level]:
        name = self.method.judged.name if self.method.judged else ""
        runs = enumerate(seen.run for seen in self.recent)
        return [Level(run.values[name], place) for place, run in runs if name in run.values]

    def _borne_out(self, quantity: Quantity, stray: Level, usual: float, places: set[int]) -> bool:
        """A real change, such as half the volume in half the time, leaves the result as it was."""
        output, results = self.method.judged, self._results()
        own = [level.value for level in results if level.place == stray.place]
        others = [level.value for level in results if level.place in places]
        if not (output and output.spread and own and others):
            return False
        computed = self.recent[stray.place].computed
        usual += _origin(computed.run.facts, quantity.name)
        supposed = computed.supposing(self.method, quantity.name, usual).get(output.name, math.inf)
        off, shift = min(abs(own[0] - other) for other in others), abs(supposed - own[0])
        step = output.spread.at(own[0])
        extent = quantity.spread is not None and quantity.spread.extent
        if extent and shift < _NO_EFFECT * step:
            return True
        return off < min(step, shift / 2) and (extent or shift > _MATTERS * step)

    def _results_apart(self) -> Iterator[tuple[int, Check]]:
        output, results = self.method.judged, self._results()
        if not (output and output.spread and len(results) > 1):
            return
        main, *apart = clusters(results, output.spread.at(middle(results)))
        for stray in (stray for group in apart for stray in group):
            number, around = self.recent[stray.place].run.number, middle(main)
            value, usual = (with_unit(output.show(v), output.unit) for v in (stray.value, around))
            parts = {"name": named(output.name), "value": value, "usual": usual}
            if output.spread.percent and around:
                brief = gettext(
                    "{name} {value} stands apart from the others' {usual}, by {percent:+.1f} %",
                    percent=100 * (stray.value / around - 1),
                    **parts,
                )
            else:
                brief = gettext("{name} {value} stands apart from the others' {usual}", **parts)
            message = in_run(number, brief)
            yield stray.place, Check("run_apart", Status.WARNING, message, run=number, brief=brief)


def _apart_from_other_runs(
    facts: Facts, quantity: Quantity, stray: Level, nearest: Sequence[Level]
) -> str:
    scopes = listed(dict.fromkeys(str(level.entries[0].scope) for level in nearest))
    finding = gettext(
        "stands apart from {values} in {scopes}",
        values=_values(nearest, quantity.unit),
        scopes=scopes,
    )
    # An index stands apart by its rise, so say from what.
    for start in facts.readings(quantity.ties.counts_from or ""):
        reading = joined(" ", [named(start.name), shown(start.current["value"], ".10g")])
        numbered = gettext("{reading} (event {event})", reading=reading, event=start.seq)
        finding = gettext(
            "less {start} is {rise:.8g}, which {finding}",
            start=off_screen(numbered, reading),
            rise=stray.value,
            finding=finding,
        )
    return finding


def _scattered(run: Run) -> Iterator[str]:
    for (kind, name), entries in run.facts.in_force.items():
        if len(entries) > 1 and kind == "reading" and (spread := run.facts.quantities[name].spread):
            values = [entry.current["value"] for entry in entries]
            if max(values) - min(values) > min(spread.series, spread.at(values[0])):
                yield name


def _origin(facts: Facts, name: str) -> float:
    """What an index counts from; zero for any other reading."""
    start = facts.quantities[name].ties.counts_from
    return float(facts.value(start) or 0.0) if start else 0.0


def _serves_all(run: Run) -> bool:
    """Standards differ from each other on purpose."""
    return any(run.facts.quantities[name].serves_all for name in run.used)


def _noise(facts: Facts, quantity: Quantity) -> float:
    """A time taken by hand scatters by its whole uncertainty, and an analysis by up to half."""
    by_hand = facts.readings(quantity.name)[0].current.get("source") == "stopwatch"
    errors = facts.errors(quantity.name) if by_hand or quantity.is_fraction else ()
    return max((error.u for error in errors), default=0.0) * (1 if by_hand else 0.5)


def _nearest(levels: Sequence[Level], to: Level) -> list[Level]:
    nearest = sorted(levels, key=lambda level: abs(level.place - to.place))[:_SHOWN]
    return sorted(nearest, key=lambda level: level.place)


def _values(levels: Sequence[Level], unit: str | None) -> str:
    values = listed(shown(level.value, ".8g") for level in levels)
    return joined(" ", [values, symbol(unit or "")])
