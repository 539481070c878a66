"""The features of answered cohorts, as the sparse matrices that the learner multiplies."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from enrich.choice.clues import Clues, Pairing
from enrich.choice.features import features_of, names_of
from enrich.choice.lattice import Ints


class Lesson(NamedTuple):
    """The evidence on a text, and for each slot whether it is known to be right.

    A word teaches nothing unless some of its slots are right and some are not.
    """

    clues: Clues
    is_right: NDArray[np.bool_]


class Design:
    """A row for each slot of each word that teaches. The matrix of their features is `uses @ cases`.

    Far fewer kinds of case than rows exist, so the two factors are much smaller than their product.
    `word` numbers the word of each row. `place`, `trait` and `clue` name each feature, by numbers in `names`.
    """

    def __init__(self, lessons: Iterable[Lesson]) -> None:
        numbers: defaultdict[str, int] = defaultdict(count().__next__)
        uses, words, rights = [], [], []
        members: defaultdict[int, list[tuple[Ints, Ints]]] = defaultdict(list)
        rows = cases = positions = 0
        for clues, is_right in lessons:
            lattice = clues.lattice
            right = np.bincount(lattice.position, is_right)
            teaches = ((right > 0) & (right < lattice.sizes))[lattice.position]
            row_of = rows + np.cumsum(teaches) - 1
            for features in features_of(_within(clues.pairings(), teaches), numbers.__getitem__):
                pairing = features.pairing
                uses.append((pairing.values, row_of[pairing.slots], cases + features.case))
                members[numbers[pairing.place]].append((cases + features.owners, features.codes))
                cases += features.cases
            words.append(positions + lattice.position[teaches])
            rights.append(is_right[teaches])
            rows, positions = rows + int(teaches.sum()), positions + len(lattice.sizes)

        self._numbers = dict(numbers)
        self.names = list(numbers)
        self.is_right = np.concatenate(rights)
        self.word = np.unique(np.concatenate(words), return_inverse=True)[1]
        values, own_rows, own_cases = map(np.concatenate, zip(*uses, strict=True))
        self.uses = csr_array((values, (own_rows, own_cases)), (rows, cases))
        owners, columns, places = [], [], []
        codes: list[Ints] = []
        for place, parts in members.items():
            its_owners, its_codes = map(np.concatenate, zip(*parts, strict=True))
            found, column = np.unique(its_codes, return_inverse=True)
            owners.append(its_owners)
            columns.append(column + sum(map(len, codes)))
            places.append(np.full(len(found), place))
            codes.append(found)
        self.place = np.concatenate(places)
        self.trait, self.clue = names_of(np.concatenate(codes))
        entries = np.concatenate(owners), np.concatenate(columns)
        self.cases = csr_array((np.ones(len(entries[0])), entries), (cases, len(self.place)))

    def column(self, place: str, trait: str, clue: str) -> int | None:
        """The column of a feature, if any row has it."""
        wanted = [self._numbers.get(name, -1) for name in (place, trait, clue)]
        found = np.flatnonzero(
            (self.place == wanted[0]) & (self.trait == wanted[1]) & (self.clue == wanted[2])
        )
        return int(found[0]) if len(found) else None


def _within(pairings: Iterable[Pairing], is_wanted: NDArray[np.bool_]) -> Iterator[Pairing]:
    for pairing in pairings:
        rows = is_wanted[pairing.slots]
        yield pairing._replace(
            slots=pairing.slots[rows],
            trait_class=pairing.trait_class[rows],
            clue_class=pairing.clue_class[rows],
            values=pairing.values[rows],
        )
