"""A session: its file, its state and its evaluation, kept in step."""

import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from fieldtool.errors import InputError, RecordError
from fieldtool.evaluation.evaluator import Evaluation, Evaluator
from fieldtool.methods import load_method
from fieldtool.model.method import Method
from fieldtool.record.events import FORMAT, Draft, Event, chain_hash
from fieldtool.record.reader import Record, read_record
from fieldtool.record.state import SESSION, State
from fieldtool.record.writer import Writer, stamp
from fieldtool.session.conformity import nonconformity
from fieldtool.system import login_name
from fieldtool.version import VERSION

if TYPE_CHECKING:
    from fieldtool.evaluation.monte_carlo import Simulations


class Session:
    """Events are staged inside `writing` or `trying`; only `writing` lets them stay."""

    def __init__(self, path: Path, header: dict[str, Any], operator: str | None = None) -> None:
        self.path, self.header = path, header
        self.operator = operator or login_name()
        try:
            self.evaluator = Evaluator(load_method(header["method"]))
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        self.torn_notice: str | None = None
        self._torn: str | None = None
        self._writer: Writer | None = None
        self._unborn = False

    @classmethod
    def read(cls, path: Path, operator: str | None = None) -> Self:
        """For reading only, whoever else is writing."""
        return cls.of(read_record(path).intact(), operator)

    @classmethod
    def of(cls, record: Record, operator: str | None = None) -> Self:
        session = cls(record.path, record.header, operator)
        session._torn, session.torn_notice = record.torn, record.torn_notice
        session.follow(record.events)
        return session

    @classmethod
    def resume(cls, path: Path, operator: str | None = None) -> Self:
        """For writing, which no other process can then do."""
        writer, record = Writer.resume(path)
        try:
            session = cls.of(record, operator)
        except BaseException:
            writer.close()
            raise
        session._writer = writer
        return session

    @classmethod
    def begin(
        cls, path: Path, method: str, operator: str | None = None, origin: str | None = None
    ) -> Self:
        """A new session. Its file appears with the first `writing`, whole or not at all."""
        chosen = load_method(method)
        header = {"format": FORMAT, "method": chosen.name, "id": secrets.token_hex(16)}
        session = cls(path, header, operator)
        session._unborn = True
        start = {"kind": "start", "revision": chosen.revision, "version": VERSION, "origin": origin}
        session.stage(start | {"defaults": chosen.defaults()})
        return session

    @property
    def method(self) -> Method:
        return self.evaluator.method

    @property
    def state(self) -> State:
        return self.evaluator.state

    @property
    def identity(self) -> str:
        """The same for every copy and every revision. It also seeds Monte Carlo."""
        return str(self.state.start["hash"])

    @property
    def apparatus(self) -> str:
        """The laboratory and the apparatus, as far as they are stated."""
        facts = self.evaluator.run(SESSION).facts
        return ", ".join(filter(None, map(facts.value, ("laboratory", "apparatus"))))

    @property
    def writable(self) -> bool:
        return self._writer is not None

    def evaluate(self) -> Evaluation:
        return self.evaluator.evaluation()

    def monte_carlo(
        self, trials: int, cancelled: Callable[[], bool] = lambda: False
    ) -> "Simulations":
        from fieldtool.evaluation.monte_carlo import monte_carlo

        return monte_carlo(self.evaluate(), self.identity, trials, cancelled)

    def follow(self, events: Sequence[Event]) -> None:
        """Take in events that are already in the file."""
        for event in events:
            problem = self.state.objection(event) or nonconformity(self.method, event, self.path)
            if problem:
                raise RecordError(f"{self.path}: event {event['seq']} is malformed: {problem}")
            self.evaluator.apply(event)

    def rewind(self, seq: int) -> None:
        """Go back to just after that event. The file is not touched."""
        while len(self.state.events) > seq:
            self.evaluator.revert()

    def stage(self, draft: Draft) -> Event:
        events = self.state.events
        previous = events[-1]["hash"] if events else chain_hash("", self.header)
        event = stamp(draft, len(events) + 1, previous, self.operator)
        self.evaluator.apply(event)
        return event

    @contextmanager
    def trying(self) -> Iterator[None]:
        """See what the events staged inside would do."""
        saved = len(self.state.events)
        try:
            yield
        finally:
            self.rewind(saved)

    @contextmanager
    def writing(self) -> Iterator[None]:
        """All the events staged inside are on the disk afterwards, or none of them is anywhere."""
        saved = len(self.state.events)
        try:
            if self._torn is not None:
                self.stage({"kind": "recovery", "text": self._torn})
            yield
            self._save(self.state.events[saved:])
        except BaseException:
            self.rewind(saved)
            raise
        self._torn = None

    def _save(self, events: Sequence[Event]) -> None:
        if self._unborn:
            self.carry_on_at(self.path)
        elif self._writer is None:
            raise InputError(f"{self.path} is open for reading only")
        elif events:
            self._writer.append(events)

    def carry_on_at(self, path: Path) -> None:
        """Write the whole session to a new file, and append there from now on."""
        writer = Writer.create(path, self.header, self.state.events)
        self.close()
        self._writer, self.path, self._unborn = writer, path, False

    def close(self) -> None:
        if self._writer:
            self._writer.close()
            self._writer = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
