"""How a session stands, while it is measured, against a comparison or another session."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from fieldtool.comparison.circuit import Circuit, setting
from fieldtool.comparison.compare import Comparison
from fieldtool.comparison.compared_point import (
    INCONCLUSIVE,
    ComparedPoint,
    Equivalence,
    runs_to_settle,
)
from fieldtool.comparison.submission import Submission
from fieldtool.errors import InputError
from fieldtool.messages import gettext, joined, listed, ngettext
from fieldtool.methods import compared_with
from fieldtool.record.events import Event
from fieldtool.record.losses import identities
from fieldtool.session.comparisons.submissions import submission_of, submissions_of
from fieldtool.session.session import Session
from fieldtool.text import label_key


def check_kind(session: Session, other: Submission) -> None:
    if other.method not in compared_with(session.method):
        ours = session.method.name
        raise InputError(
            gettext(
                "{file} is a {method} session, which does not compare with {ours}",
                file=other.file,
                method=other.method,
                ours=ours,
            )
        )


def is_blind(other: Session) -> bool:
    return other.is_comparison and setting(other.state, "blind") == "yes"


def follow(session: Session, other: Session, *, blind: bool = False) -> Event:
    """Stage which comparison, or other session, this one is held against from now on."""
    # From the session's own folder, so that the two can move together.
    try:
        file = os.path.relpath(other.path, session.path.parent)
    except ValueError:
        file = str(other.path.absolute())
    return session.stage(
        {"kind": "against", "file": Path(file).as_posix(), "blind": blind or is_blind(other)}
    )


class Standing(NamedTuple):
    point: ComparedPoint
    row: Equivalence

    def __str__(self) -> str:
        En = gettext("no En") if self.row.En is None else gettext("En {En:+z.2f}", En=self.row.En)
        verdict = listed([self.row.verdict or gettext("no verdict"), En])
        return joined("; ", [joined(": ", [self.point.measurand.label, verdict]), self._proviso()])

    def _proviso(self) -> str | None:
        if self.point.inconsistent:
            row = self.point.subset and self.point.subset.row(self.row.name)
            if row and row.verdict and row.En is not None:
                return gettext(
                    "but the results are inconsistent, and against the largest consistent subset it"
                    " is {verdict}, En {En:+z.2f}",
                    verdict=row.verdict,
                    En=row.En,
                )
            return gettext("but the results are inconsistent")
        if self.row.verdict != INCONCLUSIVE:
            return None
        if runs := runs_to_settle(self.row):
            return ngettext(
                "{n} run in all could settle it", "{n} runs in all could settle it", runs
            )
        return gettext("more runs cannot settle it")


class Counterparts:
    """Those whom a session is compared with on site: a comparison so far, or one other session."""

    def __init__(self, session: Session, other: Session) -> None:
        self.other, self.name = other, other.path.name
        if other.is_comparison:
            self._circuit = Circuit.of(other.state)
        else:
            self._circuit = Circuit({0: submissions_of([session, other])[1]})
        own = identities(session.state.events)
        self._others = [s for s in self._circuit.submissions.values() if s.identity not in own]
        if self._others:
            if not self._others[0].method:
                raise InputError(
                    gettext(
                        "{path} compares a table of results, which no session can join",
                        path=other.path,
                    )
                )
            check_kind(session, self._others[0])

    @property
    def title(self) -> str:
        return self.name if self.other.is_comparison else self.other.apparatus or self.name

    @classmethod
    def followed_by(cls, session: Session) -> "Counterparts | None":
        """None for a blind comparison, or none at all. Raises InputError if its file is gone."""
        against = session.state.against
        if not against or against[-1]["blind"]:
            return None
        other = Session.read(session.path.parent / against[-1]["file"])
        return None if is_blind(other) else cls(session, other)

    def compared(self, session: Session, point: str | None = None) -> tuple[str, Comparison]:
        """The session's name in it, and the comparison: whole, or quickly at one `point`."""
        own = submission_of(session)
        submissions = [*self._others, own]
        if point is not None:
            submissions = [_only(each, label_key(point)) for each in submissions]
        comparison = self._circuit.compared(submissions)
        named = (
            name for name, each in comparison.field.submissions if each.identity == own.identity
        )
        return next(named), comparison

    def standings(self, session: Session, point: str | None = None) -> Iterator[Standing]:
        name, comparison = self.compared(session, point)
        return (Standing(at, row) for at in comparison.points if (row := at.row(name)))

    def unmeasured(self, session: Session) -> list[str]:
        """The points that others have measured, and the session has not."""
        own = {label_key(result.point or "") for result in session.evaluate().results}
        theirs = (figure.point for each in self._others for figure in each.results)
        return [point for point in dict.fromkeys(theirs) if point and label_key(point) not in own]


def _only(submission: Submission, key: str) -> Submission:
    return replace(
        submission, results=[f for f in submission.results if label_key(f.point or "") == key]
    )
