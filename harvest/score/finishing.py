"""The last stage of a harvest or a merge: sum, score, index and publish."""

import math
from dataclasses import replace

import pyarrow as pa
import pyarrow.parquet as pq

from harvest.model.database import building
from harvest.model.manifest import WEIGHTS, Manifest, fingerprint, write_manifest
from harvest.model.publishing import Workspace
from harvest.model.schema import TABLES, file_name
from harvest.run.resources import Resources
from harvest.score.background import background
from harvest.score.indexing import write_index
from harvest.score.scoring import TableWriter
from harvest.score.summing import Sums

_BYTES_PER_TOKEN = 40  # that summing the dep-grams takes, and likewise sorting the example sentences
_MAX_PARTITIONS = 8  # each reads all the blocks again


def finish_model(work: Workspace, sums: Sums, manifest: Manifest, resources: Resources) -> None:
    """Make a model of the counted tables, and put it in its place."""
    pa.default_memory_pool().release_unused()
    writer = TableWriter(sums, work.draft, manifest)
    partitions = math.ceil(manifest.tokens * _BYTES_PER_TOKEN / resources.summing_memory)
    # Two queries that lack memory starve each other, and spill gigabytes where each alone spills nothing.
    is_parallel = resources.overlaps_queries and partitions <= 1 and manifest.counting.examples <= 1
    with (
        building(work.scratch / "spill", resources.summing_memory, resources.summing_threads) as connection,
        background(connection, is_parallel=is_parallel) as start,
    ):
        others = start(lambda cursor: writer.write_sums(cursor, "labels", "ngrams", "compounds"))
        writer.write_words(connection)
        classes = start(lambda cursor: writer.write_sums(cursor, "dep_classes"))
        writer.write_depgrams(connection, work.scratch, min(max(1, partitions), _MAX_PARTITIONS))
        start(writer.write_examples)
        others.result()
        classes.result()
        writer.write_slots(connection)
        write_index(connection, work.draft, manifest)
    tables = [table for table in (*TABLES, WEIGHTS) if (work.draft / file_name(table)).exists()]
    rows = {table: pq.read_metadata(work.draft / file_name(table)).num_rows for table in tables}
    files = {path.name: fingerprint(path) for path in sorted(work.draft.iterdir())}
    write_manifest(work.draft, replace(manifest, rows=rows, files=files))
    work.publish()
