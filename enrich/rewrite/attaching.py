"""Write <fPP/V:> and <fPP/N:>, which depend on the words before a preposition. Nothing is held back."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from cgstream.sentences import ends_sentence
from cgstream.tagsets.tagset import WordClass
from cgstream.tokens import Boundary, Token, Unit
from enrich.rewrite.rewriting import Rewriter
from enrich.rewrite.stages import Stage
from enrich.tags.phrases import Head, PhraseTagger
from harvest.model.index import Index

_CACHED_SIZE = 2048
_NOUNS = (WordClass.NOUN, WordClass.PROPER)


class _ParsedUnit(NamedTuple):
    """`prepositions` has the name of each live reading's preposition, which is empty if it has none."""

    unit: Unit
    head: Head | None
    prepositions: list[str]


class Attacher(Stage):
    """Adds the tags to the output of the `inner` rewriter, which has removed the older ones."""

    def __init__(self, index: Index, inner: Rewriter) -> None:
        super().__init__(inner)
        self._tagger = PhraseTagger(index)
        self._cached = lru_cache(maxsize=1 << 15)(self._read)
        self._last: Token | None = None
        self._last_id = self._distance = 0
        self._boundary = Boundary.NONE  # the strongest since the last token
        self._verb: Head | None = None  # the last one of the sentence
        self._noun: Head | None = None  # the last token, if it is one

    def rewrite(self, units: Sequence[str]) -> str:
        return self._attach_all(super().rewrite(units))

    def flush(self) -> str:
        output = self._attach_all(super().flush())
        self._last = None
        return output

    def finish(self) -> str:
        return self._attach_all(super().finish())

    def _attach_all(self, text: str) -> str:
        return "".join(map(self._attach, self.format.split(text)))

    def _attach(self, text: str) -> str:
        word = (self._cached if len(text) < _CACHED_SIZE else self._read)(text)
        if token := word.unit.token:
            self._step(token)
            if self._verb and self._noun and any(word.prepositions):
                text = self._tagged(text, word, self._verb, self._noun)
            self._noun = word.head if word.head and word.head.word_class in _NOUNS else None
            if word.head and word.head.word_class is WordClass.VERB:
                self._verb, self._distance = word.head, 0
        if text:
            self._boundary = max(self._boundary, word.unit.boundary)
        return text

    def _step(self, token: Token) -> None:
        """Go on to the next token, and forget the words of a sentence that has ended."""
        if not self._last or ends_sentence(self._last, self._boundary, self._last_id, token.id):
            self._verb = self._noun = None
        self._last, self._last_id, self._boundary = token, token.id or self._last_id, Boundary.NONE
        self._distance += 1

    def _tagged(self, text: str, word: _ParsedUnit, verb: Head, noun: Head) -> str:
        for (start, end), name in reversed(list(zip(word.unit.spans, word.prepositions, strict=False))):
            tags = self._tagger.tags(verb, self._distance, noun, name) if name else []
            at = end if self.format.tags_come_last else start
            text = text[:at] + self.format.spell_tags(tags) + text[at:]
        return text

    def _read(self, text: str) -> _ParsedUnit:
        unit = self.format.parse(text)
        if not unit.token:
            return _ParsedUnit(unit, None, [])
        return _ParsedUnit(
            unit, self._tagger.head(unit.token), list(map(self._tagger.preposition, unit.token.readings))
        )
