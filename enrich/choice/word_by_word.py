"""Weigh a short text in plain Python, with the results of `paths` and `extractor`.

Those work on arrays, which costs some milliseconds a call however short the text is. That is most of the wait
for a server that sends one sentence at a time. On a long text the arrays are several times as fast.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from math import exp, log
from operator import mul
from typing import TYPE_CHECKING

from enrich.choice import features
from enrich.choice.features import ANY, COUNTS, GRAMMAR, LEMMA, WORD, Names
from enrich.choice.words import LatticeWord, likeliest
from enrich.tags.context import Tag
from enrich.tags.estimate import normalized
from harvest.model.schema import EDGE

if TYPE_CHECKING:
    from enrich.choice.weights import LinearModel

_Matrix = list[list[float]]
_Labels = Sequence[tuple[int, Names]]  # the numbers of some candidates, each with its label features
# A template, label features, some context features, and their value.
Evidence = tuple[str, _Labels, Names, float]
# The number of a candidate, the three names of one of its features, and what that adds to its score.
Term = tuple[int, str, str, str, float]

_CERTAIN = [1.0]


def marginals(text: Sequence[LatticeWord]) -> list[list[float]]:
    """Run forward-backward, and return the probability of each candidate of each word."""
    return _forward_backward(len(text), _links(text))


def _links(text: Sequence[LatticeWord]) -> dict[int, _Matrix]:
    """Weigh each candidate of a word (a row) before each of the next (a column), where either has rivals."""
    return {
        at: [
            [after[tag] * before[left] * weight for tag, weight, before, _ in second.factors]
            for left, _, _, after in first.factors
        ]
        for at, (first, second) in enumerate(pairwise(text))
        if len(first.factors) > 1 or len(second.factors) > 1
    }


def _forward_backward(length: int, links: dict[int, _Matrix]) -> list[list[float]]:
    forward, backward, found = ([_CERTAIN] * length for _ in range(3))
    ambiguous = [at for at, rows in links.items() if len(rows) > 1]
    for at in ambiguous:
        columns = zip(*links[at - 1], strict=True)
        forward[at] = normalized([sum(map(mul, column, forward[at - 1])) for column in columns])
    for at in reversed(ambiguous):
        backward[at] = normalized([sum(map(mul, row, backward[at + 1])) for row in links[at]])
        found[at] = normalized(list(map(mul, forward[at], backward[at])))
    return found


class WordScorer:
    """Applies learnt weights to single words of a text, which starts and ends with a sentence's edge."""

    def __init__(self, text: Sequence[LatticeWord], weights: "LinearModel") -> None:
        self._text, self._weights = text, weights
        links = _links(text)
        self._fc = self._fc_kept = _forward_backward(len(text), links)
        if traced := [(at, word) for at, word in enumerate(text) if word.kept < len(word.candidates)]:
            for at, word in traced:
                for row in links.get(at - 1, ()):
                    row[word.kept :] = [link * features.REMOVED_SCALE for link in row[word.kept :]]
            self._fc_kept = _forward_backward(len(text), links)

    def probabilities(self, position: int) -> list[float]:
        """Compute the probability of each candidate of an ambiguous word."""
        scores, sums_for = [0.0] * len(self._text[position].candidates), self._weights.sums_for
        for template, labels, contexts, value in self._evidence(position):
            if (sums := sums_for(template, contexts)) is not None:
                for number, names in labels:
                    scores[number] += sums[names] * value
        top = max(scores)
        return normalized([exp(score - top) for score in scores])

    def terms(self, position: int) -> Iterator[Term]:
        """Yield the terms of an ambiguous word's scores. A feature may give several."""
        for template, labels, contexts, value in self._evidence(position):
            for context in contexts:
                if weights := self._weights.by_label(template, context):
                    for number, names in labels:
                        for label in names:
                            if label in weights:
                                yield number, template, label, context, weights[label] * value

    def _evidence(self, position: int) -> Iterator[Evidence]:
        word = self._text[position]
        tags = list(enumerate(factors.tag for factors in word.factors))
        labels = [(number, features.tag_features(tag)) for number, tag in tags]
        with_form = [(number, features.form_and_pos_features((word.form, pos))) for number, (pos, _) in tags]
        agreeing = [(number, features.agreement_features(tag)) for number, tag in tags]
        yield WORD, labels, features.spelling_features(word), 1
        for number in range(len(tags)):
            yield from self._of_candidate(position, number)
        for offset in features.NEIGHBOURS:
            yield from self._of_neighbour(position, offset, labels, with_form, agreeing)
        for side, template in features.NEAREST_AGREEING.items():
            for tag in self._nearest_tags(position, side):
                yield template, agreeing, features.agreement_features(tag), 1

    def _of_candidate(self, position: int, number: int) -> Iterator[Evidence]:
        word = self._text[position]
        tag = word.factors[number].tag
        for name, values in (
            (features.LOG_FC, self._fc[position]),
            (features.LOG_FE, word.estimates),
            (features.LOG_FC_KEPT, self._fc_kept[position]),
        ):
            yield COUNTS, [(number, (ANY,))], (name,), log(values[number] + features.FLOOR)
        lemma = features.lemma_features(word.candidates[number].lemma)
        yield LEMMA, [(number, features.tag_features(tag))], lemma, 1
        if number >= word.kept:
            yield GRAMMAR, [(number, features.coarse_features(tag))], features.removal_features(word), 1

    def _of_neighbour(
        self, position: int, offset: int, labels: _Labels, with_form: _Labels, agreeing: _Labels
    ) -> Iterator[Evidence]:
        next_door = position + (1 if offset > 0 else -1)
        at = next_door if self._tags[next_door][1] == EDGE else position + offset
        neighbour = self._text[at]
        template, agrees = features.NEIGHBOURS[offset], features.AGREEING_NEIGHBOURS.get(offset)
        yield template, labels, features.form_features(neighbour.form), 1
        if agrees:
            yield template, labels, features.shape_features(features.shape(neighbour)), 1
        for factors, marginal in zip(neighbour.factors, self._fc_kept[at], strict=True):
            if marginal >= features.MIN_MARGINAL:
                yield template, labels, features.tag_features(factors.tag), marginal
                if agrees:
                    yield template, with_form, features.tag_features(factors.tag), marginal
                    yield agrees, agreeing, features.agreement_features(factors.tag), marginal

    def _nearest_tags(self, position: int, side: int) -> Iterable[Tag]:
        """Find the tag of the nearest word of each part of speech on one side."""
        nearest: dict[str, Tag] = {}
        for distance in range(1, features.AGREEMENT_REACH + 1):
            pos, tags = tag = self._tags[position + side * distance]
            if tags == EDGE:
                break
            nearest.setdefault(pos, tag)
        return nearest.values()

    @cached_property
    def _tags(self) -> list[Tag]:
        """The tag of each word's likeliest candidate, by the counts and the grammar."""
        return [word.factors[likeliest(own)].tag for word, own in zip(self._text, self._fc_kept, strict=True)]
