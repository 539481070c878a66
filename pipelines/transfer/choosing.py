"""The last task on a block: choose each cohort's readings, and write the cohorts to be counted."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from cgstream.columnar.arrays import (
    NONE,
    Groups,
    Ints,
    Mask,
    encode,
    starts_of_runs,
)
from pipelines.transfer.analysis import AlignedBlock, load_block
from pipelines.transfer.columns import join_all, join_runs, shared_tagset
from pipelines.transfer.learn.candidates import Candidates, find_candidates
from pipelines.transfer.learn.correspondence import Correspondence
from pipelines.transfer.learn.table import Corrections, Pair
from pipelines.transfer.trees import carry_tree
from pipelines.transfer.words import as_words, is_glued
from pipelines.transfer.writing import format_with_marks, format_with_tree, split_passages

COHORTS_FILE = "{}.cohorts.zst"  # one for each passage of the block, so that each corpus file gets its totals
WORDS_FILE = "words.zst"
ANNOTATED_FILE = "annotated.zst"

_NEARLY_AS_LIKELY = 0.5
_DOUBTS_KEPT = 1000  # the commonest doubtful forms; a corpus may have millions


class Chooser(NamedTuple):
    """What a worker needs to choose readings and write them.

    Attributes:
        correspondence: What was learnt of the two tagsets.
        corrections: The user's table, which may rule candidates out.
        listed_forms: The wordforms that get rows of their own in the new table.
        tagset: The definition of the analyser's tagset.
        animacies: The animacies that serve as semantic classes.
        writes_words: Whether to write the words for dep-grams, which need a corpus with trees.
        writes_annotated: Whether to write the whole cohorts with `<Correct>` marks.
    """

    correspondence: Correspondence
    corrections: Corrections
    listed_forms: frozenset[str]
    tagset: Mapping[str, Any]
    animacies: frozenset[str]
    writes_words: bool
    writes_annotated: bool


@dataclass
class Choices:
    """What was chosen, for the summary and the table.

    Attributes:
        compared: The cohorts that both the analyser and the corpus know.
        resolved: Those of them that are left with one tag string.
        doubts: How often each form was left with several, and which.
        pairs: How often each of the analyser's tag strings was chosen for each of the corpus's.
        examples: The first form of each pair.
        offered: All the analyser's tag strings, chosen or not.
    """

    compared: int = 0
    resolved: int = 0
    doubts: Counter[tuple[str, tuple[str, ...]]] = field(default_factory=Counter)
    pairs: defaultdict[Pair, float] = field(default_factory=lambda: defaultdict(float))
    examples: dict[Pair, str] = field(default_factory=dict)
    offered: set[str] = field(default_factory=set)

    def add(self, other: "Choices") -> None:
        self.compared += other.compared
        self.resolved += other.resolved
        self.doubts = Counter(dict((self.doubts + other.doubts).most_common(_DOUBTS_KEPT)))
        for pair, count in other.pairs.items():
            self.pairs[pair] += count
        self.examples = other.examples | self.examples
        self.offered |= other.offered


class Choice(NamedTuple):
    """The `candidates` of a block, and the `candidate` of each reading or NONE.

    `chosen` lists the rows of the candidates that stay: cohort by cohort, and the likeliest first.
    """

    candidates: Candidates
    candidate: Ints
    chosen: Ints

    def tag_strings(self) -> Ints:
        """List one chosen candidate for each tag string that a cohort is left with."""
        tags = self.candidates.tags
        codes = self.candidates.cohort[self.chosen] * len(tags.names) + tags.ids[self.chosen]
        return self.chosen[np.unique(codes, return_index=True)[1]]

    def is_correct(self) -> Mask:
        """Find the chosen readings of the cohorts that are left with one tag string."""
        cohort = self.candidates.cohort
        is_resolved = np.bincount(cohort[self.tag_strings()])[cohort[self.chosen]] == 1
        return np.isin(self.candidate, self.chosen[is_resolved])


def choose(block: AlignedBlock, chooser: Chooser) -> Choice:
    """Keep in each cohort the allowed candidates that are at least half as likely as the best of them."""
    candidates, candidate = find_candidates(block, shared_tagset(chooser.tagset))
    is_allowed = chooser.corrections.allowed(candidates)
    probabilities = np.where(is_allowed, chooser.correspondence.probabilities(candidates), -1)
    starts, group = candidates.groups()
    best = np.maximum.reduceat(probabilities, starts)[group]
    rows = np.flatnonzero(probabilities >= _NEARLY_AS_LIKELY * best)
    return Choice(candidates, candidate, rows[np.lexsort((-probabilities[rows], group[rows]))])


def choose_block(analysed: Path, folder: Path, chooser: Chooser) -> Choices:
    """Write into `folder` the chosen cohorts of the block that was stored in `analysed`."""
    block, tagset = load_block(analysed), shared_tagset(chooser.tagset)
    choice = choose(block, chooser)
    narrowed = _narrow(block, choice)
    tree = carry_tree(narrowed, tagset, chooser.animacies)
    for number, sentences in split_passages(narrowed, format_with_tree(narrowed, tree)):
        _write(folder / COHORTS_FILE.format(number), sentences)
    if chooser.writes_words:
        words = as_words(narrowed, tagset)
        tree = carry_tree(words, tagset, chooser.animacies, for_depgrams=True)
        _write(folder / WORDS_FILE, format_with_tree(words, tree, is_glued(words)))
    if chooser.writes_annotated:
        _write(folder / ANNOTATED_FILE, format_with_marks(block, choice.is_correct()))
    return _count_choices(choice, chooser.listed_forms)


def _narrow(block: AlignedBlock, choice: Choice) -> AlignedBlock:
    """Leave one reading for each chosen candidate. A cohort without candidates keeps all its readings."""
    cohorts, has_candidate = block.cohorts, choice.candidate != NONE
    _, firsts = np.unique(choice.candidate[has_candidate], return_index=True)
    chosen = np.flatnonzero(has_candidate)[firsts[choice.chosen]]
    undecided = np.flatnonzero(~cohorts.has_any(has_candidate)[cohorts.cohort])
    rows = np.concatenate((chosen, undecided))
    rows = rows[np.argsort(cohorts.cohort[rows], kind="stable")]
    return block._replace(cohorts=cohorts.with_readings(rows))


def _write(path: Path, sentences: pa.Array) -> None:
    path.write_bytes(pa.compress(join_all(sentences).encode(), "zstd"))


def _count_choices(choice: Choice, listed_forms: frozenset[str]) -> Choices:
    chosen = choice.candidates.at(choice.tag_strings())
    _, group = chosen.groups()
    sizes = np.bincount(group)
    choices = Choices(compared=len(sizes), resolved=int((sizes == 1).sum()))
    choices.offered.update(choice.candidates.tags.names.to_pylist())

    doubtful = chosen.at(np.flatnonzero(sizes[group] > 1))
    rivals = encode(join_runs(doubtful.tags.strings(), sizes[sizes > 1], "\t"))
    doubts = Groups({"form": doubtful.form.at(starts_of_runs(doubtful.cohort)), "tags": rivals})
    for row in doubts.table(count=doubts.sum()).to_pylist():
        choices.doubts[row["form"], tuple(sorted(row["tags"].split("\t")))] += row["count"]

    # A doubtful cohort is shared equally among its tag strings.
    listed = chosen.form.fill(np.flatnonzero(~chosen.form.is_in(list(listed_forms))), "")
    pairs = Groups({"corpus": chosen.views.tags, "analyser": chosen.tags, "form": listed})
    counts = np.bincount(pairs.spread(np.arange(len(pairs))), 1 / sizes[group]).tolist()
    examples = chosen.form.at(pairs.min(np.arange(len(group)))).strings().to_pylist()
    for row, count, example in zip(pairs.table().to_pylist(), counts, examples, strict=True):
        pair = Pair(**row)
        choices.pairs[pair], choices.examples[pair] = count, example
    return choices
