"""Enrich many cohorts at once: cut them up as `enrich.tags.layout` does, but with arrays."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import NONE, Ints, Ragged, encode, to_mask
from cgstream.columnar.scanning import every, find, has, pieces, unpack, without
from cgstream.tagsets.tagset import Analysis
from enrich.batch.column_tagger import Readings, tag_columns
from enrich.tags.layout import FORM, LEMMA, LEMMA_END, SHAPED_SIZE, Layout, Layouts
from enrich.tags.tagger import Tagger

_PLAIN = f'^{FORM}(?:{LEMMA}{LEMMA_END}[^"]*)+$'  # all its quotes are around words


def enrich_plain(cohorts: pa.Array, layouts: Layouts, tagger: Tagger) -> pa.Array:
    """The enriched text of each cohort, or null for one that needs a closer look."""
    results = pa.nulls(len(cohorts), pa.string())
    is_short = pc.less(pc.binary_length(cohorts), SHAPED_SIZE)
    is_plain = to_mask(pc.and_(is_short, pc.match_substring_regex(cohorts, _PLAIN)))
    if not is_plain.any():
        return results
    data, bounds = unpack(cohorts.filter(is_plain))
    cuts = find(data, '"').reshape(-1, 2) + np.array([1, 0])
    first_words = np.searchsorted(cuts[:, 0], bounds)
    is_starred = has(data, cuts[:, 0], "*")
    cuts[first_words[:-1]] += (1, -1)  # the < and > of a wordform
    words = every(pieces(data, cuts.ravel()), 0, 2).view(pa.string())
    cuts[:, 0] += is_starred
    shapes = encode(without(data, bounds, cuts, np.repeat(np.arange(len(bounds) - 1), np.diff(first_words))))

    found = [layouts.of_emptied(shape) for shape in shapes.names.view(pa.string()).to_pylist()]
    has_layout = np.array([layout is not None for layout in found])
    is_plain[is_plain] = kept = has_layout[shapes.ids]
    if not kept.any():
        return results
    plans = _Plans([layout for layout in found if layout])
    plan = (np.cumsum(has_layout) - 1)[shapes.ids[kept]]
    return pc.replace_with_mask(results, is_plain, plans.fill(plan, words, first_words[:-1][kept], tagger))


class _Plans:
    """Layouts as columns with a row for each word: its analysis if it gets tags, and the text after those."""

    def __init__(self, layouts: Sequence[Layout]) -> None:
        self._words = Ragged.of_lengths([len(layout.tails) for layout in layouts])
        self._tails = pa.array([tail for layout in layouts for tail in layout.tails])
        self._analyses: list[Analysis] = []
        self._analysis = np.full(len(self._tails), NONE)
        for first, layout in zip(self._words.starts.tolist(), layouts, strict=False):
            for word, analysis in zip(layout.lemmas, layout.analyses, strict=True):
                if analysis.tags:
                    self._analysis[first + word] = len(self._analyses)
                    self._analyses.append(analysis)

    def fill(self, plan: Ints, words: pa.Array, first_words: Ints, tagger: Tagger) -> pa.Array:
        """The text of cohorts, given the number of each one's layout and of its first word."""
        cohort, rows = self._words.expand(plan)
        places = rows - self._words.starts[plan][cohort]
        own = words.take(first_words[cohort] + places)
        is_tagged = self._analysis[rows] != NONE
        readings = Readings(cohort[is_tagged], own.filter(is_tagged), self._analysis[rows[is_tagged]])
        tags = pa.repeat("", len(rows))
        if is_tagged.any():
            spelled = tag_columns(tagger, words.take(first_words), readings, self._analyses)
            tags = pc.replace_with_mask(tags, is_tagged, spelled)
        is_form = places == 0
        opens, closes = pc.if_else(is_form, '"<', '"'), pc.if_else(is_form, '>"', '"')
        stretches = pc.binary_join_element_wise(opens, own, closes, tags, self._tails.take(rows), "")
        return pc.binary_join(
            pa.ListArray.from_arrays(np.append(np.flatnonzero(is_form), len(rows)), stretches), ""
        )
