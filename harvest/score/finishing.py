"""The last stage of a harvest or a merge: sum, score, index and publish."""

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

_EXAMPLE_BYTES_PER_TOKEN = 50


def finish_model(work: Workspace, sums: Sums, manifest: Manifest, resources: Resources) -> None:
    """Make a model of the counted tables, and put it in its place."""
    pa.default_memory_pool().release_unused()
    writer = TableWriter(sums, work.draft, manifest)
    with (
        building(work.scratch / "spill", resources.summing_memory, resources.summing_threads) as connection,
        background(connection, is_parallel=resources.overlaps_queries) as start,
    ):
        others = start(lambda cursor: writer.write_sums(cursor, "labels", "ngrams", "compounds"))
        writer.write_words(connection)
        classes = start(lambda cursor: writer.write_sums(cursor, "dep_classes"))
        writer.write_depgrams(connection)
        examples = start(writer.write_examples)
        if manifest.tokens * _EXAMPLE_BYTES_PER_TOKEN > resources.summing_memory:
            examples.result()  # sorting the sentences takes all the memory
        others.result()
        classes.result()
        writer.write_slots(connection)
        write_index(connection, work.draft, manifest)
    tables = [table for table in (*TABLES, WEIGHTS) if (work.draft / file_name(table)).exists()]
    rows = {table: pq.read_metadata(work.draft / file_name(table)).num_rows for table in tables}
    files = {path.name: fingerprint(path) for path in sorted(work.draft.iterdir())}
    write_manifest(work.draft, replace(manifest, rows=rows, files=files))
    work.publish()
