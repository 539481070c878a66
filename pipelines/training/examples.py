"""Turn sentences, and what is known of their right readings, into what the learner takes."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cgeval.readings import ReadingKey, reading_key
from cgstream.tokens import Token
from enrich.choice.extractor import FeatureExtractor
from enrich.choice.text import Text
from enrich.choice.words import WordReader


class TrainingExample(NamedTuple):
    """The features of a text, and for each node whether it is known to be right.

    A word teaches nothing unless some of its nodes are right and some are not.
    """

    extractor: FeatureExtractor
    is_right: NDArray[np.bool_]


def training_example(
    reader: WordReader, sentences: Sequence[Sequence[Token]], rights: Iterable[Collection[ReadingKey]]
) -> TrainingExample:
    """Prepare `sentences` for learning on top of the counts of `reader`. Removed readings are candidates too.

    `rights` has the keys of the right readings of each token in turn, and none where they are not known.
    """
    text = Text(reader, sentences, with_removed=True)
    is_right = np.zeros(len(text.lattice.candidate), bool)
    for entry, keys in zip(text.entries, rights, strict=True):
        if keys:
            for reading, node in text.nodes(entry):
                is_right[node] |= reading_key(reading, reader.tagset) in keys
    return TrainingExample(FeatureExtractor(text.lattice), is_right)
