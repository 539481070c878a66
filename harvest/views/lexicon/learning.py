"""Learn an affix table from the wordforms of a model. docs/guides/lexicon.md has the method."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from os.path import commonprefix
from typing import NamedTuple

from cgstream.errors import InputError
from cgstream.formats.affixes import STEM, Affix, is_word
from cgstream.tagsets.tagset import SUB_READING, WordClass
from cgstream.tokens import Reading
from harvest.model.queries import Model

OPEN_CLASSES = (WordClass.NOUN, WordClass.VERB, WordClass.ADJECTIVE, WordClass.ADVERB)

_MAX_FORMS = 200_000
_MAX_ENDING = 7
_MIN_STEM = 2
_MIN_LEMMAS = 2  # what one lemma alone does is irregular
_MIN_PERCENT = 1
# Chosen by hiding lemmas in the Spanish training text.
_SHORTER_ENDING_WEIGHT = 3
_MIN_GAIN = 1.0

_FORMS = (
    "SELECT form, lemma, tags FROM forms WHERE count >= 0.5 ORDER BY count DESC, form, lemma, tags LIMIT ?"
)


class _Change(NamedTuple):
    """How a wordform becomes a reading: so many letters go, and an ending comes."""

    cut: int
    ending: str
    tags: str


_Word = tuple[str, str, _Change]  # form, lemma, and the change between them


def learn_affixes(model: Model) -> list[Affix]:
    """The readings of each telling ending, with their percentages. Names are learned apart."""
    words: defaultdict[WordClass, list[_Word]] = defaultdict(list)
    for form, lemma, tags in model.rows(_FORMS, [_MAX_FORMS]):
        stem = len(commonprefix((form, lemma)))  # noqa: RUF071 - letters, not paths
        if stem >= _MIN_STEM and is_word(form) and is_word(lemma) and SUB_READING not in tags:
            word_class = model.tagset.analyse(Reading(lemma, tuple(tags.split()))).word_class
            words[word_class].append((form, lemma, _Change(len(form) - stem, lemma[stem:], tags)))
    groups = [word for kind in OPEN_CLASSES for word in words[kind]], words[WordClass.PROPER]
    affixes = [affix for group in groups for affix in _affixes("", _regular(group), {}, {})]
    if not affixes:
        cause = (
            "no two nouns, verbs, adjectives or adverbs inflect alike. "
            "Harvest more text, with a tagset that names these under [word_classes]."
        )
        raise InputError(cause, model.path)
    return affixes


def _regular(words: list[_Word]) -> list[_Word]:
    lemmas = Counter(change for _, _, change in words)
    return [word for word in words if lemmas[word[2]] >= _MIN_LEMMAS]


def _affixes(
    ending: str, words: list[_Word], shorter: Mapping[_Change, float], listed: Mapping[_Change, float]
) -> Iterator[Affix]:
    """The rows for an ending that `words` share, and for the longer ones.

    `shorter` has the odds of each change after one letter less, and `listed` those that the table gives so
    far. An ending is listed only if it explains its words better than that.
    """
    counts = Counter(change for _, _, change in words if change.cut <= len(ending))
    total = counts.total() + (_SHORTER_ENDING_WEIGHT if shorter else 0)
    odds = {
        change: (counts[change] + _SHORTER_ENDING_WEIGHT * shorter.get(change, 0)) / total
        for change in (*counts, *shorter)
    }
    gain = sum(n * math.log(odds[c] / listed[c]) if c in listed else math.inf for c, n in counts.items())
    if gain >= _MIN_GAIN:
        listed = odds
        yield from _rows(ending, odds)
    longer = defaultdict(list)
    for word in words:
        if len(ending) < min(_MAX_ENDING, len(word[0]) - 1):
            longer[word[0][-len(ending) - 1 :]].append(word)
    for its_ending, its_words in sorted(longer.items()):
        if len({lemma for _, lemma, _ in its_words}) >= _MIN_LEMMAS:
            yield from _affixes(its_ending, its_words, odds, listed)


def _rows(ending: str, odds: Mapping[_Change, float]) -> Iterator[Affix]:
    for change, share in sorted(odds.items(), key=lambda item: (-item[1], item[0])):
        if 100 * share >= _MIN_PERCENT:
            lemma = ending[: len(ending) - change.cut] + change.ending
            yield Affix(STEM + ending, STEM + lemma, change.tags, round(100 * share))
