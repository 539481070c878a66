"""Columns of strings as integer ids, and counting over them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

NONE = -1  # in an array of ids or token indexes: there is none


class Labels(NamedTuple):
    """A column of strings: row i holds `names[ids[i]]`. As a rule, no two names are the same."""

    ids: Ints
    names: pa.Array

    def at(self, rows: Ints | Mask) -> "Labels":
        return Labels(self.ids.compress(rows) if rows.dtype == bool else self.ids.take(rows), self.names)

    def column(self) -> pa.DictionaryArray:
        ids, names = used(self)
        return pa.DictionaryArray.from_arrays(ids.astype(np.int32, copy=False), names, safe=False)

    def strings(self) -> pa.Array:
        return self.names.take(self.ids)

    def is_in(self, values: Iterable[str]) -> Mask:
        return to_mask(pc.is_in(self.names, value_set=pa.array(values, pa.string())))[self.ids]

    def is_filled(self) -> Mask:
        return to_mask(pc.not_equal(self.names, ""))[self.ids]

    def replace(self, rows: Ints, values: "Labels") -> "Labels":
        """Copy this column, with other values in some rows."""
        ids, names = self.ids.copy(), self.names
        # Each old name is looked up among the new ones, which are usually far fewer.
        matches = pc.index_in(names, value_set=values.names).fill_null(NONE).to_numpy()
        new_ids = np.full(len(values.names), NONE)
        new_ids[matches[matches != NONE]] = np.flatnonzero(matches != NONE)
        is_new = new_ids == NONE
        new_ids[is_new] = len(names) + np.arange(np.count_nonzero(is_new))
        ids[rows] = new_ids[values.ids]
        return Labels(ids, pa.concat_arrays([names, values.names.filter(is_new)]))

    def fill(self, rows: Ints, value: str) -> "Labels":
        """Copy this column, with one value in some rows."""
        return self.replace(rows, repeated(value, len(rows)))


def encode(values: pa.Array) -> Labels:
    """Dictionary-encode an Arrow array. A null becomes a name like any other."""
    encoded = pc.dictionary_encode(values, "encode")
    return Labels(encoded.indices.to_numpy(), encoded.dictionary)


def labels_of(strings: Iterable[str]) -> Labels:
    return encode(pa.array(strings, pa.string()))


def repeated(value: str, rows: int) -> Labels:
    return Labels(np.zeros(rows, np.int32), pa.array([value]))


def to_mask(values: pa.Array) -> Mask:
    return np.asarray(values.to_numpy(zero_copy_only=False))


def is_any(values: Ints, members: Sequence[int]) -> Mask:
    """Whether each of an array of small codes, such as roles, is among `members`."""
    found: Mask = values == int(members[0])
    for member in members[1:]:
        found |= values == int(member)
    return found


def starts_of_runs(ordered: Ints) -> Mask:
    """Whether each value differs from the one before it."""
    is_new = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=is_new[1:])
    return is_new


def distinct(values: Ints) -> Ints:
    """Sort out the distinct values, several times as fast as `np.unique`, which hashes them first."""
    ordered = np.sort(values)
    return ordered.compress(starts_of_runs(ordered))


def used(column: Labels) -> Labels:
    """Drop from a column the names that no row holds."""
    ids, kept = renumber(column.ids, len(column.names))
    return Labels(ids, column.names.take(kept))


def stack(columns: Sequence[Labels]) -> Labels:
    """Concatenate columns, and merge their names."""
    merged = encode(pa.concat_arrays([column.names for column in columns]))
    starts = np.cumsum([0, *(len(column.names) for column in columns)])
    ids = [merged.ids[start:].take(column.ids) for column, start in zip(columns, starts, strict=False)]
    return Labels(np.concatenate(ids), merged.names)


def expand_ranges(starts: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """List the members of some ranges: the number of the range that each is in, and the member itself.

    The starts [4 9] with the sizes [2 1] give the ranges [0 0 1] and the members [4 5 9].
    """
    owners = np.repeat(np.arange(len(sizes)), sizes)
    return owners, np.arange(len(owners)) + (starts - np.cumsum(sizes) + sizes)[owners]


class Ragged(NamedTuple):
    """Lists laid end to end: list i has the items `starts[i]` up to `starts[i + 1]`."""

    starts: Ints

    @classmethod
    def of_lengths(cls, lengths: Sequence[int] | Ints) -> "Ragged":
        return cls(np.concatenate(([0], np.cumsum(lengths, dtype=np.int64))))

    def expand(self, lists: Ints) -> tuple[Ints, Ints]:
        """List the items of the given lists: the position of each one's list in `lists`, and its own index.

        With starts [0 2 2 3], the lists [2 1 0] give the positions [0 2 2] and the items [2 0 1].
        """
        lengths = np.diff(self.starts)[lists]
        if lengths.max(initial=0) <= 1:
            owners = np.flatnonzero(lengths)
            return owners, self.starts[lists[owners]]
        return expand_ranges(self.starts[lists], lengths)


def renumber(codes: Ints, size: int) -> tuple[Ints, Ints]:
    """Turn codes below `size` into ids without gaps. Return those, and each id's code, in rising order."""
    if size <= 4 * len(codes):
        is_used = np.zeros(size, bool)  # for so few, a table is the fastest
        is_used[codes] = True
        return (np.cumsum(is_used, dtype=np.int32) - 1).take(codes), np.flatnonzero(is_used)
    ordered, rows = _sort_with_rows(codes, size)
    is_new, ids = starts_of_runs(ordered), np.empty(len(codes), np.int32)
    ids[rows] = np.cumsum(is_new, dtype=np.int32) - 1
    return ids, ordered.compress(is_new)


def _fits_with_rows(size: int, rows: int) -> bool:
    return size << rows.bit_length() < 1 << 63


def _sort_with_rows(codes: Ints, size: int) -> tuple[Ints, Ints]:
    """Sort codes, and give the row of each. Carrying rows in spare bits is far faster than `argsort`."""
    if not _fits_with_rows(size, len(codes)):
        rows = np.argsort(codes)
        return codes.take(rows), rows
    bits = len(codes).bit_length()
    packed = np.left_shift(codes, bits, dtype=np.int64)
    packed += np.arange(len(codes))
    packed.sort()
    return packed >> bits, packed & ((1 << bits) - 1)


class Groups:
    """The distinct rows of some columns in the order of their ids, and aggregates over the rows of each."""

    def __init__(self, keys: Mapping[str, Labels]) -> None:
        self._keys = keys
        first, *others = keys.values()
        code, size = first.ids.astype(np.int64), len(first.names)
        for ids, names in others:
            if not _fits_with_rows(size * len(names), len(code)):
                dense, codes = renumber(code, size)
                code, size = dense.astype(np.int64), len(codes)
            code *= len(names)
            code += ids
            size *= len(names)
        group, codes = renumber(code, size)
        self._group, self._size = group.astype(np.intp), len(codes)

    def __len__(self) -> int:
        return self._size

    def sum(self, values: Ints | Mask | None = None) -> Ints:
        """Add up the values in each group, or without values count its rows. Sums below 2**53 are exact."""
        return np.bincount(self._group, values, self._size).astype(np.int64)

    def min(self, values: Ints) -> Ints:
        least = np.full(self._size, np.iinfo(np.int64).max)
        np.minimum.at(least, self._group, values)
        return least

    def spread(self, aggregate: Ints) -> Ints:
        """Give each row the aggregate of its group."""
        return aggregate[self._group]

    def members(self) -> Ints:
        """Pick one row of each group."""
        member = np.empty(self._size, np.intp)
        member[self._group] = np.arange(len(self._group))
        return member

    def table(self, **aggregates: NDArray[Any]) -> pa.Table:
        """Build a table with a row for each group: its keys, then the aggregates."""
        members = self.members()
        return pa.table(
            {name: column.at(members).column() for name, column in self._keys.items()} | aggregates
        )
