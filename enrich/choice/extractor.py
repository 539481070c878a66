"""Extract the features of all the nodes of a lattice at once. `word_by_word` does the same for one word."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from enrich.choice import features
from enrich.choice.features import ANY, COUNTS, GRAMMAR, LEMMA, WORD, Names
from enrich.choice.lattice import Floats, Ints, Lattice, numbered
from enrich.choice.paths import Paths
from harvest.model.schema import EDGE


@dataclass(eq=False)
class FeatureSets:
    """Some tags, words or candidates, and the function that names the features of each."""

    name: Callable[[Any], Names]
    items: Sequence[Hashable]


class Column(NamedTuple):
    """A set of features for each row, given by its number in `sets`."""

    sets: FeatureSets
    numbers: Ints


class Conjunctions(NamedTuple):
    """Rows of one template. Each gives a node every pair of its label and context features, with a value.

    If `is_agreement`, a label feature pairs only with the context feature that ends in the same tag.
    """

    template: str
    nodes: Ints
    labels: Column
    contexts: Column
    values: Floats
    is_agreement: bool = False


class FeatureExtractor:
    """Gives features to each node that has rivals."""

    def __init__(self, lattice: Lattice) -> None:
        self.lattice = lattice
        self._nodes = np.flatnonzero(lattice.sizes[lattice.position] > 1)
        self._positions, self._candidates = lattice.position[self._nodes], lattice.candidate[self._nodes]
        self._ones = np.ones(len(self._nodes))
        self._tags = lattice.tag[self._candidates]
        self._is_removed = lattice.is_removed[lattice.candidate]
        paths = Paths(lattice)
        self._fc = self._fc_kept = paths.marginals()
        if self._is_removed.any():
            self._fc_kept = paths.marginals(np.where(self._is_removed, features.REMOVED_SCALE, 1.0))
        is_edge = np.array([tags == EDGE for _, tags in lattice.tags])
        self._edges = np.flatnonzero(is_edge[lattice.tag[lattice.candidate[lattice.starts[:-1]]]])
        self._of_tags = FeatureSets(features.tag_features, lattice.tags)
        self._of_agreement = FeatureSets(features.agreement_features, lattice.tags)
        self._of_forms = FeatureSets(features.form_features, [word.form for word in lattice.words])
        self._of_shapes = FeatureSets(features.shape_features, list(map(features.shape, lattice.words)))
        # Only ambiguous words have features of their own, so they and their candidates are numbered apart.
        numbers, self._word = np.unique(lattice.word[self._positions], return_inverse=True)
        self._ambiguous = [lattice.words[number] for number in numbers.tolist()]
        self._own_candidate = np.unique(self._candidates, return_inverse=True)[1]
        with_pos = [(word.form, candidate.pos) for word in self._ambiguous for candidate in word.candidates]
        self._of_form_and_pos = FeatureSets(features.form_and_pos_features, with_pos)
        self._labels = Column(self._of_tags, self._tags)

    def conjunctions(self) -> Iterator[Conjunctions]:
        """Yield all the features, template by template."""
        yield from self._counts()
        yield from self._own_word()
        if self._is_removed.any():
            yield self._grammar()
        for offset in features.NEIGHBOURS:
            yield from self._neighbour(offset)
        for side in features.NEAREST_AGREEING:
            yield self._nearest_agreeing(side)

    def _counts(self) -> Iterator[Conjunctions]:
        estimates = np.array([value for word in self._ambiguous for value in word.estimates])
        zeros = np.zeros_like(self._nodes)
        labels = Column(FeatureSets(_alone, [ANY]), zeros)
        for name, values in (
            (features.LOG_FC, self._fc[self._nodes]),
            (features.LOG_FE, estimates[self._own_candidate]),
            (features.LOG_FC_KEPT, self._fc_kept[self._nodes]),
        ):
            contexts = Column(FeatureSets(_alone, [name]), zeros)
            yield Conjunctions(COUNTS, self._nodes, labels, contexts, np.log(values + features.FLOOR))

    def _own_word(self) -> Iterator[Conjunctions]:
        spellings = Column(FeatureSets(features.spelling_features, self._ambiguous), self._word)
        yield Conjunctions(WORD, self._nodes, self._labels, spellings, self._ones)
        lemmas = [candidate.lemma for word in self._ambiguous for candidate in word.candidates]
        contexts = Column(FeatureSets(features.lemma_features, lemmas), self._own_candidate)
        yield Conjunctions(LEMMA, self._nodes, self._labels, contexts, self._ones)

    def _grammar(self) -> Conjunctions:
        rows = self._is_removed[self._nodes]
        labels = Column(FeatureSets(features.coarse_features, self.lattice.tags), self._tags[rows])
        contexts = Column(FeatureSets(features.removal_features, self._ambiguous), self._word[rows])
        return Conjunctions(GRAMMAR, self._nodes[rows], labels, contexts, self._ones[rows])

    def _neighbour(self, offset: int) -> Iterator[Conjunctions]:
        lattice, template = self.lattice, features.NEIGHBOURS[offset]
        positions = np.clip(self._positions + offset, *self._sentence_bounds)
        words = lattice.word[positions]
        yield Conjunctions(template, self._nodes, self._labels, Column(self._of_forms, words), self._ones)

        # From here on, a row pairs a node with one likely node of the neighbour.
        rows, theirs = lattice.nodes_at(positions)
        is_likely = self._fc_kept[theirs] >= features.MIN_MARGINAL
        rows, theirs = rows[is_likely], theirs[is_likely]
        ours, marginals = self._nodes[rows], self._fc_kept[theirs]
        our_tags, their_tags = self._tags[rows], lattice.tag[lattice.candidate[theirs]]
        contexts = Column(self._of_tags, their_tags)
        yield Conjunctions(template, ours, Column(self._of_tags, our_tags), contexts, marginals)
        if agrees := features.AGREEING_NEIGHBOURS.get(offset):
            shapes = Column(self._of_shapes, words)
            yield Conjunctions(template, self._nodes, self._labels, shapes, self._ones)
            labels = Column(self._of_form_and_pos, self._own_candidate[rows])
            yield Conjunctions(template, ours, labels, contexts, marginals)
            yield self._agreement(agrees, ours, their_tags, marginals)

    def _nearest_agreeing(self, side: int) -> Conjunctions:
        """Pair each node with the nearest word of each part of speech on one side, by its best reading."""
        lattice = self.lattice
        tags = lattice.tag[lattice.candidate[lattice.starts[:-1] + lattice.best(self._fc_kept)]]
        pos = numbered(pos for pos, _ in lattice.tags)[1][tags]
        positions = np.flatnonzero(lattice.sizes > 1)
        edge = np.searchsorted(self._edges, positions)
        bound = self._edges[edge - (side < 0)]
        # A row for each ambiguous word, and a column for each distance from it.
        reach = positions[:, None] + side * np.arange(1, features.AGREEMENT_REACH + 1)
        is_nearest = side * reach < side * bound[:, None]
        reach = np.where(is_nearest, reach, 0)
        found = pos[reach]
        for distance in range(1, features.AGREEMENT_REACH):
            is_nearest[:, distance:] &= found[:, distance:] != found[:, :-distance]
        rows, nodes = lattice.nodes_at(positions[np.nonzero(is_nearest)[0]])
        their_tags = tags[reach[is_nearest]][rows]
        return self._agreement(features.NEAREST_AGREEING[side], nodes, their_tags, np.ones(len(nodes)))

    def _agreement(self, template: str, nodes: Ints, their_tags: Ints, values: Floats) -> Conjunctions:
        labels = Column(self._of_agreement, self.lattice.tag[self.lattice.candidate[nodes]])
        contexts = Column(self._of_agreement, their_tags)
        return Conjunctions(template, nodes, labels, contexts, values, is_agreement=True)

    @cached_property
    def _sentence_bounds(self) -> tuple[Ints, Ints]:
        """For each node, the positions of the edges around its sentence."""
        edge = np.searchsorted(self._edges, self._positions)
        return self._edges[edge - 1], self._edges[edge]


def _alone(name: str) -> Names:
    return (name,)
