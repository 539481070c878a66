"""How a build divides its cores and its memory."""

import math
from typing import NamedTuple

from cgstream.commandline.console import available_cores
from cgstream.errors import InputError
from harvest.model.settings import parse_size

_MB = 1 << 20
_LEAST_MEMORY = 512 * _MB
_LIBRARIES = 192 * _MB  # Python with NumPy, Arrow, pandas and DuckDB, before any data
_BLOCK_SIZES = (2 * _MB, 72 * _MB)
_MEMORY_PER_BYTE = 12  # the peak of a task, with the blocks that wait for it, per byte of its block
_MEMORY_PER_JOB = 80 * _MB  # what the allocators keep for a thread after its task has freed it
_MEMORY_PER_THREAD = 128 * _MB  # the least with which a DuckDB thread spills instead of failing


class Resources(NamedTuple):
    """Counting and summing come one after the other, so each may use the whole budget."""

    jobs: int
    block_size: int
    summing_threads: int
    summing_memory: int

    @property
    def overlaps_queries(self) -> bool:
        """Whether there are the cores and the memory for two queries at a time."""
        return (
            self.summing_threads > 1 and self.summing_memory >= 2 * self.summing_threads * _MEMORY_PER_THREAD
        )

    def even_block_size(self, total: int | None) -> int:
        """Choose a size that gives all jobs as many blocks. Streams are held in memory, and get half."""
        if total is None:
            return self.block_size // 2
        blocks = math.ceil(total / self.block_size / self.jobs) * self.jobs
        return max(math.ceil(total / blocks), _BLOCK_SIZES[0])


def plan_resources(
    jobs: int | None, memory: str | int | None, block_size: str | int | None = None
) -> Resources:
    """Divide the cores and the memory. The default is all cores, and 512 MB for each but at least 2 GB."""
    if jobs is not None and jobs < 1:
        raise InputError(f"--jobs is {jobs}. Give 1 or more.")
    jobs = jobs or available_cores()
    budget = parse_size(memory, "--memory") if memory else max(4, jobs) * 512 * _MB
    budget = min(budget, 1 << 46)  # DuckDB refuses a limit that no machine could have
    if budget < _LEAST_MEMORY:
        raise InputError(f"--memory {memory} is too little. Give {_LEAST_MEMORY // _MB}M or more.")
    room = budget - _LIBRARIES
    smallest, largest = _BLOCK_SIZES
    fitting = (room // jobs - _MEMORY_PER_JOB) // _MEMORY_PER_BYTE
    size = parse_size(block_size, "--block-size") if block_size else min(largest, max(smallest, fitting))
    if size > 1 << 30:
        raise InputError(f"--block-size {block_size} is too large. Give 1G or less.")
    # DuckDB's limit covers its buffers only, so it gets half of what is left.
    summing_memory = room // 2
    threads = min(jobs, max(1, summing_memory // _MEMORY_PER_THREAD))
    tasks = room // (_MEMORY_PER_JOB + _MEMORY_PER_BYTE * size)
    return Resources(min(jobs, max(1, tasks)), size, threads, summing_memory)
