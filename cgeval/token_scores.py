"""Remember how each token of a run fared, so that two runs can be compared."""

from array import array

import numpy as np
from numpy.typing import NDArray

from cgeval.comparison import Comparison, Tallies
from cgeval.levels import Level
from cgeval.matching import Kind
from cgeval.tally import MatchCounts


class TokenScores:
    """The tallies of each token. There are few distinct ones, so a token holds only the number of its own."""

    def __init__(self) -> None:
        self._numbers: dict[Tallies, int] = {(): 0}
        self._of_gold = array("I")  # for each gold token; 0 if it is not scored
        self._of_extra = array("I")  # for each token that only the run has
        self._extra_before = array("I")  # for each of those, the gold token at which the gold text resumes
        self._sentence_lengths = array("I")

    def add(self, comparison: Comparison) -> None:
        offset = len(self._of_gold)
        self._of_gold.extend([0] * len(comparison.expectations))
        self._sentence_lengths.extend(map(len, comparison.gold.sentences))
        resumes = {
            j: link.gold.start for link in comparison.links if link.kind is not Kind.SAME for j in link.test
        }
        for (i, j), verdict in comparison.verdicts.items():
            number = self._numbers.setdefault(verdict.tallies, len(self._numbers))
            if i is not None:
                self._of_gold[offset + i] = number
            elif j is not None:
                self._of_extra.append(number)
                self._extra_before.append(offset + resumes[j])

    def f_scores(self, level: Level) -> NDArray[np.float64]:
        """Return the F-score of each gold token, or NaN where it does not count on this level."""
        tallies = (dict(tallies).get(level) for tallies in self._numbers)
        return np.array([tally.f_score if tally else np.nan for tally in tallies]).take(self._of_gold)

    def by_sentence(self, level: Level) -> NDArray[np.float64]:
        """Return a row of `MatchCounts` for each gold sentence."""
        lengths = np.asarray(self._sentence_lengths)
        of_extra = np.searchsorted(np.cumsum(lengths[:-1]), self._extra_before, side="right")
        sentences = np.concatenate([np.repeat(np.arange(len(lengths)), lengths), of_extra])
        numbers = np.asarray(self._of_gold + self._of_extra)
        counts = np.array([dict(tallies).get(level, MatchCounts()) for tallies in self._numbers], float)
        return np.column_stack([np.bincount(sentences, column[numbers]) for column in counts.T])
