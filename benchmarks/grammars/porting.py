"""Debian's Catalan and English grammars, ported to Spanish: python -m benchmarks.grammars.porting --help

The frequencies of each split come from the gold readings of its own training text.
"""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import typer

from benchmarks.grammars.tuning import Split, Text, splits
from benchmarks.outside import ALL_GRAMMARS, APERTIUM
from cgeval.tally import total
from cgstream.commandline.console import format_table, split_list
from cgtune import options
from cgtune.engine import TraceRunner
from cgtune.grammar.files import parse_grammar, read_grammar
from cgtune.grammar.syntax import Grammar
from cgtune.porting.fail_safes import add_fail_safes
from cgtune.porting.port import port_grammar
from cgtune.tuning.recipe import Recipe
from cgtune.tuning.tuner import tune
from enrich.text import enrich
from harvest.build import harvest

CATALAN = APERTIUM / "apertium-spa-cat/cat-spa.rlx.bin"
FROM_CATALAN = APERTIUM / "apertium-spa-cat/cat-spa.autobil.bin"
TO_CATALAN = APERTIUM / "apertium-eng-cat/eng-cat.autobil.bin"
ENGLISH_TAGS = {"pres": ["pri"], "past": ["ifi"], "subj": ["tn"], "obj": ["pro"], "vaux": ["vbmod"]}
SOURCES = {
    "Catalan": (CATALAN, [FROM_CATALAN], {}),
    "English": (ALL_GRAMMARS["english"], [TO_CATALAN, FROM_CATALAN], ENGLISH_TAGS),
}


def _enriched(training: Text, test: Text) -> list[Text]:
    with TemporaryDirectory() as folder:
        corpus, model = Path(folder, "gold.cg"), Path(folder, "model")
        corpus.write_text(training.gold, encoding="utf-8")
        harvest(corpus, model, jobs=1)
        return [text._replace(ambiguous=enrich(text.ambiguous, model)) for text in (training, test)]


def _systems(training: Text, recipe: Recipe, fail_safes: list[str]) -> Iterator[tuple[str, Grammar]]:
    sentences = training.sentences()
    yield "<fr=MAX> alone", parse_grammar('DELIMITERS = "<.>" ; SELECT (<fr=MAX>) ;')
    for language, (path, dictionaries, tag_map) in SOURCES.items():
        raw = port_grammar(read_grammar(path), sentences, dictionaries, tag_map).grammar
        yield f"{language}, raw port", raw
        for kind in fail_safes:
            start = add_fail_safes(raw, kind, sentences)
            yield f"{language}, {kind}, untuned", start
            yield f"{language}, {kind}, tuned", tune(start, sentences, recipe, TraceRunner()).grammar


def main(
    split: Split = Split.FOLDS,
    fail_safes: str = "max,min",
    steps: options.StepsOption = options.DEFAULT_STEPS,
    rounds: options.RoundsOption = Recipe.rounds,
) -> None:
    """Scores on the tokens whose gold reading the analyser offers."""
    recipe, scores = Recipe(tuple(split_list(steps)), rounds), defaultdict(list)
    for texts in splits("spanish", split):
        training, test = _enriched(*texts)
        for name, grammar in _systems(training, recipe, split_list(fail_safes)):
            scores[name].append(test.score(grammar)[0])
    totals = {name: total(tallies) for name, tallies in scores.items()}
    rows = [(name, score.recall, score.precision, score.f_score) for name, score in totals.items()]
    print(format_table(("system", "recall", "precision", "F"), rows))


if __name__ == "__main__":
    typer.run(main)
