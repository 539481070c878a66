"""Fit the weights: a conditional logit over each cohort's readings, with a normal prior, by L-BFGS."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from scipy.optimize import minimize

from enrich.choice.clues import ANY, COUNTS, GRAMMAR, LOG_FC, LOG_FC_KEPT, REMOVED
from enrich.choice.lattice import Floats
from enrich.choice.weights import Weights
from pipelines.training.design import Design, Lesson

Feature = tuple[str, str, str]  # a place, a trait and a clue

_DECIMALS = 3
_OPTIONS = {"maxiter": 200, "maxcor": 5, "ftol": 1e-6}


@dataclass(frozen=True)
class Prior:
    """What is believed of the weights before any lesson.

    A weight has the standard deviation that `spreads` gives its place, or else `spread`. It has the mean 0,
    unless `beliefs` gives it a mean and a deviation of its own. Features of fewer than `min_uses` rows are
    left out.
    """

    spread: float
    spreads: Mapping[str, float]
    beliefs: Mapping[Feature, tuple[float, float]]
    min_uses: int


# For counts that come from the gold itself. They leave little for the weights to correct.
OWN_COUNTS = Prior(
    0.15,
    {GRAMMAR: 0.4, COUNTS: 0.1},
    {
        (COUNTS, ANY, LOG_FC): (0.3, 0.1),
        (COUNTS, ANY, LOG_FC_KEPT): (0.3, 0.1),
        (GRAMMAR, ANY, REMOVED): (0, 1),
    },
    3,
)
# For a model from elsewhere, whose errors are systematic. With no lessons it trusts that and the grammar.
OTHER_COUNTS = Prior(
    0.4,
    {COUNTS: 0.1},
    {(COUNTS, ANY, LOG_FC_KEPT): (0.5, 0.1), (GRAMMAR, ANY, REMOVED): (-2, 1)},
    1,
)


def learn(lessons: Iterable[Lesson], prior: Prior, *, with_grammar: bool) -> Weights:
    """The likeliest weights, given `lessons` (at least one, though it may teach nothing) and a `prior`.

    Unless `with_grammar`, they say nothing of removed readings, which so stay removed.
    """
    design = Design(lessons)
    uses = design.cases.T @ np.bincount(design.uses.indices, minlength=design.uses.shape[1])
    spreads = np.array([prior.spreads.get(name, prior.spread) for name in design.names])[design.place]
    spreads[uses < prior.min_uses] = 0
    means = np.zeros(len(spreads))
    unseen = {}
    for feature, (mean, spread) in prior.beliefs.items():
        if (column := design.column(*feature)) is not None:
            means[column], spreads[column] = mean, spread
        elif with_grammar or feature[0] != GRAMMAR:
            unseen[feature] = mean
    weights = np.round(means + _fit(design, means, spreads), _DECIMALS)
    kept, names = np.flatnonzero(weights), pa.array(design.names, pa.string())
    columns = {"place": design.place, "trait": design.trait, "clue": design.clue}
    table = pa.table(
        {name: names.take(ids[kept]) for name, ids in columns.items()} | {"weight": weights[kept]}
    )
    rest = [dict(zip(table.column_names, (*feature, mean), strict=True)) for feature, mean in unseen.items()]
    table = pa.concat_tables([table, pa.Table.from_pylist(rest, table.schema)])
    return Weights(table.sort_by([(name, "ascending") for name in ("place", "clue", "trait")]))


def _fit(design: Design, means: Floats, spreads: Floats) -> Floats:
    """How far each weight lies from its mean. The search is in units of the spreads, so its prior is even."""
    moves, free = np.zeros(len(means)), np.flatnonzero(spreads)
    if not len(design.word):
        return moves
    uses, cases, word, scale = design.uses, design.cases[:, free], design.word, spreads[free]
    starts = np.flatnonzero(np.diff(word, prepend=-1))
    believed = uses @ (design.cases @ means)
    wrong = np.where(design.is_right, 0, -np.inf)

    def totals(scores: Floats) -> tuple[float, Floats]:
        """The summed log of each word's total, and each row's share in that total."""
        tops = np.maximum.reduceat(scores, starts)
        terms = np.exp(scores - tops[word])
        sums = np.bincount(word, terms)
        return float((tops + np.log(sums)).sum()), terms / sums[word]

    def loss(units: Floats) -> tuple[float, Floats]:
        scores = believed + uses @ (cases @ (units * scale))
        (of_all, given), (of_right, wanted) = totals(scores), totals(scores + wrong)
        slope = cases.T @ (uses.T @ (given - wanted)) * scale + units
        return of_all - of_right + float(np.square(units).sum()) / 2, slope

    moves[free] = minimize(loss, np.zeros(len(free)), jac=True, method="L-BFGS-B", options=_OPTIONS).x * scale
    return moves
