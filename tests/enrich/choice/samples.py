"""Random sentences with ambiguous, unknown and capitalized words, and with removed readings."""

import random

from cgeval.readings import reading_key
from cgstream.tokens import Reading, Token
from pipelines.training.examples import training_example

COHORTS = {
    "the": ["the det def"],
    "we": ["prpers prn pl"],
    "big": ["big adj sg", "big adj pl"],
    "saw": ["saw n sg", "see vblex past", "saw vblex pres pl"],
    "Cuts": ["cut n pl", "cut vblex pres sg"],
    "found": ["find vblex past", "found vblex past"],
    ",": [", cm"],
    "zorking": [],
}


def random_sentences(seed, count):
    generator = random.Random(seed)

    def token(form):
        readings = [Reading(lemma, tuple(tags)) for lemma, *tags in map(str.split, COHORTS[form])]
        generator.shuffle(readings)
        kept = generator.randint(1, 3)
        return Token(form, tuple(readings[:kept]), tuple(readings[kept:]))

    lengths = [generator.randint(1, 14) for _ in range(count)]
    return [list(map(token, generator.choices(list(COHORTS), k=length))) for length in lengths]


def example_of(reader, sentences):
    """A training example in which the first reading of each word is right."""
    tokens = [token for sentence in sentences for token in sentence]
    rights = [[reading_key(reading, reader.tagset) for reading in token.readings[:1]] for token in tokens]
    return training_example(reader, sentences, rights)
