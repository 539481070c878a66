"""Learnt weights: the score of a slot is the sum of those of its features, each times its value."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from enrich.choice.clues import GRAMMAR, Clues
from enrich.choice.features import Features, feature_codes, features_of, names_of
from enrich.choice.lattice import Floats, Ints, Lattice, spread


class Term(NamedTuple):
    """What one feature adds to the score of a slot."""

    place: str
    trait: str
    clue: str
    score: float


class Weights:
    """A table of `place`, `trait`, `clue` and `weight`, ready to score with."""

    def __init__(self, table: pa.Table) -> None:
        self.table = table
        self._numbers: dict[str, int] = {}
        codes = feature_codes(self._number(table["trait"]), self._number(table["clue"]))
        places, values = _encoded(table["place"]), table["weight"].to_numpy()
        self._by_place: dict[str, tuple[Ints, Floats]] = {}
        for number, place in enumerate(places.dictionary.to_pylist()):
            rows = np.flatnonzero(places.indices.to_numpy() == number)
            rows = rows[np.argsort(codes[rows])]
            self._by_place[place] = codes[rows], values[rows]

    @property
    def knows_grammar(self) -> bool:
        """Whether they were learnt with a grammar, and so can weigh the readings that one has removed."""
        return GRAMMAR in self._by_place

    def shares(self, lattice: Lattice) -> Floats:
        """The probability of each slot."""
        clues = Clues(lattice)
        scores = np.zeros(len(clues.fc))
        for features, weights in self._weighed(clues):
            rows = features.pairing
            of_cases = np.bincount(features.owners, weights, features.cases)
            scores += np.bincount(rows.slots, of_cases[features.case] * rows.values, len(scores))
        return lattice.softmax(scores)

    def terms(self, lattice: Lattice) -> list[list[Term]]:
        """For each slot, the terms of its score. A feature may give several."""
        clues, names = Clues(lattice), list(self._numbers)
        found: list[list[Term]] = [[] for _ in clues.fc]
        for features, weights in self._weighed(clues):
            pairing, is_used = features.pairing, weights != 0
            sizes = np.bincount(features.owners[is_used], minlength=features.cases)
            rows, places = spread(sizes[features.case])
            terms = np.flatnonzero(is_used)[(np.cumsum(sizes) - sizes)[features.case[rows]] + places]
            scores = weights[terms] * pairing.values[rows]
            columns = (pairing.slots[rows], *names_of(features.codes[terms]), scores)
            for slot, trait, clue, score in zip(*(column.tolist() for column in columns), strict=True):
                found[slot].append(Term(pairing.place, names[trait], names[clue], score))
        return found

    def _weighed(self, clues: Clues) -> Iterator[tuple[Features, Floats]]:
        pairings = (pairing for pairing in clues.pairings() if pairing.place in self._by_place)
        for features in features_of(pairings, self._numbers.get):
            codes, weights = self._by_place[features.pairing.place]
            rows = np.minimum(np.searchsorted(codes, features.codes), len(codes) - 1)
            yield features, np.where(codes[rows] == features.codes, weights[rows], 0.0)

    def _number(self, column: pa.ChunkedArray) -> Ints:
        names, numbers = _encoded(column), self._numbers
        own = [numbers.setdefault(name, len(numbers)) for name in names.dictionary.to_pylist()]
        found: Ints = np.array(own, np.int64)[names.indices.to_numpy()]
        return found


def _encoded(column: pa.ChunkedArray) -> pa.DictionaryArray:
    names = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    return names if pa.types.is_dictionary(names.type) else names.dictionary_encode()
