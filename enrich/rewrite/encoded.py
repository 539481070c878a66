"""Filter a stream of bytes. Units that arrive in bulk take a quicker way, without being decoded."""

from collections.abc import Iterable, Iterator

from cgstream.decoding import Decoder
from cgstream.formats.registry import COHORTS, Format
from enrich.rewrite.stream import Filter

READ_SIZE = 4 << 20
CHOOSING_SIZE = 256 << 10  # readings are not chosen in long runs, so reading more would only take memory

_LONG_RUN = 512 << 10  # bytes; input comes in such pieces only if its source is faster than the filter
_LEAD = 16 << 10  # bytes before the first run, from which the filter learns the format and the tagset


def filter_bytes(chunks: Iterable[bytes], codec: str, stream: Filter) -> Iterator[bytes | memoryview]:
    """Yield the output in the input's encoding: all that a chunk completes, before the next is read."""
    decoder = Decoder(codec, stream.source)

    def as_text(data: bytes) -> Iterator[bytes]:
        end = 0
        while end < len(data):
            start, end = end, end + stream.piece_size
            yield stream.feed(decoder.feed(data[start:end])).encode(codec, "replace")

    lead = _LEAD
    for chunk in chunks:
        done, lead = min(lead, len(chunk)), max(lead - len(chunk), 0)
        yield from as_text(chunk[:done])
        if codec == "utf-8" and stream.format and (bounds := _find_run(chunk, done, stream.format)):
            # The filter holds a unit until it sees the opening of the next. It gets that of the run's first
            # unit, which then serves for the unit after the run.
            start, opened, end = bounds
            yield from as_text(chunk[done:opened])
            done = opened
            if output := stream.feed_run(memoryview(chunk)[start:end]):
                yield output.data
                decoder.line += output.lines
                done = end
        yield from as_text(chunk[done:])
    yield (stream.feed(decoder.feed(b"", is_last=True)) + stream.finish()).encode(codec, "replace")


def _find_run(chunk: bytes, first: int, stream_format: Format) -> tuple[int, int, int] | None:
    """Find a long run of units with no flush. Return its start, and where its first and last openings end."""
    if not stream_format.opening or len(chunk) < _LONG_RUN:
        return None
    opening = stream_format.opening.encode()
    sign = b"\n" + opening if stream_format is COHORTS else opening
    start, last = chunk.find(sign, first), chunk.rfind(sign)
    if start < 0 or last - start < _LONG_RUN or b"\0" in chunk or b"<STREAMCMD:" in chunk:
        return None
    return start + len(sign) - len(opening), start + len(sign), last + len(sign)
