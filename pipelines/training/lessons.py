"""From sentences and what is known of their right readings to what the learner takes."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from cgeval.readings import ReadingKey, reading_key
from cgstream.tokens import Token
from enrich.choice.clues import Clues
from enrich.choice.text import Text
from enrich.choice.words import WordReader
from pipelines.training.design import Lesson


def lesson_of(
    reader: WordReader, sentences: Sequence[Sequence[Token]], rights: Iterable[Collection[ReadingKey]]
) -> Lesson:
    """What `sentences` teach on top of the counts of `reader`. Removed readings are candidates too.

    `rights` has the keys of the right readings of each token in turn, and none where they are not known.
    """
    text = Text(reader, sentences, with_removed=True)
    is_right = np.zeros(len(text.lattice.state), bool)
    for entry, keys in zip(text.entries, rights, strict=True):
        if keys:
            for reading, slot in text.slots(entry):
                is_right[slot] |= reading_key(reading, reader.tagset) in keys
    return Lesson(Clues(text.lattice), is_right)
