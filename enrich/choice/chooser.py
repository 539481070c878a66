"""The one way from words to the probabilities of their readings, with weights or without."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from enrich.choice.lattice import Floats, Lattice
from enrich.choice.paths import Paths
from enrich.choice.words import Word, WordReader
from harvest.model.index import Index

if TYPE_CHECKING:
    from enrich.choice.weights import Weights


class Chooser:
    """The counts of `index` and, if there are any, `weights`. `reader` makes the words that it takes."""

    def __init__(self, index: Index, weights: "Weights | None" = None) -> None:
        self.index, self.weights = index, weights
        self.reader = WordReader(index)

    @classmethod
    def of_model(cls, index: Index) -> "Chooser":
        """With the weights that the model of `index` has."""
        if not index.has_weights:
            return cls(index)
        from enrich.choice.weights import Weights  # only these need Arrow
        from harvest.model.weights import read_weights

        return cls(index, Weights(read_weights(index.model)))

    @property
    def weighs_removed(self) -> bool:
        """Whether a reading that a grammar has removed is still a candidate."""
        return self.weights is not None and self.weights.knows_grammar

    def shares(self, text: Sequence[Word]) -> tuple[Lattice, Floats]:
        """The lattice of some words, and the probability of each slot.

        `text` starts and ends with a word of one state; with weights, that is the edge of a sentence.
        """
        lattice = Lattice(text)
        if self.weights is None:
            return lattice, Paths(lattice).shares()
        return lattice, self.weights.shares(lattice)
