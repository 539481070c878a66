"""Run forward-backward over a lattice, for each node's marginal: its share of the weight of all paths.

A word with one candidate cuts the chain, so all runs of ambiguous words advance together, a word at a time.
Each sum is taken in the order of the text, so a marginal does not depend on what else is in the lattice.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import getitem

import numpy as np

from enrich.choice.lattice import Floats, Ints, Lattice, distinct_pairs, numbered
from enrich.tags.context import HalfLinks


class Paths:
    """The links between each two neighbouring nodes of which at least one has rivals."""

    def __init__(self, lattice: Lattice) -> None:
        self._lattice = lattice
        is_open = lattice.sizes > 1
        lefts = lattice.nodes_at(np.flatnonzero(is_open[:-1] | is_open[1:]))[1]
        owners, self._right = lattice.nodes_at(lattice.position[lefts] + 1)
        self._left = lefts[owners]
        first, second = lattice.candidate[self._left], lattice.candidate[self._right]
        weights = np.array([factors.weight for factors in lattice.factors])
        afters = self._halves([factors.after for factors in lattice.factors], first, second)
        befores = self._halves([factors.before for factors in lattice.factors], second, first)
        self._links = afters * befores * weights[second]

        # How many ambiguous words lie between a position and the last certain one, itself included.
        places = np.arange(len(is_open))
        from_left = places - np.maximum.accumulate(np.where(is_open, 0, places))
        from_right = np.minimum.accumulate(np.where(is_open, len(places), places)[::-1])[::-1] - places
        self._forward = list(self._steps(from_left, self._right))
        self._backward = list(self._steps(from_right, self._left))

    def marginals(self, scales: Floats | None = None) -> Floats:
        """Compute the probability of each node. `scales` has a multiplier for the weight of each."""
        links = self._links if scales is None else self._links * scales[self._right]
        reached = self._sweep(self._forward, links, self._left, self._right)
        ahead = self._sweep(self._backward, links, self._right, self._left)
        return self._lattice.normalized(reached * ahead)

    def _halves(self, halves: Sequence[HalfLinks], own: Ints, other: Ints) -> Floats:
        """Look up the half of each link that belongs to the candidate `own`, once for each distinct pair."""
        distinct, number = numbered(halves)
        firsts, seconds, pair = distinct_pairs(number[own], self._lattice.tag[other])
        tags = map(self._lattice.tags.__getitem__, seconds.tolist())
        values = map(getitem, map(distinct.__getitem__, firsts.tolist()), tags)
        return np.fromiter(values, np.float64, len(firsts))[pair]

    def _steps(self, depths: Ints, targets: Ints) -> Iterator[tuple[Ints, Ints, Ints]]:
        """Yield for each depth from 1 the links into its nodes, those nodes, and each one's word."""
        lattice = self._lattice
        links = _by_depth(depths[lattice.position[targets]])
        for its_links, positions in zip(links, _by_depth(depths), strict=True):
            owners, nodes = lattice.nodes_at(positions)
            yield its_links, nodes, owners

    def _sweep(
        self, steps: Sequence[tuple[Ints, Ints, Ints]], links: Floats, sources: Ints, targets: Ints
    ) -> Floats:
        values = np.ones(len(self._lattice.candidate))
        for number, (chosen, nodes, owners) in enumerate(steps):
            values[nodes] = 0
            np.add.at(values, targets[chosen], values[sources[chosen]] * links[chosen])
            if number:  # a long run would underflow
                values[nodes] /= np.bincount(owners, values[nodes])[owners]
        return values


def _by_depth(depths: Ints) -> list[Ints]:
    """Group the rows by their depth, leaving out depth 0."""
    order = np.argsort(depths.astype(np.int16), kind="stable")
    return [order[start:end] for start, end in pairwise(np.cumsum(np.bincount(depths)).tolist())]
