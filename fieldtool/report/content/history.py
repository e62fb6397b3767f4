"""What a report says of the record itself: how it stands, and what was changed in it."""

from collections.abc import Iterator

from fieldtool.errors import InputError
from fieldtool.messages import Message, Reader, gettext, joined, ngettext, pgettext, shown, worded
from fieldtool.model.method import Method
from fieldtool.record.events import Event
from fieldtool.record.losses import salvage_notice, salvaged_from
from fieldtool.record.reader import read_record
from fieldtool.record.state import State
from fieldtool.report import event_wording, wording
from fieldtool.report.content.conditions import typed_otherwise
from fieldtool.report.content.details import logo_digest
from fieldtool.report.content.document import Attachment, Block, Cell, Fields, Text, listing
from fieldtool.session.audit.notices import first_notices
from fieldtool.session.audit.seals import differences_from_seal
from fieldtool.session.session import Session
from fieldtool.text import MEGABYTE, read_bytes
from fieldtool.version import VERSION

DRAFT = gettext("DRAFT")
CHANGES_HEADING = gettext("Amendments, voided runs and notes")
_HASH_IN_NUMBER, _HASH_TO_VERIFY = 8, 32
_LARGEST_ATTACHMENT = 200 * MEGABYTE
_STAMP_HEADS = (gettext("Event"), gettext("When"), gettext("Who"))
LOG_HEADS = (*_STAMP_HEADS, gettext("What"))
_LOGGED = (
    "note",
    "keep",
    "move",
    "adjustment",
    "removal",
    "instrument",
    "import",
    "recovery",
    "gap",
)


def identity(session: Session) -> str:
    """The report's number. It ends with the last event's hash, so other content gets another."""
    state = session.state
    draft = "" if state.seal else f"-draft{len(state.events)}"
    return numbered_by(number_stem(session, state.revision) + draft, state.events[-1])


def numbered_by(stem: str, last: Event) -> str:
    return f"{stem}-{last['hash'][:_HASH_IN_NUMBER]}"


def number_stem(session: Session, revision: int) -> str:
    """How the number of each report of one revision begins."""
    return f"{session.identity[:12]}-r{revision}"


def stamps(state: State) -> list[str]:
    found = [] if state.seal else [DRAFT]
    if state.origin:
        found.append(wording.origin_stamp(state.origin))
    return found


def method_words(session: Session) -> str:
    return gettext(
        "Method {method}, revision {revision}.",
        method=session.method.name,
        revision=session.state.start["revision"],
    )


def attachment(session: Session) -> Attachment:
    """The session's file, which must hold just what is reported."""
    path = session.path
    content = read_bytes(path, _LARGEST_ATTACHMENT)
    # A file only grows, so if it ends there now, it did when it was read.
    if read_record(path).intact().events[-1]["hash"] != session.state.events[-1]["hash"]:
        raise InputError(
            gettext("{path} changed while its report was being made; write that again", path=path)
        )
    return Attachment(path.name, content)


def fingerprint_words(state: State) -> str:
    if state.seal:
        words = gettext("Fingerprint {fingerprint}", fingerprint=state.seal["hash"])
    else:
        words = gettext("Not sealed: no fingerprint")
    return joined(" ", [gettext("Salvaged."), words]) if salvaged_from(state.events) else words


def notices(session: Session) -> Iterator[str]:
    state = session.state
    yield from first_notices(session)
    if state.seals and not state.seal:
        yield gettext("DRAFT: this revision is not sealed")
    elif not state.seal:
        yield gettext("DRAFT: the session is not sealed")
    if origin := wording.origin_notice(state):
        yield origin
    if salvage := salvage_notice(state.events):
        yield Message(_first_word_in_capitals, salvage)
    if state.seal:
        for each in differences_from_seal(session):
            yield gettext("DIFFERS FROM ITS SEAL: {difference}", difference=each)
    if session.torn_notice:
        yield gettext("TORN: {notice}", notice=session.torn_notice)


def _first_word_in_capitals(reader: Reader, notice: str) -> str:
    first, space, rest = worded(notice, reader).partition(" ")
    return first.upper() + space + rest


def change_blocks(session: Session) -> list[Block]:
    method, state = session.method, session.state
    amendments = [
        (
            *_stamp(state, event),
            _at_its_position(event, _amended(session, event)),
            with_typed(method, event_wording.version_before(state, event)),
            with_typed(method, event),
            event_wording.reason_of(event),
        )
        for event in state.changes
        if event["kind"] == "amendment"
    ]
    voids = [
        (*_stamp(state, e), _at_its_position(e, str(e["run"])), event_wording.reason_of(e))
        for e in state.changes
        if e["kind"] == "void"
    ]
    log = [
        (
            *_stamp(state, event),
            _at_its_position(event, event_wording.describe(method, state, event)),
        )
        for event in state.events
        if event["kind"] in _LOGGED and "chosen" not in event
    ]
    absent = {gettext("No entry was amended."): amendments, gettext("No run was voided."): voids}
    nothing = joined(" ", (words for words, found in absent.items() if not found))
    why = gettext("Why")
    change = (gettext("Entry"), gettext("Was"), gettext("Became"), why)
    return [
        *([Text(nothing)] if nothing else []),
        *listing((*_STAMP_HEADS, *change), amendments, "==<<<<<", gettext("Amendments")),
        *listing((*_STAMP_HEADS, gettext("Run"), why), voids, "==<=<", gettext("Voided runs")),
        *listing(LOG_HEADS, log, "==<<", gettext("Notes and other events")),
    ]


def _at_its_position(event: Event, words: str) -> str:
    if "position" not in event:
        return words
    return gettext("position {position}: {finding}", position=event["position"], finding=words)


def with_typed(method: Method, event: Event) -> str:
    words = event_wording.stated(method, event)
    if "value" not in event:
        return words
    typed = typed_otherwise(method.quantities[event["name"]], event)
    return wording.with_remark(typed, words) if typed else words


def _stamp(state: State, event: Event) -> tuple[str, str, str]:
    who = event["operator"]
    if state.seal and event["seq"] > state.seal["seq"]:
        who = gettext("{operator}, after the seal", operator=who)
    return str(event["seq"]), shown(event["time"]), who


def _amended(session: Session, event: Event) -> str:
    return gettext(
        "{label}, {scope} (event {event})",
        label=session.method.quantities[event["name"]].label,
        scope=session.state.entries[event["amends"]].scope,
        event=event["amends"],
    )


def record_fields(session: Session) -> Fields:
    state = session.state
    file = ngettext(
        "{file}, {n} event; recorded with fieldtool {recorded}, and evaluated with {evaluated}",
        "{file}, {n} events; recorded with fieldtool {recorded}, and evaluated with {evaluated}",
        len(state.events),
        file=session.path.name,
        recorded=state.start["version"],
        evaluated=VERSION,
    )
    fields: list[tuple[str, Cell]] = [
        (gettext("Session file"), file),
        (gettext("Revision"), _revision_words(state)),
    ]
    fields += map(_salvage_field, state.start.get("salvaged", ()))
    if digest := logo_digest(state):
        fields.append((gettext("Logo's SHA-256"), Text(digest, "hash")))
    if state.seals:
        differences = joined("; ", differences_from_seal(session))
        fields.append(
            (gettext("Against the last seal"), differences or gettext("the results are the same"))
        )
    if state.seal:
        fields += _seal_fields(state, state.seal)
    else:
        fields.append((gettext("Fingerprint"), gettext("none until it is sealed")))
    return Fields(fields)


def _revision_words(state: State) -> str:
    if state.seal is None:
        return gettext("{revision}, not sealed", revision=state.revision)
    return gettext(
        "{revision}, sealed by {operator} at {time}",
        revision=state.revision,
        operator=state.seal["operator"],
        time=state.seal["time"],
    )


def _salvage_field(source: Event) -> tuple[str, Cell]:
    return gettext("Salvaged from"), gettext(
        "{file}, by {operator} at {time}; that file's SHA-256 is {digest}",
        file=source["file"],
        operator=source["operator"],
        time=source["time"],
        digest=source["sha256"],
    )


def _seal_fields(state: State, seal: Event) -> list[tuple[str, Cell]]:
    command = f"fieldtool verify FILE --fingerprint {seal['hash'][:_HASH_TO_VERIFY]}"
    signature = pgettext("signature", "none")
    if any(event["kind"] == "signature" for event in state.events[seal["seq"] :]):
        command += " --signers SIGNERS"
        signature = gettext("present, and not verified by this report")
    return [
        (gettext("Digital signature"), signature),
        (gettext("To verify"), Text(command, "hash")),
    ]
