"""The last stage of a harvest or a merge: sum, score, index and publish."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from harvest.database import building, parquet_scan
from harvest.indexing import write_index
from harvest.manifest import Manifest, fingerprint, write_manifest
from harvest.resources import Resources
from harvest.scoring import write_tables
from harvest.store import Workspace
from harvest.summing import sum_query
from harvest.tables import COUNTED, TABLES, file_name


def finish_model(
    work: Workspace,
    folders: Sequence[Path],
    manifest: Manifest,
    resources: Resources,
    *,
    is_summed: bool = False,
) -> None:
    """Make a model of the tables in `folders`. If they are `is_summed`, no key is in two of them."""
    sums = {
        table: f"FROM {parquet_scan(folder / file_name(table) for folder in folders)}"
        if is_summed
        else sum_query(table, folders, manifest.counting)
        for table in COUNTED
    }
    pa.default_memory_pool().release_unused()
    with building(work.scratch / "spill", resources.summing_memory, resources.summing_threads) as connection:
        write_tables(connection, sums, work.draft, manifest.counting, manifest.scoring)
        rows = {table: pq.read_metadata(work.draft / file_name(table)).num_rows for table in TABLES}
        manifest = replace(manifest, rows=rows)
        write_index(connection, work.draft, manifest)
    files = {path.name: fingerprint(path) for path in sorted(work.draft.iterdir())}
    write_manifest(work.draft, replace(manifest, files=files))
    work.publish()
