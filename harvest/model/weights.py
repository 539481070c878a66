"""The learnt weights: a table that only a trained model has. docs/reference/model.md has its columns.

The manifest lists the file. Training copies the counts as they are, so the model keeps their format.
"""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.parquet as pq

from harvest.model.manifest import WEIGHTS, check_files, fingerprint, read_manifest, write_manifest
from harvest.model.schema import file_name

if TYPE_CHECKING:  # the filter starts sooner without DuckDB
    from harvest.model.publishing import Workspace

NAME_COLUMNS = ("place", "trait", "clue")

_FILE = file_name(WEIGHTS)


def read_weights(model: Path) -> pa.Table:
    """The weights of a model that has some, with its names as dictionary columns."""
    check_files(model, read_manifest(model), [_FILE], thorough=True)
    with (model / _FILE).open("rb") as file:
        table = pq.ParquetFile(file, read_dictionary=NAME_COLUMNS).read(use_threads=False)
    return table.unify_dictionaries().combine_chunks()


def publish_with_weights(work: "Workspace", counts: Path, weights: pa.Table) -> None:
    """Publish in `work` the model `counts`, with these weights in place of any that it has."""
    manifest = read_manifest(counts)
    names = [name for name in manifest.files if name != _FILE]
    check_files(counts, manifest, names)
    for name in names:
        shutil.copyfile(counts / name, work.draft / name)
    with (work.draft / _FILE).open("wb") as file:
        pq.write_table(weights, file, compression="zstd")
    files = manifest.files | {_FILE: fingerprint(work.draft / _FILE)}
    write_manifest(work.draft, replace(manifest, files=files, rows=manifest.rows | {WEIGHTS: len(weights)}))
    work.publish()
