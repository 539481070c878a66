"""`cgharvest train`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cgstream.commandline.console import warn
from cgstream.commandline.imports import without_pandas
from cgstream.commandline.options import EncodingOption, JobsOption, TagsetOption
from cgstream.errors import InputError
from pipelines.options import OutModelOption, TimeoutOption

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
        Path | None,
        typer.Option("--model", metavar="MODEL", help="The counts to build on. Default: those of the gold."),
    ] = None,
    grammar: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CG-3 grammar, whose verdicts become evidence.")
    ] = None,
    mode: Annotated[
        str | None,
        typer.Option(
            "--mode",
            metavar="MODE",
            help="An Apertium mode, such as eng-cat, or its file. It gives the grammar.",
        ),
    ] = None,
    timeout: TimeoutOption = 600,
    tagset: TagsetOption = None,
    encoding: EncodingOption = None,
    jobs: JobsOption = None,
) -> None:
    """Learn to choose readings, from gold or from answers.

    \b
    Examples:
      cgharvest train --input ambiguous.cg --gold gold.cg --grammar eng.cg3 --out model
      cgharvest train --input analysed.txt --gold tagged.txt --mode eng-cat --out model
      cgharvest train --input ambiguous.cg --answers answers.tsv --model rounds/model --out model
    """
    if bool(gold) == bool(answers):
        raise InputError("give one thing to learn from: --gold, or the --answers of a review.")
    if answers and not model:
        raise InputError("--answers needs counts to build on. Name the reviewed model with --model.")
    if mode and grammar:
        raise InputError("--mode gives the grammar. Leave out --grammar, or else --mode.")
    with without_pandas():
        from harvest.model.index import Index
        from pipelines.review.training import train_on_answers
        from pipelines.training.base_model import check_tagset
        from pipelines.training.gold import train as train_on_gold

        grammar = _grammar_of(mode) if mode else grammar
        common: dict[str, Any] = {
            "model": model,
            "grammar": grammar,
            "encoding": encoding,
            "timeout": timeout,
        }
        if answers and model:
            if tagset:
                check_tagset(Index(model), tagset)
            _report_answers(out, train_on_answers(cohorts, answers, out, **common))
        elif gold:
            _report_gold(out, train_on_gold(cohorts, gold, out, tagset=tagset, jobs=jobs, **common))
        if mode:
            warn(f"Write the mode with: {shlex.join(['cgharvest', 'mode', mode, str(out)])}")
        else:
            _suggest_pipe(out, cohorts, grammar, encoding)


def _grammar_of(mode: str) -> Path | None:
    from cgstream.programs.modes import read_mode

    grammar = read_mode(mode).grammar
    if grammar is None:
        warn(f"{mode}: runs no grammar before its tagger, so the weights are learnt without one.")
    return grammar


def _suggest_pipe(out: Path, cohorts: Path, grammar: Path | None, encoding: str | None) -> None:
    """Print the pipe that tags text like the input, for each format that it may have been in."""
    from cgstream.decoding import is_pipe
    from cgstream.programs.engine import ENGINES
    from cgstream.reading import open_annotated
    from enrich.choice.chooser import Chooser
    from harvest.model.index import Index
    from pipelines.training.traces import trace_command

    choose = shlex.join(["enrich-cohorts", str(out), "--select"])
    if not Chooser.of_model(Index(out)).weighs_removed:
        warn(f"Tag with: {choose} < INPUT")
        return
    own = None if is_pipe(cohorts) else open_annotated(cohorts, None, encoding).format
    for stream_format in [own] if own in ENGINES else ENGINES:
        warn(f"Tag with: {trace_command(stream_format, grammar)} < INPUT | {choose}")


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
