"""Check characters that end a line, by the name that a profile gives them."""

from collections.abc import Callable

# Each takes the bytes before the check character, and gives that character.
CHECKSUMS: dict[str, Callable[[bytes], bytes]] = {
    "sum-6-bit": lambda body: bytes([(sum(body) & 0x3F) + 0x20]),
}


def with_checksum(name: str, line: bytes) -> bytes:
    """`line` with its last byte made right.

    >>> with_checksum("sum-6-bit", b"{F09RDD?")
    b'{F09RDD$'
    """
    return line[:-1] + CHECKSUMS[name](line[:-1])
