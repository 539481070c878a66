"""The arguments that `report`, `tune` and `port` have in common."""

from pathlib import Path
from typing import Annotated

import typer

GrammarArgument = Annotated[
    Path, typer.Argument(metavar="GRAMMAR", help="A CG-3 grammar, as text or compiled.", show_default=False)
]
InputOption = Annotated[
    Path, typer.Option("--input", metavar="COHORTS", help="The analyser's output for the gold text.")
]
GoldOption = Annotated[Path, typer.Option("--gold", metavar="GOLD", help="The text with its right readings.")]
