"""Compare dependency heads through an alignment, so that renumbered tokens still agree."""

from collections.abc import Iterable, Sequence
from itertools import product

from cgeval.levels import Answers, Judgement, Level, judge
from cgeval.matching import Kind
from cgeval.streaming.passages import Passage

# A link's number and, if its tokens pair off, a token's place in it. Corresponding tokens have the same.
Position = tuple[int, int]

_ROOT = (-1, 0)


class Heads:
    """The heads of a passage's tokens. `spans` are its side of each link, with the link's kind."""

    def __init__(self, passage: Passage, spans: Iterable[tuple[range, Kind]]) -> None:
        self._positions: list[Position] = []
        self._multiwords: dict[int, range] = {}
        for number, (span, kind) in enumerate(spans):
            self._positions += [(number, place if kind is Kind.SAME else 0) for place in range(len(span))]
            if kind is Kind.RETOKENIZED and len(span) > 1:
                self._multiwords |= dict.fromkeys(span, span)
        self._heads: list[Answers] = []
        for sentence in passage.sentences:
            by_id: dict[int | None, Position] = {
                token.id: self._positions[index] for index, token in enumerate(sentence, len(self._heads))
            }
            by_id[0] = _ROOT
            self._heads += [{by_id[t.head]: str(t.head)} if t.head in by_id else {} for t in sentence]

    def of(self, index: int | None) -> Answers:
        """Return a token's head. Part of a split multiword gets the heads that the whole has outside it."""
        if index not in self._multiwords:
            return {} if index is None else self._heads[index]
        heads = (head for part in self._multiwords[index] for head in self._heads[part].items())
        return {position: shown for position, shown in heads if position != self._positions[index]}


def judge_heads(gold: Answers, test: Answers, functions: Judgement) -> dict[Level, Judgement]:
    """Compare the heads alone, and the heads together with their functions."""
    return {
        Level.ATTACHMENT: judge(gold, test),
        Level.LABELLED: judge(_labelled(gold, functions.gold), _labelled(test, functions.test)),
    }


def _labelled(heads: Answers, functions: Sequence[str]) -> Answers:
    return {(head, function): heads[head] for head, function in product(heads, functions or [""])}
