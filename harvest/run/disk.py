"""Say early that a harvest will not fit on the disk."""

import shutil
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from cgstream.errors import InputError
from harvest.model.publishing import Workspace
from harvest.read.sources import TextSize
from harvest.run.block_files import LARGE_CORPUS
from harvest.run.task import CountedBlock

# The peak of the work folder, per byte of its blocks. Summing adds the model and what DuckDB spills.
# With --memory 2G, 100 million parsed tokens reached 1.7 times their compressed blocks.
_LIKELY_PEAK = 2
_LIKELY_PEAK_COMPRESSED = 3
# A model holds at least the rows of one block. Parquet packs them into no less than this share of it.
_LEAST_MODEL = 0.25
_TELLING_SIZE = 1 << 20  # bytes of text; the tables of less are mostly overhead


def watch_disk(
    blocks: Iterable[CountedBlock], text: TextSize, work: Workspace, warn: Callable[[str], None]
) -> Iterator[CountedBlock]:
    """Pass blocks on, and work out from them how much room the whole harvest needs.

    Args:
        blocks: The blocks as they are counted.
        text: The size of all the text.
        work: Where they are written. The blocks of an earlier run there are taken to be reusable.
        warn: Is told once if the harvest is unlikely to fit.

    Raises:
        InputError: If it cannot fit.
    """
    room = shutil.disk_usage(work.folder).free + _size(work.blocks)
    counted = written = largest = 0
    has_warned = False
    peak = _LIKELY_PEAK_COMPRESSED if text.bytes > LARGE_CORPUS else _LIKELY_PEAK
    for block in blocks:
        size = _size(block.folder)
        counted += sum(tally.bytes for tally in block.result)
        written, largest = written + size, max(largest, size)
        if counted >= min(_TELLING_SIZE, text.bytes):
            expected = written * max(1, text.bytes / counted)
            needs = f"about {_shown(peak * expected)} there, and {_shown(room)} is free"
            remedy = "Free some space, or put --out on a larger disk."
            if (expected if text.is_exact else written) + _LEAST_MODEL * largest > room:
                raise InputError(f"the harvest will not fit: it needs {needs}. {remedy}", work.out.parent)
            if peak * expected > room and not has_warned:
                warn(f"{work.out.parent}: the harvest may not fit: it needs {needs}. {remedy}")
                has_warned = True
        yield block


def _size(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*.arrows"))


def _shown(size: float) -> str:
    return f"{size / 2**30:,.1f} GB" if size >= 2**30 else f"{size / 2**20:,.1f} MB"
