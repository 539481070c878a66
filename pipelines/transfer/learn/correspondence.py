"""Learn how two tagsets correspond, from cohorts of which it is not known which reading is right.

The cohorts that are unambiguous, or that the grammar resolves, give a first estimate. Rounds of
expectation-maximization then take in the rest. The constants were chosen on the train parts of the English,
Spanish and Russian gold standards, with `python -m benchmarks.tagging.transfer --train`.
"""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from threadpoolctl import threadpool_limits

from cgstream.columnar.arrays import Floats, Groups, Ints, Labels, Mask, renumber
from pipelines.transfer.columns import join_labels
from pipelines.transfer.learn.association import Association, Fitter, TagPairs
from pipelines.transfer.learn.candidates import Candidates, Views, split_tags

_ROUNDS = 4
# The views overlap, so all but the tags count for less.
_VIEW_WEIGHTS = {"tags": 1.0, "details": 0.5, "function": 0.5, "before": 0.5, "after": 0.5}
_SAME_LEMMA = 2.0
_KEPT_BY_GRAMMAR = 1.0
# A form seen n times with the same tags counts as n ** 0.2 cohorts. Otherwise a frequent word would prove
# whatever reading it started with, by teaching the learner that this reading means its tags.
_DAMPING = 0.8
_FREQUENCY_WEIGHT = 0.6


class _Counts(NamedTuple):
    """A count for each of some strings."""

    names: pa.Array
    counts: Floats

    def look_up(self, column: Labels) -> Floats:
        """Return the count of each row's string, or 0."""
        places = pc.index_in(column.names, value_set=self.names).fill_null(len(self.names)).to_numpy()
        return np.asarray(np.append(self.counts, 0)[places][column.ids])


class _Verdicts(NamedTuple):
    """For each of `_kinds`: how often the grammar judged such a candidate, and how often it kept it."""

    judged: list[_Counts]
    kept: list[_Counts]

    @classmethod
    def of(cls, candidates: Candidates) -> "_Verdicts":
        _, group = candidates.groups()
        has_rival = np.bincount(group)[group] > 1
        kinds = _kinds(candidates)
        judged = [_sum(kind, has_rival) for kind in kinds]
        return cls(judged, [_sum(kind, has_rival & candidates.is_kept) for kind in kinds])

    def chances(self, candidates: Candidates) -> Floats:
        """Estimate the chance that the grammar would keep each candidate, backing off to the coarser kind."""
        chance = np.ones(len(candidates.cohort))
        for kind, judged, kept in zip(_kinds(candidates), self.judged, self.kept, strict=True):
            chance = (kept.look_up(kind) + chance) / (judged.look_up(kind) + 1)
        return chance


def _kinds(candidates: Candidates) -> tuple[Labels, Labels]:
    """Name each candidate by its tags on both sides, and then by its wordform and lemma too."""
    coarse = join_labels(candidates.tags, candidates.views.tags, separator="\t")
    return coarse, join_labels(coarse, candidates.form, candidates.lemma, separator="\t")


class Correspondence(NamedTuple):
    """An association for each view, and the damped counts of the tag strings: in all, and for each form."""

    associations: list[Association]
    by_tags: _Counts
    by_form_and_tags: _Counts
    verdicts: _Verdicts

    def probabilities(self, candidates: Candidates) -> Floats:
        """Compute the probability of each candidate within its cohort. The grammar need not have seen it."""
        if not len(candidates.cohort):
            return np.zeros(0)
        return _Evidence(candidates).probabilities(self, self.verdicts.chances(candidates))


def learn_correspondence(candidates: Candidates) -> Correspondence:
    """Find the correspondence that best explains some candidates, of which there must be at least one."""
    evidence, verdicts = _Evidence(candidates), _Verdicts.of(candidates)
    fitters = [
        Fitter(pairs, compares_names=name == "tags")
        for name, (pairs, _) in zip(Views._fields, evidence.views, strict=True)
    ]
    repeats = Groups(
        {"form": candidates.form.at(evidence.starts), "tags": candidates.views.tags.at(evidence.starts)}
    )
    damping = repeats.spread(repeats.sum())[evidence.group] ** -_DAMPING
    is_resolved = np.bincount(evidence.group, candidates.is_kept) == 1
    probabilities = candidates.is_kept * is_resolved[evidence.group]
    # With threads, BLAS would be slower on sums this small, and would round them by the number of cores.
    with threadpool_limits(1):
        for _ in range(_ROUNDS):
            counts = probabilities * damping
            associations = [
                fitter.fit(np.bincount(pair, counts))
                for fitter, (_, pair) in zip(fitters, evidence.views, strict=True)
            ]
            correspondence = Correspondence(
                associations, _sum(candidates.tags, counts), _sum(evidence.form_and_tags, counts), verdicts
            )
            probabilities = evidence.probabilities(correspondence, candidates.is_kept)
    return correspondence


def _sum(column: Labels, values: Floats | Mask) -> _Counts:
    return _Counts(column.names, np.bincount(column.ids, values, len(column.names)).astype(float))


class _Evidence:
    """Candidates, prepared to be scored again and again."""

    def __init__(self, candidates: Candidates) -> None:
        self._candidates = candidates
        self.starts, self.group = candidates.groups()
        self.form_and_tags = join_labels(candidates.form, candidates.tags, separator="\t")
        self.views = [_distinct_pairs(candidates.tags, view) for view in candidates.views]

    def probabilities(self, correspondence: Correspondence, kept: Floats | Mask) -> Floats:
        candidates = self._candidates
        among_all_forms = correspondence.by_tags.look_up(candidates.tags)
        among_other_forms = among_all_forms - correspondence.by_form_and_tags.look_up(self.form_and_tags)
        scores = _FREQUENCY_WEIGHT * np.log(among_other_forms.clip(0) + 0.5)
        scores += _SAME_LEMMA * candidates.has_lemma + _KEPT_BY_GRAMMAR * kept
        for name, (pairs, pair), association in zip(
            Views._fields, self.views, correspondence.associations, strict=True
        ):
            scores += _VIEW_WEIGHTS[name] * association.log_likelihoods(pairs)[pair]
        powers = np.exp(scores - np.maximum.reduceat(scores, self.starts)[self.group])
        return np.asarray(powers / np.add.reduceat(powers, self.starts)[self.group])


def _distinct_pairs(tags: Labels, view: Labels) -> tuple[TagPairs, Ints]:
    """List the distinct pairs of a tag string and a description, and the index of each candidate's pair."""
    width = len(view.names)
    pair, codes = renumber(tags.ids.astype(np.int64) * width + view.ids, len(tags.names) * width)
    strings, descriptions = (list(map(split_tags, column.names.to_pylist())) for column in (tags, view))
    return TagPairs(strings, descriptions, *np.divmod(codes, width)), pair
