"""Windows of cohorts as flat arrays: the variables and labels that relaxation works on."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cgstream.tokens import Reading, Token

Floats = NDArray[np.float64]
Indexes = NDArray[np.intp]

OUTSIDE = -1
# As in CG-3, an invisible cohort opens each window.
WINDOW_START = Token(">>>", (Reading(">>>", (">>>",)),))


class Label(NamedTuple):
    """One choice for a cohort: a reading, by its place, with one of its `@` tags if it has any."""

    place: int
    reading: Reading
    function: str


def labels_of(token: Token) -> list[Label]:
    """List a cohort's labels. One without readings gets a hidden one, as in CG-3."""
    return [
        Label(place, reading, function)
        for place, reading in enumerate(token.readings or [Reading(token.form, ())])
        for function in dict.fromkeys(filter(is_function, reading.tags)) or [""]
    ]


def is_function(tag: str) -> bool:
    return tag.startswith("@")


class Lattice:
    """Some windows, end to end. For the one window "the saw", where "saw" has two readings:

    cohorts    >>>  the  saw
    labels     >>>  DET  N  V
    cohort_of  0    1    2  2
    starts     0    1    2
    """

    def __init__(self, windows: Sequence[Sequence[Token]]) -> None:
        self.cohorts = [token for window in windows for token in (WINDOW_START, *window)]
        self.choices = [labels_of(token) for token in self.cohorts]
        self.sizes: Indexes = np.array([len(labels) for labels in self.choices])
        self.starts: Indexes = np.cumsum(self.sizes) - self.sizes
        self.cohort_of: Indexes = np.repeat(np.arange(len(self.cohorts)), self.sizes)
        self._window_of = np.repeat(np.arange(len(windows)), [len(window) + 1 for window in windows])
        self._neighbours: dict[int, Indexes] = {}

    @cached_property
    def uniform(self) -> Floats:
        """Equal weights for the labels of each cohort."""
        return 1 / self.sizes[self.cohort_of]

    def neighbours(self, offset: int) -> Indexes:
        """Find for each cohort the one `offset` places away, or OUTSIDE if the window ends before it."""
        if offset not in self._neighbours:
            others = np.arange(len(self.cohorts)) + offset
            is_inside = (others >= 0) & (others < len(self.cohorts))
            is_inside &= self._window_of.take(others, mode="clip") == self._window_of
            self._neighbours[offset] = np.where(is_inside, others, OUTSIDE)
        return self._neighbours[offset]

    def cohort_sum(self, values: Floats) -> Floats:
        """Give each label the sum over its cohort."""
        return np.add.reduceat(values, self.starts)[self.cohort_of]

    def cohort_max(self, values: Floats) -> Floats:
        """Give each label the greatest value in its cohort."""
        return np.maximum.reduceat(values, self.starts)[self.cohort_of]
