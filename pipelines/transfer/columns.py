"""Operations on columns of strings that the stages of a transfer share."""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import Groups, Ints, Labels, Mask, encode, labels_of
from cgstream.tagsets.tagset import Tagset


def map_names(column: Labels, function: Callable[[str], str]) -> Labels:
    """Apply a function to a column, calling it once for each distinct string."""
    return labels_of(map(function, column.names.to_pylist())).at(column.ids)


def match_names(column: Labels, test: Callable[[str], object]) -> Mask:
    """Find the rows that pass a test, calling it once for each distinct string."""
    return np.array([bool(test(name)) for name in column.names.to_pylist()], bool)[column.ids]


def text_lengths(column: Labels) -> Ints:
    """Count the characters in each row."""
    return np.asarray(pc.utf8_length(column.names).to_numpy().astype(np.int64)[column.ids])


def join_runs(strings: pa.Array, sizes: Sequence[int] | Ints, separator: str = "") -> pa.Array:
    """Join consecutive strings: with the sizes [2 0 1], `a b c` becomes `ab`, nothing, and `c`."""
    starts = np.append(0, np.cumsum(sizes)).astype(np.int32)
    return pc.binary_join(pa.ListArray.from_arrays(starts, strings), separator)


def concatenate(*columns: pa.Array | str) -> pa.Array:
    """Join the strings of each row."""
    return pc.binary_join_element_wise(*columns, "")


def join_labels(*columns: Labels, separator: str = "") -> Labels:
    """Join the strings of each row, doing the work once for each distinct row."""
    groups = Groups({str(number): column for number, column in enumerate(columns)})
    members = groups.members()
    joined = pc.binary_join_element_wise(*(column.at(members).strings() for column in columns), separator)
    return encode(joined).at(groups.spread(np.arange(len(groups))))


def join_all(strings: pa.Array) -> str:
    return str(join_runs(strings, [len(strings)])[0].as_py())


def shared_tagset(definition: Mapping[str, Any]) -> Tagset:
    """Return the same tagset for every block, so that a worker sorts out each tag string only once."""
    return _tagset(json.dumps(definition))


@lru_cache(maxsize=4)
def _tagset(definition: str) -> Tagset:
    return Tagset(json.loads(definition))
