"""Tell a compressed file by its first bytes, and read it."""

import bz2
import gzip
import lzma
import re
import zlib
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

READ_ERRORS = (EOFError, OSError, lzma.LZMAError, zlib.error)

_SAMPLE_SIZE = 8 << 20
_MAGIC = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bzip2": re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P)"),
    "xz": re.compile(rb"\xfd7zXZ\x00"),
    "zstd": re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18"),
}


def compression(head: bytes) -> str | None:
    """Name the compression of a file that starts with these bytes, if it has any."""
    return next((name for name, magic in _MAGIC.items() if magic.match(head)), None)


def decompressed(raw: IO[bytes], kind: str) -> Any:  # noqa: ANN401 - the four readers share no type
    """Wrap a compressed file in a reader of its content."""
    if kind == "zstd":
        import pyarrow as pa

        return pa.CompressedInputStream(raw, "zstd")
    return gzip.open(raw) if kind == "gzip" else bz2.open(raw) if kind == "bzip2" else lzma.open(raw)


def expansion(path: Path) -> float:
    """Estimate from its start how many times larger a file gets when it is decompressed."""
    with suppress(*READ_ERRORS), path.open("rb") as raw:  # whoever reads the file will report a fault
        if kind := compression(raw.peek(16)):
            with decompressed(raw, kind) as stream:
                return len(stream.read(_SAMPLE_SIZE)) / raw.tell()
    return 1
