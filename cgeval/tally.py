"""Counts of right and wrong answers, and the measures that follow from them."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import NamedTuple

MEASURES = ("recall", "precision", "f_score", "accuracy")


class MatchCounts(NamedTuple):
    """Counts for one token or many. The measures are percentages, and 0 when nothing was counted."""

    tokens: int = 0  # gold tokens scored
    correct: int = 0  # those whose first answer is right
    wanted: int = 0  # answers that the gold standard asks for
    found: int = 0  # those that the run kept
    given: int = 0  # answers that the run gave
    right: int = 0  # those that the gold standard accepts

    @property
    def accuracy(self) -> float:
        return _percent(self.correct, self.tokens)

    @property
    def recall(self) -> float:
        return _percent(self.found, self.wanted)

    @property
    def precision(self) -> float:
        return _percent(self.right, self.given)

    @property
    def f_score(self) -> float:
        both = self.recall + self.precision
        return 2 * self.recall * self.precision / both if both else 0.0

    @property
    def ambiguity(self) -> float:
        """Answers per token."""
        return self.given / self.tokens if self.tokens else 0.0

    @property
    def has_errors(self) -> bool:
        return self.found < self.wanted or self.right < self.given


def tally(gold: Collection[Hashable], test: Sequence[Hashable], *, wants_all: bool = False) -> MatchCounts:
    """Count one token's distinct answers. Any one of the gold answers will do, unless it `wants_all`."""
    right = sum(answer in gold for answer in test)
    wanted = len(gold) if wants_all else min(len(gold), 1)
    correct = int(bool(test) and test[0] in gold)
    return MatchCounts(min(len(gold), 1), correct, wanted, min(right, wanted), len(test), right)


def total(tallies: Iterable[MatchCounts]) -> MatchCounts:
    return MatchCounts(*map(sum, zip(*tallies, strict=True)))


def _percent(part: int, whole: int) -> float:
    return 100 * part / whole if whole else 0.0
