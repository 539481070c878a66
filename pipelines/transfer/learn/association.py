"""How likely a description from the corpus is, given a tag string of the analyser.

Each pair of a tag of the analyser and a feature of the corpus has a weight. A tag string's score for a
description is the sum over their pairs, and a softmax over the corpus's descriptions turns that into a
probability. So what is learnt of `pl` and `Number=Plur` on nouns also holds for a verb form that no
unambiguous word has.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import minimize
from scipy.sparse import coo_array, csr_array

from cgstream.columnar.arrays import Ints
from pipelines.transfer.learn.candidates import LATER, PIECE

Floats = NDArray[np.floating]
Bag = tuple[str, ...]  # the single tags of a tag string, or the features of a description

_LOOK_ALIKE = 2.0  # the prior weight of a tag and a feature with similar names
_STEPS = 20  # of L-BFGS in a round; the next round goes on from there
_MAX_KINDS = 1500  # the commonest tag strings and descriptions that are fitted, which bounds time and memory
_BATCH = 1 << 12


class TagPairs(NamedTuple):
    """Pairs of one of the analyser's tag `strings` and one of the corpus's `descriptions`, as two indexes."""

    strings: Sequence[Bag]
    descriptions: Sequence[Bag]
    string: Ints
    description: Ints


class Association(NamedTuple):
    """`weights` has a row for each of the `tags` and a column for each of the `features`.

    `known` has the features of each description that the softmax runs over, and `bias` its log frequency.
    """

    tags: dict[str, int]
    features: dict[str, int]
    weights: Floats
    known: csr_array
    bias: Floats

    def log_likelihoods(self, pairs: TagPairs) -> Floats:
        """Compute, for each pair, the log of the description's probability given the tag string.

        It is off by a term that is the same for all tag strings. What was never seen weighs 0.
        """
        strings, descriptions, string, description = pairs
        by_feature = _bags(strings, self.tags) @ self.weights
        totals = np.concatenate(
            [
                _softmax(by_feature[start : start + _BATCH] @ self.known.T + self.bias)[1]
                for start in range(0, len(strings), _BATCH)
            ]
        )
        features = _bags(descriptions, self.features)[description].tocoo()
        sums = np.bincount(features.row, by_feature[string[features.row], features.col], len(string))
        return np.asarray(sums - totals[string])


class Fitter:
    """Fits an association to the same pairs again and again, as the counts of those pairs improve."""

    def __init__(self, pairs: TagPairs, *, compares_names: bool) -> None:
        strings, descriptions, *self._pairs = pairs
        self._shape = len(strings), len(descriptions)
        self._rows, self._columns = map(_commonest, self._pairs)
        own, theirs = [strings[i] for i in self._rows], [descriptions[i] for i in self._columns]
        self._tags, self._features = _numbered(own), _numbered(theirs)
        self._strings, self._descriptions = _bags(own, self._tags), _bags(theirs, self._features)
        self._prior = np.zeros((len(self._tags), len(self._features)), np.float32)
        if compares_names:
            for tag, row in self._tags.items():
                self._prior[row] = [_LOOK_ALIKE * _likeness(tag, feature) for feature in self._features]
        self._weights = self._prior

    def fit(self, counts: ArrayLike) -> Association:
        """Maximize the likelihood of the pairs, seen `counts` times each, under a Gaussian prior."""
        table = coo_array((counts, self._pairs), self._shape).tocsr()[self._rows][:, self._columns]
        seen = table.toarray().astype(np.float32)
        totals, bias = seen.sum(1), np.log(seen.sum(0) + 0.1)
        observed = self._strings.T @ seen @ self._descriptions

        def loss(flat: Floats) -> tuple[float, Floats]:
            weights = flat.reshape(self._prior.shape).astype(np.float32)
            probabilities, log_totals = _softmax(self._strings @ weights @ self._descriptions.T + bias)
            expected = self._strings.T @ (probabilities * totals[:, None]) @ self._descriptions
            drift = weights - self._prior
            misfit = (totals * log_totals).sum(dtype=float) - (observed * weights).sum(dtype=float)
            value = misfit + (drift**2).sum(dtype=float) / 2
            return float(value), (expected - observed + drift).ravel().astype(float)

        if len(self._columns) > 1:
            options = {"maxiter": _STEPS, "maxcor": 5}
            best = minimize(
                loss, self._weights.ravel().astype(float), jac=True, method="L-BFGS-B", options=options
            )
            self._weights = best.x.reshape(self._prior.shape).astype(np.float32)
        return Association(self._tags, self._features, self._weights, self._descriptions, bias)


def _commonest(ids: Ints) -> Ints:
    return np.argsort(-np.bincount(ids), kind="stable")[:_MAX_KINDS]


def _numbered(bags: Iterable[Bag]) -> dict[str, int]:
    """Number the names in some bags. The empty name is in every bag."""
    return {name: number for number, name in enumerate(dict.fromkeys(n for bag in bags for n in ("", *bag)))}


def _bags(bags: Sequence[Bag], numbers: dict[str, int]) -> csr_array:
    """Make a matrix with a row for each bag, and a 1 in the column of each of its names."""
    rows = [sorted({numbers[name] for name in ("", *bag) if name in numbers}) for bag in bags]
    columns = [column for row in rows for column in row]
    starts = np.cumsum([0, *map(len, rows)])
    return csr_array((np.ones(len(columns), np.float32), columns, starts), (len(rows), len(numbers)))


def _softmax(scores: Floats) -> tuple[Floats, Floats]:
    """Turn each row into probabilities, and give the log of the sum that it was divided by."""
    top = scores.max(1, keepdims=True)
    probabilities = np.exp(scores - top)
    totals = probabilities.sum(1, keepdims=True)
    return probabilities / totals, (np.log(totals) + top)[:, 0]


def _likeness(tag: str, feature: str) -> float:
    """Rate how alike two names are.

    It is 1 for `pl` and `Number=Plur`, `p3` and `Person=3`, or `pos` and `Poss=Yes`.
    It is 0.5 for `sg` and `Sing`.
    """
    feature = feature.removeprefix(PIECE)
    if tag.startswith(LATER) != feature.startswith(LATER):
        return 0
    tag = tag.removeprefix(LATER).lower().rpartition("=")[2]
    name, _, value = feature.removeprefix(LATER).lower().rpartition("=")
    value = name if value == "yes" else value
    if not tag or not value:
        return 0
    if tag == name[:1] + value or value.startswith(tag) or (len(value) > 1 and tag.startswith(value)):
        return 1
    return 0.5 if tag[0] == value[0] and re.match(".*".join(map(re.escape, tag)), value) else 0
