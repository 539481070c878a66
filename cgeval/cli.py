"""The `eval-cg` command line."""

import json
import re
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from cgeval.evaluation import Evaluation, Settings
from cgeval.gold import TAGSET_SAMPLE
from cgeval.reports.doubts import doubts
from cgeval.reports.figures import build_report, format_report
from cgeval.reports.markers import marked_text
from cgeval.reports.significance import compare_runs
from cgeval.reports.thresholds import parse_threshold, regressions, shortfalls
from cgstream.commandline.console import abandon_stdout, printable, run, split_list, warn, warn_of_problems
from cgstream.commandline.options import (
    ColumnsOption,
    EncodingOption,
    FormatOption,
    JsonOption,
    TagsetOption,
    new_app,
)
from cgstream.decoding import STDIN
from cgstream.errors import InputError, check_choice
from cgstream.reading import Document, read_document
from cgstream.tagsets.loading import choose_tagset
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Token

FAILED = 3  # the exit status for a missed threshold; 1 is bad input and 2 bad usage

app = new_app()


@app.command(no_args_is_help=True)
def eval_cg(
    gold: Annotated[
        Path, typer.Argument(metavar="GOLD", help="The right annotation, or cohorts with <Correct> marks.")
    ],
    test: Annotated[Path, typer.Argument(metavar="TEST", help="The run to score, or - for stdin.")],
    summary: Annotated[
        bool, typer.Option("--summary", help="Print the tables without the marked file.")
    ] = False,
    as_json: JsonOption = False,
    first: Annotated[bool, typer.Option("--first", help="Cut every cohort to its first reading.")] = False,
    meta: Annotated[
        bool, typer.Option("--meta", help="Use sentence ids and other meta lines to align.")
    ] = False,
    multiword: Annotated[
        str, typer.Option(metavar="PART", help="The part of a split multiword to score: first or last.")
    ] = "last",
    punctuation: Annotated[bool, typer.Option(help="Score punctuation too.")] = True,
    test_marks: Annotated[
        bool, typer.Option("--test-marks", help="Take <Correct> marks in TEST as its answers.")
    ] = False,
    analysed: Annotated[
        Path | None,
        typer.Option("--input", metavar="FILE", help="The analyser's output: report what it never offered."),
    ] = None,
    baseline: Annotated[
        Path | None, typer.Option(metavar="FILE", help="An earlier run to compare TEST with.")
    ] = None,
    fail_under: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SCORE", help="Exit with 3 below a score: 95, pos=97.5, reading.recall=99. Repeatable."
        ),
    ] = None,
    fail_if_worse: Annotated[
        bool, typer.Option("--fail-if-worse", help="Exit with 3 if an F-score is below the baseline's.")
    ] = False,
    top: Annotated[
        int, typer.Option(min=0, metavar="N", help="How many confusions to list on each level.")
    ] = 5,
    format_name: FormatOption = None,
    tagset_name: TagsetOption = None,
    encoding: EncodingOption = None,
    columns: ColumnsOption = None,
) -> None:
    """Score a CG run against a gold standard: print TEST with its differences marked, then the scores.

    \b
    Examples:
      eval-cg gold.cg run.cg
      vislcg3 -g new.cg3 < input.cg | eval-cg gold.cg - --summary --baseline old.cg --fail-if-worse
    """
    check_choice("part", multiword, ("first", "last"), "--multiword")
    thresholds = [parse_threshold(text) for text in fail_under or ()]
    if fail_if_worse and baseline is None:
        raise InputError(
            "there is nothing to be worse than. Name an earlier run with --baseline.", "--fail-if-worse"
        )
    if [gold, test, analysed, baseline].count(STDIN) > 1:
        raise InputError("can be read only once. Give - for one file, and paths for the others.", "stdin")

    def read(path: Path) -> Document:
        document = read_document(path, format_name, encoding, split_list(columns))
        warn_of_problems(document.name, document.problems)
        return document

    standard, run_document = read(gold), read(test)
    tagset = choose_tagset(tagset_name, standard.tokens[:TAGSET_SAMPLE], warn)
    settings = Settings(first, meta, multiword, punctuation, test_marks)
    offered = read(analysed).tokens if analysed else _traced(run_document)
    evaluation = _evaluate(standard, run_document, tagset, settings, offered)
    earlier = _evaluate(standard, read(baseline), tagset, settings, offered) if baseline else None
    changes = compare_runs(evaluation, earlier) if earlier else {}

    failures = list(shortfalls(thresholds, evaluation.scores))
    if earlier and fail_if_worse:
        failures += regressions(changes, earlier.scores)
    report = build_report(evaluation, changes, top)
    try:
        if not (as_json or summary):
            _print_text(marked_text(evaluation))
        print(
            json.dumps(report, indent=2, ensure_ascii=False) if as_json else format_report(report), flush=True
        )
    except BrokenPipeError:  # a reader that stops early must not turn a failure into a success
        abandon_stdout()
    for failure in failures:
        warn(f"{run_document.name}: {failure}")
    raise typer.Exit(FAILED if failures else 0)


def _traced(document: Document) -> list[Token] | None:
    """The tokens of a run under --trace, which still hold all that the analyser offered."""
    tokens = document.tokens
    return tokens if any(token.removed for token in tokens) else None


def _evaluate(
    gold: Document, test: Document, tagset: Tagset, settings: Settings, offered: list[Token] | None
) -> Evaluation:
    """Judge a run. `<Correct>` marks survive a grammar, so they answer only in a copy of the gold file."""
    is_copy = test.pieces == gold.pieces
    if is_copy and not settings.test_marks and any(tagset.candidates(t) != t.readings for t in test.tokens):
        warn(f"{test.name}: is a copy of {gold.name}, so its <Correct> marks are taken as its answers.")
        settings = replace(settings, test_marks=True)
    evaluation = Evaluation(gold, test, tagset, settings, offered)
    if not evaluation.scores:
        raise InputError("no token has a reading to score. Name an annotated gold standard first.", gold.name)
    for doubt in doubts(evaluation):
        warn(doubt)
    return evaluation


def _print_text(pieces: Iterable[str]) -> None:
    """Print a file with its own line ends. A terminal gets no control characters but tabs and those."""
    text = "".join(pieces)
    if sys.stdout.isatty():
        text = re.sub(r"[^\t\r\n]+|\r(?!\n)", lambda run: printable(run[0]), text)
    sys.stdout.buffer.write(text.encode() + (b"\n" if text.endswith("\n") else b"\n\n"))


def main() -> None:
    run(app)
