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
    """How a wordform becomes a reading: `cut` letters are taken off, and `ending` is added."""

    cut: int
    ending: str
    tags: str


class _Inflection(NamedTuple):
    """A wordform of the model, its lemma, and the change that leads from the one to the other."""

    form: str
    lemma: str
    change: _Change


def learn_affixes(model: Model) -> list[Affix]:
    """Learn which readings each informative ending has, and their percentages. Names are learned apart."""
    words: defaultdict[WordClass, list[_Inflection]] = defaultdict(list)
    for form, lemma, tags in model.rows(_FORMS, [_MAX_FORMS]):
        stem = len(commonprefix((form, lemma)))  # noqa: RUF071 - letters, not paths
        if stem >= _MIN_STEM and is_word(form) and is_word(lemma) and SUB_READING not in tags:
            word_class = model.tagset.analyse(Reading(lemma, tuple(tags.split()))).word_class
            words[word_class].append(_Inflection(form, lemma, _Change(len(form) - stem, lemma[stem:], tags)))
    groups = [word for kind in OPEN_CLASSES for word in words[kind]], words[WordClass.PROPER]
    affixes = [affix for group in groups for affix in _affixes("", _drop_irregular(group), {}, {})]
    if not affixes:
        cause = (
            "no two nouns, verbs, adjectives or adverbs inflect alike. "
            "Harvest more text, with a tagset that names these under [word_classes]."
        )
        raise InputError(cause, model.path)
    return affixes


def _drop_irregular(words: list[_Inflection]) -> list[_Inflection]:
    lemmas = Counter(word.change for word in words)
    return [word for word in words if lemmas[word.change] >= _MIN_LEMMAS]


def _affixes(
    ending: str, words: list[_Inflection], shorter: Mapping[_Change, float], listed: Mapping[_Change, float]
) -> Iterator[Affix]:
    """Yield the rows for an ending that `words` share, and then those for the longer endings.

    `shorter` has each change's probability for the ending of one letter less, and `listed` has those that the
    table gives so far. An ending gets rows only if it raises the log-likelihood of its words by `_MIN_GAIN`.
    """
    counts = Counter(word.change for word in words if word.change.cut <= len(ending))
    total = counts.total() + (_SHORTER_ENDING_WEIGHT if shorter else 0)
    probabilities = {
        change: (counts[change] + _SHORTER_ENDING_WEIGHT * shorter.get(change, 0)) / total
        for change in (*counts, *shorter)
    }
    gain = sum(
        count * math.log(probabilities[change] / listed[change]) if change in listed else math.inf
        for change, count in counts.items()
    )
    if gain >= _MIN_GAIN:
        listed = probabilities
        yield from _rows(ending, probabilities)
    longer = defaultdict(list)
    for word in words:
        if len(ending) < min(_MAX_ENDING, len(word.form) - 1):
            longer[word.form[-len(ending) - 1 :]].append(word)
    for its_ending, its_words in sorted(longer.items()):
        if len({word.lemma for word in its_words}) >= _MIN_LEMMAS:
            yield from _affixes(its_ending, its_words, probabilities, listed)


def _rows(ending: str, probabilities: Mapping[_Change, float]) -> Iterator[Affix]:
    for change, share in sorted(probabilities.items(), key=lambda item: (-item[1], item[0])):
        if 100 * share >= _MIN_PERCENT:
            lemma = ending[: len(ending) - change.cut] + change.ending
            yield Affix(STEM + ending, STEM + lemma, change.tags, round(100 * share))
