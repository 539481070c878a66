"""What tuning gains on public grammars, and what it costs: python -m benchmarks.grammars.tuning --help

Grammars are scored from their written source by a plain run of vislcg3, not by the tuner's own traces.
"""

import os
import sys
import time
from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import islice
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import typer

from benchmarks.outside import ALL_GRAMMARS, GOLD, require
from cgeval.gold import GoldStandard
from cgeval.streaming.files import AnnotatedFile
from cgeval.tally import MatchCounts, total
from cgstream.commandline.console import format_table, split_list
from cgstream.commandline.options import JobsOption
from cgstream.errors import check_choice
from cgstream.formats import cohorts
from cgstream.programs.process import run_command
from cgstream.reading import parse_document, read_document
from cgstream.tokens import Token
from cgtune import options
from cgtune.corpus import GoldSentence, pair_with_gold, split
from cgtune.engine import TraceRunner
from cgtune.grammar.files import read_grammar, write_grammar
from cgtune.grammar.syntax import Grammar
from cgtune.tuning.job import error_cut
from cgtune.tuning.recipe import Recipe
from cgtune.tuning.tuner import tune

GRAMMARS = ALL_GRAMMARS | {"spanish-halved": ALL_GRAMMARS["spanish"]}
FOLDS = 5

Pairs = Sequence[tuple[list[Token], list[Token]]]  # each sentence as analysed and as tagged


class Split(StrEnum):
    FOLDS = "folds"  # cross-validation on the train part
    FIRST = "first"  # its first fold alone, for comparing recipes
    TEST = "test"  # the whole train part against the test part


class Text(NamedTuple):
    """Some sentences in the cohort format."""

    ambiguous: str
    gold: str

    def sentences(self) -> list[GoldSentence]:
        return pair_with_gold(AnnotatedFile.from_text(self.ambiguous), AnnotatedFile.from_text(self.gold))

    def score(self, grammar: Grammar) -> tuple[MatchCounts, MatchCounts]:
        """On the tokens whose gold reading the analyser offers, and on all tokens."""
        with TemporaryDirectory() as folder:
            write_grammar(grammar, path := Path(folder, "grammar.cg3"))
            output = run_command(["vislcg3", "-g", path], self.ambiguous)
        offered, gold, test = (parse_document(text).tokens for text in (*self, output))
        return GoldStandard(gold, offered).score(test), GoldStandard(gold).score(test)


def splits(language: str, kind: Split) -> Iterator[tuple[Text, Text]]:
    """TrainingRun and test texts."""
    train = _read(language, "train")
    if kind is Split.TEST:
        yield _text(train), _text(_read(language, "test"))
    else:
        for fold in range(FOLDS if kind is Split.FOLDS else 1):
            outside, inside = split(train, FOLDS, fold)
            yield _text(outside), _text(inside)


def _read(language: str, part: str) -> Pairs:
    gold = iter(read_document(require(GOLD / language) / f"{part}.gold.cg").tokens)
    analysed = read_document(GOLD / language / f"{part}.ambiguous.cg").sentences
    return [(sentence, list(islice(gold, len(sentence)))) for sentence in analysed]


def _text(pairs: Pairs) -> Text:
    return Text(*("".join(cohorts.write(token) for pair in pairs for token in pair[side]) for side in (0, 1)))


def _halved(grammar: Grammar) -> Grammar:
    dropped = set(grammar.rules[1::2])
    return Grammar(grammar.name, tuple(s for s in grammar.statements if s not in dropped))


def _gain(name: str, recipe: Recipe, kind: Split, runner: TraceRunner) -> tuple[float, ...]:
    check_choice("grammar", name, GRAMMARS)
    language, _, is_halved = name.partition("-")
    whole = read_grammar(GRAMMARS[name])
    grammar = _halved(whole) if is_halved else whole
    scores = []
    for training, test in splits(language, kind):
        tuned = tune(grammar, training.sentences(), recipe, runner).grammar
        scores.append((*test.score(grammar), *test.score(tuned)))
    old, old_on_all, new, new_on_all = map(total, zip(*scores, strict=True))
    cuts = error_cut(old, new), error_cut(old_on_all, new_on_all)
    return old.recall, new.recall, old.f_score, new.f_score, *cuts


app = typer.Typer(add_completion=False)


@app.command()
def gain(
    grammars: str = ",".join(GRAMMARS),
    split: Split = Split.FOLDS,
    keep_recall: options.KeepRecallOption = Recipe.keep_recall,
    steps: options.StepsOption = options.DEFAULT_STEPS,
    rounds: options.RoundsOption = Recipe.rounds,
    max_error: options.MaxErrorOption = Recipe.max_error,
    forgive: options.ForgiveOption = Recipe.forgiven,
    new_sections: options.NewSectionsOption = Recipe.new_sections,
    jobs: JobsOption = None,
) -> None:
    """Scores before and after tuning."""
    recipe = Recipe(tuple(split_list(steps)), rounds, max_error, forgive, new_sections, keep_recall)
    rows = [(name, *_gain(name, recipe, split, TraceRunner(jobs))) for name in split_list(grammars)]
    header = ("grammar", "recall", "tuned", "F", "tuned", "error cut %", "on all tokens %")
    print(format_table(header, rows))


@app.command()
def cost() -> None:
    """Time `cgharvest tune` on the Spanish grammar against one traced run of it."""
    ambiguous, gold = (GOLD / f"spanish/train.{kind}.cg" for kind in ("ambiguous", "gold"))
    grammar = GRAMMARS["spanish"]
    traced = ["vislcg3", "--trace", "-g", grammar, "-I", ambiguous]
    with TemporaryDirectory() as folder:
        files = [grammar, "--input", ambiguous, "--gold", gold, "--out", Path(folder, "tuned.cg3")]
        runs = [_timed(traced) for _ in range(2)]
        wall, cpu = _timed([Path(sys.executable).with_name("cgharvest"), "tune", *files])
        runs += [_timed(traced) for _ in range(2)]
    run_wall, run_cpu = map(median, zip(*runs, strict=True))
    rows = [("wall", run_wall, wall, wall / run_wall), ("CPU", run_cpu, cpu, cpu / run_cpu)]
    print(format_table(("seconds", "traced run", "tune", "ratio"), rows))
    print(f"Cores kept busy: {cpu / wall:.2f}")


def _timed(command: Sequence[object]) -> tuple[float, float]:
    """Measure the wall and CPU seconds of a command with its children."""
    wall, cpu = time.perf_counter(), sum(os.times()[2:4])
    run_command(list(map(str, command)))
    return time.perf_counter() - wall, sum(os.times()[2:4]) - cpu


if __name__ == "__main__":
    app()
