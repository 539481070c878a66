"""The flags that `report`, `tune` and `port` have in common."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from cgstream.commandline.console import warn
from cgstream.commandline.options import rare_option
from cgstream.programs import process
from cgtune.tuning.recipe import Recipe

DEFAULT_STEPS = ",".join(Recipe.steps)
DEFAULT_TIMEOUT = int(process.DEFAULT_TIMEOUT)

GrammarArgument = Annotated[
    Path, typer.Argument(metavar="GRAMMAR", help="A CG-3 grammar, as text or compiled.", show_default=False)
]
InputOption = Annotated[
    Path, typer.Option("--input", metavar="COHORTS", help="The analyser's output for the gold text.")
]
GoldOption = Annotated[Path, typer.Option("--gold", metavar="GOLD", help="The text with its right readings.")]
ModelOption = Annotated[
    Path | None, typer.Option("--model", metavar="MODEL", help="Give the input this model's frequency tags.")
]
OutOption = Annotated[
    Path | None, typer.Option("--out", metavar="FILE", writable=True, help="Where to write the new grammar.")
]
FoldsOption = Annotated[
    int | None,
    typer.Option("--folds", min=2, metavar="K", help="Measure the gain by K-fold cross-validation."),
]
KeepRecallOption = Annotated[
    bool, typer.Option("--keep-recall", help="Keep about as many right readings as the original does.")
]
StepsOption = Annotated[
    str,
    rare_option(
        "--steps",
        metavar="NAMES",
        help="What to try, in order. Besides those of the default, there are promote, sort and sort-alone.",
    ),
]
RoundsOption = Annotated[int, rare_option("--rounds", min=0, metavar="N", help="How often to try the steps.")]
MaxErrorOption = Annotated[
    float, rare_option(min=0, max=100, metavar="PERCENT", help="How often a new rule may err.")
]
ForgiveOption = Annotated[int, rare_option(min=0, metavar="N", help="Errors a rule may blame on the gold.")]
NewSectionsOption = Annotated[bool, rare_option(help="Allow a new top and a new bottom section.")]
FunctionsOption = Annotated[
    bool,
    rare_option(
        "--functions/--no-functions", help="Judge @ functions too, where the gold standard has them."
    ),
]
TimeoutOption = Annotated[
    int, rare_option("--timeout", min=1, metavar="SECONDS", help="Stop vislcg3 if it is idle so long.")
]


def warn_of_idle_flags(reason: str, is_given: Mapping[str, object]) -> None:
    """Say of each flag that was given that it has no effect, for a reason such as "without --grammar"."""
    for flag in filter(is_given.get, is_given):
        warn(f"{flag} has no effect {reason}.")
