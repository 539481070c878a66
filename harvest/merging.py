"""Make a model from models: add them up, or score and index one anew."""

import shutil
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import Any

from cgstream.errors import InputError
from cgstream.tagsets.editions import first_edition
from cgstream.tagsets.tagset import Tagset
from harvest.migration import common_counting, respelling, what_stays_apart
from harvest.model.database import check_path
from harvest.model.manifest import WEIGHTS, Manifest, check_files, read_manifest
from harvest.model.publishing import workspace
from harvest.model.schema import COUNTED, file_name
from harvest.model.weights import write_packed_weights
from harvest.run.resources import plan_resources
from harvest.score.finishing import finish_model
from harvest.score.summing import sum_of_models


def merge(
    models: Sequence[str | PathLike[str]],
    out: str | PathLike[str],
    *,
    min_count: int | None = None,
    weighting: str | None = None,
    constant: float | None = None,
    jobs: int | None = None,
    memory: str | int | None = None,
) -> Manifest:
    """Add up the counts of some models, and score them anew.

    The models must agree in their settings, except for those that are given here. Keys of an earlier release
    are folded again, and a warning names those that stay apart.

    Args:
        models: A list of models.
        out: The model to write or replace. It may be one of `models`.
        min_count: A lower count is unseen. `None` keeps the models' value.
        weighting: What relational tags sum: `score` or `count`. `None` keeps the models' value.
        constant: The factor C in a dep-gram's strength. `None` keeps the models' value.
        jobs: The cores to use. `None` is all.
        memory: The memory to stay within, in bytes or as in `'2G'`. `None` is 2 GB, or 512 MB a core if
            that is more.
    """
    folders = [Path(model) for model in models]
    if not folders:
        raise InputError("no models to merge. Name one or more.")
    given = {"min_count": min_count, "weighting": weighting, "constant": constant}
    changes: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    resources = plan_resources(jobs, memory)
    with workspace(Path(out)) as work:
        manifests = [replace(m, scoring=replace(m.scoring, **changes)) for m in map(read_manifest, folders)]
        for number, (folder, manifest) in enumerate(zip(folders, manifests, strict=True)):
            if any(map(folder.samefile, folders[:number])):
                raise InputError("is named twice, and would count twice. Name it once.", folder)
            check_path(folder)
            _check_agreement(folder, manifest, folders[0], manifests[0])
            check_files(folder, manifest, map(file_name, manifest.stored(COUNTED)), thorough=True)
        sources = [source for manifest in manifests for source in manifest.sources]
        parts = dict(zip(folders, manifests, strict=True))
        for warning in what_stays_apart(parts):
            warnings.warn(warning, stacklevel=2)
        counting = common_counting(parts)
        respellings = {folder: respelling(folder, parts[folder], Tagset(counting.tagset)) for folder in parts}
        merged = Manifest(counting, manifests[0].scoring, sources)
        if len(folders) == 1 and WEIGHTS in manifests[0].rows:  # learned for these counts, and for no others
            check_files(folders[0], manifests[0], [file_name(WEIGHTS)], thorough=True)
            shutil.copyfile(folders[0] / file_name(WEIGHTS), work.draft / file_name(WEIGHTS))
            write_packed_weights(work.draft)
        finish_model(work, sum_of_models(folders, counting, respellings), merged, resources)
        return read_manifest(work.out)


def _check_agreement(folder: Path, manifest: Manifest, first: Path, expected: Manifest) -> None:
    ours, theirs = (
        {
            "tagset": first_edition(counting.tagset),
            "ambiguous": counting.ambiguous,
            "classes": counting.classes,
        }
        for counting in (manifest.counting, expected.counting)
    )
    for name, own, other in _differences(ours, theirs):
        raise InputError(f"{name} is {own}, but {other} in {first}. Harvest both with the same.", folder)
    for name, own, other in _differences(asdict(manifest.scoring), asdict(expected.scoring)):
        option = "--" + name.replace("_", "-")
        raise InputError(f"{option} is {own}, but {other} in {first}. Choose one with {option}.", folder)


def _differences(
    own: Mapping[str, Any], other: Mapping[str, Any], path: str = ""
) -> Iterator[tuple[str, ...]]:
    """Yield the name and both values of each setting that differs."""
    for name in {**own, **other}:
        ours, theirs = own.get(name), other.get(name)
        if isinstance(ours, dict) and isinstance(theirs, dict):
            yield from _differences(ours, theirs, f"{path}{name}.")
        elif ours != theirs:
            yield path + name, *("not set" if value is None else f"{value!r:.60}" for value in (ours, theirs))
