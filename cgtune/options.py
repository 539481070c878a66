"""The arguments that `report`, `tune` and `port` have in common."""

from pathlib import Path
from typing import Annotated

import typer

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
StepsOption = Annotated[
    str,
    typer.Option(
        "--steps",
        metavar="NAMES",
        help="What to try, in order: kill, demote, promote, sort, sort-alone, strict, relax, wordforms, "
        "templates, thresholds.",
    ),
]
RoundsOption = Annotated[
    int, typer.Option("--rounds", min=0, metavar="N", help="How often to try the steps.")
]
MaxErrorOption = Annotated[
    float,
    typer.Option(
        "--max-error", min=0, max=100, metavar="PERCENT", help="The error rate that a new rule may have."
    ),
]
ForgiveOption = Annotated[
    int,
    typer.Option("--forgive", min=0, metavar="N", help="Errors of each rule to put down to the gold corpus."),
]
NewSectionsOption = Annotated[
    bool, typer.Option("--new-sections/--no-new-sections", help="Allow a new top and a new bottom section.")
]
TimeoutOption = Annotated[
    int, typer.Option("--timeout", min=1, metavar="SECONDS", help="Stop vislcg3 if it is idle for so long.")
]
FunctionsOption = Annotated[
    bool,
    typer.Option(
        "--functions/--no-functions", help="Judge @ functions too, where the gold standard has them."
    ),
]
KeepRecallOption = Annotated[
    bool, typer.Option("--keep-recall", help="Make only changes that together lose no right readings.")
]
