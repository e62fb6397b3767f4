"""The controls of a replay, and of a live view of a session that another process is writing."""

import time
from collections.abc import Callable
from functools import partial

from fieldtool.entry.numbers import parse_number
from fieldtool.errors import InputError
from fieldtool.record.events import Event
from fieldtool.session.replay import Replay
from fieldtool.tui.drawing.lines import Line, box, text, wrap
from fieldtool.tui.job import Job
from fieldtool.tui.page import Action
from fieldtool.tui.pages.log import event_title, event_words
from fieldtool.tui.prompt import Prompt

_SPEEDS = (0.5, 1, 2, 5, 20, 100)


class Player:
    """`show` is told of each event that it moves to."""

    def __init__(
        self, job: Job, replay: Replay, show: Callable[[Event], None], *, live: bool
    ) -> None:
        self._job, self._replay, self._show, self._live = job, replay, show, live
        self._speed: float = 2
        self._playing_since: float | None = None
        self._moves: list[str] = []
        self._size = 0

    def go_to(self, seq: int) -> None:
        self._moves = self._replay.step_to(max(1, min(seq, len(self._replay.events))))
        self._show(self._replay.event)

    def actions(self) -> list[Action]:
        replay = self._replay
        return [
            Action("Back", partial(self.go_to, replay.seq - 1), "left"),
            Action("Step", partial(self.go_to, replay.seq + 1), "right"),
            Action("Play" if self._playing_since is None else "Pause", self._toggle, "space"),
            Action("Amendment", self._next_amendment, "f7"),
            Action("Go to", self._ask_where, "asterisk"),
            Action("Speed", self._ask_speed, "plus"),
        ]

    def _toggle(self) -> None:
        if self._playing_since is None and self._replay.seq == len(self._replay.events):
            self.go_to(1)
        self._playing_since = time.monotonic() if self._playing_since is None else None

    def _jump(self, wanted: Callable[[Event], bool], after: int, otherwise: str) -> None:
        seq = self._replay.next_where(wanted, after)
        if seq is None:
            raise InputError(otherwise)
        self.go_to(seq)

    def _next_amendment(self) -> None:
        self._jump(
            lambda event: event["kind"] in ("amendment", "void"),
            self._replay.seq,
            "there is no later amendment or voided run",
        )

    def _ask_where(self) -> None:
        def ask(what: str, go: Callable[[int], None]) -> None:
            self._job.desk.ask(Prompt(f"Go to {what}", on_text=lambda n: go(int(parse_number(n)))))

        def to_run(number: int) -> None:
            self._jump(lambda event: event.get("run") == number, 0, f"there is no run {number}")

        options = [
            Action("A run", partial(ask, "run", to_run)),
            Action("An event", partial(ask, "event", self.go_to)),
            Action("The start", partial(self.go_to, 1)),
            Action("The end", partial(self.go_to, len(self._replay.events))),
        ]
        self._job.desk.ask(Prompt("Go to", options))

    def _ask_speed(self) -> None:
        options = [
            Action(f"{s:g} events a second", partial(setattr, self, "_speed", s)) for s in _SPEEDS
        ]
        self._job.desk.ask(Prompt("Speed", options, chosen=_SPEEDS.index(self._speed)))

    def tick(self) -> bool:
        if self._playing_since is not None:
            steps = int((time.monotonic() - self._playing_since) * self._speed)
            self._playing_since += steps / self._speed
            self.go_to(self._replay.seq + steps)
            if self._replay.seq == len(self._replay.events):
                self._playing_since = None
            return True
        return self._live and self._follow()

    def _follow(self) -> bool:
        replay = self._replay
        try:
            size = replay.session.path.stat().st_size
        except OSError:
            return False
        grown, self._size = size != self._size, size
        at_end = replay.seq == len(replay.events)
        if grown and replay.catch_up() and at_end:
            self.go_to(len(replay.events))
        return grown

    def banner(self, width: int) -> list[Line]:
        replay = self._replay
        title = f"{'Live' if self._live else 'Event'} {replay.seq} of {len(replay.events)}"
        lines = wrap(event_words(replay.session, replay.event), width - 4, "value")
        foot = text("; ".join(self._moves), "accent") if self._moves else None
        if replay.damage and replay.seq == len(replay.events):
            foot = text(f"The replay ends here: {replay.damage}", "fail")
        return box(
            f"{title} · {event_title(replay.event)}", lines, width, 4, foot=foot, edge="focus"
        )
