"""Give unknown words hypothetical readings from an affix table, for a grammar to choose among."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from cgstream.formats.affixes import GUESS, STEM, Affix, is_word
from cgstream.formats.registry import Format
from cgstream.tagsets.loading import detect_tagset
from cgstream.tagsets.tagset import Mark, Tagset, WordClass
from cgstream.tokens import Reading, Token
from enrich.tags.syntax.base import Guess
from enrich.tags.syntax.by_format import syntax_of

_MAX_WORD = 64
_MAX_CACHED = 1024


class _Table:
    """Affixes by their form. The longest that fits a word blocks the others."""

    def __init__(self, affixes: Sequence[Affix]) -> None:
        self._affixes: defaultdict[str, list[Affix]] = defaultdict(list)
        for affix in affixes:
            self._affixes[affix.form].append(affix)
        self._prefixes = sorted({form.partition(STEM)[0] for form in self._affixes})

    def readings(self, word: str) -> Iterator[tuple[Reading, float]]:
        """Yield the readings that a word's affix gives, with shares that add up to 1."""
        cuts = [
            (end - len(prefix), len(prefix), end, pattern)
            for prefix in self._prefixes
            if word.lower().startswith(prefix)
            for end in range(len(prefix) + 1, len(word) + 1)
            if (pattern := prefix + STEM + word[end:].lower()) in self._affixes
        ]
        if cuts:
            _, start, end, pattern = min(cuts)
            total = sum(affix.weight for affix in self._affixes[pattern])
            for _, lemma, tags, weight in self._affixes[pattern]:
                yield Reading(lemma.replace(STEM, word[start:end]), tuple(tags.split())), weight / total


class Guesser:
    """Replaces the reading of an unknown word with guesses. Without a tagset, it goes by the table's tags."""

    def __init__(self, affixes: Sequence[Affix], tagset: Tagset | None = None) -> None:
        readings = {affix.tags: Reading("", tuple(affix.tags.split())) for affix in affixes}
        self._tagset = tagset or detect_tagset(Token("", (reading,)) for reading in readings.values())
        names = {
            tags for tags, r in readings.items() if self._tagset.analyse(r).word_class is WordClass.PROPER
        }
        self._words = _Table([affix for affix in affixes if affix.tags not in names])
        self._names = _Table([affix for affix in affixes if affix.tags in names])
        self._cached = lru_cache(maxsize=1 << 16)(self._guess_unit)

    def guesses(self, form: str) -> list[Guess]:
        """Guess a word's readings, the likeliest first. A capitalized word is as likely a name as not."""
        word = unicodedata.normalize("NFC", form)
        if len(word) > _MAX_WORD or not is_word(word):
            return []
        shares: defaultdict[Reading, float] = defaultdict(float)
        names = self._names.readings(word) if word[0].isupper() else ()
        for reading, share in (*names, *self._words.readings(word.lower())):
            shares[reading] += share
        total = sum(shares.values())
        return [
            (reading, f"<{GUESS}:{max(1, int(100 * share / total + 0.5))}>")
            for reading, share in sorted(shares.items(), key=lambda item: -item[1])
        ]

    def guess_unit(self, stream_format: Format, text: str) -> str:
        """Put guesses into a unit if its word is unknown."""
        return (self._cached if len(text) < _MAX_CACHED else self._guess_unit)(stream_format, text)

    def _guess_unit(self, stream_format: Format, text: str) -> str:
        unit = stream_format.parse(text)
        if not unit.token or unit.problems or unit.other_spans or not self._is_unknown(unit.token):
            return text
        if not (guesses := self.guesses(unit.token.form)):
            return text
        return syntax_of(stream_format).with_guesses(text, unit, guesses, self._is_contextual)

    def _is_unknown(self, token: Token) -> bool:
        """Say whether a word has no reading, or only one that is starred, marked as unknown or bare."""
        return len(token.readings) < 2 and not any(self._tagset.analyse(r).tags for r in token.readings)

    def _is_contextual(self, tag: str) -> bool:
        """Say whether a tag holds for the guesses too, as functions and dependencies do."""
        analysis = self._tagset.analyse(Reading("", (tag,)))
        return tag.startswith("#") or not (analysis.tags or Mark.UNKNOWN in analysis.marks)
