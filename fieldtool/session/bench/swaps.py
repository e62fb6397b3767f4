"""Two neighbours' readings that were entered each in the other's place."""

from fieldtool.errors import InputError
from fieldtool.evaluation.verdict import SWAPPED
from fieldtool.messages import gettext
from fieldtool.record.state import Entry
from fieldtool.session.entries import edits
from fieldtool.session.session import Session

EXCHANGED = gettext("its reading and its neighbour's were swapped")


def swapped_with(bench: Session, entry: Entry) -> Entry | None:
    """The neighbour's reading, if both are doubted for that."""

    def doubted(position: int) -> Entry | None:
        doubts = (d for d in bench.at(position).evaluate().doubts if d.name == SWAPPED)
        return next((d.entry for d in doubts if d.entry and d.entry.scope == entry.scope), None)

    own = entry.position
    if own is None or not doubted(own):
        return None
    neighbours = (meter.number for meter in bench.meters if abs(meter.number - own) == 1)
    return next(filter(None, map(doubted, neighbours)), None)


def exchange(bench: Session, first: Entry, second: Entry) -> None:
    if "raw" in first.current or "raw" in second.current:
        raise InputError(
            gettext("an instrument's reading is not exchanged; check its channel under F5")
        )
    for entry, draft in ((first, edits.restated(second)), (second, edits.restated(first))):
        meter = bench.at(entry.position)
        edits.amend_with(meter, meter.state.entries[entry.seq], draft, EXCHANGED)
