"""Turn features into numbers. Rows with the same features share a *pattern*, which lists them once."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from enrich.choice.extractor import Conjunctions, FeatureSets
from enrich.choice.lattice import Ints, distinct_pairs, expand_groups, numbered

_NAME_BITS = 31
_Numbers = TypeVar("_Numbers", int, Ints)


class Encoded(NamedTuple):
    """Some `rows`, which fall into so many `patterns`. `pattern` has that of each row.

    The other three have an entry for each feature of each pattern: the pattern that owns it, and the numbers
    of its label feature and its context feature.
    """

    rows: Conjunctions
    pattern: Ints
    patterns: int
    owners: Ints
    labels: Ints
    contexts: Ints


def pack(high: _Numbers, low: _Numbers) -> _Numbers:
    """Join the numbers of two names into one code, which sorts by the first."""
    return high << _NAME_BITS | low


def unpack(codes: Ints) -> tuple[Ints, Ints]:
    return codes >> _NAME_BITS, codes & ((1 << _NAME_BITS) - 1)


def encode(conjunctions: Iterable[Conjunctions], number: Callable[[str], int | None]) -> Iterator[Encoded]:
    """Number the features of each group of rows. `number` gives that of a name, or None to leave it out."""
    known: dict[FeatureSets, _NumberedSets] = {}
    for rows in conjunctions:
        for sets in (rows.labels.sets, rows.contexts.sets):
            known[sets] = known.get(sets) or _NumberedSets(sets, number)
        labels, contexts = known[rows.labels.sets], known[rows.contexts.sets]
        first, second, pattern = distinct_pairs(
            labels.merged[rows.labels.numbers], contexts.merged[rows.contexts.numbers]
        )
        owners, label = labels.members(first)
        repeated, context = contexts.members(second[owners])
        owners, label = owners[repeated], label[repeated]
        if rows.is_agreement:
            is_shared = labels.last_words[label] == contexts.last_words[context]
            owners, label, context = owners[is_shared], label[is_shared], context[is_shared]
        yield Encoded(rows, pattern, len(first), owners, labels.numbers[label], contexts.numbers[context])


class _NumberedSets:
    """The `numbers` of each set's known names, laid end to end.

    `merged` numbers the sets anew. All those without a known name, as of most rare wordforms, become set 0.
    """

    def __init__(self, sets: FeatureSets, number: Callable[[str], int | None]) -> None:
        self._names = list(chain.from_iterable(sets.names))
        numbers = np.array(list(map(number, self._names)), np.float64)  # None becomes NaN
        self._is_known = ~np.isnan(numbers)
        self.numbers = numbers[self._is_known].astype(np.int64)
        owners = np.repeat(np.arange(len(sets.names)), list(map(len, sets.names)))
        sizes = np.bincount(owners[self._is_known], minlength=len(sets.names))
        self.merged: Ints = np.where(sizes > 0, np.cumsum(sizes > 0), 0)
        self._sizes = np.append(0, sizes[sizes > 0])
        self._starts = np.cumsum(self._sizes) - self._sizes

    def members(self, sets: Ints) -> tuple[Ints, Ints]:
        """List the names of some merged sets. Return each one's row in `sets`, and its row in `numbers`."""
        owners, places = expand_groups(self._sizes[sets])
        return owners, self._starts[sets][owners] + places

    @cached_property
    def last_words(self) -> Ints:
        """A number for the last word of each known name."""
        return numbered(name.rpartition(" ")[2] for name in self._names)[1][self._is_known]
