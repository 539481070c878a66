"""Read stdin as a filter must: in batches from a busy writer, at once from one that awaits an answer."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from io import BufferedReader
from itertools import chain
from select import select
from time import monotonic
from typing import IO

from cgstream.compression import compression
from cgstream.decoding import STDIN, binary_stdin, detect_encoding, read_bytes

_PIPE_SIZE = 64 << 10  # the usual one
_WIDE_PIPE_SIZE = 1 << 20  # the most that Linux allows any user
_BATCH_SIZE = 128 << 10
_PAUSE = 0.02  # seconds; a writer that stops for longer is not waited for
_PATIENCE = 0.5  # seconds; nor is one that only trickles
_BOM_SIZE = 4
_CR_FOR_LF = str.maketrans("\r\n", "\n\r")


def read_stdin(
    encoding: str | None = None, size: int = _PIPE_SIZE, *, in_batches: bool = False
) -> tuple[str, Iterator[bytes]]:
    """Return the codec of stdin, and its bytes as they come.

    Args:
        encoding: The encoding that the user has named, if any.
        size: The most bytes to give at a time.
        in_batches: Join the small pieces of a busy writer, for a filter to which each piece costs much.
    """
    stdin = binary_stdin()
    batch = min(size, _BATCH_SIZE) if in_batches else 0
    chunks = read_bytes(STDIN, size) if compression(stdin.peek(16)) else _as_they_come(stdin, size, batch)
    head = next(chunks, b"")
    while len(head) < _BOM_SIZE and not head.isascii() and (more := next(chunks, b"")):
        head += more
    return detect_encoding(head, encoding), chain([head], chunks)


def swap_line_ends(text: str) -> str:
    """Exchange CR and LF. A filter does so before and after its work on lines that end in CR alone."""
    return text.translate(_CR_FOR_LF)


def _as_they_come(stdin: BufferedReader, size: int, batch: int) -> Iterator[bytes]:
    """Follow a busy writer up to `batch` bytes, and one that has got far ahead up to `size`."""
    widen(stdin)
    can_wait = sys.platform != "win32"  # where `select` takes only sockets
    while piece := stdin.read1(size):
        pieces, deadline = [piece], monotonic() + _PATIENCE
        wanted = size if len(piece) > _WIDE_PIPE_SIZE // 2 else batch
        missing = wanted - len(piece)
        while can_wait and missing > 0 and not _may_ask_for_flush(piece) and monotonic() < deadline:
            if not select([stdin], [], [], _PAUSE)[0] or not (piece := stdin.read1(missing)):
                break
            pieces.append(piece)
            missing -= len(piece)
        yield b"".join(pieces)


def _may_ask_for_flush(piece: bytes) -> bool:
    return b"\0" in piece or b"<STREAMCMD:" in piece[-64:]


def widen(pipe: IO[bytes]) -> None:
    """Let the writer of a pipe get further ahead, where the system allows it."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _WIDE_PIPE_SIZE)
