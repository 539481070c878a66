"""Align the tokens of a test run with those of a gold standard."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain

from cgeval.matching import Kind, Link, find_matches
from cgstream.folding import fold
from cgstream.tokens import Token

MARKUP = "\0"  # starts the spelling of a meta line; no reader lets it into a form

_SEPARATORS = re.compile(r"[ =_]")


def spelling(text: str) -> str:
    """Return a form or lemma without the case and the separators in which annotations differ."""
    folded = fold(text)
    return folded if folded.isalnum() else _SEPARATORS.sub("", folded) or folded


def align(gold: Sequence[str], test: Sequence[str]) -> list[Link]:
    """Link two lists of spellings, in close to linear time. In order, the links cover each list once."""
    return list(_with_gaps(find_matches(gold, test), len(gold), len(test)))


def align_with_markup(gold: Sequence[str], test: Sequence[str]) -> list[Link]:
    """Align spellings that have meta lines among them. Those guide the alignment, but have no index."""
    # How many tokens precede each item: for `<s>`, `a`, `b`, `</s>` and the end, 0 0 1 2 2.
    ours, theirs = ([0, *accumulate(not item.startswith(MARKUP) for item in side)] for side in (gold, test))
    matches = (
        Link(range(ours[left.start], ours[left.stop]), range(theirs[right.start], theirs[right.stop]), kind)
        for left, right, kind in find_matches(gold, test)
    )
    return list(_with_gaps((match for match in matches if match.gold), ours[-1], theirs[-1]))


def partners(links: Iterable[Link]) -> list[int | None]:
    """List for each gold token the index of the same test token, or None where the two texts differ."""
    indexes: list[int | None] = []
    for link in links:
        indexes += link.test if link.kind is Kind.SAME else [None] * len(link.gold)
    return indexes


def counterpart_indexes(gold: Sequence[Token], test: Sequence[Token]) -> Sequence[int | None]:
    """Align two lists of tokens, and return the `partners` of the first."""
    if [token.form for token in gold] == [token.form for token in test]:
        return range(len(test))
    return partners(align([spelling(token.form) for token in gold], [spelling(token.form) for token in test]))


def counterparts(gold: Sequence[Token], test: Sequence[Token]) -> list[Token | None]:
    """List for each gold token the test token that is the same word, or None where the two texts differ."""
    return [None if index is None else test[index] for index in counterpart_indexes(gold, test)]


def _with_gaps(matches: Iterable[Link], gold_length: int, test_length: int) -> Iterator[Link]:
    """Yield the matches, and a link for each gap that they leave."""
    end = Link(range(gold_length, gold_length), range(test_length, test_length), Kind.SAME)
    i = j = 0
    for match in chain(matches, [end]):
        lost, added = range(i, match.gold.start), range(j, match.test.start)
        if lost or added:
            yield Link(lost, added, Kind.MISMATCH if lost and added else Kind.MISSING if lost else Kind.EXTRA)
        if match.gold:
            yield match
        i, j = match.gold.stop, match.test.stop
