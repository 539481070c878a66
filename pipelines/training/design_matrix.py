"""Lay out the features of training examples as the sparse matrices that the learner multiplies."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import count

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from enrich.choice.extractor import Column, Conjunctions
from enrich.choice.lattice import Ints, pack, unpack
from pipelines.training.encoding import encode
from pipelines.training.examples import TrainingExample

_Features = tuple[
    Ints, Ints
]  # for each feature of some patterns: the pattern's number, and the feature's code


class DesignMatrix:
    """A row for each node of each word that teaches, and a column for each feature.

    The matrix is kept as two factors, `uses @ patterns`. Far fewer patterns of features than rows exist, so
    the factors are much smaller than their product. If `templates` are named, only those give features.

    Attributes:
        word: For each row, the number of its word.
        is_right: For each row, whether its reading is right.
        template, label, context: For each column, the feature's three names, as numbers in `names`.
    """

    def __init__(self, examples: Iterable[TrainingExample], templates: Collection[str] = ()) -> None:
        numbers: defaultdict[str, int] = defaultdict(count().__next__)
        uses, words, rights = [], [], []
        features: defaultdict[int, list[_Features]] = defaultdict(list)
        rows = patterns = positions = 0
        for extractor, is_right in examples:
            lattice = extractor.lattice
            right = np.bincount(lattice.position, is_right)
            teaches = ((right > 0) & (right < lattice.sizes))[lattice.position]
            row_of = rows + np.cumsum(teaches) - 1
            wanted = (
                each for each in extractor.conjunctions() if not templates or each.template in templates
            )
            for group in encode(_within(wanted, teaches), numbers.__getitem__):
                uses.append((group.rows.values, row_of[group.rows.nodes], patterns + group.pattern))
                codes = pack(group.labels, group.contexts)
                features[numbers[group.rows.template]].append((patterns + group.owners, codes))
                patterns += group.patterns
            words.append(positions + lattice.position[teaches])
            rights.append(is_right[teaches])
            rows, positions = rows + int(teaches.sum()), positions + len(lattice.sizes)

        self._numbers = dict(numbers)
        self.names = list(numbers)
        self.is_right = np.concatenate(rights)
        self.word = np.unique(np.concatenate(words), return_inverse=True)[1]
        values, own_rows, own_patterns = map(np.concatenate, zip(*uses, strict=True))
        self.uses = csr_array((values, (own_rows, own_patterns)), (rows, patterns))
        self._number_columns(features, patterns)

    def column(self, template: str, label: str, context: str) -> int | None:
        """Find the column of a feature, if any row has it."""
        wanted = [self._numbers.get(name, -1) for name in (template, label, context)]
        found = np.flatnonzero(
            (self.template == wanted[0]) & (self.label == wanted[1]) & (self.context == wanted[2])
        )
        return int(found[0]) if len(found) else None

    def _number_columns(self, by_template: Mapping[int, Sequence[_Features]], patterns: int) -> None:
        owners, columns, templates = [], [], []
        codes: list[Ints] = []
        for template, parts in by_template.items():
            its_owners, its_codes = map(np.concatenate, zip(*parts, strict=True))
            found, column = np.unique(its_codes, return_inverse=True)
            owners.append(its_owners)
            columns.append(column + sum(map(len, codes)))
            templates.append(np.full(len(found), template))
            codes.append(found)
        self.template = np.concatenate(templates)
        self.label, self.context = unpack(np.concatenate(codes))
        entries = np.concatenate(owners), np.concatenate(columns)
        self.patterns = csr_array((np.ones(len(entries[0])), entries), (patterns, len(self.template)))


def _within(conjunctions: Iterable[Conjunctions], is_wanted: NDArray[np.bool_]) -> Iterator[Conjunctions]:
    """Keep only the rows of the nodes that are wanted."""
    for group in conjunctions:
        rows = is_wanted[group.nodes]
        yield group._replace(
            nodes=group.nodes[rows],
            labels=Column(group.labels.sets, group.labels.numbers[rows]),
            contexts=Column(group.contexts.sets, group.contexts.numbers[rows]),
            values=group.values[rows],
        )
