"""Draw from the analysed blocks the samples that a transfer learns from, so that memory stays bounded."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from cgstream.columnar.arrays import Mask
from cgstream.tagsets.tagset import Tagset
from pipelines.blocks.workers import Done
from pipelines.transfer.analysis import AlignedBlock, BlockCounts, load_block
from pipelines.transfer.choosing import load_correct
from pipelines.transfer.learn.candidates import Candidates, find_candidates, stack_candidates
from pipelines.transfer.training import MarkedToken, marked_sentences

_CORRESPONDENCE_WORDS = 200_000
_WEIGHTS_WORDS = 20_000  # four times as many gave the same accuracy
_BLOCKS = 16


def sample_candidates(analysed: Sequence[Done[BlockCounts]], tagset: Tagset) -> Candidates:
    """Collect the candidates from which to learn the correspondence."""
    parts = []
    for _, block, is_sampled in _sample(analysed, _CORRESPONDENCE_WORDS):
        candidates, _ = find_candidates(block, tagset)
        parts.append(candidates.at(np.flatnonzero(is_sampled[candidates.cohort])))
    return stack_candidates(parts)


def sample_sentences(
    analysed: Sequence[Done[BlockCounts]], chosen: Sequence[Path]
) -> list[list[MarkedToken]]:
    """Collect the sentences from which to learn weights. `chosen` has the folder of each block's choices."""
    return [
        sentence
        for number, block, is_sampled in _sample(analysed, _WEIGHTS_WORDS)
        for sentence in marked_sentences(block, is_sampled, load_correct(chosen[number], block))
    ]


def _sample(analysed: Sequence[Done[BlockCounts]], words: int) -> Iterator[tuple[int, AlignedBlock, Mask]]:
    """Choose sentences of about this many words in all, spread evenly over the corpus.

    Yields the number of each block that has some, the block, and which of its cohorts are in the sample.
    """
    numbers = range(0, len(analysed), math.ceil(len(analysed) / _BLOCKS))
    share = words / sum(analysed[number].result.counts["words"] for number in numbers)
    for number in numbers:
        block = load_block(analysed[number].folder)
        yield number, block, block.sentences() * share % 1 < share
