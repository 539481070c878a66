"""The task that counts one block: the same in a thread and on a cluster."""

import json
from dataclasses import asdict
from pathlib import Path

from harvest.count.block_tables import count_tables
from harvest.count.origins import sentence_sources
from harvest.model.settings import Counting
from harvest.read.blocks import Block, read_window
from harvest.read.classes import ClassTable
from harvest.read.repeats import save_hashes
from harvest.read.spacing import read_spacing
from harvest.read.tokens import SegmentCounts, read_tokens
from harvest.run.block_files import write_part
from harvest.run.resuming import Done, run_once

CountedBlock = Done[list[SegmentCounts]]


def count_block(
    block: Block, counting: Counting, classes: ClassTable | None, work: Path, *, compress: bool = False
) -> CountedBlock:
    """Count a block's tables into a folder below `work`, unless an earlier run has done just that."""
    windows = [read_window(segment, block.format_name) for segment in block.segments]

    def count(folder: Path) -> list[SegmentCounts]:
        words, tokens, tallies = read_tokens(windows, block.format_name, counting, classes)
        spacing = read_spacing(windows, block.format_name, tokens)
        sources = sentence_sources(windows, block.format_name, tokens)
        for name, table in count_tables(words, tokens, counting, spacing, sources).items():
            write_part(folder, name, table, compress=compress)
        save_hashes(folder, words, tokens)
        return tallies

    places = [segment._replace(content=b"") for segment in block.segments]
    texts = [window.data for window in windows]
    return run_once(count, work, [json.dumps(asdict(counting)), block.format_name, places, texts])
