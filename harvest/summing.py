"""Add up the tables of blocks or of models. Sums are exact, so their order never shows."""

import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from harvest.database import building, parquet_scan, write_parquet
from harvest.executors import Executor
from harvest.settings import PARTS, Counting
from harvest.tables import COUNTED, file_name

# The lowest (example, dep_at, head_at). One wide number is faster to compare than a struct.
_BEST = "min((example::HUGEINT << 64) + (dep_at::BIGINT << 32) + head_at)"
_OTHER_COLUMNS = {
    "depgrams": [
        f"({_BEST} >> 64)::BIGINT AS example",
        f"(({_BEST} >> 32) & 4294967295)::INTEGER AS dep_at",
        f"({_BEST} & 4294967295)::INTEGER AS head_at",
    ],
    "examples": ["any_value(text) AS text"],
}


def exact_sum(column: str, *, is_fractional: bool) -> str:
    """SQL for the sum of a column of counts."""
    if is_fractional:
        return f"sum(round({column} * {PARTS})::BIGINT)::DOUBLE / {PARTS}"
    return f"sum({column})::BIGINT"


def sum_query(table: str, folders: Sequence[Path], counting: Counting, where: str = "true") -> str:
    """SQL for one table of all the folders together."""
    _, counts, is_shared = COUNTED[table]
    is_fractional = is_shared and counting.is_fractional
    sums = [f'{exact_sum(name, is_fractional=is_fractional)} AS "{name}"' for name in counts]
    return f"""
        SELECT {", ".join([key_list(table), *sums, *_OTHER_COLUMNS.get(table, [])])}
        FROM {parquet_scan(folder / file_name(table) for folder in folders)}
        WHERE {where}
        GROUP BY {key_list(table)}
    """


def key_list(table: str) -> str:
    return ", ".join(f'"{key}"' for key in COUNTED[table].keys)


def sum_in_partitions(
    executor: Executor, folders: Sequence[Path], counting: Counting, work: Path, memory: int
) -> list[Path]:
    """Let each worker sum the keys of one partition. No key is in two of the folders that result."""
    partitions = executor.slots()
    task = partial(_sum_partition, folders, counting, work, memory, partitions)
    return list(executor.map(task, range(partitions)))


def _sum_partition(
    folders: Sequence[Path], counting: Counting, work: Path, memory: int, partitions: int, partition: int
) -> Path:
    target = Path(tempfile.mkdtemp(dir=work))
    with building(target / "spill", memory, threads=1) as connection:
        for table, counted in COUNTED.items():
            # Unlike DuckDB's own hash, MD5 is the same on workers with different versions of it.
            where = f'md5_number_lower("{counted.keys[0]}"::VARCHAR) % {partitions} = {partition}'
            write_parquet(connection, sum_query(table, folders, counting, where), target / file_name(table))
    return target
