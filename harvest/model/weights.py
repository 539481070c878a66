"""The learnt weights: a table that only a trained model has. docs/reference/model.md has its columns.

The manifest lists the file. Training copies the counts as they are, so the model keeps their format.
Beside the table lies a packed copy, which the filter opens without Arrow: that library alone takes 50 MB.
"""

import json
import shutil
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from harvest.model.manifest import (
    PACKED_WEIGHTS,
    WEIGHTS,
    check_files,
    fingerprint,
    read_manifest,
    write_manifest,
)
from harvest.model.schema import file_name

if TYPE_CHECKING:  # the filter starts sooner without Arrow and DuckDB
    import pyarrow as pa

    from harvest.model.publishing import Workspace

NAME_COLUMNS = ("place", "trait", "clue")

_FILE = file_name(WEIGHTS)


class PackedWeights(NamedTuple):
    """The table as arrays. `features` has a row for each of `NAME_COLUMNS`, with numbers in `names`.

    Its file has the names as one line of JSON, and then the two arrays in NumPy's own format.
    """

    names: list[str]
    features: NDArray[np.int32]
    weights: NDArray[np.float64]


def read_weights(model: Path) -> "pa.Table":
    """Read the table of a model that has weights, with its names as dictionary columns."""
    check_files(model, read_manifest(model), [_FILE], thorough=True)
    return _read_table(model / _FILE)


def read_packed_weights(model: Path) -> PackedWeights:
    """Read the weights of a model that has some. An earlier release wrote only the table."""
    manifest = read_manifest(model)
    if PACKED_WEIGHTS not in manifest.files:
        return pack_weights(read_weights(model))
    check_files(model, manifest, [_FILE, PACKED_WEIGHTS], thorough=True)
    with (model / PACKED_WEIGHTS).open("rb") as file:
        return PackedWeights(json.loads(file.readline()), np.load(file), np.load(file))


def pack_weights(table: "pa.Table") -> PackedWeights:
    """Number the names in a table of weights."""
    numbers: dict[str, int] = {}
    rows = []
    for column in NAME_COLUMNS:
        encoded = table[column].dictionary_encode().combine_chunks()
        own = [numbers.setdefault(name, len(numbers)) for name in encoded.dictionary.to_pylist()]
        rows.append(np.array(own, np.int32)[encoded.indices.to_numpy()])
    return PackedWeights(list(numbers), np.stack(rows), table["weight"].to_numpy())


def write_packed_weights(folder: Path) -> None:
    """Write the packed copy of the table in a folder."""
    names, features, weights = pack_weights(_read_table(folder / _FILE))
    with (folder / PACKED_WEIGHTS).open("wb") as file:
        file.write(json.dumps(names).encode() + b"\n")
        for array in (features, weights):
            np.save(file, array)


def _read_table(path: Path) -> "pa.Table":
    import pyarrow.parquet as pq

    with path.open("rb") as file:
        table = pq.ParquetFile(file, read_dictionary=NAME_COLUMNS).read(use_threads=False)
    return table.unify_dictionaries().combine_chunks()


def publish_with_weights(work: "Workspace", counts: Path, weights: "pa.Table") -> None:
    """Publish in `work` the model `counts`, with these weights in place of any that it has."""
    import pyarrow.parquet as pq

    manifest = read_manifest(counts)
    names = [name for name in manifest.files if name not in (_FILE, PACKED_WEIGHTS)]
    check_files(counts, manifest, names)
    for name in names:
        shutil.copyfile(counts / name, work.draft / name)
    with (work.draft / _FILE).open("wb") as file:
        pq.write_table(weights, file, compression="zstd")
    write_packed_weights(work.draft)
    files = manifest.files | {name: fingerprint(work.draft / name) for name in (_FILE, PACKED_WEIGHTS)}
    write_manifest(work.draft, replace(manifest, files=files, rows=manifest.rows | {WEIGHTS: len(weights)}))
    work.publish()
