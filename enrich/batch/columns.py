"""Enrich many units at once: cut them up as `enrich.tags.layout` does, but with arrays."""

from collections.abc import Callable, Sequence
from string import Formatter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import NONE, Ints, Ragged, encode, to_mask
from cgstream.columnar.scanning import every, pieces, unpack, without
from cgstream.tagsets.tagset import Analysis
from enrich.batch.column_tagger import Readings, tag_columns
from enrich.batch.scanners import SCANNERS
from enrich.tags.layout import SHAPED_SIZE, Layout, Layouts
from enrich.tags.tagger import Tagger

_OPENING, _BETWEEN, _TAIL = range(3)


def enrich_plain(units: pa.Array, layouts: Layouts, tagger: Tagger) -> pa.Array:
    """Enrich each unit that a pattern can take apart. One that needs the full parser gives null."""
    scanner = SCANNERS[layouts.format.name]
    results = pa.nulls(len(units), pa.string())
    is_short = pc.less(pc.binary_length(units), SHAPED_SIZE)
    is_plain = to_mask(pc.and_(is_short, pc.match_substring_regex(units, scanner.plain_unit)))
    if not is_plain.any():
        return results
    data, bounds = unpack(units.filter(is_plain))
    cuts = scanner.find_words(data)
    first_words = np.searchsorted(cuts[:, 0], bounds)
    words = every(pieces(data, cuts.ravel()), 0, 2).view(pa.string())
    shapes = encode(without(data, bounds, cuts, np.repeat(np.arange(len(bounds) - 1), np.diff(first_words))))

    found = [layouts.of_emptied(shape) for shape in shapes.names.view(pa.string()).to_pylist()]
    has_layout = np.array([layout is not None for layout in found])
    is_plain[is_plain] = kept = has_layout[shapes.ids]
    if not kept.any():
        return results
    plans = _Plans([layout for layout in found if layout], layouts.respell)
    plan = (np.cumsum(has_layout) - 1)[shapes.ids[kept]]
    return pc.replace_with_mask(results, is_plain, plans.fill(plan, words, first_words[:-1][kept], tagger))


class _Plans:
    """Layouts as columns with a row for each word: the text around it, and its analysis if it gets tags."""

    def __init__(self, layouts: Sequence[Layout], respell: Callable[[str], str]) -> None:
        self._respell = respell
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
        """Write units, given the number of each one's layout and of its first word."""
        unit, rows = self._words.expand(plan)
        places = rows - self._words.starts[plan][unit]
        own = words.take(first_words[unit] + places)
        is_tagged = self._analysis[rows] != NONE
        readings = Readings(unit[is_tagged], own.filter(is_tagged), self._analysis[rows[is_tagged]])
        tags = pa.repeat("", len(rows))
        if is_tagged.any():
            forms = words.take(first_words)
            spelled = tag_columns(tagger, forms, readings, self._analyses, self._respell)
            tags = pc.replace_with_mask(tags, is_tagged, spelled)
        opening, between, tail = (texts.take(rows) for texts in self._texts)
        stretches = pc.binary_join_element_wise(opening, own, between, tags, tail, "")
        starts = np.append(np.flatnonzero(places == 0), len(rows))
        return pc.binary_join(pa.ListArray.from_arrays(starts, stretches), "")


def _around_tags(layout: Layout) -> list[list[str]]:
    """List for each word of a template the text before it, between it and its tags, and after those."""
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
