"""One session on the screen: where the technician is in it, and the one way to write to it."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from fieldtool.errors import InputError, StorageError
from fieldtool.evaluation.evaluator import Evaluation
from fieldtool.model.outcome import Result
from fieldtool.report import plain
from fieldtool.session.procedure import Procedure, resuming_scope
from fieldtool.session.session import Session
from fieldtool.text import has_letters
from fieldtool.tui.desk import Desk
from fieldtool.tui.drawing.lines import Line, text
from fieldtool.tui.page import Action
from fieldtool.tui.prompt import Prompt

_REASONS = ("typing mistake", "instrument misread", "measured again")


class Job:
    def __init__(self, desk: Desk, session: Session) -> None:
        self.desk, self.session = desk, session
        self.scope = resuming_scope(session)
        # The unit that calorific values are shown in, and another site's session to compare with.
        self.unit: str | None = None
        self.rival: Session | None = None
        self._procedure: tuple[Evaluation, Procedure] | None = None
        self.closing = ExitStack()
        self.closing.callback(self._close)

    def _close(self) -> None:
        if self.writable:
            self.desk.farewell += plain.brief_text(self.session, {}, self.unit)
        self.session.close()

    @property
    def writable(self) -> bool:
        return self.session.writable

    @property
    def evaluation(self) -> Evaluation:
        return self.session.evaluate()

    @property
    def procedure(self) -> Procedure:
        """Asked for many times in each drawing, so it is kept until something changes."""
        evaluation, kept = self.evaluation, self._procedure
        if kept is None or kept[0] is not evaluation or kept[1].run.facts.scope != self.scope:
            kept = self._procedure = evaluation, Procedure.of(self.session, self.scope)
        return kept[1]

    def results(self) -> list[Result]:
        """Those of the point in hand."""
        return [result for result in self.evaluation.results if result.point == self.scope.point]

    def write(
        self, stage: Callable[[], object], then: Callable[[], object] = lambda: None, what: str = ""
    ) -> None:
        """Save what `stage` stages, and only `then` go on. A disk that fails leads to another."""
        try:
            with self.session.writing():
                stage()
        except StorageError as error:
            self._offer_elsewhere(error, partial(self.write, stage, then, what), what)
        else:
            then()

    def _offer_elsewhere(self, error: StorageError, retry: Callable[[], None], what: str) -> None:
        def carry_on(typed: str) -> None:
            self.session.carry_on_at(new_file(typed, self.session.path.name))
            retry()
            self.desk.say(
                f"Carrying on in {self.session.path.absolute()}, which has the whole session"
            )

        explain = [
            f"{error}.",
            f"{what or 'This entry'} is not saved yet. All before it is.",
            "Type another file or folder to carry on there, or make room and try again.",
        ]
        options = [Action("Try again", retry)]
        self.desk.ask(Prompt("NOT SAVED", options, on_text=carry_on, explain=explain))
        self.desk.refuse("Not saved")

    def with_reason(
        self, title: str, proceed: Callable[[str], object], usual: tuple[str, ...] = _REASONS
    ) -> None:
        def own_words(reason: str) -> None:
            # A number here is most likely the next reading, typed without looking.
            if not has_letters(reason):
                raise InputError("a reason is in words")
            proceed(reason)

        options = [Action(reason, partial(proceed, reason)) for reason in usual]
        explain = ["Why? Choose a reason or type one. Nothing is erased from the record."]
        self.desk.ask(Prompt(title, options, on_text=own_words, explain=explain))

    def heading(self) -> tuple[Line, Line]:
        session, state = self.session, self.session.state
        left = text(f" {session.method.title} · {session.path.name} ", "bar")
        right = text(f" {state.origin.upper()} ", "flag") if state.origin else []
        if state.clock_faults:
            right += text(" CLOCK WENT BACK ", "flag")
        if state.seals:
            right += text(
                f" {'sealed' if state.seal else f'draft revision {state.revision}'} ·", "bar"
            )
        saved = f"saved {state.events[-1]['time']:%H:%M:%S}" if self.writable else "read-only"
        return left, right + text(f" {saved} ", "bar")


def typed_path(typed: str) -> Path:
    if not typed.strip() or "\0" in typed:
        raise InputError("type a file's name")
    try:
        return Path(typed.strip()).expanduser()
    except RuntimeError:
        raise InputError(f"{typed} names no user's home folder") from None


def new_file(typed: str, name: str) -> Path:
    """A folder gets `name` inside it, and a file gets the ending of `name` if it has another."""
    path, ending = typed_path(typed), Path(name).suffix
    if path.is_dir():
        return path / name
    return path if path.suffix.lower() == ending else path.with_name(path.name + ending)
