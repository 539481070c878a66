"""Constraints learned from a corpus: how well a tag goes with its neighbours, and with its word."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import TypeVar

import numpy as np

from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Token
from cgtune.relaxation.lattice import OUTSIDE, WINDOW_START, Floats, Indexes, Label, Lattice, labels_of

# Added to observed and expected counts alike, so that rare evidence says little either way.
_SMOOTHING = 0.5
# Neighbours with more combinations than this are passed over, which bounds the memory of a lattice.
_MAX_COMBINATIONS = 10_000

Key = TypeVar("Key")


class _Counts(dict[Key, float]):
    """A Counter for the fractions that a model gives to the readings of an ambiguous word."""

    def __missing__(self, key: Key) -> float:
        return 0


class Ngrams:
    """Counts of one kind of symbol, such as tag strings. No n-gram spans a cohort that has several."""

    def __init__(self, symbol: Callable[[Label], str], fold: Callable[[str], str]) -> None:
        self.symbol = symbol
        self.fold = fold
        self.counts = _Counts[tuple[str, ...]]()
        self.by_word = _Counts[tuple[str, str]]()
        self._totals = _Counts[int]()

    def count(self, ngram: tuple[str, ...], times: float = 1) -> None:
        self.counts[ngram] += times
        self._totals[len(ngram)] += times

    def add(self, sentence: Sequence[Token]) -> None:
        run: tuple[str, ...] = ()
        for token in (WINDOW_START, *sentence):
            symbol, *others = set(map(self.symbol, labels_of(token)))
            run = () if others else (*run[-2:], symbol)
            self.by_word[self.fold(token.form), symbol] += not others
            for order in range(1, len(run) + 1):
                self.count(run[-order:])

    def mutual_information(self, ngram: tuple[str, ...]) -> float:
        """Compute in bits how much more often the symbols came in this order than they would by chance."""
        chance = math.prod(self.counts[symbol,] / self._totals[1] for symbol in ngram)
        expected = chance * self._totals[len(ngram)]
        return math.log2((self.counts[ngram] + _SMOOTHING) / (expected + _SMOOTHING))


def empty_ngrams(tagset: Tagset) -> tuple[Ngrams, Ngrams]:
    """Make one counter for tag strings, and one for `@` tags."""
    tags = Ngrams(lambda label: tagset.analyse(label.reading).tags, tagset.fold)
    return tags, Ngrams(lambda label: label.function, tagset.fold)


def learn_ngrams(sentences: Iterable[Sequence[Token]], tagset: Tagset) -> tuple[Ngrams, Ngrams]:
    """Count the n-grams of a corpus's tag strings, and those of its `@` tags."""
    tags, functions = empty_ngrams(tagset)
    for sentence in sentences:
        marked = [token._replace(readings=tuple(tagset.candidates(token))) for token in sentence]
        tags.add(marked)
        functions.add(marked)
    return tags, functions


class NgramSupport:
    """What n-grams say for or against each label of a lattice. Order 1 is a symbol's count for its word.

    The labels of a cohort that have the same symbol make one option, and get the same support.
    """

    def __init__(self, ngrams: Ngrams, orders: Collection[int], lattice: Lattice) -> None:
        options: dict[tuple[int, str], int] = {}
        self._option_of = np.array(
            [
                options.setdefault((cohort, ngrams.symbol(label)), len(options))
                for cohort, labels in enumerate(lattice.choices)
                for label in labels
            ]
        )
        sizes = np.bincount([cohort for cohort, _ in options])
        self._is_contested = sizes[lattice.cohort_of] > 1
        self._own = _word_support(ngrams, list(options), lattice) if 1 in orders else np.zeros(len(options))
        symbols = [symbol for _, symbol in options]
        combinations = [_combinations(order, sizes, lattice) for order in orders if order > 1]
        self._constraints = [(rows, _compatibilities(ngrams, symbols, rows)) for rows in combinations]

    def __call__(self, weights: Floats) -> Floats:
        option_weights, support = np.bincount(self._option_of, weights), self._own.copy()
        for rows, compatibilities in self._constraints:
            factors = list(option_weights[rows])
            for place, options in enumerate(rows):
                influence = math.prod(factors[:place] + factors[place + 1 :], start=compatibilities)
                support += np.bincount(options, influence, len(support))
        return np.where(self._is_contested, support[self._option_of], 0.0)


def _word_support(ngrams: Ngrams, options: Sequence[tuple[int, str]], lattice: Lattice) -> Floats:
    """Compute in bits how much rarer each option is for its word than the commonest one.

    One more occurrence is shared out by the symbols' own counts, which so decide for an unseen word.
    """
    cohorts = np.array([cohort for cohort, _ in options])
    seen = np.array([ngrams.by_word[ngrams.fold(lattice.cohorts[c].form), symbol] for c, symbol in options])
    overall = np.array([ngrams.counts[symbol,] + 1 for _, symbol in options])
    bits: Floats = np.log2(seen + overall / np.bincount(cohorts, overall)[cohorts])
    commonest: Floats = np.maximum.reduceat(bits, np.flatnonzero(np.diff(cohorts, prepend=-1)))[cohorts]
    return bits - commonest


def _combinations(order: int, sizes: Indexes, lattice: Lattice) -> Indexes:
    """Make a column for each way to pick an option from `order` adjacent cohorts, unless there is just one.

    Two cohorts with the options 0 1 and 2 3 give the rows 0 1 0 1 and 2 2 3 3.
    """
    firsts = np.flatnonzero(lattice.neighbours(order - 1) != OUTSIDE)
    counts = np.prod([sizes[firsts + place] for place in range(order)], axis=0)
    counts[(counts == 1) | (counts > _MAX_COMBINATIONS)] = 0
    cohorts = np.repeat(firsts, counts)
    numbers = np.arange(len(cohorts)) - np.repeat(np.cumsum(counts) - counts, counts)
    starts, rows = np.cumsum(sizes) - sizes, []
    for place in range(order):
        numbers, choices = np.divmod(numbers, sizes[cohorts + place])
        rows.append(starts[cohorts + place] + choices)
    return np.array(rows)


def _compatibilities(ngrams: Ngrams, symbols: Sequence[str], rows: Indexes) -> Floats:
    """Compute the mutual information of each column, once for each distinct n-gram."""
    names, ids = np.unique(symbols, return_inverse=True)
    codes = np.ravel_multi_index(tuple(ids[rows]), (len(names),) * len(rows))
    _, examples, example_of = np.unique(codes, return_index=True, return_inverse=True)
    distinct = (tuple(symbols[option] for option in column) for column in rows.T[examples].tolist())
    return np.fromiter(map(ngrams.mutual_information, distinct), float)[example_of]
