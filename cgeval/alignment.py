"""Align the tokens of a test run with those of a gold standard."""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from itertools import accumulate, chain
from typing import NamedTuple

from cgeval.matching import Match, find_matches
from cgstream.folding import fold
from cgstream.formats.notation import BLANK
from cgstream.reading import Document
from cgstream.tokens import Token

_SEPARATORS = re.compile(r"[ =_]")
_META_LINE = re.compile(r'^[ \t\ufeff]*((?:<(?!STREAMCMD)|#)\S*.*|"</?s>".*)', re.MULTILINE)
_META = "\0"  # starts the spelling of a meta line; no reader lets it into a form


class Kind(StrEnum):
    """How the two sides of a link relate."""

    SAME = "same"  # one token each, alike but for case and separators
    RETOKENIZED = "retokenized"  # the same text, cut differently
    MISMATCH = "mismatch"  # different text
    MISSING = "missing"  # only in the gold standard
    EXTRA = "extra"  # only in the test run


class Link(NamedTuple):
    """Indexes of gold and test tokens that correspond. In order, links cover both lists exactly once."""

    gold: range
    test: range
    kind: Kind


def align(gold: Sequence[Token], test: Sequence[Token]) -> list[Link]:
    """Link two token lists by their wordforms, in close to linear time."""
    matches = find_matches([spelling(t.form) for t in gold], [spelling(t.form) for t in test])
    return list(_links(matches, len(gold), len(test)))


def counterparts(gold: Sequence[Token], test: Sequence[Token]) -> list[Token | None]:
    """For each gold token, the test token that is the same word; None where the two texts differ."""
    if [token.form for token in gold] == [token.form for token in test]:
        return list(test)
    return [
        test[link.test.start] if link.kind is Kind.SAME else None
        for link in align(gold, test)
        for _ in link.gold
    ]


def align_with_meta_lines(gold: Document, test: Document) -> list[Link]:
    """Link the tokens of two documents, guided by the sentence ids and other markup that they share."""
    sides = [list(_spellings_with_meta_lines(document)) for document in (gold, test)]
    # How many tokens precede each item: for `<s>`, `a`, `b`, `</s>` and the end, 0 0 1 2 2.
    ours, theirs = ([0, *accumulate(not item.startswith(_META) for item in side)] for side in sides)
    matches = (
        (range(ours[left.start], ours[left.stop]), range(theirs[right.start], theirs[right.stop]))
        for left, right in find_matches(*sides)
    )
    return list(_links((match for match in matches if match[0]), ours[-1], theirs[-1]))


def spelling(text: str) -> str:
    """A form or lemma without the case and the separators in which annotations differ."""
    folded = fold(text)
    return folded if folded.isalnum() else _SEPARATORS.sub("", folded) or folded


def _spellings_with_meta_lines(document: Document) -> Iterator[str]:
    for text, _, unit in document.pieces:
        if unit.token:
            yield spelling(unit.token.form)
            text = text.partition("\n")[2]
        for line in _META_LINE.findall(text):
            yield _META + line.strip(BLANK) + _META


def _links(matches: Iterable[Match], gold_length: int, test_length: int) -> Iterator[Link]:
    """The matches, and the gaps that they leave."""
    end = (range(gold_length, gold_length), range(test_length, test_length))
    i = j = 0
    for gold, test in chain(matches, [end]):
        lost, added = range(i, gold.start), range(j, test.start)
        if lost or added:
            yield Link(lost, added, Kind.MISMATCH if lost and added else Kind.MISSING if lost else Kind.EXTRA)
        if gold:
            yield Link(gold, test, Kind.SAME if len(gold) == len(test) == 1 else Kind.RETOKENIZED)
        i, j = gold.stop, test.stop
