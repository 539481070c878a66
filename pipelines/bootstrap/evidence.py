"""What a grammar settles and what it leaves open, for each pair of tag strings that meet in a cohort.

The rounds learn from what the grammar settles. Where it only ever settles a choice one way, they would take
that for the language, though its writer has most likely picked out one side and left the other for later.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, product
from typing import NamedTuple

from enrich.choice.words import MAX_STATES

Pair = tuple[str, str]

# Chosen on the four training sets, whose gold the rounds do not see.
_MIN_WINS = 20
_NEVER = 0.01  # of the other side's count, since a large corpus has a stray case of anything
_MIN_LEFT = 0.25  # of the settled cases; a grammar that settles nearly all has just missed the rest

_MIN_REPORTED = 5
_MAX_REPORTED = 10


class Ambiguity(NamedTuple):
    """Two tag strings that the grammar left together in `open` cohorts, such as those of `example`.

    Elsewhere it chose the `first` over the `second` in `settled` cohorts, and next to never the other way.
    With `is_presumed`, the first round counted the second in the cohorts that had only these two left.
    """

    first: str
    second: str
    open: int
    settled: int
    example: str
    is_presumed: bool


@dataclass
class Evidence:
    """Counts of cohorts. The keys of `left` and `left_as_pair` are in alphabetical order."""

    alone: Counter[str] = field(default_factory=Counter)  # the one tag string that remains
    wins: Counter[Pair] = field(default_factory=Counter)  # the first remains and the second is removed
    left: Counter[Pair] = field(default_factory=Counter)  # both remain
    left_as_pair: Counter[Pair] = field(default_factory=Counter)  # both remain, and no other
    examples: dict[Pair, tuple[int, str]] = field(default_factory=dict)

    def add(self, form: str, offered: Sequence[str], kept: Sequence[str], count: int) -> None:
        """Book `count` cohorts of `form`, with their sorted tag strings before and after the grammar."""
        if len(offered) > MAX_STATES:
            return
        for pair in product(kept, set(offered).difference(kept)):
            self.wins[pair] += count
        for pair in combinations(kept, 2):
            self.left[pair] += count
            self._note_example(pair, (count, form))
        if len(kept) == 1:
            self.alone[kept[0]] += count
        elif len(kept) == 2:
            self.left_as_pair[kept[0], kept[1]] += count

    def update(self, other: "Evidence") -> None:
        """Add the counts of `other`."""
        self.alone.update(other.alone)
        self.wins.update(other.wins)
        self.left.update(other.left)
        self.left_as_pair.update(other.left_as_pair)
        for pair, example in other.examples.items():
            self._note_example(pair, example)

    def presumed(self) -> dict[Pair, str]:
        """Of each open pair in which one side is often chosen, the other, if that never stands alone."""
        return {
            pair: loser
            for pair, count in sorted(self.left_as_pair.items())
            for winner, loser in (pair, pair[::-1])
            if _MIN_WINS <= self.wins[winner, loser] <= count / _MIN_LEFT
            and self._is_one_sided(winner, loser)
            and self.alone[loser] <= _NEVER * self.alone[winner]
        }

    def doubtful(self) -> list[Ambiguity]:
        """The commonest open pairs that the grammar settles never, or one way only."""
        presumed, found = self.presumed(), []
        for pair, count in sorted(self.left.items(), key=lambda item: (-item[1], item[0])):
            first, second = max(pair, (pair[1], pair[0]), key=self.wins.__getitem__)
            if count >= _MIN_REPORTED and self._is_one_sided(first, second):
                example = self.examples[pair][1]
                found.append(
                    Ambiguity(first, second, count, self.wins[first, second], example, pair in presumed)
                )
        return found[:_MAX_REPORTED]

    def _is_one_sided(self, winner: str, loser: str) -> bool:
        return self.wins[loser, winner] <= _NEVER * self.wins[winner, loser]

    def _note_example(self, pair: Pair, example: tuple[int, str]) -> None:
        self.examples[pair] = max(example, self.examples.get(pair, example))
