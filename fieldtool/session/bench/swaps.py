"""Two neighbours' readings that were entered each in the other's place."""

from fieldtool.errors import InputError
from fieldtool.evaluation.verdict import SWAPPED
from fieldtool.messages import gettext
from fieldtool.record.state import Entry, Scope
from fieldtool.session.entries import edits
from fieldtool.session.session import Session

EXCHANGED = gettext("its reading and its neighbour's were swapped")


def suspected_pairs(bench: Session, entry: Entry) -> list[tuple[Entry, Entry]]:
    """A reading and its neighbour's, if both are doubted for that; then those two meters' in any
    other run. With only two runs, either may be the one that is swapped."""

    def doubted(position: int) -> dict[Scope, Entry]:
        doubts = (d for d in bench.at(position).evaluate().doubts if d.name == SWAPPED)
        return {doubt.entry.scope: doubt.entry for doubt in doubts if doubt.entry}

    if entry.position is None or entry.scope not in (ours := doubted(entry.position)):
        return []
    neighbours = (m.number for m in bench.meters if abs(m.number - entry.position) == 1)
    for theirs in map(doubted, neighbours):
        if entry.scope in theirs:
            others = (scope for scope in ours if scope in theirs and scope != entry.scope)
            return [(theirs[scope], ours[scope]) for scope in (entry.scope, *others)]
    return []


def exchange(bench: Session, first: Entry, second: Entry) -> None:
    if "raw" in first.current or "raw" in second.current:
        raise InputError(
            gettext("an instrument's reading is not exchanged; check its channel under F5")
        )
    for entry, draft in ((first, edits.restated(second)), (second, edits.restated(first))):
        meter = bench.at(entry.position)
        edits.amend_with(meter, meter.state.entries[entry.seq], draft, EXCHANGED)
