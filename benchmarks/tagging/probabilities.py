"""How well <fe:> and <fc:> rank readings, and how well they are calibrated.

Counts come from the gold train part, and the test part is scored. With --train, the train part is scored
instead, by cross-validation: that is the run on which to choose settings.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import Annotated, NamedTuple

import typer

from benchmarks.outside import GOLD
from benchmarks.tagging.table import FOLDS, GRAMMARS
from cgeval.gold import GoldStandard
from cgeval.readings import reading_key
from cgeval.tally import MatchCounts
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.formats.notation import numeric_tag
from cgstream.programs.process import run_command
from cgstream.reading import parse_document, read_document
from enrich.text import enrich
from harvest.build import harvest

THRESHOLDS = (0.2, 0.5, 1, 2, 5, 10, 20, 30)
BINS = (0, 1, 5, 15, 30, 50, 70, 85, 95, 99, 100.1)
PASSAGE = 10  # sentences, as in the split into train and test

TrainOption = Annotated[bool, typer.Option("--train", help="Score the train part, by cross-validation.")]

app = new_app()


class Text(NamedTuple):
    """The same words as the analyser offers them, and with their right readings."""

    ambiguous: str
    gold: str


@app.command(help=__doc__)
def probabilities(
    train: TrainOption = False,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the recall curves.")] = None,
) -> None:
    accuracies: defaultdict[str, list[float]] = defaultdict(list)
    curves, calibration = {}, []
    for language, grammar in GRAMMARS.items():
        parts = list(splits(language, train=train))
        standard, runs = standard_of([held_out for _, held_out in parts]), defaultdict[str, str](str)
        for learned, held_out in parts:
            with TemporaryDirectory() as folder:
                corpus, model = Path(folder, "gold.cg"), Path(folder, "model")
                corpus.write_text(learned.gold, "utf-8")
                harvest(corpus, model, jobs=1)
                runs["alone"] += enrich(held_out.ambiguous, model, tags="fe,fc")
                runs["after"] += enrich(run_grammar(grammar, held_out.ambiguous), model, tags="fr,fe,fc")
        accuracies["grammar"].append(standard.score(parse_document(runs["after"]).tokens).accuracy)
        for when, tag in (
            ("after", "fr"),
            ("after", "fe"),
            ("after", "fc"),
            ("alone", "fe"),
            ("alone", "fc"),
        ):
            rule = f"SELECT (<{tag}=MAX>)"
            accuracies[f"{rule} {when}"].append(score_rule(rule, runs[when], standard).accuracy)
        curves[language] = [score_rule(f"REMOVE (<fc<{x}>)", runs["alone"], standard) for x in THRESHOLDS]
        calibration += [
            (language, tag, *row)
            for tag in ("fe", "fc")
            for row in _calibration(tag, runs["alone"], standard)
        ]

    print(format_table(("rule", *GRAMMARS), [(name, *row) for name, row in accuracies.items()]), end="\n\n")
    points = [
        (language, str(x), tally.recall, f"{tally.ambiguity:.3f}")
        for language, curve in curves.items()
        for x, tally in zip(THRESHOLDS, curve, strict=True)
    ]
    print(format_table(("language", "x", "recall", "readings per token"), points), end="\n\n")
    print(format_table(("language", "tag", "from", "readings", "mean value", "% right"), calibration))
    if plot:
        _draw(curves, plot)


def splits(language: str, *, train: bool) -> Iterator[tuple[Text, Text]]:
    """What to learn from and what to score: the train and test parts, or each fold of the train part."""
    if not train:
        learned, held_out = (_joined(_passages(language, part)) for part in ("train", "test"))
        yield learned, held_out
        return
    passages = _passages(language, "train")
    for fold in range(FOLDS):
        others = [passage for number, passage in enumerate(passages) if number % FOLDS != fold]
        yield _joined(others), _joined(passages[fold::FOLDS])


def standard_of(texts: Sequence[Text]) -> GoldStandard:
    """Collect the right readings of the tokens for which the analyser offers one."""
    offered, gold = (parse_document(text).tokens for text in _joined(texts))
    return GoldStandard(gold, offered)


def run_grammar(grammar: Path, text: str) -> str:
    return run_command(["vislcg3", "-g", grammar], text)


def score_rule(rule: str, text: str, standard: GoldStandard) -> MatchCounts:
    """Score enriched cohorts after one rule."""
    with TemporaryDirectory() as folder:
        grammar = Path(folder, "rule.cg3")
        grammar.write_text(f'DELIMITERS = "<.>" ;\n{rule} ;\n', "utf-8")
        return standard.score(parse_document(run_grammar(grammar, text)).tokens)


def _passages(language: str, part: str) -> list[Text]:
    documents = [read_document(GOLD / language / f"{part}.{kind}.cg") for kind in Text._fields]
    cohorts = [[piece.text for piece in document.pieces if piece.unit.token] for document in documents]
    starts = [0, *accumulate(map(len, documents[0].sentences))]
    cuts = pairwise([*starts[:-1:PASSAGE], starts[-1]])
    return [Text(*("".join(texts[start:end]) for texts in cohorts)) for start, end in cuts]


def _joined(texts: Sequence[Text]) -> Text:
    return Text(*map("".join, zip(*texts, strict=True)))


def _calibration(tag: str, text: str, standard: GoldStandard) -> Iterator[tuple[int | float, ...]]:
    """For each range of values: the readings of ambiguous cohorts in it, their mean, and the share right."""
    claims = [
        (value, reading_key(reading, standard.tagset) in keys)
        for token, keys in zip(parse_document(text).tokens, standard.keys, strict=True)
        if keys and len(token.readings) > 1
        for reading in token.readings
        for name, value in filter(None, map(numeric_tag, reading.tags))
        if name == tag
    ]
    for low, high in pairwise(BINS):
        values, verdicts = zip(*(claim for claim in claims if low <= claim[0] < high), strict=True)
        yield low, len(values), fmean(values), 100 * fmean(verdicts)


def _draw(curves: dict[str, list[MatchCounts]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for (language, curve), marker, offset in zip(curves.items(), "os", ((5, -11), (-14, 4)), strict=True):
        points = [(tally.ambiguity, tally.recall) for tally in curve]
        (line,) = axes.plot(*zip(*points, strict=True), marker=marker, label=language.title())
        for x, point in zip(THRESHOLDS, points, strict=True):
            axes.annotate(str(x), point, offset, textcoords="offset points", color=line.get_color())
    axes.set(xlabel="Readings per token", ylabel="Recall (%)", title="REMOVE (<fc<x>), with x at each point")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    run(app)
