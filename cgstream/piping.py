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
_BATCH_SIZE = 128 << 10  # bytes that are worth a wait, since each batch has a cost of its own
_PAUSE = 0.02  # seconds; a writer that stops for longer is not waited for
_PATIENCE = 0.5  # seconds; nor is one that only trickles
_BOM_SIZE = 4
_CR_FOR_LF = str.maketrans("\r\n", "\n\r")


def read_stdin(encoding: str | None = None, size: int = _PIPE_SIZE) -> tuple[str, Iterator[bytes]]:
    """Return the codec of stdin, and its bytes as they come, up to `size` at a time."""
    stdin = binary_stdin()
    chunks = read_bytes(STDIN, size) if compression(stdin.peek(16)) else _as_they_come(stdin, size)
    head = next(chunks, b"")
    while len(head) < _BOM_SIZE and not head.isascii() and (more := next(chunks, b"")):
        head += more
    return detect_encoding(head, encoding), chain([head], chunks)


def swap_line_ends(text: str) -> str:
    """Exchange CR and LF. A filter does so before and after its work on lines that end in CR alone."""
    return text.translate(_CR_FOR_LF)


def _as_they_come(stdin: BufferedReader, size: int) -> Iterator[bytes]:
    """Join what a busy writer sends in small pieces. One that has got far ahead is followed up to `size`."""
    can_wait = widen(stdin)
    while piece := stdin.read1(size):
        pieces, deadline = [piece], monotonic() + _PATIENCE
        wanted = size if len(piece) > _WIDE_PIPE_SIZE // 2 else min(size, _BATCH_SIZE)
        missing = wanted - len(piece)
        while can_wait and missing > 0 and not _may_ask_for_flush(piece) and monotonic() < deadline:
            if not select([stdin], [], [], _PAUSE)[0] or not (piece := stdin.read1(missing)):
                break
            pieces.append(piece)
            missing -= len(piece)
        yield b"".join(pieces)


def _may_ask_for_flush(piece: bytes) -> bool:
    return b"\0" in piece or b"<STREAMCMD:" in piece[-64:]


def widen(pipe: IO[bytes]) -> bool:
    """Let the writer of a pipe get further ahead, and say whether the system allowed it."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            return bool(fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _WIDE_PIPE_SIZE))
    return False
