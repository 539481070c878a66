"""How well a model that was transferred from a treebank chooses readings, with no gold as input.

Each treebank is harvested through Debian's analyser, with and without its grammar. The gold test part then
goes through `enrich-cohorts --select`: after the grammar's trace, and with no grammar in the pipe. With
--train, the train part is scored instead: that is the run on which to choose constants.
"""

import warnings
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated
from xml.sax.saxutils import escape

import typer

import cgharvest
from benchmarks.outside import ALL_GRAMMARS, CORPORA, GOLD, PAIRS, require
from benchmarks.tagging.probabilities import Text, standard_of
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.decoding import read_text
from cgstream.errors import check_choice
from cgstream.formats.registry import COHORTS
from cgstream.programs.engine import ENGINES
from cgstream.reading import parse_document

PENN = "english-penn"
# A treebank's folder, and the gold set.
CASES = {
    "english": ("english-ewt", "english"),
    "spanish": ("spanish-ancora", "spanish"),
    "russian": ("russian-ud", "russian"),
    PENN: ("english-ewt", "english"),
}

app = new_app()


@app.command(help=__doc__)
def transfer(
    names: Annotated[list[str] | None, typer.Argument(help=f"Some of {', '.join(CASES)}.")] = None,
    train: Annotated[bool, typer.Option("--train", help="Score the train part.")] = False,
) -> None:
    for name in names or ():
        check_choice("corpus", name, CASES)
    rows: list[tuple[object, ...]] = []
    for name in names or CASES:
        with TemporaryDirectory() as folder:
            rows += _rows(name, Path(folder), "train" if train else "test")
    header = ("corpus", "grammar", "words", "% aligned", "% resolved", "after the trace", "with no grammar")
    print(format_table(header, rows))


def _rows(name: str, folder: Path, part: str) -> Iterator[tuple[object, ...]]:
    treebank, language = CASES[name]
    corpus, stem = require(CORPORA / treebank), PAIRS[language]
    corpus = as_vertical(corpus, folder / "penn.vrt") if name == PENN else corpus
    text = Text(*(read_text(require(GOLD / language / f"{part}.{kind}.cg")) for kind in Text._fields))
    standard, trace = (
        standard_of([text]),
        ENGINES[COHORTS].run(ALL_GRAMMARS[language], text.ambiguous, trace=True),
    )
    analyser = ["apertium-destxt", f"lt-proc -w {stem}.automorf.bin"]
    for grammar in (ALL_GRAMMARS[language], None):
        summary = cgharvest.harvest(corpus, folder / "model", analyser=analyser, grammar=grammar)
        assert isinstance(summary, cgharvest.TransferSummary)
        model = cgharvest.Model(folder / "model")
        with warnings.catch_warnings(action="ignore"):  # that the second text has no trace
            chosen = [parse_document(model.select(each)).tokens for each in (trace, text.ambiguous)]
        traced, alone = (standard.score(tokens).accuracy for tokens in chosen)
        shares = 100 * summary.aligned / summary.words, 100 * summary.resolved / summary.cohorts
        yield name, "yes" if grammar else "no", summary.words, *shares, traced, alone


def as_vertical(treebank: Path, target: Path) -> Path:
    """Cut a treebank down to wordform and XPOS: no lemmas, features, trees or spacing."""
    lines = ["<!-- #vrt positional-attributes: word pos -->"]
    for path in sorted(treebank.glob("*.conllu*")):
        for sentence in read_text(path).strip().split("\n\n"):
            rows = (line.split("\t") for line in sentence.split("\n"))
            lines += ["<s>", *(f"{escape(row[1])}\t{row[4]}" for row in rows if row[0].isdecimal()), "</s>"]
    target.write_text("\n".join(lines) + "\n", "utf-8")
    return target


if __name__ == "__main__":
    run(app)
