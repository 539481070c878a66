"""Number the features of some evidence: each pair of a trait and a clue that a pairing holds."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from enrich.choice.clues import Bags, Pairing
from enrich.choice.lattice import Ints, distinct_pairs, spread

_NAME_BITS = 31


class Features(NamedTuple):
    """The features of a pairing. Its rows are of `cases` distinct kinds, and `case` has the kind of each.

    Each feature occurs in the case `owners`, and has a code from `feature_codes`.
    """

    pairing: Pairing
    case: Ints
    cases: int
    owners: Ints
    codes: Ints


def feature_codes(traits: Ints, clues: Ints) -> Ints:
    """One number for each pair of the numbers of two names."""
    return traits << _NAME_BITS | clues


def names_of(codes: Ints) -> tuple[Ints, Ints]:
    """The numbers of the trait and the clue in each code."""
    return codes >> _NAME_BITS, codes & ((1 << _NAME_BITS) - 1)


def features_of(pairings: Iterable[Pairing], number: Callable[[str], int | None]) -> Iterator[Features]:
    """The features of each pairing. `number` gives that of a name, or None for one to leave out."""
    encoded: dict[Bags, _Encoded] = {}
    for pairing in pairings:
        for bags in (pairing.traits, pairing.clues):
            encoded[bags] = encoded.get(bags) or _Encoded(bags, number)
        traits, clues = encoded[pairing.traits], encoded[pairing.clues]
        # Classes without a known name, as most rare wordforms are, make one case.
        first, second, case = distinct_pairs(traits.same[pairing.trait_class], clues.same[pairing.clue_class])
        owners, own = traits.members(first)
        rows, other = clues.members(second[owners])
        owners, own = owners[rows], own[rows]
        if pairing.is_agreement:
            is_shared = traits.last_words()[own] == clues.last_words()[other]
            owners, own, other = owners[is_shared], own[is_shared], other[is_shared]
        codes = feature_codes(traits.numbers[own], clues.numbers[other])
        yield Features(pairing, case, len(first), owners, codes)


class _Encoded:
    """The known names of each class, laid end to end. `same` gives all classes without any one number."""

    def __init__(self, bags: Bags, number: Callable[[str], int | None]) -> None:
        self._names = list(chain.from_iterable(bags.names))
        numbers = np.array(list(map(number, self._names)), np.float64)  # None becomes NaN
        self._is_known = ~np.isnan(numbers)
        self.numbers = numbers[self._is_known].astype(np.int64)
        classes = np.repeat(np.arange(len(bags.names)), list(map(len, bags.names)))
        sizes = np.bincount(classes[self._is_known], minlength=len(bags.names))
        self.same: Ints = np.where(sizes > 0, np.cumsum(sizes > 0), 0)
        self._sizes = np.append(0, sizes[sizes > 0])
        self._starts = np.cumsum(self._sizes) - self._sizes

    def members(self, classes: Ints) -> tuple[Ints, Ints]:
        """For each name of these classes, the place of its class among them, and its own row."""
        owners, places = spread(self._sizes[classes])
        return owners, self._starts[classes][owners] + places

    def last_words(self) -> Ints:
        """A number for the last word of each name."""
        words = np.array([name.rpartition(" ")[2] for name in self._names], object)
        return np.unique(words[self._is_known], return_inverse=True)[1]
