"""Read the look-up index for many keys at once, with Arrow. `harvest.model.index` has the format."""

from zlib import crc32

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import NONE, Ints, distinct
from cgstream.columnar.scanning import every, find, pieces, unpack
from harvest.model.index import Index

ENTRIES = np.dtype([("offset", "<i8"), ("checksum", "<u4")])


def checksums(texts: pa.Array) -> Ints:
    """Compute the CRC-32 of each text in a binary array."""
    return np.fromiter(map(crc32, texts.to_numpy(zero_copy_only=False)), np.int64, len(texts))


def find_all(index: Index, kind: str, keys: pa.Array) -> pa.ListArray:
    """Look up many keys as `Index.find` does. They must be distinct, and hold no tab."""
    row_starts = pc.binary_join_element_wise(f"\n{kind}\t", keys, "\t", "").view(pa.binary())
    data, bounds = unpack(_read_buckets(index, checksums(row_starts) % index.buckets))
    separators = find(data, "\n\t")
    newlines = np.flatnonzero(data[separators] == ord("\n"))
    cuts = np.column_stack((separators[newlines], separators[newlines + 2] + 1))
    halves = pieces(data, np.append(cuts, bounds[-1]))
    starts = every(halves, 0, 2)
    owners = pc.index_in(starts, value_set=row_starts).fill_null(NONE).to_numpy()
    rows = np.flatnonzero(owners != NONE)
    rows = rows[np.argsort(owners[rows], kind="stable")]
    lists = np.searchsorted(owners[rows], np.arange(len(keys) + 1))
    return pa.ListArray.from_arrays(lists, halves.take(2 * rows + 1).view(pa.string()))


def _read_buckets(index: Index, numbers: Ints) -> pa.Array:
    """Read each of these buckets once, and check it against its checksum."""
    numbers = distinct(numbers)
    entries = np.frombuffer(index.data, ENTRIES, index.buckets + 1, index.directory)
    bounds = np.append(0, np.column_stack((entries["offset"][numbers], entries["offset"][numbers + 1])))
    if (np.diff(bounds) < 0).any() or bounds[-1] > index.directory:  # Arrow would read out of bounds
        raise index.damage()
    buffers = [None, pa.py_buffer(bounds), pa.py_buffer(index.data)]
    gaps_and_buckets = pa.Array.from_buffers(pa.large_binary(), len(bounds) - 1, buffers)
    buckets = every(gaps_and_buckets, 1, 2).cast(pa.binary())
    if (checksums(buckets) != entries["checksum"][numbers]).any():
        raise index.damage()
    return buckets
