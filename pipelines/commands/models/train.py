"""`cgharvest train`."""

from pathlib import Path
from typing import Annotated

import typer

from cgstream.commandline.console import warn
from cgstream.commandline.imports import without_pandas
from cgstream.commandline.options import EncodingOption, JobsOption, TagsetOption
from pipelines.options import OutModelOption


def train(
    cohorts: Annotated[
        Path, typer.Option("--input", metavar="COHORTS", help="The analyser's output for the gold text.")
    ],
    gold: Annotated[Path, typer.Option(metavar="FILE", help="The same text with its right readings.")],
    out: OutModelOption,
    model: Annotated[
        Path | None, typer.Option(metavar="BASE", help="The counts to build on. Default: those of the gold.")
    ] = None,
    grammar: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CG-3 grammar, whose verdicts become evidence.")
    ] = None,
    timeout: Annotated[
        int, typer.Option(min=1, metavar="SECONDS", help="Stop a grammar that is idle for so long.")
    ] = 600,
    tagset: TagsetOption = None,
    encoding: EncodingOption = None,
    jobs: JobsOption = None,
) -> None:
    """Learn weights on top of the counts, for <fc:> and enrich-cohorts --select.

    \b
    Example:
      cgharvest train --input ambiguous.cg --gold gold.cg --grammar eng.cg3 --out model
    """
    with without_pandas():
        from pipelines.training import gold as training

        done = training.train(
            cohorts,
            gold,
            out,
            model=model,
            grammar=grammar,
            tagset=tagset,
            encoding=encoding,
            jobs=jobs,
            timeout=timeout,
        )
    warn(
        f"{out}: {done.weights:,} weights, learnt from {done.taught:,} ambiguous cohorts of {done.tokens:,}."
    )
    for count, remark in (
        (done.tokens - done.aligned, "cohorts are not in the gold"),
        (done.unoffered, "right readings are not offered by the analyser"),
        (done.overruled, "right readings are removed by the grammar"),
    ):
        if count:
            warn(f"  {count:,} {remark}")
    first = f"vislcg3 --trace -g {grammar} < COHORTS | " if grammar else ""
    warn(f"Tag with: {first}enrich-cohorts {out} --select{'' if grammar else ' < COHORTS'}")
