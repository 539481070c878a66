"""`cgharvest merge`."""

import warnings
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from cgstream.commandline.console import warn
from cgstream.commandline.imports import without_pandas
from cgstream.commandline.options import JobsOption
from harvest.model.manifest import WEIGHTS, read_manifest
from pipelines.options import ConstantOption, MemoryOption, MinCountOption, OutModelOption, WeightingOption
from pipelines.summary import describe


def merge(
    models: Annotated[list[Path], typer.Argument(metavar="MODEL", help="Harvested models.")],
    out: OutModelOption,
    min_count: MinCountOption = None,
    weighting: WeightingOption = None,
    constant: ConstantOption = None,
    jobs: JobsOption = None,
    memory: MemoryOption = None,
) -> None:
    """Add up the counts of several models, and score them anew.

    \b
    Example:
      cgharvest merge models/bnc models/europarl --out models/english
    """
    from harvest import merging

    trained = [str(model) for model in models if WEIGHTS in read_manifest(model).rows]
    with without_pandas(), warnings.catch_warnings(record=True) as caught:
        manifest = merging.merge(
            models, out, min_count=min_count, weighting=weighting, constant=constant, jobs=jobs, memory=memory
        )
    warn(describe(out, manifest))
    for warning in caught:
        warn(f"  {warning.message}")
    if trained and len(models) > 1:
        warn(
            f"  the weights of {', '.join(trained)} are left out, since they fit other counts. "
            f"Learn new ones with: cgharvest train --model {out}"
        )
    elif trained:
        warn("  the weights are kept")
    uses = Counter((source.path, source.tokens) for source in manifest.sources)
    if repeated := [path for (path, _), count in uses.items() if count > 1]:
        warn(f"  counted more than once: {', '.join(repeated)}")
