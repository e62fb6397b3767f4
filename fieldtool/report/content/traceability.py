"""What a report's values can be traced to, and which of them rest on a default."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from fieldtool.entry.numbers import split_number
from fieldtool.entry.units import parse_unit, symbol
from fieldtool.errors import InputError
from fieldtool.messages import figure, gettext, joined, listed, unit_symbol
from fieldtool.model.certificate import Certificate
from fieldtool.model.facts import Facts
from fieldtool.model.link import link_words
from fieldtool.model.quantity import Quantity
from fieldtool.model.typed_values import FORMS, shown_date
from fieldtool.record.events import Event
from fieldtool.report import wording
from fieldtool.report.content.document import Block, Cell, Row, Table, Text, detail
from fieldtool.session.session import Session
from fieldtool.session.setup.links import is_typed_over

DEFAULTS = gettext("Resting on the method's default uncertainty, and on no certificate")
_WITHOUT_CERTIFICATE = gettext("As the operator stated it, with no instrument or certificate named")
_NOTATION = gettext(
    "In this section u is a standard uncertainty, U an expanded one with its coverage factor k,"
    " and ± a limit with the distribution that is assumed within it."
)


class Trace(NamedTuple):
    """What stands behind one quantity's values, or several's."""

    instrument: str = ""
    serial: str = ""
    certificate: str = ""
    issuer: str = ""
    due: str = ""
    uncertainty: str = ""
    is_default: bool = False
    # The calibration or table that was taken into the session, and its fingerprint or digest.
    link: str = ""
    digest: str = ""

    @property
    def is_identified(self) -> bool:
        return any((self.instrument, self.serial, self.certificate, self.issuer, self.due))

    @property
    def is_bare_default(self) -> bool:
        return self.is_default and not self.is_identified


def traces(session: Session) -> list[tuple[str, Trace]]:
    """Each with the quantities that it stands behind, and the runs if it changed on the way."""
    evaluation, quantities = session.evaluate(), session.method.quantities
    full_name = session.method.presentation.full_name
    sources = {row.source for result in evaluation.results for row in result.budget}
    in_budgets = {name for source in sources for name in (source.name, source.quantity)}
    # A link's source has the name of the quantity whose default it takes the place of.
    by_default = {name for s in sources if s.origin == "default" for name in (s.name, s.quantity)}
    links = [q.name for q in session.method.declared if q.link and q.link.results]
    found: dict[str, dict[Trace, list[int]]] = {name: {} for name in session.method.quantities}
    for run in (run for run in (*evaluation.runs, *evaluation.without_runs) if not run.void):
        # The model may take a quantity's error without its value, or only what a link brought.
        for name in {*run.used, *(run.offered & in_budgets), *links}:
            for trace in _of_quantity(session, run.facts, name, by_default):
                found[name].setdefault(trace, []).append(run.number or 0)
    labels: dict[Trace, dict[str, None]] = {}
    for name, own in found.items():
        for trace, runs in own.items():
            when = wording.runs_words(runs) if len(own) > 1 and all(runs) else ""
            label = wording.with_remark(full_name(quantities[name]), when)
            labels.setdefault(trace, {})[label] = None
    for entry in dict.fromkeys(session.state.entries.values()):
        if entry.kind == "certificate" and not (entry.withdrawn or found[entry.name]):
            label = gettext("{label} (not used)", label=full_name(quantities[entry.name]))
            labels.setdefault(_on_paper(entry.current["traceability"]), {})[label] = None
    for source in sorted(sources, key=lambda each: (each.name, each.stated.amount)):
        is_listed = any(trace.is_default for trace in found.get(source.quantity or "", ()))
        if source.origin == "default" and not is_listed:
            trace = Trace(uncertainty=source.stated.describe(symbol(source.unit)), is_default=True)
            label = session.method.presentation.full_names.get(source.name, source.label)
            labels.setdefault(trace, {})[label] = None
    return [(joined("; ", each), trace) for trace, each in labels.items()]


def _of_quantity(
    session: Session, facts: Facts, name: str, by_default: set[str | None]
) -> Iterator[Trace]:
    quantity, entries = facts.quantities[name], facts.readings(name)
    typed = _on_paper(facts.certificate(name))
    if quantity.link:
        for entry in (entry for entry in entries if not is_typed_over(session, entry)):
            digest = entry.current.get("fingerprint") or entry.current.get("digest", "")
            yield typed._replace(link=link_words(quantity.link, entry.current), digest=digest)
    elif quantity.numeric:
        for reading in [entry.current for entry in entries] or [{}]:
            trace = _identity(facts, name, reading, typed)
            error = facts.error_of(name, reading.get("value") or 1.0, reading)
            is_default = bool(error and error.source.origin == "default")
            if error and (not is_default or {name, error.source.name} & by_default):
                words = error.source.stated.describe(symbol(error.source.unit))
                if "uncertainty" not in reading:
                    words = wording.with_remark(words, _typed_amount(facts, quantity))
                trace = trace._replace(uncertainty=words, is_default=is_default)
            if any(trace):
                yield trace


def _on_paper(parts: Certificate) -> Trace:
    serial, number, issuer, due = (
        parts.get(p, "") for p in ("serial", "certificate", "issuer", "due")
    )
    return Trace(serial=serial, certificate=number, issuer=issuer, due=shown_date(due))


def _identity(facts: Facts, name: str, reading: Event, typed: Trace) -> Trace:
    if "instrument" in reading:
        return _instrument(reading)
    if "fingerprint" in reading:
        return typed._replace(instrument=gettext("from {file}", file=reading["file"]))
    declared = facts.statement("sensor", name)
    return typed._replace(instrument=declared.current["sensor"] if declared else "")


def _instrument(reading: Event) -> Trace:
    stated = {key: str(value) for key, value in reading["instrument"].items()}
    serial = stated.get("serial_number", "")
    if serial and stated.get("identity") == "unconfirmed":
        serial = gettext("{serial} (not confirmed by the instrument)", serial=serial)
    kind = [stated.get("profile"), stated.get("channel")]
    if reading.get("simulated"):
        kind.append(gettext("simulated"))
    name = wording.with_remark(stated.get("name", ""), listed(kind))
    if "correction" in reading:
        name = gettext("{instrument}, corrected by its certificate", instrument=name)
    return _on_paper(stated)._replace(instrument=name, serial=serial)


def _typed_amount(facts: Facts, quantity: Quantity) -> str:
    """Where a certificate gave it in another unit."""
    entry = facts.statement("uncertainty", quantity.name)
    if entry is None or entry.current["uncertainty"].get("relative"):
        return ""
    parts = re.split(r" ?\b(\w+)=", entry.current.get("text", ""))
    typed = dict(zip(parts[1::2], parts[2::2], strict=True))
    for amount in (typed[form] for form in FORMS if form in typed):
        with suppress(InputError):
            written = split_number(amount)[1]
            if written and parse_unit(written, like=quantity.unit) != quantity.unit:
                return gettext("typed as {amount}", amount=figure(unit_symbol(amount)))
    return ""


def traceability_blocks(session: Session, *, compact: bool = False) -> list[Block]:
    found = traces(session)
    if not found:
        return [Text(gettext("Instruments, certificates and traceability: not stated."))]
    cited = [(labels, trace) for labels, trace in found if trace.is_identified or trace.link]
    unnamed = [each for each in found if each not in cited]
    blocks: list[Block] = [
        Text(gettext("No instrument, certificate or calibration is stated."), "lead")
    ]
    if cited:
        words = gettext(
            "The results are traceable only through the certificates and calibrations below, as"
            " the operator entered them."
        )
        blocks = [Text(words, "lead"), *_named_blocks(cited)]
    if unnamed:
        blocks += _unnamed_words(unnamed) if compact else [_unnamed_table(unnamed)]
    budgets = (result.budget for result in session.evaluate().results)
    if any(row.source.origin == "table" for rows in budgets for row in rows):
        words = gettext("The uncertainties of the method's tabulated constants are included too.")
        blocks.append(Text(words, "remark"))
    return [*blocks, Text(_NOTATION, "remark")]


def _named_blocks(cited: Sequence[tuple[str, Trace]]) -> Iterator[Block]:
    yield from (Text(joined(": ", [labels, trace.link])) for labels, trace in cited if trace.link)
    identified = [(labels, trace) for labels, trace in cited if trace.is_identified]
    if not identified:
        return
    # Only a connected instrument or a declared sensor has a name.
    with_names = any(trace.instrument for _, trace in identified)
    rows = []
    for labels, trace in identified:
        name = [trace.instrument] if with_names else []
        paper = (trace.serial, trace.certificate, trace.issuer, trace.due)
        rows.append(Row((labels, *map(detail, (*name, *paper)), _uncertainty(trace))))
    paper_head = (
        gettext("Serial number"),
        gettext("Certificate"),
        gettext("Issuer"),
        gettext("Valid until"),
        gettext("Uncertainty"),
    )
    if with_names:
        yield Table((gettext("Quantity"), gettext("Instrument"), *paper_head), rows, "<<<<<=<")
    else:
        yield Table((gettext("Quantity"), *paper_head), rows, "<<<<=<")


def _unnamed_words(unnamed: Sequence[tuple[str, Trace]]) -> Iterator[Block]:
    for heading, by_default in ((_WITHOUT_CERTIFICATE, False), (DEFAULTS, True)):
        group = [(labels, trace) for labels, trace in unnamed if trace.is_default == by_default]
        if group:
            sentences = (joined(": ", [labels, trace.uncertainty]) for labels, trace in group)
            yield Text(joined("", [joined(". ", [heading, *sentences]), "."]), "remark")


def _unnamed_table(unnamed: Sequence[tuple[str, Trace]]) -> Table:
    stated = [Row((labels, trace.uncertainty)) for labels, trace in unnamed if not trace.is_default]
    defaults = [
        Row((labels, Text(trace.uncertainty, "default")))
        for labels, trace in unnamed
        if trace.is_default
    ]
    rows = []
    for heading, group in ((_WITHOUT_CERTIFICATE, stated), (DEFAULTS, defaults)):
        if group:
            rows += [Row([heading], "group"), *group]
    return Table((gettext("Quantity"), gettext("Uncertainty")), rows, "<<")


def _uncertainty(trace: Trace) -> Cell:
    if not trace.is_default:
        return trace.uncertainty
    return Text(gettext("{uncertainty} (default)", uncertainty=trace.uncertainty), "default")
