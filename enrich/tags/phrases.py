"""Estimate <fPP/V:>: whether a prepositional phrase hangs on the verb before it or on the noun.

docs/reference/relations.md has the formula.
"""

from collections import Counter, defaultdict
from functools import lru_cache
from typing import NamedTuple

from cgstream.formats.notation import tag_name
from cgstream.tagsets.tagset import WordClass
from cgstream.tokens import Reading, Token
from enrich.tags.usage import paired, rows_by_kind
from harvest.model.index import FORM, LEMMA, Index
from harvest.model.schema import CATEGORIES

# Both were chosen together on training text from EWT, Bosque and AnCora; the optimum is flat.
_USUAL_TOKENS = 30  # what a lemma needs to weigh as much as its part of speech
_VERB_ODDS = 1.4  # at a distance of one token, for a verb and a noun that like the preposition equally

_UNSEEN = 0.5  # the count of a preposition that a part of speech never had


class Head(NamedTuple):
    """A word as the dep-grams name it."""

    lemma: str
    pos: str
    word_class: WordClass


class PhraseTagger:
    """Weighs how often a verb takes a preposition against how often a noun does."""

    def __init__(self, index: Index) -> None:
        self._index, self._fold = index, index.tagset.fold
        self._phrases = lru_cache(maxsize=1 << 14)(self._read_phrases)

    def head(self, token: Token) -> Head | None:
        """Take a token for the reading whose tag string its wordform has most often."""
        seen: defaultdict[str, float] = defaultdict(float)
        for tag_string, _, count, _ in (
            self._index.rows(FORM, self._fold(token.form)) if token.readings[1:] else ()
        ):
            seen[tag_string] += float(count)
        analysed = [(reading, self._index.tagset.analyse(reading)) for reading in token.readings]
        if not (known := [pair for pair in analysed if pair[1].tags]):
            return None
        reading, analysis = max(known, key=lambda pair: seen[pair[1].tags])
        # A verb with a clitic, such as `hacerlo`, is a sub-reading of its pronoun.
        parts = [(sub, self._index.tagset.analyse(sub)) for sub in reading.subs]
        reading, analysis = next((p for p in parts if p[1].word_class is WordClass.VERB), (reading, analysis))
        lemma = CATEGORIES.get(analysis.word_class) or self._fold(reading.lemma)
        return Head(lemma, analysis.pos, analysis.word_class)

    def preposition(self, reading: Reading) -> str:
        """Name the preposition in a reading, or in a contraction such as `del`. Without one, return ''."""
        parts = (reading, *reading.subs)
        found = (p for p in parts if self._index.tagset.analyse(p).word_class is WordClass.PREPOSITION)
        return next((tag_name(self._fold(part.lemma)) for part in found), "")

    def tags(self, verb: Head, distance: int, noun: Head, preposition: str) -> list[str]:
        """Spell the tags of a preposition that follows `noun`, and stands `distance` tokens after `verb`."""
        if not any(self._phrases("", head.pos)[0][preposition] for head in (verb, noun)):
            return []
        on_verb = _VERB_ODDS / distance * self._rate(verb, preposition)
        share = int(100 * on_verb / (on_verb + self._rate(noun, preposition)) + 0.5)
        return [f"<fPP/V:{share}>", f"<fPP/N:{100 - share}>"]

    def _rate(self, head: Head, preposition: str) -> float:
        """Estimate how many phrases with this preposition hang on one token of the head."""
        own, tokens = self._phrases(head.lemma, head.pos)
        usual, all_tokens = self._phrases("", head.pos)
        usual_rate = (usual[preposition] + _UNSEEN) / (all_tokens or self._index.tokens)
        return (own[preposition] + _USUAL_TOKENS * usual_rate) / (tokens + _USUAL_TOKENS)

    def _read_phrases(self, lemma: str, pos: str) -> tuple[Counter[str], int]:
        """Count a lemma's phrases by preposition, and its tokens. The empty lemma stands for all."""
        for text, tokens in rows_by_kind(self._index, lemma, pos)["phrases"]:
            return paired(text), tokens
        counts = (row[2] for row in self._index.rows(LEMMA, lemma) if row[:2] == [pos, "b"])
        return Counter(), round(float(next(counts, 0)))
