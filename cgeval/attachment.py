"""Compare dependency heads through an alignment, so that renumbered tokens still agree."""

from collections.abc import Sequence
from itertools import product

from cgeval.levels import Answers, Judgement, Level, judge
from cgstream.reading import Document

_ROOT = -1


class Heads:
    """One side's heads, each named by the link that holds it. `spans` are that side of all the links."""

    def __init__(self, document: Document, spans: Sequence[range]) -> None:
        self._link_of = [number for number, span in enumerate(spans) for _ in span]
        self._heads: list[tuple[int, str] | None] = []
        for sentence in document.sentences:
            links: dict[int | None, int] = {
                token.id: self._link_of[index] for index, token in enumerate(sentence, len(self._heads))
            }
            links[0] = _ROOT
            self._heads += [(links[t.head], str(t.head)) if t.head in links else None for t in sentence]

    def of(self, span: range) -> Answers:
        """The head of a token, or the heads that the parts of a multiword have outside it."""
        heads = (head for index in span if (head := self._heads[index]))
        return {link: shown for link, shown in heads if len(span) == 1 or link != self._link_of[span.start]}


def judge_heads(gold: Answers, test: Answers, functions: Judgement) -> dict[Level, Judgement]:
    """Unlabelled and labelled attachment."""
    return {
        Level.ATTACHMENT: judge(gold, test),
        Level.LABELLED: judge(_labelled(gold, functions.gold), _labelled(test, functions.test)),
    }


def _labelled(heads: Answers, functions: Sequence[str]) -> Answers:
    return {(head, function): heads[head] for head, function in product(heads, functions or [""])}
