"""A block's part of a table on disk: Arrow batches, which keep their dictionaries and need no parsing."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pyarrow as pa


def part_path(folder: Path, table: str) -> Path:
    return folder / f"{table}.arrows"


def write_part(folder: Path, table: str, rows: pa.Table) -> None:
    with part_path(folder, table).open("wb") as file, pa.ipc.new_stream(file, rows.schema) as writer:
        writer.write_table(rows)


def read_parts(folders: Sequence[Path], table: str) -> pa.RecordBatchReader:
    """The rows of all the blocks. Only those that are being read take up memory."""

    def open_part(folder: Path) -> pa.RecordBatchReader:
        with pa.memory_map(str(part_path(folder, table))) as file:
            return pa.ipc.open_stream(file.read_buffer())

    def batches() -> Iterator[pa.RecordBatch]:
        for folder in folders:
            yield from open_part(folder)

    return pa.RecordBatchReader.from_batches(open_part(folders[0]).schema, batches())
