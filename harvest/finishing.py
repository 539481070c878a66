"""The last stage of a harvest or a merge: sum, score, index and publish."""

from dataclasses import replace
from functools import partial

import pyarrow as pa
import pyarrow.parquet as pq

from harvest.background import background
from harvest.database import building
from harvest.indexing import write_index
from harvest.manifest import Manifest, fingerprint, write_manifest
from harvest.pairs import Pairs
from harvest.parts import load_parts
from harvest.resources import Resources
from harvest.scoring import TableWriter
from harvest.store import Workspace
from harvest.summing import Sums
from harvest.tables import TABLES, file_name


def finish_model(work: Workspace, sums: Sums, manifest: Manifest, resources: Resources) -> None:
    """Make a model of the counted tables, and put it in its place."""
    pa.default_memory_pool().release_unused()
    writer = TableWriter(sums, work.draft, manifest.counting, manifest.scoring)
    load = partial(load_parts, sums.blocks, memory=resources.summing_memory)
    with (
        building(work.scratch / "spill", resources.summing_memory, resources.summing_threads) as connection,
        background(connection, is_parallel=resources.overlaps_queries) as start,
    ):
        words = start(writer.write_words)
        others = start(writer.write_others)
        pairs = _sum_pairs(load("depgrams"))
        words.result()
        writer.write_depgrams(connection, pairs)
        del pairs
        start(lambda cursor: writer.write_examples(cursor, load("examples")))
        others.result()
        writer.write_slots(connection)
        write_index(connection, work.draft, manifest)
    rows = {table: pq.read_metadata(work.draft / file_name(table)).num_rows for table in TABLES}
    files = {path.name: fingerprint(path) for path in sorted(work.draft.iterdir())}
    write_manifest(work.draft, replace(manifest, rows=rows, files=files))
    work.publish()


def _sum_pairs(parts: pa.Table | None) -> Pairs | None:
    return Pairs(parts) if parts else None
