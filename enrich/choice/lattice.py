"""Lay out a stretch of words as arrays, with a node for each candidate reading of each word."""

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from enrich.choice.words import DECIMALS, LatticeWord

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
_Item = TypeVar("_Item", bound=Hashable)
_Numbers = TypeVar("_Numbers", int, Ints)

_LOW_BITS = 31


def numbered(items: Iterable[_Item]) -> tuple[list[_Item], Ints]:
    """List the distinct items in the order of their first use, and give each item its number in that list."""
    listed = list(items)
    numbers = {item: number for number, item in enumerate(dict.fromkeys(listed))}
    return list(numbers), np.fromiter(map(numbers.__getitem__, listed), np.int64, len(listed))


def expand_groups(sizes: Ints) -> tuple[Ints, Ints]:
    """Give each member of some groups its group and its place: sizes [2 0 1] give [0 0 2] and [0 1 0]."""
    groups = np.repeat(np.arange(len(sizes)), sizes)
    return groups, np.arange(len(groups)) - (np.cumsum(sizes) - sizes)[groups]


def pair_members(starts: Ints, groups: Ints, other_starts: Ints, others: Ints) -> tuple[Ints, Ints, Ints]:
    """Pair each member of each of `groups` with each member of the group in the same row of `others`.

    The members of group g are the rows from `starts[g]` up to `starts[g + 1]` of some array.
    Return for each pair its row in `groups`, and the rows of its two members.
    """
    owners, places = expand_groups(starts[groups + 1] - starts[groups])
    members, others = starts[groups[owners]] + places, others[owners]
    repeated, places = expand_groups(other_starts[others + 1] - other_starts[others])
    return owners[repeated], members[repeated], other_starts[others[repeated]] + places


def pack(high: _Numbers, low: _Numbers) -> _Numbers:
    """Join two numbers into one code, which sorts by the first."""
    return high << _LOW_BITS | low


def unpack(codes: Ints) -> tuple[Ints, Ints]:
    return codes >> _LOW_BITS, codes & ((1 << _LOW_BITS) - 1)


def distinct_pairs(first: Ints, second: Ints) -> tuple[Ints, Ints, Ints]:
    """Find the distinct pairs in two columns. Return both their halves, and the number of each row's pair."""
    width = int(second.max(initial=0)) + 1
    codes = first * width + second
    if (size := int(codes.max(initial=0)) + 1) <= 16 * len(codes):  # for so few, a table beats a sort
        is_used = np.zeros(size, bool)
        is_used[codes] = True
        found, numbers = np.flatnonzero(is_used), np.empty(size, np.int64)
        numbers[found] = np.arange(len(found))
        numbers = numbers[codes]
    else:
        found, numbers = np.unique(codes, return_inverse=True)
    return found // width, found % width, numbers


class Lattice:
    """Words in order. The first and the last have one candidate each.

    A *position* is a place in the text, a *candidate* is a reading of a distinct word, and a *node* is a
    candidate at a position. Here *saw* has two readings, and `|` is the edge of the sentence:

        text        |   saw    the   saw    |
        word        0   1      2     1      0     by position: its number in `words`, the distinct words
        sizes       1   2      1     2      1     by position: the number of its nodes
        starts      0   1      3     4      6  7  by position: its first node
        position    0   1  1   2     3  3   4     by node
        candidate   0   1  2   3     1  2   0     by node

    `factors`, `is_removed` and `tag` have a row for each candidate. `tag` is a number in `tags`.
    """

    def __init__(self, text: Sequence[LatticeWord]) -> None:
        self.words, self.word = numbered(text)
        self.factors = [factors for word in self.words for factors in word.factors]
        self.tags, self.tag = numbered(factors.tag for factors in self.factors)
        word_sizes = np.array([len(word.factors) for word in self.words])
        owners, places = expand_groups(word_sizes)
        self.is_removed = places >= np.array([word.kept for word in self.words])[owners]
        self.sizes = word_sizes[self.word]
        self.starts = np.append(0, np.cumsum(self.sizes))
        self.position, places = expand_groups(self.sizes)
        self.candidate = (np.cumsum(word_sizes) - word_sizes)[self.word[self.position]] + places

    def nodes_at(self, positions: Ints) -> tuple[Ints, Ints]:
        """List the nodes of some positions. Return each one's row in `positions`, and the nodes."""
        owners, places = expand_groups(self.sizes[positions])
        return owners, self.starts[positions][owners] + places

    def normalized(self, values: Floats) -> Floats:
        """Scale the nodes' values so that they add up to 1 at each position."""
        return values / np.bincount(self.position, values)[self.position]

    def softmax(self, scores: Floats) -> Floats:
        """Turn the nodes' scores into probabilities at each position."""
        return self.normalized(np.exp(scores - np.maximum.reduceat(scores, self.starts[:-1])[self.position]))

    def best(self, probabilities: Floats) -> Ints:
        """Find the place of the likeliest node at each position. A tie goes to the first."""
        rounded = np.rint(probabilities * 10**DECIMALS)
        winners = np.flatnonzero(rounded == np.maximum.reduceat(rounded, self.starts[:-1])[self.position])
        places: Ints = winners[np.diff(self.position[winners], prepend=-1) > 0] - self.starts[:-1]
        return places
