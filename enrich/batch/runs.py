"""Enrich a long run of units without a Python object for each: find the repeats, and look up the rest."""

from collections.abc import Callable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import NONE, encode, to_mask
from cgstream.columnar.scanning import PADDING, find, pieces
from cgstream.limits import MAX_SIZE
from cgstream.tokens import Problem
from enrich.batch.columns import enrich_plain
from enrich.batch.scanners import SCANNERS
from enrich.tags.layout import Layouts
from enrich.tags.tagger import Tagger

_CACHE_SIZE = 8 << 20  # bytes of units; each run searches through them all


class RunEnricher:
    """Keeps units and their results in two columns. `rewrite` does the units that are not plain."""

    def __init__(
        self, layouts: Layouts, tagger: Tagger, rewrite: Callable[[str], tuple[str, Sequence[Problem]]]
    ) -> None:
        self._layouts, self._tagger, self._rewrite = layouts, tagger, rewrite
        self._units = pa.array([], pa.binary())
        self._results = pa.array([], pa.large_string())

    def enrich(self, run: memoryview) -> tuple[memoryview, int] | None:
        """Enrich some units, which come with the opening of the next one, and count their lines.

        A run with any fault is left to a caller who can report it.
        """
        data = np.append(np.frombuffer(run, np.uint8), np.zeros(PADDING, np.uint8))
        lines = np.append(0, find(data, "\n") + 1)
        bounds = SCANNERS[self._layouts.format.name].find_units(data, lines)
        ends_in_blank = bounds[-1] != len(run) - len(self._layouts.format.opening)
        if ends_in_blank or np.diff(bounds).max() > MAX_SIZE:
            return None
        ids, distinct = encode(pieces(data, bounds))

        matches = pc.index_in(self._units, value_set=distinct).fill_null(NONE).to_numpy()
        rows = np.full(len(distinct), NONE)
        rows[matches[matches != NONE]] = np.flatnonzero(matches != NONE)
        new = distinct.filter(rows == NONE)
        if (results := self._enrich_new(new)) is None:
            return None
        rows[rows == NONE] = len(self._units) + np.arange(len(new))
        self._units = pa.concat_arrays([self._units, new])
        self._results = pa.concat_arrays([self._results, results])

        _, offsets, output = self._results.take(rows[ids]).buffers()
        if self._units.nbytes > _CACHE_SIZE:  # the frequent ones are among this run's
            self._units, self._results = distinct, self._results.take(rows)
        return memoryview(output)[: np.frombuffer(offsets, np.int64)[len(ids)]], len(lines) - 1

    def _enrich_new(self, encoded: pa.Array) -> pa.Array | None:
        try:
            units = encoded.cast(pa.string())
        except pa.ArrowInvalid:
            return None
        results = enrich_plain(units, self._layouts, self._tagger)
        is_left = to_mask(results.is_null())
        others = list(map(self._rewrite, units.filter(is_left).to_pylist()))
        if any(problems for _, problems in others):
            return None
        texts = pa.array([text for text, _ in others], pa.string())
        return pc.replace_with_mask(results, is_left, texts).cast(pa.large_string())
