"""The certificate behind a typed quantity: its number, its issuer, the instrument, and its end."""

from collections.abc import Mapping

from fieldtool.entry.dates import parse_date
from fieldtool.errors import InputError
from fieldtool.model.quantity import Quantity
from fieldtool.model.typed_values import parse_text

# Each part, with the words that go before it.
_WORDS = {"certificate": "certificate", "issuer": "issued by", "serial": "serial", "due": "due"}
CERTIFICATE_PARTS = tuple(_WORDS)

Certificate = Mapping[str, str]


def parse_certificate(quantity: Quantity, parts: Certificate) -> dict[str, str]:
    """A blank part stays blank, and so erases an earlier one."""
    if not (quantity.numeric or quantity.link):
        raise InputError(f"{quantity.name} is not a number, so it has no certificate")
    parsed = {}
    for part in (part for part in CERTIFICATE_PARTS if part in parts):
        try:
            text = parts[part].strip() and parse_text(parts[part], "text")
            parsed[part] = parse_date(text).isoformat() if text and part == "due" else text
        except InputError as error:
            raise InputError(f"{quantity.name}.{part}: {error}") from None
    return parsed


def completed(earlier: Certificate, later: Certificate) -> dict[str, str]:
    """Parts that are added later join the earlier ones, as far as those still hold.

    >>> first = {"certificate": "C-7", "serial": "T1", "due": "2026-03-14"}
    >>> completed(first, {"due": "2027-03-14"})
    {'certificate': 'C-7', 'serial': 'T1', 'due': '2027-03-14'}
    >>> completed(first, {"certificate": "C-8"}), completed(first, {"serial": "T2"})
    ({'certificate': 'C-8', 'serial': 'T1'}, {'serial': 'T2'})
    """
    changed = {part for part in earlier if later.get(part) and later[part] != earlier[part]}
    kept = () if "serial" in changed else ("serial",) if "certificate" in changed else earlier
    parts = {part: earlier[part] for part in earlier if part in kept} | dict(later)
    return {part: parts[part] for part in CERTIFICATE_PARTS if parts.get(part)}


def certificate_words(certificate: Certificate) -> str:
    stated = (f"{words} {certificate[p]}" for p, words in _WORDS.items() if certificate.get(p))
    return ", ".join(stated)
