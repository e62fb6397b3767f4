"""The session file: what is written, what survives, and what is refused."""

import hashlib
import json
import math
import os
import tomllib
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldtool.errors import FieldtoolError, InputError, LockedError, RecordError, StorageError
from fieldtool.record.events import chain_hash, is_chained
from fieldtool.record.layout import event_text, header_text
from fieldtool.record.reader import SIZE_LIMIT, read_record
from fieldtool.report import session_text
from fieldtool.session.audit.replay import Replay
from fieldtool.session.entries import edits
from fieldtool.session.session import Session
from tests.support import evaluated, example_b, result_of, stage

NOTE = 'Тиск «сталий» at 20 °C, 4 dm³ ☃ "quoted" \\ [[event]]\nhash = "0"\x1b[2J\x9b\u2028.'


@pytest.fixture
def path(tmp_path):
    return example_b(tmp_path / "b.toml")


def add_note(path, text="a note"):
    with Session.resume(path) as session, session.writing():
        edits.note(session, text)


def test_any_toml_reader_and_the_documented_recipe_give_the_hashes(path):
    add_note(path, NOTE)
    header = tomllib.loads(path.read_text("utf-8"))
    events = header.pop("event")
    assert (header["format"], header["method"], events[-1]["text"]) == (3, "calorimeter", NOTE)

    def link(previous, table):
        content = json.dumps(
            table,
            sort_keys=True,
            separators=(",", ":"),
            ensure_ascii=False,
            default=lambda t: t.isoformat(),
        )
        return hashlib.sha256((previous + content).encode()).hexdigest()

    previous = link("", header)
    for seq, event in enumerate(events, 1):
        assert list(event)[-1] == "hash" and event["seq"] == seq and event["time"].tzinfo
        stated = event.pop("hash")
        previous = link(previous, event)
        assert stated == previous


def test_the_file_itself_holds_no_control_character(path):
    add_note(path, NOTE)
    assert all(line.isprintable() for line in path.read_text("utf-8").split("\n"))


def test_writing_only_appends(path):
    before = path.read_bytes()
    add_note(path)
    assert path.read_bytes().startswith(before)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1251", "cp1252"]
)
def test_a_file_from_a_windows_editor_opens_and_takes_more(path, encoding, newline):
    words = {"cp1251": "Тиск сталий", "cp1252": "Café à Genève"}.get(encoding, NOTE)
    add_note(path, words)
    path.write_bytes(path.read_text("utf-8").replace("\n", newline).rstrip().encode(encoding))
    add_note(path, NOTE)
    assert [event["text"] for event in read_record(path).intact().events[-2:]] == [words, NOTE]
    assert result_of(evaluated(path), "gross")["value"] == pytest.approx(38.037088, abs=5e-7)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_cut_at_every_byte_of_its_last_event(path, encoding):
    whole = path.read_text("utf-8").encode(encoding)
    path.write_bytes(whole)
    with Session.resume(path) as session, session.writing():
        stage(session, {"water_mass": "3 531,5 г"}, 4)
    longer, count = path.read_bytes(), len(read_record(path).events) - 1
    newline = len("\n".encode(encoding)) - len("".encode(encoding))
    for end in range(len(whole), len(longer) - newline):
        path.write_bytes(longer[:end])
        record = read_record(path).intact()
        assert len(record.events) == count
        assert (record.torn is not None) == (end >= len(whole) + 2 * newline)
        assert path.read_bytes() == longer[:end]
        if end % 7 == 0:
            add_note(path)
            *_, before_note, note = read_record(path).intact().events
            assert note["text"] == "a note"
            assert (before_note["kind"] == "recovery") == (record.torn is not None)


def test_zeros_left_by_a_power_cut_are_set_aside(path):
    path.write_bytes(path.read_bytes() + bytes(300))
    assert read_record(path).intact().torn == "\0" * 300
    add_note(path)
    assert read_record(path).torn is None


def test_an_import_that_was_cut_short_is_set_aside_whole(path):
    count = len(read_record(path).events)
    with Session.resume(path) as session, session.writing():
        session.stage({"kind": "import", "file": "runs.csv", "digest": "0", "events": 3})
        stage(session, {"water_mass": 3500, "inlet_temperature": 14, "outlet_temperature": 24}, 4)
    path.write_text(path.read_text("utf-8").rpartition("[[event]]")[0], "utf-8")
    record = read_record(path).intact()
    assert len(record.events) == count and "runs.csv" in record.torn


def rearranged(path, change):
    head, *events = path.read_text("utf-8").split("[[event]]")
    change(events)
    path.write_text("[[event]]".join([head, *events]), "utf-8")
    return read_record(path).damage


def edit(seq, old, new):
    def change(events):
        assert old in events[seq - 1]
        events[seq - 1] = events[seq - 1].replace(old, new)

    return change


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        (edit(14, "3491.0", "3419.0"), "event 14 was changed"),
        (edit(22, "24.71", "24.17"), "event 22 was changed"),
        (edit(5, "tester", "nobody"), "event 5 was changed"),
        (edit(5, "seq = 5", "seq = 50"), "event 5 was changed"),
        (edit(5, "hash = ", "# hash = "), "event 5 was changed"),
        (edit(1, "0.085", "0.008"), "event 1 or the header was changed"),
        (edit(9, "kind = ", "kind = = "), "event 9 is malformed"),
        (lambda events: events.pop(6), "event 7 was removed"),
        (lambda events: events.pop(0), "event 1 was removed"),
        (lambda events: events.insert(6, events[3]), "inserted before event 7"),
        (lambda events: events.insert(6, events[12]), "inserted before event 7"),
        (
            lambda events: events.insert(6, events[6].replace("tester", "x")),
            "inserted before event 7",
        ),
        (lambda events: events.append(events[-1]), "event 23 was inserted"),
        (lambda events: events.insert(6, events.pop(12)), "event 7 was moved: event 13"),
        (lambda events: events.append(events.pop(6)), "event 7 was moved"),
    ],
)
def test_the_first_fault_is_named(path, change, finding):
    assert finding in rearranged(path, change)
    with pytest.raises(RecordError):
        Session.resume(path)


def test_a_changed_header_breaks_the_chain(path):
    path.write_text(path.read_text("utf-8").replace('id = "', 'id = "0'), "utf-8")
    assert "header" in read_record(path).damage


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no format and method"),
        (b"title = 'a rig'\n", "no format and method"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not valid TOML"),
        (b"a = " + b"[" * 9000, "not valid TOML"),
        (b'format = 4\nmethod = "bell"\n', "has format 4"),
        (b'format = true\nmethod = "bell"\n', "no format"),
    ],
)
def test_what_is_no_session_is_refused_with_the_cause(tmp_path, content, cause):
    (tmp_path / "x.toml").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        Session.read(tmp_path / "x.toml")


def test_a_file_over_the_limit_and_a_pipe_are_refused_unread(tmp_path):
    with (tmp_path / "big.toml").open("wb") as file:
        file.truncate(SIZE_LIMIT + 1)
    with pytest.raises(InputError, match="limit of 64 MB"):
        Session.read(tmp_path / "big.toml")
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="not a file"):
        Session.resume(tmp_path / "pipe")


def test_one_writer_at_a_time_and_readers_always(path):
    with Session.resume(path):
        with pytest.raises(LockedError):
            Session.resume(path)
        assert Session.read(path).evaluate().results
    Session.resume(path).close()


@pytest.mark.parametrize("meddle", [lambda p: p.unlink(), lambda p: p.write_text("gone")])
def test_a_file_that_another_program_took_away_is_noticed_and_can_be_rewritten(path, meddle):
    with Session.resume(path) as session:
        meddle(path)
        with pytest.raises(StorageError), session.writing():
            edits.note(session, "lost")
        session.carry_on_at(path.with_name("again.toml"))
    assert len(read_record(path.with_name("again.toml")).intact().events) == 22


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = example_b(tmp_path_factory.mktemp("fuzz") / "b.toml")
    with Session.resume(path) as session, session.writing():
        stage(session, {"water_mass.u": 0.2, "water_mass.sensor": "balance"})
        edits.amend(session, session.state.entries[14], "3492", "misread", force=False)
        edits.void(session, 2, "spilt")
    return path.with_name("fuzzed.toml"), path.read_bytes(), read_record(path)


@settings(max_examples=250)
@given(
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 40), st.binary(max_size=6)),
        min_size=1,
        max_size=3,
    )
)
def test_damaged_bytes_never_give_an_event_that_was_not_written(original, splices):
    path, data, record = original
    for where, removed, inserted in splices:
        start = int(where * len(data))
        data = data[:start] + inserted + data[start + removed :]
    path.write_bytes(data)
    try:
        events = read_record(path).events
    except InputError:
        return
    assert events == record.events[: len(events)]


ODD = st.sampled_from(
    [None, "", "x", 0, -1, 3, 10**6, 0.0, -1e300, 1e300, float("nan"), True, [], [1], {}, {"a": 1}]
)


@settings(max_examples=300)
@given(st.data())
def test_odd_content_under_valid_hashes_is_refused_or_evaluated(original, data):
    path, _, record = original
    events = [dict(event) for event in record.events]
    event = data.draw(st.sampled_from(events))
    key, value = (
        data.draw(st.sampled_from([*event, "run", "point", "flags", "shared"])),
        data.draw(ODD),
    )
    event[key] = value
    previous, text = chain_hash("", record.header), header_text(record.header)
    for each in events:
        content = {k: v for k, v in each.items() if v is not None and k != "hash"}
        previous = chain_hash(previous, content)
        text += event_text(content | {"hash": previous})
    path.write_text(text, "utf-8")
    try:
        assert list(session_text.timeline(Replay(path)))
    except FieldtoolError as error:
        assert str(path) in str(error)


@pytest.mark.parametrize(
    "value", [1e-05, 1e16, -0.0, math.inf, 2**64, "\x7f\u2028é", datetime(2026, 3, 1, tzinfo=UTC)]
)
@pytest.mark.parametrize("with_orjson", [True, False])
def test_a_value_is_chained_by_the_documented_text_however_orjson_spells_it(
    value, with_orjson, monkeypatch
):
    if not with_orjson:
        monkeypatch.setattr("fieldtool.record.events.orjson", None)
    event = {"seq": 1, "value": value}
    text = json.dumps(
        event, sort_keys=True, separators=(",", ":"), ensure_ascii=False, default=datetime.isoformat
    )
    event["hash"] = hashlib.sha256(f"ab{text}".encode()).hexdigest()
    assert is_chained("ab", event)
    assert not is_chained("ab", event | {"value": math.nan})
    assert not is_chained("ac", event) and not is_chained("ab", {"seq": 1, "value": value})
