"""Turn features into numbers. Rows with the same features share a *pattern*, which lists them once."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from enrich.choice.extractor import Conjunctions, FeatureSets
from enrich.choice.lattice import Ints, distinct_pairs, numbered, pair_members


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


def encode(conjunctions: Iterable[Conjunctions], number: Callable[[str], int]) -> Iterator[Encoded]:
    """Number the features of each group of rows. `number` gives that of a name."""
    known: dict[FeatureSets, _NumberedSets] = {}
    for rows in conjunctions:
        for sets in (rows.labels.sets, rows.contexts.sets):
            known[sets] = known.get(sets) or _NumberedSets(sets, number)
        labels, contexts = known[rows.labels.sets], known[rows.contexts.sets]
        first, second, pattern = distinct_pairs(rows.labels.numbers, rows.contexts.numbers)
        owners, label, context = pair_members(labels.starts, first, contexts.starts, second)
        if rows.is_agreement:
            is_shared = labels.last_words[label] == contexts.last_words[context]
            owners, label, context = owners[is_shared], label[is_shared], context[is_shared]
        yield Encoded(rows, pattern, len(first), owners, labels.numbers[label], contexts.numbers[context])


class _NumberedSets:
    """The `numbers` of each set's names, laid end to end. `starts` has the start of each set."""

    def __init__(self, sets: FeatureSets, number: Callable[[str], int]) -> None:
        names = list(map(sets.name, sets.items))
        self._names = list(chain.from_iterable(names))
        self.numbers = np.array(list(map(number, self._names)), np.int64)
        self.starts: Ints = np.cumsum([0, *map(len, names)])

    @cached_property
    def last_words(self) -> Ints:
        """A number for the last word of each name."""
        return numbered(name.rpartition(" ")[2] for name in self._names)[1]
