"""What rounds of `cgharvest bootstrap` gain without gold data.

The rounds run on the analyser's output for the train part and see no score; then each round's model is scored
on the test part. With --train, the train part is scored instead, by cross-validation.
"""

from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from benchmarks.probabilities import TrainOption, run_grammar, score_rule, splits, standard_of
from benchmarks.table import GRAMMARS
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.reading import parse_document
from enrich.text import enrich
from harvest.read.sources import Corpus
from pipelines.bootstrap.rounds import Job, run_rounds

app = new_app()


@app.command(help=__doc__)
def bootstrapping(
    train: TrainOption = False, rounds: Annotated[int, typer.Option(min=1, help="The most rounds.")] = 3
) -> None:
    rows: list[tuple[object, ...]] = []
    for language, grammar in GRAMMARS.items():
        parts = list(splits(language, train=train))
        runs = defaultdict[int, str](str)
        for learned, held_out in parts:
            disambiguated = run_grammar(grammar, held_out.ambiguous)
            runs[0] += disambiguated
            with TemporaryDirectory() as folder:
                corpus, out = Path(folder, "ambiguous.cg"), Path(folder, "rounds")
                corpus.write_text(learned.ambiguous, "utf-8")
                report = run_rounds(Job([Corpus([corpus])], grammar, jobs=1), rounds, out)
                for number in range(1, rounds + 1):
                    model = out / f"round-{min(number, report.chosen)}/model"
                    runs[number] += enrich(disambiguated, model, tags="fr,fc")
        standard = standard_of([held_out for _, held_out in parts])
        alone = standard.score(parse_document(runs.pop(0)).tokens).accuracy
        for number, text in runs.items():
            scores = (score_rule(f"SELECT (<{tag}=MAX>)", text, standard).accuracy for tag in ("fr", "fc"))
            rows.append((language, number, alone, *scores))
    print(format_table(("language", "round", "grammar", "then <fr=MAX>", "then <fc=MAX>"), rows))


if __name__ == "__main__":
    run(app)
