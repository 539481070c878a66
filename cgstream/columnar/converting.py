"""What the array converters share: text in large pieces, and CoNLL-U from runs of words and single lines."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import Ints, Labels, renumber
from cgstream.limits import MAX_SIZE

# Work is done once for each distinct word of a piece, so a larger one is faster until it outgrows the cache.
PIECE_SIZE = 8 << 20


def gathered(chunks: Iterable[bytes], sign: bytes, after: int, size: int) -> Iterator[bytes]:
    """The same bytes in pieces of about `size`, each cut `after` bytes past the start of its last `sign`.

    A stretch without the sign comes uncut once it is past the size limit, to be refused by its reader.
    """
    held: list[bytes] = []
    length = 0
    for chunk in chunks:
        length += len(chunk)
        place = chunk.rfind(sign) if length >= size else -1
        if place < 0 and length <= size + 4 * MAX_SIZE:
            held.append(chunk)
            continue
        cut = len(chunk) if place < 0 else place + after
        if piece := b"".join((*held, chunk[:cut])):
            yield piece
        held, length = [chunk[cut:]], len(chunk) - cut
    if length:
        yield b"".join(held)


class Runs:
    """The output for a piece: stretches of ready text, and between them runs of rows of words.

    A run's words are numbered from `first` in steps of `step`.
    """

    def __init__(self) -> None:
        self._texts: list[str] = []
        self._runs: list[int] = []

    def add(self, text: str, row: int = 0, count: int = 0, first: int = 0, step: int = 1) -> None:
        """Add a text, and after it `count` words from `row` on."""
        self._texts.append(text)
        self._runs += (row, count, first, step)

    def conllu(self, columns: Sequence[Labels], own_ids: Labels | None = None) -> memoryview:
        """The text. A word is its number and then its row of `columns`; a filled `own_ids` is its number."""
        starts, counts, firsts, steps = np.array(self._runs, np.int64).reshape(-1, 4).T
        before = np.cumsum(counts) - counts
        run = np.repeat(np.arange(len(counts)), counts)
        place = np.arange(len(run)) - before.take(run)
        rows = starts.take(run) + place
        numbers: Ints = firsts.take(run)
        numbers += place * steps.take(run)
        ids = _id_cells(numbers)
        if own_ids is not None:
            own = own_ids.at(rows)
            filled = np.flatnonzero(own.is_filled())
            ids = ids.replace(filled, own.at(filled))
        cells = [ids, *(column.at(rows) for column in columns)]

        # All is taken from one list of strings: the texts first, then the names of each column.
        names = [pa.array(self._texts, pa.string()), *(cell.names.view(pa.string()) for cell in cells)]
        offsets = np.cumsum([len(each) for each in names], dtype=np.int32)
        words = np.column_stack([cell.ids + offset for cell, offset in zip(cells, offsets, strict=False)])
        order = np.insert(words.ravel(), before * len(cells), np.arange(len(counts)))
        joined = pa.concat_arrays(names).take(order)
        size = np.frombuffer(joined.buffers()[1], np.int32)[len(joined)]
        return memoryview(joined.buffers()[2])[:size].cast("B")


def _id_cells(numbers: Ints) -> Labels:
    ids, distinct = renumber(numbers, int(numbers.max(initial=0)) + 1)
    return Labels(ids, pc.binary_join_element_wise(pa.array(distinct).cast(pa.string()), "", "\t"))
