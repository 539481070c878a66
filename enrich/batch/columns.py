"""Enrich many units at once: cut them up as `enrich.tags.layout` does, but with arrays."""

from collections.abc import Sequence
from string import Formatter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import NONE, Ints, Ragged, encode, to_mask
from cgstream.columnar.scanning import Bytes, every, find, find_next, has, pieces, unpack, without
from cgstream.formats.registry import APERTIUM
from cgstream.tagsets.tagset import Analysis
from enrich.batch.column_tagger import Readings, tag_columns
from enrich.tags.layout import APERTIUM_WORD, FORM, LEMMA, LEMMA_END, SHAPED_SIZE, Layout, Layouts
from enrich.tags.tagger import Tagger

_PLAIN_COHORT = f'^{FORM}(?:{LEMMA}{LEMMA_END}[^"]*)+$'  # all its quotes are around words
_PLAIN_LEXICAL_UNIT = (  # each caret and slash stands before a word
    rf"^\^{APERTIUM_WORD}(?:/¬?\*?{APERTIUM_WORD}(?:<[^\\^$/]*)?)+\$[^/^]*$"
)
_OPENING, _BETWEEN, _TAIL = range(3)


def enrich_plain(units: pa.Array, layouts: Layouts, tagger: Tagger) -> pa.Array:
    """The enriched text of each unit, or null for one that needs a closer look."""
    is_apertium = layouts.format is APERTIUM
    results = pa.nulls(len(units), pa.string())
    is_short = pc.less(pc.binary_length(units), SHAPED_SIZE)
    pattern = _PLAIN_LEXICAL_UNIT if is_apertium else _PLAIN_COHORT
    is_plain = to_mask(pc.and_(is_short, pc.match_substring_regex(units, pattern)))
    if not is_plain.any():
        return results
    data, bounds = unpack(units.filter(is_plain))
    cuts = _words_of_lexical_units(data) if is_apertium else _words_of_cohorts(data)
    first_words = np.searchsorted(cuts[:, 0], bounds)
    words = every(pieces(data, cuts.ravel()), 0, 2).view(pa.string())
    shapes = encode(without(data, bounds, cuts, np.repeat(np.arange(len(bounds) - 1), np.diff(first_words))))

    found = [layouts.of_emptied(shape) for shape in shapes.names.view(pa.string()).to_pylist()]
    has_layout = np.array([layout is not None for layout in found])
    is_plain[is_plain] = kept = has_layout[shapes.ids]
    if not kept.any():
        return results
    plans = _Plans([layout for layout in found if layout], is_apertium=is_apertium)
    plan = (np.cumsum(has_layout) - 1)[shapes.ids[kept]]
    return pc.replace_with_mask(results, is_plain, plans.fill(plan, words, first_words[:-1][kept], tagger))


def _words_of_cohorts(data: Bytes) -> Ints:
    """The start and end of each wordform and lemma in plain cohorts."""
    cuts: Ints = find(data, '"').reshape(-1, 2) + np.array([1, 0])
    is_form = has(data, cuts[:, 0], "<")
    cuts[:, 0] += is_form | has(data, cuts[:, 0], "*")
    cuts[:, 1] -= is_form
    return cuts


def _words_of_lexical_units(data: Bytes) -> Ints:
    """The start and end of each wordform and lemma in plain lexical units."""
    starts = find(data, "^/") + 1
    for mark in "¬*":
        starts += len(mark.encode()) * has(data, starts, mark)
    return np.column_stack((starts, find_next(data, starts, "/<$")))


class _Plans:
    """Layouts as columns with a row for each word: the text around it, and its analysis if it gets tags."""

    def __init__(self, layouts: Sequence[Layout], *, is_apertium: bool) -> None:
        self._is_apertium = is_apertium
        rows = [_around_tags(layout) for layout in layouts]
        self._words = Ragged.of_lengths(list(map(len, rows)))
        self._texts = [pa.array([row[column] for own in rows for row in own]) for column in range(3)]
        self._analyses: list[Analysis] = []
        self._analysis = np.full(len(self._texts[0]), NONE)
        for first, layout in zip(self._words.starts.tolist(), layouts, strict=False):
            for word, analysis in zip(layout.lemmas, layout.analyses, strict=True):
                if analysis.tags:
                    self._analysis[first + word] = len(self._analyses)
                    self._analyses.append(analysis)

    def fill(self, plan: Ints, words: pa.Array, first_words: Ints, tagger: Tagger) -> pa.Array:
        """The text of units, given the number of each one's layout and of its first word."""
        unit, rows = self._words.expand(plan)
        places = rows - self._words.starts[plan][unit]
        own = words.take(first_words[unit] + places)
        is_tagged = self._analysis[rows] != NONE
        readings = Readings(unit[is_tagged], own.filter(is_tagged), self._analysis[rows[is_tagged]])
        tags = pa.repeat("", len(rows))
        if is_tagged.any():
            forms = words.take(first_words)
            spelled = tag_columns(tagger, forms, readings, self._analyses, is_apertium=self._is_apertium)
            tags = pc.replace_with_mask(tags, is_tagged, spelled)
        opening, between, tail = (texts.take(rows) for texts in self._texts)
        stretches = pc.binary_join_element_wise(opening, own, between, tags, tail, "")
        starts = np.append(np.flatnonzero(places == 0), len(rows))
        return pc.binary_join(pa.ListArray.from_arrays(starts, stretches), "")


def _around_tags(layout: Layout) -> list[list[str]]:
    """For each word of a template, the text before it, between it and its tags, and after those."""
    rows, column = [["", "", ""]], _OPENING
    for text, field, _, _ in Formatter().parse(layout.template):
        rows[-1][column] += text
        if field is None:
            continue
        is_word = int(field) < layout.words
        if is_word and column != _OPENING:
            rows.append(["", "", ""])
        column = _BETWEEN if is_word else _TAIL
    return rows
