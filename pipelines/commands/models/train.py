"""`cgharvest train`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cgstream.commandline.console import warn
from cgstream.commandline.imports import without_pandas
from cgstream.commandline.options import EncodingOption, JobsOption, TagsetOption
from cgstream.errors import InputError
from pipelines.options import OutModelOption

if TYPE_CHECKING:
    from pipelines.review.training import AnswerTraining
    from pipelines.training.gold import Training


def train(
    cohorts: Annotated[
        Path,
        typer.Option(
            "--input", metavar="COHORTS", help="The analyser's output for the gold or reviewed text."
        ),
    ],
    out: OutModelOption,
    gold: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The same text with its right readings.")
    ] = None,
    answers: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The answers of a review, in place of --gold.")
    ] = None,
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
      cgharvest train --input ambiguous.cg --answers answers.tsv --model rounds/model --out model
    """
    if bool(gold) == bool(answers):
        raise InputError("give one thing to learn from: --gold, or the --answers of a review.")
    if answers and not model:
        raise InputError("--answers needs counts to build on. Name the reviewed model with --model.")
    with without_pandas():
        from pipelines.review.training import train_on_answers
        from pipelines.training.gold import train as train_on_gold

        common: dict[str, Any] = {
            "model": model,
            "grammar": grammar,
            "encoding": encoding,
            "timeout": timeout,
        }
        if answers:
            _report_answers(out, train_on_answers(cohorts, answers, out, **common))
        elif gold:
            _report_gold(out, train_on_gold(cohorts, gold, out, tagset=tagset, jobs=jobs, **common))
    first = f"vislcg3 --trace -g {grammar} < COHORTS | " if grammar else ""
    warn(f"Tag with: {first}enrich-cohorts {out} --select{'' if grammar else ' < COHORTS'}")


def _report_answers(out: Path, done: "AnswerTraining") -> None:
    warn(f"{out}: {done.weights:,} weights, learnt from {done.taught:,} of {done.answers:,} answers.")
    if done.lost:
        warn(f"  {len(done.lost):,} no longer fit the text")
    if rest := done.answers - done.taught - len(done.lost):
        warn(f"  {rest:,} are none, skip or repeated")


def _report_gold(out: Path, done: "Training") -> None:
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
