"""What a grammar settles and what it leaves open, for each pair of tag strings that meet in a cohort.

The rounds learn from what the grammar settles. Where it only ever settles a choice one way, they would take
that for the language, though its writer has most likely picked out one side and left the other for later.

The same goes for single words. If a rule picks the pronoun in one `his` of ten and no rule ever picks the
determiner, the settled cases are no fair sample. In a short text they are too few to do harm. In a long one
they outweigh all that is known of similar words, and later rounds only confirm them.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, product
from typing import NamedTuple

from enrich.choice.words import MAX_CANDIDATES

Pair = tuple[str, str]

# Chosen on the four training sets, whose gold the rounds do not see.
_MIN_WINS = 20
_NEVER = 0.01  # of the other side's count, since a large corpus has a stray case of anything
_MIN_LEFT = 0.25  # of the settled cases; a grammar that settles nearly all has just missed the rest
_MOSTLY_OPEN = 0.5  # of a form's tokens. Above this, settled cases that all agree are not trusted.
_NEARLY_ALL_OPEN = 0.8  # above this, none are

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
    outcomes: Counter[tuple[str, tuple[str, ...]]] = field(
        default_factory=Counter
    )  # a form, and what remains
    examples: dict[Pair, tuple[int, str]] = field(default_factory=dict)

    def add(self, form: str, offered: Sequence[str], kept: Sequence[str], count: int) -> None:
        """Record `count` cohorts of `form`, with their sorted tag strings before and after the grammar."""
        if len(offered) > MAX_CANDIDATES:
            return
        if len(offered) > 1:
            self.outcomes[form.lower(), tuple(kept)] += count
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
        self.outcomes.update(other.outcomes)
        self.wins.update(other.wins)
        self.left.update(other.left)
        self.left_as_pair.update(other.left_as_pair)
        for pair, example in other.examples.items():
            self._note_example(pair, example)

    def presumed(self) -> dict[Pair, str]:
        """Map each open pair that the grammar settles only one way to the side that it never picks."""
        return {
            pair: loser
            for pair, count in sorted(self.left_as_pair.items())
            for winner, loser in (pair, pair[::-1])
            if _MIN_WINS <= self.wins[winner, loser] <= count / _MIN_LEFT
            and self._is_one_sided(winner, loser)
            and self.alone[loser] <= _NEVER * self.alone[winner]
        }

    def distrusted(self) -> list[str]:
        """List the forms, in lower case, whose settled cases are too few to stand for the rest."""
        presumed = self.presumed()
        totals, left_open, settled, commonest = (Counter[str]() for _ in range(4))
        for (form, kept), count in self.outcomes.items():
            totals[form] += count
            if len(kept) == 1:
                settled[form] += count
                commonest[form] = max(commonest[form], count)
            elif kept not in presumed:
                left_open[form] += count

        def is_distrusted(form: str) -> bool:
            is_one_sided = commonest[form] >= (1 - _NEVER) * settled[form]
            return left_open[form] > (_MOSTLY_OPEN if is_one_sided else _NEARLY_ALL_OPEN) * totals[form]

        return sorted(filter(is_distrusted, settled))

    def doubtful(self) -> list[Ambiguity]:
        """List the commonest open pairs that the grammar settles never, or one way only."""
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
