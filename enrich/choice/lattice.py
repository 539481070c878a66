"""A stretch of words as arrays, with a slot for each state of each word."""

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from enrich.choice.words import Word

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
_Item = TypeVar("_Item", bound=Hashable)

# Shares that agree in so many decimals are a tie, as they are in the text of <fc:>.
DECIMALS = 8


def numbered(items: Iterable[_Item]) -> tuple[list[_Item], Ints]:
    """The distinct items in the order of their first use, and the number of each item among them."""
    listed = list(items)
    numbers = {item: number for number, item in enumerate(dict.fromkeys(listed))}
    return list(numbers), np.fromiter(map(numbers.__getitem__, listed), np.int64, len(listed))


def spread(sizes: Ints) -> tuple[Ints, Ints]:
    """The group and place of each member, given the groups' sizes: [2 0 1] gives [0 0 2] and [0 1 0]."""
    groups = np.repeat(np.arange(len(sizes)), sizes)
    return groups, np.arange(len(groups)) - (np.cumsum(sizes) - sizes)[groups]


def distinct_pairs(first: Ints, second: Ints) -> tuple[Ints, Ints, Ints]:
    """Both halves of each distinct pair, and the number of each given pair among them."""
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
    """Words in order. The first and the last have one state each.

    There are three kinds of row. A *position* is a place in the text, and `word` has its number in `words`,
    the distinct words. A *state* is one of a distinct word's, and `tag` has its number in `tags`. A *slot* is
    a state at a position: those of position p are `starts[p]` up to `starts[p + 1]`.
    """

    def __init__(self, text: Sequence[Word]) -> None:
        self.words, self.word = numbered(text)
        self.nodes = [node for word in self.words for node in word.nodes]
        self.tags, self.tag = numbered(node.tag for node in self.nodes)
        word_sizes = np.array([len(word.nodes) for word in self.words])
        self.word_of_state, places = spread(word_sizes)
        self.is_removed_state = places >= np.array([word.kept for word in self.words])[self.word_of_state]
        self.sizes = word_sizes[self.word]
        self.starts = np.append(0, np.cumsum(self.sizes))
        self.position, places = spread(self.sizes)
        self.state = (np.cumsum(word_sizes) - word_sizes)[self.word[self.position]] + places

    def slots_at(self, positions: Ints) -> tuple[Ints, Ints]:
        """For each slot of these positions, the place of its position among them, and the slot itself."""
        owners, places = spread(self.sizes[positions])
        return owners, self.starts[positions][owners] + places

    def normalized(self, values: Floats) -> Floats:
        """Values of the slots, scaled to add up to 1 at each position."""
        return values / np.bincount(self.position, values)[self.position]

    def softmax(self, scores: Floats) -> Floats:
        """The shares whose logarithms are these scores of the slots, but for a constant at each position."""
        return self.normalized(np.exp(scores - np.maximum.reduceat(scores, self.starts[:-1])[self.position]))

    def best(self, shares: Floats) -> Ints:
        """For each position, the place of its likeliest state. A tie goes to the first."""
        rounded = np.rint(shares * 10**DECIMALS)
        winners = np.flatnonzero(rounded == np.maximum.reduceat(rounded, self.starts[:-1])[self.position])
        places: Ints = winners[np.diff(self.position[winners], prepend=-1) > 0] - self.starts[:-1]
        return places
