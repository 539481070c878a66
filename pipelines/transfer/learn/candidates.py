"""Describe aligned cohorts to the learner: what the analyser offers, and what the corpus says."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from cgstream.columnar.arrays import (
    NONE,
    Ints,
    Labels,
    Mask,
    encode,
    expand_ranges,
    labels_of,
    stack,
    starts_of_runs,
    to_mask,
    used,
)
from cgstream.columnar.folding import fold_all
from cgstream.tagsets.tagset import SUB_READING, Tagset
from pipelines.transfer.align.cohorts import Cohorts
from pipelines.transfer.align.corpus import CorpusWords, in_text_order
from pipelines.transfer.analysis import AlignedBlock
from pipelines.transfer.columns import concatenate, join_labels, join_runs, map_names

PIECE = "(piece)"  # before the tags of a word that the analyser cuts into several cohorts
LATER = "+"  # before a tag of the second and later words


class Views(NamedTuple):
    """Separate descriptions of a cohort, from the corpus. For the `del` of `casa del rey`:

    tags       ADP + DET Definite=Def
    details    spcms
    function   @case @case:
    before     NOUN
    after      NOUN
    """

    tags: Labels
    details: Labels
    function: Labels
    before: Labels
    after: Labels


class Candidates(NamedTuple):
    """Arrays with a row for each candidate of each cohort that both the analyser and the corpus know.

    A candidate is a lemma with a tag string, so readings that differ only in secondary tags make one.
    Joined parts stand in the order of the text. For `the saw`, where the corpus has the lemma `saw`:

    cohort     [0    1     1]
    form       [the  saw   saw]
    lemma      [the  saw   see]
    tags       [det  n sg  vblex past]
    has_lemma  [1    1     0]           whether the corpus has the same lemma
    is_kept    [1    1     0]           whether the grammar leaves it
    """

    cohort: Ints
    form: Labels
    lemma: Labels
    tags: Labels
    has_lemma: Mask
    is_kept: Mask
    views: Views

    def at(self, rows: Ints) -> "Candidates":
        form, lemma, tags, *views = (used(column.at(rows)) for column in self.labels())
        return Candidates(
            self.cohort[rows], form, lemma, tags, self.has_lemma[rows], self.is_kept[rows], Views(*views)
        )

    def labels(self) -> tuple[Labels, ...]:
        return self.form, self.lemma, self.tags, *self.views

    def groups(self) -> tuple[Ints, Ints]:
        """Return the first row of each cohort, and for each row the index of its cohort among those."""
        is_first = starts_of_runs(self.cohort)
        return np.flatnonzero(is_first), np.cumsum(is_first) - 1


def stack_candidates(parts: Sequence[Candidates]) -> Candidates:
    """Put the candidates of several blocks one below the other."""
    form, lemma, tags, *views = map(stack, zip(*(part.labels() for part in parts), strict=True))
    return Candidates(
        np.concatenate([(number << 32) + part.cohort for number, part in enumerate(parts)]),
        form,
        lemma,
        tags,
        np.concatenate([part.has_lemma for part in parts]),
        np.concatenate([part.is_kept for part in parts]),
        Views(*views),
    )


def split_tags(tags: str) -> tuple[str, ...]:
    """Split a description into single tags, marked apart where they are not of a whole first word."""
    mark = PIECE if tags.startswith(PIECE) else ""
    parts = tags.removeprefix(PIECE).split(SUB_READING)
    return tuple(mark + LATER * (index > 0) + tag for index, part in enumerate(parts) for tag in part.split())


def find_candidates(block: AlignedBlock, tagset: Tagset) -> tuple[Candidates, Ints]:
    """List a block's candidates, and give each reading the row of its candidate, or NONE."""
    words, cohorts, links = block
    owners, members = expand_ranges(links.first_word, links.words)
    is_untagged = np.bincount(owners, ~words.labels("tags").is_filled()[members], cohorts.total) > 0
    shape_tags = [in_text_order(tagset.analyse(shape).tags) for shape in cohorts.shapes]
    tags = labels_of(shape_tags).at(cohorts.shape)
    lemma = _candidate_lemmas(cohorts, tagset)
    usable = np.flatnonzero(tags.is_filled() & ((links.words > 0) & ~is_untagged)[cohorts.cohort])

    # Of the readings with the same cohort, tag string and lemma, the first stands for the candidate.
    codes = (cohorts.cohort * len(tags.names) + tags.ids) * len(lemma.names) + lemma.ids
    _, firsts, inverse = np.unique(codes[usable], return_index=True, return_inverse=True)
    rows = usable[np.sort(firsts)]
    candidate = np.full(len(codes), NONE)
    candidate[usable] = np.searchsorted(rows, usable[firsts[inverse]])

    cohort = cohorts.cohort[rows]
    corpus_lemma = join_runs(words.lemma.at(members).strings(), links.words, " ").take(cohort)
    candidates = Candidates(
        cohort,
        fold_all(cohorts.form.names, tagset.folding).at(cohorts.form.ids[cohort]),
        lemma.at(rows),
        used(tags.at(rows)),
        to_mask(pc.equal(lemma.at(rows).strings(), corpus_lemma)),
        np.bincount(candidate[usable], cohorts.is_kept[usable], len(rows)) > 0,
        Views(*(used(view.at(cohort)) for view in _views(block, members))),
    )
    return candidates, candidate


def _candidate_lemmas(cohorts: Cohorts, tagset: Tagset) -> Labels:
    """Spell each reading's lemma as a corpus would spell its words: `de el`, `take off`."""
    earlier = ["".join(f"{sub.lemma} " for sub in shape.subs[::-1]) for shape in cohorts.shapes]
    lemma = join_labels(labels_of(earlier).at(cohorts.shape), cohorts.lemma)
    names = pc.replace_substring_regex(lemma.names, "(.)#", r"\1")
    return fold_all(names, tagset.folding).at(lemma.ids)


def _views(block: AlignedBlock, members: Ints) -> Views:
    """Describe each cohort. `members` has the words of one cohort after the other."""
    words, _, links = block
    tags = join_runs(words.labels("tags").at(members).strings(), links.words, SUB_READING)
    first = words.annotation[links.first_word]
    details = labels_of([" ".join(map(_as_one_tag, each.details)) for each in words.annotations])
    functions = labels_of([_with_main_types(each.functions) for each in words.annotations])
    return Views(
        encode(concatenate(pc.if_else(links.is_piece, f"{PIECE} ", ""), tags)),
        details.at(first).fill(np.flatnonzero(links.is_piece), ""),
        functions.at(first),
        _neighbour(words, links.first_word, -1),
        _neighbour(words, links.first_word, links.words),
    )


def _as_one_tag(tag: str) -> str:
    """Replace the spaces in a tag such as `<poss 3S>`."""
    return "_".join(tag.split())


def _with_main_types(functions: Sequence[str]) -> str:
    """Add to each function its main type, so that `@nmod:poss` has something in common with `@nmod`."""
    return " ".join((*functions, *(function.partition(":")[0] + ":" for function in functions)))


def _neighbour(words: CorpusWords, rows: Ints, distance: int | Ints) -> Labels:
    """Find the part of speech at a distance from each of some words. Outside their sentence there is none."""
    pos = map_names(words.labels("tags"), lambda tags: tags.partition(" ")[0])
    others = (rows + distance).clip(0, len(pos.ids) - 1)
    is_outside = (others != rows + distance) | (words.sentence[others] != words.sentence[rows])
    return pos.at(others).fill(np.flatnonzero(is_outside), "")
