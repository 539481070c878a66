"""Debian's grammars without and with our tags and rules, in the manner of the paper's table 2.

Counts come from the gold train part, and the test part is scored. With --train, the train part is scored
instead, by cross-validation: that is the run on which to choose thresholds.
"""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from benchmarks.outside import ALL_GRAMMARS, GOLD, require
from cgeval.comparison import Settings
from cgeval.evaluation import Evaluation
from cgeval.levels import Level
from cgeval.reports.significance import CONFIDENCE, compare_runs
from cgeval.streaming.files import AnnotatedFile
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.decoding import read_text
from cgstream.programs.process import run_command
from cgstream.reading import read_document
from enrich.rules import Target, write_rules
from enrich.text import enrich
from harvest.build import harvest
from harvest.model.index import Index

GRAMMARS = {language: ALL_GRAMMARS[language] for language in ("english", "spanish")}
FOLDS = 5
PASSAGE = 250  # tokens; the test part is every fifth run of ten sentences

app = new_app()


@app.command(help=__doc__)
def table(train: Annotated[bool, typer.Option("--train", help="Score the train part.")] = False) -> None:
    levels, systems = [], []
    for language in GRAMMARS:
        with TemporaryDirectory() as folder:
            runs = dict(evaluations(language, Path(folder), train=train))
        baseline, *_, best = runs.values()
        levels += [(language, level, *_row(best, baseline, level)) for level in best.scores]
        systems += [(language, name, *_row(runs[name], baseline, Level.OFFERED)) for name in list(runs)[1:]]
    columns = ("grammar", "with tags", "better", "worse", "change", f"{CONFIDENCE}% from", "to", "error -%")
    print(format_table(("language", "level", *columns), levels), end="\n\n")
    print(format_table(("language", "rules (offered level)", *columns), systems))


def evaluations(language: str, folder: Path, *, train: bool = False) -> Iterator[tuple[str, Evaluation]]:
    """Score the first reading that is left by the grammar alone, and with more and more of our rules."""
    data, part = require(GOLD / language), "train" if train else "test"
    gold, offered = (AnnotatedFile.open(data / f"{part}.{kind}.cg") for kind in ("gold", "ambiguous"))
    plain = read_text(data / f"{part}.ambiguous.cg")
    model = folder / "model"
    if train:
        enriched = _enrich_by_folds(data, model)
    else:
        harvest([data / "train.gold.cg"], model)
        enriched = enrich(plain, model)
    index = Index(model)
    target = Target(index.tagset, index.tokens)

    def grammar(text: str) -> str:
        return run_command(["vislcg3", "-g", GRAMMARS[language]], text)

    def stage(rules: str, text: str) -> str:
        (folder / "stage.cg3").write_text(rules, "utf-8")
        return run_command(["vislcg3", "-g", folder / "stage.cg3"], text)

    disambiguated = grammar(enriched)
    culled = stage(write_rules(target, ["cull-1"]), enriched)
    outputs = {
        "none": grammar(plain),
        "<fr=MAX> after": stage("SELECT (<fr=MAX>) ;", disambiguated),
        "default sets after": stage(write_rules(target), disambiguated),
        "cull-1 before, default sets after": stage(write_rules(target), grammar(culled)),
    }
    for name, text in outputs.items():
        test = AnnotatedFile.from_text(text)
        yield name, Evaluation(gold, test, index.tagset, Settings(first=True), offered, comparable=True)


def _enrich_by_folds(data: Path, model: Path) -> str:
    """Tag each passage of the train part with a model that has not seen it."""
    gold, text = (_passages(data / f"train.{kind}.cg") for kind in ("gold", "ambiguous"))
    corpus = model.with_suffix(".cg")
    for fold in range(FOLDS):
        corpus.write_text("".join(passage for i, passage in enumerate(gold) if i % FOLDS != fold), "utf-8")
        harvest([corpus], model)
        text[fold::FOLDS] = [enrich(passage, model) for passage in text[fold::FOLDS]]
    return "".join(text)


def _passages(path: Path) -> list[str]:
    cohorts = [piece.text for piece in read_document(path).pieces if piece.unit.token]
    return ["".join(cohorts[start : start + PASSAGE]) for start in range(0, len(cohorts), PASSAGE)]


def _row(evaluation: Evaluation, baseline: Evaluation, level: Level) -> tuple[object, ...]:
    before, difference, better, worse, interval = compare_runs(evaluation, baseline)[level]
    fall = 100 * difference / (100 - before)
    return before, before + difference, better, worse, difference, *(interval or ("", "")), fall


if __name__ == "__main__":
    run(app)
