"""Explain why a model prefers one reading of a cohort to the next best."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import log
from typing import NamedTuple

from cgstream.tokens import Reading, Token
from enrich.choice.chooser import Chooser
from enrich.choice.features import ANY, COUNTS, GRAMMAR, LEMMA, WORD
from enrich.choice.word_by_word import Term, WordScorer, marginals
from enrich.choice.words import DECIMALS, LatticeWord

_TINY = 1e-300
_OWN_TEMPLATES = {COUNTS: "the counts", GRAMMAR: "the grammar", WORD: "the wordform", LEMMA: "the lemma"}


class RankedReading(NamedTuple):
    """A reading, its probability in percent, and whether a grammar had removed it."""

    reading: Reading
    percent: float
    is_removed: bool


class Reason(NamedTuple):
    """Some evidence, and the log of the odds that it gives the best reading over the next."""

    text: str
    score: float


class Explanation(NamedTuple):
    """The token at `place` in `sentence`, with its readings and all reasons, each from the largest down.

    The scores of the reasons add up to the log of the odds of the first candidate over the second.
    """

    sentence: Sequence[Token]
    place: int
    candidates: list[RankedReading]
    reasons: list[Reason]


def explain(chooser: Chooser, sentences: Iterable[Sequence[Token]]) -> Iterator[Explanation]:
    """Explain the choice of `chooser` for each ambiguous token of `sentences`."""
    for sentence in sentences:
        yield from _explain_sentence(chooser, sentence)


def _explain_sentence(chooser: Chooser, sentence: Sequence[Token]) -> Iterator[Explanation]:
    reader = chooser.reader
    read = [
        reader.read_token(token, is_first=place == 0, with_removed=chooser.weighs_removed)
        for place, token in enumerate(sentence)
    ]
    text = [reader.edge, *(reader.in_context(word) for word, _ in read), reader.edge]
    scorer = WordScorer(text, chooser.weights) if chooser.weights else None
    probabilities_at = scorer.probabilities if scorer else marginals(text).__getitem__
    for place, (token, (word, numbers)) in enumerate(zip(sentence, read, strict=True)):
        if len(word.factors) < 2:
            continue
        probabilities = probabilities_at(place + 1)
        ranking = sorted(range(len(probabilities)), key=lambda n: -round(probabilities[n], DECIMALS))
        best, second, *_ = ranking
        if scorer:
            reasons = _of_weights(scorer.terms(place + 1), best, second, sentence, place)
        else:
            reasons = _of_counts(word, probabilities, best, second)
        readings = token.readings + token.removed
        ranked = [
            RankedReading(readings[numbers.index(n)], 100 * probabilities[n], n >= word.kept) for n in ranking
        ]
        yield Explanation(sentence, place, ranked, sorted(reasons, key=lambda reason: -abs(reason.score)))


def _of_counts(word: LatticeWord, probabilities: Sequence[float], best: int, second: int) -> list[Reason]:
    alone = log(word.factors[best].weight / word.factors[second].weight)
    whole = log(max(probabilities[best], _TINY) / max(probabilities[second], _TINY))
    return [Reason("the counts of this word", alone), Reason("the counts of its neighbours", whole - alone)]


def _of_weights(
    terms: Iterable[Term], best: int, second: int, sentence: Sequence[Token], place: int
) -> list[Reason]:
    """Give one reason for each template, such as a neighbour, named with its weightiest feature."""
    signs = {best: 1, second: -1}
    scores: defaultdict[str, defaultdict[tuple[str, str], float]] = defaultdict(lambda: defaultdict(float))
    for number, template, label, context, score in terms:
        if number in signs:
            scores[template][label, context] += signs[number] * score
    reasons = []
    for template, features in scores.items():
        total = sum(features.values())
        label, context = max(features, key=lambda feature: features[feature] * total)
        detail = "" if template == COUNTS else f": {context}" if label == ANY else f": {label} with {context}"
        reasons.append(Reason(_describe(template, sentence, place) + detail, total))
    return reasons


def _describe(template: str, sentence: Sequence[Token], place: int) -> str:
    if template in _OWN_TEMPLATES:
        return _OWN_TEMPLATES[template]
    where = template.removesuffix(" agrees")
    if where[0] not in "+-":
        return f"agreement with a word {where.removeprefix('nearest ')}"
    at = place + int(where)
    word = f'"{sentence[at].form}"' if 0 <= at < len(sentence) else "the edge of the sentence"
    return f"{word} at {where}" if where == template else f"agreement with {word}"
