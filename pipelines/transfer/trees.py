"""Carry a corpus's heads, functions and semantic classes over to the analyser's cohorts."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from cgstream.columnar.arrays import (
    NONE,
    Ints,
    Labels,
    Mask,
    expand_ranges,
    is_any,
    labels_of,
    repeated,
    starts_of_runs,
)
from cgstream.tagsets.tagset import Mark, Role, Tagset, WordClass
from harvest.count.arcs import NOMINAL
from pipelines.transfer.align.cohorts import Cohorts
from pipelines.transfer.align.corpus import CorpusWords
from pipelines.transfer.analysis import AlignedBlock
from pipelines.transfer.columns import join_labels, map_names

# A tag in angle brackets is secondary to every tagset, so these stay out of the tag string.
CLASS_TAG = "<class:{}>"
_NOT_CARRIED = (Mark.CORRECT, Mark.UNKNOWN, Mark.COMPOUND_PART, Mark.HUMAN)
MARK_TAGS = {mark: f"<mark:{mark.name}>" for mark in Mark if mark not in _NOT_CARRIED}
_UNIT_MARKS = Mark.UNIT_START | Mark.UNIT_REST | Mark.PREPOSITIONAL_UNIT
_OBJECT = "@obj"  # which every tagset knows


class CarriedTree(NamedTuple):
    """For each cohort: the row of its `head` or NONE, and the `tags` to add to its readings."""

    head: Ints
    tags: Labels


class _Spans(NamedTuple):
    """The spans of words that cohorts spell. Several cohorts may share one, as `e`, `-` and `mail` do.

    `cohorts` lists the aligned cohorts, and `of_cohort` the span of each. `of_word` has the span of each
    word, or NONE, and one more NONE at its end, for the head of a word that has none.
    """

    cohorts: Ints
    of_cohort: Ints
    of_word: Ints

    def top_words(self, head: Ints) -> Ints:
        """Find in each span the first word whose head is outside it, or else its first word."""
        rows = np.flatnonzero(self.of_word != NONE)
        span = self.of_word[rows]
        is_inner = self.of_word[head[rows]] == span
        # Inner words are ranked after all others, and the remainder gives a rank's row back.
        ranks = np.minimum.reduceat(rows + is_inner * len(head), np.flatnonzero(starts_of_runs(span)))
        return np.asarray(ranks % len(head))

    def last_cohorts(self, preferred: Mask) -> Ints:
        """Find in each span the last of the preferred cohorts, or else its last cohort."""
        ranks = self.cohorts + preferred[self.cohorts] * len(preferred)
        best = np.maximum.reduceat(ranks, np.flatnonzero(starts_of_runs(self.of_cohort)))
        return np.asarray(best % len(preferred))

    def have_any(self, cohorts: Mask) -> Mask:
        """Find the spans that have one of some cohorts."""
        return np.bincount(self.of_cohort, cohorts[self.cohorts]) > 0


def carry_tree(
    block: AlignedBlock, tagset: Tagset, animacies: Collection[str], *, for_depgrams: bool = False
) -> CarriedTree:
    """Give the cohorts the corpus's tree.

    Of the cohorts that spell the same words, one takes the place of the topmost word, and the others hang on
    it. That is the last one with the word's own class, or else the last of all, unless that is a joined
    reading: the main part of `dar+lo` is a pronoun, and must not take the verb's place.

    Args:
        block: The block with its chosen readings.
        tagset: The analyser's tagset.
        animacies: The animacies that serve as the class of a noun that has no other.
        for_depgrams: Attach anew the nouns whose preposition is inside a multiword.
    """
    words, cohorts, _ = block
    spans = _find_spans(block)
    word_class = cohorts.word_classes(tagset)
    head = words.head
    functions = labels_of([" ".join(each.functions) for each in words.annotations]).at(words.annotation)
    if for_depgrams:
        head, functions = _reattach_nouns(block, spans, word_class, functions)

    top = spans.top_words(head)
    corpus_class = np.full(cohorts.total, NONE)
    corpus_class[spans.cohorts] = words.numbers("word_class")[top[spans.of_cohort]]
    is_alike = cohorts.has_any(word_class == corpus_class[cohorts.cohort])
    bearer = spans.last_cohorts(preferred=is_alike)
    fits = is_alike[bearer] | ~_is_joined(cohorts)[bearer]

    cohort_head = np.full(cohorts.total, NONE)
    cohort_head[spans.cohorts] = bearer[spans.of_cohort]
    cohort_head[bearer[fits]] = np.append(bearer, NONE)[spans.of_word[head[top[fits]]]]
    carried = _carried_tags(words, top[fits], block.links.first_word[bearer[fits]], functions, animacies)
    return CarriedTree(cohort_head, repeated("", cohorts.total).replace(bearer[fits], carried))


def _find_spans(block: AlignedBlock) -> _Spans:
    first_word, sizes, _ = block.links
    cohorts = np.flatnonzero(sizes)
    is_new = starts_of_runs(first_word[cohorts])
    spans, members = expand_ranges(first_word[cohorts[is_new]], sizes[cohorts[is_new]])
    of_word = np.full(len(block.words.head) + 1, NONE)
    of_word[members] = spans
    return _Spans(cohorts, np.cumsum(is_new) - 1, of_word)


def _is_joined(cohorts: Cohorts) -> Mask:
    return cohorts.has_any(np.array([bool(shape.subs) for shape in cohorts.shapes], bool)[cohorts.shape])


def _reattach_nouns(
    block: AlignedBlock, spans: _Spans, reading_class: Ints, functions: Labels
) -> tuple[Ints, Labels]:
    """Return the words' heads and functions, changed for nouns whose preposition ends a multiword.

    After a verb such as `look# for`, the noun is its object. After a preposition such as `in front of`, it
    takes the place that `front` has in a UD tree.
    """
    words, cohorts, _ = block
    head, role, word_class = words.head.copy(), words.numbers("role"), words.numbers("word_class")
    span, preposition = spans.of_word, _absorbed_prepositions(words, spans)
    nouns = np.flatnonzero(preposition != NONE)
    top = spans.top_words(head)[span[preposition[nouns]]]
    is_verb, is_preposition = (
        spans.have_any(cohorts.has_any(reading_class == wanted))[span[top]]
        for wanted in (WordClass.VERB, WordClass.PREPOSITION)
    )
    is_object = is_verb & (word_class[top] == WordClass.VERB)
    head[nouns[is_object]] = top[is_object]
    is_lifted = is_preposition & (head[nouns] == top) & (role[preposition[nouns]] == Role.CASE) & ~is_object
    lifted, inner = nouns[is_lifted], top[is_lifted]
    head[lifted], head[inner] = head[inner], preposition[lifted]
    return head, functions.fill(nouns[is_object], _OBJECT).replace(lifted, functions.at(inner))


def _absorbed_prepositions(words: CorpusWords, spans: _Spans) -> Ints:
    """Give each noun its preposition, if that ends a multiword, and every other word NONE.

    A passive's agent is left as it is, since it becomes a subject.
    """
    head, role, word_class = words.head, words.numbers("role"), words.numbers("word_class")
    span, next_span = spans.of_word[:-1], spans.of_word[1:]
    ends_multiword = (span != NONE) & (span != next_span) & ~starts_of_runs(span)
    is_absorbed = ends_multiword & (word_class == WordClass.PREPOSITION) & (role != Role.AGENT)
    has_head, is_nominal = head != NONE, is_any(word_class, NOMINAL)

    # CG hangs the noun on its preposition, and a second noun on the first. UD hangs the preposition on it.
    preposition = np.where(has_head & is_absorbed[head], head, NONE)
    conjuncts = np.flatnonzero(has_head & (role == Role.PREPOSITIONAL_ARGUMENT) & is_nominal[head])
    preposition[conjuncts] = preposition[head[conjuncts]]
    markers = np.flatnonzero(has_head & is_absorbed & (role == Role.CASE))
    preposition[head[markers]] = markers
    return np.where(is_nominal & (role != Role.AGENT) & (span != span[preposition]), preposition, NONE)


def _carried_tags(
    words: CorpusWords, top: Ints, first: Ints, functions: Labels, animacies: Collection[str]
) -> Labels:
    """Spell the class, marks and functions of the `top` word of some spans, each tag after a space.

    Whether a span starts one of the corpus's multiword units goes by its `first` word.
    """
    classes, animacy = words.classes.at(top), words.labels("animacy").at(top)
    by_animacy = np.flatnonzero(~classes.is_filled() & animacy.is_in(list(animacies)))
    classes = classes.replace(by_animacy, animacy.at(by_animacy))
    marks = words.numbers("marks")
    marks, kinds = np.unique(
        (marks[top] & ~_UNIT_MARKS.value) | (marks[first] & _UNIT_MARKS.value), return_inverse=True
    )
    columns = (
        map_names(classes, lambda names: "".join(f" {CLASS_TAG.format(name)}" for name in names.split())),
        labels_of(list(map(_mark_tags, marks.tolist()))).at(kinds),
        map_names(functions.at(top), lambda tags: tags and f" {tags}"),
    )
    return join_labels(*columns)


def _mark_tags(marks: int) -> str:
    return "".join(f" {tag}" for mark, tag in MARK_TAGS.items() if marks & mark.value)
