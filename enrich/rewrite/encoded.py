"""Filter a stream of bytes. Cohorts that arrive in bulk take a quicker way, without being decoded."""

from collections.abc import Iterable, Iterator

from cgstream.decoding import Decoder
from enrich.rewrite.stream import Filter

READ_SIZE = 4 << 20

_LONG_RUN = 512 << 10  # bytes; input comes in such pieces only if its source is faster than the filter
_LEAD = 16 << 10  # bytes before the first run, from which the filter learns the format and the tagset
_OPENING = b'"<'


def filter_bytes(chunks: Iterable[bytes], codec: str, stream: Filter) -> Iterator[bytes | memoryview]:
    """The output in the input's encoding. All that a chunk completes is yielded before the next is read."""
    decoder = Decoder(codec, stream.source)

    def as_text(data: bytes) -> Iterator[bytes]:
        end = 0
        while end < len(data):
            start, end = end, end + stream.piece_size
            yield stream.feed(decoder.feed(data[start:end])).encode(codec, "replace")

    lead = _LEAD
    for chunk in chunks:
        done = 0
        if codec == "utf-8" and (bounds := _find_run(chunk, lead)):
            # The filter holds a unit until it sees the next `"<`. It gets that of the run's first cohort,
            # which then serves for the cohort after the run.
            start, end = bounds
            done = start + len(_OPENING)
            yield from as_text(chunk[:done])
            if output := stream.feed_run(memoryview(chunk)[start:end]):
                yield output.data
                decoder.line += output.lines
                done, lead = end + len(_OPENING), 0
        yield from as_text(chunk[done:])
    yield (stream.feed(decoder.feed(b"", is_last=True)) + stream.finish()).encode(codec, "replace")


def _find_run(chunk: bytes, lead: int) -> tuple[int, int] | None:
    """The start and end of a long run of whole cohorts, with nothing in it that asks for a flush."""
    start, end = chunk.find(b"\n" + _OPENING, lead) + 1, chunk.rfind(b"\n" + _OPENING) + 1
    if not start or end - start < _LONG_RUN or b"\0" in chunk or b"<STREAMCMD:" in chunk:
        return None
    return start, end
