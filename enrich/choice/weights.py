"""Look up the learnt weights. A reading's score is the sum of its features' weights, each times its value."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from enrich.choice.encoding import encode, pack, unpack
from enrich.choice.extractor import FeatureExtractor
from enrich.choice.features import GRAMMAR
from enrich.choice.lattice import Floats, Ints, Lattice


class _Template(NamedTuple):
    """The weights of one template, sorted by their codes: by context feature, and then by label feature."""

    codes: Ints
    weights: Floats


class Weights:
    """Scores with a stored table, whose `place`, `trait` and `clue` are the template, label and context."""

    def __init__(self, table: pa.Table) -> None:
        self.table = table
        self._numbers: dict[str, int] = {}
        labels, contexts, templates = (self._number(table[name]) for name in ("trait", "clue", "place"))
        self._names = list(self._numbers)
        codes, weights = pack(contexts, labels), table["weight"].to_numpy()
        self._templates: dict[str, _Template] = {}
        for number in np.flatnonzero(np.bincount(templates)).tolist():
            rows = np.flatnonzero(templates == number)
            rows = rows[np.argsort(codes[rows])]
            self._templates[self._names[number]] = _Template(codes[rows], weights[rows])
        self.by_label = lru_cache(maxsize=1 << 13)(self._read_by_label)

    @property
    def knows_grammar(self) -> bool:
        """Whether they were learnt with a grammar, and so can weigh the readings that one has removed."""
        return GRAMMAR in self._templates

    def probabilities(self, lattice: Lattice) -> Floats:
        """Compute the probability of each node."""
        scores = np.zeros(len(lattice.candidate))
        known = (
            rows for rows in FeatureExtractor(lattice).conjunctions() if rows.template in self._templates
        )
        for rows, pattern, patterns, owners, labels, contexts in encode(known, self._numbers.get):
            codes, weights = self._templates[rows.template]
            wanted = pack(contexts, labels)
            found = np.minimum(np.searchsorted(codes, wanted), len(codes) - 1)
            of_patterns = np.bincount(owners, np.where(codes[found] == wanted, weights[found], 0.0), patterns)
            scores += np.bincount(rows.nodes, of_patterns[pattern] * rows.values, len(scores))
        return lattice.softmax(scores)

    shares = probabilities

    def _read_by_label(self, template: str, context: str) -> dict[str, float]:
        """Collect the weights of a context feature, by the label feature that it is paired with."""
        if template not in self._templates or (number := self._numbers.get(context)) is None:
            return {}
        codes, weights = self._templates[template]
        start, end = codes.searchsorted((pack(number, 0), pack(number + 1, 0))).tolist()
        labels = map(self._names.__getitem__, unpack(codes[start:end])[1].tolist())
        return dict(zip(labels, weights[start:end].tolist(), strict=True))

    def _number(self, column: pa.ChunkedArray) -> Ints:
        names = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
        if not pa.types.is_dictionary(names.type):
            names = names.dictionary_encode()
        own = [self._numbers.setdefault(name, len(self._numbers)) for name in names.dictionary.to_pylist()]
        found: Ints = np.array(own, np.int64)[names.indices.to_numpy()]
        return found
