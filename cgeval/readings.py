"""When two readings are the same."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from cgeval.alignment import spelling
from cgstream.tagsets.tagset import SUB_READING, Tagset
from cgstream.tokens import Reading


class ReadingKey(NamedTuple):
    """A reading's lemmas and tag string, without regard to case, separators or the order of tags."""

    lemma: str
    tags: str


@lru_cache(maxsize=1 << 14)
def reading_key(reading: Reading, tagset: Tagset) -> ReadingKey:
    """Return what a reading is compared by. Functions, secondary and numeric tags and traces play no part."""
    lemma = SUB_READING.join([spelling(part.lemma) for part in (reading, *reading.subs)])
    return ReadingKey(lemma, tag_key(tagset.analyse(reading).tags))


@lru_cache(maxsize=1 << 14)
def tag_key(tag_string: str) -> str:
    """Put a tag string in lower case, and sort the tags of each of its sub-readings."""
    return SUB_READING.join(" ".join(sorted(part.split())) for part in tag_string.lower().split(SUB_READING))


def reading_keys(readings: Iterable[Reading], tagset: Tagset) -> list[ReadingKey]:
    """List the distinct keys of some readings, in their order."""
    return list(dict.fromkeys([reading_key(reading, tagset) for reading in readings]))
