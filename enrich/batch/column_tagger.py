"""Do `Tagger.tags` for many cohorts at once. Arrow looks up and sums, and the `Tagger` spells."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import NONE, Groups, Ints, Labels, distinct, encode, labels_of
from cgstream.columnar.folding import fold_all
from cgstream.tagsets.tagset import Analysis, WordClass
from enrich.tags.tagger import Tagger
from harvest.model.index import FORM, LEMMA
from harvest.model.index_columns import find_all

_Spelled = tuple[list[str], Ints]  # distinct runs of tags, and the number of each reading's


class Readings(NamedTuple):
    """The readings that have a tag string. Cohorts and analyses are given by their numbers."""

    cohort: Ints
    lemma: pa.Array
    analysis: Ints


def tag_columns(
    tagger: Tagger,
    forms: pa.Array,
    readings: Readings,
    analyses: Sequence[Analysis],
    respell: Callable[[str], str],
) -> pa.Array:
    """Spell the tags of each reading, given each cohort's wordform. `respell` puts them in the format."""
    tag_strings = labels_of(analysis.tags for analysis in analyses).at(readings.analysis)
    pos = labels_of(analysis.pos for analysis in analyses).at(readings.analysis)
    word_classes = encode(pa.array([analysis.word_class for analysis in analyses])).at(readings.analysis)
    folding = tagger.index.tagset.folding
    lemmas = fold_all(readings.lemma, folding)
    lemma_rows = encode(pc.binary_join(find_all(tagger.index, LEMMA, lemmas.names), "\n")).at(lemmas.ids)

    def lemma_tags(its_pos: str, word_class: WordClass, rows: str) -> str:
        return tagger.lemma_tags(its_pos, word_class, *filter(None, rows.split("\n")))

    parts = [
        _form_tags(tagger, fold_all(forms, folding), readings.cohort, tag_strings),
        _spell(lemma_tags, pos, word_classes, lemma_rows),
    ]
    if tagger.usage_kinds:
        numbers = encode(pa.array(readings.analysis))
        parts.append(
            _spell(lambda lemma, number: tagger.usage_tags(lemma, analyses[number]), lemmas, numbers)
        )
    columns = (pa.array(map(respell, tags), pa.string()).take(rows) for tags, rows in parts)
    return pc.binary_join_element_wise(*columns, "")


def _form_tags(tagger: Tagger, forms: Labels, cohort: Ints, tag_strings: Labels) -> _Spelled:
    rows = find_all(tagger.index, FORM, forms.names)
    fields = pc.split_pattern(rows.values, "\t")
    row_strings = pc.index_in(pc.list_element(fields, 0), value_set=tag_strings.names).fill_null(NONE)
    width = len(tag_strings.names) + 1
    row_codes = pc.list_parent_indices(rows).to_numpy() * width + row_strings.to_numpy()
    reading_codes = forms.ids[cohort].astype(np.int64) * width + tag_strings.ids
    pairs = encode(pa.array(np.concatenate((row_codes, reading_codes))))
    row_pair, pair = np.split(pairs.ids, [len(row_codes)])
    row_counts = pc.list_element(fields, 2).cast(pa.float64()).to_numpy()
    counts = np.bincount(row_pair, row_counts, len(pairs.names))

    # Each cohort's distinct tag strings, in the order of their rows, so that fractions add up as in `Tagger`.
    owners, offered = np.divmod(distinct(cohort * len(counts) + pair), len(counts))
    seen = np.where(counts >= tagger.index.scoring.min_count, counts, 0)
    totals = pa.array(np.bincount(owners, seen[offered])[cohort], mask=np.bincount(owners)[cohort] == 1)
    return _spell(tagger.form_tags, encode(pa.array(counts[pair])), encode(totals))


def _spell(function: Callable[..., str], *columns: Labels) -> _Spelled:
    """Call a function once for each distinct row of the columns. Return the results, and each row's."""
    groups = Groups({str(number): column for number, column in enumerate(columns)})
    results = map(function, *(column.at(groups.members()).strings().to_pylist() for column in columns))
    return list(results), groups.spread(np.arange(len(groups)))
