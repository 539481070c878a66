"""The arguments and flags that several `cgharvest` commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from cgstream.commandline.options import rare_option

ModelArgument = Annotated[Path, typer.Argument(metavar="MODEL", help="A harvested model.")]
OutModelOption = Annotated[
    Path, typer.Option("--out", metavar="MODEL", writable=True, help="The model to write or replace.")
]
MemoryOption = Annotated[
    str | None,
    rare_option("--memory", metavar="SIZE", help="Memory to stay within. Default: 2G, or 512M a core."),
]
MinCountOption = Annotated[
    int | None,
    rare_option(
        "--min-count",
        metavar="N",
        help="Treat a reading seen fewer than N times as never seen. A new model has 2.",
    ),
]
WeightingOption = Annotated[
    str | None,
    rare_option(
        "--weighting", metavar="NAME", help="What relational tags sum: score or count. A new model has score."
    ),
]
ConstantOption = Annotated[
    float | None,
    rare_option("--constant", metavar="C", help="The factor in a dep-gram's strength. A new model has 0.5."),
]
ClusterOption = Annotated[
    str | None, rare_option(metavar="ADDRESS", help="A Dask scheduler's address, or its scheduler file.")
]
TimeoutOption = Annotated[
    int, rare_option(min=1, metavar="SECONDS", help="Stop a program that is idle for so long.")
]


def given(**options: object) -> dict[str, Any]:
    """Drop the options that were left out, so that a function's own defaults hold for the rest."""
    return {name: value for name, value in options.items() if value is not None}
