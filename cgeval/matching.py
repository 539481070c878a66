"""Find what two long sequences of strings have in common, even where they cut the text differently.

Shared n-grams pin the sequences together, as in patience diff, so a lost paragraph costs no more than its
length. Only the short stretches between those anchors get a quadratic search.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import compress, count, product
from operator import ne
from typing import NamedTuple

_ANCHOR_SIZES = (8, 3, 1)  # long n-grams are seldom shared by chance; short ones survive dense edits
_SEARCH_CELLS = 900
_MAX_PARTS = 40  # of one multiword, on both sides together


class Kind(StrEnum):
    """How the two sides of a link relate."""

    SAME = "same"  # one or more tokens that pair off, alike but for case and separators
    RETOKENIZED = "retokenized"  # the same text, cut differently
    MISMATCH = "mismatch"  # different text
    MISSING = "missing"  # only in the gold standard
    EXTRA = "extra"  # only in the test run


class Link(NamedTuple):
    """The indexes of gold tokens and of the test tokens that correspond to them."""

    gold: range
    test: range
    kind: Kind


def find_matches(left: Sequence[str], right: Sequence[str]) -> list[Link]:
    """Link the stretches of `left` and `right` that spell the same text, in order. No string may be empty."""
    return list(_Matcher(left, right).within(range(len(left)), range(len(right)), _ANCHOR_SIZES))


class _Matcher:
    def __init__(self, left: Sequence[str], right: Sequence[str]) -> None:
        self._left, self._right = left, right

    def within(self, left: range, right: range, sizes: tuple[int, ...]) -> Iterator[Link]:
        """Match from both ends inward, and then what remains between them."""
        while match := self._equal_start(left, right) or self._at_start(left, right):
            yield match
            left, right = left[len(match.gold) :], right[len(match.test) :]
        if tail := self._equal_start(left[::-1], right[::-1]):
            left, right = left[: -len(tail.gold)], right[: -len(tail.test)]
        if len(left) * len(right) <= _SEARCH_CELLS:
            yield from self._search(left, right)
        elif sizes:
            anchors = _longest_chain(self._anchors(left, right, sizes[0]))
            # An anchor that only continues the one before it adds nothing.
            for i, j in sorted(set(anchors) - {(i + 1, j + 1) for i, j in anchors}):
                yield from self.within(range(left.start, i), range(right.start, j), sizes[1:])
                left, right = range(i, left.stop), range(j, right.stop)
            yield from self.within(left, right, sizes[1:])
        if tail:
            yield Link(tail.gold[::-1], tail.test[::-1], Kind.SAME)

    def _equal_start(self, left: range, right: range) -> Link | None:
        """Link the equal strings with which both ranges start, if there are any."""
        differences = map(ne, map(self._left.__getitem__, left), map(self._right.__getitem__, right))
        length = next(compress(count(), differences), min(len(left), len(right)))
        return Link(left[:length], right[:length], Kind.SAME) if length else None

    def _at_start(self, left: range, right: range) -> Link | None:
        """Link the fewest strings at the start of both ranges that spell the same text, if any do."""
        if not left or not right:
            return None
        ours, theirs, i, j = self._left[left[0]], self._right[right[0]], 1, 1
        while ours != theirs:
            if i + j == _MAX_PARTS:
                return None
            if i < len(left) and theirs.startswith(ours):
                ours, i = ours + self._left[left[i]], i + 1
            elif j < len(right) and ours.startswith(theirs):
                theirs, j = theirs + self._right[right[j]], j + 1
            else:
                return None
        return Link(left[:i], right[:j], Kind.SAME if i == j == 1 else Kind.RETOKENIZED)

    def _search(self, left: range, right: range) -> tuple[Link, ...]:
        """Find the matches that cover the most strings: a longest common subsequence, with multiwords."""
        best: dict[tuple[int, int], tuple[int, tuple[Link, ...]]] = defaultdict(lambda: (0, ()))
        for i, j in product(reversed(range(len(left))), reversed(range(len(right)))):
            options = [best[i + 1, j], best[i, j + 1]]
            if match := self._at_start(left[i:], right[j:]):
                ours, theirs = len(match.gold), len(match.test)
                covered, rest = best[i + ours, j + theirs]
                options.insert(0, (covered + ours + theirs, (match, *rest)))
            best[i, j] = max(options, key=lambda option: option[0])
        return best[0, 0][1]

    def _anchors(self, left: range, right: range, size: int) -> list[tuple[int, int]]:
        """Pair the first occurrence of each n-gram on the left with its first on the right, and so on."""
        places: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for j in reversed(range(right.start, right.stop - size + 1)):
            places[tuple(self._right[j : j + size])].append(j)
        return [
            (i, unused.pop())
            for i in range(left.start, left.stop - size + 1)
            if (unused := places.get(tuple(self._left[i : i + size])))
        ]


def _longest_chain(anchors: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """Keep the most anchors that rise on the right as they do on the left, by patience sorting."""
    tops: list[int] = []
    piles = []
    for _, j in anchors:
        pile = bisect_left(tops, j)
        tops[pile : pile + 1] = [j]
        piles.append(pile)
    chain: list[tuple[int, int]] = []
    for anchor, pile in zip(reversed(anchors), reversed(piles), strict=True):
        if pile == len(tops) - len(chain) - 1:
            chain.append(anchor)
    return chain[::-1]
