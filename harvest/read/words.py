"""What is known of each distinct unit of a block, as columns with a row for each."""

from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import Ints, Labels, Mask, encode, is_any, to_mask
from cgstream.columnar.folding import fold_all
from cgstream.folding import Folding
from cgstream.sentences import FULL_STOPS
from cgstream.tagsets.tagset import HUMAN, Mark, Tagset, WordClass
from cgstream.tokens import is_punctuation
from harvest.model.settings import Counting
from harvest.read.classes import ClassTable
from harvest.read.shapes import Shapes


class Words:
    """The distinct units of a block, parsed.

    `texts` has each unit, without its token numbers. Forms and lemmas are folded, and `written` is a
    wordform as it stands.

    A word has a `lemma`, `pos` and `tags` if it `is_certain`. What it adds to the counts is in any case
    in the `reading_` columns, which have a row for each of its readings that count.
    """

    def __init__(
        self, texts: pa.Array, format_name: str, counting: Counting, table: ClassTable | None
    ) -> None:
        self.texts = texts
        tagset = Tagset(counting.tagset)
        fold = partial(fold_labels, folding=tagset.folding)
        shapes = Shapes(texts, format_name, counting)
        numbers, labels = shapes.numbers, shapes.labels
        self.is_token: Mask = numbers("is_token", bool)
        self.is_ambiguous: Mask = numbers("is_ambiguous", bool)
        self.boundary: Ints = numbers("boundary", np.int8)
        self.ignoring: Ints = numbers("ignoring", np.int8)
        self.word_class: Ints = numbers("word_class", np.int8)
        self.role: Ints = numbers("role", np.int8)
        self.marks: Ints = numbers("marks", np.int32)
        self.problems: Ints = numbers("problems", np.int32)
        self.id: Ints = numbers("id", np.int32)
        self.head: Ints = numbers("head", np.int32)

        self.pos, self.tags = labels("pos"), labels("tags")
        self.functions, self.semantic_roles = labels("functions"), labels("semantic_roles")
        self.written = shapes.forms()
        self.form = fold(self.written)
        self.lemma = fold(shapes.lemmas("lemma"))
        self.first_part = fold(shapes.lemmas("first_part"))
        self.has_first_part = labels("first_part").is_filled()
        self.is_certain = self.tags.is_filled()
        self.is_full_stop = self.form.is_in(FULL_STOPS)
        initials = pc.utf8_slice_codeunits(self.written.names, 0, 1)
        self.is_capitalized = to_mask(pc.utf8_is_upper(initials))[self.written.ids]

        untagged = np.flatnonzero(self.is_token & ~self.is_certain & ~self.is_ambiguous)
        is_sign = np.array([is_punctuation(f) for f in self.form.at(untagged).strings().to_pylist()], bool)
        self.word_class[untagged[is_sign]] = WordClass.PUNCTUATION
        self.is_unknown = np.zeros(len(texts), bool)
        self.is_unknown[untagged[~is_sign]] = True
        self.classes = self._classes(labels("classes"), tagset, table)
        self.is_relative: Mask = is_any(self.word_class, (WordClass.PRONOUN, WordClass.OTHER)) & (
            (self.marks & Mark.RELATIVE.value != 0) | self.lemma.is_in(tagset.relative_pronouns)
        )

        self.reading_word, lemmas, self.reading_pos, self.reading_tags, self.reading_parts = shapes.shares()
        self.reading_lemma = fold(lemmas()) if counting.is_fractional else self.lemma.at(self.reading_word)

    def _classes(self, own: Labels, tagset: Tagset, table: ClassTable | None) -> Labels:
        """Give each word its own classes, or else those that its lemma is known to have."""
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


def fold_labels(column: Labels, folding: Folding) -> Labels:
    """Fold a whole column to its keys."""
    return fold_all(column.names, folding).at(column.ids)
