"""Align an analyser's cohorts with a corpus's words, by where each stands in the text.

Offsets count the characters of the text without its spaces, so neither side's spacing matters.
"""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from cgstream.tokens import Reading, Token, is_punctuation
from pipelines.transfer.corpus import CorpusSentence, Word

_INVISIBLE = re.compile(r"[\s\x00-\x1f\xad\u200b-\u200f\u2060\ufeff]+")
_LOOK_ALIKES = str.maketrans("’‘`´ʼ“”„–—", "'''''\"\"\"--")
_SEARCHED = 200  # characters in which a lost place is looked for, and as many again after each miss
_CONFIRMING = 3  # cohorts in a row that show the place to be found

Span = tuple[int, int]


class Cohort(NamedTuple):
    """A cohort with the `words` of its sentence that it spells; none if it could not be aligned.

    `kept` says of each reading whether the grammar leaves it. Where several cohorts spell one word,
    as `e`, `-` and `mail` do, each `is_piece` of it.
    """

    form: str
    readings: tuple[Reading, ...]
    kept: tuple[bool, ...]
    words: range = range(0)
    is_piece: bool = False


class Sentence(NamedTuple):
    """Both sides of a sentence."""

    words: list[Word]
    cohorts: list[Cohort]


def align(
    sentences: Sequence[CorpusSentence], tokens: Sequence[Token], kept: Sequence[tuple[bool, ...]]
) -> list[Sentence]:
    """Share out an analyser's `tokens` among the `sentences` whose text it read, and among their words.

    Punctuation that is not in the text, such as the full stop that apertium-destxt adds, is dropped.
    """
    texts = [[_squeezed(spelling.text) for spelling in sentence.spellings] for sentence in sentences]
    starts = [0, *accumulate(sum(map(len, parts)) for parts in texts)]
    found = _locate([_squeezed(token.form) for token in tokens], "".join(map("".join, texts)))
    cohorts: list[list[Cohort]] = [[] for _ in sentences]
    spans: list[list[Span | None]] = [[] for _ in sentences]
    number = 0
    for token, its_kept, span in zip(tokens, kept, found, strict=True):
        if span:
            number = bisect_right(starts, span[0]) - 1
        elif is_punctuation(token.form):
            continue
        cohorts[number].append(Cohort(token.form, token.readings, its_kept))
        spans[number].append(span and (span[0] - starts[number], span[1] - starts[number]))
    return [
        Sentence(sentence.words, _link(sentence, parts, its_cohorts, its_spans))
        for sentence, parts, its_cohorts, its_spans in zip(sentences, texts, cohorts, spans, strict=True)
    ]


@lru_cache(maxsize=1 << 16)
def _squeezed(text: str) -> str:
    """Text without the differences that an analyser may bring in: spaces, case, accents' encoding, quotes."""
    return unicodedata.normalize("NFD", _INVISIBLE.sub("", text).casefold().translate(_LOOK_ALIKES))


def _locate(forms: Sequence[str], text: str) -> Iterator[Span | None]:
    """Where each form stands in the text. An analyser may pass over some text, or change or add a form."""
    at = misses = 0
    for index, form in enumerate(forms):
        start = at if text.startswith(form, at) else _after_signs(form, text, at)
        if start < 0:
            run = "".join(forms[index : index + _CONFIRMING])
            start = text.find(run, at, at + len(run) + _SEARCHED * min(misses + 1, _SEARCHED))
            start = -1 if is_punctuation(form) else start
        if start < 0 or not form:
            misses += 1
            yield None
        else:
            at, misses = start + len(form), 0
            yield start, at


def _after_signs(form: str, text: str, at: int) -> int:
    """Where the form starts, if only signs stand before it. lt-proc makes no unit of a sign it lacks."""
    while at < len(text) and not text.startswith(form, at):
        if text[at].isalnum():
            return -1
        at += 1
    return at if at < len(text) else -1


def _link(
    sentence: CorpusSentence, texts: Sequence[str], cohorts: list[Cohort], spans: Sequence[Span | None]
) -> list[Cohort]:
    """Give each cohort its words. One that takes a part of a word along with more gets none."""
    bounds = [0, *accumulate(map(len, texts))]
    firsts = [0, *accumulate(spelling.words for spelling in sentence.spellings)]
    inside: dict[int, list[int]] = {}
    for index, span in enumerate(spans):
        if not span or span[1] > bounds[-1]:
            continue
        first, last = bisect_right(bounds, span[0]) - 1, bisect_right(bounds, span[1] - 1) - 1
        if span == (bounds[first], bounds[last + 1]):
            cohorts[index] = cohorts[index]._replace(words=range(firsts[first], firsts[last + 1]))
        elif first == last:
            inside.setdefault(first, []).append(index)
    for place, pieces in inside.items():
        words = range(firsts[place], firsts[place + 1])
        for number, index in enumerate(pieces):
            if len(words) == len(pieces) > 1:  # both sides cut a contraction, but spell its parts differently
                cohorts[index] = cohorts[index]._replace(words=words[number : number + 1])
            else:
                cohorts[index] = cohorts[index]._replace(words=words, is_piece=True)
    return cohorts
