"""Learn how two tagsets correspond, from cohorts of which it is not known which reading is right.

The cohorts that are unambiguous, or that the grammar resolves, give a first estimate. Rounds of
expectation-maximization then take in the rest. The constants were chosen on the train parts of the English,
Spanish and Russian gold standards, with `python -m benchmarks.transfer --train`.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from cgstream.columnar.arrays import Ints
from pipelines.transfer.association import Association, Fitter, Floats
from pipelines.transfer.cases import Case, Views, atoms_of

Key = TypeVar("Key", bound=Hashable)

_ROUNDS = 4
# The views overlap, so all but the tags count for less.
_VIEW_WEIGHTS = {"tags": 1.0, "details": 0.5, "function": 0.5, "before": 0.5, "after": 0.5}
_SAME_LEMMA = 2.0
_KEPT_BY_GRAMMAR = 1.0
# A form seen n times with the same tags counts as n ** 0.2 cases. Otherwise a frequent word would prove
# whatever reading it started with, by teaching the learner that this reading means its tags.
_DAMPING = 0.8
_FREQUENCY_WEIGHT = 0.6


class Correspondence(NamedTuple):
    """An association for each view. `by_string` and `by_form` have the damped counts of the tag strings."""

    associations: list[Association]
    by_string: dict[str, float]
    by_form: dict[tuple[str, str], float]

    def scores(self, cases: Sequence[Case]) -> list[list[float]]:
        """The probability of each option of each case."""
        if not cases:
            return []
        options = _Options(cases)
        shares = options.normalized(options.scores(self)).tolist()
        starts = options.starts.tolist()
        return [shares[start : start + len(case.options)] for start, case in zip(starts, cases, strict=True)]


def learn(cases: Sequence[Case]) -> Correspondence:
    """The correspondence that best explains some cases, of which there must be at least one."""
    # With threads, BLAS would be slower on sums this small, and would round them by the number of cores.
    with threadpool_limits(1):
        return _learn(cases)


def _learn(cases: Sequence[Case]) -> Correspondence:
    options = _Options(cases)
    fitters = [
        Fitter(options.strings, view.descriptions, view.pairs, compares_names=name == "tags")
        for name, view in zip(Views._fields, options.views, strict=True)
    ]
    repeats = Counter((case.form, case.tags) for case in cases)
    damping = np.array([repeats[case.form, case.tags] for case in cases], float)[options.case] ** -_DAMPING
    is_resolved = np.add.reduceat(options.kept, options.starts) == 1
    shares = options.kept * is_resolved[options.case]
    for _ in range(_ROUNDS):
        counts = shares * damping
        correspondence = Correspondence(
            [
                fitter.fit(np.bincount(view.pair, counts))
                for fitter, view in zip(fitters, options.views, strict=True)
            ],
            dict(zip(options.tags, np.bincount(options.string, counts).tolist(), strict=True)),
            dict(zip(options.uses, np.bincount(options.use, counts).tolist(), strict=True)),
        )
        shares = options.normalized(options.scores(correspondence))
    return correspondence


class _View(NamedTuple):
    """The distinct `pairs` of a tag string and one of the `descriptions`, and each option's `pair`."""

    descriptions: list[tuple[str, ...]]
    pairs: Ints
    pair: Ints


class _Options:
    """Arrays with a row for each option of each case. For `the` (det) and `saw` (n, vblex):

    case    [0 1 1]
    starts  [0 1]      each case's first row
    string  [0 1 2]    indexes of `tags`
    use     [0 1 2]    indexes of `uses`, the pairs of a form and a tag string
    """

    def __init__(self, cases: Sequence[Case]) -> None:
        sizes = np.array([len(case.options) for case in cases])
        self.case, self.starts = np.repeat(np.arange(len(cases)), sizes), np.cumsum(sizes) - sizes
        self.uses, self.use = _encode((case.form, option.tags) for case in cases for option in case.options)
        self.tags, strings = _encode(tags for _, tags in self.uses)
        self.string = strings[self.use]
        self.strings = list(map(atoms_of, self.tags))
        self.kept = np.array([is_kept for case in cases for is_kept in case.kept], float)
        self._has_lemma = np.array([option.lemma == case.lemma for case in cases for option in case.options])
        self.views = [self._view(column) for column in zip(*(case.views for case in cases), strict=True)]

    def _view(self, column: Iterable[tuple[str, ...]]) -> _View:
        descriptions, ids = _encode(column)
        codes, pair = np.unique(self.string * len(descriptions) + ids[self.case], return_inverse=True)
        return _View(descriptions, np.column_stack(np.divmod(codes, len(descriptions))), pair)

    def scores(self, correspondence: Correspondence) -> Floats:
        """The log of each option's probability, but for a term that is the same within a case."""
        by_string, by_form = correspondence.by_string, correspondence.by_form
        elsewhere = np.array([by_string.get(use[1], 0) - by_form.get(use, 0) for use in self.uses])
        scores = _FREQUENCY_WEIGHT * np.log(elsewhere.clip(0) + 0.5)[self.use]
        scores += _SAME_LEMMA * self._has_lemma + _KEPT_BY_GRAMMAR * self.kept
        for name, view, association in zip(
            Views._fields, self.views, correspondence.associations, strict=True
        ):
            likelihoods = association.log_likelihoods(self.strings, view.descriptions, view.pairs)
            scores += _VIEW_WEIGHTS[name] * likelihoods[view.pair]
        return np.asarray(scores)

    def normalized(self, scores: Floats) -> Floats:
        powers = np.exp(scores - np.maximum.reduceat(scores, self.starts)[self.case])
        return np.asarray(powers / np.add.reduceat(powers, self.starts)[self.case])


def _encode(items: Iterable[Key]) -> tuple[list[Key], Ints]:
    """The distinct items in the order in which they come, and each item's index among them."""
    numbers: dict[Key, int] = {}
    ids = np.array([numbers.setdefault(item, len(numbers)) for item in items])
    return list(numbers), ids
