"""The task that counts one block: the same in a thread and on a cluster."""

import json
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from xxhash import xxh3_128

from cgstream.tokens import Problem
from harvest.count.block_tables import count_tables
from harvest.count.origins import sentence_sources
from harvest.model.settings import Counting
from harvest.read.blocks import Block, LoadedSegment, read_window
from harvest.read.classes import ClassTable
from harvest.read.repeats import save_hashes
from harvest.read.spacing import read_spacing
from harvest.read.tokens import SegmentCounts, read_tokens
from harvest.run.block_files import digest_parts, write_part

_RECORD = "block.json"
_VERSION = version("cgharvest")


class CountedBlock(NamedTuple):
    """A counted block: the folder with its tables, and what each of its segments held."""

    folder: Path
    size: int
    tallies: list[SegmentCounts]
    is_reused: bool


def count_block(
    block: Block, counting: Counting, classes: ClassTable | None, work: Path, *, compress: bool = False
) -> CountedBlock:
    """Count a block into a folder below `work`, unless an earlier run has done just that."""
    windows = [read_window(segment, block.format_name) for segment in block.segments]
    folder = work / _key(block, windows, counting)
    if tallies := _read_record(folder):
        return CountedBlock(folder, block.size, tallies, is_reused=True)

    words, tokens, tallies = read_tokens(windows, block.format_name, counting, classes)
    spacing = read_spacing(windows, block.format_name, tokens)
    sources = sentence_sources(windows, block.format_name, tokens)
    # The folder gets its name last, since a cluster may run a task twice at once.
    draft = Path(tempfile.mkdtemp(dir=work))
    for name, table in count_tables(words, tokens, counting, spacing, sources).items():
        write_part(draft, name, table, compress=compress)
    save_hashes(draft, words, tokens)
    record = {"parts": digest_parts(draft), "tallies": list(map(asdict, tallies))}
    (draft / _RECORD).write_text(json.dumps(record))
    if not _read_record(folder):
        shutil.rmtree(folder, ignore_errors=True)
        draft.rename(folder)
    return CountedBlock(folder, block.size, tallies, is_reused=False)


def _key(block: Block, windows: Sequence[LoadedSegment], counting: Counting) -> str:
    """Hash all that a block's counts depend on, to name its folder."""
    places = [segment.describe() for segment in block.segments]
    digest = xxh3_128(json.dumps([_VERSION, asdict(counting), block.format_name, places]).encode())
    for window in windows:
        digest.update(window.data)
    return digest.hexdigest()


def _read_record(folder: Path) -> list[SegmentCounts] | None:
    """Read the tallies of a finished block, if it is whole: after a power cut it may not be."""
    try:
        record = json.loads((folder / _RECORD).read_bytes())
        if record.get("parts") != digest_parts(folder):
            return None
    except (OSError, ValueError):
        return None
    return [
        SegmentCounts(**tally | {"problems": [Problem(*p) for p in tally["problems"]]})
        for tally in record["tallies"]
    ]
