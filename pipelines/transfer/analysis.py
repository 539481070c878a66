"""The first task on a block: run its text through the analyser, and align the result."""

import pickle
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from cgstream.columnar.arrays import NONE, Ints, Mask, expand_ranges, used
from cgstream.programs.pipe import Pipe
from cgstream.tagsets.loading import GENERIC, detect_tagset
from cgstream.tagsets.tagset import HUMAN, Tagset
from cgstream.tokens import is_punctuation
from pipelines.blocks.passages import Passage, PassageCounts
from pipelines.transfer.align.cohorts import Cohorts, parse_stream, read_cohorts
from pipelines.transfer.align.corpus import CorpusWords, read_corpus
from pipelines.transfer.align.offsets import Links, align
from pipelines.transfer.columns import match_names, shared_tagset

_FILE = "aligned.pickle.zst"
_TAGSET_SAMPLE = 500


class AlignedBlock(NamedTuple):
    """The corpus's words, the analyser's cohorts, and the words that each cohort spells."""

    words: CorpusWords
    cohorts: Cohorts
    links: Links

    def sentences(self) -> Ints:
        """Return the number of each cohort's sentence."""
        return self.words.sentence[self.links.first_word]

    def passages(self) -> Ints:
        """Return the number of each cohort's passage."""
        return self.words.passage[self.links.first_word]

    def is_aligned(self) -> Mask:
        """Say of each word whether a cohort spells it."""
        _, aligned = expand_ranges(self.links.first_word, self.links.words)
        return np.bincount(aligned, minlength=len(self.words.head)) > 0

    def passed_signs(self) -> Ints:
        """List the punctuation marks of which the analyser has made no cohort."""
        left = np.flatnonzero(~self.is_aligned())
        return left[match_names(used(self.words.spelling.form.at(left)), is_punctuation)]


class BlockCounts(NamedTuple):
    """What a block held. `tagset` is the shipped one that the analyser's tags look like.

    `counts` has the corpus's `words`, those that are `aligned`, `attached` to a head, or `human`, and the
    signs that the analyser `passed` over. It also has the `cohorts`, those `spelt` with letters, and the
    `known` ones among these.
    """

    passages: list[PassageCounts]
    counts: Counter[str]
    tagset: str = GENERIC
    format_name: str = ""  # of the analyser's output


def analyse_block(
    passages: Sequence[Passage],
    folder: Path,
    analyser: Pipe,
    corpus_tagset: Mapping[str, Any],
    timeout: float,
) -> BlockCounts:
    """Store a block, aligned with the analyser's cohorts, in `folder`. One without words leaves no file."""
    words, passage_counts = read_corpus(passages, shared_tagset(corpus_tagset))
    text = words.spelling.lines(words.sentence)
    if is_punctuation(text):  # of which an analyser may make no cohort at all
        return BlockCounts(passage_counts, Counter())
    its_format, output = analyser.analyse(text, timeout)
    offered = parse_stream(output, its_format)
    block = align_block(words, read_cohorts(offered))
    with (folder / _FILE).open("wb") as file, pa.CompressedOutputStream(file, "zstd") as packed:
        packed.write(pickle.dumps(block))
    tagset = detect_tagset(offered.first_tokens(_TAGSET_SAMPLE))
    return BlockCounts(passage_counts, _count(block, tagset), tagset.name, its_format.name)


def align_block(words: CorpusWords, cohorts: Cohorts) -> AlignedBlock:
    rows, links = align(words.spelling.text, words.sentence, cohorts.form)
    return AlignedBlock(words, cohorts.at(rows), links)


def load_block(folder: Path) -> AlignedBlock:
    with (folder / _FILE).open("rb") as file, pa.CompressedInputStream(file, "zstd") as packed:
        block: AlignedBlock = pickle.loads(packed.read())
    return block


def _count(block: AlignedBlock, tagset: Tagset) -> Counter[str]:
    words, cohorts, _ = block
    is_spelt = match_names(cohorts.form, lambda form: form[:1].isalpha())
    return Counter(
        words=len(words.head),
        aligned=int(block.is_aligned().sum()),
        passed=len(block.passed_signs()),
        attached=int((words.head != NONE).sum()),
        human=int(words.labels("animacy").is_in([HUMAN]).sum()),
        cohorts=cohorts.total,
        spelt=int(is_spelt.sum()),
        known=int((is_spelt & cohorts.has_any(cohorts.has_tags(tagset))).sum()),
    )
