"""How likely a description from the corpus is, given a tag string of the analyser.

Each pair of a tag and an atom has a weight. A tag string's score for a description is the sum over their
pairs, and a softmax over the corpus's descriptions turns that into a probability. So what is learnt of
`pl` and `Number=Plur` on nouns also holds for a verb form that no unambiguous word has.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import minimize
from scipy.sparse import coo_array, csr_array

from cgstream.columnar.arrays import Ints
from pipelines.transfer.cases import LATER, PIECE, Atoms

Floats = NDArray[np.floating]

_LOOK_ALIKE = 2.0  # the prior weight of a tag and an atom with similar names
_STEPS = 20  # of L-BFGS in a round; the next round goes on from there
_MAX_KINDS = 1500  # the commonest tag strings and descriptions that are fitted, which bounds time and memory
_BATCH = 1 << 12


class Association(NamedTuple):
    """`weights` has a row for each of the `tags` and a column for each of the `atoms`.

    `known` has the atoms of each description that the softmax runs over, and `bias` its log frequency.
    """

    tags: dict[str, int]
    atoms: dict[str, int]
    weights: Floats
    known: csr_array
    bias: Floats

    def log_likelihoods(self, strings: Sequence[Atoms], descriptions: Sequence[Atoms], pairs: Ints) -> Floats:
        """For each row of `pairs`, a string's index and a description's: the log of the latter's probability.

        It is off by a term that is the same for all tag strings. Tags and atoms that were never seen weigh 0.
        """
        by_atom = _bags(strings, self.tags) @ self.weights
        totals = np.concatenate(
            [
                _softmax(by_atom[start : start + _BATCH] @ self.known.T + self.bias)[1]
                for start in range(0, len(strings), _BATCH)
            ]
        )
        atoms = _bags(descriptions, self.atoms)[pairs[:, 1]].tocoo()
        sums = np.bincount(atoms.row, by_atom[pairs[atoms.row, 0], atoms.col], len(pairs))
        return np.asarray(sums - totals[pairs[:, 0]])


class Fitter:
    """Fits an association to the same pairs again and again, as the counts of those pairs improve."""

    def __init__(
        self, strings: Sequence[Atoms], descriptions: Sequence[Atoms], pairs: Ints, *, compares_names: bool
    ) -> None:
        self._pairs = pairs
        self._shape = len(strings), len(descriptions)
        self._rows, self._columns = (_commonest(pairs[:, side]) for side in (0, 1))
        own, theirs = [strings[i] for i in self._rows], [descriptions[i] for i in self._columns]
        self._tags, self._atoms = _numbered(own), _numbered(theirs)
        self._strings, self._descriptions = _bags(own, self._tags), _bags(theirs, self._atoms)
        self._prior = np.zeros((len(self._tags), len(self._atoms)), np.float32)
        if compares_names:
            for tag, row in self._tags.items():
                self._prior[row] = [_LOOK_ALIKE * _likeness(tag, atom) for atom in self._atoms]
        self._weights = self._prior

    def fit(self, counts: ArrayLike) -> Association:
        """Maximize the likelihood of the pairs, seen `counts` times each, under a Gaussian prior."""
        table = coo_array((counts, self._pairs.T), self._shape).tocsr()[self._rows][:, self._columns]
        seen = table.toarray().astype(np.float32)
        totals, bias = seen.sum(1), np.log(seen.sum(0) + 0.1)
        observed = self._strings.T @ seen @ self._descriptions

        def loss(flat: Floats) -> tuple[float, Floats]:
            weights = flat.reshape(self._prior.shape).astype(np.float32)
            shares, log_totals = _softmax(self._strings @ weights @ self._descriptions.T + bias)
            expected = self._strings.T @ (shares * totals[:, None]) @ self._descriptions
            drift = weights - self._prior
            value = (totals * log_totals).sum(dtype=float) + (drift**2 / 2 - observed * weights).sum(
                dtype=float
            )
            return float(value), (expected - observed + drift).ravel().astype(float)

        if len(self._columns) > 1:
            options = {"maxiter": _STEPS, "maxcor": 5}
            best = minimize(
                loss, self._weights.ravel().astype(float), jac=True, method="L-BFGS-B", options=options
            )
            self._weights = best.x.reshape(self._prior.shape).astype(np.float32)
        return Association(self._tags, self._atoms, self._weights, self._descriptions, bias)


def _commonest(ids: Ints) -> Ints:
    return np.argsort(-np.bincount(ids), kind="stable")[:_MAX_KINDS]


def _numbered(bags: Iterable[Atoms]) -> dict[str, int]:
    """A number for each name. The empty name is in every bag."""
    return {name: number for number, name in enumerate(dict.fromkeys(n for bag in bags for n in ("", *bag)))}


def _bags(bags: Sequence[Atoms], numbers: dict[str, int]) -> csr_array:
    """A matrix with a row for each bag, and a 1 in the column of each of its names."""
    rows = [sorted({numbers[name] for name in ("", *bag) if name in numbers}) for bag in bags]
    columns = [column for row in rows for column in row]
    starts = np.cumsum([0, *map(len, rows)])
    return csr_array((np.ones(len(columns), np.float32), columns, starts), (len(rows), len(numbers)))


def _softmax(scores: Floats) -> tuple[Floats, Floats]:
    """Each row as shares, and the log of the sum that it was divided by."""
    top = scores.max(1, keepdims=True)
    shares = np.exp(scores - top)
    totals = shares.sum(1, keepdims=True)
    return shares / totals, (np.log(totals) + top)[:, 0]


def _likeness(tag: str, atom: str) -> float:
    """1 for `pl` and `Number=Plur`, `p3` and `Person=3`, or `pos` and `Poss=Yes`. Half for `sg`, `Sing`."""
    atom = atom.removeprefix(PIECE)
    if tag.startswith(LATER) != atom.startswith(LATER):
        return 0
    tag = tag.removeprefix(LATER).lower().rpartition("=")[2]
    feature, _, value = atom.removeprefix(LATER).lower().rpartition("=")
    value = feature if value == "yes" else value
    if not tag or not value:
        return 0
    if tag == feature[:1] + value or value.startswith(tag) or (len(value) > 1 and tag.startswith(value)):
        return 1
    return 0.5 if tag[0] == value[0] and re.match(".*".join(map(re.escape, tag)), value) else 0
