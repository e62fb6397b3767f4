"""Events, what each kind must hold, and the hash that chains them."""

import hashlib
import json
import math
import re
from collections.abc import Mapping
from datetime import date, datetime, time
from functools import lru_cache
from typing import Any

from fieldtool.messages import gettext
from fieldtool.uncertainty.sources import Uncertainty

try:
    import orjson
except ImportError:
    orjson = None  # type: ignore[assignment]

# Of new files. Each format only adds kinds and keys, so one reader serves them all.
FORMAT = 3
# A SHA-256, as a record writes it.
HASH = re.compile("[0-9a-f]{64}")

# An event is its TOML table. A draft is the same before it has a seq, time, operator and hash.
Event = dict[str, Any]
Draft = dict[str, Any]

_TYPES: dict[str, type | tuple[type, ...]] = {
    **dict.fromkeys(("seq", "run", "amends", "keeps", "revision", "events", "supersedes"), int),
    **dict.fromkeys(("kind", "operator", "hash", "name", "unit", "point", "text", "source"), str),
    **dict.fromkeys(("reason", "sensor", "raw", "version", "origin", "replaces", "digest"), str),
    **dict.fromkeys(("signature", "file", "fingerprint", "rig", "copied_from", "check"), str),
    **dict.fromkeys(("uncertainty", "defaults", "instrument", "shared", "unshared"), dict),
    **dict.fromkeys(
        ("results", "requirements", "positions", "open_items", "flags", "salvaged"), list
    ),
    **dict.fromkeys(("withdrawn", "simulated", "lost", "unvouched"), bool),
    **dict.fromkeys(("excluded", "blind", "sealed", "repeats", "chosen", "moved"), bool),
    "traceability": dict,
    **dict.fromkeys(("after_run", "position", "bench_event"), int),
    "logo": str,
    **dict.fromkeys(("content", "identity", "path", "bench", "doubt"), str),
    "bench_findings": list,
    **dict.fromkeys(("conditions", "inference"), dict),
    "field_unit": str,
    "relation": str,
    "other": str,
    "moved_to": str,
    "correction": float,
    "time": datetime,
    "value": (float, str),
}
_REQUIRED = {
    kind: frozenset(("seq", "kind", "time", "operator", "hash", *keys))
    for kind, keys in {
        "start": ("revision", "version", "defaults"),
        "reading": ("name", "value"),
        "uncertainty": ("name", "uncertainty"),
        "sensor": ("name", "sensor"),
        "certificate": ("name", "traceability"),
        "amendment": ("name", "amends", "reason"),
        "void": ("run", "reason"),
        "move": ("run", "reason"),
        "adjustment": ("after_run", "reason"),
        "removal": ("reason",),
        "keep": ("name", "keeps", "check", "text"),
        "note": ("text",),
        "instrument": ("name", "text"),
        "import": ("file", "digest", "events"),
        "participant": ("name", "file", "results"),
        "exclusion": ("name", "excluded"),
        "relation": ("name", "relation"),
        "withdrawal": ("name", "supersedes"),
        "against": ("file", "blind"),
        "recovery": ("text",),
        "gap": ("text", "lost"),
        "seal": ("revision", "version", "results"),
        "signature": ("signature",),
    }.items()
}


def malformation(event: Event) -> str | None:
    """What keeps a table from being an event of this format, if anything."""
    kind = str(event.get("kind"))
    if problem := _wrong_shape(kind, tuple(event), tuple(map(type, event.values()))):
        return problem
    if event["time"].tzinfo is None:
        return gettext("its time has no UTC offset")
    if isinstance(event.get("value"), float) and not math.isfinite(event["value"]):
        return gettext("its value is not finite")
    if "salvaged" in event and not all(map(_names_a_file, event["salvaged"])):
        return gettext("it does not say what it was salvaged from")
    try:
        for key in ("uncertainty", "unshared", "inference"):
            if key in event:
                Uncertainty.from_table(event[key])
    except (TypeError, ValueError):
        return gettext("its uncertainty is not valid")
    return None


@lru_cache(maxsize=256)
def _wrong_shape(kind: str, keys: tuple[str, ...], types: tuple[type, ...]) -> str | None:
    """A whole archive has only a few dozen shapes."""
    for key, found in zip(keys, types, strict=True):
        if not issubclass(found, _TYPES.get(key, object)):
            return gettext("its {key} is of the wrong type", key=key)
    if kind not in _REQUIRED:
        return gettext("its kind is unknown")
    if lacking := _REQUIRED[kind].difference(keys):
        return gettext("it has no {key}", key=min(lacking))
    return None


def _names_a_file(source: object) -> bool:
    types = {"file": str, "sha256": str, "operator": str, "time": datetime}
    return isinstance(source, dict) and all(isinstance(source.get(k), t) for k, t in types.items())


def _timestamp(moment: date | time) -> str:
    return moment.isoformat()


_canonical = json.JSONEncoder(
    sort_keys=True,
    separators=(",", ":"),
    ensure_ascii=False,
    check_circular=False,
    default=_timestamp,
).encode


def chain_hash(previous: str, table: Mapping[str, Any]) -> str:
    """SHA-256 over the previous hash and the table's content, its own hash aside."""
    content = dict(table)
    content.pop("hash", None)
    return hashlib.sha256((previous + _canonical(content)).encode()).hexdigest()


def is_chained(previous: str, event: Event) -> bool:
    """Whether an event has its `chain_hash`.

    orjson is tried first. It gives the same text five times sooner, but for a few values such as
    1e-05, and then the hash does not fit.
    """
    content = event.copy()
    stated: object = content.pop("hash", "")
    return stated == _quick_hash(previous, content) or stated == chain_hash(previous, content)


def _quick_hash(previous: str, content: Event) -> str | None:
    if orjson is None:
        return None
    try:
        text = orjson.dumps(content, option=orjson.OPT_SORT_KEYS)
    except orjson.JSONEncodeError:
        return None
    return hashlib.sha256(previous.encode() + text).hexdigest()
