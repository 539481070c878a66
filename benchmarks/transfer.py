"""How well a model that was transferred from a treebank chooses readings, with no gold as input.

Each treebank is harvested through Debian's analyser, with and without its grammar. Then `SELECT (<fc=MAX>)`
alone is scored on the gold test part. With --train, the train part is scored instead: that is the run on
which to choose constants.
"""

import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated
from xml.sax.saxutils import escape

import typer

import cgharvest
from benchmarks.outside import CORPORA, GOLD, PAIRS, require
from benchmarks.probabilities import Text, score_rule, standard_of
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.decoding import read_text
from cgstream.errors import check_choice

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
    header = ("corpus", "grammar", "words", "% aligned", "% resolved", "seconds", "scored", "% right")
    print(format_table(header, rows))


def _rows(name: str, folder: Path, part: str) -> Iterator[tuple[object, ...]]:
    treebank, language = CASES[name]
    corpus, stem = require(CORPORA / treebank), PAIRS[language]
    corpus = as_vertical(corpus, folder / "penn.vrt") if name == PENN else corpus
    text = Text(*(read_text(require(GOLD / language / f"{part}.{kind}.cg")) for kind in Text._fields))
    analyser = ["apertium-destxt", f"lt-proc -w {stem}.automorf.bin"]
    for grammar in (f"{stem}.rlx.bin", None):
        start = time.perf_counter()
        summary = cgharvest.harvest(corpus, folder / "model", analyser=analyser, grammar=grammar)
        seconds = round(time.perf_counter() - start)
        assert isinstance(summary, cgharvest.TransferSummary)
        enriched = cgharvest.enrich(text.ambiguous, folder / "model", tags="fc")
        score = score_rule("SELECT (<fc=MAX>)", enriched, standard_of([text]))
        shares = 100 * summary.aligned / summary.words, 100 * summary.resolved / summary.cohorts
        yield name, "yes" if grammar else "no", summary.words, *shares, seconds, score.tokens, score.accuracy


def as_vertical(treebank: Path, target: Path) -> Path:
    """A treebank cut down to wordform and XPOS: no lemmas, features, trees or spacing."""
    lines = ["<!-- #vrt positional-attributes: word pos -->"]
    for path in sorted(treebank.glob("*.conllu*")):
        for sentence in read_text(path).strip().split("\n\n"):
            rows = (line.split("\t") for line in sentence.split("\n"))
            lines += ["<s>", *(f"{escape(row[1])}\t{row[4]}" for row in rows if row[0].isdecimal()), "</s>"]
    target.write_text("\n".join(lines) + "\n", "utf-8")
    return target


if __name__ == "__main__":
    run(app)
