"""Read stdin as a filter must: never wait for more while there is something to answer."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from io import BufferedReader
from itertools import chain
from select import select

from cgstream.compression import compression
from cgstream.decoding import (
    STDIN,
    binary_stdin,
    detect_encoding,
    display_name,
    has_cr_line_ends,
    read_bytes,
)
from cgstream.errors import InputError

_PIPE_SIZE = 64 << 10  # the usual one
_WIDE_PIPE_SIZE = 1 << 20  # the most that Linux allows any user
_PAUSE = 0.002  # seconds; a writer that stops for longer is not waited for


def read_stdin(encoding: str | None = None, size: int = _PIPE_SIZE) -> tuple[str, Iterator[bytes]]:
    """The codec of stdin, and its bytes as soon as they are there, up to `size` at a time."""
    stdin = binary_stdin()
    chunks = read_bytes(STDIN, size) if compression(stdin.peek(16)) else _as_they_come(stdin, size)
    head = next(chunks, b"")
    codec = detect_encoding(head, encoding)
    if head.count(b"\r") > 1 and has_cr_line_ends(head.decode(codec, "ignore")):
        cause = "lines end in CR alone, which CG-3 cannot read. Convert them: tr '\\r' '\\n'"
        raise InputError(cause, display_name(STDIN))
    return codec, chain([head], chunks)


def _as_they_come(stdin: BufferedReader, size: int) -> Iterator[bytes]:
    """A writer that has got far ahead is followed for as long as it keeps writing."""
    is_wide = size > _WIDE_PIPE_SIZE and _widen(stdin)
    while chunk := stdin.read1(size):
        pieces, room = [chunk], size - len(chunk)
        is_ahead = is_wide and len(chunk) > _WIDE_PIPE_SIZE // 2
        while is_ahead and select([stdin], [], [], _PAUSE)[0] and (piece := stdin.read1(room)):
            pieces.append(piece)
            room -= len(piece)
        yield b"".join(pieces)


def _widen(pipe: BufferedReader) -> bool:
    """Let the writer of a pipe get further ahead, where the system allows it."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            return bool(fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _WIDE_PIPE_SIZE))
    return False
