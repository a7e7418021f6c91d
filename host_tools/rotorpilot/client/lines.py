"""Checksummed `$...*hh` lines, out of and into bytes."""

import re
from functools import reduce
from operator import xor

_LINE = re.compile(rb"\$([ -#%-)+-~]*)\*([0-9A-Fa-f]{2})")
_LONGEST_LINE = 1024


def encode(body: str) -> bytes:
    data = body.encode("ascii")
    return b"$%s*%02X\r\n" % (data, reduce(xor, data, 0))


class LineSplitter:
    """Skips boot text, partial lines and damaged ones."""

    def __init__(self) -> None:
        self._pending = b""

    def feed(self, data: bytes) -> list[list[str]]:
        """The fields of each good line that `data` completes."""
        whole, _, rest = (self._pending + data).rpartition(b"\n")
        self._pending = rest[-_LONGEST_LINE:]
        return [
            body.decode("ascii").split(",")
            for body, checksum in _LINE.findall(whole)
            if reduce(xor, body, 0) == int(checksum, 16)
        ]
