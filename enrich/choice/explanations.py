"""Why a model prefers one reading of a cohort to the next best."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import log
from typing import NamedTuple

from cgstream.tokens import Reading, Token
from enrich.choice.chooser import Chooser
from enrich.choice.clues import ANY, COUNTS, GRAMMAR, LEMMA, WORD
from enrich.choice.lattice import DECIMALS, Floats, Lattice
from enrich.choice.paths import Paths
from enrich.choice.text import Text
from enrich.choice.weights import Term

_TINY = 1e-300


class Candidate(NamedTuple):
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
    candidates: list[Candidate]
    reasons: list[Reason]


def explain(chooser: Chooser, sentences: Sequence[Sequence[Token]]) -> Iterator[Explanation]:
    """An explanation by `chooser` for each ambiguous token of `sentences`."""
    text = Text(chooser.reader, sentences, with_removed=chooser.weighs_removed)
    lattice, weights = text.lattice, chooser.weights
    shares = weights.shares(lattice) if weights else Paths(lattice).shares()
    terms = weights.terms(lattice) if weights else None
    places = ((sentence, place) for sentence in sentences for place in range(len(sentence)))
    for (sentence, place), entry in zip(places, text.entries, strict=True):
        if lattice.sizes[entry.position] == 1:
            continue
        readings: dict[int, Reading] = {}
        for reading, slot in text.slots(entry):
            readings.setdefault(slot, reading)
        slots = sorted(readings, key=lambda slot: -round(float(shares[slot]), DECIMALS))
        if terms is None:
            reasons = _of_counts(lattice, shares, *slots[:2])
        else:
            reasons = _of_weights(terms[slots[0]], terms[slots[1]], sentence, place)
        candidates = [
            Candidate(
                readings[slot], 100 * float(shares[slot]), bool(lattice.is_removed_state[lattice.state[slot]])
            )
            for slot in slots
        ]
        yield Explanation(sentence, place, candidates, sorted(reasons, key=lambda reason: -abs(reason.score)))


def _of_counts(lattice: Lattice, shares: Floats, best: int, second: int) -> list[Reason]:
    ours, theirs = (lattice.nodes[lattice.state[slot]].weight for slot in (best, second))
    alone = log(ours / theirs)
    whole = log(max(shares[best], _TINY) / max(shares[second], _TINY))
    return [Reason("the counts of this word", alone), Reason("the counts of its neighbours", whole - alone)]


def _of_weights(
    ours: Sequence[Term], theirs: Sequence[Term], sentence: Sequence[Token], place: int
) -> list[Reason]:
    """One reason for each source of evidence, such as a neighbour, named with its weightiest feature."""
    scores: defaultdict[str, defaultdict[tuple[str, str], float]] = defaultdict(lambda: defaultdict(float))
    for sign, terms in ((1, ours), (-1, theirs)):
        for term in terms:
            scores[term.place][term.trait, term.clue] += sign * term.score
    reasons = []
    for source, features in scores.items():
        total = sum(features.values())
        trait, clue = max(features, key=lambda feature: features[feature] * total)
        detail = "" if source == COUNTS else f": {clue}" if trait == ANY else f": {trait} with {clue}"
        reasons.append(Reason(_name(source, sentence, place) + detail, total))
    return reasons


def _name(source: str, sentence: Sequence[Token], place: int) -> str:
    own = {COUNTS: "the counts", GRAMMAR: "the grammar", WORD: "the wordform", LEMMA: "the lemma"}
    if source in own:
        return own[source]
    where = source.removesuffix(" agrees")
    if where[0] not in "+-":
        return f"agreement with a word {where.removeprefix('nearest ')}"
    at = place + int(where)
    word = f'"{sentence[at].form}"' if 0 <= at < len(sentence) else "the edge of the sentence"
    return f"{word} at {where}" if where == source else f"agreement with {word}"
