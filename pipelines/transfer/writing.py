"""Write a block's cohorts as CG-3 text, for the ordinary harvest to count or for the user to keep."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import NONE, Ints, Mask, labels_of, starts_of_runs
from cgstream.formats.cohorts import quote
from cgstream.tokens import Reading
from pipelines.transfer.align.cohorts import Cohorts
from pipelines.transfer.analysis import AlignedBlock
from pipelines.transfer.columns import concatenate, join_runs, map_names
from pipelines.transfer.trees import CarriedTree

_CORRECT = " <Correct>"
_SPACE = ": \n"  # as HFST's tokeniser writes one


def format_with_tree(block: AlignedBlock, tree: CarriedTree, is_glued: Mask | None = None) -> pa.Array:
    """Spell each sentence with the corpus's functions in place of any of its own, and with `#id->head`.

    For example sentences, `is_glued` says which cohorts no space follows. The source is then named too.
    """
    cohorts = block.cohorts
    shapes = [
        shape._replace(tags=tuple(tag for tag in shape.tags if tag[:1] != "@")) for shape in cohorts.shapes
    ]
    added = concatenate(tree.tags.strings(), _dependency_marks(block, tree.head))
    text = _format_cohorts(cohorts._replace(shapes=shapes), added.take(cohorts.cohort))
    if is_glued is None:
        return _join_sentences(block, text)
    return _with_sources(block, _join_sentences(block, concatenate(text, pc.if_else(is_glued, "", _SPACE))))


def format_with_marks(block: AlignedBlock, is_correct: Mask) -> pa.Array:
    """Spell each sentence with whole cohorts, and with `<Correct>` on some readings."""
    return _join_sentences(block, _format_cohorts(block.cohorts, pc.if_else(is_correct, _CORRECT, "")))


def split_passages(block: AlignedBlock, sentences: pa.Array) -> Iterator[tuple[int, pa.Array]]:
    """Yield the number of each passage, and its part of the spelt sentences."""
    passage = block.passages()[starts_of_runs(block.sentences())]
    for number, start, size in zip(*np.unique(passage, return_index=True, return_counts=True), strict=True):
        yield int(number), sentences.slice(start, size)


def _with_sources(block: AlignedBlock, sentences: pa.Array) -> pa.Array:
    """Put before each spelt sentence the line that names its source."""
    first_words = block.links.first_word[starts_of_runs(block.sentences())]
    return concatenate("# source = ", block.words.source.at(first_words).strings(), "\n", sentences)


def _join_sentences(block: AlignedBlock, cohorts: pa.Array) -> pa.Array:
    """Join the spelt cohorts of each sentence, between `<s>` and `</s>`."""
    _, sizes = np.unique(block.sentences(), return_counts=True)
    return concatenate("<s>\n", join_runs(cohorts, sizes), "</s>\n")


def _format_cohorts(cohorts: Cohorts, added_tags: pa.Array) -> pa.Array:
    """Spell each cohort. `added_tags` has the text to put after the tags of each reading."""
    lines = concatenate(
        map_names(cohorts.lemma, lambda lemma: f"\t{quote(lemma)}").strings(),
        labels_of([" ".join(("", *shape.tags)) for shape in cohorts.shapes]).at(cohorts.shape).strings(),
        added_tags,
        labels_of(list(map(_lines_below, cohorts.shapes))).at(cohorts.shape).strings(),
    )
    return concatenate('"<', cohorts.form.strings(), '>"\n', join_runs(lines, cohorts.sizes()))


def _lines_below(reading: Reading) -> str:
    """End a reading's line, and spell its sub-readings."""
    lines = [" ".join((quote(sub.lemma), *sub.tags)) for sub in reading.subs]
    subs = ["\t" * depth + line for depth, line in enumerate(lines, 2)]
    return "\n".join(("", *subs, ""))


def _dependency_marks(block: AlignedBlock, head: Ints) -> pa.Array:
    """Spell ` #3->1` for each cohort of a passage that has a tree. One without a head points to itself."""
    is_first = starts_of_runs(block.sentences())
    number = np.arange(len(head)) - np.flatnonzero(is_first)[np.cumsum(is_first) - 1] + 1
    own = pa.array(number).cast(pa.string())
    theirs = own.take(np.where(head == NONE, np.arange(len(head)), head))
    has_tree = np.bincount(block.words.passage, block.words.head != NONE)[block.passages()] > 0
    return pc.if_else(has_tree, concatenate(" #", own, "->", theirs), "")
