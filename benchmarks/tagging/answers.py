"""Accuracy against the number of answers, for the questions that `review` chooses and for random ones.

Three rounds of bootstrap and the answers use the train part, and the test part is scored. With --train, the
train part is scored instead, by cross-validation: that is the run on which to choose constants.
"""

import random
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from benchmarks.outside import ALL_GRAMMARS
from benchmarks.speed.harvest import SCRIPTS
from benchmarks.tagging.probabilities import Text, TrainOption, splits, standard_of
from cgstream.commandline.console import format_table, run, warn
from cgstream.commandline.options import new_app
from cgstream.errors import check_choice
from cgstream.programs.process import DEFAULT_TIMEOUT, run_command
from cgstream.reading import parse_document
from enrich.text import select
from harvest.model.index import Index
from pipelines.review.answer_file import NONE, open_answers, read_answers
from pipelines.review.pool import read_pool
from pipelines.review.progress import Review
from pipelines.review.questions import Question
from pipelines.review.simulation import answer_from, read_rights
from pipelines.review.training import train_on_answers

STEPS = (0, 50, 100, 200, 350, 500)
DRAWS = 3  # of random questions, whose accuracies are averaged

Curves = dict[str, dict[str, list[float]]]

app = new_app()


@app.command(help=__doc__)
def answers(
    languages: Annotated[list[str] | None, typer.Argument(help="Default: all four.")] = None,
    train: TrainOption = False,
    plot: Annotated[Path | None, typer.Option(metavar="PNG", help="Draw the curves.")] = None,
) -> None:
    curves: Curves = {}
    for language in languages or ALL_GRAMMARS:
        check_choice("language", language, ALL_GRAMMARS)
        parts = list(splits(language, train=train))
        runs = defaultdict[tuple[int, int], str](str)
        for learned, held_out in parts:
            with TemporaryDirectory() as folder:
                for key, output in _runs(learned, held_out, ALL_GRAMMARS[language], Path(folder)):
                    runs[key] += output
        standard = standard_of([held_out for _, held_out in parts])
        scores = {key: standard.score(parse_document(text).tokens).accuracy for key, text in runs.items()}
        curves[language] = {
            "chosen": [scores[0, step] for step in STEPS],
            "random": [mean(scores[draw + 1, step] for draw in range(DRAWS)) for step in STEPS],
        }
        warn(f"{language}: {curves[language]['chosen'][-1]:.2f}")
    rows = [(language, kind, *curve) for language, own in curves.items() for kind, curve in own.items()]
    print(format_table(("language", "questions", *map(str, STEPS)), rows))
    if plot:
        _draw(curves, plot)


def _runs(
    learned: Text, held_out: Text, grammar: Path, folder: Path
) -> Iterator[tuple[tuple[int, int], str]]:
    """Tag the text for each draw and number of answers. Draw 0 has the chosen questions."""
    text, gold, trace, model = (folder / name for name in ("text.cg", "gold.cg", "trace.cg", "rounds/model"))
    text.write_text(learned.ambiguous, "utf-8")
    gold.write_text(learned.gold, "utf-8")
    tracing: list[str | Path] = ["vislcg3", "--trace", "-g", grammar]
    trace.write_text(run_command(tracing, learned.ambiguous), "utf-8")
    unseen = run_command(tracing, held_out.ambiguous)
    files = [folder / f"answers-{draw}.tsv" for draw in range(1 + DRAWS)]
    _cgharvest("bootstrap", text, "--grammar", grammar, "--rounds", 3, "--out", model.parent, "--jobs", 1)
    flags = ("--grammar", grammar, "--answers", files[0], "--answer-from", gold, "--limit", STEPS[-1])
    _cgharvest("review", text, "--model", model, *flags)
    warn(f"{sum(each.choice == NONE for each in read_answers(files[0]).values())} chosen answers are none.")
    _answer_at_random(trace, gold, model, files[1:])
    for draw, path in enumerate(files):
        lines = path.read_bytes().splitlines(keepends=True)
        for step in STEPS:
            (folder / "first.tsv").write_bytes(b"".join(lines[:step]))
            if step:
                train_on_answers(trace, folder / "first.tsv", folder / "trained", model=model)
            yield (draw, step), select(unseen, folder / "trained" if step else model)


def _cgharvest(*arguments: object) -> None:
    run_command([SCRIPTS / "cgharvest", *map(str, arguments)], timeout=10 * DEFAULT_TIMEOUT)


def _answer_at_random(trace: Path, gold: Path, model: Path, files: list[Path]) -> None:
    pool = read_pool(trace, Index(model))
    rights = read_rights(gold, pool)
    for seed, path in enumerate(files):
        with open_answers(path) as file:
            review = Review(pool, file)
            places = random.Random(seed).sample(list(rights), STEPS[-1])
            answer_from(rights, review, [Question(place, None) for place in places])


def _draw(curves: Curves, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(2.5 * len(curves), 3), layout="constrained")
    panels = figure.subplots(1, len(curves), squeeze=False)[0]
    for axes, (language, own) in zip(panels, curves.items(), strict=True):
        for (kind, curve), style in zip(own.items(), ("o-", "s--"), strict=True):
            axes.plot(STEPS, curve, style, label=kind.title(), markersize=4)
        axes.set(title=language.title(), xlabel="Answers")
        axes.grid(alpha=0.3)
    panels[0].set(ylabel="Accuracy (%)")
    panels[0].legend(loc="lower right")
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    run(app)
