"""The arguments and flags that several `cgharvest` commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from cgstream.commandline.help_pages import RARE

ModelArgument = Annotated[Path, typer.Argument(metavar="MODEL", help="A harvested model.")]
OutModelOption = Annotated[
    Path, typer.Option("--out", metavar="MODEL", writable=True, help="The model to write or replace.")
]
MemoryOption = Annotated[
    str | None,
    typer.Option(
        "--memory",
        metavar="SIZE",
        help="Memory to stay within. Default: 2G, or 512M a core.",
        rich_help_panel=RARE,
    ),
]
MinCountOption = Annotated[
    int | None,
    typer.Option(
        "--min-count",
        metavar="N",
        help="Treat a reading seen fewer than N times as never seen. A new model has 2.",
        rich_help_panel=RARE,
    ),
]
WeightingOption = Annotated[
    str | None,
    typer.Option(
        "--weighting",
        metavar="NAME",
        help="What relational tags sum: score or count. A new model has score.",
        rich_help_panel=RARE,
    ),
]
ConstantOption = Annotated[
    float | None,
    typer.Option(
        "--constant",
        metavar="C",
        help="The factor in a dep-gram's strength. A new model has 0.5.",
        rich_help_panel=RARE,
    ),
]


def given(**options: object) -> dict[str, Any]:
    """Drop the options that were left out, so that a function's own defaults hold for the rest."""
    return {name: value for name, value in options.items() if value is not None}
