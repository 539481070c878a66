"""Fit the weights: a conditional logit over each cohort's readings, with a normal prior, by L-BFGS."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy.optimize import minimize

from enrich.choice.features import ANY, COUNTS, GRAMMAR, LOG_FC, LOG_FC_KEPT, REMOVED
from enrich.choice.lattice import Floats
from enrich.choice.weights import Weights
from pipelines.training.design_matrix import DesignMatrix
from pipelines.training.examples import TrainingExample

Feature = tuple[str, str, str]  # a template, a label feature and a context feature

_NAME_COLUMNS = ["place", "trait", "clue"]
_SCHEMA = pa.schema([*((name, pa.string()) for name in _NAME_COLUMNS), ("weight", pa.float64())])
_DECIMALS = 3
_OPTIONS = {"maxiter": 200, "maxcor": 5, "ftol": 1e-6}


@dataclass(frozen=True)
class Prior:
    """A normal prior on the weights.

    Attributes:
        std: The standard deviation of a weight, around a mean of 0.
        template_stds: Other deviations, for the weights of some templates.
        beliefs: A mean and a deviation for single features.
        min_uses: A feature of fewer rows is left out.
        templates: The only templates that get weights. By default all do.
    """

    std: float
    template_stds: Mapping[str, float]
    beliefs: Mapping[Feature, tuple[float, float]]
    min_uses: int
    templates: Collection[str] = ()


# For counts that come from the gold itself. They leave little for the weights to correct.
OWN_COUNTS = Prior(
    std=0.15,
    template_stds={GRAMMAR: 0.4, COUNTS: 0.1},
    beliefs={
        (COUNTS, ANY, LOG_FC): (0.3, 0.1),
        (COUNTS, ANY, LOG_FC_KEPT): (0.3, 0.1),
        (GRAMMAR, ANY, REMOVED): (0, 1),
    },
    min_uses=3,
)
# For a model from elsewhere, whose errors are systematic. With no examples it trusts that and the grammar.
OTHER_COUNTS = Prior(
    std=0.4,
    template_stds={COUNTS: 0.1},
    beliefs={(COUNTS, ANY, LOG_FC_KEPT): (0.5, 0.1), (GRAMMAR, ANY, REMOVED): (-2, 1)},
    min_uses=1,
)


def learn(
    examples: Iterable[TrainingExample], prior: Prior, *, with_grammar: bool, start: pa.Table | None = None
) -> Weights:
    """Find the likeliest weights, given a `prior` and at least one example, though that may teach nothing.

    Unless `with_grammar`, the weights say nothing of removed readings, which so stay removed.
    The weights in the table `start` take the place of the prior's means, so the examples correct them.
    """
    design = DesignMatrix(examples, prior.templates)
    uses = design.patterns.T @ np.bincount(design.uses.indices, minlength=design.uses.shape[1])
    stds = np.array([prior.template_stds.get(name, prior.std) for name in design.names])[design.template]
    stds[uses < prior.min_uses] = 0
    means = np.zeros(len(stds))
    unseen = {}
    for feature, (mean, std) in prior.beliefs.items():
        if (column := design.column(*feature)) is not None:
            means[column], stds[column] = mean, std
        elif with_grammar or feature[0] != GRAMMAR:
            unseen[feature] = mean
    names = pa.array(design.names, pa.string())
    features = pa.table(
        [names.take(ids) for ids in (design.template, design.label, design.context)], names=_NAME_COLUMNS
    )
    untested = pa.Table.from_pylist(
        [dict(zip(_SCHEMA.names, (*feature, mean), strict=True)) for feature, mean in unseen.items()], _SCHEMA
    )
    if start is not None:
        start = start.cast(_SCHEMA)
        given = start["weight"].take(_rows_in(features, start)).to_numpy()  # NaN where it has none
        means = np.where(np.isnan(given), means, given)
        untested = pa.concat_tables([_without(untested, start), _without(start, features)])
    weights = np.round(_fit(design, means, stds), _DECIMALS)
    learnt = features.append_column("weight", pa.array(weights)).filter(weights != 0)
    table = pa.concat_tables([learnt, untested])
    return Weights(table.sort_by([(name, "ascending") for name in ("place", "clue", "trait")]))


class Objective:
    """The negative log posterior of the weights that are free to move, which are those with a deviation.

    Its argument has each one's distance from its mean, in deviations, so that the search meets an even prior.
    """

    def __init__(self, design: DesignMatrix, means: Floats, stds: Floats) -> None:
        self.free = np.flatnonzero(stds)
        self._stds, self._word = stds[self.free], design.word
        self._uses, self._patterns = design.uses, design.patterns[:, self.free]
        self._starts = np.flatnonzero(np.diff(design.word, prepend=-1))
        self._prior_scores = design.uses @ (design.patterns @ means)
        self._only_right = np.where(design.is_right, 0, -np.inf)

    def __call__(self, distances: Floats) -> tuple[float, Floats]:
        """Compute the loss and its gradient."""
        scores = self._prior_scores + self._uses @ (self._patterns @ (distances * self._stds))
        log_all, predicted = self._softmax(scores)
        log_right, wanted = self._softmax(scores + self._only_right)
        gradient = self._patterns.T @ (self._uses.T @ (predicted - wanted)) * self._stds + distances
        return log_all - log_right + float(np.square(distances).sum()) / 2, gradient

    def _softmax(self, scores: Floats) -> tuple[float, Floats]:
        """Return the sum of the words' log normalizers, and each row's probability within its word."""
        tops = np.maximum.reduceat(scores, self._starts)
        terms = np.exp(scores - tops[self._word])
        sums = np.bincount(self._word, terms)
        return float((tops + np.log(sums)).sum()), terms / sums[self._word]


def _fit(design: DesignMatrix, means: Floats, stds: Floats) -> Floats:
    weights = means.copy()
    if len(design.word):
        objective = Objective(design, means, stds)
        found = minimize(
            objective, np.zeros(len(objective.free)), jac=True, method="L-BFGS-B", options=_OPTIONS
        )
        weights[objective.free] += found.x * stds[objective.free]
    return weights


def _rows_in(wanted: pa.Table, table: pa.Table) -> pa.ChunkedArray:
    """Find the row of `table` that has each feature of `wanted`, or null."""
    keys = (
        pc.binary_join_element_wise(*each.select(_NAME_COLUMNS).columns, "\t") for each in (wanted, table)
    )
    return pc.index_in(*keys)


def _without(table: pa.Table, other: pa.Table) -> pa.Table:
    return table.filter(pc.is_null(_rows_in(table, other)))
