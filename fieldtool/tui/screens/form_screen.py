"""A screen with a form of a method's quantities, made from their declarations."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, ClassVar

from textual.binding import Binding, BindingType

from fieldtool.entry.tables.choices import NO_CHOICES, Choices
from fieldtool.entry.units import with_unit
from fieldtool.errors import InputError, UnusualValueError
from fieldtool.messages import gettext, joined, lowered, pgettext
from fieldtool.model.quantity import Quantity
from fieldtool.model.typed_values import Typed, parse_value, show
from fieldtool.record.events import Draft
from fieldtool.record.state import SESSION, Scope
from fieldtool.session.entries import typed_entries
from fieldtool.session.entries.as_typed import in_unit
from fieldtool.session.entries.drafts import assignment_drafts, repeat_draft, value_drafts
from fieldtool.session.entries.placement import meant_for
from fieldtool.session.entries.procedure import Procedure, repeatable
from fieldtool.session.entries.questions import OF_THE_VALUE, Answers, Concern, questioned
from fieldtool.session.entries.sampler import Stopwatch
from fieldtool.text import has_letters
from fieldtool.tui.dialogs.choice import Choice, Decide, Filter
from fieldtool.tui.dialogs.file import (
    TABLE_ENDINGS,
    ChooseFile,
    files_here,
    sessions_here,
    typed_path,
)
from fieldtool.tui.flows import amendments, live_readings
from fieldtool.tui.flows.readings import enter
from fieldtool.tui.flows.table_questions import read_with_answers
from fieldtool.tui.host import DeclinedError, ask, flow, host, say
from fieldtool.tui.labels import described
from fieldtool.tui.open_session import OpenSession
from fieldtool.tui.screens import field_text
from fieldtool.tui.screens.session_screen import SessionScreen
from fieldtool.tui.widgets.form import Form, Row
from fieldtool.tui.widgets.input_line import State
from fieldtool.tui.widgets.lines import Line, text

_COMPONENT = "(component)"
_ASSIGNMENT = re.compile(r"\s*(?P<name>\w+)(\.\w+)?=")


async def _which_correction(corrections: Sequence[str]) -> str:
    """It may have been typed before the next readings, or after them."""
    if len(corrections) == 1:
        return corrections[0]
    title = gettext("Which is the right value for this field?")
    return await ask(Decide(title, [Choice(typed, typed) for typed in corrections]))


class FormScreen(SessionScreen):
    AUTO_FOCUS = "Form"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "f7",
            "take",
            pgettext("key", "Take"),
            tooltip=gettext("Takes the field's reading from its instrument."),
        ),
        Binding(
            "space",
            "start_watch",
            pgettext("key", "Stopwatch"),
            tooltip=gettext("On a duration, times it by hand."),
        ),
        Binding("space", "stop_watch", pgettext("key", "Stop")),
        Binding(
            "left",
            "amend",
            pgettext("key", "Amend"),
            tooltip=gettext("Amends or withdraws a reading, with a reason."),
        ),
        Binding(
            "right",
            "certify",
            pgettext("key", "Certificate"),
            tooltip=gettext("States the field's uncertainty."),
        ),
        Binding("right", "choose_file", pgettext("key", "Choose a file")),
    ]

    def __init__(self, opened: OpenSession) -> None:
        super().__init__(opened)
        self.form = Form(self.rows, editable=opened.writable, classes="box main")
        self.form.fits_here, self.form.fits_the_next = self._fits_here, self._fits_the_next
        self.form.which_correction = _which_correction

    def rows(self) -> Sequence[Row]:
        raise NotImplementedError

    @property
    def quantity(self) -> Quantity | None:
        """The one under the cursor."""
        return self.opened.method.quantities.get((self.form.cursor or "").partition("@")[0])

    @property
    def in_hand(self) -> OpenSession:
        """What the field under the cursor is entered in: on a bench, it may be one meter."""
        return self.opened

    @property
    def procedure(self) -> Procedure:
        """The one that the field under the cursor belongs to."""
        return self.in_hand.procedure

    def scope_of(self, procedure: Procedure) -> Scope:
        """What the form is for, as --point and --run say it to a command."""
        return SESSION

    @property
    def scope(self) -> Scope:
        return self.scope_of(self.procedure)

    async def advance(self, quantity: Quantity | None, at: Scope, *, fresh: bool) -> None:
        """Move on after a value that was typed in the form of `at`.

        It is not `fresh` if it replaced or joined another. With no `quantity`, it was another
        field's.
        """
        if quantity:
            self.form.action_move("down")

    async def skip(self) -> None:
        self.form.action_move("down")

    def following(self, quantity: Quantity) -> Quantity | None:
        """The field that the next value would go to."""
        keys = [row.key.partition("@")[0] for row in self.rows() if row.key]
        return self.opened.method.quantities.get([*keys, ""][keys.index(quantity.name) + 1])

    def return_to(self, name: str, position: int | None) -> None:
        if any(row.key == name for row in self.rows()):
            self.form.cursor = name

    def quantity_rows(
        self, quantities: Iterable[Quantity], procedure: Procedure, *, headings: bool = True
    ) -> list[Row]:
        """Under a heading wherever a group begins. A gas's rarer components are added by name."""
        rows, group, facts = [], None, procedure.run.facts
        quantities = list(quantities)
        last_fraction = next((q for q in reversed(quantities) if q.is_fraction and q.group), None)
        for quantity in quantities:
            if headings and quantity.group not in (group, None):
                rows.append(Row(None, quantity.group or ""))
            group, name = quantity.group, quantity.name
            if not (quantity.is_fraction and group) or facts.has(name) or name == self.form.cursor:
                home = meant_for(quantity, self.scope_of(procedure), facts)
                rows.append(field_text.row(self.opened, quantity, procedure, home))
            if headings and quantity is last_fraction:
                rows.append(Row(_COMPONENT, gettext("Add a component")))
        return rows

    def running_sum(self) -> str:
        """Of a gas's fractions, once it has any."""
        facts = self.procedure.run.facts
        entered = [q for q in facts.quantities.values() if q.is_fraction and facts.has(q.name)]
        if not entered:
            return ""
        total = sum(facts.value(quantity.name) for quantity in entered)
        return gettext("Sum {total}", total=with_unit(f"{total:.7g}", entered[0].unit or ""))

    def is_an_assignment(self, quantity: Quantity, typed: str) -> bool:
        """Whether it is NAME=VALUE. Text may have its own "=", so there the name must be exact."""
        if quantity.numeric or quantity.choices:
            return "=" in typed
        assignment = _ASSIGNMENT.match(typed)
        return bool(assignment and assignment["name"] in self.opened.method.quantities)

    def _drafts(
        self, quantity: Quantity, typed: str, force: bool, choices: Choices = NO_CHOICES
    ) -> list[Draft]:
        """NAME=VALUE works in any field, as the `add` command takes it.

        A bare number is in the field's last unit, and a choice may be given by its number.
        """
        if self.is_an_assignment(quantity, typed):
            assignments = re.split(r"\s+(?=[\w.]+=)", typed)
            return assignment_drafts(self.in_hand.session, assignments, force=force)
        if quantity.link and typed_path(f"{typed}.toml").is_file():
            typed += ".toml"
        typed = quantity.numbered.get(typed.replace(",", "."), typed)
        units = self.opened.units
        drafts = value_drafts(
            quantity, typed, force=force, choices=choices, unit=units.of(quantity.name)
        )
        if (
            quantity.numeric
            and not force
            and (doubt := units.doubt(quantity, typed, drafts[0]["value"]))
        ):
            raise UnusualValueError(doubt)
        return drafts

    def _stage(self, quantity: Quantity, typed: str, answers: Answers) -> None:
        drafts = self._drafts(quantity, typed, answers.force)
        placed = typed_entries.places(self.procedure, self.scope, drafts)
        typed_entries.stage(self.in_hand.session, placed, answers)

    def _answers(self, quantity: Quantity, typed: str) -> Answers:
        """What is entered one field at a time is judged once it is whole."""
        answers = Answers()
        if quantity.is_fraction:
            answers.settle(Concern.CONFLICT)
        if not self.is_an_assignment(quantity, typed) and self.procedure.rest_of_group(quantity):
            answers.settle(Concern.DOUBT)
        return answers

    def _fits_here(self, typed: str) -> bool:
        return self.quantity is None or self._would_take(self.quantity, typed)

    def _fits_the_next(self, typed: str) -> bool:
        if self.quantity is None:
            return True
        following = self.following(self.quantity)
        return following is not None and self._would_take(following, typed)

    def _would_take(self, quantity: Quantity, typed: str) -> bool:
        session, answers = self.in_hand.session, self._answers(quantity, typed)
        answers.unsettled &= OF_THE_VALUE
        try:
            with session.trying(), questioned(session, answers):
                self._stage(quantity, typed, answers)
        except InputError:
            return False
        return True

    def hint(self) -> Line:
        quantity = self.quantity
        if self.form.cursor == _COMPONENT:
            return text(
                gettext("Its name or formula, such as CO2. Enter alone lists them all"), "faint"
            )
        if quantity is None or not self.form.editable:
            return []
        typed = in_unit(self.form.value, self.opened.units.of(quantity.name))
        return field_text.hint(self.in_hand, quantity, self.procedure, typed)

    def notice(self) -> tuple[str, str] | None:
        return self.form.notice

    def help_text(self) -> Sequence[str]:
        return field_text.help_text(self.in_hand, self.quantity)

    def unsaved(self) -> str | None:
        return self.form.unsaved()

    @contextmanager
    def previewing(self) -> Iterator[bool]:
        """Evaluate as if the line had been entered, provided that it is a usual value."""
        session, quantity = self.in_hand.session, self.quantity if self.form.value else None
        with session.trying():
            staged = False
            if quantity and quantity.numeric and "=" not in self.form.value:
                with suppress(InputError):
                    self._stage(quantity, self.form.value, Answers())
                    staged = True
            yield staged

    @flow
    async def on_form_submitted(self, event: Form.Submitted) -> None:
        try:
            if event.key == _COMPONENT:
                await self._add_component(event.text, force=event.force)
            elif event.text:
                await self.submit(event.text, force=event.force)
            elif not await self._repeat():
                self.form.clear()
                if not (self.quantity and await self._stays_in_group(self.quantity)):
                    await self.skip()
        except InputError as error:
            if not self.form.value:
                raise
            self.form.stop(error)
        except DeclinedError:
            if self.form.value and self.form.line.state is not State.OFFERED:
                self.form.stop(None)

    @flow
    async def on_form_amend_earlier(self, event: Form.AmendEarlier) -> None:
        if event.entry:
            await amendments.mend(self.in_hand, event.entry)
        else:
            await amendments.mend_from_grid(self.in_hand, None)
        self.form.stop(None)

    async def submit(self, typed: str, *, force: bool) -> None:
        """Raises InputError, which leaves the text on the line."""
        assert self.quantity is not None
        await self._enter(self.quantity, typed, force=force)

    async def enter_by_name(self, typed: str, *, force: bool) -> None:
        """NAME=VALUE in a field that is no quantity's, and so leaves the cursor there."""
        numeric = [q for q in self.opened.method.declared if q.numeric]
        cursor, fractions = self.form.cursor, [q for q in numeric if q.is_fraction]
        await self._enter((fractions if cursor == _COMPONENT else numeric)[-1], typed, force=force)
        self.form.cursor = cursor

    async def _enter(self, quantity: Quantity, typed: str, *, force: bool) -> None:
        procedure, at, answers = self.procedure, self.scope, self._answers(quantity, typed)
        if force:
            answers.accept_the_value()
        # A linked table may need its columns explained. The answers stay in `options`.
        options: dict[str, Any] = {}
        read = await read_with_answers(partial(self._drafts, quantity, typed, True), options)
        drafts = partial(self._drafts, quantity, typed, **options)
        its_own = any(
            (draft["kind"], draft["name"]) == ("reading", quantity.name) for draft in read
        )
        converted = self._converted(quantity, typed)
        try:
            fresh = await enter(self.in_hand, procedure, at, drafts, answers, on_the_line=True)
        except UnusualValueError as doubt:
            # The field's unit may be the slip, and the doubt is worded in the quantity's own.
            # Only that of an unusual value says how it was read.
            if converted and not converted.unusual:
                doubt.args = (joined(": ", [converted.read_as, str(doubt)]),)
            raise
        self.form.clear()
        if converted and (said := host().said):
            say(joined(" = ", [said[0], show(quantity, converted.value)]), said[1])
        if quantity.is_fraction and quantity.group:
            self.form.cursor = _COMPONENT
        elif not (its_own and await self._stays_in_group(quantity)):
            await self.advance(quantity if its_own else None, at, fresh=fresh)

    def _converted(self, quantity: Quantity, typed: str) -> Typed | None:
        """The value, if it was typed in another unit than the quantity's own."""
        if not quantity.numeric or "=" in typed:
            return None
        value = parse_value(quantity, in_unit(typed, self.opened.units.of(quantity.name)))
        return None if value.unit == quantity.unit else value

    async def _stays_in_group(self, quantity: Quantity) -> bool:
        """What closes a point is judged on leaving its last field: a cup's tare explains a mass."""
        facts = self.procedure.run.facts
        entries = (
            d.entry for d in self.in_hand.evaluation.doubts if d.entry and d.name != "shared"
        )
        own = (entry for entry in entries if entry in facts.readings(entry.name))
        doubted = next((entry for entry in own if facts.quantities[entry.name].closes_point), None)
        if not (quantity.closes_point and doubted):
            return False
        if rest := self.procedure.rest_of_group(quantity):
            _, at, point = (self.form.cursor or "").partition("@")
            self.form.cursor = f"{rest[0].name}{at}{point}"
            say(
                gettext("Enter the {label} now, if there is one", label=lowered(rest[0].label)),
                "note",
            )
            return True
        host().bell()
        await amendments.mend(self.in_hand, doubted)
        return False

    async def _repeat(self) -> bool:
        """Enter alone, on a setting that the point's last run had. False if there is none."""
        opened, quantity, procedure, at = self.in_hand, self.quantity, self.procedure, self.scope
        if quantity is None or not at.run:
            return False
        last = repeatable(opened.session, procedure, quantity)
        if not last:
            return False
        draft = repeat_draft(quantity, last.current)
        await enter(opened, procedure, at, lambda _: [draft])
        self.form.clear()
        say(
            gettext(
                "Saved {what}, as in {run}", what=described(opened.method, draft), run=last.scope
            )
        )
        await self.advance(quantity, at, fresh=True)
        return True

    async def _add_component(self, typed: str, *, force: bool) -> None:
        method = self.opened.method
        if "=" in typed:
            await self.enter_by_name(typed, force=force)
            return
        quantity = method.find(typed)
        if not (quantity and quantity.is_fraction):
            if typed and not has_letters(typed):
                raise InputError(gettext("name the component first"))
            fractions = (q for q in method.declared if q.is_fraction)
            dialog = Filter(
                gettext("Component"), [Choice(q.label, q, "", q.aliases) for q in fractions]
            )
            dialog.line.select_on_focus = False
            dialog.line.value = typed
            quantity = await ask(dialog)
        self.form.clear()
        self.form.cursor = quantity.name

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        sampler, quantity = self.opened.sampler, self.quantity
        idle = self.form.is_idle
        match action:
            case "take":
                return bool(idle and quantity and self.in_hand.live(quantity))
            case "start_watch":
                return bool(idle and quantity and quantity.unit == "s" and not sampler.stopwatch)
            case "stop_watch":
                return idle and sampler.stopwatch is not None
            case "amend":
                return bool(idle and quantity and self.procedure.run.facts.has(quantity.name))
            case "certify":
                return bool(idle and quantity and quantity.numeric)
            case "choose_file":
                return bool(idle and quantity and quantity.link)
            case "review_doubts" | "withdraw_last" if not idle:
                return False
        return super().check_action(action, parameters)

    @flow
    async def action_take(self) -> None:
        if quantity := self.quantity:
            samples = {
                quantity: self.opened.sampler.sample(quantity, self.in_hand.session.state.position)
            }
            at = self.scope
            fresh = await live_readings.take(self.in_hand, self.procedure, at, samples)
            await self.advance(quantity, at, fresh=fresh)

    def action_start_watch(self) -> None:
        if quantity := self.quantity:
            self.opened.sampler.stopwatch = Stopwatch(quantity, self.scope)

    @flow
    async def action_stop_watch(self) -> None:
        if watch := self.opened.sampler.stopwatch:
            at = self.scope
            its_own = self.quantity is watch.quantity and at == watch.scope
            fresh = await live_readings.stop_watch(self.opened, watch)
            await self.advance(watch.quantity if its_own else None, at, fresh=fresh)

    @flow
    async def action_amend(self) -> None:
        if quantity := self.quantity:
            await amendments.mend_one_of(
                self.in_hand, self.procedure.run.facts.readings(quantity.name)
            )

    @flow
    async def action_choose_file(self) -> None:
        if (quantity := self.quantity) and (link := quantity.link):
            found = sessions_here(*link.methods, but=self.in_hand.session.path)
            found += files_here(*TABLE_ENDINGS) if link.rows and link.rows.from_table else []
            path = await ask(ChooseFile(quantity.label, found))
            await self.submit(str(path), force=False)

    @flow
    async def action_certify(self) -> None:
        from fieldtool.tui.flows.rigs import certify

        if quantity := self.quantity:
            await certify(self.opened, quantity)
