"""Estimate <fe:>: how likely each reading is out of context, also where the corpus never had it.

The constants were chosen by cross-validation on English and Spanish training data;
see docs/reference/probabilities.md.
"""

from collections.abc import Sequence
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


class Candidate(NamedTuple):
    """A reading as the model tells it from others."""

    lemma: str
    pos: str
    tags: str


class TagTotals(NamedTuple):
    """The tokens with a tag, their distinct forms, and their capitals within sentences."""

    tokens: float = 0
    types: float = 0
    capitals: float = 0


class _Rival(NamedTuple):
    """What a tag string has for it among certain others, whatever the word."""

    types: float
    pos_size: float  # the root of the number of forms with its part of speech
    capital_rate: float
    wins: float  # in words with just these tag strings


def normalized(values: Sequence[float]) -> list[float]:
    """Scale values so that they add up to 1."""
    total = sum(values)
    return [value / total for value in values]


class Estimator:
    """Backs off from a form's own counts to what is known of words like it."""

    def __init__(self, index: Index) -> None:
        self._index = index
        self.single = lru_cache(maxsize=1 << 16)(self._single)
        self._by_tags = lru_cache(maxsize=1 << 14)(self._read_by_tags)
        self._rivals = lru_cache(maxsize=1 << 12)(self._read_rivals)
        self._lemma_counts = lru_cache(maxsize=1 << 14)(self._read_lemma_counts)
        # One cohort asks for these several times.
        self.form_counts = lru_cache(maxsize=1 << 8)(self._form_counts)
        self.corpus = self.single("", "")

    def _form_counts(self, form: str) -> dict[tuple[str, str], tuple[float, float]]:
        """Look up how often a form occurs, and how often with a capital, by lemma and tag string."""
        rows = self._index.rows(FORM, form)
        return {(lemma, tags): (float(count), float(capitals)) for tags, lemma, count, capitals in rows}

    def estimate(self, form: str, candidates: Sequence[Candidate], is_capital: bool | None) -> list[float]:
        """Estimate the probability of each candidate. `is_capital` is None at the start of a sentence."""
        counts, scores = self.form_counts(form), []
        rivals = self._rivals(*[candidate[1:] for candidate in candidates])
        for (lemma, _, tags), rival, prior in zip(
            candidates, rivals, self._prior(form, candidates, rivals), strict=True
        ):
            count, capitals = counts.get((lemma, tags), (0, 0))
            score = count + _FORM_WEIGHT * prior
            if is_capital is not None:
                rate = (capitals + _CASE_WEIGHT * rival.capital_rate) / (count + _CASE_WEIGHT)
                score *= rate if is_capital else 1 - rate
            scores.append(score)
        return normalized(scores)

    def _prior(self, form: str, candidates: Sequence[Candidate], rivals: Sequence[_Rival]) -> list[float]:
        """Estimate without the form's own counts: by lemma, tag string, suffix and ambiguity class."""
        endings = self._by_tags(SUFFIX, form[-SUFFIX_LENGTH:])
        ending_share = sum(endings.values()) / max(self.corpus.types, 1)
        scores = []
        for (lemma, pos, tags), (types, pos_size, _, _) in zip(candidates, rivals, strict=True):
            score = (types + 1) * (self._lemma_counts(lemma).get(pos, 0) + 1) / pos_size
            scores.append(
                score * (endings.get(tags, 0) + _SUFFIX_WEIGHT) / (ending_share * types + _SUFFIX_WEIGHT)
            )
        shares = zip(rivals, normalized(scores), strict=True)
        return normalized([rival.wins + _AMBIGUITY_WEIGHT * share for rival, share in shares])

    def _read_rivals(self, *offered: tuple[str, str]) -> list[_Rival]:
        alike = self._by_tags(AMBIGUITY, "|".join(sorted({tags for _, tags in offered})))
        rivals = []
        for pos, tags in offered:
            tag = self.single("t", tags)
            rate = (tag.capitals + _CASE_WEIGHT * _CAPITAL_RATE) / (tag.tokens + _CASE_WEIGHT)
            rivals.append(_Rival(tag.types, sqrt(self.single("p", pos).types + 1), rate, alike.get(tags, 0)))
        return rivals

    def _read_lemma_counts(self, lemma: str) -> dict[str, float]:
        return {pos: float(value) for pos, name, value in self._index.rows(LEMMA, lemma) if name == "b"}

    def _single(self, level: str, value: str) -> TagTotals:
        rows = self._index.rows(SINGLE, f"{level}\t{value}")
        return TagTotals(*map(float, rows[0])) if rows else TagTotals()

    def _read_by_tags(self, kind: str, key: str) -> dict[str, float]:
        return {tags: float(value) for tags, value in self._index.rows(kind, key)}
