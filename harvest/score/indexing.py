"""Write the look-up index that `harvest.model.index` reads."""

import json
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import IO
from zlib import crc32

import numpy as np
import pyarrow as pa
from duckdb.func import ARROW

from cgstream.columnar.arrays import Ints
from cgstream.columnar.scanning import pieces
from cgstream.tagsets.tagset import Tagset
from harvest.model.database import Connection, literal
from harvest.model.index import ENTRY
from harvest.model.index_columns import ENTRIES, checksums
from harvest.model.manifest import INDEX, Manifest
from harvest.score.context_rows import prepare_context_rows
from harvest.score.index_rows import row_queries

_KEYS_PER_BUCKET = 2
_BATCH_ROWS = 1 << 17

_ROWS = """
    SELECT crc32(encode(start)) % {buckets} AS bucket, start || fields AS text
    FROM ({keyed})
    ORDER BY bucket, text
"""
_KEYS = "SELECT (SELECT count(*) FROM forms) + (SELECT count(*) FROM lemmas) + (SELECT count(*) FROM ngrams)"
_COMMON_TAGS = """
    SELECT tag FROM (SELECT unnest(string_split(tags, ' ')) AS tag FROM (SELECT DISTINCT tags FROM forms))
    GROUP BY tag ORDER BY count(*) DESC, tag LIMIT 1000
"""


def write_index(connection: Connection, folder: Path, manifest: Manifest) -> None:
    """Index the model whose tables are views in `connection`."""
    header = json.dumps(
        {
            "tokens": manifest.tokens,
            "tagset": manifest.counting.tagset,
            "rules": manifest.rules._asdict(),
            "scoring": asdict(manifest.scoring),
            "tags": [tag for (tag,) in connection.execute(_COMMON_TAGS).fetchall()],
        }
    ).encode()
    queries = row_queries(Tagset(manifest.counting.tagset)) | prepare_context_rows(connection)
    keyed = " UNION ALL ".join(
        f"SELECT concat(chr(10), {literal(kind)}, chr(9), key, chr(9)) AS start, fields FROM ({query})"
        for kind, query in queries.items()
    )
    ((keys,),) = connection.execute(_KEYS).fetchall()
    buckets = 1 + keys // _KEYS_PER_BUCKET
    connection.create_function("crc32", _checksums, ["BLOB"], "BIGINT", type=ARROW)
    rows = connection.sql(_ROWS.format(keyed=keyed, buckets=buckets)).to_arrow_reader(_BATCH_ROWS)
    with (folder / INDEX).open("wb") as file, tempfile.TemporaryFile(dir=folder) as directory:
        file.write(header + b"\n")
        _write_buckets(rows, buckets, file, directory)
        directory.write(ENTRY.pack(file.tell(), 0) + ENTRY.pack(buckets, crc32(header)))
        directory.seek(0)
        shutil.copyfileobj(directory, file)


def _checksums(keys: pa.Array) -> pa.Array:
    """Compute CRC-32 for DuckDB, which has only MD5. That would take the filter ten times as long."""
    return pa.array(checksums(keys))


def _write_buckets(
    batches: Iterator[pa.RecordBatch], buckets: int, file: IO[bytes], directory: IO[bytes]
) -> None:
    """Write the sorted rows, and an entry for each bucket. A batch may end inside a bucket."""
    first, held = 0, b""
    for batch in batches:
        numbers, texts = batch["bucket"].to_numpy(), batch["text"].cast(pa.large_binary())
        offsets = np.frombuffer(texts.buffers()[1], np.int64, len(texts) + 1)
        data = held + memoryview(texts.buffers()[2])[offsets[0] : offsets[-1]]
        first_rows = np.append(0, np.cumsum(np.bincount(numbers - first)[:-1]))
        starts = offsets[first_rows] - offsets[0] + len(held)
        starts[0] = 0
        _write_run(data, starts, file, directory)
        first, held = int(numbers[-1]), data[starts[-1] :]
    _write_run(held, np.append(0, np.full(buckets - first, len(held))), file, directory)


def _write_run(data: bytes, bounds: Ints, file: IO[bytes], directory: IO[bytes]) -> None:
    entries = np.empty(len(bounds) - 1, ENTRIES)
    entries["offset"] = bounds[:-1] + file.tell()
    entries["checksum"] = checksums(pieces(np.frombuffer(data, np.uint8), bounds))
    directory.write(entries.tobytes())
    file.write(memoryview(data)[: bounds[-1]])
