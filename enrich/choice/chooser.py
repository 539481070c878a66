"""Compute the probabilities of readings in context, with learnt weights or from the counts alone."""

from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING

from enrich.choice.word_by_word import WordScorer, marginals
from enrich.choice.words import LatticeWord, WordReader, likeliest
from harvest.model.index import Index

if TYPE_CHECKING:
    from enrich.choice.lattice import Floats, Lattice
    from enrich.choice.weights import LinearModel

_SHORT = 150  # words; from about here, arrays are quicker than `word_by_word`


class Chooser:
    """Weighs a text with the counts of `index` and, if there are any, `weights`. `reader` makes its words.

    A text starts and ends with a word of one candidate. With weights, that has to be `reader.edge`.
    """

    def __init__(self, index: Index, weights: "LinearModel | None" = None) -> None:
        self.index, self.weights = index, weights
        self.reader = WordReader(index)

    @classmethod
    def of_model(cls, index: Index) -> "Chooser":
        """Make a chooser with the weights that the model of `index` has."""
        if not index.has_weights:
            return cls(index)
        from enrich.choice.weights import LinearModel  # these need NumPy at once
        from harvest.model.weights import read_packed_weights

        return cls(index, LinearModel(read_packed_weights(index.model)))

    @property
    def weighs_removed(self) -> bool:
        """Whether a reading that a grammar has removed is still a candidate."""
        return self.weights is not None and self.weights.knows_grammar

    def probabilities(self, text: Sequence[LatticeWord]) -> list[list[float]]:
        """List the probabilities of the candidates of each ambiguous word."""
        if len(text) > _SHORT:
            lattice, of_nodes = self._weigh_lattice(text)
            values = iter(of_nodes[lattice.sizes[lattice.position] > 1].tolist())
            return [list(islice(values, size)) for size in lattice.sizes[lattice.sizes > 1].tolist()]
        at = WordScorer(text, self.weights).probabilities if self.weights else marginals(text).__getitem__
        return [at(position) for position, word in enumerate(text) if len(word.factors) > 1]

    def best(self, text: Sequence[LatticeWord]) -> list[int]:
        """List the number of the likeliest candidate of each ambiguous word. A tie goes to the first."""
        if len(text) <= _SHORT:
            return list(map(likeliest, self.probabilities(text)))
        lattice, of_nodes = self._weigh_lattice(text)
        numbers: list[int] = lattice.best(of_nodes)[lattice.sizes > 1].tolist()
        return numbers

    def _weigh_lattice(self, text: Sequence[LatticeWord]) -> tuple["Lattice", "Floats"]:
        from enrich.choice.lattice import Lattice  # a short text is answered sooner without NumPy
        from enrich.choice.paths import Paths

        lattice = Lattice(text)
        return lattice, self.weights.probabilities(lattice) if self.weights else Paths(lattice).marginals()
