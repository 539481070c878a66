"""A block's part of a table on disk: Arrow batches, which keep their dictionaries and need no parsing."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pyarrow as pa

# Compression leaves a third of the blocks' size and adds 5% to the time, which only a large corpus repays.
LARGE_CORPUS = 512 << 20  # bytes of text


def part_path(folder: Path, table: str) -> Path:
    return folder / f"{table}.arrows"


def write_part(folder: Path, table: str, rows: pa.Table, *, compress: bool) -> None:
    options = pa.ipc.IpcWriteOptions(compression="zstd" if compress else None, use_threads=False)
    path = part_path(folder, table)
    with path.open("wb") as file, pa.ipc.new_stream(file, rows.schema, options=options) as writer:
        writer.write_table(rows)


def read_parts(folders: Sequence[Path], table: str) -> pa.RecordBatchReader:
    """Stream a table's rows from all the blocks. Only those that are being read take up memory."""

    def batches() -> Iterator[pa.RecordBatch]:
        for folder in folders:
            yield from pa.ipc.open_stream(_mapped(folder, table))

    return pa.RecordBatchReader.from_batches(pa.ipc.open_stream(_mapped(folders[0], table)).schema, batches())


def _mapped(folder: Path, table: str) -> pa.Buffer:
    with pa.memory_map(str(part_path(folder, table))) as file:
        return file.read_buffer()
