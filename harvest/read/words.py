"""What is known of each distinct unit of a block, as columns with a row for each."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import Ints, Labels, Mask, Ragged, encode, is_any, labels_of, to_mask
from cgstream.columnar.folding import fold_all
from cgstream.sentences import FULL_STOPS
from cgstream.tagsets.tagset import HUMAN, Mark, Tagset, WordClass
from cgstream.tokens import is_punctuation
from harvest.model.settings import Counting
from harvest.read.classes import ClassTable
from harvest.read.shapes import GAP, Shape, Share, cut_units, shape_parser


class Words:
    """Forms and lemmas are folded. `written` is a wordform as it stands.

    A word has a `lemma`, `pos` and `tags` if it `is_certain`. What it adds to the counts is in any case
    in the `reading_` columns, which have a row for each of its readings that count.
    """

    def __init__(
        self, texts: pa.Array, format_name: str, counting: Counting, table: ClassTable | None
    ) -> None:
        cut = cut_units(texts, format_name)
        shapes = list(map(shape_parser(format_name, counting), cut.shapes.names.to_pylist()))
        shape = cut.shapes.ids.astype(np.intp)
        columns = _columns(shapes, Shape._fields)

        def numbers(name: str, dtype: type) -> Any:  # noqa: ANN401 - an array of `dtype`
            return np.array(columns[name], dtype)[shape]

        def labels(name: str) -> Labels:
            return labels_of(columns[name]).at(shape)

        self.is_token: Mask = numbers("is_token", bool)
        self.is_ambiguous: Mask = numbers("is_ambiguous", bool)
        self.boundary: Ints = numbers("boundary", np.int8)
        self.ignoring: Ints = numbers("ignoring", np.int8)
        self.word_class: Ints = numbers("word_class", np.int8)
        self.role: Ints = numbers("role", np.int8)
        self.marks: Ints = numbers("marks", np.int16)
        self.problems: Ints = numbers("problems", np.int32)
        self.id: Ints = numbers("id", np.int32)
        self.head: Ints = numbers("head", np.int32)

        self.pos, self.tags = labels("pos"), labels("tags")
        self.functions, self.semantic_roles = labels("functions"), labels("semantic_roles")
        self.written = _fill(labels("form"), cut.forms)
        self.form = fold_labels(self.written)
        self.lemma = fold_labels(_fill(labels("lemma"), cut.lemmas))
        self.first_part = fold_labels(_fill(labels("first_part"), cut.lemmas))
        self.has_first_part = labels("first_part").is_filled()
        self.is_certain = self.tags.is_filled()
        self.is_full_stop = self.form.is_in(FULL_STOPS)
        initials = pc.utf8_slice_codeunits(self.written.names, 0, 1)
        self.is_capitalized = to_mask(pc.utf8_is_upper(initials))[self.written.ids]

        untagged = np.flatnonzero(self.is_token & ~self.is_certain & ~self.is_ambiguous)
        is_sign = np.array([is_punctuation(f) for f in self.form.at(untagged).strings().to_pylist()], bool)
        self.word_class[untagged[is_sign]] = WordClass.PUNCTUATION
        self.is_unknown = np.zeros(len(shape), bool)
        self.is_unknown[untagged[~is_sign]] = True
        tagset = Tagset(counting.tagset)
        self.classes = self._classes(labels("classes"), tagset, table)
        self.is_relative: Mask = is_any(self.word_class, (WordClass.PRONOUN, WordClass.OTHER)) & (
            (self.marks & Mark.RELATIVE.value != 0) | self.lemma.is_in(tagset.relative_pronouns)
        )

        lists = Ragged.of_lengths([len(shares) for shares in columns["shares"]])
        shares = _columns([share for shares in columns["shares"] for share in shares], Share._fields)
        owners, items = lists.expand(shape)
        self.reading_word = owners
        self.reading_pos, self.reading_tags = (labels_of(shares[name]).at(items) for name in ("pos", "tags"))
        self.reading_parts: Ints = np.array(shares["parts"], np.int64)[items]
        self.reading_lemma = (
            fold_labels(_fill(labels_of(shares["lemma"]).at(items), cut.lemmas.take(owners)))
            if counting.is_fractional
            else self.lemma.at(owners)
        )

    def _classes(self, own: Labels, tagset: Tagset, table: ClassTable | None) -> Labels:
        """A word's own classes, or else those that its lemma is known to have."""
        is_open = self.is_certain & ~own.is_filled()
        is_pronoun = is_open & (self.word_class == WordClass.PRONOUN)
        human = np.flatnonzero(is_pronoun & self.lemma.is_in(tagset.human_pronouns))
        classes = own.fill(human, HUMAN)
        is_open[human] = False
        for word_class, known in (table.by_word_class() if table else {}).items():
            rows = np.flatnonzero(is_open & (self.word_class == word_class))
            places = pc.index_in(self.lemma.at(rows).strings(), value_set=known["lemma"])
            classes = classes.replace(
                rows, encode(known["classes"].take(places).combine_chunks().fill_null(""))
            )
        return classes


def _columns(rows: Sequence[tuple[Any, ...]], names: Sequence[str]) -> dict[str, Sequence[Any]]:
    return dict(zip(names, zip(*rows, strict=True) if rows else [()] * len(names), strict=True))


def _fill(templates: Labels, fillings: pa.Array) -> Labels:
    """Each row's template, with the row's filling in place of a gap at its start."""
    has_gap = to_mask(pc.starts_with(templates.names, GAP))[templates.ids]
    rows = np.flatnonzero(has_gap)
    filled = fillings.take(rows)
    if pc.any(pc.match_substring_regex(templates.names, f"(?s)^{GAP}.")).as_py():
        rests = pc.utf8_ltrim(templates.names, GAP).take(templates.ids[rows])
        filled = pc.binary_join_element_wise(filled, rests, "")
    ids = np.where(has_gap, len(templates.names) - 1 + np.cumsum(has_gap), templates.ids)
    return encode(pa.concat_arrays([templates.names, filled])).at(ids)


def fold_labels(column: Labels) -> Labels:
    """`cgstream.tokens.fold` for a whole column."""
    return fold_all(column.names).at(column.ids)
