"""Cut corpora into blocks that can be counted apart.

A cut may fall anywhere. Each segment is read with a margin on both sides, wider than any sentence may be,
and counts only the units that start between its cuts. So the counts do not depend on where the cuts are.
"""

import io
import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from cgstream.columnar.arrays import Ints, Mask
from cgstream.columnar.scanning import PADDING, Bytes, count
from cgstream.decoding import undecodable
from cgstream.errors import InputError
from cgstream.formats.registry import FORMATS
from cgstream.limits import MAX_SIZE
from harvest.read.sections import with_columns
from harvest.read.sources import Source

MARGIN = MAX_SIZE + MAX_SIZE // 4

_LINE_START = re.compile(rb"(?<=\n)")
_LEXICAL_UNIT_START = re.compile(rb"(?<=[^\\])(?=\^)")


class SegmentError(InputError):
    """An error whose line counts from the start of a segment, since a task does not see earlier lines."""


class Segment(NamedTuple):
    """The bytes `start` to `end` of a source. `content` is its file, or these bytes with their margins.

    It has `columns` if it is vertical text, which is read as CoNLL-U without being converted first.
    With --dedupe, `repeats` has a byte for the last sentence before it, and for each that starts in it:
    1 for a repeat, which is not counted.
    """

    name: str
    start: int
    end: int
    content: Path | bytes
    columns: tuple[str, ...] = ()
    repeats: bytes = b""


class Block(NamedTuple):
    """One task's work: a segment of a large file, or several small files in one format."""

    format_name: str
    segments: list[Segment]


class LoadedSegment(NamedTuple):
    """A segment in memory: `data[start:end]` between its margins. `padded` is `data` with padding."""

    name: str
    padded: Bytes
    start: int
    end: int
    columns: tuple[str, ...] = ()
    repeats: bytes = b""

    @property
    def data(self) -> memoryview:
        return self.padded[:-PADDING].data

    def owns(self, offsets: Ints) -> Mask:
        """Whether each offset lies in the segment itself, and not in a margin."""
        return (offsets >= self.start) & (offsets < self.end)

    def line_at(self, offset: int) -> int:
        """Count the line ends from the segment's start to an offset."""
        return count(self.padded[self.start : offset], "\n")

    def error(self, cause: str, offset: int) -> SegmentError:
        return SegmentError(cause, self.name, self.line_at(offset))


def cut_blocks(sources: Iterable[Source], size: int) -> Iterator[Block]:
    """Cut the files into blocks of at most `size` bytes, in corpus order."""
    block, filled = Block("", []), 0
    format_name = ""
    for source in sources:
        for segment in _segments(source, size):
            length = segment.end - segment.start
            if block.segments and (filled + length > size or source.format_name != format_name):
                yield block
                block, filled = Block("", []), 0
            format_name = source.format_name
            block = block._replace(format_name=FORMATS[format_name].name)
            block.segments.append(segment)
            filled += length
    if block.segments:
        yield block


def _segments(source: Source, size: int) -> Iterator[Segment]:
    if source.is_plain:
        yield from _file_segments(source, size)
    elif source.format_name == "vrt":
        pieces = with_columns(source.unconverted(), source.name, source.columns)
        for columns, section in groupby(pieces, itemgetter(0)):
            for segment in _stream_segments(source.name, map(itemgetter(1), section), size):
                yield segment._replace(columns=columns)
    else:
        yield from _stream_segments(
            source.name, source.data() if source.is_converted else source.unconverted(), size
        )


def _file_segments(source: Source, size: int) -> Iterator[Segment]:
    total = source.path.stat().st_size
    for start in range(0, total, size):
        yield Segment(source.name, start, min(start + size, total), source.path.resolve())


def _stream_segments(name: str, chunks: Iterator[bytes | memoryview], size: int) -> Iterator[Segment]:
    """Cut a text that workers cannot read from its file, since it is compressed, converted or piped."""
    held, start = bytearray(), 0
    while True:
        before = min(start, MARGIN)
        while len(held) < before + size + MARGIN and (chunk := next(chunks, None)) is not None:
            held += chunk
        if len(held) <= before:
            return
        end = start + min(size, len(held) - before)
        yield Segment(name, start, end, bytes(memoryview(held)[: before + size + MARGIN]))
        del held[: before + size - min(start + size, MARGIN)]
        start += size


def read_window(segment: Segment, format_name: str) -> LoadedSegment:
    """Load a segment with its margins, trimmed to start at a unit and to end at a character."""
    before = min(segment.start, MARGIN)
    end = before + segment.end - segment.start
    buffer = np.empty(end + MARGIN + PADDING, np.uint8)
    content = segment.content
    with content.open("rb") if isinstance(content, Path) else io.BytesIO(content) as file:
        file.seek(segment.start - before if isinstance(content, Path) else 0)
        data = buffer[: file.readinto(buffer[:-PADDING].data)].data
    if len(data) < end:
        raise InputError("the file shrank during the harvest. Harvest again.", segment.name)
    first, last = 0, len(data)
    if segment.start > before:
        unit_start = _LEXICAL_UNIT_START if FORMATS[format_name].opening == "^" else _LINE_START
        match = unit_start.search(data, 0, before + 1)
        first = match.start() if match else _character_start(data, 4)
    if last == end + MARGIN:
        last = _character_start(data, last - 1)
    buffer[last : last + PADDING] = 0
    padded = buffer[first : last + PADDING]
    window = LoadedSegment(
        segment.name, padded, before - first, end - first, segment.columns, segment.repeats
    )
    _check_utf8(window)
    return window


def _character_start(data: memoryview, offset: int) -> int:
    return next((at for at in range(offset, offset - 4, -1) if data[at] & 0xC0 != 0x80), offset)


def _check_utf8(window: LoadedSegment) -> None:
    offsets = pa.py_buffer(np.array([0, len(window.data)], np.int64))
    try:
        pa.Array.from_buffers(pa.large_string(), 1, [None, offsets, pa.py_buffer(window.data)]).validate(
            full=True
        )
    except pa.ArrowInvalid:
        try:  # Arrow is the faster at finding a fault, but only Python says where it is
            str(window.data, "utf-8")
        except UnicodeDecodeError as error:
            raise window.error(undecodable(error), error.start) from error
