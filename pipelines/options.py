"""The arguments and flags that several `cgharvest` commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

ModelArgument = Annotated[Path, typer.Argument(metavar="MODEL", help="A harvested model.")]
OutModelOption = Annotated[
    Path, typer.Option("--out", metavar="MODEL", writable=True, help="The model to write or replace.")
]
MemoryOption = Annotated[
    str | None,
    typer.Option("--memory", metavar="SIZE", help="Memory to stay within. Default: 2G, or 512M a core."),
]
MinCountOption = Annotated[
    int | None, typer.Option("--min-count", metavar="N", help="A lower count is unseen. A new model has 2.")
]
WeightingOption = Annotated[
    str | None,
    typer.Option(
        "--weighting", metavar="NAME", help="What relational tags sum: score or count. A new model has score."
    ),
]
ConstantOption = Annotated[
    float | None,
    typer.Option("--constant", metavar="C", help="The factor in a dep-gram's strength. A new model has 0.5."),
]


def given(**options: object) -> dict[str, Any]:
    """The options that were not left out, so that a function's own defaults hold for the rest."""
    return {name: value for name, value in options.items() if value is not None}
