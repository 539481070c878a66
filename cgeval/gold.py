"""Which readings of a text are right, and which of its tokens are scored."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache
from pathlib import Path

from cgeval.alignment import counterparts
from cgeval.levels import judge_whole_readings
from cgeval.readings import ReadingKey, reading_key, reading_keys
from cgeval.streaming.files import TAGSET_SAMPLE
from cgeval.tally import MatchCounts, total
from cgstream.reading import parse_document, read_document
from cgstream.tagsets.loading import detect_tagset
from cgstream.tagsets.tagset import Mark, Tagset
from cgstream.tokens import Reading, Token


class RightReadings:
    """Says which readings of a gold token are right: those marked `<Correct>`, or else all.

    If the gold standard has such marks anywhere, an ambiguous cohort without one is undecided, and has none.
    Only for such a cohort is `read_gold` called, once, to look for marks.
    """

    def __init__(self, read_gold: Callable[[], Iterable[Token]], tagset: Tagset) -> None:
        self._tagset = tagset
        self._has_marks = cache(lambda: has_marks(read_gold(), tagset))

    def __call__(self, token: Token) -> tuple[Reading, ...]:
        if len(token.readings) < 2:
            return token.readings
        return _marked(token, self._tagset) or (() if self._has_marks() else token.readings)


def has_marks(tokens: Iterable[Token], tagset: Tagset) -> bool:
    """Tell whether any reading is marked `<Correct>`."""
    return any(_marked(token, tagset) for token in tokens)


def _marked(token: Token, tagset: Tagset) -> tuple[Reading, ...]:
    return tuple([reading for reading in token.readings if Mark.CORRECT in tagset.analyse(reading).marks])


def is_offered(right: Collection[ReadingKey], offer: Token | None, tagset: Tagset) -> bool:
    """Tell whether the analyser offered a right reading. For an unknown word it offers nothing."""
    keys = (reading_key(reading, tagset) for reading in offer.readings + offer.removed) if offer else ()
    return any(key.tags and key in right for key in keys)


class GoldStandard:
    """The right readings of a text in memory.

    Args:
        tokens: The gold text.
        offered: The analyser's output. With it, a token is scored only if a right reading is among its
            offers, since no disambiguator could get the others right.
        tagset: By default, the one that fits `tokens`.

    Attributes:
        readings: Each token's right readings.
        keys: The keys of those, or none for a token that is not scored.
    """

    def __init__(
        self, tokens: Sequence[Token], offered: Sequence[Token] | None = None, tagset: Tagset | None = None
    ) -> None:
        self.tokens = tokens
        self.tagset = tagset or detect_tagset(tokens[:TAGSET_SAMPLE])
        self.readings = list(map(RightReadings(lambda: tokens, self.tagset), tokens))
        self.keys = [frozenset(reading_keys(readings, self.tagset)) for readings in self.readings]
        if offered is not None:
            pairs = zip(self.keys, counterparts(tokens, offered), strict=True)
            self.keys = [
                keys if is_offered(keys, offer, self.tagset) else frozenset() for keys, offer in pairs
            ]

    def tallies(self, test: Sequence[Token]) -> list[MatchCounts]:
        """Count a run's answers for each gold token. One that the run lost or cut differently is wrong."""
        given = (token.readings if token else () for token in counterparts(self.tokens, test))
        return [
            judge_whole_readings(right, readings, self.tagset).tally if keys else MatchCounts()
            for keys, right, readings in zip(self.keys, self.readings, given, strict=True)
        ]

    def score(self, test: Sequence[Token]) -> MatchCounts:
        """Add up a run's tallies."""
        return total(self.tallies(test))


def accuracy(run: str, *, gold: str | Path, offered: str | Path) -> float:
    """Return the percentage of tokens whose first reading is right, where the analyser offered a right one.

    Args:
        run: The text to score, in any format.
        gold: The file with the right readings.
        offered: The file with the analyser's output for the same text.
    """
    standard = GoldStandard(read_document(Path(gold)).tokens, read_document(Path(offered)).tokens)
    return standard.score(parse_document(run).tokens).accuracy
