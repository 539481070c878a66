"""The second task, on a few blocks: draw the sentences to learn from, and run the grammar on them.

A grammar takes three times as long as its analyser, and what it removes in a sample tells as much.
"""

import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from cgstream.columnar.arrays import starts_of_runs
from cgstream.formats.registry import FORMATS
from cgstream.programs.engine import ENGINES
from harvest.run.resuming import Done
from pipelines.blocks.workers import Workers
from pipelines.transfer.align.cohorts import parse_stream, read_cohorts
from pipelines.transfer.analysis import AlignedBlock, BlockCounts, load_block
from pipelines.transfer.columns import join_runs

_WORDS = 25_000  # on the train parts, eight times as many did no better
_BLOCKS = 16


def draw_sample(
    analysed: Sequence[Done[BlockCounts]], grammar: Path | None, timeout: float, workers: Workers
) -> list[AlignedBlock]:
    """Draw sentences from all over the corpus, with the verdicts of the grammar if there is one."""
    blocks = analysed[:: math.ceil(len(analysed) / _BLOCKS)]
    share = _WORDS / sum(block.result.counts["words"] for block in blocks)
    format_name = blocks[0].result.format_name
    task = partial(_sample_block, share=share, grammar=grammar, format_name=format_name, timeout=timeout)
    done = workers.run(task, [block.folder for block in blocks], ["sample", share, grammar])
    return [each.result for each in done]


def _sample_block(
    analysed: Path, _folder: Path, share: float, grammar: Path | None, format_name: str, timeout: float
) -> AlignedBlock:
    whole = load_block(analysed)
    numbers = np.cumsum(starts_of_runs(whole.sentences())) - 1  # from 0, so that one sentence is always drawn
    rows = np.flatnonzero(numbers * share % 1 < share)
    block = AlignedBlock(whole.words, whole.cohorts.at(rows), whole.links.at(rows))
    if grammar is None:
        return block
    its_format = FORMATS[format_name]
    _, sizes = np.unique(block.sentences(), return_counts=True)
    sentences = join_runs(block.cohorts.text.strings(), sizes).to_pylist()
    engine = ENGINES[its_format]
    left = engine.run(grammar, engine.join(sentences), timeout)
    offered = "".join(sentences)
    return block._replace(cohorts=read_cohorts(*(parse_stream(text, its_format) for text in (offered, left))))
