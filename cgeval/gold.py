"""Which readings of a text are right, and which of its tokens are scored."""

from collections.abc import Sequence
from pathlib import Path

from cgeval.alignment import counterparts
from cgeval.levels import judge_whole_readings
from cgeval.readings import ReadingKey, reading_keys
from cgeval.tally import MatchCounts, total
from cgstream.reading import parse_document, read_document
from cgstream.tagsets.loading import detect_tagset
from cgstream.tagsets.tagset import Mark, Tagset
from cgstream.tokens import Reading, Token

TAGSET_SAMPLE = 2000


class GoldStandard:
    """The right readings of a text. `readings` holds those of each token; `keys` is empty for one not scored.

    Given the analyser's output as `offered`, a token is scored only if a right reading is among its offers:
    no disambiguator could get the others right. An unknown word has no offers.
    """

    def __init__(
        self, tokens: Sequence[Token], offered: Sequence[Token] | None = None, tagset: Tagset | None = None
    ) -> None:
        self.tokens = tokens
        self.tagset = tagset or detect_tagset(tokens[:TAGSET_SAMPLE])
        self.readings = right_readings(tokens, self.tagset)
        self.keys = [frozenset(reading_keys(readings, self.tagset)) for readings in self.readings]
        if offered is not None:
            pairs = zip(self.keys, counterparts(tokens, offered), strict=True)
            self.keys = [keys if self._is_offered(keys, offer) else frozenset() for keys, offer in pairs]

    def tallies(self, test: Sequence[Token]) -> list[MatchCounts]:
        """How a run fares on each gold token. One that the run lost or cut differently is wrong."""
        given = (token.readings if token else () for token in counterparts(self.tokens, test))
        return [
            judge_whole_readings(right, readings, self.tagset).tally if keys else MatchCounts()
            for keys, right, readings in zip(self.keys, self.readings, given, strict=True)
        ]

    def score(self, test: Sequence[Token]) -> MatchCounts:
        """A run's totals: `accuracy` takes the first reading, `recall` and `precision` all of them."""
        return total(self.tallies(test))

    def _is_offered(self, keys: frozenset[ReadingKey], offer: Token | None) -> bool:
        offers = reading_keys(offer.readings + offer.removed, self.tagset) if offer else []
        return any(key.tags and key in keys for key in offers)


def accuracy(run: str, *, gold: str | Path, offered: str | Path) -> float:
    """Percent of first readings right in a run's text, where the analyser offered the gold reading.

    Args:
        run: The text to score, in any format.
        gold: The file with the right readings.
        offered: The file with the analyser's output for the same text.
    """
    standard = GoldStandard(read_document(Path(gold)).tokens, read_document(Path(offered)).tokens)
    return standard.score(parse_document(run).tokens).accuracy


def right_readings(tokens: Sequence[Token], tagset: Tagset) -> list[Sequence[Reading]]:
    """Each token's right readings. Among `<Correct>` marks, an ambiguous cohort without one has none."""
    marked = [[r for r in t.readings if Mark.CORRECT in tagset.analyse(r).marks] for t in tokens]
    has_marks = any(marked)
    return [
        readings or (() if has_marks and len(token.readings) > 1 else token.readings)
        for token, readings in zip(tokens, marked, strict=True)
    ]
