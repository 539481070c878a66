"""<fe:>: how likely each reading of a word is, out of context, also where the corpus never had it.

The constants were chosen by cross-validation on English and Spanish training data;
see docs/reference/probabilities.md.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import sqrt
from typing import NamedTuple

from harvest.model.index import AMBIGUITY, FORM, LEMMA, SINGLE, SUFFIX, Index
from harvest.model.schema import SUFFIX_LENGTH

# How many observations it takes for each kind of evidence to weigh as much as what it backs off to.
_FORM_WEIGHT = 2.0
_CASE_WEIGHT = 2.0
_SUFFIX_WEIGHT = 16.0
_AMBIGUITY_WEIGHT = 64.0
_CAPITAL_RATE = 0.1  # for a tag string that was never seen


class State(NamedTuple):
    """A reading as the model tells it from others."""

    lemma: str
    pos: str
    tags: str


class TagTotals(NamedTuple):
    """The tokens with a tag, their distinct forms, and their capitals within sentences."""

    tokens: float = 0
    types: float = 0
    capitals: float = 0


def normalized(values: Iterable[float]) -> list[float]:
    """Values scaled to add up to 1."""
    terms = list(values)
    total = sum(terms)
    return [term / total for term in terms]


class Estimator:
    """Backs off from a form's own counts to what is known of words like it."""

    def __init__(self, index: Index) -> None:
        self._index = index
        self.single = lru_cache(maxsize=1 << 16)(self._single)
        self._by_tags = lru_cache(maxsize=1 << 14)(self._read_by_tags)
        # One cohort asks for these several times.
        self.form_counts = lru_cache(maxsize=1 << 8)(self._form_counts)
        self._lemma_count = lru_cache(maxsize=1 << 8)(self._read_lemma_count)
        self.corpus = self.single("", "")

    def _form_counts(self, form: str) -> dict[tuple[str, str], tuple[float, float]]:
        """The count and the capitals of a form, by lemma and tag string."""
        rows = self._index.rows(FORM, form)
        return {(lemma, tags): (float(count), float(capitals)) for tags, lemma, count, capitals in rows}

    def estimate(self, form: str, states: Sequence[State], is_capital: bool | None) -> list[float]:
        """The probability of each state. `is_capital` is None at the start of a sentence."""
        counts, scores = self.form_counts(form), []
        for state, prior in zip(states, self._prior(form, states), strict=True):
            count, capitals = counts.get((state.lemma, state.tags), (0, 0))
            score = count + _FORM_WEIGHT * prior
            if is_capital is not None:
                tag = self.single("t", state.tags)
                rate = (tag.capitals + _CASE_WEIGHT * _CAPITAL_RATE) / (tag.tokens + _CASE_WEIGHT)
                rate = (capitals + _CASE_WEIGHT * rate) / (count + _CASE_WEIGHT)
                score *= rate if is_capital else 1 - rate
            scores.append(score)
        return normalized(scores)

    def _prior(self, form: str, states: Sequence[State]) -> list[float]:
        """What the lemmas, the tag strings, the suffix and the ambiguity class say."""
        endings = self._by_tags(SUFFIX, form[-SUFFIX_LENGTH:])
        ending_share = sum(endings.values()) / max(self.corpus.types, 1)
        scores = []
        for lemma, pos, tags in states:
            types = self.single("t", tags).types
            score = (types + 1) * (self._lemma_count(lemma, pos) + 1) / sqrt(self.single("p", pos).types + 1)
            scores.append(
                score * (endings.get(tags, 0) + _SUFFIX_WEIGHT) / (ending_share * types + _SUFFIX_WEIGHT)
            )
        alike = self._by_tags(AMBIGUITY, "|".join(sorted({state.tags for state in states})))
        return normalized(
            alike.get(state.tags, 0) + _AMBIGUITY_WEIGHT * score
            for state, score in zip(states, normalized(scores), strict=True)
        )

    def _read_lemma_count(self, lemma: str, pos: str) -> float:
        rows = self._index.rows(LEMMA, lemma)
        return next((float(value) for its_pos, name, value in rows if (its_pos, name) == (pos, "b")), 0)

    def _single(self, level: str, value: str) -> TagTotals:
        rows = self._index.rows(SINGLE, f"{level}\t{value}")
        return TagTotals(*map(float, rows[0])) if rows else TagTotals()

    def _read_by_tags(self, kind: str, key: str) -> dict[str, float]:
        return {tags: float(value) for tags, value in self._index.rows(kind, key)}
