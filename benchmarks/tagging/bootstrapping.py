"""What rounds of `cgharvest bootstrap` gain without gold data.

The rounds run on the analyser's output for the train part and see no score; then each round's model is scored
on the test part. With --train, the train part is scored instead, by cross-validation. With --more-text, the
sentences of a treebank are analysed and added, for the languages that have one.
"""

from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from benchmarks.outside import ALL_GRAMMARS, PAIRS
from benchmarks.tagging.modes import treebank_text
from benchmarks.tagging.probabilities import TrainOption, run_grammar, splits, standard_of
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.programs.pipe import Pipe
from cgstream.reading import parse_document
from enrich.text import select
from harvest.read.sources import Corpus
from pipelines.bootstrap.building import run_bootstrap
from pipelines.bootstrap.job import Job

app = new_app()


@app.command(help=__doc__)
def bootstrapping(
    train: TrainOption = False,
    rounds: Annotated[int, typer.Option(min=1, help="The most rounds.")] = 3,
    more_text: Annotated[bool, typer.Option("--more-text", help="Add a treebank's text.")] = False,
) -> None:
    rows: list[tuple[object, ...]] = []
    for language, grammar in ALL_GRAMMARS.items():
        if more_text and language not in PAIRS:
            continue
        more = _analysed(language) if more_text else ""
        parts = list(splits(language, train=train))
        runs = defaultdict[int, str](str)
        for learned, held_out in parts:
            disambiguated = run_grammar(grammar, held_out.ambiguous)
            runs[0] += disambiguated
            with TemporaryDirectory() as folder:
                corpus, out = Path(folder, "ambiguous.cg"), Path(folder, "rounds")
                corpus.write_text(learned.ambiguous + more, "utf-8")
                report = run_bootstrap(Job([Corpus([corpus])], grammar, jobs=1), out, rounds).rounds
                assert report
                for number in range(1, rounds + 1):
                    model = out / f"round-{min(number, report.chosen)}/model"
                    runs[number] += select(disambiguated, model)
        standard = standard_of([held_out for _, held_out in parts])
        rows.append(
            (language, *(standard.score(parse_document(text).tokens).accuracy for text in runs.values()))
        )
    print(format_table(("language", "grammar", *(f"round {n}" for n in range(1, rounds + 1))), rows))


def _analysed(language: str) -> str:
    """Analyse a treebank's text, into cohorts like those of the gold sets."""
    commands = [["lt-proc", "-w", f"{PAIRS[language]}.automorf.bin"], ["cg-conv", "-a", "-l"]]
    return Pipe(commands).analyse(treebank_text(language))[1]


if __name__ == "__main__":
    run(app)
