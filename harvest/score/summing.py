"""Add up the tables of blocks or of models. Sums are exact, so their order never shows."""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from harvest.model.database import (
    Connection,
    building,
    literal,
    parquet_scan,
    stored_rows,
    stream_view,
    write_parquet,
)
from harvest.model.manifest import Manifest, read_manifest
from harvest.model.schema import COUNTED, PAIR, file_name
from harvest.model.settings import PARTS_PER_TOKEN, Counting
from harvest.run.block_files import read_parts
from harvest.run.executors import Executor
from harvest.score.respelling import Respelling, respelt

# The lowest (example, dep_at, head_at). One wide number is faster to compare than a struct.
_BEST = "min((example::HUGEINT << 64) + (dep_at::BIGINT << 32) + head_at)"
_PLACES = [
    f"(({_BEST} >> 32) & 4294967295)::INTEGER AS dep_at",
    f"({_BEST} & 4294967295)::INTEGER AS head_at",
]
_OTHER_COLUMNS = {
    "depgrams": [f"({_BEST} >> 64)::BIGINT AS example", *_PLACES],
    "examples": ["any_value(text) AS text", "min(written) AS written", "min(source) AS source"],
    "concordance": _PLACES,
}
_FIRST_LINES = f"QUALIFY row_number() OVER (PARTITION BY {', '.join(PAIR)} ORDER BY example) <= {{limit}}"

_stream_numbers = count()


class Sums(NamedTuple):
    """`query` gives the SQL for a counted table. It may read a stream, so call it anew for each use."""

    query: Callable[[Connection, str], str]


def exact_sum(column: str, *, is_fractional: bool) -> str:
    """Return SQL that adds up a column of counts, with the same result in any order."""
    if is_fractional:
        return f"sum(round({column} * {PARTS_PER_TOKEN})::BIGINT)::DOUBLE / {PARTS_PER_TOKEN}"
    return f"sum({column})::BIGINT"


def sum_query(table: str, rows: str, counting: Counting, where: str = "true") -> str:
    """Return SQL that adds up the rows of a table that have the same key."""
    _, counts, is_shared = COUNTED[table]
    is_fractional = is_shared and counting.is_fractional
    sums = [f'{exact_sum(name, is_fractional=is_fractional)} AS "{name}"' for name in counts]
    return f"""
        SELECT {", ".join([key_list(table), *sums, *_OTHER_COLUMNS.get(table, [])])}
        FROM {rows}
        WHERE {where}
        GROUP BY {key_list(table)}
        {_FIRST_LINES.format(limit=counting.examples) if table == "concordance" else ""}
    """


def key_list(table: str) -> str:
    return ", ".join(f'"{key}"' for key in COUNTED[table].keys)


def _parts(connection: Connection, blocks: Sequence[Path], table: str) -> str:
    return stream_view(connection, f"{table}_parts_{next(_stream_numbers)}", read_parts(blocks, table))


def _stored(folders: Sequence[Path], table: str) -> str:
    return parquet_scan(folder / file_name(table) for folder in folders)


def sum_of_blocks(blocks: Sequence[Path], counting: Counting) -> Sums:
    return Sums(lambda connection, table: sum_query(table, _parts(connection, blocks, table), counting))


def sum_of_models(
    models: Sequence[Path], counting: Counting, respellings: Mapping[Path, Respelling] | None = None
) -> Sums:
    """Add up the tables of models. `respellings` has, for each of them, the keys that change."""
    manifests = {folder: read_manifest(folder) for folder in models}

    def rows(table: str, folder: Path) -> str:
        stored = _model_rows(table, folder, manifests[folder], counting)
        return respellings[folder].apply(table, stored) if respellings else stored

    def query(_: Connection, table: str) -> str:
        parts = " UNION ALL BY NAME ".join(f"FROM {rows(table, folder)}" for folder in models)
        return sum_query(table, f"({parts})", counting)

    return Sums(query)


def _model_rows(table: str, folder: Path, manifest: Manifest, merged: Counting) -> str:
    if table == "concordance" and manifest.counting.examples == 1 < merged.examples:
        return _stored([folder], "depgrams")  # a model with one example for each dep-gram has its lines there
    rows = stored_rows(table, [folder] if manifest.stored([table]) else [])
    if table == "examples" and manifest.only_source:
        return f"(SELECT * REPLACE (coalesce(source, {literal(manifest.only_source)}) AS source) FROM {rows})"
    return rows


def respell_heads(sums: Sums, spellings: Mapping[str, str], counting: Counting) -> Sums:
    """Give some heads of dep-grams a new spelling, and add up the rows that become one."""

    def query(connection: Connection, table: str) -> str:
        summed = sums.query(connection, table)
        if spellings and "head" in COUNTED[table].keys:
            return sum_query(table, respelt(f"({summed})", ["head"], spellings), counting)
        return summed

    return Sums(query)


def sum_in_partitions(
    executor: Executor, folders: Sequence[Path], counting: Counting, work: Path, memory: int
) -> Sums:
    """Let each worker sum the blocks' keys of one partition, so that what is left is to join the lists."""
    partitions = executor.slots()
    task = partial(_sum_partition, folders, counting, work, memory, partitions)
    summed = list(executor.map(task, range(partitions)))
    return Sums(lambda _, table: f"FROM {_stored(summed, table)}")


def _sum_partition(
    folders: Sequence[Path], counting: Counting, work: Path, memory: int, partitions: int, partition: int
) -> Path:
    target = Path(tempfile.mkdtemp(dir=work))
    with building(target / "spill", memory, threads=1) as connection:
        for table, counted in COUNTED.items():
            # Unlike DuckDB's own hash, MD5 is the same on workers with different versions of it.
            where = f'md5_number_lower("{counted.keys[0]}"::VARCHAR) % {partitions} = {partition}'
            query = sum_query(table, _parts(connection, folders, table), counting, where)
            write_parquet(connection, query, target / file_name(table))
    return target
