"""The `eval-cg` command line."""

import json
import re
import sys
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Annotated

import typer

from cgeval.comparison import Settings
from cgeval.evaluation import Evaluation
from cgeval.reports.doubts import doubts
from cgeval.reports.figures import build_report, format_report
from cgeval.reports.markers import MarkedText
from cgeval.reports.significance import compare_runs
from cgeval.reports.thresholds import parse_threshold, regressions, shortfalls
from cgeval.streaming.files import AnnotatedFile, collecting_garbage_rarely
from cgstream.commandline.console import abandon_stdout, printable, run, split_list, warn
from cgstream.commandline.help_pages import GroupedCommand
from cgstream.commandline.options import (
    ColumnsOption,
    EncodingOption,
    FormatOption,
    JsonOption,
    TagsetOption,
    VersionOption,
    new_app,
    rare_option,
)
from cgstream.decoding import STDIN
from cgstream.errors import InputError, check_choice
from cgstream.tagsets.loading import choose_tagset
from cgstream.tagsets.tagset import Tagset

FAILED = 3  # the exit status for a missed threshold; 1 is bad input and 2 bad usage
_NOT_LAYOUT = re.compile(r"[^\t\r\n]+|\r(?!\n)")

app = new_app()


@app.command(cls=GroupedCommand, no_args_is_help=True)
@collecting_garbage_rarely()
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
    analysed: Annotated[
        Path | None,
        typer.Option(
            "--input", metavar="COHORTS", help="The analyser's output, to set apart what it never offered."
        ),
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
    top: Annotated[int, rare_option(min=0, metavar="N", help="Confusions to list on each level.")] = 5,
    punctuation: Annotated[bool, rare_option(help="Score punctuation too.")] = True,
    meta: Annotated[bool, rare_option("--meta", help="Align by sentence ids and other meta lines.")] = False,
    multiword: Annotated[
        str, rare_option(metavar="PART", help="Score a split multiword by its first or last part.")
    ] = "last",
    test_marks: Annotated[
        bool, rare_option("--test-marks", help="Take <Correct> marks in TEST as its answers.")
    ] = False,
    format_name: FormatOption = None,
    tagset_name: TagsetOption = None,
    encoding: EncodingOption = None,
    columns: ColumnsOption = None,
    _version: VersionOption = False,
) -> None:
    """Score a grammar's output against a gold standard.

    Prints TEST with a marker at each difference, then the commonest confusions and the scores.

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

    @cache  # a pipe that is named twice can be opened only once
    def read(path: Path) -> AnnotatedFile:
        return AnnotatedFile.open(path, format_name, encoding, split_list(columns))

    gold_file, test_file = read(gold), read(test)
    offered, baseline_file = (read(path) if path else None for path in (analysed, baseline))
    tagset = choose_tagset(tagset_name, gold_file.sample, warn)
    settings = Settings(first, meta, multiword, punctuation, test_marks)

    def evaluate(file: AnnotatedFile, marked: MarkedText | None = None) -> Evaluation:
        evaluation = Evaluation(
            gold_file,
            file,
            tagset,
            _settings_for(file, gold_file, tagset, settings),
            offered,
            comparable=baseline is not None,
            on_passage=marked.add if marked else None,
        )
        _check(evaluation)
        return evaluation

    marked = None if as_json or summary else MarkedText(test_file.format)
    evaluation = evaluate(test_file, marked)
    if evaluation.knows_offers and not offered:
        offered = test_file  # its trace shows what was on offer to the baseline too
    earlier = evaluate(baseline_file) if baseline_file else None
    changes = compare_runs(evaluation, earlier) if earlier else {}

    failures = list(shortfalls(thresholds, evaluation.scores))
    if earlier and fail_if_worse:
        failures += regressions(changes, earlier.scores)
    report = build_report(evaluation, changes, top)
    try:
        if marked:
            _print_text(marked.read(evaluation.scores))
        print(
            json.dumps(report, indent=2, ensure_ascii=False) if as_json else format_report(report), flush=True
        )
    except BrokenPipeError:  # a reader that stops early must not turn a failure into a success
        abandon_stdout()
    for failure in failures:
        warn(f"{test_file.name}: {failure}")
    raise typer.Exit(FAILED if failures else 0)


def _settings_for(test: AnnotatedFile, gold: AnnotatedFile, tagset: Tagset, settings: Settings) -> Settings:
    """Take `<Correct>` marks as the answers of a copy of the gold file. In a run they have only survived."""
    if settings.test_marks or not test.is_copy_of(gold):
        return settings
    if all(tagset.candidates(token) == token.readings for token in test.tokens()):
        return settings
    warn(f"{test.name}: is a copy of {gold.name}, so its <Correct> marks are taken as its answers.")
    return replace(settings, test_marks=True)


def _check(evaluation: Evaluation) -> None:
    """Refuse a gold standard with nothing to score, and warn of files that look wrongly prepared."""
    if not evaluation.scores:
        cause = "no token has a reading to score. Name an annotated gold standard first."
        raise InputError(cause, evaluation.gold.name)
    for doubt in doubts(evaluation):
        warn(doubt)


def _print_text(passages: Iterable[str]) -> None:
    """Print a file with its own line ends. A terminal gets no control characters but tabs and those."""
    text = ""
    for text in passages:
        shown = _NOT_LAYOUT.sub(lambda run: printable(run[0]), text) if sys.stdout.isatty() else text
        sys.stdout.buffer.write(shown.encode())
    sys.stdout.buffer.write(b"\n" if text.endswith("\n") else b"\n\n")


def main() -> None:
    run(app)
