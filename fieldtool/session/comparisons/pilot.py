"""What a pilot does to a comparison's record: add, replace and exclude participants, and choose."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from fieldtool.comparison.choices import REFERENCES, THE_REFERENCE, participant_named
from fieldtool.comparison.circuit import INDEPENDENT, SAME, TRACEABLE, Circuit, Relation, setting
from fieldtool.comparison.compare import Comparison
from fieldtool.comparison.participants import gather, participant_names
from fieldtool.comparison.submission import Submission
from fieldtool.errors import InputError, RecordError
from fieldtool.messages import capitalised, gettext
from fieldtool.methods import COMPARISON
from fieldtool.model.typed_values import parse_text
from fieldtool.record.state import SESSION
from fieldtool.session.comparisons import newcomers
from fieldtool.session.comparisons.submissions import comparable, submission_of
from fieldtool.session.entries import edits
from fieldtool.session.entries.drafts import value_drafts
from fieldtool.session.session import Session


class ReasonNeededError(InputError):
    """A change to a saved comparison that an auditor would ask about."""

    def __init__(self, action: str) -> None:
        super().__init__(gettext("{action} needs a reason, which is recorded", action=action))
        self.action = capitalised(action)


def comparison_of(record: Session) -> Comparison:
    return Circuit.of(record.state).compared()


@dataclass(frozen=True)
class Change:
    """What a pilot asks for at one time, besides the files that join."""

    # By quantity. None leaves a choice as it is, and an empty text clears it.
    choices: Mapping[str, str | None] = field(default_factory=dict)
    exclude: Sequence[str] = ()
    include: Sequence[str] = ()
    instead_of: str | None = None
    reason: str | None = None
    # Each participant's name, with how it stands to the rest.
    relations: Sequence[tuple[str, Relation]] = ()


def apply(
    record: Session,
    sessions: Sequence[Session],
    rows: Sequence[Submission],
    change: Change,
    *,
    first: bool,
) -> list[str]:
    """Stage a change, and give any warnings. After the `first`, a correction needs a reason.

    A comparison among the `sessions` brings all that it holds, into a new record only.
    """
    pilot = _Pilot(record, change.reason, first=first)
    for index, other in enumerate(session for session in sessions if session.is_comparison):
        if index or not first:
            raise InputError(
                gettext("{path} is another comparison, and two cannot be joined", path=other.path)
            )
        pilot.take_over(other)
    pilot.join([s for s in sessions if not s.is_comparison], rows, change.instead_of)
    for name, relation in change.relations:
        pilot.relate(name, relation)
    for name in change.include:
        pilot.exclude(name, excluded=False)
    for name in change.exclude:
        pilot.exclude(name)
    pilot.choose(change.choices)
    pilot.finish()
    circuit = Circuit.of(record.state)
    stay = (
        name
        for name in newcomers.left_in(rows, circuit.submissions)
        if name not in circuit.excluded
    )
    return pilot.warnings + [
        gettext("{name} is no longer in the table, but takes part until it is excluded", name=name)
        for name in stay
    ]


def drawn_up(
    sessions: Sequence[Session], rows: Sequence[Submission], change: Change, *, alone: bool = False
) -> Session:
    """A record in memory, which need not be kept. With `alone`, one participant is enough."""
    record = Session.begin(Path("comparison.toml"), COMPARISON)
    apply(record, sessions, rows, change, first=True)
    if not (alone or any(session.is_comparison for session in sessions)):
        comparable(Circuit.of(record.state).gathered())
    return record


class _Pilot:
    def __init__(self, record: Session, reason: str | None, *, first: bool) -> None:
        self._record, self._first = record, first
        self._reason = None if reason is None else parse_text(reason, "reason")
        self.warnings: list[str] = []

    @property
    def _circuit(self) -> Circuit:
        return Circuit.of(self._record.state)

    @property
    def _names(self) -> list[str]:
        circuit = self._circuit
        return gather([*circuit.submissions.values()], same=circuit.same).names

    def _why(self, what: str) -> str | None:
        if self._reason is None and not self._first:
            raise ReasonNeededError(what)
        return self._reason

    def join(
        self, sessions: Sequence[Session], rows: Sequence[Submission], instead_of: str | None
    ) -> None:
        """Where no newcomer takes the place of `instead_of`, its own later visit does."""
        held = self._circuit.submissions
        if instead_of and (not held or newcomers.are_held(sessions, rows, held)):
            self._admit(sessions, rows, None)
            if self._withdraw(instead_of):
                return
            if not held:
                raise InputError(
                    gettext(
                        "{instead_of} has no later visit that could replace it",
                        instead_of=instead_of,
                    )
                )
        self._admit(sessions, rows, instead_of)

    def _withdraw(self, text: str) -> bool:
        """False if it names no visit that has been followed by another."""
        circuit, names = self._circuit, self._names_by_seq()
        outdated = newcomers.outdated_visits(text, circuit.submissions, circuit.same)
        for seq in outdated:
            reason = self._why(gettext("replacing a visit of {name}", name=names[seq]))
            self._record.stage(
                {"kind": "withdrawal", "name": names[seq], "supersedes": seq, "reason": reason}
            )
        self._follow_names(names)
        return bool(outdated)

    def _admit(
        self, sessions: Sequence[Session], rows: Sequence[Submission], instead_of: str | None
    ) -> None:
        held, names = self._circuit.submissions, self._names_by_seq()
        replaced = newcomers.held_under(instead_of, held) if instead_of else None
        found = [
            *newcomers.sessions_joining(sessions, held, replaced),
            *newcomers.rows_joining(rows, held, replaced),
        ]
        if instead_of and replaced not in (each.supersedes for each in found):
            raise InputError(
                gettext(
                    "name a file, new to the comparison, that is to replace {instead_of}",
                    instead_of=instead_of,
                )
            )
        for new, seq, corrects in found:
            reason = (
                self._why(gettext("replacing {name}", name=names[seq]))
                if seq and corrects
                else None
            )
            event = self._record.stage(new.draft() | {"supersedes": seq, "reason": reason})
            # Another participant inherits nothing, but the same one does under a new name.
            if seq and (seq != replaced or new.identity == held[seq].identity != ""):
                names[event["seq"]] = names[seq]
        self._follow_names(names)
        gathered = gather([*self._circuit.submissions.values()])
        if len(gathered.names) > 1:
            comparable(gathered)

    def _names_by_seq(self) -> dict[int, str]:
        held = self._circuit.submissions
        return dict(zip(held, participant_names([*held.values()]), strict=True))

    def _follow_names(self, before: Mapping[int, str]) -> None:
        """The pilot's choices stay with a participant whose name has changed."""
        circuit, now = self._circuit, self._names_by_seq()
        renamed = {before[seq]: now[seq] for seq in now if seq in before}
        # A name lives on in the visits that count as its repeats.
        living = {circuit.same.get(name) for name in now.values()} - set(renamed)
        gone = sorted(set(before.values()) - set(now.values()) - living)
        self._follow_relations({name: renamed.get(name) for name in gone})
        for name in gone:
            if name in circuit.excluded:
                self._mark(name, False, gettext("no participant has that name now"))
                if name in renamed:
                    self._mark(renamed[name], True, circuit.excluded[name] or None)
                else:
                    self.warnings.append(
                        gettext("{name} was left out, but what replaces it takes part", name=name)
                    )
            if name == circuit.reference and name in renamed:
                self.choose({"reference": renamed[name]})

    def _follow_relations(self, gone: Mapping[str, str | None]) -> None:
        """`gone` has each name that nobody has now, with what it became if it was renamed."""
        for name, (kind, other) in self._circuit.relations.items():
            new_name, new_other = gone.get(name, name), gone.get(other) or other
            if new_name is None and kind == TRACEABLE:
                self.warnings.append(
                    gettext(
                        "{name} was traceable to {other}, but what replaces it votes",
                        name=name,
                        other=other,
                    )
                )
            elif new_name and (new_name, new_other) != (name, other):
                self._state_relation(
                    new_name, Relation(kind, new_other), gettext("a name has changed")
                )

    def relate(self, text: str, relation: Relation) -> None:
        circuit, own_names = self._circuit, self._names_by_seq().values()
        names = [*dict.fromkeys(circuit.same.get(name, name) for name in own_names)]
        name = participant_named(
            text, [*dict.fromkeys((*names, *own_names))], gettext("the participant")
        )
        if relation.kind != INDEPENDENT:
            other = participant_named(relation.other, names, gettext("the other participant"))
            if other == name:
                raise InputError(
                    gettext("{name} is named on both sides; name two participants", name=name)
                )
            relation = relation._replace(other=other)
        if circuit.relations.get(name) == relation:
            return
        if relation.kind == SAME and name in circuit.excluded:
            raise InputError(
                gettext("{name} is left out; take it back before it counts as a repeat", name=name)
            )
        self._state_relation(
            name, relation, self._why(gettext("changing how {name} counts", name=name))
        )

    def _state_relation(self, name: str, relation: Relation, reason: str | None) -> None:
        stated = {"relation": relation.kind, "other": relation.other or None, "reason": reason}
        self._record.stage({"kind": "relation", "name": name, **stated})

    def _mark(self, name: str, excluded: bool, reason: str | None) -> None:
        self._record.stage(
            {"kind": "exclusion", "name": name, "excluded": excluded, "reason": reason}
        )

    def exclude(self, text: str, *, excluded: bool = True) -> None:
        circuit = self._circuit
        known = dict.fromkeys((*self._names, *circuit.excluded))
        name = participant_named(text, [*known], gettext("the excluded"))
        if (name in circuit.excluded) != excluded:
            action = (
                gettext("leaving out {name}", name=name)
                if excluded
                else gettext("taking back {name}", name=name)
            )
            self._mark(name, excluded, self._why(action))

    def choose(self, choices: Mapping[str, str | None]) -> None:
        record = self._record
        for name, text in choices.items():
            if text and name == "reference":
                text = participant_named(text, self._names, THE_REFERENCE, REFERENCES)
            before = setting(record.state, name)
            if text is None or text == (before or ""):
                continue
            reason = self._reason or gettext("chosen anew")
            if text:
                drafts = value_drafts(record.method.quantities[name], text, force=True)
                edits.enter_all(record, SESSION, drafts, reason if before else None)
            else:
                edits.withdraw(record, record.state.standing(SESSION, "reading", name)[-1], reason)

    def take_over(self, other: Session) -> None:
        """Start from all that another record holds."""
        circuit = Circuit.of(other.state)
        for each in circuit.submissions.values():
            if circuit.salvage:
                if each.method:
                    note = gettext(
                        "is taken from a record that was {salvaged}.", salvaged=circuit.salvage
                    )
                else:
                    note = gettext(
                        "The table is taken from a record that was {salvaged}.",
                        salvaged=circuit.salvage,
                    )
                each = replace(each, notes=[*each.notes, note])
            self._record.stage(each.draft())
        for name, reason in circuit.excluded.items():
            self._mark(name, True, reason or None)
        for name, relation in circuit.relations.items():
            self._state_relation(name, relation, None)
        self.choose({name: setting(other.state, name) for name in other.method.quantities})

    def finish(self) -> None:
        """Refuse choices that do not fit, and name the first participant as pilot if none is."""
        circuit = self._circuit
        circuit.compared()
        if circuit.submissions and not setting(self._record.state, "pilot"):
            self.choose({"pilot": participant_names([*circuit.submissions.values()])[0]})


def check_sessions(record: Session, sessions: Iterable[Session]) -> Iterator[str | RecordError]:
    """For each participant whose session is given, whether that is the one that was compared."""
    given = {session.identity: session for session in sessions}
    held = [*Circuit.of(record.state).submissions.values()]
    for name, submission in zip(participant_names(held), held, strict=True):
        session = given.get(submission.identity)
        if session is None:
            if submission.method:
                yield f"{submission.file_name}, of {name}, was not given"
        elif not newcomers.holds(session, submission):
            yield RecordError(
                f"{session.path} is not what {record.path} compared: it is a fork, or cut short"
            )
        elif not _same_figures(submission, submission_of(session)):
            yield RecordError(
                f"{session.path} no longer gives the figures that {record.path} compared"
            )
        else:
            yield f"{session.path} is the session that was compared, of {name}"


def _same_figures(old: Submission, new: Submission) -> bool:
    def numbers(submission: Submission) -> list[float]:
        return [x for f in submission.results for x in (f.value, f.u_base, f.u_repeat)]

    pairs = zip(numbers(old), numbers(new), strict=False)
    titles = [[(f.name, f.point) for f in each.results] for each in (old, new)]
    return titles[0] == titles[1] and all(
        math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-15) for a, b in pairs
    )
