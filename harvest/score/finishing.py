"""The last stage of a harvest or a merge: sum, score, index and publish."""

from dataclasses import replace
from functools import partial

import pyarrow as pa
import pyarrow.parquet as pq

from harvest.model.database import building
from harvest.model.manifest import WEIGHTS, Manifest, fingerprint, write_manifest
from harvest.model.publishing import Workspace
from harvest.model.schema import TABLES, file_name
from harvest.run.block_files import load_parts
from harvest.run.resources import Resources
from harvest.score.background import background
from harvest.score.depgram_sums import Pairs
from harvest.score.indexing import write_index
from harvest.score.scoring import TableWriter
from harvest.score.summing import Sums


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
        is_spilling = pairs is None
        del pairs
        examples = start(lambda cursor: writer.write_examples(cursor, load("examples")))
        if is_spilling:  # sorting the sentences then takes all the memory
            examples.result()
        others.result()
        writer.write_slots(connection)
        write_index(connection, work.draft, manifest)
    tables = [table for table in (*TABLES, WEIGHTS) if (work.draft / file_name(table)).exists()]
    rows = {table: pq.read_metadata(work.draft / file_name(table)).num_rows for table in tables}
    files = {path.name: fingerprint(path) for path in sorted(work.draft.iterdir())}
    write_manifest(work.draft, replace(manifest, rows=rows, files=files))
    work.publish()


def _sum_pairs(parts: pa.Table | None) -> Pairs | None:
    return Pairs(parts) if parts else None
