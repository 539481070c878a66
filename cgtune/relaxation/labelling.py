"""The relaxation itself: labels that their context supports gain weight, round after round."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import numpy as np

from cgtune.relaxation.defaults import ITERATIONS, ORDERS
from cgtune.relaxation.lattice import Floats, Lattice
from cgtune.relaxation.ngrams import Ngrams, NgramSupport
from cgtune.relaxation.rules import RuleSupport, SoftRule

# Support of this size, in bits, scales to one half. From 1 to 50, accuracy moves by about 0.1 points.
_HALF_SUPPORT = 10.0


@dataclass(frozen=True)
class Constraints:
    """What votes on the labels: soft rules and the n-grams of some orders, for so many iterations."""

    rules: Sequence[SoftRule] = ()
    ngrams: Sequence[Ngrams] = ()
    orders: Collection[int] = ORDERS
    iterations: int = ITERATIONS


def relax_weights(lattice: Lattice, constraints: Constraints) -> Floats:
    """Compute a weight for each label. Those of a cohort add up to 1."""
    sources: list[Callable[[Floats], Floats]] = [
        RuleSupport(constraints.rules, lattice),
        *(NgramSupport(ngrams, constraints.orders, lattice) for ngrams in constraints.ngrams),
    ]
    weights = lattice.uniform
    for _ in range(constraints.iterations):
        support = np.sum([source(weights) for source in sources], axis=0)
        # The update needs support between -1 and 1. Clipping would make two strong labels equal.
        support /= _HALF_SUPPORT + lattice.cohort_max(np.abs(support))
        weights = weights * (1 + support)
        weights /= lattice.cohort_sum(weights)
    return weights
